//! Resolves names and checks types, which turns the statements as written into the tree.

mod declare;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Definition, Form, Loop, Stmt};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::front::unit::Unit;
use crate::ir::tree::{Kind, Node, Routine, Storage, Symbol, Tree};
use crate::ir::{BinOp, NodeId, StaticKind};
use crate::support::error::Diagnostic;
use crate::support::words::count;

/// An array's lengths, the first 0 if it is unknown. A scalar has none.
pub(super) type Lengths = Vec<u32>;

#[derive(Clone)]
pub(super) struct Binding {
    /// `Kind::Scalar` or `Kind::Array`.
    pub kind: Kind,
    pub lengths: Lengths,
    pub constant: bool,
    pub value: Option<i32>,
}

pub(super) struct Resolver<'a, 'u, 'o> {
    pub text: &'a str,
    pub unit: &'u mut Unit<'o>,
    pub tree: Tree,
    /// The globals first.
    pub scopes: Vec<FxHashMap<&'a str, Binding>>,
    pub symbols: Vec<Symbol>,
    pub taken: FxHashSet<String>,
    pub in_fragment: bool,
    pub loops: usize,
    /// By function: whether it returns a value, and the lengths of its parameters.
    signatures: Vec<(bool, Vec<Lengths>)>,
}

pub(super) fn resolve<'a>(text: &'a str, statements: &'a [Stmt<'a>], unit: &mut Unit) -> Tree {
    let definitions: Vec<(&Definition, &str)> = statements
        .iter()
        .filter_map(|Stmt { form, text }| {
            if let Form::Define(found @ Definition { body: Some(_), .. }) = form {
                Some((found, *text))
            } else {
                None
            }
        })
        .collect();
    // With functions in the file, what it declares at the top is global.
    let is_loose = |form: &Form| match form {
        Form::Define(_) => false,
        Form::Declare(_) => definitions.is_empty(),
        Form::Block(inner) => !inner.is_empty(),
        _ => true,
    };
    let loose: Vec<&Stmt> = statements
        .iter()
        .filter(|statement| is_loose(&statement.form))
        .collect();
    if let Some(first) = loose.first() {
        if definitions.iter().any(|found| found.0.name == "main") {
            unit.error(
                span(text, first.text),
                "this statement is outside every function, though there is a `main`",
            );
            return Tree::default();
        }
        unit.define("main", 0..0);
        unit.fragment = Some(0);
    }
    definitions
        .iter()
        .for_each(|found| unit.define(found.0.name, span(text, found.0.name)));
    let (tree, symbols, taken) = Default::default();
    let signatures = loose
        .first()
        .map(|_| (true, Vec::new()))
        .into_iter()
        .collect();
    let mut this = Resolver {
        text,
        unit,
        tree,
        scopes: vec![FxHashMap::default()],
        symbols,
        taken,
        in_fragment: false,
        loops: 0,
        signatures,
    };
    for Stmt { form, .. } in statements
        .iter()
        .filter(|statement| !is_loose(&statement.form))
    {
        if let Form::Declare(declarators) = form {
            declarators
                .iter()
                .for_each(|declarator| this.declare_global(declarator));
        }
    }
    for (definition, _) in &definitions {
        let params = definition
            .params
            .iter()
            .map(|param| this.lengths(param, true))
            .collect();
        this.signatures.push((definition.returns_value, params));
    }
    if let (Some(first), Some(last)) = (loose.first(), loose.last()) {
        this.in_fragment = true;
        this.begin();
        let mut children: Vec<NodeId> = loose
            .iter()
            .map(|statement| this.statement(statement))
            .collect();
        // A last expression with nothing to assign, as in `7 + 5`, is the fragment's value.
        if let Some(&value) = children
            .last()
            .filter(|&&value| matches!(last.form, Form::Expr(_)) && this.is_result(value))
        {
            children.pop();
            children.push(this.node(Kind::Return, vec![value], last.text));
        }
        this.end(
            "main",
            0,
            children,
            &text[span(text, first.text).start..span(text, last.text).end],
        );
        this.in_fragment = false;
    }
    for (definition, written) in definitions {
        this.begin();
        let lengths = this.signatures[this.tree.routines.len()].1.clone();
        definition
            .params
            .iter()
            .zip(lengths)
            .for_each(|(param, lengths)| this.declare_parameter(param, lengths));
        let children = definition
            .body
            .iter()
            .flatten()
            .map(|statement| this.statement(statement))
            .collect();
        this.end(definition.name, definition.params.len(), children, written);
    }
    this.tree
}

