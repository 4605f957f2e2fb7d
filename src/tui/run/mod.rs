//! The Run view: the generated code, run forward and back.

mod goal;
mod panes;
mod search;
mod state;

pub use panes::{panes, sentence, view, zoomed};
pub use state::{Running, lines};
