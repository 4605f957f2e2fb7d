//! Lowers the expressions of Cool to the core tree, and checks their types on the way.

use rustc_hash::FxHashMap;

use super::ast::{Expr, Shape, Variable};
use super::layout::Hierarchy;
use super::outside;
use super::types::Type;
use crate::front::source::builder::Builder;
use crate::front::source::extent::Extent;
use crate::front::source::resolve::Resolver;
use crate::front::text::lex::span;
use crate::ir::classes::Word;
use crate::ir::tree::{Kind, Origin, Reason, Service, Storage};
use crate::ir::{Access, BinOp, ClassId, FuncId, NodeId, Rel, UnOp};

#[derive(Clone, Copy)]
pub struct Typed {
    pub id: NodeId,
    pub ty: Type,
    pub at: Extent,
    /// Whether it is `self` or a new object.
    pub is_never_void: bool,
}

impl Typed {
    pub fn new(id: NodeId, ty: Type, at: Extent) -> Self {
        Self {
            id,
            ty,
            at,
            is_never_void: false,
        }
    }
}

/// What is wanted of an expression.
#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    Effect,
    Value,
    /// A value that is about to be converted to this type.
    As(Type),
}

pub struct Lowering<'a, 'o> {
    pub text: &'a str,
    /// It has the tree, and brings in the library's functions for strings.
    pub resolver: Resolver<'a, 'o>,
    pub hierarchy: &'a Hierarchy<'a>,
    /// By class and name. The function that makes an object goes by `new`.
    pub functions: FxHashMap<(ClassId, &'a str), FuncId>,
    /// The class at hand.
    pub class: ClassId,
    /// By name: the variables of the method at hand, the innermost last.
    pub variables: FxHashMap<&'a str, Vec<(Storage, Type)>>,
    /// Whether an `Int`, a `Bool` or a `String` is ever taken as an `Object`.
    pub has_unboxed_object: bool,
    pub inspections: Vec<Extent>,
}

impl<'a, 'o> Lowering<'a, 'o> {
    pub fn out(&mut self) -> &mut Builder<'o> {
        &mut self.resolver.out
    }

    pub fn at(&self, part: &str) -> Extent {
        span(self.text, part).into()
    }

    /// Reports an error, and gives a stand-in so that checking can go on.
    pub fn fail(&mut self, at: Extent, message: impl Into<String>) -> Typed {
        self.out().error(at, message);
        Typed::new(self.out().number(0, at), Type::Broken, at)
    }

    pub fn variable(&mut self, storage: Storage, at: Extent) -> NodeId {
        self.out().leaf(Kind::Scalar(storage, Access::WORD), at)
    }

    /// `self`, which is the first parameter.
    pub fn own(&mut self, at: Extent) -> Typed {
        Typed {
            id: self.variable(Storage::Local(0), at),
            ty: Type::Own,
            at,
            is_never_void: true,
        }
    }

    /// The word at an offset from an address.
    pub fn word(&mut self, address: NodeId, offset: u32, origin: Origin, at: Extent) -> NodeId {
        let word = self.out().node(
            Kind::Field {
                offset: offset as i32,
                access: Some(Access::WORD),
            },
            vec![address],
            at,
        );
        self.out().mark(word, origin)
    }

    /// The same value, as a node that can be evaluated twice once the `statements` have run.
    pub fn repeatable(&mut self, id: NodeId, statements: &mut Vec<NodeId>) -> NodeId {
        if matches!(self.out().kind(id), Kind::Scalar(..)) {
            id
        } else {
            self.out().keep(id, statements)
        }
    }

    pub fn expression_as(&mut self, expr: &'a Expr<'a>, ty: Type) -> NodeId {
        let value = self.expression(expr, Want::As(ty));
        self.convert(value, ty)
    }

