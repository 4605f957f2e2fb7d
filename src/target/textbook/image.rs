//! A program in the textbook machine's instructions.

use std::sync::Arc;

use super::cpu::Cpu;
use super::inst::Inst;
use super::meaning;
use super::mode::{Mode, SP, Style, register_name};
use crate::ir::data::Data;
use crate::runtime::{Core, Counters, Processor, Register};
use crate::target::{Code, Effect, Instructions, Listing};

/// A word that holds an input when the program starts.
#[derive(Clone, Debug)]
pub struct Input {
    pub address: i32,
    pub value: i32,
}

#[derive(Clone, Debug)]
pub struct Image {
    pub insts: Vec<Inst>,
    pub style: Style,
    pub inputs: Vec<Input>,
    /// The registers that a call destroys.
    pub caller_saved: Vec<Register>,
}

impl Image {
    /// By instruction: its address in bytes. No function is at the null pointer, since the first
    /// instruction is start-up code.
    pub fn addresses(&self) -> Vec<i32> {
        let mut addresses = Vec::new();
        let mut next = 0;
        for inst in &self.insts {
            addresses.push(next);
            next += 4 * inst.cost() as i32;
        }
        addresses
    }
}

impl Instructions for Image {
    fn text(&self, index: usize, listing: &Listing) -> String {
        self.insts[index].text(self.style, listing)
    }

    fn counts(&self, index: usize) -> Counters {
        let inst = &self.insts[index];
        let mut counts = Counters {
            executed: 1,
            ..Counters::default()
        };
        let stored = inst.destination().filter(|dst| dst.is_in_memory());
        counts.stores = stored.is_some().into();
        for mode in inst.sources().into_iter().chain(stored) {
            let pointer = mode.pointer();
            counts.loads += u64::from(mode.is_in_memory()) + u64::from(pointer.is_some());
            counts.frame_accesses += u64::from(pointer.as_ref().unwrap_or(mode).is_in_frame());
        }
        counts.loads -= counts.stores;
        counts
    }

    fn effects(&self, index: usize, _data: &Data) -> Vec<Effect> {
        meaning::effects(&self.insts[index..], index)
    }

    /// Only the k registers are pointed out.
    fn written_register(&self, index: usize) -> Option<Register> {
        match *self.insts[index].destination()? {
            Mode::Register(register) if register != SP => Some(register),
            _ => None,
        }
    }

    fn register_name(&self, register: Register) -> String {
        register_name(register)
    }

    fn register_named(&self, name: &str) -> Option<Register> {
        if name == "SP" {
            return Some(SP);
        }
        name.strip_prefix('R')?.parse().ok().map(Register::new)
    }

    fn watched(&self) -> &[Register] {
        &[SP]
    }

    /// The stack grows upward.
    fn stack_floor(&self) -> Option<Register> {
        None
    }

    fn comment(&self) -> &'static str {
        ";"
    }

    fn header(&self, code: &Code) -> String {
        format!("; cost {}\n", code.cost().unwrap_or(0))
    }

    fn footer(&self, _code: &Code) -> String {
        String::new()
    }

    fn cost(&self, code: &Code) -> Option<u64> {
        let costs = code.own().map(|index| u64::from(self.insts[index].cost()));
        Some(costs.sum())
    }

    #[cfg(test)]
    fn mutant(
        &self,
        index: usize,
        fault: crate::target::mutant::Fault,
    ) -> Option<Arc<dyn Instructions>> {
        let mut image = self.clone();
        image.insts[index] = super::mutant::of(&self.insts[index], fault)?;
        Some(Arc::new(image))
    }

    fn processor(self: Arc<Self>, code: &Arc<Code>, core: &mut Core) -> Box<dyn Processor> {
        Box::new(Cpu::new(self, code.clone(), core))
    }
}
