//! `=`, `+=` and its kin, `++` and `--`.

use super::operators::common;
use super::types::Type;
use super::{Resolver, Typed, Use};
use crate::front::source::ast::{Expr, Integer};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Origin, Storage};
use crate::ir::{BinOp, NodeId, Width};

impl Resolver<'_, '_> {
    /// An expression that is assigned.
    fn target(&mut self, expr: &Expr) -> Typed {
        let target = self.expression(expr);
        let is_assignable = target.ty.access().is_some() || target.ty.record().is_some();
        match expr.name() {
            _ if target.ty.is_broken() => target,
            _ if !is_assignable => self.fail(
                expr.at,
                format!(
                    "{} is {}, and cannot be assigned",
                    self.quote(expr.at),
                    self.records.describe(&target.ty)
                ),
            ),
            Some(name) if target.ty.qualifiers.constant || !target.is_place => {
                self.fail(expr.at, format!("`{}` is a constant", name.text))
            }
            _ if !target.is_place => {
                self.fail(expr.at, "only a variable or an element can be assigned")
            }
            _ => target,
        }
    }

    /// Copies a struct or a string. Its value is the address `to`.
    pub(super) fn copy_bytes(
        &mut self,
        to: NodeId,
        from: NodeId,
        bytes: u32,
        at: Extent,
    ) -> NodeId {
        let bytes = self.out.number(bytes as i32, at);
        let call = self.call_library("memcpy", vec![to, from, bytes], at);
        self.out.mark(call, Origin::Copy)
    }

    pub(super) fn assignment(&mut self, op: Option<BinOp>, expr: &Expr, used: Use) -> Typed {
        let target = self.target(&expr.parts[0]);
        let value = self.any_value(&expr.parts[1]);
        let (ty, at) = (target.ty.clone(), expr.at);
        let id = match op {
            _ if ty.is_broken() => return target,
            None if ty.record().is_some() => {
                let (from, bytes) = (
                    self.convert_implicitly(value, &ty),
                    self.required_size(&ty, at),
                );
                self.copy_bytes(target.id, from, bytes, at)
            }
            None => self.store(&target, value, used, at),
            Some(_) if ty.record().is_some() => return self.mismatch(&target, "a number"),
            Some(op) if is_narrow(&ty) => {
                // The target is read after the value has had its effects.
                let mut before = Vec::new();
                let target = self.repeatable(target, &mut before);
                let value = if self.out.tree[value.id].effects {
                    Typed {
                        id: self.out.keep(value.id, &mut before),
                        ..value
                    }
                } else {
                    value
                };
                let old = Typed {
                    id: self.out.duplicate(target.id),
                    ..target.clone()
                };
                let new = self.binary(op, old, value, at);
                let stored = self.store(&target, new, used, at);
                self.out.after(before, stored, at)
            }
            Some(op) => self.update(op, target, value, at),
        };
        Typed::new(id, ty, at)
    }

    /// A store cuts its value down by itself, so the conversion is needed only in a register.
    fn store(&mut self, target: &Typed, value: Typed, used: Use, at: Extent) -> NodeId {
        let is_in_memory = !matches!(self.out.kind(target.id), Kind::Scalar(Storage::Local(_), _));
        let cuts = is_in_memory
            && used == Use::Effect
            && is_narrow(&target.ty)
            && target.ty.integer() != Some(Integer::Bool);
        let value =
            self.convert_implicitly(value, &if cuts { Type::int() } else { target.ty.clone() });
        self.out.assign(target.id, value, at)
    }

    /// `target op= value`, for a whole word.
    fn update(&mut self, mut op: BinOp, target: Typed, value: Typed, at: Extent) -> NodeId {
        let id = target.id;
        let value = if target.ty.pointee().is_some() && matches!(op, BinOp::Add | BinOp::Sub) {
            let count = self.require_integer(value).id;
            let (count, stride) = self.scaled(count, &target);
            let stride = stride as i32;
            match self.out.kind(count) {
                Kind::Number(count) => self.out.number(count.wrapping_mul(stride), at),
                _ if stride == 1 => count,
                _ => self.out.with_number(BinOp::Mul, count, stride, at),
            }
        } else {
            let (target, value) = self.numbers_for(op, target, value);
            let ty = if op == BinOp::Shr {
                target.promoted()
            } else {
                common(&[&target, &value])
            };
            if ty.is_unsigned() {
                op = op.unsigned();
            }
            value.id
        };
        self.out.node(Kind::Assign(Some(op)), vec![id, value], at)
    }

    pub(super) fn step(&mut self, op: BinOp, after: bool, expr: &Expr, used: Use) -> Typed {
        let target = self.target(&expr.parts[0]);
        let target = self.require_scalar(target);
        let (ty, at) = (target.ty.clone(), expr.at);
        if ty.pointee().is_some_and(Type::is_varying) {
            return self.step_by_row(op, after, target, at);
        }
        if !is_narrow(&ty) {
            let by = self.stride(&target) as i32;
            return Typed::new(
                self.out
                    .node(Kind::Step { op, by, after }, vec![target.id], at),
                ty,
                at,
            );
        }
        let mut statements = Vec::new();
        let target = self.repeatable(target, &mut statements);
        let mut old = self.out.duplicate(target.id);
        let gives_old = after && used == Use::Value;
        if gives_old {
            old = self.out.keep(old, &mut statements);
        }
        let new = Typed::new(self.out.with_number(op, old, 1, at), Type::int(), at);
        let mut value = self.store(&target, new, if gives_old { Use::Effect } else { used }, at);
        if gives_old {
            statements.push(value);
            value = self.out.duplicate(old);
        }
        Typed::new(self.out.after(statements, value, at), ty, at)
    }

    /// `++p` is `p += 1`, and `p++` one row less.
    fn step_by_row(&mut self, op: BinOp, after: bool, target: Typed, at: Extent) -> Typed {
        let (ty, one) = (target.ty.clone(), self.out.number(1, at));
        let mut id = self.update(op, target, Typed::new(one, Type::int(), at), at);
        if let Some(row) = ty.pointee().filter(|_| after) {
            let back = if op == BinOp::Add {
                BinOp::Sub
            } else {
                BinOp::Add
            };
            let bytes = self.size_of(row, at);
            id = self.out.node(Kind::Binary(back), vec![id, bytes], at);
        }
        Typed::new(id, ty, at)
    }

    /// The same place, as a node that can be evaluated twice. If finding it has effects, a new one
    /// of the `statements` keeps its address.
    fn repeatable(&mut self, place: Typed, statements: &mut Vec<NodeId>) -> Typed {
        let parts = &self.out.tree[place.id].children;
        if parts.iter().all(|&part| !self.out.tree[part].effects) {
            return place;
        }
        let (ty, at) = (place.ty.clone(), place.at);
        let address = self.address_of(place, at).id;
        let address = self.out.keep(address, statements);
        self.field(address, 0, ty, at)
    }
}

fn is_narrow(ty: &Type) -> bool {
    ty.integer()
        .is_some_and(|integer| integer.width() != Width::Word)
}
