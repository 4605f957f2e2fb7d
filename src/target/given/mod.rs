//! The code of a program that is given as assembly: its own instructions, with registers put in.
//!
//! No prologue is added. A run does what one would: each call has homes of its own, and gets its
//! callee-saved registers back.

mod emit;
mod evaluate;
mod processor;

use std::sync::Arc;

pub use emit::{allocated, unallocated};

use super::{Code, Effect, Instructions, Listing};
use crate::ir::assembly::{Applied, Assembly, Deed, Location, Real};
use crate::ir::data::Data;
use crate::ir::{Operand, Var};
use crate::runtime::{Core, Counters, Processor, Register};
use processor::Cpu;

/// Where the value of a name is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Home {
    Register(Register),
    /// By its position among the homes of one call.
    Frame(usize),
}

#[derive(Debug)]
enum Action {
    /// With the position of each of its targets.
    Own(Applied<Home>, Vec<usize>),
    /// A reload or a spill.
    Move { to: Home, from: Home },
    /// Running off the end of a function.
    End,
}

#[derive(Debug)]
struct Step {
    action: Action,
    text: String,
}

/// What a call of a function begins with.
#[derive(Debug, Default)]
struct Routine {
    start: usize,
    homes: usize,
    inputs: Vec<(Home, Operand<Var>)>,
}

/// A value that a program without output prints at its end.
#[derive(Debug)]
struct Answer {
    /// The value in the result register goes without a name.
    name: Option<String>,
    home: Home,
    bytes: u8,
}

#[derive(Debug)]
struct Given {
    assembly: Assembly,
    steps: Vec<Step>,
    /// By function.
    routines: Vec<Routine>,
    entry: usize,
    /// By number: the real registers, and then those that only the allocator has.
    names: Vec<String>,
    callee_saved: Vec<Register>,
    watched: Vec<Register>,
    /// The real registers that the program starts with.
    arguments: Vec<(Home, Operand<Var>)>,
    /// What is printed where the code ends, and what where it returns.
    at_end: Vec<Answer>,
    at_return: Vec<Answer>,
    /// What a prologue must do before this code can run elsewhere.
    advice: Option<String>,
}

impl Instructions for Given {
    fn text(&self, index: usize, _: &Listing) -> String {
        self.steps[index].text.clone()
    }

    fn counts(&self, index: usize) -> Counters {
        let mut counters = Counters {
            executed: 1,
            ..Counters::default()
        };
        match &self.steps[index].action {
            Action::Own(applied, _) => {
                for deed in &applied.instruction.deeds {
                    if let Deed::Set(_, term) | Deed::JumpIf(term) | Deed::Print(term, ..) = deed {
                        counters.loads = counters.loads.max(term.loads());
                    }
                    if let Deed::Set(cell, _) = deed
                        && let Location::Memory(_) = cell.location
                    {
                        counters.stores += 1;
                    }
                }
            }
            Action::Move { to, .. } => {
                counters.frame_accesses = 1;
                counters.stores = u64::from(matches!(to, Home::Frame(_)));
                counters.loads = 1 - counters.stores;
            }
            Action::End => counters.executed = 0,
        }
        counters
    }

    /// The checker of machine code is not asked, since these instructions are the statements.
    fn effects(&self, _: usize, _: &Data) -> Vec<Effect> {
        Vec::new()
    }

    fn written_register(&self, index: usize) -> Option<Register> {
        let written = match &self.steps[index].action {
            Action::Own(applied, _) => applied.writes.first()?,
            Action::Move { to, .. } => to,
            Action::End => return None,
        };
        match *written {
            Home::Register(register) => Some(register),
            Home::Frame(_) => None,
        }
    }

    fn register_name(&self, register: Register) -> String {
        self.names[register.index()].clone()
    }

    fn register_named(&self, name: &str) -> Option<Register> {
        let is_part = |real: &Real| real.spellings.iter().any(|(_, spelled)| spelled == name);
        let whole = self.names.iter().position(|known| known == name);
        whole
            .or_else(|| self.assembly.registers.iter().position(is_part))
            .map(numbered)
    }

    fn watched(&self) -> &[Register] {
        &self.watched
    }

    /// The homes are not on the program's own stack.
    fn stack_floor(&self) -> Option<Register> {
        None
    }

    fn comment(&self) -> &'static str {
        self.assembly.comment
    }

    fn header(&self, _: &Code) -> String {
        self.assembly.preamble.clone()
    }

    fn footer(&self, _: &Code) -> String {
        String::new()
    }

    fn advice(&self, _: &Data) -> Option<String> {
        self.advice.clone()
    }

    fn processor(self: Arc<Self>, code: &Arc<Code>, core: &mut Core) -> Box<dyn Processor> {
        Box::new(Cpu::new(self, code.clone(), core))
    }

    #[cfg(test)]
    fn mutant(&self, _: usize, _: super::mutant::Fault) -> Option<Arc<dyn Instructions>> {
        None
    }
}

/// The register at a position of `Given::names`.
fn numbered(position: usize) -> Register {
    Register::new(position as u16)
}
