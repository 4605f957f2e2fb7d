//! The walk through one function's allocation, which the Source, Liveness and Allocate views show.

mod panes;

pub use panes::{GraphMode, allocate_view, liveness_view, source_view};
