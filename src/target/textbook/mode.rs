//! The registers and the address modes of the textbook machine.

use std::fmt;
use std::sync::Arc;

use crate::ir::Reg;
use crate::ir::print::quoted;
use crate::runtime::{FRAMES_START, Register};
use crate::support::limits::REGISTERS;
use crate::target::Mark;

/// The stack pointer, whose number is past those of the k registers.
pub const SP: Register = Register::new(REGISTERS);

/// The machine has a register for each of the allocator's, under the same number.
pub fn register(reg: Reg) -> Register {
    Register::new(reg.raw() as u16)
}

pub fn register_name(register: Register) -> String {
    if register == SP {
        "SP".to_owned()
    } else {
        format!("R{}", register.number())
    }
}

/// A name as an operand, which must not look like a register or one of our own words.
pub fn spelled(name: &str) -> String {
    let is_number =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    if name == "SP" || name.strip_prefix('R').is_some_and(is_number) {
        format!("`{name}`")
    } else {
        quoted(name).into()
    }
}

/// The two spellings of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Source first, and the destination is also the first operand: `ADD b, R0`.
    TwoAddress,
    /// Destination first: `ADD R0, R0, b`.
    ThreeAddress,
}

/// A number in an instruction, perhaps written as a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub value: i32,
    pub name: Option<Arc<str>>,
}

impl Word {
    pub fn named(value: i32, name: &str) -> Self {
        Self {
            value,
            name: Some(name.into()),
        }
    }
}

impl From<i32> for Word {
    fn from(value: i32) -> Self {
        Self { value, name: None }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.name {
            Some(name) => out.write_str(name),
            None => write!(out, "{}", self.value),
        }
    }
}

/// An operand.
#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    /// `R`
    Register(Register),
    /// `#c`
    Literal(Word),
    /// `M`
    Absolute(Word),
    /// `c(R)`
    Indexed(Word, Register),
    /// `*R`
    Indirect(Register),
    /// `*c(R)`
    IndirectIndexed(Word, Register),
    /// `*M`
    IndirectAbsolute(Word),
    /// `#here+c`: the address of the instruction after the jump that follows.
    Here(i32),
    /// `#f`: the address of a function, with its name.
    Entry(Mark, Arc<str>),
}

impl Mode {
    /// `#value`
    pub fn number(value: i32) -> Self {
        Self::Literal(value.into())
    }

    /// The memory that this operand points to, if one mode can say so.
    pub fn pointee(self) -> Option<Self> {
        match self {
            Self::Register(register) => Some(Self::Indirect(register)),
            Self::Literal(word) => Some(Self::Absolute(word)),
            Self::Absolute(word) => Some(Self::IndirectAbsolute(word)),
            Self::Indexed(word, register) => Some(Self::IndirectIndexed(word, register)),
            _ => None,
        }
    }

    /// The word of memory that has its address, if it is reached through one.
    pub fn pointer(&self) -> Option<Self> {
        match self {
            Self::IndirectAbsolute(word) => Some(Self::Absolute(word.clone())),
            Self::IndirectIndexed(word, base) => Some(Self::Indexed(word.clone(), *base)),
            _ => None,
        }
    }

    pub fn is_in_memory(&self) -> bool {
        !matches!(
            self,
            Self::Register(_) | Self::Literal(_) | Self::Here(_) | Self::Entry(..)
        )
    }

    /// Whether it names a word of a frame directly.
    pub fn is_in_frame(&self) -> bool {
        match self {
            Self::Absolute(address) => address.value >= FRAMES_START,
            Self::Indexed(_, base) | Self::Indirect(base) => *base == SP,
            _ => false,
        }
    }

    /// What it adds to the cost of an instruction.
    pub fn cost(&self) -> u32 {
        u32::from(!matches!(self, Self::Register(_) | Self::Indirect(_)))
    }

    pub fn text(&self, style: Style) -> String {
        let name = |register: &Register| register_name(*register);
        let in_brackets = style == Style::ThreeAddress;
        match self {
            Self::Register(register) => name(register),
            Self::Literal(word) => format!("#{word}"),
            Self::Absolute(word) => word.to_string(),
            Self::Indexed(word, base) if in_brackets => format!("[{},#{word}]", name(base)),
            Self::Indexed(word, base) => format!("{word}({})", name(base)),
            Self::Indirect(base) if in_brackets => format!("[{}]", name(base)),
            Self::Indirect(base) => format!("*{}", name(base)),
            Self::IndirectIndexed(word, base) => format!("*{word}({})", name(base)),
            Self::IndirectAbsolute(word) => format!("*{word}"),
            Self::Entry(_, name) => format!("#{name}"),
            Self::Here(bytes) => format!("#here+{bytes}"),
        }
    }
}
