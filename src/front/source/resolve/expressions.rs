//! Resolves expressions: constants, names, and the places in memory that pointers, elements and
//! members stand for.

use super::scopes::{Binding, Meaning};
use super::statics::Progress;
use super::types::{Sort, Type};
use super::{Resolver, Typed, Use};
use crate::front::source::ast::{Expr, Initializer, Integer, Name, Number, Shape, TypeName};
use crate::front::source::c::words::{VARIADIC, outside};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Origin, Reason, Storage};
use crate::ir::{Access, BinOp, NodeId, Operand};

/// The value of `stdout`. Those of `stdin` and `stderr` lie beside it.
pub const STDOUT: i32 = 2;

impl Resolver<'_, '_> {
    /// An expression of any type, or of none.
    pub(super) fn expression(&mut self, expr: &Expr) -> Typed {
        self.resolve(expr, Use::Value)
    }

    /// An expression that is there for what it does.
    pub(super) fn effect(&mut self, expr: &Expr) -> Typed {
        self.resolve(expr, Use::Effect)
    }

    pub(super) fn resolve(&mut self, expr: &Expr, used: Use) -> Typed {
        let at = expr.at;
        match &expr.shape {
            Shape::Number(number) => self.number(*number, at),
            Shape::String(bytes) => {
                let ty = Sort::Array(
                    Type::from(Integer::Char).into(),
                    Some(bytes.len() as u32 + 1),
                )
                .into();
                Typed::place(self.out.string(bytes, at), ty, at)
            }
            Shape::Name(name) if &*name.text == "__func__" => {
                let bytes = self.function.name.as_bytes().to_vec();
                self.expression(&Expr::new(Shape::String(bytes), Vec::new(), at))
            }
            Shape::Name(name) => self.name(name, at),
            Shape::Plus => {
                let value = self.integer(&expr.parts[0]);
                Typed::new(value.id, value.promoted(), at)
            }
            Shape::Unary(op) => self.unary(*op, expr),
            Shape::Binary(op @ (BinOp::Both | BinOp::Either)) => self.logical(*op, expr, used),
            Shape::Binary(op) => {
                let lhs = self.any_value(&expr.parts[0]);
                let rhs = self.any_value(&expr.parts[1]);
                self.binary(*op, lhs, rhs, at)
            }
            Shape::Choose => self.choose(expr, used),
            Shape::Comma => {
                let (first, second) = (
                    self.effect(&expr.parts[0]),
                    self.resolve(&expr.parts[1], used),
                );
                let id = self.out.node(Kind::Comma, vec![first.id, second.id], at);
                self.pass_on_unsigned(id, &[&second]);
                Typed::new(id, second.ty.decayed(), at)
            }
            Shape::Deref => self.dereference(expr),
            Shape::AddressOf => {
                let place = self.expression(&expr.parts[0]);
                self.address_of(place, at)
            }
            Shape::Index => self.index(expr),
            Shape::Member(name) => self.member(name, expr),
            Shape::Call => self.call(expr, used),
            Shape::Assign(op) => self.assignment(*op, expr, used),
            Shape::Step { op, after } => self.step(*op, *after, expr, used),
            Shape::Cast(name) => {
                let (ty, sizes) = self.computed_type(name);
                let value = self.cast(ty, &expr.parts[0], expr);
                Typed {
                    id: self.out.after(sizes, value.id, at),
                    ..value
                }
            }
            Shape::SizeOf(name) => {
                let (ty, sizes) = match name {
                    Some(name) => self.computed_type(name),
                    None => (
                        self.unevaluated(|this| this.expression(&expr.parts[0])).ty,
                        Vec::new(),
                    ),
                };
                let size = self.size_of(&ty, at);
                Typed::new(
                    self.out.after(sizes, size, at),
                    Integer::Unsigned.into(),
                    at,
                )
            }
            Shape::AlignOf(name) => {
                let ty = self.type_of(name);
                Typed::new(
                    self.out.number(self.records.alignment(&ty) as i32, at),
                    Integer::Unsigned.into(),
                    at,
                )
            }
            Shape::Literal(name, init) => self.literal(name, init, at),
        }
    }

    /// A hexadecimal or octal constant may use all 32 bits, and is then `unsigned`.
    fn number(
        &mut self,
        Number {
            value,
            is_decimal,
            is_unsigned,
        }: Number,
        at: Extent,
    ) -> Typed {
        let id = self.out.number(value as i32, at);
        let fits_int = i32::try_from(if is_decimal { value } else { value.abs() }).is_ok();
        let ty = if fits_int && !is_unsigned {
            Type::int()
        } else if (is_unsigned || !is_decimal) && u32::try_from(value.abs()).is_ok() {
            if !is_unsigned {
                self.undeclared_unsigned.insert(id);
            }
            Integer::Unsigned.into()
        } else {
            if u32::try_from(value).is_ok() {
                self.exact_long_longs.insert(id);
            }
            Sort::LongLong.into()
        };
        Typed::new(id, ty, at)
    }

