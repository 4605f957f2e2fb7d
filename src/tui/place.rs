//! Where the user is looking: a view, and a line of its main pane.

use super::direction::Direction;
use crate::ir::WrittenId;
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

impl View {
    /// Whether it shows a step of the allocation.
    pub fn shows_trace(self) -> bool {
        matches!(self, Self::Source | Self::Liveness | Self::Allocate)
    }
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

/// All views share one cursor, so this is lent to the part that is to move it.
#[derive(Clone, Copy)]
pub struct Place {
    pub view: View,
    /// The line under the cursor in the main pane. It follows the events until the user moves it.
    pub line: usize,
}

impl Place {
    /// Moves the cursor within a pane that has `lines` lines.
    pub fn move_line(&mut self, direction: Direction, by: usize, lines: usize) {
        self.line = direction.moved(self.line, by).min(lines.saturating_sub(1));
    }
}

/// A statement of the input. It is the same in every recording of one text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Statement {
    pub function: usize,
    pub written: WrittenId,
}
