//! The MIPS instructions that rastep emits, and how they are spelled.

use index_vec::IndexVec;

use super::registers::{ZERO, name};
use crate::ir::data::Data;

use crate::ir::{Rel, StaticId, Width};
use crate::runtime::Register;
use crate::target::{Listing, Mark};

/// The label of each item of static data.
pub type DataLabels = IndexVec<StaticId, String>;

/// An operation on a register and a second register or an immediate.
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
    Srl,
}

impl Alu {
    fn mnemonic(self) -> &'static str {
        match self {
            Self::Addu => "addu",
            Self::Subu => "subu",
            Self::Mul => "mul",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Nor => "nor",
            Self::Slt => "slt",
            Self::Sltu => "sltu",
            Self::Sll => "sllv",
            Self::Sra => "srav",
            Self::Srl => "srlv",
        }
    }

    /// Empty for those that take no immediate.
    fn immediate_mnemonic(self) -> &'static str {
        match self {
            Self::Addu => "addiu",
            Self::And => "andi",
            Self::Or => "ori",
            Self::Xor => "xori",
            Self::Slt => "slti",
            Self::Sltu => "sltiu",
            Self::Sll => "sll",
            Self::Sra => "sra",
            Self::Srl => "srl",
            Self::Subu | Self::Mul | Self::Nor => "",
        }
    }

    /// Whether it has a form with an immediate, in which this one fits.
    pub fn takes(self, immediate: i32) -> bool {
        match self {
            Self::Addu | Self::Slt | Self::Sltu => i16::try_from(immediate).is_ok(),
            Self::And | Self::Or | Self::Xor => u16::try_from(immediate).is_ok(),
            Self::Sll | Self::Sra | Self::Srl => (0..32).contains(&immediate),
            Self::Subu | Self::Mul | Self::Nor => false,
        }
    }
}

/// One of the two registers in which a division leaves its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    /// The quotient.
    Lo,
    /// The remainder.
    Hi,
}

impl Half {
    fn name(self) -> &'static str {
        match self {
            Self::Lo => "lo",
            Self::Hi => "hi",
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
    pub width: Width,
}

impl Memory {
    /// A word of the program's own data.
    pub fn at(base: Register, offset: i32) -> Self {
        Self {
            label: None,
            offset,
            base,
            frame: false,
            width: Width::Word,
        }
    }

    pub fn with_width(self, width: Width) -> Self {
        Self { width, ..self }
    }

    /// A word that counts as an access to the frame.
    pub fn in_frame(base: Register, offset: i32) -> Self {
        Self {
            frame: true,
            ..Self::at(base, offset)
        }
    }

    /// `label+offset`
    pub fn labelled(label: StaticId, offset: i32) -> Self {
        Self {
            label: Some(label),
            ..Self::at(ZERO, offset)
        }
    }

    /// `label(index)`
    pub fn indexed(label: StaticId, index: Register) -> Self {
        Self {
            label: Some(label),
            ..Self::at(index, 0)
        }
    }

    /// What it adds to its base register.
    pub fn displacement(self, data: &Data) -> i32 {
        let start = self.label.map_or(0, |id| data.address(id));
        start.wrapping_add(self.offset)
    }

    fn text(self, labels: &DataLabels) -> String {
        match (self.label, self.offset, self.base) {
            (None, offset, base) => format!("{offset}({})", name(base)),
            (Some(id), 0, ZERO) => labels[id].clone(),
            (Some(id), offset, ZERO) => format!("{}+{offset}", labels[id]),
            (Some(id), _, base) => format!("{}({})", labels[id], name(base)),
        }
    }
}

/// What the argument of a system call is besides, which only rastep's own processor looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Plain,
    /// The value that the program ends with.
    Result,
    /// The message of a fault.
    Message,
}

/// The operands are in the assembler's order.
#[derive(Clone, Copy, Debug)]
pub enum Inst {
    Alu(Alu, Register, Register, Register),
    Immediate(Alu, Register, Register, i32),
    Li(Register, u16),
    Lui(Register, u16),
    La(Register, StaticId),
    /// `la` of a function.
    LaCode(Register, Mark),
    Move(Register, Register),
    /// `lw`, or its kin for the width of the memory.
    Lw(Register, Memory),
    Sw(Register, Memory),
    Div(Register, Register),
    Divu(Register, Register),
    /// `mflo` or `mfhi`.
    From(Half, Register),
    /// `mtlo` or `mthi`.
    To(Half, Register),
    /// Any signed relation against `$zero`; only `Eq` and `Ne` between two registers.
    Branch(Rel, Register, Register, Mark),
    J(Mark),
    Jal(Mark),
    Jalr(Register),
    Return,
    Syscall(Argument),
}

