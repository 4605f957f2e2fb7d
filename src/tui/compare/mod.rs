//! The Compare view: two allocators' code by statement, with what each costs when it runs.

mod panes;
mod side;
mod state;

pub use panes::{sentence, view};
pub use state::{Comparing, Subject, line_at, lines};
