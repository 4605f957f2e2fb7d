//! The panes of the walk, a file for each, and how its three views lay them out.

mod layout;
mod source;
mod stack_machine;
mod tree;

pub use layout::{allocate_view, source_view};
