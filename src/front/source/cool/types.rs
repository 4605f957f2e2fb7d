//! The static types of Cool. `Int` and `Bool` are plain words, and a `String` is the address of its
//! characters.

use super::lower::{Lowering, Typed};
use super::outside;
use crate::ir::tree::{Kind, Origin};
use crate::ir::{BinOp, ClassId, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    String,
    Object,
    Io,
    Class(ClassId),
    /// `SELF_TYPE`. Its values point to the header for the class at hand.
    Own,
    /// That of an expression with an error in it, which passes every check.
    Broken,
}

impl Type {
    pub fn is_unboxed(self) -> bool {
        matches!(self, Self::Int | Self::Bool | Self::String)
    }
}

impl Lowering<'_, '_> {
    /// The type of a name that has been checked where it is written.
    pub(super) fn type_of(&self, name: &str) -> Type {
        match name {
            "Int" => Type::Int,
            "Bool" => Type::Bool,
            "String" => Type::String,
            "Object" => Type::Object,
            "IO" => Type::Io,
            "SELF_TYPE" => Type::Own,
            _ => self
                .hierarchy
                .by_name
                .get(name)
                .map_or(Type::Broken, |&id| Type::Class(id)),
        }
    }

    /// The type of a name in the text.
    pub(super) fn checked_type(&mut self, name: &str) -> Type {
        let ty = self.type_of(name);
        if ty == Type::Broken {
            let known = super::layout::BUILT_IN
                .into_iter()
                .chain(self.hierarchy.by_name.keys().copied());
            let error = self
                .at(name)
                .error(format!("`{name}` is no class"))
                .suggest(name, known);
            self.out().unit.errors.push(error);
        }
        ty
    }

    pub(super) fn name_of(&self, ty: Type) -> &str {
        match ty {
            Type::Int => "Int",
            Type::Bool => "Bool",
            Type::String => "String",
            Type::Object | Type::Broken => "Object",
            Type::Io => "IO",
            Type::Own => "SELF_TYPE",
            Type::Class(id) => &self.hierarchy.classes[id].name,
        }
    }

    pub(super) fn class_of(&self, ty: Type) -> Option<ClassId> {
        match ty {
            Type::Class(id) => Some(id),
            Type::Own => Some(self.class),
            _ => None,
        }
    }

    /// If a value of type `from` is one of type `to`: how far its pointer moves for that.
    pub(super) fn conformance(&self, from: Type, to: Type) -> Option<u32> {
        match to {
            _ if from == to || from == Type::Broken => Some(0),
            Type::Object | Type::Broken => Some(0),
            Type::Io => self.hierarchy.families[self.class_of(from)?]
                .inherits_io
                .then_some(0),
            Type::Class(ancestor) => self.hierarchy.offset_of(ancestor, self.class_of(from)?),
            _ => None,
        }
    }

    /// The nearest type of which both are. A class has a higher number than its ancestors.
    pub(super) fn join(&self, a: Type, b: Type) -> Type {
        let mut ancestors: Vec<ClassId> = self
            .class_of(a)
            .iter()
            .flat_map(|&id| self.hierarchy.families[id].ancestors.keys().copied())
            .collect();
        ancestors.sort_unstable_by(|x, y| y.cmp(x));
        let candidates = [a]
            .into_iter()
            .chain(ancestors.into_iter().map(Type::Class))
            .chain([Type::Io]);
        let mut shared = candidates
            .filter(|&ty| self.conformance(a, ty).is_some() && self.conformance(b, ty).is_some());
        shared.next().unwrap_or(Type::Object)
    }

    /// A value as one of type `to`.
    pub(super) fn convert(&mut self, value: Typed, to: Type) -> NodeId {
        let Some(offset) = self.conformance(value.ty, to) else {
            let why = format!(
                "this has the type `{}`, where `{}` is needed",
                self.name_of(value.ty),
                self.name_of(to)
            );
            return self.fail(value.at, why).id;
        };
        self.has_unboxed_object |= to == Type::Object && value.ty.is_unboxed();
        self.shifted(value, offset as i32, to)
    }

    /// A pointer, moved by so many bytes to the header for the type `to`. Void stays void.
    pub(super) fn shifted(&mut self, value: Typed, bytes: i32, to: Type) -> NodeId {
        if bytes == 0 {
            return value.id;
        }
        let (at, mut before) = (value.at, Vec::new());
        let class = self.class_of(to).map_or(to, Type::Class);
        let origin = Origin::Part(self.name_of(class).to_owned());
        let pointer = if value.is_never_void {
            value.id
        } else {
            self.repeatable(value.id, &mut before)
        };
        let (op, amount) = if bytes < 0 {
            (BinOp::Sub, -bytes)
        } else {
            (BinOp::Add, bytes)
        };
        let out = self.out();
        let mut moved = out.with_number(op, pointer, amount, at);
        out.mark(moved, origin);
        if !value.is_never_void {
            let children = vec![out.duplicate(pointer), moved, out.number(0, at)];
            moved = out.node(Kind::Choose, children, at);
        }
        out.after(before, moved, at)
    }

    /// Notes a place that must know what an `Object` really is.
    pub(super) fn inspect(&mut self, value: Typed) {
        if value.ty == Type::Object {
            self.inspections.push(value.at);
        }
    }

    /// An unboxed value has no header, so nothing could tell what it is once it is an `Object`.
    pub(super) fn refuse_inspections(&mut self) {
        if !self.has_unboxed_object {
            return;
        }
        for at in std::mem::take(&mut self.inspections) {
            self.out().error(
                at,
                outside("looking at an `Object` that may be an unboxed `Int`, `Bool` or `String`"),
            );
        }
    }
}
