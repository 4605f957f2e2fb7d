//! Declarations: binds their names, and gives locals their storage and their initial values.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::initializers::{Given, Initial, Part};
use super::scopes::{Binding, Meaning};
use super::statics::Progress;
use super::types::{Sort, Type};
use super::varying::Lengths;
use crate::front::source::ast::{Base, Class, Declaration, Declarator, Integer, Name};
use crate::front::source::extent::Extent;
use crate::ir::Width;
use crate::ir::tree::{Kind, Reason, Storage};
use crate::ir::{Access, NodeId};

/// An array of `int` that is initialized again is filled statement by statement, up to this many
/// elements.
const REFILLED: u32 = 4096;
/// And only while the tree has fewer nodes than this.
const REFILLED_NODES: usize = 1_000_000;

impl Resolver<'_, '_> {
    pub(super) fn bind(&mut self, name: &Name, meaning: Meaning, ty: Type) {
        let may_repeat = matches!(meaning, Meaning::Type);
        let earlier = self.scopes.bind(&name.text, Binding { meaning, ty });
        // A name that was used too early has had its error.
        let earlier = earlier.filter(|earlier| !matches!(earlier.ty.sort, Sort::Broken));
        if earlier.is_some_and(|earlier| !(may_repeat && matches!(earlier.meaning, Meaning::Type)))
        {
            self.declared_twice(name);
        }
    }

    pub(super) fn declared_twice(&mut self, name: &Name) {
        self.out.error(
            name.at,
            format!("`{}` is declared twice in the same scope", name.text),
        );
    }

    /// The size of a type that must have one.
    pub(super) fn required_size(&mut self, ty: &Type, at: Extent) -> u32 {
        self.records.size(ty).unwrap_or_else(|| {
            self.out.error(
                at,
                match ty.sort {
                    Sort::Void => "only a function can be `void`".into(),
                    Sort::Array(..) | Sort::Varying(..) => {
                        "the length of an array must be a positive constant".into()
                    }
                    _ => format!(
                        "this is {}, whose size is not known here",
                        self.records.describe(ty)
                    ),
                },
            );
            4
        })
    }

    /// Returns the statements that initialize its locals.
    pub(super) fn declaration(
        &mut self,
        Declaration {
            specifiers,
            declarators,
        }: &Declaration,
    ) -> Vec<NodeId> {
        // `struct s;` alone makes a new type, which hides that of an outer scope.
        if let Base::Record {
            is_union,
            tag: Some(tag),
            members: None,
        } = &specifiers.base
            && declarators.is_empty()
            && self.scopes.tagged(&tag.text, true).is_none()
        {
            self.new_record(*is_union, Some(tag));
        }
        let base = self.specified(specifiers);
        let mut statements = Vec::new();
        for declarator in declarators {
            let Some(name) = &declarator.name else {
                continue;
            };
            let is_run = matches!(specifiers.class, Class::Automatic | Class::Typedef);
            let lengths = if is_run && !self.scopes.is_global() {
                Lengths::Computed(Vec::new())
            } else {
                Lengths::Forbidden
            };
            let (ty, sizes) = self.with_lengths(lengths, |this| {
                this.derive(base.clone(), &declarator.derived, declarator.at)
            });
            statements.extend(sizes);
            let is_function = matches!(ty.sort, Sort::Function(_));
            let is_local_extern = specifiers.class == Class::Extern && !self.scopes.is_global();
            if declarator.init.is_some()
                && (is_function || is_local_extern || specifiers.class == Class::Typedef)
            {
                self.out
                    .error(declarator.at, "this declaration can have no initial value");
            }
            match specifiers.class {
                Class::Typedef => self.bind(name, Meaning::Type, ty),
                _ if is_function => self.declare_prototype(name, ty),
                class if self.scopes.is_global() => {
                    self.declare_global(name, declarator, class, ty)
                }
                Class::Extern => self.declare_extern(name, ty),
                Class::Static => self.declare_static(name, declarator, ty),
                Class::Automatic if matches!(ty.sort, Sort::Varying(..)) => {
                    if declarator.init.is_some() {
                        let why = "an array whose length is computed can have no initial value";
                        self.out.error(declarator.at, why);
                    }
                    statements.extend(self.declare_varying(name, ty, declarator.at))
                }
                Class::Automatic => statements.extend(self.declare_local(name, declarator, ty)),
            }
        }
        statements
    }

