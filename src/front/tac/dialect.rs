//! How three-address code spells its expressions.

use crate::front::text::expr::{Dialect, Word};
use crate::front::text::lex::{Parsed, name, no_match, taken};

/// Where a single `=` compares: in a condition, or after `:=`.
pub const COMPARING: Dialect = Dialect {
    word,
    c_operators: false,
    word_operators: true,
    equals_compares: true,
    c_constants: false,
    marked_numbers: true,
    fractions: true,
};

/// Where a single `=` assigns, and so ends the expression.
pub const ASSIGNING: Dialect = Dialect {
    equals_compares: false,
    ..COMPARING
};

/// In backquotes, any word is a name.
fn word(input: &str) -> Parsed<'_, Word<'_>> {
    let (rest, name) = name(input)?;
    let is = |word: &str| taken(input, rest).eq_ignore_ascii_case(word);
    if is("goto") || is("then") || is("else") {
        no_match(input)
    } else if is("true") || is("false") {
        Ok((rest, Word::Truth(is("true"))))
    } else {
        Ok((rest, Word::Name(name)))
    }
}
