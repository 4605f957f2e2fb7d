//! C's reserved words: those of the subset, and those that are refused by name.

use crate::front::text::expr::{Dialect, Word};
use crate::front::text::lex::{Parsed, identifier, no_match, refuse};

pub const DIALECT: Dialect = Dialect {
    word,
    c_operators: true,
    word_operators: false,
    equals_compares: false,
    c_constants: true,
    marked_numbers: false,
    fractions: false,
};

fn word(input: &str) -> Parsed<'_, Word<'_>> {
    let (rest, name) = name(input)?;
    Ok((rest, Word::Name(name)))
}

/// An identifier that can be a name. A keyword of the subset is merely no match; a word from
/// outside the subset stops the parse.
pub fn name(input: &str) -> Parsed<'_, &str> {
    let (rest, word) = identifier(input)?;
    let outside = match word {
        "if" | "else" | "while" | "do" | "for" | "break" | "continue" | "return" | "int"
        | "void" | "const" => return no_match(input),
        "struct" | "union" | "enum" | "typedef" => "structs and other declared types are",
        "float" | "double" => "floats are",
        "char" | "short" | "long" | "unsigned" | "signed" | "bool" | "_Bool" => {
            "types other than `int` are"
        }
        "static" | "extern" | "register" | "volatile" | "inline" | "auto" => "storage classes are",
        "switch" | "case" | "default" | "goto" | "sizeof" => "this is",
        "printf" | "scanf" | "putchar" | "puts" => {
            let why = format!("`{word}` is outside the C subset: use `print(x)` and `read()`");
            return refuse(input, why);
        }
        _ => return Ok((rest, word)),
    };
    let why = format!("`{word}`: {outside} outside the C subset that rastep reads");
    refuse(input, why)
}

/// What follows a keyword of C, in which case matters, if it comes next.
pub fn past_word<'a>(wanted: &str, input: &'a str) -> Option<&'a str> {
    let (rest, word) = identifier(input).ok()?;
    (word == wanted).then_some(rest)
}
