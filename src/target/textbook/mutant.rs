//! For tests: an instruction of the textbook machine with a fault.

use super::inst::Inst;
use super::mode::{Mode, SP};
use crate::ir::{BinOp, UnOp};
use crate::runtime::Register;
use crate::target::mutant::Fault;

pub fn of(inst: &Inst, fault: Fault) -> Option<Inst> {
    let mut inst = inst.clone();
    let (dst, src) = match &mut inst {
        Inst::Move { dst, src } | Inst::Unary { dst, src, .. } => (Some(dst), Some(src)),
        Inst::Binary { dst, rhs: src, .. } | Inst::Alloc { dst, bytes: src } => {
            (Some(dst), Some(src))
        }
        Inst::Compare(src, _) | Inst::Print(src, ..) => (None, Some(src)),
        Inst::Read(dst) => (Some(dst), None),
        _ => (None, None),
    };
    match fault {
        Fault::Dropped => return Some(Inst::Compare(Mode::number(0), Mode::number(0))),
        Fault::Destination => change_register(dst?)?,
        Fault::Source => change_register(src?)?,
        Fault::Offset => src
            .and_then(change_number)
            .or_else(|| change_number(dst?))?,
        Fault::Operation => match &mut inst {
            Inst::Binary { op, .. } => {
                *op = if *op == BinOp::Add {
                    BinOp::Sub
                } else {
                    BinOp::Add
                }
            }
            Inst::Unary { op, .. } => {
                *op = if *op == UnOp::Neg {
                    UnOp::Not
                } else {
                    UnOp::Neg
                }
            }
            Inst::Compare(lhs, rhs) => std::mem::swap(lhs, rhs),
            Inst::JumpIf(rel, _) => *rel = rel.negated(),
            _ => return None,
        },
    }
    Some(inst)
}

fn change_register(mode: &mut Mode) -> Option<()> {
    match mode {
        Mode::Register(register) | Mode::Indirect(register) if *register != SP => {
            *register = Register::new(register.number() ^ 1);
            Some(())
        }
        _ => None,
    }
}

fn change_number(mode: &mut Mode) -> Option<()> {
    match mode {
        Mode::Literal(word) | Mode::Absolute(word) | Mode::Indexed(word, _) => {
            *word = word.value.wrapping_add(4).into();
        }
        Mode::Here(bytes) => *bytes += 4,
        _ => return None,
    }
    Some(())
}
