//! Arrays whose lengths are not constants, as in `int a[n]`.
//!
//! A frame has a fixed size, so such an array is on the heap. It is freed when its declaration is
//! passed again, and when its function returns.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::scopes::Meaning;
use super::types::{Sort, Type};
use super::{Resolver, Typed};
use crate::front::source::ast::{Expr, Name, TypeName};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Storage};
use crate::ir::{Access, BinOp, NodeId};
use crate::support::limits;

/// What a length that is no constant means where the type at hand stands.
#[derive(Default)]
pub enum Lengths {
    #[default]
    Forbidden,
    /// In a prototype, nothing. It may use these parameters, which are in no scope yet.
    Ignored(Rc<FxHashSet<Rc<str>>>),
    /// In a local's or a parameter's declaration. With the statements that compute the sizes.
    Computed(Vec<NodeId>),
}

/// What the length of an array turns out to be.
pub enum Length {
    /// It is a constant, or must be one.
    Constant(Option<i32>),
    /// It is computed, and the array has this type.
    Varying(Type),
}

impl Resolver<'_, '_> {
    /// Makes a type in which lengths are taken so, and gives the statements that compute them.
    pub(super) fn with_lengths(
        &mut self,
        lengths: Lengths,
        make: impl FnOnce(&mut Self) -> Type,
    ) -> (Type, Vec<NodeId>) {
        let outer = std::mem::replace(&mut self.lengths, lengths);
        let ty = make(self);
        match std::mem::replace(&mut self.lengths, outer) {
            Lengths::Computed(statements) => (ty, statements),
            _ => (ty, Vec::new()),
        }
    }

    /// The type in a cast or a `sizeof`, and the statements that compute its lengths.
    pub(super) fn computed_type(&mut self, name: &TypeName) -> (Type, Vec<NodeId>) {
        let lengths = if self.scopes.is_global() || self.is_static {
            Lengths::Forbidden
        } else {
            Lengths::Computed(Vec::new())
        };
        self.with_lengths(lengths, |this| this.type_of(name))
    }

    pub(super) fn length(&mut self, element: &Type, length: &Expr) -> Length {
        let array = |size: Option<Storage>| {
            Length::Varying(Sort::Varying(Rc::new(element.clone()), size).into())
        };
        if let Lengths::Ignored(parameters) = &self.lengths
            && length.has(&|part| {
                part.name()
                    .is_some_and(|name| parameters.contains(&name.text))
            })
        {
            return array(None);
        }
        let errors = self.out.unit.errors.len();
        let mut count = self.unevaluated(|this| this.integer(length)).id;
        let constant = self.number_of(count);
        match self.lengths {
            _ if self.out.unit.errors.len() > errors => {
                return Length::Varying(Sort::Broken.into());
            }
            _ if constant.is_some() && !element.is_varying() => return Length::Constant(constant),
            Lengths::Forbidden => return Length::Constant(constant),
            Lengths::Ignored(_) => return array(None),
            Lengths::Computed(_) if self.is_unevaluated => {}
            Lengths::Computed(_) => count = self.integer(length).id,
        }
        let factors = vec![count, self.size_of(element, length.at)];
        let bytes = self.out.node(Kind::Binary(BinOp::Mul), factors, length.at);
        let size = self.out.temporary(None);
        let statement = self.set(size, bytes, length.at);
        if let Lengths::Computed(statements) = &mut self.lengths {
            statements.push(statement);
        }
        array(Some(size))
    }

    /// A number multiplied or divided by the size of a row, if a `pointer` points to such rows.
    pub(super) fn in_varying_rows(
        &mut self,
        op: BinOp,
        number: NodeId,
        pointer: &Typed,
    ) -> Option<NodeId> {
        let row = pointer.ty.pointee().filter(|row| row.is_varying())?;
        let bytes = self.size_of(row, pointer.at);
        Some(
            self.out
                .node(Kind::Binary(op), vec![number, bytes], pointer.at),
        )
    }

    /// The node for the size of a type in bytes.
    pub(super) fn size_of(&mut self, ty: &Type, at: Extent) -> NodeId {
        match ty.sort {
            Sort::Varying(_, Some(size)) => self.out.leaf(Kind::Scalar(size, Access::WORD), at),
            _ => {
                let bytes = self.required_size(ty, at);
                self.out.number(bytes as i32, at)
            }
        }
    }

    fn set(&mut self, variable: Storage, value: NodeId, at: Extent) -> NodeId {
        let target = self.out.leaf(Kind::Scalar(variable, Access::WORD), at);
        self.out.assign(target, value, at)
    }

    fn free(&mut self, array: Storage, at: Extent) -> NodeId {
        let pointer = self.out.leaf(Kind::Scalar(array, Access::WORD), at);
        self.call_library("free", vec![pointer], at)
    }

    /// The statements that give such an array its memory.
    pub(super) fn declare_varying(&mut self, name: &Name, ty: Type, at: Extent) -> Vec<NodeId> {
        let array = self.out.local(&name.text, None);
        let mut statements =
            Vec::from_iter(self.function.may_repeat().then(|| self.free(array, at)));
        let args = vec![self.size_of(&ty, at), self.out.number(1, at)];
        let memory = self.call_library("calloc", args, at);
        statements.push(self.set(array, memory, at));
        let limit = limits::VARYING_ARRAYS;
        if self.function.varying.len() < limit {
            self.function.varying.push(array);
        } else {
            let why =
                format!("a function has at most the limit of {limit} arrays of varying length");
            self.out.error(at, why);
        }
        self.bind(name, Meaning::Passed(array), ty);
        statements
    }

    /// Makes a function's `body` free these arrays wherever it ends. Its nodes begin with `first`.
    pub(super) fn free_varying(&mut self, body: &mut Vec<NodeId>, first: NodeId, at: Extent) {
        let arrays = std::mem::take(&mut self.function.varying);
        if arrays.is_empty() {
            return;
        }
        for id in (first.index()..self.out.tree.nodes.len()).map(NodeId::new) {
            if self.out.kind(id) != Kind::Return {
                continue;
            }
            let (mut statements, at) = (Vec::new(), Extent::from(self.out.tree[id].span.clone()));
            let value = self.out.tree[id]
                .children
                .first()
                .copied()
                .map(|value| self.out.keep(value, &mut statements));
            statements.extend(arrays.iter().map(|&array| self.free(array, at)));
            statements.push(self.out.node(Kind::Return, Vec::from_iter(value), at));
            (
                self.out.tree.nodes[id].kind,
                self.out.tree.nodes[id].children,
            ) = (Kind::Block, statements);
        }
        for &array in &arrays {
            let null = self.out.number(0, at);
            body.insert(0, self.set(array, null, at));
            body.push(self.free(array, at));
        }
    }
}