    /// A definition says more than a prototype, wherever it stands.
    fn declare_prototype(&mut self, name: &Name, ty: Type) {
        let defined = self
            .scopes
            .global(&name.text)
            .filter(|known| matches!(known.meaning, Meaning::Function(_)));
        let binding = defined.cloned().unwrap_or(Binding {
            meaning: Meaning::Prototype,
            ty,
        });
        let earlier = self.scopes.bind(&name.text, binding);
        if earlier.is_some_and(|earlier| {
            !matches!(earlier.meaning, Meaning::Function(_) | Meaning::Prototype)
        }) {
            self.declared_twice(name);
        }
    }

    fn declare_extern(&mut self, name: &Name, ty: Type) {
        let binding = match self.scopes.global(&name.text) {
            Some(known) => known.clone(),
            None => {
                let id = self.new_static(&format!("extern.{}", name.text), &ty);
                self.progress.insert(id, Progress::Extern);
                Binding {
                    meaning: Meaning::Variable {
                        storage: Storage::Global(id),
                        reason: Some(Reason::Global),
                        value: None,
                    },
                    ty,
                }
            }
        };
        self.scopes.bind(&name.text, binding);
    }

    fn declare_static(&mut self, name: &Name, declarator: &Declarator, mut ty: Type) {
        let id = self.new_static(&format!("{}.{}", self.function.name, name.text), &ty);
        let meaning = |value: Option<i32>| Meaning::Variable {
            storage: Storage::Global(id),
            reason: Some(Reason::Static),
            value,
        };
        self.bind(name, meaning(None), ty.clone());
        let value = self.define_static(id, &mut ty, declarator.init.as_ref(), declarator.at);
        self.scopes.bind(
            &name.text,
            Binding {
                meaning: meaning(value),
                ty,
            },
        );
    }

    /// A variable is in scope in its own initializer, unless that is needed to tell its size.
    fn declare_local(&mut self, name: &Name, declarator: &Declarator, mut ty: Type) -> Vec<NodeId> {
        let (init, at) = (declarator.init.as_ref(), declarator.at);
        let early = init
            .filter(|_| matches!(ty.sort, Sort::Array(_, None)))
            .map(|init| self.initials(&mut ty, init, at));
        let storage = self.local_storage(name, &ty, init.is_some(), at);
        let meaning = |value: Option<i32>| Meaning::Variable {
            storage,
            reason: None,
            value,
        };
        self.bind(name, meaning(None), ty.clone());
        let Some(init) = init else {
            return Vec::new();
        };
        let initials = early.unwrap_or_else(|| self.initials(&mut ty, init, at));
        let value = self.value_of_constant(&ty, &initials);
        self.scopes.bind(
            &name.text,
            Binding {
                meaning: meaning(value),
                ty: ty.clone(),
            },
        );
        self.initialize(storage, &ty, initials, name.at, at)
    }

