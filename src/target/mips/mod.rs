//! MIPS32, in the subset that SPIM and MARS share.
//!
//! Only `li` of 16 bits, `move`, `la`, and loads and stores by label are left to the assembler.
//! Larger immediates and offsets are expanded here, since SPIM mishandles them.

mod assembler;
mod emit;
mod frame;
mod registers;
mod select;
mod stack;

use std::fmt::Write;

use super::load_store::Convention;
use super::{Code, Listing, Machine, Mark};
use crate::ir::data::{DATA_START, Data, PREMAPPED_END};
use crate::ir::{Rel, StaticId, StaticKind};
pub use crate::runtime::Register;
use crate::support::named::Spelling;
use crate::support::words::join;
pub use registers::*;

pub static MIPS: Machine = Machine {
    spelling: Spelling::new("mips", "MIPS32 assembly for SPIM and MARS"),
    title: "MIPS",
    register_file: || CONVENTION.register_file(),
    emit: |job| emit::emit(job.program, job.allocations, job.registers),
    stack_machine: Some(stack::emit),
    has_cost: false,
};

/// What SPIM has room for without flags.
const SPIM_TEXT_WORDS: u32 = 16_000;
const SPIM_DATA_BYTES: u32 = 900_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Addu,
    Subu,
    Mul,
    And,
    Or,
    Xor,
    Nor,
    Slt,
    Sltu,
    Sll,
    Sra,
}

impl Alu {
    /// Its mnemonics with a register and with an immediate.
    fn mnemonics(self) -> (&'static str, &'static str) {
        match self {
            Self::Addu => ("addu", "addiu"),
            Self::Subu => ("subu", ""),
            Self::Mul => ("mul", ""),
            Self::And => ("and", "andi"),
            Self::Or => ("or", "ori"),
            Self::Xor => ("xor", "xori"),
            Self::Nor => ("nor", ""),
            Self::Slt => ("slt", "slti"),
            Self::Sltu => ("sltu", "sltiu"),
            Self::Sll => ("sllv", "sll"),
            Self::Sra => ("srav", "sra"),
        }
    }

    fn takes(self, immediate: i32) -> bool {
        match self {
            Self::Addu | Self::Slt | Self::Sltu => i16::try_from(immediate).is_ok(),
            Self::And | Self::Or | Self::Xor => u16::try_from(immediate).is_ok(),
            Self::Sll | Self::Sra => (0..32).contains(&immediate),
            Self::Subu | Self::Mul | Self::Nor => false,
        }
    }
}

/// `label+offset(base)`
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub label: Option<StaticId>,
    pub offset: i32,
    pub base: Register,
    /// Whether it is a spill, a home, a save or a stack argument.
    pub frame: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Inst {
    Alu(Alu, Register, Register, Register),
    Immediate(Alu, Register, Register, i32),
    Li(Register, u16),
    Lui(Register, u16),
    La(Register, StaticId),
    Move(Register, Register),
    Lw(Register, Memory),
    Sw(Register, Memory),
    Div(Register, Register),
    /// `mfhi` if true, else `mflo`.
    From(bool, Register),
    To(bool, Register),
    /// Any relation against `$zero`; only `Eq` and `Ne` between two registers.
    Branch(Rel, Register, Register, Mark),
    J(Mark),
    Jal(Mark),
    Return,
    Syscall,
}

impl Inst {
    /// How many machine instructions it expands to.
    pub fn words(&self, data: &Data) -> u32 {
        match *self {
            Self::La(_, id) if data.address(id) & 0xffff != 0 => 2,
            Self::Lw(
                _,
                Memory {
                    label: Some(_),
                    base,
                    ..
                },
            )
            | Self::Sw(
                _,
                Memory {
                    label: Some(_),
                    base,
                    ..
                },
            ) => 2 + u32::from(base != ZERO),
            _ => 1,
        }
    }
}

#[derive(Debug)]
pub struct Image {
    pub insts: Vec<Inst>,
    /// By item of static data.
    data_labels: Vec<String>,
    /// The machine register of each of the allocator's.
    pub registers: Vec<Register>,
    pub convention: &'static Convention,
}

