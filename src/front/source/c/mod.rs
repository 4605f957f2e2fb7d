//! The C subset: `int`, arrays, functions and structured control flow.

mod declarations;
mod statements;
mod words;

pub use words::DIALECT;

use std::cell::RefCell;

use super::program;
use crate::front::options::Options;
use crate::front::text::expr::Grammar;
use crate::front::text::lex::{is_blank, span, token};
use crate::ir::Program;
use crate::support::error::{Diagnostic, Error, Result};

/// The rules of the grammar are its methods.
struct Reader<'a> {
    text: &'a str,
    grammar: Grammar,
    /// The statements that were broken, and skipped.
    errors: RefCell<Vec<Diagnostic>>,
}

/// program = statement*
pub fn read(text: &str, options: &Options) -> Result<Program> {
    let reader = Reader {
        text,
        grammar: Grammar::new(DIALECT),
        errors: RefCell::default(),
    };
    let (rest, statements) = reader.statements(text);
    Error::check(reader.errors.into_inner())?;
    if !is_blank(rest) {
        let place = span(text, token(rest));
        return Err(Diagnostic::at(place, "this `}` closes nothing").into());
    }
    program(text, &statements, options)
}
