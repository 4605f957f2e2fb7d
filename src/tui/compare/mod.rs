//! The Compare view: two allocators' code by statement, with what each costs when it runs.

mod holdings;
mod panes;
mod side;
mod state;

pub use panes::{panes, sentence, view};
pub use state::{Comparing, Subject, lines};
