//! What a machine tells of the instructions that it has emitted.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Code, Effect, Listing};
use crate::ir::data::Data;
use crate::runtime::{Core, Counters, Processor, Register};

/// A program's instructions on one machine. An `index` is the position of one of them.
pub trait Instructions: Debug + Send + Sync {
    /// An instruction as the assembler reads it.
    fn text(&self, index: usize, listing: &Listing) -> String;

    /// What running it once adds to the counters.
    fn counts(&self, index: usize) -> Counters;

    /// What it does.
    fn effects(&self, index: usize, data: &Data) -> Vec<Effect>;

    /// The register that it writes, for the Run view to point out.
    fn written_register(&self, index: usize) -> Option<Register>;

    fn register_name(&self, register: Register) -> String;

    fn register_named(&self, name: &str) -> Option<Register>;

    /// The registers worth watching in a run, besides the allocator's.
    fn watched(&self) -> &[Register];

    /// The stack pointer, if the words below it are free.
    fn stack_floor(&self) -> Option<Register>;

    /// What begins a comment in the file.
    fn comment(&self) -> &'static str;

    /// What the file has between its title and the first instruction.
    fn header(&self, code: &Code) -> String;

    /// What the file has after the last instruction.
    fn footer(&self, code: &Code) -> String;

    /// What the user must know to run the file elsewhere.
    fn advice(&self, _data: &Data) -> Option<String> {
        None
    }

    /// The static cost of the program's own statements, if the machine `has_cost`.
    fn cost(&self, _code: &Code) -> Option<u64> {
        None
    }

    /// A processor at the start of a run, with whatever memory must hold by then put in `core`.
    fn processor(self: Arc<Self>, code: &Arc<Code>, core: &mut Core) -> Box<dyn Processor>;

    /// The same instructions with a fault in one, if that can have it.
    #[cfg(test)]
    fn mutant(&self, index: usize, fault: super::mutant::Fault) -> Option<Arc<dyn Instructions>>;
}
