//! Where the user is looking: a view, and a line of its main pane.

use crate::support::named::{Named, Spelling};

/// A tab of the stepper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Source,
    Liveness,
    Allocate,
    Compare,
    Run,
}

impl Named for View {
    const ALL: &'static [Self] = &[
        Self::Source,
        Self::Liveness,
        Self::Allocate,
        Self::Compare,
        Self::Run,
    ];

    fn spelling(self) -> Spelling {
        match self {
            Self::Source => Spelling::new("source", ""),
            Self::Liveness => Spelling::new("liveness", ""),
            Self::Allocate => Spelling::new("allocate", ""),
            Self::Compare => Spelling::new("compare", ""),
            Self::Run => Spelling::new("run", ""),
        }
    }
}
