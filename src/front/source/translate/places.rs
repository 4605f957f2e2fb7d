//! The translation of variables and elements: where they are, and how they are read and assigned.

use super::{Translator, Value};
use crate::ir::tree::{Kind, Storage};
use crate::ir::{Access, Address, BinOp, Form, NodeId, Op, Operand, Var, Width};

/// Something that can be assigned.
#[derive(Clone, Copy)]
pub enum Place {
    Variable(Var),
    Memory(Address<Var>, Access),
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

    /// The address of an element or a field. `a[i][j]` is `a` indexed by `i * row + j * 4`.
    pub(super) fn element(&mut self, id: NodeId) -> Address<Var> {
        let children = &self.tree[id].children;
        let outer = match self.tree[children[0]].kind {
            Kind::Index { access: None, .. } | Kind::Field { access: None, .. } => {
                self.element(children[0])
            }
            _ => Address::at(self.value(children[0]), Form::Pointer),
        };
        let (offset, form) = match self.tree[id].kind {
            Kind::Index { stride, .. } => (self.scaled(id, stride.cast_signed()), Form::Bytes),
            Kind::Field { offset, .. } if outer.base.var().is_some() => {
                (Operand::Const(offset), outer.form)
            }
            Kind::Field { offset, .. } => (Operand::Const(offset), Form::Bytes),
            _ => return outer,
        };
        let index = match (outer.index, offset) {
            (Operand::Const(0), only) => only,
            (only, Operand::Const(0)) if !matches!(self.tree[id].kind, Kind::Index { .. }) => only,
            (Operand::Const(first), Operand::Const(second)) => {
                Operand::Const(first.wrapping_add(second))
            }
            (first, second) => self.binary(id, BinOp::Add, first, second),
        };
        Address {
            base: outer.base,
            index,
            form,
        }
    }

    /// The index of an element, in bytes.
    fn scaled(&mut self, id: NodeId, stride: i32) -> Value {
        match self.value(self.tree[id].children[1]) {
            Operand::Const(index) => Operand::Const(index.wrapping_mul(stride)),
            index if stride == 1 => index,
            index => self.binary(id, BinOp::Mul, index, Operand::Const(stride)),
        }
    }

    pub(super) fn place(&mut self, id: NodeId) -> Place {
        self.enter(id);
        match self.tree[id].kind {
            Kind::Scalar(storage, access) => match self.storage(storage) {
                Operand::Var(var) => Place::Variable(var),
                address => Place::Memory(Address::at(address, Form::Scalar), access),
            },
            kind => Place::Memory(self.element(id), kind.access().unwrap_or_default()),
        }
    }

    pub(super) fn fetch(&mut self, id: NodeId, place: Place) -> Value {
        match place {
            Place::Variable(var) => Operand::Var(var),
            Place::Memory(from, access) => self.compute(id, |dst| Op::Load { dst, from, access }),
        }
    }

    fn put(&mut self, id: NodeId, place: Place, src: Value) {
        match place {
            Place::Variable(dst) => self.copy(id, dst, src),
            Place::Memory(to, access) => {
                if to.form == Form::Scalar
                    && access.width == Width::Word
                    && let Operand::Static(data) = to.base
                {
                    self.assigned_statics.push(data);
                }
                self.emit(id, Op::Store { to, src, access });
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
    pub(super) fn step(&mut self, id: NodeId, op: BinOp, by: i32, gives: Gives) -> Value {
        let place = self.place(self.tree[id].children[0]);
        let mut old = self.fetch(id, place);
        if gives == Gives::Old {
            old = self.hold(id, old);
        }
        let new = self.binary(id, op, old, Operand::Const(by));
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
