//! From types as they are written to types: structs are laid out, and enums numbered.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scopes::{Binding, Meaning};
use super::types::{Member, Record, RecordId, Signature, Sort, Type};
use super::varying::{Length, Lengths};
use crate::front::source::ast::{
    Base, Declaration, Declarator, Derived, Expr, Integer, Name, Specifiers, TypeName,
};
use crate::front::source::c::words::{KNOWN_TYPES, outside};
use crate::front::source::extent::Extent;
use crate::support::limits;

impl Resolver<'_, '_> {
    pub(super) fn type_of(&mut self, name: &TypeName) -> Type {
        let base = self.specified(&name.specifiers);
        self.derive(base, &name.declarator.derived, name.declarator.at)
    }

    pub(super) fn specified(&mut self, specifiers: &Specifiers) -> Type {
        let ty = match &specifiers.base {
            Base::Void => Sort::Void.into(),
            Base::Integer(integer) => (*integer).into(),
            Base::Named(name) => self.named_type(name),
            Base::Record {
                is_union,
                tag,
                members,
            } => self.record(*is_union, tag.as_ref(), members.as_deref()),
            Base::Enum { tag, constants } => self.enumeration(tag.as_ref(), constants.as_deref()),
        };
        ty.qualified(specifiers.qualifiers)
    }

    fn named_type(&mut self, name: &Name) -> Type {
        if let Some(Binding {
            meaning: Meaning::Type,
            ty,
        }) = self.scopes.lookup(&name.text)
        {
            return ty.clone();
        }
        match KNOWN_TYPES.iter().find(|(known, _)| **known == *name.text) {
            Some(&(_, integer)) => integer.into(),
            None => {
                self.fail(name.at, format!("`{}` is not a type here", name.text))
                    .ty
            }
        }
    }

    /// Applies a declarator's stars, brackets and parameters to a type.
    pub(super) fn derive(&mut self, mut ty: Type, derived: &[Derived], at: Extent) -> Type {
        if ty.depth() + derived.len() > limits::NESTING as usize {
            let limit = limits::NESTING;
            let why = format!("this type is nested deeper than the limit of {limit} levels");
            return self.fail(at, why).ty;
        }
        for step in derived {
            ty = match step {
                Derived::Pointer(qualifiers) => ty.pointer().qualified(*qualifiers),
                Derived::Array(length) => self.array_of(ty, length.as_ref(), at),
                Derived::Function(params) => self.function_type(ty, params.as_deref(), at),
                Derived::Variadic => self.function_type(ty, None, at),
            };
        }
        ty
    }

    fn array_of(&mut self, element: Type, length: Option<&Expr>, at: Extent) -> Type {
        let mut constant = None;
        if let Some(length) = length {
            match self.length(&element, length) {
                Length::Constant(value) => constant = Some(value),
                Length::Varying(array) => return array,
            }
        }
        let Some(size) = self.records.size(&element) else {
            return self
                .fail(at, "the elements of an array need a size, which these lack")
                .ty;
        };
        let mut stated = None;
        if let Some(constant) = constant {
            let Some(length @ 1..) = constant else {
                let error = at.error("the length of an array must be a positive constant");
                self.out
                    .unit
                    .errors
                    .push(error.help("only that of a local or a parameter may be computed"));
                return Sort::Array(Rc::new(element), Some(1)).into();
            };
            let bytes = u64::from(size.max(1)) * length as u64;
            let fits = u64::from(self.out.unit.array_bytes(bytes, at.span())) >= bytes;
            stated = Some(if fits { length.cast_unsigned() } else { 1 });
        }
        Type {
            qualifiers: element.qualifiers,
            sort: Sort::Array(Rc::new(element), stated),
        }
    }

    fn function_type(&mut self, result: Type, params: Option<&[TypeName]>, at: Extent) -> Type {
        if matches!(result.sort, Sort::Array(..) | Sort::Function(_)) {
            self.out
                .error(at, "a function can return neither an array nor a function");
        }
        let mut names = match &self.lengths {
            Lengths::Ignored(outer) => FxHashSet::clone(outer),
            _ => FxHashSet::default(),
        };
        for param in params.unwrap_or_default() {
            names.extend(param.declarator.name.as_ref().map(|name| name.text.clone()));
        }
        let names = Rc::new(names);
        let type_of = |param: &TypeName| {
            let lengths = Lengths::Ignored(names.clone());
            self.with_lengths(lengths, |this| this.parameter_type(param))
                .0
        };
        let params = params.map(|params| params.iter().map(type_of).collect());
        Sort::Function(Rc::new(Signature { result, params })).into()
    }

    /// An array that is a parameter is a pointer, and its length means nothing.
    pub(super) fn parameter_type(&mut self, param: &TypeName) -> Type {
        let Declarator { derived, at, .. } = &param.declarator;
        let base = self.specified(&param.specifiers);
        match derived.split_last() {
            Some((Derived::Array(Some(length)), _)) if length.has(&Expr::assigns) => {
                let why = outside("an assignment in the length of a parameter is");
                self.fail(length.at, why).ty
            }
            Some((Derived::Array(_), inner)) => self.derive(base, inner, *at).pointer(),
            None if base.is_void() => self.fail(*at, "only a function can be `void`").ty,
            _ => self.derive(base, derived, *at).decayed(),
        }
    }

