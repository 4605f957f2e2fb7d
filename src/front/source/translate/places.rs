//! The translation of variables and elements: where they are, and how they are read and assigned.

use super::{Translator, Value};
use crate::ir::tree::{Kind, Storage};
use crate::ir::{Access, Address, BinOp, Form, NodeId, Op, Operand, Var};

/// Something that can be assigned.
#[derive(Clone, Copy)]
pub enum Place {
    Variable(Var),
    Memory(Address<Var>),
}

/// Which value a `++` or `--` has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    Old,
    New,
}

impl Translator<'_> {
    /// The variable of a symbol, or its address.
    pub(super) fn storage(&self, storage: Storage) -> Value {
        match storage {
            Storage::Global(id) => Operand::Static(id),
            Storage::Local(index) => self.symbols[index],
        }
    }

    /// `a[i][j]` is `a` indexed by `i * row + j * 4`.
    pub(super) fn element(&mut self, id: NodeId) -> Address<Var> {
        let Kind::Index { stride, .. } = self.tree[id].kind else {
            return Address::at(self.value(id), Form::Bytes);
        };
        let children = &self.tree[id].children;
        let stride = stride.cast_signed();
        let outer = self.element(children[0]);
        let scaled = match self.value(children[1]) {
            Operand::Const(index) => Operand::Const(index.wrapping_mul(stride)),
            index => self.binary(id, BinOp::Mul, index, Operand::Const(stride)),
        };
        let index = match (outer.index, scaled) {
            (Operand::Const(0), only) => only,
            (Operand::Const(first), Operand::Const(second)) => {
                Operand::Const(first.wrapping_add(second))
            }
            (first, second) => self.binary(id, BinOp::Add, first, second),
        };
        Address { index, ..outer }
    }

    pub(super) fn place(&mut self, id: NodeId) -> Place {
        self.enter(id);
        match self.tree[id].kind {
            Kind::Scalar(storage) => match self.storage(storage) {
                Operand::Var(var) => Place::Variable(var),
                address => Place::Memory(Address::at(address, Form::Scalar)),
            },
            _ => Place::Memory(self.element(id)),
        }
    }

    pub(super) fn fetch(&mut self, id: NodeId, place: Place) -> Value {
        match place {
            Place::Variable(var) => Operand::Var(var),
            Place::Memory(from) => self.compute(id, |dst| Op::Load {
                dst,
                from,
                access: Access::WORD,
            }),
        }
    }

    fn put(&mut self, id: NodeId, place: Place, src: Value) {
        match place {
            Place::Variable(dst) => self.copy(id, dst, src),
            Place::Memory(to) => {
                if to.form == Form::Scalar
                    && let Operand::Static(data) = to.base
                {
                    self.assigned_statics.push(data);
                }
                self.emit(
                    id,
                    Op::Store {
                        to,
                        src,
                        access: Access::WORD,
                    },
                );
            }
        }
    }

    /// `=`, or `+=` and its kin.
    pub(super) fn assign(&mut self, id: NodeId, op: Option<BinOp>) -> Value {
        let children = &self.tree[id].children;
        let place = self.place(children[0]);
        let mut value = self.value(children[1]);
        if let Some(op) = op {
            let old = self.fetch(id, place);
            value = self.binary(id, op, old, value);
        }
        self.put(id, place, value);
        value
    }

    /// `++` or `--`.
    pub(super) fn step(&mut self, id: NodeId, op: BinOp, gives: Gives) -> Value {
        let place = self.place(self.tree[id].children[0]);
        let mut old = self.fetch(id, place);
        if gives == Gives::Old {
            old = self.hold(id, old);
        }
        let new = self.binary(id, op, old, Operand::Const(1));
        self.put(id, place, new);
        match gives {
            Gives::Old => old,
            Gives::New => new,
        }
    }

    /// A value that no later assignment can change: a variable of the user's is copied.
    pub(super) fn hold(&mut self, id: NodeId, src: Value) -> Value {
        if src.var().is_some() && self.symbols.contains(&src) {
            self.compute(id, |dst| Op::Copy { dst, src })
        } else {
            src
        }
    }
}