impl Image {
    pub fn text(&self, index: usize, listing: &Listing) -> String {
        let place = |memory: Memory| match (memory.label, memory.offset, memory.base) {
            (None, offset, base) => format!("{offset}({})", name(base)),
            (Some(id), 0, ZERO) => self.data_labels[id.index()].clone(),
            (Some(id), offset, ZERO) => format!("{}+{offset}", self.data_labels[id.index()]),
            (Some(id), _, base) => format!("{}({})", self.data_labels[id.index()], name(base)),
        };
        match self.insts[index] {
            Inst::Alu(op, d, s, t) => {
                format!("{} {}, {}, {}", op.mnemonics().0, name(d), name(s), name(t))
            }
            Inst::Immediate(op, d, s, value) => {
                format!("{} {}, {}, {value}", op.mnemonics().1, name(d), name(s))
            }
            Inst::Li(d, value) => format!("li {}, {value}", name(d)),
            Inst::Lui(d, value) => format!("lui {}, {value:#x}", name(d)),
            Inst::La(d, id) => format!("la {}, {}", name(d), self.data_labels[id.index()]),
            Inst::Move(d, s) => format!("move {}, {}", name(d), name(s)),
            Inst::Lw(d, memory) => format!("lw {}, {}", name(d), place(memory)),
            Inst::Sw(s, memory) => format!("sw {}, {}", name(s), place(memory)),
            Inst::Div(s, t) => format!("div {}, {}", name(s), name(t)),
            Inst::From(high, d) => format!("{} {}", if high { "mfhi" } else { "mflo" }, name(d)),
            Inst::To(high, s) => format!("{} {}", if high { "mthi" } else { "mtlo" }, name(s)),
            Inst::Branch(rel, s, t, mark) => {
                let mnemonic = ["bltz", "blez", "bgtz", "bgez", "beq", "bne"][rel as usize];
                let second = if matches!(rel, Rel::Eq | Rel::Ne) {
                    format!("{}, ", name(t))
                } else {
                    String::new()
                };
                format!("{mnemonic} {}, {second}{}", name(s), listing.name(mark))
            }
            Inst::J(mark) => format!("j {}", listing.name(mark)),
            Inst::Jal(mark) => format!("jal {}", listing.name(mark)),
            Inst::Return => "jr $ra".into(),
            Inst::Syscall => "syscall".into(),
        }
    }

    /// The flags that SPIM needs for a program of this size, if it needs any.
    pub fn spim_flags(&self, data: &Data) -> Option<String> {
        let words: u32 = self.insts.iter().map(|inst| inst.words(data)).sum();
        let text = (words > SPIM_TEXT_WORDS).then(|| format!("-stext {}", 4 * words + 4096));
        let size = data.end - DATA_START + 0x20000;
        let texts_fit =
            data.items.iter().zip(&data.addresses).all(|(item, &at)| {
                item.kind != StaticKind::Text || at + item.bytes <= PREMAPPED_END
            });
        let flags = [
            text,
            (!texts_fit).then(|| format!("-sdata {size}")),
            (size > SPIM_DATA_BYTES + 0x20000 || !texts_fit)
                .then(|| format!("-ldata {}", 3 * size)),
        ];
        Some(join(flags.into_iter().flatten(), " ")).filter(|flags| !flags.is_empty())
    }

    pub fn header(&self, code: &Code) -> String {
        let flags = self
            .spim_flags(&code.data)
            .map(|flags| format!("# This program is large: run it with spim {flags} -file FILE\n"));
        flags.unwrap_or_default() + "    .text\n    .globl main\n"
    }

    pub fn footer(&self, data: &Data) -> String {
        let (mut text, mut next) = ("\n    .data\n".to_owned(), DATA_START);
        for &index in &data.order {
            let (item, address) = (&data.items[index], data.addresses[index]);
            if address > next {
                let _ = writeln!(text, "    .space {}", address - next);
            }
            let _ = writeln!(text, "{}:", self.data_labels[index.index()]);
            let is_plain =
                |c: char| c == '\n' || c == ' ' || (c.is_ascii_graphic() && !"\\\"#".contains(c));
            let init = if is_late(data, index) {
                &[]
            } else {
                &item.init[..]
            };
            match item.kind {
                StaticKind::Text if item.name.chars().all(is_plain) && item.bytes < 200 => {
                    _ = writeln!(text, "    .asciiz \"{}\"", item.name.replace('\n', "\\n"))
                }
                StaticKind::Text => [item.name.as_bytes(), &[0]]
                    .concat()
                    .chunks(16)
                    .for_each(|bytes| _ = writeln!(text, "    .byte {}", join(bytes, ", "))),
                _ => init
                    .chunks(8)
                    .for_each(|words| _ = writeln!(text, "    .word {}", join(words, ", "))),
            }
            if item.kind != StaticKind::Text && item.bytes > 4 * init.len() as u32 {
                let _ = writeln!(text, "    .space {}", item.bytes - 4 * init.len() as u32);
            }
            next = address + item.bytes;
        }
        text
    }
}

/// Whether an item's initial values lie past what SPIM maps at load time, so that start-up code
/// must store them.
fn is_late(data: &Data, index: StaticId) -> bool {
    data.addresses[index] + 4 * data.items[index].init.len() as u32 > PREMAPPED_END
}
