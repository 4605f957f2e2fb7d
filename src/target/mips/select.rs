//! Instruction selection: the few instructions that do one operation on values wherever they are.

use super::assembler::{Assembler, Value};
use super::*;
use crate::ir::{BinOp, UnOp};
use crate::target::parallel::{Move, sequence};

impl Assembler {
    pub fn load(&mut self, dst: Register, value: Value) {
        match value {
            Value::Register(src) if src == dst => {}
            Value::Register(src) => self.push(Inst::Move(dst, src)),
            Value::Const(value @ 0..=0xffff) => self.push(Inst::Li(dst, value as u16)),
            Value::Const(value @ -0x8000..0) => {
                self.push(Inst::Immediate(Alu::Addu, dst, ZERO, value))
            }
            Value::Const(value) => {
                self.push(Inst::Lui(dst, (value >> 16) as u16));
                if value & 0xffff != 0 {
                    self.push(Inst::Immediate(Alu::Or, dst, dst, value & 0xffff));
                }
            }
            Value::Static(id) => self.push(Inst::La(dst, id)),
            Value::InFrame(offset) => self.add_constant(dst, SP, offset, dst),
            Value::Slot(offset) => {
                let memory = self.reach(SP, offset, dst, true);
                self.push(Inst::Lw(dst, memory));
            }
        }
    }

    /// A register with the value: its own, or `spare` after loading it.
    pub fn in_register(&mut self, value: Value, spare: Register) -> Register {
        match value {
            Value::Register(register) => return register,
            Value::Const(0) => return ZERO,
            _ => self.load(spare, value),
        }
        spare
    }

    /// `dst = src + constant`, with `spare` for a constant that is too large. It must not be `src`.
    pub fn add_constant(&mut self, dst: Register, src: Register, constant: i32, spare: Register) {
        if Alu::Addu.takes(constant) {
            return self.push(Inst::Immediate(Alu::Addu, dst, src, constant));
        }
        self.load(spare, Value::Const(constant));
        self.push(Inst::Alu(Alu::Addu, dst, src, spare));
    }

    /// `offset(base)`, through `spare` if the offset needs more than 16 bits.
    pub fn reach(&mut self, base: Register, offset: i32, spare: Register, frame: bool) -> Memory {
        if i16::try_from(offset).is_ok() {
            return Memory {
                label: None,
                offset,
                base,
                frame,
            };
        }
        self.add_constant(spare, base, offset, spare);
        Memory {
            label: None,
            offset: 0,
            base: spare,
            frame,
        }
    }

    pub fn store_slot(&mut self, offset: i32, value: Value) {
        if value != Value::Slot(offset) {
            let src = self.in_register(value, V1);
            let memory = self.reach(SP, offset, if src == V1 { FP } else { V1 }, true);
            self.push(Inst::Sw(src, memory));
        }
    }

    /// The memory at `base + index * scale`, computed in `spare` as far as need be.
    pub fn address(&mut self, base: Value, index: Value, scale: i32, spare: Register) -> Memory {
        let by_label = |id: StaticId, offset: i32, base: Register| Memory {
            label: Some(id),
            offset,
            base,
            frame: false,
        };
        match (base, index) {
            (_, Value::Const(index)) => match (base, index.wrapping_mul(scale)) {
                (Value::Static(id), offset @ 0..0x8000) => by_label(id, offset, ZERO),
                (Value::Static(id), offset) => {
                    by_label(id, 0, self.in_register(Value::Const(offset), spare))
                }
                (Value::InFrame(start), offset) => {
                    self.reach(SP, start.wrapping_add(offset), spare, false)
                }
                (Value::Const(start), offset) => {
                    self.reach(ZERO, start.wrapping_add(offset), spare, false)
                }
                (_, offset) => {
                    let base = self.in_register(base, spare);
                    self.reach(base, offset, spare, false)
                }
            },
            (Value::Register(_) | Value::Const(_), Value::Static(_) | Value::InFrame(_))
            | (Value::Const(_), _)
                if scale == 1 =>
            {
                self.address(index, base, 1, spare)
            }
            _ => {
                let mut index = self.in_register(index, spare);
                if scale == 4 {
                    self.push(Inst::Immediate(Alu::Sll, spare, index, 2));
                    index = spare;
                }
                let (base, mut offset) = match base {
                    Value::Static(id) => return Memory::indexed(id, index),
                    Value::Register(base) => (base, 0),
                    Value::InFrame(offset) => (SP, offset),
                    Value::Const(offset) | Value::Slot(offset) => (ZERO, offset),
                };
                self.push(Inst::Alu(Alu::Addu, spare, base, index));
                // A store loads its value only after this, so the other scratch register is still
                // free.
                if i16::try_from(offset).is_err() {
                    let (other, low) =
                        (if spare == V1 { FP } else { V1 }, i32::from(offset as i16));
                    self.push(Inst::Lui(other, (offset.wrapping_sub(low) >> 16) as u16));
                    self.push(Inst::Alu(Alu::Addu, spare, spare, other));
                    offset = low;
                }
                Memory::at(spare, offset)
            }
        }
    }

