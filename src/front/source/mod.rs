//! Source input: a subset of C, and the `def` language. Both are parsed into the same statements,
//! resolved into one tree, and translated to three-address code.

mod declare;
mod grammar;
mod resolve;
mod translate;

use std::sync::Arc;

pub use grammar::C;

use crate::front::text::expr::Expr;
use crate::front::unit::Unit;
use crate::front::unit::link;
use crate::front::{Options, Syntax};
use crate::ir::Program;
use crate::support::error::{Error, Result};

#[derive(Debug)]
enum Initializer<'a> {
    Value(Expr<'a>),
    List(Vec<Initializer<'a>>),
}

#[derive(Debug)]
struct Declarator<'a> {
    name: &'a str,
    /// An array's lengths; the first may be left out.
    dimensions: Vec<Option<Expr<'a>>>,
    init: Option<Initializer<'a>>,
    constant: bool,
    text: &'a str,
}

#[derive(Debug)]
struct Definition<'a> {
    name: &'a str,
    returns_value: bool,
    params: Vec<Declarator<'a>>,
    /// A prototype has none.
    body: Option<Vec<Stmt<'a>>>,
}

#[derive(Debug)]
enum Form<'a> {
    Expr(Expr<'a>),
    Declare(Vec<Declarator<'a>>),
    Define(Definition<'a>),
    Block(Vec<Stmt<'a>>),
    If(Expr<'a>, Vec<Stmt<'a>>),
    Loop {
        test: Option<Expr<'a>>,
        step: Option<Expr<'a>>,
        body: Box<Stmt<'a>>,
        test_first: bool,
    },
    Break,
    Continue,
    Return(Option<Expr<'a>>),
}

/// A statement and its text.
type Stmt<'a> = (Form<'a>, &'a str);

pub fn read(text: &str, syntax: Syntax, options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, ":=");
    let (statements, errors) = if syntax == Syntax::C {
        grammar::c(text)
    } else {
        grammar::def(text)
    };
    Error::check(errors)?;
    let mut tree = resolve::resolve(text, &statements, &mut unit);
    Error::check(std::mem::take(&mut unit.errors))?;
    translate::translate(&mut tree, &mut unit)?;
    Ok(Program {
        tree: Some(Arc::new(tree)),
        ..link(unit)?
    })
}
