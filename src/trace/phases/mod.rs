//! A file for each family of phases: its events, its part of the state, and what each event does
//! to that part.

mod blocks;
mod code;
mod coloring;
mod coloring_state;
mod generator;
mod liveness;
mod scan;
mod stack_machine;

pub use blocks::*;
pub use code::*;
pub use coloring::*;
pub use coloring_state::*;
pub use generator::*;
pub use liveness::*;
pub use scan::*;
pub use stack_machine::*;
