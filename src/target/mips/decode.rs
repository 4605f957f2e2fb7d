//! Instructions as the processor takes them. They are decoded once, with their addresses resolved
//! and with masks of the registers that they read and write, so that a read of an uninitialized
//! register costs one test.

use super::cpu::address_of;
use super::inst::{Alu, Argument, Half, Inst};
use super::registers::{A0, RA, V0, ZERO};
use crate::ir::{Rel, Width};
use crate::runtime::Register;
use crate::target::{Code, Mark, Why};

/// `lo` and `hi` follow the 32 registers.
pub const LO: Register = Register::new(32);
pub const HI: Register = Register::new(33);

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// These compute on `s` and `t + immediate`, where one of the two is zero.
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Nor,
    Less,
    Below,
    Left,
    Right,
    RightUnsigned,
    Load,
    Store,
    LoadNarrow,
    StoreNarrow,
    Divide,
    DivideUnsigned,
    IfLess,
    IfAtMost,
    IfGreater,
    IfAtLeast,
    IfEqual,
    IfUnequal,
    Call,
    CallThrough,
    Return,
    System,
    /// A system call with the value that the program ends with.
    FinalSystem,
    /// One that prints the message of a fault, which is reported in place of being run.
    Report,
    /// The way out after a division by zero, which is reported in place of being run.
    Trap,
}

/// Every instruction reads `s` and `t` and writes `d`; `$zero` stands for any that it lacks. They
/// are bytes, with which the registers are indexed without a bounds check.
#[derive(Clone, Copy, Debug)]
pub struct Decoded {
    pub kind: Kind,
    pub d: u8,
    pub s: u8,
    pub t: u8,
    /// How many machine instructions it counts as.
    pub words: u8,
    /// Whether it counts as an access to the frame.
    pub frame: bool,
    pub width: Width,
    /// A constant, an offset, or the instruction to jump to.
    pub immediate: i32,
    pub reads: u32,
    pub writes: u32,
}

/// A bit for each register. `lo` and `hi` have none, and so are never uninitialized.
pub fn mask(registers: &[Register]) -> u32 {
    let mut mask = 0;
    for register in registers {
        mask |= 1_u32.checked_shl(register.number().into()).unwrap_or(0);
    }
    mask
}

impl Decoded {
    pub fn of(inst: Inst, why: Why, code: &Code) -> Self {
        let mut decoded = if why == Why::Fault {
            Self::new(Kind::Trap, ZERO, ZERO, ZERO, 0)
        } else {
            Self::operation(inst, code)
        };
        decoded.words = inst.words() as u8;
        decoded.frame = inst.uses_frame();
        // A callee saves a register without knowing whether the caller has put anything in it.
        if why == Why::Save {
            decoded.reads = mask(&[Register::new(decoded.s.into())]);
        }
        decoded
    }

    fn new(kind: Kind, d: Register, s: Register, t: Register, immediate: i32) -> Self {
        let byte = |register: Register| register.number() as u8;
        Self {
            kind,
            d: byte(d),
            s: byte(s),
            t: byte(t),
            words: 1,
            frame: false,
            width: Width::Word,
            immediate,
            reads: mask(&[s, t]),
            writes: mask(&[d]),
        }
    }

    fn operation(inst: Inst, code: &Code) -> Self {
        let constant = |d: Register, value: i32| Self::new(Kind::Add, d, ZERO, ZERO, value);
        let copy = |d: Register, s: Register| Self::new(Kind::Add, d, s, ZERO, 0);
        let target = |mark: Mark| code.listing.target(mark) as i32;
        match inst {
            Inst::Alu(op, d, s, t) => Self::new(arithmetic(op), d, s, t, 0),
            Inst::Immediate(op, d, s, value) => Self::new(arithmetic(op), d, s, ZERO, value),
            Inst::Li(d, value) => constant(d, value.into()),
            Inst::Lui(d, value) => constant(d, i32::from(value) << 16),
            Inst::La(d, id) => constant(d, code.data.address(id)),
            Inst::Move(d, s) => copy(d, s),
            Inst::LaCode(d, mark) => constant(d, address_of(target(mark) as u32) as i32),
            Inst::Lw(d, at) if at.width != Width::Word => Self {
                width: at.width,
                ..Self::new(
                    Kind::LoadNarrow,
                    d,
                    at.base,
                    ZERO,
                    at.displacement(&code.data),
                )
            },
            Inst::Sw(t, at) if at.width != Width::Word => Self {
                width: at.width,
                ..Self::new(
                    Kind::StoreNarrow,
                    ZERO,
                    at.base,
                    t,
                    at.displacement(&code.data),
                )
            },
            Inst::Lw(d, at) => Self::new(Kind::Load, d, at.base, ZERO, at.displacement(&code.data)),
            Inst::Sw(t, at) => {
                Self::new(Kind::Store, ZERO, at.base, t, at.displacement(&code.data))
            }
            Inst::Div(s, t) => Self::new(Kind::Divide, ZERO, s, t, 0),
            Inst::Divu(s, t) => Self::new(Kind::DivideUnsigned, ZERO, s, t, 0),
            Inst::From(half, d) => copy(d, register_of(half)),
            Inst::To(half, s) => copy(register_of(half), s),
            Inst::Branch(rel, s, t, mark) => Self::new(test(rel), ZERO, s, t, target(mark)),
            Inst::J(mark) => Self::new(Kind::IfEqual, ZERO, ZERO, ZERO, target(mark)),
            Inst::Jal(mark) => Self::new(Kind::Call, RA, ZERO, ZERO, target(mark)),
            Inst::Return => Self::new(Kind::Return, ZERO, RA, ZERO, 0),
            Inst::Jalr(s) => Self::new(Kind::CallThrough, RA, s, ZERO, 0),
            Inst::Syscall(Argument::Plain) => Self::new(Kind::System, ZERO, V0, ZERO, 0),
            Inst::Syscall(Argument::Result) => Self::new(Kind::FinalSystem, ZERO, V0, A0, 0),
            Inst::Syscall(Argument::Message) => Self::new(Kind::Report, ZERO, V0, A0, 0),
        }
    }
}

pub fn register_of(half: Half) -> Register {
    match half {
        Half::Lo => LO,
        Half::Hi => HI,
    }
}

fn arithmetic(op: Alu) -> Kind {
    match op {
        Alu::Addu => Kind::Add,
        Alu::Subu => Kind::Sub,
        Alu::Mul => Kind::Mul,
        Alu::And => Kind::And,
        Alu::Or => Kind::Or,
        Alu::Xor => Kind::Xor,
        Alu::Nor => Kind::Nor,
        Alu::Slt => Kind::Less,
        Alu::Sltu => Kind::Below,
        Alu::Sll => Kind::Left,
        Alu::Sra => Kind::Right,
        Alu::Srl => Kind::RightUnsigned,
    }
}

fn test(rel: Rel) -> Kind {
    match rel {
        Rel::Lt => Kind::IfLess,
        Rel::Le => Kind::IfAtMost,
        Rel::Gt => Kind::IfGreater,
        Rel::Ge => Kind::IfAtLeast,
        Rel::Eq => Kind::IfEqual,
        _ => Kind::IfUnequal,
    }
}
