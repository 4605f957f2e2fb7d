//! The operators: arithmetic on numbers and on pointers, comparisons and choices.
//!
//! An operation is `unsigned` if one of its operands is. Those of the narrower types count as
//! `int`.

use super::types::{Sort, Type};
use super::{Resolver, Typed, Use};
use crate::front::source::ast::{Expr, Integer, Shape};
use crate::front::source::extent::Extent;
use crate::ir::tree::Kind;
use crate::ir::{BinOp, NodeId, UnOp};

impl Typed {
    /// The type in which it is computed with.
    pub(super) fn promoted(&self) -> Type {
        common(&[self])
    }

    fn is_long_long(&self) -> bool {
        matches!(self.ty.sort, Sort::LongLong)
    }
}

/// The type in which numbers are computed with together.
pub(super) fn common(values: &[&Typed]) -> Type {
    if values.iter().any(|value| value.is_long_long()) {
        Sort::LongLong.into()
    } else if values.iter().any(|value| value.ty.is_unsigned()) {
        Integer::Unsigned.into()
    } else {
        Type::int()
    }
}

impl Resolver<'_, '_> {
    pub(super) fn unary(&mut self, op: UnOp, expr: &Expr) -> Typed {
        let mut value = self.any_value(&expr.parts[0]);
        if op == UnOp::Not {
            value = self.require_scalar(value);
        } else if !value.is_long_long() {
            value = self.require_integer(value);
        }
        let id = self.out.node(Kind::Unary(op), vec![value.id], expr.at);
        self.pass_on_unsigned(id, &[&value]);
        Typed::new(
            id,
            if op == UnOp::Not {
                Type::int()
            } else {
                value.promoted()
            },
            expr.at,
        )
    }

    /// `&&` or `||`. As in `n > 0 && print(n)`, the right side may be there for its effect alone.
    pub(super) fn logical(&mut self, op: BinOp, expr: &Expr, used: Use) -> Typed {
        let lhs = self.scalar(&expr.parts[0]);
        let mut rhs = self.branch(&expr.parts[1], used);
        if !rhs.ty.is_void() {
            rhs = self.require_scalar(rhs);
        }
        let kind = if op == BinOp::Both {
            Kind::And
        } else {
            Kind::Or
        };
        Typed::new(
            self.out.node(kind, vec![lhs.id, rhs.id], expr.at),
            Type::int(),
            expr.at,
        )
    }

    /// An operand that may not be reached, and may be `void`.
    fn branch(&mut self, expr: &Expr, used: Use) -> Typed {
        let used = if matches!(expr.shape, Shape::Call | Shape::Comma | Shape::Choose) {
            used
        } else {
            Use::Value
        };
        let typed = self.resolve(expr, used);
        Typed::new(typed.id, typed.ty.decayed(), expr.at)
    }

    pub(super) fn choose(&mut self, expr: &Expr, used: Use) -> Typed {
        let test = self.scalar(&expr.parts[0]);
        let (then, otherwise) = (
            self.branch(&expr.parts[1], used),
            self.branch(&expr.parts[2], used),
        );
        let id = self
            .out
            .node(Kind::Choose, vec![test.id, then.id, otherwise.id], expr.at);
        self.pass_on_unsigned(id, &[&then, &otherwise]);
        let ty = match (&then.ty.sort, &otherwise.ty.sort) {
            (Sort::Broken | Sort::Void, _) => then.ty,
            (_, Sort::Broken | Sort::Void) => otherwise.ty,
            (Sort::Integer(_) | Sort::LongLong, Sort::Integer(_) | Sort::LongLong) => {
                common(&[&then, &otherwise])
            }
            (Sort::Record(a), Sort::Record(b)) if a == b => then.ty,
            (Sort::Pointer(_) | Sort::Integer(_), Sort::Pointer(_))
                if self.number_of(then.id) == Some(0) =>
            {
                otherwise.ty
            }
            (Sort::Pointer(_), Sort::Integer(_)) if self.number_of(otherwise.id) == Some(0) => {
                then.ty
            }
            (Sort::Pointer(_), Sort::Pointer(_)) => then.ty,
            _ => {
                let needed = self.records.describe(&then.ty);
                self.mismatch(&otherwise, &needed).ty
            }
        };
        Typed::new(id, ty, expr.at)
    }

