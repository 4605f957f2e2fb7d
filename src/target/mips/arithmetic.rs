//! Binary operations, comparisons and branches in MIPS instructions.

use super::assembler::Assembler;
use super::inst::{Alu, Half, Inst};
use super::registers::{V0, V1, ZERO};
use crate::ir::{BinOp, Rel};
use crate::runtime::Register;
use crate::target::Mark;
use crate::target::load_store::{Select, Value};

/// What an `slt` has computed of a relation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Truth,
    Opposite,
}

/// Folds constants, or else gets the first operand into a register.
pub fn binary(asm: &mut Assembler, dst: Register, op: BinOp, lhs: Value, rhs: Value) {
    if let (Value::Const(lhs), Value::Const(rhs)) = (lhs, rhs)
        && let Some(value) = op.eval(lhs, rhs)
    {
        asm.load_constant(dst, value);
        return;
    }
    match (lhs, rhs, op.mirrored()) {
        (Value::Register(lhs), ..) => operate(asm, dst, op, lhs, rhs),
        (_, Value::Register(rhs), Some(mirrored)) => operate(asm, dst, mirrored, rhs, lhs),
        _ => {
            // The second operand may be in `dst`.
            let spare = if matches!(rhs, Value::Register(_)) {
                V1
            } else {
                dst
            };
            let lhs = asm.in_register(lhs, spare);
            operate(asm, dst, op, lhs, rhs);
        }
    }
}

fn operate(asm: &mut Assembler, dst: Register, op: BinOp, lhs: Register, rhs: Value) {
    match (op, rhs) {
        (BinOp::Add, _) => alu(asm, Alu::Addu, dst, lhs, rhs),
        (BinOp::Sub, Value::Const(value)) => {
            alu(asm, Alu::Addu, dst, lhs, Value::Const(value.wrapping_neg()))
        }
        (BinOp::Sub, _) => alu(asm, Alu::Subu, dst, lhs, rhs),
        (BinOp::Mul, Value::Const(value @ 1..)) if value.count_ones() == 1 => {
            alu(asm, Alu::Sll, dst, lhs, Value::Const(value.ilog2() as i32))
        }
        (BinOp::Mul, _) => alu(asm, Alu::Mul, dst, lhs, rhs),
        (BinOp::Div, _) => divide(asm, dst, Half::Lo, lhs, rhs),
        (BinOp::Rem, _) => divide(asm, dst, Half::Hi, lhs, rhs),
        (BinOp::And, _) => alu(asm, Alu::And, dst, lhs, rhs),
        (BinOp::Or, _) => alu(asm, Alu::Or, dst, lhs, rhs),
        (BinOp::Xor, _) => alu(asm, Alu::Xor, dst, lhs, rhs),
        (BinOp::Shl, _) => alu(asm, Alu::Sll, dst, lhs, shift_count(rhs)),
        (BinOp::Shr, _) => alu(asm, Alu::Sra, dst, lhs, shift_count(rhs)),
        (BinOp::ShrUnsigned, _) => alu(asm, Alu::Srl, dst, lhs, shift_count(rhs)),
        (BinOp::DivUnsigned, _) => divide_unsigned(asm, dst, Half::Lo, lhs, rhs),
        (BinOp::RemUnsigned, _) => divide_unsigned(asm, dst, Half::Hi, lhs, rhs),
        (BinOp::Both, _) => {
            alu(asm, Alu::Sltu, V1, ZERO, rhs);
            asm.push(Inst::Alu(Alu::Sltu, dst, ZERO, lhs));
            asm.push(Inst::Alu(Alu::And, dst, dst, V1));
        }
        (BinOp::Either, _) => {
            alu(asm, Alu::Or, dst, lhs, rhs);
            asm.push(Inst::Alu(Alu::Sltu, dst, ZERO, dst));
        }
        (BinOp::Compare(Rel::Eq), _) => {
            let difference = difference(asm, dst, lhs, rhs);
            asm.push(Inst::Immediate(Alu::Sltu, dst, difference, 1));
        }
        (BinOp::Compare(Rel::Ne), _) => {
            let difference = difference(asm, dst, lhs, rhs);
            asm.push(Inst::Alu(Alu::Sltu, dst, ZERO, difference));
        }
        (BinOp::Compare(rel), _) => {
            if less(asm, dst, rel, lhs, rhs) == Sense::Opposite {
                asm.push(Inst::Immediate(Alu::Xor, dst, dst, 1));
            }
        }
    }
}

