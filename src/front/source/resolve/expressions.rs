//! Resolves expressions. The only types are `int` and arrays of it.

use super::scopes::Binding;
use super::{Lengths, Resolver};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::ir::tree::{Kind, Storage};
use crate::ir::{BinOp, NodeId, Operand};
use crate::support::error::Diagnostic;
use crate::support::words::count;

/// A resolved expression and its type.
pub struct Typed {
    pub id: NodeId,
    lengths: Lengths,
}

impl Typed {
    fn scalar(id: NodeId) -> Self {
        let lengths = Lengths::new();
        Self { id, lengths }
    }
}

impl<'a> Resolver<'a, '_, '_> {
    /// An expression that must be an `int`.
    pub(super) fn value(&mut self, expr: &Expr<'a>) -> NodeId {
        let Typed { id, lengths } = self.expression(expr);
        if !lengths.is_empty() {
            let why = format!("`{}` is an array, where a number is needed", expr.text);
            return self.fail(expr.text, why);
        }
        match self.tree[id].kind {
            Kind::Print => self.fail(expr.text, "`print` gives no value"),
            Kind::Call(callee) if !self.signatures[callee].returns_value => {
                self.fail(expr.text, "this function is `void`, and gives no value")
            }
            _ => id,
        }
    }

    /// An expression that is assigned.
    fn target(&mut self, expr: &Expr<'a>) -> NodeId {
        let id = self.value(expr);
        match expr.shape {
            Shape::Name(name) if self.scopes.lookup(name).is_some_and(|it| it.constant) => {
                self.fail(expr.text, format!("`{name}` is a constant"))
            }
            Shape::Name(_) | Shape::Index | Shape::Deref => id,
            _ => self.fail(expr.text, "only a variable or an element can be assigned"),
        }
    }

    /// An expression of any type, or of none.
    pub(super) fn expression(&mut self, expr: &Expr<'a>) -> Typed {
        let id = match expr.shape {
            Shape::Name(name) => return self.name(name, expr.text),
            Shape::Index => return self.index(expr),
            Shape::Number(value) => self.number(value, expr.text),
            Shape::Call(name) => self.call(name, expr),
            Shape::Unary(op) => self.operation(Kind::Unary(op), expr),
            Shape::Binary(BinOp::Both) => self.operation(Kind::And, expr),
            Shape::Binary(BinOp::Either) => self.operation(Kind::Or, expr),
            Shape::Binary(op) => self.operation(Kind::Binary(op), expr),
            Shape::Choose => self.operation(Kind::Choose, expr),
            Shape::Assign(op) => self.operation(Kind::Assign(op), expr),
            Shape::Step { op, after } => self.operation(Kind::Step { op, after }, expr),
            Shape::Comma => self.operation(Kind::Comma, expr),
            Shape::Real | Shape::Omitted | Shape::Text(_) => {
                let why = "strings are outside this language: `print` takes a number";
                self.fail(expr.text, why)
            }
            Shape::Deref | Shape::AddressOf | Shape::As(_) => {
                let why = "pointers are outside this language: use an array";
                self.fail(expr.text, why)
            }
        };
        Typed::scalar(id)
    }

    /// A hexadecimal or octal constant may use all 32 bits, and is then `unsigned`.
    fn number(&mut self, value: i64, text: &str) -> NodeId {
        let is_decimal = !text.trim_start_matches(['-', '(']).starts_with('0');
        if is_decimal && i32::try_from(value).is_err() {
            return self.fail(text, "this constant does not fit in an `int`");
        }
        let id = self.leaf(Kind::Number(value as i32), text);
        if !is_decimal && i32::try_from(value.abs()).is_err() {
            self.unsigned.insert(id);
        }
        id
    }

    fn operation(&mut self, kind: Kind, expr: &Expr<'a>) -> NodeId {
        let mut children = Vec::new();
        for (position, part) in expr.parts.iter().enumerate() {
            let may_be_void = matches!(part.shape, Shape::Call(_) | Shape::Comma);
            let child = match (kind, position) {
                (Kind::Assign(_) | Kind::Step { .. }, 0) => self.target(part),
                // As in `n > 0 && print(n)`, these may be there for their effect alone.
                (Kind::Comma, _) | (Kind::Choose | Kind::And | Kind::Or, 1..) if may_be_void => {
                    self.expression(part).id
                }
                _ => self.value(part),
            };
            children.push(child);
        }
        if children.iter().any(|child| self.unsigned.contains(child)) {
            return self.unsigned_operation(kind, children, expr);
        }
        self.node(kind, children, expr.text)
    }

