//! Source input: a subset of C, and the `def` language. Both are parsed into the same statements,
//! resolved into one tree, and translated to three-address code.

mod ast;
mod c;
mod def;
mod resolve;
mod translate;

pub use c::C;
pub use def::DEF;

use std::sync::Arc;

use crate::front::options::Options;
use crate::front::unit::{Unit, link};
use crate::ir::Program;
use crate::support::error::Result;
use ast::Stmt;

/// A grammar stops reading after this many errors.
const MOST_ERRORS: usize = 100;

/// The program that the statements of `text` make.
fn program(text: &str, statements: &[Stmt], options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, ":=");
    let mut tree = resolve::resolve(text, statements, &mut unit);
    unit.check()?;
    translate::translate(&mut tree, &mut unit)?;
    Ok(Program {
        tree: Some(Arc::new(tree)),
        ..link(unit)?
    })
}
