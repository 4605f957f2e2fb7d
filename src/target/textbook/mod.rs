//! The Dragon book's machine. Any operand may be in memory. An instruction costs one, plus one for
//! each address, offset or literal that it carries: its length in words.

mod emit;
mod frame;

use std::sync::Arc;

use super::{Frames, Listing, Machine, Mark, Target};
use crate::alloc::{Operands, RegisterFile};
use crate::ir::{BinOp, Rel, Shown, UnOp};
use crate::runtime::FRAMES_START;
use crate::support::named::Spelling;

/// The stack pointer's number, past those of the k registers.
pub const SP: usize = crate::support::limits::REGISTERS as usize;

pub static TWO_ADDRESS: Machine = Machine {
    spelling: Spelling::new(
        "two-address",
        "The textbook machine, source first: ADD b, R0",
    ),
    title: "Textbook machine",
    register_file,
    emit: |job| {
        emit::emit(
            job.program,
            job.allocations,
            job.registers,
            false,
            job.frames,
        )
    },
    stack_machine: None,
    has_cost: true,
};

pub static THREE_ADDRESS: Machine = Machine {
    spelling: Spelling::new(
        "three-address",
        "The textbook machine, destination first: ADD R0, R0, b",
    ),
    emit: |job| {
        emit::emit(
            job.program,
            job.allocations,
            job.registers,
            true,
            job.frames,
        )
    },
    ..TWO_ADDRESS
};

/// It has as many registers as are asked for. They divide as the default machine's do, so that a
/// coloring is the same on both.
fn register_file() -> RegisterFile {
    RegisterFile {
        operands: Operands::Anywhere,
        passing: None,
        own_name: Some(|index| format!("R{index}")),
        ..(Target::default().machine().register_file)()
    }
}

/// A number in an instruction, perhaps written as a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub value: i32,
    pub name: Option<Arc<str>>,
}

impl From<i32> for Word {
    fn from(value: i32) -> Self {
        Self { value, name: None }
    }
}

impl std::fmt::Display for Word {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.name {
            Some(name) => out.write_str(name),
            None => write!(out, "{}", self.value),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    /// `R`
    Register(usize),
    /// `#c`
    Literal(Word),
    /// `M`
    Absolute(Word),
    /// `c(R)`
    Indexed(Word, usize),
    /// `*R`
    Indirect(usize),
    /// `*c(R)`
    IndirectIndexed(Word, usize),
    /// `*M`
    IndirectAbsolute(Word),
    /// `#here+c`: the address of the instruction after the jump that follows.
    Here(i32),
}

impl Mode {
    pub fn is_in_frame(&self) -> bool {
        matches!(
            *self,
            Self::Absolute(Word {
                value: FRAMES_START..,
                ..
            }) | Self::Indexed(_, SP)
                | Self::Indirect(SP)
        )
    }

    fn cost(&self) -> u32 {
        u32::from(!matches!(self, Self::Register(_) | Self::Indirect(_)))
    }