    pub fn unary(&mut self, dst: Register, op: UnOp, src: Value) {
        let src = self.in_register(src, dst);
        self.push(match op {
            UnOp::Neg => Inst::Alu(Alu::Subu, dst, ZERO, src),
            UnOp::Not => Inst::Immediate(Alu::Sltu, dst, src, 1),
            UnOp::Complement => Inst::Alu(Alu::Nor, dst, src, ZERO),
        });
    }

    fn alu(&mut self, op: Alu, dst: Register, lhs: Register, rhs: Value) {
        match rhs {
            Value::Const(value) if op.takes(value) => {
                self.push(Inst::Immediate(op, dst, lhs, value))
            }
            _ => {
                let rhs = self.in_register(rhs, V1);
                self.push(Inst::Alu(op, dst, lhs, rhs));
            }
        }
    }

    pub fn binary(&mut self, dst: Register, op: BinOp, lhs: Value, rhs: Value) {
        let lhs = match (lhs, rhs, op.mirrored()) {
            (Value::Const(a), Value::Const(b), _) if op.eval(a, b).is_some() => {
                return self.load(dst, Value::Const(op.eval(a, b).unwrap_or(0)));
            }
            (Value::Register(lhs), ..) => lhs,
            (_, Value::Register(_), Some(mirrored)) => return self.binary(dst, mirrored, rhs, lhs),
            (_, Value::Register(_), None) => self.in_register(lhs, V1),
            _ => self.in_register(lhs, dst),
        };
        match (op, rhs) {
            (BinOp::Add, _) => self.alu(Alu::Addu, dst, lhs, rhs),
            (BinOp::Sub, Value::Const(value)) => {
                self.alu(Alu::Addu, dst, lhs, Value::Const(value.wrapping_neg()))
            }
            (BinOp::Sub, _) => self.alu(Alu::Subu, dst, lhs, rhs),
            (BinOp::Mul, Value::Const(value @ 1..)) if value.count_ones() == 1 => {
                self.alu(Alu::Sll, dst, lhs, Value::Const(value.ilog2() as i32))
            }
            (BinOp::Mul, _) => self.alu(Alu::Mul, dst, lhs, rhs),
            (BinOp::Div | BinOp::Rem, _) => self.divide(dst, op == BinOp::Rem, lhs, rhs),
            (BinOp::And, _) => self.alu(Alu::And, dst, lhs, rhs),
            (BinOp::Or, _) => self.alu(Alu::Or, dst, lhs, rhs),
            (BinOp::Xor, _) => self.alu(Alu::Xor, dst, lhs, rhs),
            (BinOp::Shl | BinOp::Shr, _) => {
                let count = if let Value::Const(count) = rhs {
                    Value::Const(count & 31)
                } else {
                    rhs
                };
                self.alu(
                    if op == BinOp::Shl { Alu::Sll } else { Alu::Sra },
                    dst,
                    lhs,
                    count,
                );
            }
            (BinOp::Both, _) => {
                self.alu(Alu::Sltu, V1, ZERO, rhs);
                self.push(Inst::Alu(Alu::Sltu, dst, ZERO, lhs));
                self.push(Inst::Alu(Alu::And, dst, dst, V1));
            }
            (BinOp::Either, _) => {
                self.alu(Alu::Or, dst, lhs, rhs);
                self.push(Inst::Alu(Alu::Sltu, dst, ZERO, dst));
            }
            (BinOp::Compare(rel @ (Rel::Eq | Rel::Ne)), _) => {
                let difference = if rhs == Value::Const(0) { lhs } else { dst };
                if rhs != Value::Const(0) {
                    self.alu(Alu::Xor, dst, lhs, rhs);
                }
                self.push(if rel == Rel::Eq {
                    Inst::Immediate(Alu::Sltu, dst, difference, 1)
                } else {
                    Inst::Alu(Alu::Sltu, dst, ZERO, difference)
                });
            }
            (BinOp::Compare(rel), _) => {
                if !self.less(dst, rel, lhs, rhs) {
                    self.push(Inst::Immediate(Alu::Xor, dst, dst, 1));
                }
            }
        }
    }

