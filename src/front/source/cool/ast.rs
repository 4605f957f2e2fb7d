//! A program in Cool as it is written. Every slice points into its text.

use crate::ir::{BinOp, UnOp};

pub struct Class<'a> {
    pub name: &'a str,
    pub parents: Vec<&'a str>,
    /// From `class` to the last parent.
    pub heading: &'a str,
    pub attributes: Vec<Variable<'a>>,
    pub methods: Vec<Method<'a>>,
}

/// An attribute, a parameter, or a name of a `let`.
pub struct Variable<'a> {
    pub name: &'a str,
    pub type_name: &'a str,
    pub init: Option<Expr<'a>>,
    pub text: &'a str,
}

pub struct Method<'a> {
    pub name: &'a str,
    pub params: Vec<Variable<'a>>,
    pub result: &'a str,
    /// From its name to the type of its result.
    pub heading: &'a str,
    pub body: Expr<'a>,
}

/// What an expression is; the comments list its parts.
pub enum Shape<'a> {
    Int(i32),
    Bool(bool),
    String(Vec<u8>),
    Name(&'a str),
    New(&'a str),
    /// value
    Assign(&'a str),
    Unary(UnOp),
    IsVoid,
    Binary(BinOp),
    /// the arguments, and then the object. `of` is the class of a static dispatch.
    Dispatch {
        method: &'a str,
        of: Option<&'a str>,
    },
    /// condition, then, else
    If,
    /// condition, body
    While,
    Block,
    /// The body of a method that a slide leaves out.
    LeftOut,
    /// body
    Let(Vec<Variable<'a>>),
}

pub struct Expr<'a> {
    pub shape: Shape<'a>,
    pub parts: Vec<Expr<'a>>,
    pub text: &'a str,
    /// How many operators the longest path down to a leaf has.
    pub height: u32,
}