    fn name(&mut self, name: &Name, at: Extent) -> Typed {
        let binding = match self.scopes.lookup(&name.text) {
            Some(binding) => binding.clone(),
            None => self
                .known_name(name)
                .unwrap_or_else(|| self.imply_scalar(name)),
        };
        let Binding { meaning, ty } = binding;
        match meaning {
            Meaning::Variable {
                storage,
                reason,
                value,
            } => {
                if let Some(reason) = reason.filter(|_| !self.is_unevaluated) {
                    self.use_static(name, storage, reason);
                }
                let id = self.out.leaf(
                    ty.access().map_or(Kind::Address(storage), |access| {
                        Kind::Scalar(storage, access)
                    }),
                    at,
                );
                self.known_values.extend(value.map(|value| (id, value)));
                Typed::place(id, ty, at)
            }
            Meaning::Passed(storage) => Typed::place(
                self.out.leaf(Kind::Scalar(storage, Access::WORD), at),
                ty,
                at,
            ),
            Meaning::Constant(value) => Typed::new(self.out.number(value, at), ty, at),
            Meaning::Function(id) => Typed::place(self.out.leaf(Kind::Function(id), at), ty, at),
            Meaning::Prototype => {
                let (id, ty) = self.declared_function(name, ty);
                Typed::place(self.out.leaf(Kind::Function(id), at), ty, at)
            }
            Meaning::Type => self.fail(
                at,
                format!("`{}` is a type, where a value is needed", name.text),
            ),
        }
    }

    fn use_static(&mut self, name: &Name, storage: Storage, reason: Reason) {
        self.out.pin(storage, reason);
        if let Storage::Global(id) = storage
            && self.progress.get(&id) == Some(&Progress::Extern)
            && !self.scopes.is_global()
        {
            self.out.unit.forbid_running(
                name.at.span(),
                format!("`{}` is declared `extern`, and never defined", name.text),
            );
        }
    }

    /// What the standard headers say of a name that the program does not declare. A fragment has
    /// its own variables under the names of functions, such as `free`.
    fn known_name(&mut self, name: &Name) -> Option<Binding> {
        let stream = Type::from(Integer::Char).pointer();
        let (value, ty) = match &*name.text {
            "__variadic" => (0, self.fail(name.at, outside(VARIADIC)).ty),
            "true" => (1, Type::int()),
            "false" => (0, Type::int()),
            "NULL" => (0, Type::from(Sort::Void).pointer()),
            _ if self.function.is_fragment => return None,
            "EOF" => (-1, Type::int()),
            "stdin" => (STDOUT - 1, stream),
            "stdout" => (STDOUT, stream),
            "stderr" => {
                self.out
                    .unit
                    .note("What the program writes to `stderr` is dropped.");
                (STDOUT + 1, stream)
            }
            _ => return self.library_name(&name.text),
        };
        Some(Binding {
            meaning: Meaning::Constant(value),
            ty,
        })
    }

    /// An expression that stands where a pointer is needed. An undeclared name becomes an array.
    pub(super) fn array(&mut self, expr: &Expr) -> Typed {
        if let Some(name) = expr.name()
            && self.function.is_fragment
            && self.scopes.lookup(&name.text).is_none()
            && &*name.text != "NULL"
        {
            let storage = Storage::Global(self.out.unit.unsized_array(&name.text));
            let meaning = Meaning::Variable {
                storage,
                reason: Some(Reason::Array),
                value: None,
            };
            self.scopes.bind_in_function(
                &name.text,
                Binding {
                    meaning,
                    ty: Sort::Array(Type::int().into(), None).into(),
                },
            );
        }
        self.any_value(expr)
    }

    /// Binds a name at its first use. In a fragment it is a variable, unless `--constants` lists
    /// it. Elsewhere it is an error, and the binding keeps that from being reported again.
    fn imply_scalar(&mut self, name: &Name) -> Binding {
        let mut binding = Binding {
            meaning: Meaning::Constant(0),
            ty: Type::int(),
        };
        if !self.function.is_fragment {
            let error = name.at.error(format!("`{}` is not declared", name.text));
            let error = super::library::advise(error, &name.text, self.scopes.names(false));
            self.out.unit.errors.push(error);
            binding.ty = Sort::Broken.into();
        } else if let Some(value) = self
            .out
            .unit
            .named_constant(&name.text)
            .and_then(Operand::constant)
        {
            binding.meaning = Meaning::Constant(value);
        } else {
            let storage = self.local_storage(name, &binding.ty, false, name.at);
            binding.meaning = Meaning::Variable {
                storage,
                reason: None,
                value: None,
            };
        }
        self.scopes.bind_in_function(&name.text, binding.clone());
        binding
    }

    /// The place of type `ty` that lies `offset` bytes past an address.
    pub(super) fn field(&mut self, address: NodeId, offset: u32, ty: Type, at: Extent) -> Typed {
        let id = match ty.access() {
            None if offset == 0 => address,
            access => self.out.node(
                Kind::Field {
                    offset: offset as i32,
                    access,
                },
                vec![address],
                at,
            ),
        };
        Typed::place(id, ty, at)
    }