impl Inst {
    /// The word that it loads or stores.
    fn memory(self) -> Option<Memory> {
        match self {
            Self::Lw(_, memory) | Self::Sw(_, memory) => Some(memory),
            _ => None,
        }
    }

    pub fn uses_frame(self) -> bool {
        self.memory().is_some_and(|memory| memory.frame)
    }

    /// The register that it names as its destination.
    pub fn destination(self) -> Option<Register> {
        match self {
            Self::Alu(_, dst, ..)
            | Self::Immediate(_, dst, ..)
            | Self::Li(dst, _)
            | Self::Lui(dst, _)
            | Self::La(dst, _)
            | Self::LaCode(dst, _)
            | Self::Move(dst, _)
            | Self::Lw(dst, _)
            | Self::From(_, dst) => Some(dst),
            _ => None,
        }
    }

    /// How many machine instructions it expands to. The data follows the code, so the assembler
    /// cannot know of a label that half of its address is zero.
    pub fn words(self) -> u32 {
        match self {
            Self::La(..) | Self::LaCode(..) => 2,
            Self::Lw(_, memory) | Self::Sw(_, memory) if memory.label.is_some() => {
                2 + u32::from(memory.base != ZERO)
            }
            _ => 1,
        }
    }

    pub fn text(self, listing: &Listing, labels: &DataLabels) -> String {
        match self {
            Self::Alu(op, d, s, t) => {
                format!("{} {}, {}, {}", op.mnemonic(), name(d), name(s), name(t))
            }
            Self::Immediate(op, d, s, value) => {
                let mnemonic = op.immediate_mnemonic();
                format!("{mnemonic} {}, {}, {value}", name(d), name(s))
            }
            Self::Li(d, value) => format!("li {}, {value}", name(d)),
            Self::Lui(d, value) => format!("lui {}, {value:#x}", name(d)),
            Self::La(d, id) => format!("la {}, {}", name(d), labels[id]),
            Self::Move(d, s) => format!("move {}, {}", name(d), name(s)),
            Self::LaCode(d, mark) => format!("la {}, {}", name(d), listing.name(mark)),
            Self::Lw(d, memory) => format!(
                "l{} {}, {}",
                letters(memory.width),
                name(d),
                memory.text(labels)
            ),
            Self::Sw(s, memory) => format!(
                "s{} {}, {}",
                letters(memory.width.stored()),
                name(s),
                memory.text(labels)
            ),
            Self::Divu(s, t) => format!("divu {}, {}", name(s), name(t)),
            Self::Div(s, t) => format!("div {}, {}", name(s), name(t)),
            Self::From(half, d) => format!("mf{} {}", half.name(), name(d)),
            Self::To(half, s) => format!("mt{} {}", half.name(), name(s)),
            Self::Branch(rel, s, t, mark) => {
                format!("{}, {}", branch_text(rel, s, t), listing.name(mark))
            }
            Self::J(mark) => format!("j {}", listing.name(mark)),
            Self::Jal(mark) => format!("jal {}", listing.name(mark)),
            Self::Return => "jr $ra".into(),
            Self::Jalr(s) => format!("jalr {}", name(s)),
            Self::Syscall(_) => "syscall".into(),
        }
    }
}

/// What follows the `l` of a load or the `s` of a store.
fn letters(width: Width) -> &'static str {
    match width {
        Width::Byte => "b",
        Width::UnsignedByte => "bu",
        Width::Half => "h",
        Width::UnsignedHalf => "hu",
        Width::Word => "w",
    }
}

/// A branch without its label.
fn branch_text(rel: Rel, s: Register, t: Register) -> String {
    match rel {
        Rel::Lt => format!("bltz {}", name(s)),
        Rel::Le => format!("blez {}", name(s)),
        Rel::Gt => format!("bgtz {}", name(s)),
        Rel::Ge => format!("bgez {}", name(s)),
        Rel::Eq => format!("beq {}, {}", name(s), name(t)),
        _ => format!("bne {}, {}", name(s), name(t)),
    }
}
