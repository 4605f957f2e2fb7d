//! The Run view: the generated code, run forward and back.

mod panes;
mod state;

pub use panes::{sentence, view};
pub use state::{Running, lines};
