//! Expressions, with C's precedence. All readers share this grammar; each hands it a `Dialect` with
//! the few rules in which they differ.

mod constants;
mod dialect;
mod grammar;
mod operators;

pub use constants::{past_dots, string_constant};
pub use dialect::{Dialect, Word};
pub use grammar::Grammar;
pub use operators::{LOOSEST, Precedence, compound, named_operator, operator, precedence, step};

use crate::ir::{Access, BinOp, UnOp};

/// What an expression is; its operands are in `Expr::parts`.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape<'a> {
    Number(i64),
    /// A constant that is not a whole number.
    Real,
    /// `...`, a value that an exercise leaves out.
    Omitted,
    Text(String),
    Name(&'a str),
    Unary(UnOp),
    Deref,
    AddressOf,
    /// `p[i] as byte`
    As(Access),
    Binary(BinOp),
    Index,
    Call(&'a str),
    /// `a ? b : c`, or `if a then b else c`
    Choose,
    /// `=`, or `+=` and its kin
    Assign(Option<BinOp>),
    /// `++` or `--`, before or after its target
    Step {
        op: BinOp,
        after: bool,
    },
    Comma,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr<'a> {
    pub shape: Shape<'a>,
    pub parts: Vec<Expr<'a>>,
    pub text: &'a str,
    /// How many operators the longest path down to a leaf has.
    height: u32,
}

impl<'a> Expr<'a> {
    pub fn new(shape: Shape<'a>, parts: Vec<Self>, text: &'a str) -> Self {
        Self {
            height: parts.iter().map(|part| part.height + 1).max().unwrap_or(0),
            shape,
            parts,
            text,
        }
    }

    /// The name, if the expression is nothing else.
    pub fn name(&self) -> Option<&'a str> {
        match self.shape {
            Shape::Name(name) => Some(name),
            _ => None,
        }
    }
}
