//! Three-address code in its infix spellings, and quadruples. Both read into the same statements.

mod calls;
mod dialect;
mod grammar;
mod layout;
mod lower;
mod quads;
mod routines;

pub use grammar::starts_with_keyword;
pub use layout::is_statement;
pub use quads::is_quadruple;

use crate::front::text::expr::Expr;
use crate::front::unit::Unit;
use crate::front::unit::link;
use crate::front::{Options, Syntax};
use crate::ir::{BinOp, Program, Shown};
use crate::support::error::Result;

/// The right side of an assignment, or a statement of its own.
#[derive(Clone, Debug)]
enum Value<'a> {
    Expr(Expr<'a>),
    /// A call whose arguments were set aside before it, perhaps with their number.
    Staged {
        callee: &'a str,
        count: Option<usize>,
    },
    Alloc {
        size: Expr<'a>,
        words: bool,
    },
    Read,
}

#[derive(Clone, Debug)]
enum Statement<'a> {
    /// `LABEL l`
    Label(&'a str),
    Assign {
        target: Expr<'a>,
        op: Option<BinOp>,
        value: Value<'a>,
    },
    Eval(Value<'a>),
    Goto(&'a str),
    If {
        test: Expr<'a>,
        wanted: bool,
        then: &'a str,
        otherwise: Option<&'a str>,
    },
    Return(Option<Expr<'a>>),
    Print {
        values: Vec<Expr<'a>>,
        shown: Option<Shown>,
        end: Option<char>,
    },
    Param {
        value: Expr<'a>,
        reversed: bool,
    },
    /// With the number of bytes.
    PopParams(Option<u32>),
    Halt,
    Nop,
    /// The fields of a `[]=` quadruple, until the rest of the program tells which is the array.
    StoreEitherWay([Expr<'a>; 3]),

    // The rest declare, and are not statements of the program.
    /// `L1:`, which marks the next statement.
    Mark(&'a str),
    /// `(1)`, which numbers it.
    Number(u32),
    /// `B1` in the margin: a label only if something jumps to it.
    Margin(&'a str),
    Function {
        name: &'a str,
        params: Option<Vec<&'a str>>,
    },
    BeginFunc(Option<Vec<&'a str>>),
    EndFunc,
    /// An array in the frame with its bytes, or a scalar in memory.
    Local {
        name: &'a str,
        bytes: Option<u32>,
    },
    /// A static array if it has brackets, which may hold its bytes.
    Global {
        name: &'a str,
        brackets: Option<Option<u32>>,
        init: Vec<i32>,
    },
}

/// A statement and its text.
type Item<'a> = (Statement<'a>, &'a str);

impl<'a> Statement<'a> {
    fn is_executable(&self) -> bool {
        use Statement::*;
        !matches!(
            self,
            Mark(_)
                | Number(_)
                | Margin(_)
                | Function { .. }
                | BeginFunc(_)
                | EndFunc
                | Local { .. }
                | Global { .. }
        )
    }

    fn expressions(&self) -> Vec<&Expr<'a>> {
        let (first, value) = match self {
            Self::Assign { target, value, .. } => (Some(target), Some(value)),
            Self::Eval(value) => (None, Some(value)),
            Self::If { test: expr, .. }
            | Self::Return(Some(expr))
            | Self::Param { value: expr, .. } => (Some(expr), None),
            Self::Print { values, .. } => return values.iter().collect(),
            _ => (None, None),
        };
        let second = if let Some(Value::Expr(expr) | Value::Alloc { size: expr, .. }) = value {
            Some(expr)
        } else {
            None
        };
        first.into_iter().chain(second).collect()
    }
}

pub fn read(text: &str, syntax: Syntax, options: &Options) -> Result<Program> {
    let assign = [":=", "←", "<--", " <- "]
        .into_iter()
        .find(|spelling| text.contains(spelling))
        .map_or("=", str::trim);
    let mut unit = Unit::new(options, assign);
    let mut items = layout::items(text, syntax, &mut unit)?;
    if syntax == Syntax::Quads {
        quads::settle_stores(&mut items, &mut unit);
    }
    let routines = routines::split(text, items, &mut unit);
    for routine in &routines {
        lower::lower(text, routine, &routines, &mut unit);
    }
    link(unit)
}
