//! Resolves names and checks types, which turns the statements as written into the tree.

mod declare;
mod expressions;
mod scopes;
mod shapes;
mod statements;
mod unsigned;

use std::mem;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::ast::{Definition, Form, Stmt};
use crate::front::text::lex::span;
use crate::front::unit::Unit;
use crate::ir::tree::{Kind, Node, Routine, Symbol, Tree};
use crate::ir::{FuncId, NodeId};
use scopes::Scopes;

/// An array's lengths, the first 0 if it is unknown. A scalar has none.
type Lengths = Vec<u32>;

/// What a call needs to know of a function.
struct Signature {
    returns_value: bool,
    params: Vec<Lengths>,
}

struct Resolver<'a, 'u, 'o> {
    text: &'a str,
    unit: &'u mut Unit<'o>,
    tree: Tree,
    signatures: IndexVec<FuncId, Signature>,
    scopes: Scopes<'a>,
    /// The parameters and locals of the current function.
    symbols: Vec<Symbol>,
    in_fragment: bool,
    /// The nodes whose type is `unsigned`.
    unsigned: FxHashSet<NodeId>,
    /// How many loops are around the current statement.
    loops: usize,
}

/// A function that has a body.
struct Defined<'a> {
    definition: &'a Definition<'a>,
    body: &'a [Stmt<'a>],
    text: &'a str,
}

/// The tree of a program, with its functions defined in `unit`. The statements outside every
/// function are a fragment, which comes first, as `main`.
pub fn resolve<'a>(text: &'a str, statements: &'a [Stmt<'a>], unit: &mut Unit) -> Tree {
    let functions: Vec<Defined> = statements.iter().filter_map(defined).collect();
    // With functions in the file, what it declares at the top is global.
    let is_loose = |statement: &&Stmt| match &statement.form {
        Form::Define(_) => false,
        Form::Declare(_) => functions.is_empty(),
        Form::Block(inner) => !inner.is_empty(),
        _ => true,
    };
    let (loose, top): (Vec<&Stmt>, Vec<&Stmt>) = statements.iter().partition(is_loose);
    let mut resolver = Resolver::new(text, unit);
    if let Some(first) = loose.first() {
        if functions.iter().any(|each| each.definition.name == "main") {
            let why = "this statement is outside every function, though there is a `main`";
            resolver.error(first.text, why);
            return Tree::default();
        }
        resolver.define_fragment();
    }
    resolver.declare_top(&functions, &top);
    resolver.fragment(&loose);
    for function in &functions {
        resolver.function(function);
    }
    resolver.tree
}

fn defined<'a>(statement: &'a Stmt<'a>) -> Option<Defined<'a>> {
    let Form::Define(definition) = &statement.form else {
        return None;
    };
    Some(Defined {
        definition,
        body: definition.body.as_ref()?,
        text: statement.text,
    })
}

impl<'a, 'u, 'o> Resolver<'a, 'u, 'o> {
    fn new(text: &'a str, unit: &'u mut Unit<'o>) -> Self {
        Self {
            text,
            unit,
            tree: Tree::default(),
            signatures: IndexVec::new(),
            scopes: Scopes::default(),
            symbols: Vec::new(),
            in_fragment: false,
            unsigned: FxHashSet::default(),
            loops: 0,
        }
    }

    fn error(&mut self, at: &str, message: impl Into<String>) {
        self.unit.error(span(self.text, at), message);
    }

    /// Reports an error, and gives a stand-in so that checking can go on.
    fn fail(&mut self, at: &str, message: impl Into<String>) -> NodeId {
        self.error(at, message);
        self.leaf(Kind::Number(0), at)
    }

    fn leaf(&mut self, kind: Kind, text: &str) -> NodeId {
        self.node(kind, Vec::new(), text)
    }

    fn node(&mut self, kind: Kind, children: Vec<NodeId>, text: &str) -> NodeId {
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
        })
    }

    /// One node for a row of statements.
    fn sequence(&mut self, statements: Vec<NodeId>, text: &str) -> NodeId {
        match statements[..] {
            [only] => only,
            _ => self.node(Kind::Block, statements, text),
        }
    }

    fn define_fragment(&mut self) {
        self.unit.define("main", 0..0);
        self.unit.fragment = Some(0);
        self.signatures.push(Signature {
            returns_value: true,
            params: Vec::new(),
        });
    }

    /// Declares what every function can see. The globals come after the names of the functions,
    /// which they must not take, and before the signatures, whose lengths may use them.
    fn declare_top(&mut self, functions: &[Defined<'a>], top: &[&'a Stmt<'a>]) {
        for Defined { definition, .. } in functions {
            let place = span(self.text, definition.name);
            self.unit.define(definition.name, place);
        }
        for statement in top {
            if let Form::Declare(declarators) = &statement.form {
                for declarator in declarators {
                    self.declare_global(declarator);
                }
            }
        }
        for Defined { definition, .. } in functions {
            let params = definition.params.iter();
            let signature = Signature {
                returns_value: definition.returns_value,
                params: params.map(|param| self.open_lengths(param)).collect(),
            };
            self.signatures.push(signature);
        }
    }

    /// The signature of the function that is being resolved.
    fn own_signature(&self) -> &Signature {
        &self.signatures[FuncId::new(self.tree.routines.len())]
    }

    fn fragment(&mut self, statements: &[&'a Stmt<'a>]) {
        let (Some(first), Some(last)) = (statements.first(), statements.last()) else {
            return;
        };
        self.in_fragment = true;
        self.scopes.open_function();
        let mut body: Vec<NodeId> = statements.iter().map(|each| self.statement(each)).collect();
        // A last expression with nothing to assign, as in `7 + 5`, is the fragment's value.
        if let Form::Expr(_) = last.form
            && let Some(value) = body.pop_if(|value| self.is_result(*value))
        {
            body.push(self.node(Kind::Return, vec![value], last.text));
        }
        let whole = span(self.text, first.text).start..span(self.text, last.text).end;
        self.end_routine("main", 0, body, &self.text[whole]);
        self.in_fragment = false;
    }

    /// Whether an expression is there for its value, and not for what it does.
    fn is_result(&self, id: NodeId) -> bool {
        match self.tree[id].kind {
            Kind::Call(callee) => self.signatures[callee].returns_value,
            Kind::Print | Kind::Read => false,
            _ => !self.tree[id].assigns,
        }
    }

    fn function(&mut self, function: &Defined<'a>) {
        let Definition { name, params, .. } = function.definition;
        self.scopes.open_function();
        for (param, lengths) in params.iter().zip(self.own_signature().params.clone()) {
            self.declare_parameter(param, lengths);
        }
        let body = self.statements(function.body);
        self.end_routine(name, params.len(), body, function.text);
    }

    fn end_routine(&mut self, name: &str, params: usize, body: Vec<NodeId>, text: &str) {
        self.scopes.close();
        let body = self.sequence(body, text);
        self.tree.routines.push(Routine {
            name: name.to_owned(),
            params,
            symbols: mem::take(&mut self.symbols),
            body,
            steps: Vec::new(),
        });
    }
}
