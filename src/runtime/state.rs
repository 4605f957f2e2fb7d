//! The state of a run, apart from its registers and its place in the code.

use super::{Fault, Memory, Stop};
use crate::ir::Shown;
use crate::ir::data::Data;

/// A run pauses when this much output is waiting.
const OUTPUT_BATCH: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Counters {
    /// Machine instructions, a pseudo-instruction counting as what it expands to.
    pub executed: u64,
    pub loads: u64,
    pub stores: u64,
    /// Those of the loads and stores that go to a word of a frame.
    pub frame_accesses: u64,
}

impl Counters {
    /// Adds `other`, so many times over.
    pub fn add(&mut self, other: Self, times: u64) {
        self.executed += other.executed * times;
        self.loads += other.loads * times;
        self.stores += other.stores * times;
        self.frame_accesses += other.frame_accesses * times;
    }
}

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Activation {
    /// The instruction that made it.
    pub from: u32,
    /// The stack pointer on entry.
    pub sp: u32,
}

/// What the interpreter and the machines have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Core {
    pub memory: Memory,
    pub counters: Counters,
    /// Instructions as they are listed, a pseudo-instruction counting once.
    pub steps: u64,
    /// What has been printed and not yet handed over.
    pub output: String,
    /// The answer for the next `read`.
    pub input: Option<i32>,
    /// How many answers have been taken.
    pub reads: usize,
    pub calls: Vec<Activation>,
    pub exited: bool,
}

impl Core {
    pub fn new(data: &Data) -> Self {
        Self {
            memory: Memory::new(data),
            counters: Counters::default(),
            steps: 0,
            output: String::new(),
            input: None,
            reads: 0,
            calls: Vec::new(),
            exited: false,
        }
    }

    /// Takes the answer that is waiting, or stops the run to ask for one.
    pub fn read(&mut self) -> Result<i32, Stop> {
        let value = self.input.take().ok_or(Stop::NeedsInput)?;
        self.reads += 1;
        Ok(value)
    }

    /// Writes a value, and then `end` if there is one.
    pub fn print(&mut self, value: i32, shown: Shown, end: Option<char>) -> Result<(), Fault> {
        self.output += &match shown {
            Shown::Number => value.to_string(),
            Shown::Bool => (value != 0).to_string(),
            Shown::Text => self.memory.text(value as u32)?,
        };
        if let Some(end) = end {
            self.output.push(end);
        }
        Ok(())
    }

    /// Whether so much output is waiting that the run should pause to hand it over.
    pub fn has_batch(&self) -> bool {
        self.output.len() >= OUTPUT_BATCH
    }

    /// How a run stands that has stopped with nothing wrong.
    pub fn paused_or_exited(&self) -> Stop {
        if self.exited {
            Stop::Exited
        } else {
            Stop::Paused
        }
    }
}
