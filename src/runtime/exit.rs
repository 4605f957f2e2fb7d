//! What a function hands over when it ends.

use crate::ir::Function;

/// What a function leaves with. `V` is a value, or the place of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit<V> {
    Value(V),
    /// No value, but its results are in place, to be printed if the program ends here.
    Results,
    Nothing,
}

impl<V> Exit<V> {
    /// How a `return` leaves `function`.
    pub fn by_return(value: Option<V>, function: &Function) -> Self {
        match value {
            Some(value) => Self::Value(value),
            None if function.results_at_return => Self::Results,
            None => Self::Nothing,
        }
    }

    pub fn value(self) -> Option<V> {
        match self {
            Self::Value(value) => Some(value),
            Self::Results | Self::Nothing => None,
        }
    }
}
