//! Resolves names and checks types, which lowers a C program as it is written to the core tree.

mod assignments;
mod calls;
mod constants;
mod conversions;
mod declare;
mod expressions;
mod formats;
mod functions;
mod initializers;
mod library;
mod operators;
mod returns;
mod scopes;
mod specifiers;
mod statements;
mod statics;
mod types;
mod unsigned;
mod varying;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Base, Declaration, Declarator, Definition, Form, Specifiers, Stmt};
use super::builder::{Builder, Owner};
use super::extent::Extent;
use crate::front::unit::Unit;
use crate::ir::{FuncId, NodeId, Program, StaticId};
use crate::support::error::Result;
use functions::Current;
use library::Library;
use scopes::Scopes;
use statics::Progress;
use types::{Records, Sort, Type};
use varying::Lengths;

/// A message quotes no more bytes of the program than this.
const QUOTED: usize = 40;

/// A resolved expression.
#[derive(Clone)]
struct Typed {
    id: NodeId,
    ty: Type,
    at: Extent,
    /// Whether it stands for a variable or for memory, and so has an address.
    is_place: bool,
}

impl Typed {
    fn new(id: NodeId, ty: Type, at: Extent) -> Self {
        Self {
            id,
            ty,
            at,
            is_place: false,
        }
    }

    fn place(id: NodeId, ty: Type, at: Extent) -> Self {
        Self {
            id,
            ty,
            at,
            is_place: true,
        }
    }
}

/// What an expression is evaluated for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    Effect,
}

pub struct Resolver<'a, 'o> {
    text: &'a str,
    pub out: Builder<'o>,
    scopes: Scopes,
    records: Records,
    library: Library,
    /// The functions that the program defines, even further down.
    defined: FxHashMap<Rc<str>, FuncId>,
    function: Current,
    lengths: Lengths,
    /// By global.
    progress: FxHashMap<StaticId, Progress>,
    /// The names that stand after a unary `&` anywhere.
    addressed: FxHashSet<Rc<str>>,
    /// The nodes that read a `const` whose value is known.
    known_values: FxHashMap<NodeId, i32>,
    /// The nodes that are `unsigned` only by a constant in them.
    undeclared_unsigned: FxHashSet<NodeId>,
    /// The constants that are `long long`, and would fit an `unsigned`.
    exact_long_longs: FxHashSet<NodeId>,
    /// Whether the expression at hand is never run, as under `sizeof`.
    is_unevaluated: bool,
    /// Whether it is an initial value of static data.
    is_static: bool,
    /// The bytes of static data that have been given initial values.
    initialized_bytes: u64,
}

/// The program that the statements of `text` make. Those outside every function are a fragment,
/// which comes first, as `main`.
pub fn program(
    text: &str,
    statements: &[Stmt],
    addressed: FxHashSet<Rc<str>>,
    unit: Unit,
) -> Result<Program> {
    let mut resolver = Resolver {
        addressed,
        ..Resolver::new(text, unit)
    };
    let functions: Vec<(&Definition, Extent)> = statements.iter().filter_map(defined).collect();
    let main = functions
        .iter()
        .find(|(each, _)| &*each.name.text == "main");

    // With functions in the file, what it declares at the top is global.
    let is_loose = |statement: &&Stmt| match &statement.form {
        Form::Define(_) => false,
        Form::Declare(declaration) => {
            functions.is_empty()
                && !(declaration.declarators.iter().all(Declarator::is_function)
                    && is_plain(declaration))
        }
        Form::Block(inner) => !inner.is_empty(),
        _ => true,
    };
    let (loose, top): (Vec<&Stmt>, Vec<&Stmt>) = statements.iter().partition(is_loose);
    let mut fragment = None;
    if let Some(first) = loose.first() {
        if main.is_some() {
            return Err(first
                .at
                .error("this statement is outside every function, though there is a `main`")
                .into());
        }
        resolver.out.unit.fragment = Some(0);
        fragment = Some(resolver.out.declare_function("main", Owner::User));
    }

    for (Definition { name, .. }, _) in &functions {
        let id = resolver.out.declare_function(&name.text, Owner::User);
        resolver.defined.insert(name.text.clone(), id);
    }
    // Every function can see all that is declared at the top, even further down.
    for statement in top {
        match &statement.form {
            Form::Define(definition) => {
                resolver.declare_function(definition, resolver.defined[&definition.name.text])
            }
            Form::Declare(declaration) => _ = resolver.declaration(declaration),
            _ => {}
        }
    }
    if let Some(id) = fragment {
        resolver.fragment(id, &loose);
    }
    for &(definition, at) in &functions {
        resolver.define_function(definition, at);
    }
    resolver.define_library();
    let ends_with_zero =
        main.is_some_and(|(main, _)| !matches!(main.header.specifiers.base, Base::Void));
    let mut program = Program {
        ends_with_zero,
        ..resolver.out.finish()?
    };
    returns::note_missing(&mut program);
    Ok(program)
}

/// Whether a declaration can be understood before all others: it names no type of the program's.
fn is_plain(declaration: &Declaration) -> bool {
    let is_basic =
        |specifiers: &Specifiers| matches!(specifiers.base, Base::Void | Base::Integer(_));
    let mut params = declaration
        .declarators
        .iter()
        .flat_map(Declarator::parameters);
    is_basic(&declaration.specifiers) && params.all(|param| is_basic(&param.specifiers))
}

fn defined(statement: &Stmt) -> Option<(&Definition, Extent)> {
    match &statement.form {
        Form::Define(definition) => Some((definition, statement.at)),
        _ => None,
    }
}

impl<'a, 'o> Resolver<'a, 'o> {
    pub fn new(text: &'a str, unit: Unit<'o>) -> Self {
        Self {
            text,
            out: Builder::new(unit),
            scopes: Scopes::default(),
            records: Records::default(),
            library: Library::default(),
            defined: FxHashMap::default(),
            function: Current::default(),
            lengths: Lengths::default(),
            progress: FxHashMap::default(),
            addressed: FxHashSet::default(),
            known_values: FxHashMap::default(),
            undeclared_unsigned: FxHashSet::default(),
            exact_long_longs: FxHashSet::default(),
            is_unevaluated: false,
            is_static: false,
            initialized_bytes: 0,
        }
    }

    /// Reports an error, and gives a stand-in so that checking can go on.
    fn fail(&mut self, at: Extent, message: impl Into<String>) -> Typed {
        self.out.error(at, message);
        self.broken(at)
    }

    /// Adds a help to the error that has just been reported.
    fn hint(&mut self, help: impl Into<String>) {
        if let Some(error) = self.out.unit.errors.last_mut() {
            error.help = Some(help.into());
        }
    }

    fn broken(&mut self, at: Extent) -> Typed {
        Typed::place(self.out.number(0, at), Sort::Broken.into(), at)
    }

    /// A phrase of the program in backquotes, or `this` if it is long or comes from a header.
    fn quote(&self, at: Extent) -> String {
        match self.text.get(at.span()) {
            Some(phrase)
                if (1..=QUOTED).contains(&phrase.len()) && !phrase.contains(['\n', '#']) =>
            {
                format!("`{phrase}`")
            }
            _ => "this".into(),
        }
    }
}
