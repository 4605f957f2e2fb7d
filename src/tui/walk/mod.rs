//! The walk through one function's allocation, which the Source, Liveness and Allocate views show.

mod bookmark;
mod functions;
mod lines;
mod memo;
mod navigate;
mod panes;
mod state;

pub use functions::{Figures, most_to_see};
pub use lines::{natural_view, statement_under_cursor};
pub use panes::{panes, view, zoomed};
pub use state::Walk;
