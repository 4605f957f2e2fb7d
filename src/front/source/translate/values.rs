//! The translation of expressions whose value is used.

use super::places::Gives;
use super::{Translator, Value};
use crate::ir::tree::{Kind, Service};
use crate::ir::{Address, BinOp, Callee, NodeId, Op, Operand, Var};

impl Translator<'_> {
    /// Emits the code of an expression, and gives the operand that has its value.
    pub(super) fn value(&mut self, id: NodeId) -> Value {
        let children = &self.tree[id].children;
        self.enter(id);
        match self.tree[id].kind {
            Kind::Number(value) => Operand::Const(value),
            Kind::Address(storage) => self.storage(storage),
            Kind::Function(function) => Operand::Function(function),
            Kind::Scalar(..)
            | Kind::Index {
                access: Some(_), ..
            }
            | Kind::Field {
                access: Some(_), ..
            } => {
                let place = self.place(id);
                self.fetch(id, place)
            }
            Kind::Index { .. } => {
                let of = self.element(id);
                self.compute(id, |dst| Op::AddressOf { dst, of })
            }
            Kind::Field { .. } => match self.element(id) {
                Address {
                    base,
                    index: Operand::Const(0),
                    ..
                } => base,
                Address { base, index, .. } => self.binary(id, BinOp::Add, base, index),
            },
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
            Kind::Step { op, by, after } => {
                self.step(id, op, by, if after { Gives::Old } else { Gives::New })
            }
            Kind::Comma => {
                self.statement(children[0]);
                self.value(children[1])
            }
            Kind::Call(_) | Kind::CallThrough => {
                let (callee, args) = self.call(id);
                self.compute(id, |dst| Op::Call {
                    dst: Some(dst),
                    callee,
                    args,
                })
            }
            Kind::System(service) => self.serve(id, service),
            Kind::Block
            | Kind::If
            | Kind::Loop { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Return
            | Kind::Label(_)
            | Kind::Goto(_) => {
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

    /// What a call jumps to, and its arguments.
    pub(super) fn call(&mut self, id: NodeId) -> (Callee<Var>, Vec<Value>) {
        let mut args = self.arguments(id);
        match self.tree[id].kind {
            Kind::Call(callee) => (Callee::Direct(callee), args),
            _ => (Callee::Through(args.remove(0)), args),
        }
    }

    /// Arguments are evaluated last to first, as the stack machine and gcc do, wherever the order
    /// can show.
    fn arguments(&mut self, id: NodeId) -> Vec<Value> {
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

    fn serve(&mut self, id: NodeId, service: Service) -> Value {
        let argument = self.tree[id].children.first();
        let src = argument.map_or(Operand::Const(0), |&argument| self.value(argument));
        let op = match service {
            Service::Read => return self.compute(id, |dst| Op::Read { dst }),
            Service::Receive => return self.compute(id, |dst| Op::Receive { dst, into: src }),
            Service::Alloc => {
                return self.compute(id, |dst| Op::Alloc {
                    dst,
                    size: src,
                    words: false,
                });
            }
            Service::Print(shown, end) => Op::Print { src, shown, end },
            Service::Exit => Op::Exit(src),
            Service::Fault => Op::Fault(src),
        };
        self.emit(id, op);
        src
    }
}
