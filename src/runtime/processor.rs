//! What runs a machine's instructions.

use std::fmt::Debug;

use super::{Core, Register, Stop};

/// An instruction that has just run.
#[derive(Clone, Copy)]
pub struct Executed {
    pub at: usize,
    /// The instruction that runs next.
    pub next: usize,
    /// How many calls have not returned.
    pub depth: usize,
}

/// It is told of each instruction, and says whether to pause.
pub type Watcher<'a> = &'a mut dyn FnMut(Executed) -> bool;

/// A watcher that counts each instruction and never pauses.
pub fn counter(hits: &mut [u64]) -> impl FnMut(Executed) -> bool {
    |executed| {
        hits[executed.at] += 1;
        false
    }
}

/// A machine's registers, with its program loaded. Memory, output and counters are in the `Core`.
pub trait Processor: Debug + Send + Sync {
    /// Runs from instruction `pc` until `until` steps have been taken in all, or something stops it
    /// sooner. Leaves `pc` at the instruction that has not run.
    fn run(
        &mut self,
        core: &mut Core,
        pc: &mut usize,
        until: u64,
        watcher: Option<Watcher>,
    ) -> Stop;

    /// Runs likewise, and counts in `hits` how often each instruction runs.
    fn run_counting(
        &mut self,
        core: &mut Core,
        pc: &mut usize,
        until: u64,
        hits: &mut [u64],
    ) -> Stop {
        self.run(core, pc, until, Some(&mut counter(hits)))
    }

    /// The value of a register, unless it is uninitialized.
    fn register(&self, register: Register) -> Option<i32>;

    /// A copy, for a checkpoint.
    fn duplicate(&self) -> Box<dyn Processor>;
}

impl Clone for Box<dyn Processor> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
