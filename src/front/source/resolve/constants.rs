//! The values that are known before the program runs.

use super::Resolver;
use super::types::Type;
use crate::front::source::ast::Expr;
use crate::ir::tree::{Kind, Storage};
use crate::ir::{BinOp, NodeId, Pointee};

/// A number, which may be added to an address.
#[derive(Clone, Copy)]
pub struct Constant {
    pub address: Option<Pointee>,
    pub number: i32,
}

impl Constant {
    fn plus(self, bytes: i32) -> Self {
        Self {
            number: self.number.wrapping_add(bytes),
            ..self
        }
    }
}

impl Resolver<'_, '_> {
    /// Resolves an expression that is never run, and so leaves no trace on the variables in it.
    pub(super) fn unevaluated<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.is_unevaluated, true);
        let resolved = resolve(self);
        self.is_unevaluated = before;
        resolved
    }

    /// The value and the type of an expression that must be an integer constant.
    pub(super) fn required_constant(&mut self, expr: &Expr) -> (i32, Type) {
        let value = self.unevaluated(|this| this.integer(expr));
        let number = self.number_of(value.id);
        if number.is_none() {
            self.out.error(expr.at, "this must be an integer constant");
        }
        (number.unwrap_or(0), value.ty)
    }

    pub(super) fn number_of(&self, id: NodeId) -> Option<i32> {
        self.constant(id)
            .filter(|constant| constant.address.is_none())
            .map(|constant| constant.number)
    }

    pub(super) fn constant(&self, id: NodeId) -> Option<Constant> {
        let node = &self.out.tree[id];
        let part = |position: usize| self.constant(node.children[position]);
        let number = |position: usize| self.number_of(node.children[position]);
        let address = |to: Pointee| {
            Some(Constant {
                address: Some(to),
                number: 0,
            })
        };
        let number = match node.kind {
            Kind::Number(value) => value,
            Kind::Scalar(..) => *self.known_values.get(&id)?,
            Kind::Address(Storage::Global(data)) => return address(Pointee::Static(data)),
            Kind::Function(function) => return address(Pointee::Function(function)),
            Kind::Field {
                offset,
                access: None,
            } => return Some(part(0)?.plus(offset)),
            Kind::Index {
                stride,
                access: None,
            } => return Some(part(0)?.plus(number(1)?.wrapping_mul(stride as i32))),
            Kind::Choose => return part(if number(0)? != 0 { 1 } else { 2 }),
            Kind::Binary(BinOp::Add) => return Some(part(0)?.plus(number(1)?)),
            Kind::Unary(op) => op.eval(number(0)?),
            Kind::Binary(op) => op.eval(number(0)?, number(1)?)?,
            Kind::And => i32::from(number(0)? != 0 && number(1)? != 0),
            Kind::Or => i32::from(number(0)? != 0 || number(1)? != 0),
            _ => return None,
        };
        Some(Constant {
            address: None,
            number,
        })
    }
}