    fn dereference(&mut self, expr: &Expr) -> Typed {
        let pointer = self.array(&expr.parts[0]);
        match pointer.ty.pointee() {
            Some(pointee) => self.field(pointer.id, 0, pointee.clone(), expr.at),
            None => {
                let broken = self.mismatch(&pointer, "a pointer");
                if pointer.ty.record().is_some() {
                    self.hint("the members of a struct itself take `.`, not `->`");
                }
                broken
            }
        }
    }

    /// The node of an array, a struct or a function is its address already. Any other place gives
    /// up its access.
    pub(super) fn address_of(&mut self, place: Typed, at: Extent) -> Typed {
        if place.ty.is_broken() {
            return place;
        }
        if !place.is_place {
            return self.fail(
                place.at,
                "only a variable, an element or a member has an address",
            );
        }
        let mut id = place.id;
        let node = &mut self.out.tree.nodes[id];
        match &mut node.kind {
            _ if place.ty.access().is_none() => {}
            &mut Kind::Scalar(storage, _) => {
                if !self.is_unevaluated {
                    self.out.pin(storage, Reason::AddressTaken);
                }
                id = self.out.leaf(Kind::Address(storage), at);
            }
            Kind::Index { access, .. } | Kind::Field { access, .. } => *access = None,
            _ => {}
        }
        Typed::new(id, place.ty.pointer(), at)
    }

    fn index(&mut self, expr: &Expr) -> Typed {
        let mut base = self.array(&expr.parts[0]);
        let mut index = self.any_value(&expr.parts[1]);
        if index.ty.pointee().is_some() && base.ty.pointee().is_none() {
            std::mem::swap(&mut base, &mut index);
        }
        let index = self.require_integer(index);
        let Some(element) = base.ty.pointee().cloned() else {
            if base.ty.is_broken() || base.ty.integer().is_none() {
                return self.mismatch(&base, "an array");
            }
            return self.fail(
                base.at,
                format!(
                    "{} is a scalar, not an array, and cannot be indexed",
                    self.quote(base.at)
                ),
            );
        };
        let (index, stride) = match self.in_varying_rows(BinOp::Mul, index.id, &base) {
            Some(bytes) => (bytes, 1),
            None => (index.id, self.required_size(&element, base.at)),
        };
        let kind = Kind::Index {
            stride,
            access: element.access(),
        };
        Typed::place(
            self.out.node(kind, vec![base.id, index], expr.at),
            element,
            expr.at,
        )
    }

    fn member(&mut self, name: &Name, expr: &Expr) -> Typed {
        let whole = self.expression(&expr.parts[0]);
        let Some(id) = whole.ty.record() else {
            let broken = self.mismatch(&whole, "a struct");
            if whole.ty.pointee().is_some() {
                self.hint(format!("through a pointer, write `->{}`", name.text));
            }
            return broken;
        };
        let Some(path) = self.records.path(id, &name.text) else {
            let record = &self.records.0[id];
            let error = name
                .at
                .error(format!("`{}` has no member `{}`", record.name, name.text));
            self.out
                .unit
                .errors
                .push(error.suggest(&name.text, record.positions.keys().map(|known| &**known)));
            return self.broken(expr.at);
        };
        let (mut ty, mut offset) = (whole.ty, 0);
        for position in path {
            let member = &self.records.0[ty.record().unwrap_or(id)].members[position];
            offset += member.offset;
            ty = member.ty.clone().qualified(ty.qualifiers);
        }
        let node = self.out.node(
            Kind::Field {
                offset: offset as i32,
                access: ty.access(),
            },
            vec![whole.id],
            expr.at,
        );
        self.out.mark(node, Origin::Member(name.text.to_string()));
        Typed {
            id: node,
            ty,
            at: expr.at,
            is_place: whole.is_place,
        }
    }

    /// `(struct point){1, 2}` is a variable without a name.
    fn literal(&mut self, name: &TypeName, init: &Initializer, at: Extent) -> Typed {
        let mut ty = self.type_of(name);
        if self.is_static {
            let id = self.new_static("literal.", &ty);
            self.define_static(id, &mut ty, Some(init), at);
            let address = self.out.leaf(Kind::Address(Storage::Global(id)), at);
            return self.field(address, 0, ty, at);
        }
        let initials = self.initials(&mut ty, init, at);
        let bytes = self.required_size(&ty, at);
        let storage = self.out.temporary(Some(bytes));
        let boxed = if ty.access().is_some() {
            Sort::Array(ty.clone().into(), Some(1)).into()
        } else {
            ty.clone()
        };
        let statements = self.initialize(storage, &boxed, initials, at, at);
        let address = self.out.leaf(Kind::Address(storage), at);
        let address = self.out.after(statements, address, at);
        self.field(address, 0, ty, at)
    }
}
