//! `unsigned` values. The subset cannot declare any, but in C a hexadecimal or octal constant past
//! the largest `int` is one, and so is what is computed from it.
//!
//! Most operators give the same bits either way. The others are put in terms of signed ones.

use super::Resolver;
use crate::front::text::expr::Expr;
use crate::ir::tree::Kind;
use crate::ir::{BinOp, NodeId, Rel, UnOp};

impl<'a> Resolver<'a, '_, '_> {
    /// The node for an operation that has an unsigned operand among its `children`.
    pub(super) fn unsigned_operation(
        &mut self,
        kind: Kind,
        children: Vec<NodeId>,
        expr: &Expr<'a>,
    ) -> NodeId {
        let text = expr.text;
        let is_unsigned = |position: usize| self.unsigned.contains(&children[position]);
        let (id, gives_unsigned) = match kind {
            Kind::Binary(BinOp::Compare(rel)) if !matches!(rel, Rel::Eq | Rel::Ne) => {
                let sides = children
                    .iter()
                    .map(|&side| self.with_sign_flipped(side, text))
                    .collect();
                (self.node(kind, sides, text), false)
            }
            Kind::Binary(BinOp::Shr) if is_unsigned(0) => {
                (self.shift_in_zeros(children[0], children[1], expr), true)
            }
            Kind::Binary(op @ (BinOp::Div | BinOp::Rem)) => {
                (self.divide(op, &children, text), true)
            }
            Kind::Assign(Some(op @ (BinOp::Div | BinOp::Rem))) => {
                (self.divide(op, &children, text), false)
            }
            _ => {
                let gives_unsigned = match kind {
                    Kind::Binary(BinOp::Compare(_)) | Kind::Unary(UnOp::Not) => false,
                    Kind::Binary(BinOp::Shl | BinOp::Shr) => is_unsigned(0),
                    Kind::Binary(_) | Kind::Unary(_) => true,
                    Kind::Choose => is_unsigned(1) || is_unsigned(2),
                    Kind::Comma => is_unsigned(1),
                    _ => false,
                };
                (self.node(kind, children, text), gives_unsigned)
            }
        };
        if gives_unsigned {
            self.unsigned.insert(id);
        }
        id
    }

    fn with_number(&mut self, op: BinOp, lhs: NodeId, rhs: i32, text: &str) -> NodeId {
        let rhs = self.leaf(Kind::Number(rhs), text);
        self.node(Kind::Binary(op), vec![lhs, rhs], text)
    }

    /// Two values compare without a sign as they do with one once their top bits are flipped.
    fn with_sign_flipped(&mut self, value: NodeId, text: &str) -> NodeId {
        self.with_number(BinOp::Xor, value, i32::MIN, text)
    }

    /// A signed shift, without the copies of the sign that it brings in.
    fn shift_in_zeros(&mut self, value: NodeId, count: NodeId, expr: &Expr<'a>) -> NodeId {
        let text = expr.text;
        // A count that is no constant is computed twice.
        if self.tree[count].effects || expr.parts[1].text.contains(">>") {
            return self.fail(
                text,
                "this shifts an `unsigned` by a count with an effect or a shift in it: compute \
                 the count first",
            );
        }
        let shifted = self.node(Kind::Binary(BinOp::Shr), vec![value, count], text);
        if let Kind::Number(count) = self.tree[count].kind {
            let mask = u32::MAX.wrapping_shr(count as u32).cast_signed();
            return self.with_number(BinOp::And, shifted, mask, text);
        }
        // The mask is `~((INT_MIN >> count) << 1)`.
        let (top, count) = (
            self.leaf(Kind::Number(i32::MIN), text),
            self.value(&expr.parts[1]),
        );
        let signs = self.node(Kind::Binary(BinOp::Shr), vec![top, count], text);
        let signs = self.with_number(BinOp::Shl, signs, 1, text);
        let mask = self.node(Kind::Unary(UnOp::Complement), vec![signs], text);
        self.node(Kind::Binary(BinOp::And), vec![shifted, mask], text)
    }

    fn divide(&mut self, op: BinOp, children: &[NodeId], text: &str) -> NodeId {
        if let (Kind::Number(lhs), Kind::Number(rhs)) =
            (self.tree[children[0]].kind, self.tree[children[1]].kind)
            && rhs != 0
        {
            let (lhs, rhs) = (lhs.cast_unsigned(), rhs.cast_unsigned());
            let value = if op == BinOp::Div {
                lhs / rhs
            } else {
                lhs % rhs
            };
            return self.leaf(Kind::Number(value.cast_signed()), text);
        }
        self.fail(
            text,
            "a constant past 0x7FFFFFFF makes this division `unsigned`, which is \
         outside this language",
        )
    }
}