    fn name(&mut self, name: &'a str, text: &str) -> Typed {
        let binding = match self.scopes.lookup(name) {
            Some(binding) => binding.clone(),
            None => self.imply_scalar(name),
        };
        Typed {
            id: self.leaf(binding.kind, text),
            lengths: binding.lengths,
        }
    }

    /// An expression that stands where an array is needed. An undeclared name becomes one.
    fn array(&mut self, expr: &Expr<'a>) -> Typed {
        if let Some(name) = expr.name()
            && self.scopes.lookup(name).is_none()
        {
            let storage = Storage::Global(self.unit.unsized_array(name));
            self.imply(name, Kind::Array(storage), vec![0]);
        }
        self.expression(expr)
    }

    /// An undeclared name is a variable, unless `--constants` lists it.
    fn imply_scalar(&mut self, name: &'a str) -> Binding {
        let kind = match self.unit.named_constant(name).and_then(Operand::constant) {
            Some(value) => Kind::Number(value),
            None => Kind::Scalar(self.local(name, None)),
        };
        self.imply(name, kind, Lengths::new())
    }

    /// Binds a name at its first use. In a fragment it needs no declaration. Elsewhere that is an
    /// error, and the binding keeps it from being reported again.
    fn imply(&mut self, name: &'a str, kind: Kind, lengths: Lengths) -> Binding {
        if !self.in_fragment {
            let error = Diagnostic::at(span(self.text, name), format!("`{name}` is not declared"));
            let error = error.suggest(name, self.scopes.names());
            self.unit.errors.push(error);
        }
        let binding = Binding {
            kind,
            lengths,
            constant: matches!(kind, Kind::Number(_)),
            value: None,
        };
        self.scopes.bind_in_function(name, binding.clone());
        binding
    }

    fn index(&mut self, expr: &Expr<'a>) -> Typed {
        let array = self.array(&expr.parts[0]);
        let index = self.value(&expr.parts[1]);
        let Some((_, row)) = array.lengths.split_first() else {
            let base = expr.parts[0].text;
            let why = format!("`{base}` is a scalar, not an array, and cannot be indexed");
            return Typed::scalar(self.fail(base, why));
        };
        let kind = Kind::Index {
            stride: row.iter().copied().fold(4, u32::wrapping_mul),
            element: row.is_empty(),
        };
        Typed {
            id: self.node(kind, vec![array.id, index], expr.text),
            lengths: row.to_vec(),
        }
    }

    fn call(&mut self, name: &'a str, expr: &Expr<'a>) -> NodeId {
        if self.scopes.local(name).is_some() {
            return self.fail(name, format!("`{name}` is a variable here, not a function"));
        }
        let (kind, params) = match (self.unit.known_function(name), name) {
            (Some(callee), _) => (Kind::Call(callee), self.signatures[callee].params.clone()),
            (None, "print" | "write") => (Kind::Print, vec![Lengths::new()]),
            (None, "read") => (Kind::Read, Vec::new()),
            (None, _) => return self.unknown_function(name),
        };
        let passed = expr.parts.len();
        if params.len() != passed {
            let takes = count(params.len(), "argument");
            let why = format!("`{name}` takes {takes}, but this call passes {passed}");
            return self.fail(expr.text, why);
        }
        let mut children = Vec::new();
        for (arg, wanted) in expr.parts.iter().zip(&params) {
            children.push(self.argument(name, arg, wanted));
        }
        self.node(kind, children, expr.text)
    }

    /// An argument for a parameter of `callee` that has the lengths `wanted`.
    fn argument(&mut self, callee: &str, arg: &Expr<'a>, wanted: &Lengths) -> NodeId {
        if wanted.is_empty() {
            return self.value(arg);
        }
        let Typed { id, lengths } = self.array(arg);
        if lengths.get(1..) == wanted.get(1..) {
            return id;
        }
        let why =
            format!("`{callee}` takes an array here, with the same row lengths as its parameter");
        self.fail(arg.text, why)
    }

    fn unknown_function(&mut self, name: &str) -> NodeId {
        let defined = self.unit.symbols.functions.iter().map(String::as_str);
        let error = Diagnostic::at(span(self.text, name), format!("unknown function `{name}`"));
        let error = error.suggest(name, defined.chain(["print", "read"]));
        self.unit.errors.push(error);
        self.leaf(Kind::Number(0), name)
    }
}
