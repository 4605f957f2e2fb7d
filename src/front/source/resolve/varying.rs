//! Arrays whose lengths are not constants, as in `int a[n]`.
//!
//! A frame has a fixed size, so such an array is on the heap. It is freed when its declaration is
//! passed again, and when its function returns.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scopes::Meaning;
use super::types::{Sort, Type};
use crate::front::source::ast::{Expr, Name};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Storage};
use crate::ir::{Access, BinOp, NodeId};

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

fn mentions(expr: &Expr, names: &FxHashSet<Rc<str>>) -> bool {
    expr.name().is_some_and(|name| names.contains(&name.text))
        || expr.parts.iter().any(|part| mentions(part, names))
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

    /// The type of an array, if its size is not a constant and need not be.
    pub(super) fn varying_array(&mut self, element: &Type, length: Option<&Expr>) -> Option<Type> {
        let length = length.filter(|_| !matches!(self.lengths, Lengths::Forbidden))?;
        let errors = self.out.unit.errors.len();
        let is_constant = match &self.lengths {
            Lengths::Ignored(parameters) if mentions(length, parameters) => false,
            _ => self.integer_constant(length).is_some(),
        };
        if self.out.unit.errors.len() > errors {
            return Some(Sort::Broken.into());
        }
        if is_constant && !matches!(element.sort, Sort::Varying(..)) {
            return None;
        }
        let mut size = None;
        if let Lengths::Computed(_) = self.lengths {
            let (count, each) = (self.integer(length).id, self.size_of(element, length.at));
            let bytes = self
                .out
                .node(Kind::Binary(BinOp::Mul), vec![count, each], length.at);
            let variable = *size.insert(self.out.temporary(None));
            let statement = self.set(variable, bytes, length.at);
            if let Lengths::Computed(statements) = &mut self.lengths {
                statements.push(statement);
            }
        }
        Some(Sort::Varying(Rc::new(element.clone()), size).into())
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
        self.function.varying.push(array);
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
