//! MIPS32, in the subset that SPIM and MARS share.
//!
//! Only `li` of 16 bits, `move`, `la`, and loads and stores by label are left to the assembler.
//! Larger immediates and offsets are expanded here, since SPIM mishandles them.

mod addressing;
mod arithmetic;
mod assembler;
mod cpu;
mod decode;
mod emit;
mod image;
mod inst;
mod registers;
mod select;
mod spim;
mod stack;

use super::Machine;
use crate::support::named::Spelling;

pub static MIPS: Machine = Machine {
    spelling: Spelling::new("mips", "MIPS32 assembly for SPIM and MARS"),
    title: "MIPS",
    register_file: || registers::CONVENTION.register_file(),
    emit: |job| emit::emit(job.program, job.allocations, job.registers),
    stack_machine: Some(stack::emit),
    has_cost: false,
};
