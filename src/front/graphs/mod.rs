//! Bare interference graphs: DIMACS, undirected DOT, and Appel and George's format.

mod appel;
mod builder;
mod dimacs;
mod dot;

pub use appel::APPEL;
pub use dimacs::DIMACS;
pub use dot::DOT;

use crate::front::text::lex::{Stop, diagnose, expected, is_blank};
use crate::support::error::{Error, Result};

/// Reading stops after this many broken lines.
const MOST_ERRORS: usize = 100;

/// Reads each line that is not blank. `read` gives what it leaves of the line, which must be
/// nothing.
fn each_line<'a>(
    text: &'a str,
    mut read: impl FnMut(&'a str) -> Result<&'a str, Stop<'a>>,
) -> Result<()> {
    let mut errors = Vec::new();
    for line in text.lines().filter(|line| !is_blank(line)) {
        if let Err(stop) = read(line).and_then(end_of_line) {
            errors.push(diagnose(text, stop));
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    Error::check(errors)
}

fn end_of_line(rest: &str) -> Result<(), Stop<'_>> {
    if is_blank(rest) {
        Ok(())
    } else {
        expected("the end of the line", rest)
    }
}