impl<'a> Resolver<'a, '_, '_> {
    pub fn error(&mut self, at: &str, message: impl Into<String>) {
        self.unit.error(span(self.text, at), message);
    }

    /// Reports an error, and gives a stand-in so that checking can go on.
    fn fail(&mut self, at: &str, message: impl Into<String>) -> NodeId {
        self.error(at, message);
        self.node(Kind::Number(0), vec![], at)
    }

    pub fn node(&mut self, kind: Kind, children: Vec<NodeId>, text: &str) -> NodeId {
        let assigns = matches!(kind, Kind::Assign(_) | Kind::Step { .. })
            || children.iter().any(|&child| self.tree[child].assigns);
        let effects = assigns
            || matches!(kind, Kind::Call(_) | Kind::Print | Kind::Read)
            || children.iter().any(|&child| self.tree[child].effects);
        self.tree.nodes.push(Node {
            kind,
            children,
            span: span(self.text, text),
            effects,
            assigns,
        });
        NodeId::new(self.tree.nodes.len() - 1)
    }

    fn begin(&mut self) {
        self.taken = self.scopes[0].keys().map(|&name| name.to_owned()).collect();
        self.scopes.push(FxHashMap::default());
    }

    fn end(&mut self, name: &str, params: usize, children: Vec<NodeId>, text: &str) {
        self.scopes.pop();
        let body = if let [only] = children[..] {
            only
        } else {
            self.node(Kind::Block, children, text)
        };
        self.tree.routines.push(Routine {
            name: name.to_owned(),
            params,
            symbols: std::mem::take(&mut self.symbols),
            body,
            steps: Vec::new(),
        });
    }

    fn is_result(&self, id: NodeId) -> bool {
        match self.tree[id].kind {
            Kind::Call(callee) => self.signatures[callee.index()].0,
            kind => !self.tree[id].assigns && !matches!(kind, Kind::Print | Kind::Read),
        }
    }