/// One operation, with an immediate if the second operand fits in one.
fn alu(asm: &mut Assembler, op: Alu, dst: Register, lhs: Register, rhs: Value) {
    match rhs {
        Value::Const(value) if op.takes(value) => asm.push(Inst::Immediate(op, dst, lhs, value)),
        _ => {
            let rhs = asm.in_register(rhs, V1);
            asm.push(Inst::Alu(op, dst, lhs, rhs));
        }
    }
}

/// A shift takes only the low five bits of its count.
fn shift_count(count: Value) -> Value {
    match count {
        Value::Const(count) => Value::Const(count & 31),
        _ => count,
    }
}

/// A register that is zero just if the two are equal: `lhs` itself, or else `dst`.
fn difference(asm: &mut Assembler, dst: Register, lhs: Register, rhs: Value) -> Register {
    if rhs == Value::Const(0) {
        return lhs;
    }
    alu(asm, Alu::Xor, dst, lhs, rhs);
    dst
}

/// One `slt` for an ordering. Says what `dst` then holds.
fn less(asm: &mut Assembler, dst: Register, rel: Rel, lhs: Register, rhs: Value) -> Sense {
    let (slt, least) = if rel.is_unsigned() {
        (Alu::Sltu, 0)
    } else {
        (Alu::Slt, i32::MIN)
    };
    let computed = match (rel.signed(), rhs) {
        (Rel::Lt | Rel::Ge, _) => {
            alu(asm, slt, dst, lhs, rhs);
            Rel::Lt
        }
        (_, Value::Const(bound)) if (least..0x7fff).contains(&bound) => {
            alu(asm, slt, dst, lhs, Value::Const(bound + 1));
            Rel::Le
        }
        _ => {
            let rhs = asm.in_register(rhs, V1);
            asm.push(Inst::Alu(slt, dst, rhs, lhs));
            Rel::Gt
        }
    };
    if computed == rel.signed() {
        Sense::Truth
    } else {
        Sense::Opposite
    }
}

/// On `INT_MIN / -1` SPIM leaves `lo` and `hi` as they were, so they get the wrapped result
/// beforehand.
fn divide(asm: &mut Assembler, dst: Register, half: Half, lhs: Register, rhs: Value) {
    let may_be = |value: i32| match rhs {
        Value::Const(divisor) => divisor == value,
        _ => true,
    };
    let divisor = asm.in_register(rhs, V1);
    if may_be(0) {
        asm.guard_division(divisor);
    }
    if may_be(-1) {
        let wrapped = match half {
            Half::Lo => lhs,
            Half::Hi => ZERO,
        };
        asm.push(Inst::To(half, wrapped));
    }
    asm.push(Inst::Div(lhs, divisor));
    asm.push(Inst::From(half, dst));
}

fn divide_unsigned(asm: &mut Assembler, dst: Register, half: Half, lhs: Register, rhs: Value) {
    let divisor = asm.in_register(rhs, V1);
    if !matches!(rhs, Value::Const(known) if known != 0) {
        asm.guard_division(divisor);
    }
    asm.push(Inst::Divu(lhs, divisor));
    asm.push(Inst::From(half, dst));
}

/// Decides a test of two constants, or else gets the first operand into a register.
pub fn branch(asm: &mut Assembler, rel: Rel, lhs: Value, rhs: Value, target: Mark) {
    match (lhs, rhs) {
        (Value::Const(lhs), Value::Const(rhs)) => {
            if rel.holds(lhs, rhs) {
                asm.jump(target);
            }
        }
        (Value::Register(lhs), _) => branch_on(asm, rel, lhs, rhs, target),
        (_, Value::Register(rhs)) => branch_on(asm, rel.mirrored(), rhs, lhs, target),
        _ => {
            let lhs = asm.in_register(lhs, V0);
            branch_on(asm, rel, lhs, rhs, target);
        }
    }
}

fn branch_on(asm: &mut Assembler, rel: Rel, lhs: Register, rhs: Value, target: Mark) {
    let branch = match (rel, rhs) {
        (Rel::Lt, Value::Const(1)) => Inst::Branch(Rel::Le, lhs, ZERO, target),
        (Rel::Ge, Value::Const(1)) => Inst::Branch(Rel::Gt, lhs, ZERO, target),
        (Rel::Eq | Rel::Ne, _) | (_, Value::Const(0)) if !rel.is_unsigned() => {
            Inst::Branch(rel, lhs, asm.in_register(rhs, V1), target)
        }
        _ => match less(asm, V1, rel, lhs, rhs) {
            Sense::Truth => Inst::Branch(Rel::Ne, V1, ZERO, target),
            Sense::Opposite => Inst::Branch(Rel::Eq, V1, ZERO, target),
        },
    };
    asm.push(branch);
}
