//! Three-address code in its infix spellings, and quadruples. Both read into the same statements.
//!
//! `layout` cuts the lines into statements, which `grammar` or `quads` reads. `routines` divides
//! them into functions, and `lower` turns each into the IR.

mod dialect;
mod grammar;
mod layout;
mod lower;
pub mod quads;
mod routines;
mod statement;

pub use grammar::starts_with_keyword;
pub use layout::is_statement;
pub use quads::is_quadruple;

use crate::front::options::Options;
use crate::front::unit::{Unit, link};
use crate::ir::Program;
use crate::support::error::Result;
use statement::Item;

pub fn read(text: &str, options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, assignment_sign(text));
    let items = layout::items(text, grammar::statement, &mut unit)?;
    program(text, items, unit)
}

/// How the text writes an assignment.
fn assignment_sign(text: &str) -> &'static str {
    [":=", "←", "<--", " <- "]
        .into_iter()
        .find(|spelling| text.contains(spelling))
        .map_or("=", str::trim)
}

/// The program that the statements of `text` make.
fn program(text: &str, items: Vec<Item>, mut unit: Unit) -> Result<Program> {
    let routines = routines::split(text, items, &mut unit);
    for routine in &routines {
        lower::lower(text, routine, &routines, &mut unit);
    }
    link(unit)
}
