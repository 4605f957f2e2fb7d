//! Running programs: the interpreter, which is the reference for what a program means, and emitted
//! code on its machine's processor. Neither does I/O: each stops when it wants input or has output
//! to hand over.

mod drive;
mod execution;
mod faults;
pub mod interpreter;
pub mod objects;
pub mod overflow;
pub mod rewind;

pub use drive::{Console, drive, steps_within};
pub use execution::Execution;
pub use faults::explain;

use crate::ir::WrittenId;
pub use crate::runtime::{Core, Counters, FIRST_SP, Stop, Wanted};

/// A program that is being run.
pub trait Runner {
    /// Runs until `until` steps have been taken in all, or something stops it sooner.
    fn run(&mut self, until: u64) -> Stop;

    fn core(&mut self) -> &mut Core;

    /// The function and the statement of the input that it is at.
    fn position(&self) -> (usize, Option<WrittenId>);
}
