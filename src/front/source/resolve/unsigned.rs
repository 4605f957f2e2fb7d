//! Operations on `unsigned` values.
//!
//! A hexadecimal or octal constant past the largest `int` is `unsigned` too, in a program that
//! never names that type. Its comparisons and shifts are put in terms of signed ones, so that such
//! a program needs no other operators than its course has. Step numbers depend on that.

use super::{Resolver, Typed};
use crate::front::source::extent::Extent;
use crate::ir::tree::Kind;
use crate::ir::{BinOp, NodeId, Rel, UnOp};

impl Resolver<'_, '_> {
    /// Whether all of the `operands` that are `unsigned` are so only by such constants.
    fn are_undeclared(&self, operands: &[&Typed]) -> bool {
        let mut unsigned = operands
            .iter()
            .filter(|operand| operand.ty.is_unsigned())
            .peekable();
        unsigned.peek().is_some()
            && unsigned.all(|operand| self.undeclared_unsigned.contains(&operand.id))
    }

    /// Notes that a result is `unsigned` only by such constants, if that is so of its `operands`.
    pub(super) fn pass_on_unsigned(&mut self, result: NodeId, operands: &[&Typed]) {
        if self.are_undeclared(operands) {
            self.undeclared_unsigned.insert(result);
        }
    }

    /// `lhs op rhs`, which the `deciding` operands make `unsigned`.
    pub(super) fn unsigned_operation(
        &mut self,
        op: BinOp,
        lhs: &Typed,
        rhs: &Typed,
        deciding: &[&Typed],
        at: Extent,
    ) -> NodeId {
        if op.divides()
            && let (Kind::Number(lhs), Kind::Number(rhs)) =
                (self.out.kind(lhs.id), self.out.kind(rhs.id))
            && let Some(value) = op.unsigned().eval(lhs, rhs)
        {
            return self.out.number(value, at);
        }
        let is_undeclared = self.are_undeclared(deciding);
        match op {
            // Two values compare without a sign as they do with one once their top bits are
            // flipped.
            BinOp::Compare(rel) if is_undeclared && !matches!(rel, Rel::Eq | Rel::Ne) => {
                let sides = [lhs.id, rhs.id]
                    .map(|side| self.out.with_number(BinOp::Xor, side, i32::MIN, at));
                self.out.node(Kind::Binary(op), sides.into(), at)
            }
            BinOp::Shr
                if is_undeclared && !self.out.tree[rhs.id].effects && !self.has_shift(rhs.id) =>
            {
                self.shift_in_zeros(lhs.id, rhs.id, at)
            }
            _ => self
                .out
                .node(Kind::Binary(op.unsigned()), vec![lhs.id, rhs.id], at),
        }
    }

    fn has_shift(&self, id: NodeId) -> bool {
        let node = &self.out.tree[id];
        matches!(node.kind, Kind::Binary(BinOp::Shr | BinOp::ShrUnsigned))
            || node.children.iter().any(|&child| self.has_shift(child))
    }

    /// A signed shift, without the copies of the sign that it brings in.
    fn shift_in_zeros(&mut self, value: NodeId, count: NodeId, at: Extent) -> NodeId {
        let shifted = self
            .out
            .node(Kind::Binary(BinOp::Shr), vec![value, count], at);
        if let Kind::Number(count) = self.out.kind(count) {
            let mask = u32::MAX.wrapping_shr(count as u32).cast_signed();
            return self.out.with_number(BinOp::And, shifted, mask, at);
        }
        // The mask is `~((INT_MIN >> count) << 1)`.
        let (top, count) = (self.out.number(i32::MIN, at), self.out.duplicate(count));
        let signs = self
            .out
            .node(Kind::Binary(BinOp::Shr), vec![top, count], at);
        let signs = self.out.with_number(BinOp::Shl, signs, 1, at);
        let mask = self
            .out
            .node(Kind::Unary(UnOp::Complement), vec![signs], at);
        self.out
            .node(Kind::Binary(BinOp::And), vec![shifted, mask], at)
    }
}
