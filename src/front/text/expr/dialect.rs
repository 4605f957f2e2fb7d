//! The rules in which the expressions of one syntax differ from those of another.

use crate::front::text::lex::Parsed;

#[derive(Clone, Copy)]
pub struct Dialect {
    /// Reads the word that an operand begins with. It fails on a word that the syntax reserves.
    pub word: fn(&str) -> Parsed<'_, Word<'_>>,
    /// Whether there are assignments, `++`, `--`, `?:` and the comma operator.
    pub c_operators: bool,
    /// Whether `or`, `and`, `mod`, `not` and `minus` are operators.
    pub word_operators: bool,
    /// Whether a single `=` compares.
    pub equals_compares: bool,
    /// Whether `'a'` is a number, and `010` is octal.
    pub c_constants: bool,
    /// Whether a number may be marked, as in `#4` or `$4`.
    pub marked_numbers: bool,
    /// Whether a number may have a fraction.
    pub fractions: bool,
}

/// What a word at the start of an operand is.
pub enum Word<'a> {
    Name(&'a str),
    /// `true` or `false`
    Truth(bool),
    /// The `if` of `if a then b else c`.
    If,
}
