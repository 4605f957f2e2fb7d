//! Facts about a function that hold whatever the registers are: blocks, loops, liveness, next use,
//! interference.

pub mod bound;
pub mod flow;
pub mod graph;
pub mod interference;
pub mod liveness;
pub mod next_use;
pub mod sets;