    /// A fragment runs once, so what it keeps in memory can be static. There `--set` can fill it,
    /// and its last value can be printed.
    pub(super) fn local_storage(
        &mut self,
        name: &Name,
        ty: &Type,
        has_init: bool,
        at: Extent,
    ) -> Storage {
        let bytes = self.required_size(ty, at);
        let reason = match ty.sort {
            Sort::Array(..) => Some(Reason::Array),
            Sort::Record(id) if self.records.0[id].is_union => Some(Reason::Union),
            Sort::Record(_) => Some(Reason::Struct),
            _ if ty.qualifiers.volatile => Some(Reason::Volatile),
            _ => (self.function.is_fragment && self.addressed.contains(&name.text))
                .then_some(Reason::AddressTaken),
        };
        let (is_scalar, element) = (ty.access().is_some(), ty.innermost().access());
        let storage = if self.function.is_fragment && reason.is_some() && (is_scalar || !has_init) {
            let unique = self.out.unique(&name.text);
            Storage::Global(self.new_static(&unique, ty))
        } else if ty.is_array() && element.is_some_and(|access| access.width == Width::Word) {
            self.out.array_of_words(&name.text, bytes)
        } else {
            self.out.local(&name.text, (!is_scalar).then_some(bytes))
        };
        if let Some(reason) = reason {
            self.out.pin(storage, reason);
        }
        storage
    }

    /// The statements that give a local, which is `named` there, its initial values.
    ///
    /// A frame starts as zeros. But where the declaration may be passed again, the parts that are
    /// left out must be cleared.
    pub(super) fn initialize(
        &mut self,
        storage: Storage,
        ty: &Type,
        mut initials: Vec<Initial>,
        named: Extent,
        at: Extent,
    ) -> Vec<NodeId> {
        let bytes = self.records.size(ty).unwrap_or(0);
        let is_of_ints = ty.innermost().integer() == Some(Integer::Int);
        let is_whole = match &initials[..] {
            [only] if self.records.size(&only.part.ty) == Some(bytes) => {
                matches!(only.given, Given::Node(_))
            }
            _ => false,
        };
        let is_small = bytes <= 4 * REFILLED && self.out.tree.nodes.len() < REFILLED_NODES;
        let mut statements = Vec::new();
        if initials.is_empty() && ty.access().is_some() {
            initials.push(self.zero(ty.clone(), 0, at));
        } else if self.function.may_repeat() && !is_whole && is_of_ints && is_small {
            let given: FxHashSet<u32> =
                initials.iter().map(|initial| initial.part.offset).collect();
            for offset in (0..bytes)
                .step_by(4)
                .filter(|offset| !given.contains(offset))
            {
                initials.push(self.zero(ty.innermost().clone(), offset, at));
            }
        } else if self.function.may_repeat() && !is_whole {
            let args = vec![
                self.out.leaf(Kind::Address(storage), named),
                self.out.number(0, at),
                self.out.number(bytes as i32, at),
            ];
            statements.push(self.call_library("memset", args, at));
        }
        for Initial { part, given, .. } in initials {
            let target = self.part_of(storage, ty, &part, named);
            let room = self.records.size(&part.ty).unwrap_or(u32::MAX);
            statements.push(match given {
                Given::Node(value) if part.ty.access().is_some() => {
                    self.out.assign(target, value, at)
                }
                Given::Node(value) => self.copy_bytes(target, value, room, at),
                Given::String(text) => {
                    let string = self.out.string(&text, at);
                    self.copy_bytes(target, string, room.min(text.len() as u32 + 1), at)
                }
            });
        }
        statements
    }

    fn zero(&mut self, ty: Type, offset: u32, at: Extent) -> Initial {
        Initial {
            part: Part { ty, offset },
            given: Given::Node(self.out.number(0, at)),
            at,
        }
    }

    /// The node for a part of a variable of type `ty`.
    fn part_of(&mut self, storage: Storage, ty: &Type, part: &Part, at: Extent) -> NodeId {
        if let Some(access) = ty.access() {
            return self.out.leaf(Kind::Scalar(storage, access), at);
        }
        let base = self.out.leaf(Kind::Address(storage), at);
        match part.ty.access() {
            access @ Some(Access { width, .. }) if ty.innermost().access().is_some() => {
                let stride = width.bytes();
                let index = self.out.number((part.offset / stride) as i32, at);
                self.out
                    .node(Kind::Index { stride, access }, vec![base, index], at)
            }
            None if part.offset == 0 => base,
            access => self.out.node(
                Kind::Field {
                    offset: part.offset as i32,
                    access,
                },
                vec![base],
                at,
            ),
        }
    }
}
