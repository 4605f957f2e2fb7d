//! The translation of conditions: as jumping code, or as the numbers 1 and 0.

use super::{Translator, Value};
use crate::ir::tree::Kind;
use crate::ir::{BinOp, Label, NodeId, Op, Operand, Rel, UnOp};

impl Translator<'_> {
    /// Jumping code: it goes on at `yes` if the condition holds, and else at `no`.
    pub(super) fn condition(&mut self, id: NodeId, yes: Label, no: Label) {
        let children = &self.tree[id].children;
        match self.tree[id].kind {
            _ if self.is_numeric(id) => self.test_value(id, yes, no),
            Kind::And => {
                let second = self.label(id);
                self.condition(children[0], second, no);
                self.here(second);
                self.condition(children[1], yes, no);
            }
            Kind::Or => {
                let second = self.label(id);
                self.condition(children[0], yes, second);
                self.here(second);
                self.condition(children[1], yes, no);
            }
            Kind::Unary(UnOp::Not) => self.condition(children[0], no, yes),
            Kind::Binary(BinOp::Compare(rel)) => {
                let (lhs, rhs) = self.operands(id);
                self.jump_if(id, lhs, rel, rhs, yes);
                self.emit(id, Op::Jump(no));
            }
            _ => self.test_value(id, yes, no),
        }
    }

    /// A `goto` that is taken if a comparison holds.
    pub(super) fn jump_on(&mut self, id: NodeId, test: NodeId, label: Label) {
        match self.tree[test].kind {
            Kind::Binary(BinOp::Compare(rel)) => {
                let (lhs, rhs) = self.operands(test);
                self.jump_if(id, lhs, rel, rhs, label);
            }
            _ => {
                let value = self.value(test);
                self.jump_if(id, value, Rel::Ne, Operand::Const(0), label);
            }
        }
    }

    /// Computes the value, and jumps to `yes` unless it is zero.
    fn test_value(&mut self, id: NodeId, yes: Label, no: Label) {
        let value = self.value(id);
        self.jump_if(id, value, Rel::Ne, Operand::Const(0), yes);
        self.emit(id, Op::Jump(no));
    }

    fn jump_if(&mut self, id: NodeId, lhs: Value, rel: Rel, rhs: Value, then: Label) {
        let branch = Op::Branch {
            rel,
            lhs,
            rhs,
            then,
            otherwise: None,
        };
        self.emit(id, branch);
    }

    /// Whether a condition is computed as a number, with all of its operands.
    pub(super) fn is_numeric(&self, id: NodeId) -> bool {
        let node = &self.tree[id];
        let short_circuits = matches!(node.kind, Kind::And | Kind::Or);
        self.numeric_booleans && (!short_circuits || self.is_harmless(node.children[1]))
    }

    /// Whether a right operand can be evaluated even where C would skip it.
    fn is_harmless(&self, id: NodeId) -> bool {
        let node = &self.tree[id];
        let may_fault = matches!(node.kind, Kind::Index { .. } | Kind::Field { .. })
            || matches!(node.kind, Kind::Binary(op) if op.divides());
        !node.effects && !may_fault && node.children.iter().all(|&child| self.is_harmless(child))
    }

    /// Joins two branches that each give a value to one temporary; `test` chooses between them.
    pub(super) fn either(
        &mut self,
        id: NodeId,
        test: NodeId,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let dst = self.temporary(id);
        let yes = self.label(id);
        let no = self.label(id);
        let end = self.label(id);
        self.condition(test, yes, no);
        self.here(yes);
        let value = then(self);
        self.copy(id, dst, value);
        self.emit(id, Op::Jump(end));
        self.here(no);
        let value = otherwise(self);
        self.copy(id, dst, value);
        self.here(end);
        Operand::Var(dst)
    }

    /// The numeric form of a comparison: `if a < b goto +3; t := 0; goto +2; t := 1`.
    pub(super) fn numeric_comparison(&mut self, id: NodeId, rel: Rel) -> Value {
        let (lhs, rhs) = self.operands(id);
        let dst = self.temporary(id);
        let yes = self.label(id);
        let end = self.label(id);
        self.jump_if(id, lhs, rel, rhs, yes);
        self.copy(id, dst, Operand::Const(0));
        self.emit(id, Op::Jump(end));
        self.here(yes);
        self.copy(id, dst, Operand::Const(1));
        self.here(end);
        Operand::Var(dst)
    }
}