    pub(super) fn binary(&mut self, op: BinOp, lhs: Typed, rhs: Typed, at: Extent) -> Typed {
        match (op, lhs.ty.pointee(), rhs.ty.pointee()) {
            _ if lhs.ty.is_broken() || rhs.ty.is_broken() => self.broken(at),
            (BinOp::Sub, Some(_), Some(_)) => self.distance(lhs, rhs, at),
            (BinOp::Add | BinOp::Sub, Some(_), None) => self.moved(op, lhs, rhs, at),
            (BinOp::Add, None, Some(_)) => self.moved(op, rhs, lhs, at),
            (BinOp::Compare(_), Some(_), _) | (BinOp::Compare(_), _, Some(_)) => {
                let (lhs, rhs) = (self.comparable(lhs), self.comparable(rhs));
                Typed::new(
                    self.out
                        .node(Kind::Binary(op.unsigned()), vec![lhs, rhs], at),
                    Type::int(),
                    at,
                )
            }
            _ => self.arithmetic(op, lhs, rhs, at),
        }
    }

    /// What a pointer is compared with.
    fn comparable(&mut self, value: Typed) -> NodeId {
        if value.ty.pointee().is_some() || self.number_of(value.id) == Some(0) {
            value.id
        } else {
            self.mismatch(&value, "a pointer").id
        }
    }

    /// How far a pointer moves for each element. As under gcc, a `void *` moves by bytes.
    pub(super) fn stride(&mut self, pointer: &Typed) -> u32 {
        match pointer.ty.pointee() {
            Some(element) if !element.is_void() => self.required_size(element, pointer.at),
            _ => 1,
        }
    }

    /// A count of what a pointer points to, and the bytes for each that are still to be multiplied.
    pub(super) fn scaled(&mut self, count: NodeId, pointer: &Typed) -> (NodeId, u32) {
        match self.in_varying_rows(BinOp::Mul, count, pointer) {
            Some(bytes) => (bytes, 1),
            None => (count, self.stride(pointer)),
        }
    }

    /// `p + n` is `&p[n]`.
    fn moved(&mut self, op: BinOp, pointer: Typed, count: Typed, at: Extent) -> Typed {
        let count = self.require_integer(count).id;
        let (mut count, stride) = self.scaled(count, &pointer);
        if op == BinOp::Sub {
            count = match self.out.kind(count) {
                Kind::Number(value) => self.out.number(value.wrapping_neg(), at),
                _ => self.out.node(Kind::Unary(UnOp::Neg), vec![count], at),
            };
        }
        Typed::new(
            self.out.node(
                Kind::Index {
                    stride,
                    access: None,
                },
                vec![pointer.id, count],
                at,
            ),
            pointer.ty,
            at,
        )
    }

    /// `p - q`, in elements.
    fn distance(&mut self, lhs: Typed, rhs: Typed, at: Extent) -> Typed {
        let mut id = self
            .out
            .node(Kind::Binary(BinOp::Sub), vec![lhs.id, rhs.id], at);
        if let Some(rows) = self.in_varying_rows(BinOp::Div, id, &lhs) {
            id = rows;
        } else if let stride @ 2.. = self.stride(&lhs) {
            id = self.out.with_number(BinOp::Div, id, stride as i32, at);
        }
        Typed::new(id, Type::int(), at)
    }

    fn arithmetic(&mut self, op: BinOp, lhs: Typed, rhs: Typed, at: Extent) -> Typed {
        let (lhs, rhs) = self.numbers_for(op, lhs, rhs);
        let is_shift = matches!(op, BinOp::Shl | BinOp::Shr);
        let deciding: &[&Typed] = if is_shift { &[&lhs] } else { &[&lhs, &rhs] };
        let ty = common(deciding);
        let id = if ty.is_unsigned() {
            self.unsigned_operation(op, &lhs, &rhs, deciding, at)
        } else {
            self.out.node(Kind::Binary(op), vec![lhs.id, rhs.id], at)
        };
        self.pass_on_unsigned(id, deciding);
        Typed::new(
            id,
            if matches!(op, BinOp::Compare(_)) {
                Type::int()
            } else {
                ty
            },
            at,
        )
    }

    /// Checks that two operands are numbers. A `long long` may be one where its high bits cannot
    /// matter: if the low bits of the result do not depend on them, or if it has none and the other
    /// operand has no sign.
    pub(super) fn numbers_for(&mut self, op: BinOp, lhs: Typed, rhs: Typed) -> (Typed, Typed) {
        let keeps_low_bits = matches!(
            op,
            BinOp::Add | BinOp::Sub | BinOp::Mul | BinOp::And | BinOp::Or | BinOp::Xor
        );
        let is_exact =
            |value: &Typed| value.ty.is_unsigned() || self.exact_long_longs.contains(&value.id);
        let are_exact = is_exact(&lhs) && is_exact(&rhs);
        let mut check = |value: Typed| match op {
            _ if !value.is_long_long() => self.require_integer(value),
            _ if keeps_low_bits => value,
            BinOp::Compare(_) if are_exact => Typed {
                ty: Integer::Unsigned.into(),
                ..value
            },
            _ => self.require_integer(value),
        };
        (check(lhs), check(rhs))
    }
}
