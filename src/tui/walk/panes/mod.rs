//! The panes of the walk, a file for each, and how its three views lay them out.

mod code;
mod diff;
mod flow;
mod graph;
mod history;
mod intervals;
mod layout;
mod liveness;
mod next_use;
mod registers;
mod result;
mod side;
mod source;
mod stack_machine;
mod statement;
mod table;
mod tree;

pub use graph::{Drawing, Graph, Plan, widest_label};
pub use layout::view;
pub use liveness::widest_set;
