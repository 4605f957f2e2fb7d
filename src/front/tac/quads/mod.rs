//! Quadruples: `(op, a, b, result)`, or the rows of a table with those columns. A line may also be
//! in infix form.

mod fields;
mod meaning;
mod stores;

use super::layout::{self, number};
use super::statement::Statement;
use super::{assignment_sign, grammar, program};
use crate::front::options::Options;
use crate::front::text::lex::{Parsed, no_match};
use crate::front::unit::Unit;
use crate::ir::Program;
use crate::support::error::Result;
use fields::quadruple;

pub fn read(text: &str, options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, assignment_sign(text));
    let mut items = layout::items(text, statement, &mut unit)?;
    stores::settle(&mut items, &mut unit);
    program(text, items, unit)
}

pub fn is_quadruple(line: &str) -> bool {
    let unnumbered = number(line).map_or(line, |(rest, _)| rest);
    quadruple(unnumbered).is_some()
}

/// statement = quadruple | infix-statement
fn statement(input: &str) -> Parsed<'_, Statement<'_>> {
    if !is_quadruple(input) {
        return grammar::statement(input);
    }
    match quadruple(input) {
        Some((rest, quadruple)) => Ok((rest, quadruple.statement()?)),
        None => no_match(input),
    }
}