    fn scoped(&mut self, statements: &'a [Stmt<'a>]) -> Vec<NodeId> {
        self.scopes.push(FxHashMap::default());
        let nodes = statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect();
        self.scopes.pop();
        nodes
    }

    fn statement(&mut self, Stmt { form, text }: &'a Stmt<'a>) -> NodeId {
        let (kind, children) = match form {
            Form::Expr(expr) => return self.expression(expr).0,
            Form::Declare(declarators) => {
                match declarators
                    .iter()
                    .flat_map(|declarator| self.declare_local(declarator))
                    .collect::<Vec<_>>()
                {
                    assignments if assignments.len() == 1 => return assignments[0],
                    assignments => (Kind::Block, assignments),
                }
            }
            Form::Define(Definition { body: None, .. }) => (Kind::Block, vec![]),
            Form::Define(definition) => {
                return self.fail(
                    definition.name,
                    "a function cannot be defined inside another",
                );
            }
            Form::Block(statements) => (Kind::Block, self.scoped(statements)),
            Form::If(test, branches) => (
                Kind::If,
                [vec![self.value(test)], self.scoped(branches)].concat(),
            ),
            Form::Loop(Loop {
                test,
                step,
                body,
                test_first,
            }) => {
                let test = test
                    .as_ref()
                    .map(|test| self.value(test))
                    .unwrap_or_else(|| self.node(Kind::Number(1), vec![], &text[..0]));
                let step = step.as_ref().map(|step| self.expression(step).0);
                self.loops += 1;
                let body = self.scoped(std::slice::from_ref(body));
                self.loops -= 1;
                (
                    Kind::Loop {
                        test_first: *test_first,
                    },
                    [test].into_iter().chain(body).chain(step).collect(),
                )
            }
            Form::Break | Form::Continue if self.loops == 0 => {
                return self.fail(
                    text,
                    format!("`{}` is outside every loop", text.trim_end_matches(';')),
                );
            }
            Form::Break => (Kind::Break, vec![]),
            Form::Continue => (Kind::Continue, vec![]),
            Form::Return(Some(value)) if !self.signatures[self.tree.routines.len()].0 => {
                return self.fail(value.text, "a `void` function returns no value");
            }
            Form::Return(value) => (
                Kind::Return,
                value.iter().map(|value| self.value(value)).collect(),
            ),
        };
        self.node(kind, children, text)
    }

    pub fn lookup(&self, name: &str) -> Option<&Binding> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    /// In a fragment, a name needs no declaration: it is an array if it is indexed, and else a
    /// variable.
    fn binding(&mut self, name: &'a str, indexed: bool) -> Binding {
        if let Some(binding) = self.lookup(name) {
            return binding.clone();
        }
        if !self.in_fragment {
            let known: Vec<&str> = self
                .scopes
                .iter()
                .flat_map(|scope| scope.keys().copied())
                .collect();
            self.unit.errors.push(
                Diagnostic::at(span(self.text, name), format!("`{name}` is not declared"))
                    .suggest(name, known),
            );
        }
        let constant = if indexed {
            None
        } else {
            self.unit
                .named_constant(name)
                .and_then(|operand| operand.constant())
        };
        let (kind, lengths) = match constant {
            Some(value) => (Kind::Number(value), vec![]),
            None if indexed => (
                Kind::Array(Storage::Global(self.unit.data(
                    name,
                    StaticKind::Unsized,
                    0,
                ))),
                vec![0],
            ),
            None => (Kind::Scalar(self.local(name, None)), vec![]),
        };
        let binding = Binding {
            kind,
            lengths,
            constant: constant.is_some(),
            value: None,
        };
        self.scopes[1].insert(name, binding.clone());
        binding
    }

    /// An expression that must be an `int`.
    pub fn value(&mut self, expr: &Expr<'a>) -> NodeId {
        let (id, lengths) = self.expression(expr);
        match self.tree[id].kind {
            _ if !lengths.is_empty() => self.fail(
                expr.text,
                format!("`{}` is an array, where a number is needed", expr.text),
            ),
            Kind::Print => self.fail(expr.text, "`print` gives no value"),
            Kind::Call(callee) if !self.signatures[callee.index()].0 => {
                self.fail(expr.text, "this function is `void`, and gives no value")
            }
            _ => id,
        }
    }

    fn target(&mut self, expr: &Expr<'a>) -> NodeId {
        let id = self.value(expr);
        match expr.shape {
            Shape::Name(name) if self.lookup(name).is_some_and(|binding| binding.constant) => {
                self.fail(expr.text, format!("`{name}` is a constant"))
            }
            Shape::Name(_) | Shape::Index | Shape::Deref => id,
            _ => self.fail(expr.text, "only a variable or an element can be assigned"),
        }
    }

    fn expression(&mut self, expr: &Expr<'a>) -> (NodeId, Lengths) {
        let parts = &expr.parts;
        let kind = match expr.shape {
            Shape::Number(value)
                if i32::try_from(value).is_err()
                    && !expr.text.trim_start_matches(['-', '(']).starts_with('0') =>
            {
                return (
                    self.fail(expr.text, "this constant does not fit in an `int`"),
                    vec![],
                );
            }
            Shape::Number(value) => Kind::Number(self.unit.literal(value)),
            Shape::Name(name) => {
                let binding = self.binding(name, false);
                return (self.node(binding.kind, vec![], expr.text), binding.lengths);
            }
            Shape::Index => return self.index(expr),
            Shape::Call(name) => return (self.call(name, expr), vec![]),
            Shape::Real | Shape::Text(_) => {
                return (
                    self.fail(
                        expr.text,
                        "strings are outside this language: `print` takes a number",
                    ),
                    vec![],
                );
            }
            Shape::Deref | Shape::AddressOf => {
                return (
                    self.fail(
                        expr.text,
                        "pointers are outside this language: use an array",
                    ),
                    vec![],
                );
            }
            Shape::Unary(op) => Kind::Unary(op),
            Shape::Binary(BinOp::Both) => Kind::And,
            Shape::Binary(BinOp::Either) => Kind::Or,
            Shape::Binary(op) => Kind::Binary(op),
            Shape::Choose => Kind::Choose,
            Shape::Assign(op) => Kind::Assign(op),
            Shape::Step { op, after } => Kind::Step { op, after },
            Shape::Comma => Kind::Comma,
        };
        let child = |(position, part): (usize, &Expr<'a>)| match (kind, position) {
            (Kind::Assign(_) | Kind::Step { .. }, 0) => self.target(part),
            (Kind::Comma, _) | (Kind::Choose, 1..) | (Kind::And | Kind::Or, 1)
                if matches!(part.shape, Shape::Call(_) | Shape::Comma) =>
            {
                self.expression(part).0
            }
            _ => self.value(part),
        };
        let children = parts.iter().enumerate().map(child).collect();
        (self.node(kind, children, expr.text), vec![])
    }

    fn index(&mut self, expr: &Expr<'a>) -> (NodeId, Lengths) {
        let base = &expr.parts[0];
        base.name()
            .into_iter()
            .for_each(|name| _ = self.binding(name, true));
        let (array, lengths) = self.expression(base);
        let index = self.value(&expr.parts[1]);
        let Some((_, rest)) = lengths.split_first() else {
            return (
                self.fail(
                    base.text,
                    format!(
                        "`{}` is a scalar, not an array, and cannot be indexed",
                        base.text
                    ),
                ),
                vec![],
            );
        };
        let stride = rest
            .iter()
            .fold(4_u32, |bytes, &length| bytes.wrapping_mul(length));
        (
            self.node(
                Kind::Index {
                    stride,
                    element: rest.is_empty(),
                },
                vec![array, index],
                expr.text,
            ),
            rest.to_vec(),
        )
    }

    fn call(&mut self, name: &'a str, expr: &Expr<'a>) -> NodeId {
        let (kind, params) = match (self.unit.known_function(name), name) {
            _ if self.scopes[1..]
                .iter()
                .any(|scope| scope.contains_key(name)) =>
            {
                return self.fail(name, format!("`{name}` is a variable here, not a function"));
            }
            (Some(callee), _) => (
                Kind::Call(callee),
                self.signatures[callee.index()].1.clone(),
            ),
            (None, "print" | "write") => (Kind::Print, vec![vec![]]),
            (None, "read") => (Kind::Read, vec![]),
            (None, _) => {
                let known = self
                    .unit
                    .symbols
                    .functions
                    .iter()
                    .map(String::as_str)
                    .chain(["print", "read"]);
                let error =
                    Diagnostic::at(span(self.text, name), format!("unknown function `{name}`"))
                        .suggest(name, known);
                self.unit.errors.push(error);
                return self.node(Kind::Number(0), vec![], name);
            }
        };
        if params.len() != expr.parts.len() {
            return self.fail(
                expr.text,
                format!(
                    "`{name}` takes {}, but this call passes {}",
                    count(params.len(), "argument"),
                    expr.parts.len()
                ),
            );
        }
        let argument = |(arg, wanted): (&Expr<'a>, &Lengths)| {
            if wanted.is_empty() {
                return self.value(arg);
            }
            arg.name()
                .into_iter()
                .for_each(|name| _ = self.binding(name, true));
            match self.expression(arg) {
                (id, lengths) if lengths.get(1..) == wanted.get(1..) => id,
                _ => self.fail(
                    arg.text,
                    format!(
                        "`{name}` takes an array here, with the same row lengths as its parameter"
                    ),
                ),
            }
        };
        let children = expr.parts.iter().zip(&params).map(argument).collect();
        self.node(kind, children, expr.text)
    }
}