    fn text(&self, three_address: bool) -> String {
        let name = |register: usize| {
            if register == SP {
                "SP".to_owned()
            } else {
                format!("R{register}")
            }
        };
        match self {
            Self::Register(register) => name(*register),
            Self::Literal(word) => format!("#{word}"),
            Self::Absolute(word) => word.to_string(),
            Self::Indexed(word, register) if three_address => {
                format!("[{},#{word}]", name(*register))
            }
            Self::Indexed(word, register) => format!("{word}({})", name(*register)),
            Self::Indirect(register) if three_address => format!("[{}]", name(*register)),
            Self::Indirect(register) => format!("*{}", name(*register)),
            Self::IndirectIndexed(word, register) => format!("*{word}({})", name(*register)),
            Self::IndirectAbsolute(word) => format!("*{word}"),
            Self::Here(bytes) => format!("#here+{bytes}"),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Inst {
    Move {
        dst: Mode,
        src: Mode,
    },
    Unary {
        op: UnOp,
        dst: Mode,
        src: Mode,
    },
    /// In the two-address spelling, `dst` and `lhs` are the same.
    Binary {
        op: BinOp,
        dst: Mode,
        lhs: Mode,
        rhs: Mode,
    },
    Compare(Mode, Mode),
    JumpIf(Rel, Mark),
    Goto(Mark),
    /// The `GOTO` that ends a calling sequence.
    Call(Mark),
    /// A `GOTO` to the address that is kept in this word.
    Return(Mode),
    Print(Mode, Shown, Option<char>),
    Read(Mode),
    Alloc {
        dst: Mode,
        bytes: Mode,
    },
    Halt,
}

impl Inst {
    pub fn destination(&self) -> Option<&Mode> {
        match self {
            Self::Move { dst, .. }
            | Self::Unary { dst, .. }
            | Self::Binary { dst, .. }
            | Self::Alloc { dst, .. }
            | Self::Read(dst) => Some(dst),
            _ => None,
        }
    }

    /// The operands that it spells out. A first operand that is also the destination is there once.
    pub fn operands(&self) -> Vec<&Mode> {
        match self {
            Self::Binary { dst, lhs, rhs, .. } if dst != lhs => vec![dst, lhs, rhs],
            Self::Binary { dst: a, rhs: b, .. }
            | Self::Move { dst: a, src: b }
            | Self::Unary { dst: a, src: b, .. } => vec![a, b],
            Self::Compare(a, b) | Self::Alloc { dst: a, bytes: b } => vec![a, b],
            Self::Print(only, ..) | Self::Read(only) => vec![only],
            Self::JumpIf(..) | Self::Goto(_) | Self::Call(_) | Self::Return(_) | Self::Halt => {
                Vec::new()
            }
        }
    }

    pub fn cost(&self) -> u32 {
        let address = matches!(
            self,
            Self::JumpIf(..) | Self::Goto(_) | Self::Call(_) | Self::Return(_)
        );
        1 + u32::from(address) + self.operands().into_iter().map(Mode::cost).sum::<u32>()
    }
}

#[derive(Debug, Default)]
pub struct Image {
    pub insts: Vec<Inst>,
    pub three_address: bool,
    /// The words that hold inputs when the program starts.
    pub init: Vec<(i32, i32)>,
    pub caller_saved: Vec<bool>,
}

impl Image {
    pub fn text(&self, index: usize, listing: &Listing) -> String {
        let mode = |mode: &Mode| mode.text(self.three_address);
        let pair = |name: &str, dst: &Mode, src: &Mode| match self.three_address {
            true => format!("{name} {}, {}", mode(dst), mode(src)),
            false => format!("{name} {}, {}", mode(src), mode(dst)),
        };
        match &self.insts[index] {
            Inst::Move { dst, src } => pair("MOV", dst, src),
            Inst::Unary { op, dst, src } => pair(["NEG", "NOT", "COM"][*op as usize], dst, src),
            Inst::Binary { op, dst, lhs, rhs } if self.three_address => {
                format!(
                    "{} {}, {}, {}",
                    mnemonic(*op),
                    mode(dst),
                    mode(lhs),
                    mode(rhs)
                )
            }
            Inst::Binary { op, dst, rhs, .. } => pair(mnemonic(*op), dst, rhs),
            Inst::Compare(lhs, rhs) => format!("CMP {}, {}", mode(lhs), mode(rhs)),
            Inst::JumpIf(rel, mark) => format!(
                "CJ{} {}",
                rel.symbol().replace("==", "="),
                listing.name(*mark)
            ),
            Inst::Goto(mark) | Inst::Call(mark) => format!("GOTO {}", listing.name(*mark)),
            Inst::Return(Mode::Indirect(_)) => "GOTO *0(SP)".into(),
            Inst::Return(word) => format!("GOTO *{}", mode(word)),
            Inst::Print(value, shown, end) => {
                let ending = end.map_or("", |end| if end == '\n' { "LN" } else { "SP" });
                format!(
                    "{}{ending} {}",
                    ["PRINT", "PRINTB", "PRINTS"][*shown as usize],
                    mode(value)
                )
            }
            Inst::Read(dst) => format!("READ {}", mode(dst)),
            Inst::Alloc { dst, bytes } => pair("ALLOC", dst, bytes),
            Inst::Halt => "HALT".into(),
        }
    }
}

fn mnemonic(op: BinOp) -> &'static str {
    match op {
        BinOp::Add => "ADD",
        BinOp::Sub => "SUB",
        BinOp::Mul => "MUL",
        BinOp::Div => "DIV",
        BinOp::Rem => "MOD",
        BinOp::And => "AND",
        BinOp::Or => "OR",
        BinOp::Xor => "XOR",
        BinOp::Shl => "SHL",
        BinOp::Shr => "SHR",
        BinOp::Both => "LAND",
        BinOp::Either => "LOR",
        BinOp::Compare(rel) => ["SLT", "SLE", "SGT", "SGE", "SEQ", "SNE"][rel as usize],
    }
}

#[cfg(test)]
mod tests {
    use super::Mode::*;
    use super::*;

    #[test]
    fn the_cost_examples_of_the_notes() {
        let memory = |address: i32| Absolute(address.into());
        let mov = |src: Mode, dst: Mode| Inst::Move { dst, src };
        let add = |src: Mode, dst: Mode| Inst::Binary {
            op: BinOp::Add,
            lhs: dst.clone(),
            dst,
            rhs: src,
        };
        let cost = |insts: &[Inst]| insts.iter().map(Inst::cost).sum::<u32>();
        let (a, b, c) = (memory(0), memory(4), memory(8));
        assert_eq!(cost(&[mov(Register(0), Register(1))]), 1);
        assert_eq!(cost(&[mov(Register(5), a.clone())]), 2);
        assert_eq!(cost(&[add(Literal(1.into()), Register(3))]), 2);
        assert_eq!(
            cost(&[add(Indexed(4.into(), 0), IndirectIndexed(12.into(), 1))]),
            3
        );
        assert_eq!(
            cost(&[
                mov(b.clone(), Register(0)),
                add(c.clone(), Register(0)),
                mov(Register(0), a.clone())
            ]),
            6
        );
        assert_eq!(cost(&[mov(b, a.clone()), add(c, a.clone())]), 6);
        assert_eq!(
            cost(&[mov(Indirect(1), Indirect(0)), add(Indirect(2), Indirect(0))]),
            2
        );
        assert_eq!(
            cost(&[add(Register(2), Register(1)), mov(Register(1), a)]),
            3
        );
    }
}
