//! The translation of expressions whose value is used.

use super::places::Gives;
use super::{Translator, Value};
use crate::ir::tree::Kind;
use crate::ir::{BinOp, Callee, FuncId, NodeId, Op, Operand, Shown};

impl Translator<'_> {
    /// Emits the code of an expression, and gives the operand that has its value.
    pub(super) fn value(&mut self, id: NodeId) -> Value {
        let children = &self.tree[id].children;
        self.enter(id);
        match self.tree[id].kind {
            Kind::Number(value) => Operand::Const(value),
            Kind::Array(storage) => self.storage(storage),
            Kind::Scalar(_) | Kind::Index { element: true, .. } => {
                let place = self.place(id);
                self.fetch(id, place)
            }
            Kind::Index { .. } => {
                let of = self.element(id);
                self.compute(id, |dst| Op::AddressOf { dst, of })
            }
            Kind::Unary(op) => {
                let src = self.value(children[0]);
                self.compute(id, |dst| Op::Unary { dst, op, src })
            }
            Kind::Binary(BinOp::Compare(rel)) if self.numeric_booleans => {
                self.numeric_comparison(id, rel)
            }
            Kind::Binary(op) => self.operation(id, op),
            Kind::And | Kind::Or if !self.is_numeric(id) => {
                self.either(id, id, |_| Operand::Const(1), |_| Operand::Const(0))
            }
            Kind::And => self.operation(id, BinOp::Both),
            Kind::Or => self.operation(id, BinOp::Either),
            Kind::Choose => {
                let then = |this: &mut Self| this.value(children[1]);
                let otherwise = |this: &mut Self| this.value(children[2]);
                self.either(id, children[0], then, otherwise)
            }
            Kind::Assign(op) => self.assign(id, op),
            Kind::Step { op, after: true } => self.step(id, op, Gives::Old),
            Kind::Step { op, after: false } => self.step(id, op, Gives::New),
            Kind::Comma => {
                self.statement(children[0]);
                self.value(children[1])
            }
            Kind::Call(callee) => self.call(id, callee),
            Kind::Read => self.compute(id, |dst| Op::Read { dst }),
            Kind::Print => self.print(id),
            Kind::Block
            | Kind::If
            | Kind::Loop { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Return => {
                self.statement(id);
                Operand::Const(0)
            }
        }
    }

    fn operation(&mut self, id: NodeId, op: BinOp) -> Value {
        let (lhs, rhs) = self.operands(id);
        self.binary(id, op, lhs, rhs)
    }

    /// The left and the right operand. The left one keeps its value even if the right one assigns.
    pub(super) fn operands(&mut self, id: NodeId) -> (Value, Value) {
        let children = &self.tree[id].children;
        let mut lhs = self.value(children[0]);
        if self.tree[children[1]].assigns {
            lhs = self.hold(children[0], lhs);
        }
        (lhs, self.value(children[1]))
    }

    fn call(&mut self, id: NodeId, callee: FuncId) -> Value {
        let args = self.arguments(id);
        self.compute(id, |dst| Op::Call {
            dst: Some(dst),
            callee: Callee::Direct(callee),
            args,
        })
    }

    /// Arguments are evaluated last to first, as the stack machine and gcc do, wherever the order
    /// can show.
    pub(super) fn arguments(&mut self, id: NodeId) -> Vec<Value> {
        let mut order = self.tree[id].children.clone();
        let backward = order.iter().any(|&arg| self.tree[arg].effects);
        let may_be_overwritten = order.len() > 1 && self.tree[id].assigns;
        if backward {
            order.reverse();
        }
        let mut args = Vec::new();
        for arg in order {
            let mut value = self.value(arg);
            if may_be_overwritten {
                value = self.hold(arg, value);
            }
            args.push(value);
        }
        if backward {
            args.reverse();
        }
        args
    }

    fn print(&mut self, id: NodeId) -> Value {
        let src = self.value(self.tree[id].children[0]);
        let print = Op::Print {
            src,
            shown: Shown::Number,
            end: Some('\n'),
        };
        self.emit(id, print);
        src
    }
}