    /// One `slt` for an ordering. Says whether `dst` is then its truth, or else the opposite.
    fn less(&mut self, dst: Register, rel: Rel, lhs: Register, rhs: Value) -> bool {
        match (rel, rhs) {
            (Rel::Lt | Rel::Ge, _) => self.alu(Alu::Slt, dst, lhs, rhs),
            (_, Value::Const(bound @ ..0x7fff)) => {
                self.alu(Alu::Slt, dst, lhs, Value::Const(bound + 1));
                return rel == Rel::Le;
            }
            _ => {
                let rhs = self.in_register(rhs, V1);
                self.push(Inst::Alu(Alu::Slt, dst, rhs, lhs));
            }
        }
        matches!(rel, Rel::Lt | Rel::Gt)
    }

    /// On `INT_MIN / -1` SPIM leaves `lo` and `hi` as they were, so they get the wrapped result
    /// beforehand.
    fn divide(&mut self, dst: Register, remainder: bool, lhs: Register, rhs: Value) {
        let half = if remainder { Half::Hi } else { Half::Lo };
        let divisor = self.in_register(rhs, V1);
        if !matches!(rhs, Value::Const(by) if by != 0) {
            self.guard_division(divisor);
        }
        if !matches!(rhs, Value::Const(by) if by != -1) {
            self.push(Inst::To(half, if remainder { ZERO } else { lhs }));
        }
        self.push(Inst::Div(lhs, divisor));
        self.push(Inst::From(half, dst));
    }

    pub fn branch(&mut self, rel: Rel, lhs: Value, rhs: Value, target: Mark) {
        let lhs = match (lhs, rhs) {
            (Value::Const(a), Value::Const(b)) if rel.holds(a, b) => {
                return self.push(Inst::J(target));
            }
            (Value::Const(_), Value::Const(_)) => return,
            (Value::Register(lhs), _) => lhs,
            (_, Value::Register(_)) => return self.branch(rel.mirrored(), rhs, lhs, target),
            _ => self.in_register(lhs, FP),
        };
        let (rel, lhs, rhs) = match (rel, rhs) {
            (Rel::Lt, Value::Const(1)) | (Rel::Le, Value::Const(0)) => (Rel::Le, lhs, ZERO),
            (Rel::Ge, Value::Const(1)) => (Rel::Gt, lhs, ZERO),
            (Rel::Eq | Rel::Ne, _) | (_, Value::Const(0)) => (rel, lhs, self.in_register(rhs, V1)),
            _ => (
                if self.less(V1, rel, lhs, rhs) {
                    Rel::Ne
                } else {
                    Rel::Eq
                },
                V1,
                ZERO,
            ),
        };
        self.push(Inst::Branch(rel, lhs, rhs, target));
    }

    /// Does all the moves as if at once: no source is overwritten before it is read.
    pub fn parallel(&mut self, moves: &[(Value, Value)]) {
        let mut waiting = Vec::new();
        for &(dst, src) in moves {
            match (dst, src) {
                (Value::Slot(offset), _) => self.store_slot(offset, src),
                (Value::Register(dst), Value::Register(src)) if dst != src => {
                    waiting.push(Move { dst, src })
                }
                _ => {}
            }
        }
        for Move { dst, src } in sequence(&waiting, CONVENTION.scratch) {
            self.push(Inst::Move(dst, src));
        }
        for &(dst, src) in moves {
            if let (Value::Register(dst), false) = (dst, matches!(src, Value::Register(_))) {
                self.load(dst, src);
            }
        }
    }

    /// Clears `bytes` of the frame from `start`, with two spare registers for the loop.
    pub fn clear(&mut self, start: i32, bytes: i32, [cursor, end]: [Register; 2]) {
        if bytes <= 32 && start < 0x7000 {
            return (start..start + bytes)
                .step_by(4)
                .for_each(|offset| self.push(Inst::Sw(ZERO, Memory::at(SP, offset))));
        }
        let again = self.listing.mark("clear_", &self.site.function.to_string());
        self.load(cursor, Value::InFrame(start));
        self.load(end, Value::InFrame(start + bytes));
        self.place(again);
        self.push(Inst::Sw(ZERO, Memory::at(cursor, 0)));
        self.push(Inst::Immediate(Alu::Addu, cursor, cursor, 4));
        self.push(Inst::Branch(Rel::Ne, cursor, end, again));
    }
}
