//! What each instruction of the textbook machine does, and the convention as the checker takes it.

use super::assembler::Own;
use super::image::Image;
use super::inst::Inst;
use super::mode::{Mode, SP};
use super::record::Field;
use crate::ir::{BinOp, Shown};
use crate::runtime::Register;
use crate::support::limits::REGISTERS;
use crate::target::{Contract, Effect, Expr, Growth, Handed, Place};

/// Where `CMP` keeps its operands for the jump that follows.
const COMPARED: [Register; 2] = Register::each([REGISTERS + 1, REGISTERS + 2]);

pub fn contract(image: &Image, callee_saved: Vec<Register>) -> Contract {
    let words = Own::ALL.map(Own::place);
    let preset = image.inputs.iter();
    Contract {
        stack_pointer: SP,
        growth: Growth::Up,
        callee_saved,
        scratch: [&words[..], &COMPARED.map(Place::Register)].concat(),
        arguments: &[],
        first_in_record: Field::arrival(0).offset(),
        return_address: Handed::InRecord(Field::RETURN_ADDRESS.offset()),
        result: Own::Result.place(),
        frame_pointer: None,
        preset: preset
            .map(|input| (Place::Fixed(input.address), input.value))
            .collect(),
    }
}

/// The effects of the first of `insts`, which is instruction `index` of the program.
pub fn effects(insts: &[Inst], index: usize) -> Vec<Effect> {
    let set = |dst: Expr, value: Expr| Effect::Set { dst, value };
    let [first, second] = COMPARED.map(Expr::Register);
    let effect = match insts[0] {
        Inst::Move {
            ref dst,
            src: Mode::Here(bytes),
        } => set(operand(dst), ahead(insts, index, bytes)),
        Inst::Move { ref dst, ref src } => set(operand(dst), operand(src)),
        Inst::Load {
            width,
            ref dst,
            ref src,
        } => set(operand(dst), operand(src).with_width(width)),
        Inst::Store {
            width,
            ref dst,
            ref src,
        } => set(operand(dst).with_width(width), operand(src)),
        Inst::Unary {
            op,
            ref dst,
            ref src,
        } => set(operand(dst), Expr::Unary(op, Box::new(operand(src)))),
        Inst::Binary {
            op,
            ref dst,
            ref lhs,
            ref rhs,
        } => set(operand(dst), Expr::binary(op, operand(lhs), operand(rhs))),
        Inst::Compare(ref lhs, ref rhs) => {
            return vec![set(first, operand(lhs)), set(second, operand(rhs))];
        }
        Inst::JumpIf(rel, target) => Effect::Jump {
            when: Expr::binary(BinOp::Compare(rel), first, second),
            target,
        },
        Inst::Goto(target) => Effect::Jump {
            when: Expr::Const(1),
            target,
        },
        Inst::Call(callee) => Effect::Call(callee),
        Inst::CallThrough(ref word) => Effect::CallThrough(operand(word)),
        Inst::Return(ref word) => Effect::Return(operand(word)),
        Inst::Print(ref value, shown, end) => {
            let mut effects = vec![Effect::Print(operand(value), shown)];
            effects.extend(end.map(|end| Effect::PrintChar(Expr::Const(end as i32))));
            return effects;
        }
        Inst::Read(ref dst) => Effect::Read { dst: operand(dst) },
        Inst::Alloc { ref dst, ref bytes } => Effect::Alloc {
            dst: operand(dst),
            bytes: operand(bytes),
        },
        Inst::Receive { ref dst, ref into } => Effect::Receive {
            dst: operand(dst),
            into: operand(into),
        },
        Inst::Halt(None) => Effect::Halt,
        Inst::Halt(Some(ref value)) => return vec![Effect::HandOver(operand(value)), Effect::Halt],
        Inst::Fault(ref message) => {
            return vec![Effect::Print(operand(message), Shown::Text), Effect::Halt];
        }
    };
    vec![effect]
}

fn operand(mode: &Mode) -> Expr {
    match mode {
        Mode::Register(register) => Expr::Register(*register),
        Mode::Literal(word) => Expr::Const(word.value),
        Mode::Absolute(word) => Expr::word(Expr::Const(0), word.value),
        Mode::Indexed(word, base) => Expr::word(Expr::Register(*base), word.value),
        Mode::Indirect(base) => Expr::word(Expr::Register(*base), 0),
        Mode::IndirectIndexed(word, base) => {
            Expr::word(Expr::word(Expr::Register(*base), word.value), 0)
        }
        Mode::IndirectAbsolute(word) => Expr::word(Expr::word(Expr::Const(0), word.value), 0),
        Mode::Here(bytes) => Expr::Const(*bytes),
        Mode::Entry(mark, _) => Expr::Label(*mark),
    }
}

/// `#here+bytes`: the instruction that begins there, or a mere number if none does.
fn ahead(insts: &[Inst], index: usize, bytes: i32) -> Expr {
    let mut passed = 0;
    for (inst, next) in insts.iter().zip(index + 1..) {
        passed += 4 * inst.cost() as i32;
        if passed == bytes {
            return Expr::Instruction(next);
        } else if passed > bytes {
            break;
        }
    }
    Expr::Const(bytes)
}
