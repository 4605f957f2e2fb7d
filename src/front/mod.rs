//! From the bytes of a file to a program. Each syntax has its own reader; all of them build the
//! same `Program`.

mod bril;
mod detect;
mod graphs;
pub mod options;
mod source;
mod tac;
mod text;
mod unit;

pub use options::{Options, Syntax};
pub use text::decode::clean;
pub use text::lex::value;

use text::{decode, margins};

use crate::ir::Program;
use crate::support::error::{Error, Result};

/// The cleaned text, which every span points into, and what it says.
pub struct Input {
    pub text: String,
    pub program: Result<Program>,
}

/// Reads a file's bytes. Its `extension` only breaks ties: the content decides the syntax.
pub fn read(bytes: &[u8], extension: &str, options: &Options) -> Input {
    let readings = match decode::readings(bytes) {
        Ok(readings) => readings,
        Err(error) => {
            return Input {
                text: String::new(),
                program: Err(error),
            };
        }
    };
    let mut first = None;
    for reading in readings {
        match parse(&reading.text, extension, options) {
            Ok(mut program) => {
                program.notes.extend(
                    reading
                        .guessed
                        .map(|name| format!("The file is not UTF-8; it is read as {name}.")),
                );
                return Input {
                    text: reading.text,
                    program: Ok(program),
                };
            }
            Err(error) => {
                _ = first.get_or_insert(Input {
                    text: reading.text,
                    program: Err(error),
                })
            }
        }
    }
    first.unwrap_or(Input {
        text: String::new(),
        program: Err(Error::program("the file is in no known text encoding")),
    })
}

fn parse(text: &str, extension: &str, flags: &Options) -> Result<Program> {
    if text.trim().is_empty() {
        return Err(Error::program("the file is empty"));
    }
    let mut page = margins::Page::new(text);
    let syntax = flags
        .syntax
        .unwrap_or_else(|| detect::syntax(page.text(), extension));
    let options = page.take_directives(syntax)?.overridden_by(flags);
    page.blank_comments(syntax)?;
    page.blank_title(syntax);
    let code = page.text();
    let program = match syntax {
        Syntax::Tac => tac::read(code, &options),
        Syntax::Quads => tac::quads::read(code, &options),
        Syntax::Bril => bril::read(code, &options),
        Syntax::C => source::c::read(code, &options),
        Syntax::Def => source::def::read(code, &options),
        Syntax::Dimacs => graphs::dimacs::read(code, &options),
        Syntax::Dot => graphs::dot::read(code, &options),
        Syntax::Appel => graphs::appel::read(code, &options),
    };
    let mut program = program.map_err(|error| detect::foreign(text).unwrap_or(error))?;
    program.notes.append(&mut page.notes);
    program.syntax = syntax.description();
    Ok(program)
}
