//! The statements of a source program as they are written, before any name is resolved.

use crate::front::text::expr::Expr;

/// A statement and its text.
#[derive(Debug)]
pub struct Stmt<'a> {
    pub form: Form<'a>,
    pub text: &'a str,
}

#[derive(Debug)]
pub enum Form<'a> {
    Expr(Expr<'a>),
    Declare(Vec<Declarator<'a>>),
    Define(Definition<'a>),
    Block(Vec<Stmt<'a>>),
    /// The test, and one branch or two.
    If(Expr<'a>, Vec<Stmt<'a>>),
    Loop(Loop<'a>),
    Break,
    Continue,
    Return(Option<Expr<'a>>),
}

/// A `while`, `do` or `for` loop.
#[derive(Debug)]
pub struct Loop<'a> {
    pub test: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
    pub body: Box<Stmt<'a>>,
    /// A `do` loop does not test first.
    pub test_first: bool,
}

/// A function.
#[derive(Debug)]
pub struct Definition<'a> {
    pub name: &'a str,
    pub returns_value: bool,
    pub params: Vec<Declarator<'a>>,
    /// A prototype has none.
    pub body: Option<Vec<Stmt<'a>>>,
}

/// One variable, array or parameter.
#[derive(Debug)]
pub struct Declarator<'a> {
    pub name: &'a str,
    /// An array's lengths; the first may be left out.
    pub dimensions: Vec<Option<Expr<'a>>>,
    pub init: Option<Initializer<'a>>,
    pub constant: bool,
    pub text: &'a str,
}

#[derive(Debug)]
pub enum Initializer<'a> {
    Value(Expr<'a>),
    /// In braces.
    List(Vec<Initializer<'a>>),
}