    /// The struct or union with a tag. One that is given its `members` is new, unless this very
    /// scope has mentioned it.
    pub(super) fn record(
        &mut self,
        is_union: bool,
        tag: Option<&Name>,
        members: Option<&[Declaration]>,
    ) -> Type {
        let is_seen = |(_, ty): &(&Name, Type)| {
            ty.record()
                .is_none_or(|id| self.records.0[id].first_seen <= self.function.end)
        };
        let known = tag
            .and_then(|tag| Some((tag, self.scopes.tagged(&tag.text, members.is_some())?)))
            .filter(is_seen);
        let id = match known.map(|(tag, ty)| (tag, ty.record())) {
            None => self.new_record(is_union, tag),
            Some((tag, Some(id))) if members.is_some() && self.records.0[id].alignment > 0 => {
                return self
                    .fail(
                        tag.at,
                        format!("`{}` is defined twice", self.records.0[id].name),
                    )
                    .ty;
            }
            Some((_, Some(id))) if self.records.0[id].is_union == is_union => id,
            Some((tag, _)) => {
                return self
                    .fail(
                        tag.at,
                        format!("`{}` is the tag of another kind of type", tag.text),
                    )
                    .ty;
            }
        };
        if let Some(members) = members {
            self.records.0[id].alignment = 1;
            let mut end = 0;
            for declaration in members {
                self.add_members(id, declaration, &mut end);
            }
            let record = &mut self.records.0[id];
            record.bytes = Some(end.next_multiple_of(record.alignment));
        }
        Sort::Record(id).into()
    }

    pub(super) fn new_record(&mut self, is_union: bool, tag: Option<&Name>) -> RecordId {
        let word = if is_union { "union" } else { "struct" };
        let name = tag.map_or(word.to_owned(), |tag| format!("{word} {}", tag.text));
        let id = self.records.0.push(Record {
            name,
            is_union,
            first_seen: tag.map_or(0, |tag| tag.at.start),
            ..Record::default()
        });
        if let Some(tag) = tag {
            self.scopes.bind_tag(&tag.text, Sort::Record(id).into());
        }
        id
    }

    /// `end` is where the members so far end.
    fn add_members(&mut self, id: RecordId, declaration: &Declaration, end: &mut u32) {
        let base = self.specified(&declaration.specifiers);
        if declaration.declarators.is_empty()
            && matches!(declaration.specifiers.base, Base::Record { tag: None, .. })
        {
            self.add_member(id, None, base.clone(), end);
        }
        for declarator in &declaration.declarators {
            let ty = self.derive(base.clone(), &declarator.derived, declarator.at);
            self.add_member(id, declarator.name.as_ref(), ty, end);
        }
    }

    /// A member goes to the next multiple of its alignment; in a union, to the start.
    fn add_member(&mut self, id: RecordId, name: Option<&Name>, ty: Type, end: &mut u32) {
        let at = name.map(|name| name.at).unwrap_or_default();
        // An array without a length takes no room, and has whatever follows the struct.
        let Some(size) = self.records.size(&ty).or(ty.is_array().then_some(0)) else {
            return self
                .out
                .error(at, "a member needs a size, which this one lacks here");
        };
        let alignment = self.records.alignment(&ty);
        let names: Vec<Rc<str>> = match (name, ty.record()) {
            (None, Some(inner)) => self.records.0[inner].positions.keys().cloned().collect(),
            _ => Vec::from_iter(name.map(|name| name.text.clone())),
        };
        let record = &mut self.records.0[id];
        let offset = if record.is_union {
            0
        } else {
            end.next_multiple_of(alignment)
        };
        if offset.saturating_add(size) > limits::ARRAY_BYTES {
            return self.out.error(
                at,
                format!(
                    "a struct has at most the limit of {} MiB",
                    limits::ARRAY_BYTES >> 20
                ),
            );
        }
        *end = (offset + size).max(*end);
        record.alignment = record.alignment.max(alignment);
        for name in names {
            if record
                .positions
                .insert(name.clone(), record.members.len())
                .is_some()
            {
                self.out
                    .error(at, format!("`{}` has two members `{name}`", record.name));
            }
        }
        record.members.push(Member {
            name: name.map(|name| name.text.clone()),
            ty,
            offset,
        });
    }

    /// As under gcc, an enum is `unsigned` unless one of its constants is negative.
    fn enumeration(
        &mut self,
        tag: Option<&Name>,
        constants: Option<&[(Name, Option<Expr>)]>,
    ) -> Type {
        let Some(constants) = constants else {
            let known = tag.and_then(|tag| self.scopes.tagged(&tag.text, false));
            return known
                .filter(|ty| ty.integer().is_some())
                .unwrap_or(Integer::Unsigned.into());
        };
        let (mut next, mut integer) = (0, Integer::Unsigned);
        for (name, stated) in constants {
            let mut ty = Type::int();
            if let Some(stated) = stated {
                let (value, own) = self.required_constant(stated);
                next = value;
                if next < 0 && own.is_unsigned() {
                    ty = own;
                }
            }
            if next < 0 && !ty.is_unsigned() {
                integer = Integer::Int;
            }
            self.bind(name, Meaning::Constant(next), ty);
            next = next.wrapping_add(1);
        }
        if let Some(tag) = tag {
            self.scopes.bind_tag(&tag.text, integer.into());
        }
        integer.into()
    }
}