    pub fn expression(&mut self, expr: &'a Expr<'a>, want: Want) -> Typed {
        let at = self.at(expr.text);
        let (id, ty) = match &expr.shape {
            Shape::Int(value) => (self.out().number(*value, at), Type::Int),
            Shape::Bool(truth) => (self.out().number((*truth).into(), at), Type::Bool),
            Shape::String(bytes) => (self.out().string(bytes, at), Type::String),
            Shape::Name("self") => return self.own(at),
            Shape::Name(name) => {
                let (place, shift) = self.place(name, at);
                (self.shifted(place, -shift, place.ty), place.ty)
            }
            Shape::New(class) => return self.new_object(class, at),
            Shape::Assign(name) => return self.assignment(name, &expr.parts[0], want, at),
            Shape::Unary(op) => {
                let ty = if *op == UnOp::Not {
                    Type::Bool
                } else {
                    Type::Int
                };
                let operand = self.expression_as(&expr.parts[0], ty);
                (self.out().node(Kind::Unary(*op), vec![operand], at), ty)
            }
            Shape::IsVoid => (self.is_void(&expr.parts[0], at), Type::Bool),
            Shape::Binary(BinOp::Compare(Rel::Eq)) => (self.equality(expr, at), Type::Bool),
            Shape::Binary(op) => {
                let operands = expr
                    .parts
                    .iter()
                    .map(|part| self.expression_as(part, Type::Int))
                    .collect();
                (
                    self.out().node(Kind::Binary(*op), operands, at),
                    if matches!(op, BinOp::Compare(_)) {
                        Type::Bool
                    } else {
                        Type::Int
                    },
                )
            }
            Shape::Dispatch { method, of } => return self.dispatch(method, *of, expr, want),
            Shape::If => self.conditional(expr, want, at),
            Shape::While => {
                let children = vec![
                    self.expression_as(&expr.parts[0], Type::Bool),
                    self.expression(&expr.parts[1], Want::Effect).id,
                ];
                let (repeat, void) = (
                    self.out()
                        .node(Kind::Loop { test_first: true }, children, at),
                    self.out().number(0, at),
                );
                return self.then(vec![repeat], Typed::new(void, Type::Object, at), want, at);
            }
            Shape::Block => {
                let (last, before) = (
                    &expr.parts[expr.parts.len() - 1],
                    &expr.parts[..expr.parts.len() - 1],
                );
                let statements = before
                    .iter()
                    .map(|part| self.expression(part, Want::Effect).id)
                    .collect();
                let value = self.expression(last, want);
                return self.then(statements, value, want, at);
            }
            Shape::LeftOut => {
                let message = self
                    .out()
                    .string(b"the body of this method is left out\n", at);
                let fault = self
                    .out()
                    .node(Kind::System(Service::Fault), vec![message], at);
                let (nothing, ty) = (
                    self.out().number(0, at),
                    match want {
                        Want::As(ty) => ty,
                        _ => Type::Object,
                    },
                );
                (self.out().after(vec![fault], nothing, at), ty)
            }
            Shape::Let(variables) => return self.let_in(variables, &expr.parts[0], want, at),
        };
        Typed::new(id, ty, at)
    }

    /// `value`, once the `statements` have run.
    pub fn then(
        &mut self,
        mut statements: Vec<NodeId>,
        value: Typed,
        want: Want,
        at: Extent,
    ) -> Typed {
        if want != Want::Effect {
            return Typed {
                id: self.out().after(statements, value.id, at),
                ..value
            };
        }
        if !self.out().tree[value.id].children.is_empty() || self.out().tree[value.id].effects {
            statements.push(value.id);
        }
        Typed {
            id: self.out().sequence(statements, at),
            ..value
        }
    }

    /// A variable or an attribute. One of `SELF_TYPE` points to the header for the class that
    /// declares it, so this also gives how far that lies past the header for the class at hand.
    pub fn place(&mut self, name: &str, at: Extent) -> (Typed, i32) {
        if let Some(&(storage, ty)) = self
            .variables
            .get(name)
            .and_then(|declared| declared.last())
        {
            return (Typed::new(self.variable(storage, at), ty, at), 0);
        }
        let hierarchy = self.hierarchy;
        let attributes = &hierarchy.families[self.class].attributes;
        let Some((position, Word::Attribute(attribute))) = attributes
            .get(name)
            .map(|&position| (position, &hierarchy.classes[self.class].words[position]))
        else {
            let known = self
                .variables
                .keys()
                .copied()
                .chain(attributes.keys().map(String::as_str));
            let error = at
                .error(format!("`{name}` is not declared"))
                .suggest(name, known);
            self.out().unit.errors.push(error);
            return (Typed::new(self.out().number(0, at), Type::Broken, at), 0);
        };
        self.out().note_resident(name.to_owned(), Reason::Attribute);
        let (own, ty) = (self.own(at).id, self.type_of(&attribute.type_name));
        let word = self.word(
            own,
            4 * position as u32,
            Origin::Member(name.to_owned()),
            at,
        );
        let shift = hierarchy
            .offset_of(attribute.owner, self.class)
            .filter(|_| ty == Type::Own);
        (Typed::new(word, ty, at), shift.unwrap_or(0) as i32)
    }

    /// Its value and its type are those of its right side.
    pub fn assignment(&mut self, name: &str, right: &'a Expr<'a>, want: Want, at: Extent) -> Typed {
        if name == "self" {
            return self.fail(at, "`self` cannot be assigned");
        }
        let (target, shift) = self.place(name, self.at(name));
        let mut value = self.expression(right, Want::As(target.ty));
        let is_moved = want != Want::Effect
            && (shift != 0 || self.conformance(value.ty, target.ty) != Some(0));
        let mut statements = Vec::new();
        if is_moved {
            value.id = self.out().keep(value.id, &mut statements);
        }
        let converted = Typed {
            id: self.convert(value, target.ty),
            ..value
        };
        let stored = self.shifted(converted, shift, target.ty);
        let mut id = self.out().assign(target.id, stored, at);
        if is_moved {
            statements.push(id);
            let unmoved = self.out().duplicate(value.id);
            id = self.out().after(statements, unmoved, at);
        }
        Typed::new(id, value.ty, at)
    }

