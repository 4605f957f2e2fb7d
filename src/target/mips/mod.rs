//! MIPS32, in the subset that SPIM and MARS share.
//!
//! Only `li` of 16 bits, `move`, `la`, and loads and stores by label are left to the assembler.
//! Larger immediates and offsets are expanded here, since SPIM mishandles them.

mod assembler;
mod cpu;
mod decode;
mod emit;
mod frame;
mod inst;
mod registers;
mod select;
mod spim;
mod stack;

pub use cpu::Cpu;
pub use inst::*;
use spim::is_late;

use super::load_store::Convention;
use super::{Code, Listing, Machine, Mark};
use crate::ir::data::{Data, PREMAPPED_END};
use crate::ir::{Rel, StaticId, StaticKind};
pub use crate::runtime::Register;
use crate::support::named::Spelling;
pub use registers::*;

pub static MIPS: Machine = Machine {
    spelling: Spelling::new("mips", "MIPS32 assembly for SPIM and MARS"),
    title: "MIPS",
    register_file: || CONVENTION.register_file(),
    emit: |job| emit::emit(job.program, job.allocations, job.registers),
    stack_machine: Some(stack::emit),
    has_cost: false,
};

#[derive(Debug)]
pub struct Image {
    pub insts: Vec<Inst>,
    data_labels: DataLabels,
    /// The machine register of each of the allocator's.
    pub registers: Vec<Register>,
    pub convention: &'static Convention,
}

impl Image {
    pub fn text(&self, index: usize, listing: &Listing) -> String {
        self.insts[index].text(listing, &self.data_labels)
    }

    pub fn spim_flags(&self, data: &Data) -> Option<String> {
        spim::flags(self.insts.iter().map(|inst| inst.words(data)).sum(), data)
    }

    pub fn header(&self, code: &Code) -> String {
        let flags = self
            .spim_flags(&code.data)
            .map(|flags| format!("# This program is large: run it with spim {flags} -file FILE\n"));
        flags.unwrap_or_default() + "    .text\n    .globl main\n"
    }

    pub fn footer(&self, data: &Data) -> String {
        spim::data_section(data, &self.data_labels)
    }
}