    /// What a variable without an initializer starts as: 0, false, "" or void.
    pub fn default_of(&mut self, ty: Type, at: Extent) -> NodeId {
        if ty == Type::String {
            self.out().string(b"", at)
        } else {
            self.out().number(0, at)
        }
    }

    pub fn declare(&mut self, name: &'a str, ty: Type) -> Storage {
        if name == "self" {
            self.fail(self.at(name), "`self` cannot be declared");
        }
        let storage = self.out().local(name, None);
        self.variables.entry(name).or_default().push((storage, ty));
        storage
    }

    fn let_in(
        &mut self,
        variables: &'a [Variable<'a>],
        body: &'a Expr<'a>,
        want: Want,
        at: Extent,
    ) -> Typed {
        let mut statements = Vec::new();
        for Variable {
            name,
            type_name,
            init,
            text,
        } in variables
        {
            let (ty, at) = (self.checked_type(type_name), self.at(text));
            let value = match init {
                Some(init) => self.expression_as(init, ty),
                None => self.default_of(ty, at),
            };
            let storage = self.declare(name, ty);
            let target = self.variable(storage, self.at(name));
            statements.push(self.out().assign(target, value, at));
        }
        let value = self.expression(body, want);
        for variable in variables {
            self.variables.entry(variable.name).or_default().pop();
        }
        self.then(statements, value, want, at)
    }

    fn conditional(&mut self, expr: &'a Expr<'a>, want: Want, at: Extent) -> (NodeId, Type) {
        let test = self.expression_as(&expr.parts[0], Type::Bool);
        let (then, otherwise) = (
            self.expression(&expr.parts[1], want),
            self.expression(&expr.parts[2], want),
        );
        let mut ty = self.join(then.ty, otherwise.ty);
        match want {
            Want::Effect => {
                return (
                    self.out()
                        .node(Kind::If, vec![test, then.id, otherwise.id], at),
                    ty,
                );
            }
            // With several parents, two classes may have more than one nearest type in common.
            Want::As(wanted) if self.conformance(ty, wanted).is_none() => ty = wanted,
            _ => {}
        }
        let children = vec![test, self.convert(then, ty), self.convert(otherwise, ty)];
        (self.out().node(Kind::Choose, children, at), ty)
    }

    fn is_void(&mut self, operand: &'a Expr<'a>, at: Extent) -> NodeId {
        let value = self.expression(operand, Want::Value);
        self.inspect(value);
        if !value.ty.is_unboxed() {
            return self
                .out()
                .with_number(BinOp::Compare(Rel::Eq), value.id, 0, at);
        }
        let never = self.out().number(0, at);
        self.out().after(vec![value.id], never, at)
    }

    /// With several parents, pointers to one object may point to different headers of it.
    fn equality(&mut self, expr: &'a Expr<'a>, at: Extent) -> NodeId {
        let (lhs, rhs) = (
            self.expression(&expr.parts[0], Want::Value),
            self.expression(&expr.parts[1], Want::Value),
        );
        let mut sides = vec![lhs, rhs];
        if lhs.ty != rhs.ty
            && sides.iter().any(|side| side.ty.is_unboxed())
            && sides.iter().all(|side| side.ty != Type::Broken)
        {
            return self
                .fail(
                    at,
                    format!(
                        "this compares `{}` with `{}`",
                        self.name_of(lhs.ty),
                        self.name_of(rhs.ty)
                    ),
                )
                .id;
        }
        self.inspect(lhs);
        self.inspect(rhs);
        let function = match lhs.ty {
            Type::String => "strcmp",
            ty if !ty.is_unboxed() && self.hierarchy.has_several_parents() => "object_distance",
            _ => {
                return self.out().node(
                    Kind::Binary(BinOp::Compare(Rel::Eq)),
                    vec![lhs.id, rhs.id],
                    at,
                );
            }
        };
        let statements = self.in_order(&mut sides);
        let difference =
            self.resolver
                .call_library(function, sides.iter().map(|side| side.id).collect(), at);
        let difference = self.out().after(statements, difference, at);
        self.out()
            .with_number(BinOp::Compare(Rel::Eq), difference, 0, at)
    }

    pub fn new_object(&mut self, class: &str, at: Extent) -> Typed {
        let ty = self.checked_type(class);
        let id = match ty {
            Type::Class(class) => {
                let make = self.functions[&(class, "new")];
                self.out().leaf(Kind::Call(make), at)
            }
            Type::Own => return self.fail(at, outside("`new SELF_TYPE`")),
            // Its header is all zeros.
            Type::Object | Type::Io => {
                let bytes = self.out().number(12, at);
                self.out()
                    .node(Kind::System(Service::Alloc), vec![bytes], at)
            }
            _ => self.default_of(ty, at),
        };
        Typed {
            id,
            ty,
            at,
            is_never_void: true,
        }
    }
}
