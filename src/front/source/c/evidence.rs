//! Tells C from three-address code, which it can look much like.

use super::C;

use crate::front::syntax::{Evidence, Sample};
use crate::front::tac::is_statement;
use crate::front::text::expr::{Dialect, Grammar, Word};
use crate::front::text::lex::{Parsed, identifier, is_next, no_match, past_keyword};

const TYPES: &[&str] = &[
    "int", "void", "struct", "float", "double", "char", "long", "unsigned", "const", "typedef",
];

/// Other syntaxes have these words too, so they count only before a further word of a type.
const BEFORE_TYPES: &[&str] = &["static", "extern", "volatile", "inline", "signed", "short"];

/// The expressions of C, as far as a line of an exercise has them.
const DIALECT: Dialect = Dialect {
    word,
    c_operators: true,
    word_operators: false,
    equals_compares: false,
    c_constants: true,
    marked_numbers: false,
    fractions: false,
};

fn word(input: &str) -> Parsed<'_, Word<'_>> {
    match identifier(input)? {
        (_, word) if super::words::is_reserved(word) => no_match(input),
        (rest, name) => Ok((rest, Word::Name(name))),
    }
}

pub fn evidence(sample: &Sample) -> Evidence {
    let is_one_expression = || matches!(sample.lines[..], [line] if is_expression(line));
    if sample.any(is_only_c) {
        Evidence::Strong
    } else if C.extensions.contains(&sample.extension) || is_one_expression() {
        Evidence::Fair
    } else if sample.lines.iter().all(|line| line.ends_with(';')) && sample.any(is_compound) {
        Evidence::Weak
    } else {
        Evidence::None
    }
}

/// Whether a line is C and cannot be three-address code.
fn is_only_c(line: &str) -> bool {
    let marks = ["#include", "#define", "do {"];
    if marks.iter().any(|mark| line.starts_with(mark)) {
        return true;
    }
    let mut declaration = line;
    while let Some(rest) = past_keyword(BEFORE_TYPES, declaration) {
        declaration = rest;
    }
    let has_name = |rest: &str| identifier(rest.trim_start_matches([' ', '*'])).is_ok();
    let has_body = |rest: &str| is_next("{", identifier(rest).map_or(rest, |(rest, _)| rest));
    let declares = past_keyword(TYPES, declaration).is_some_and(has_name)
        || past_keyword(&["struct", "union", "enum"], declaration).is_some_and(has_body)
        || past_keyword(&["short", "bool"], line).is_some_and(|rest| {
            identifier(rest).is_ok_and(|(rest, _)| is_next("(", rest)) && line.contains('{')
        });
    let controls =
        past_keyword(&["while", "for", "if"], line).is_some_and(|rest| is_next("(", rest));
    (declares || controls) && line.ends_with([';', '{', ')', '}']) && !jumps(line)
}

fn jumps(line: &str) -> bool {
    line.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| matches!(word, "goto" | "then" | "jmp"))
}

/// Whether a line is a bare expression, such as `7 + 5`.
fn is_expression(line: &str) -> bool {
    if is_statement(line) {
        return false;
    }
    let Ok((rest, expr)) = Grammar::new(DIALECT).expression(line) else {
        return false;
    };
    matches!(rest.trim(), "" | ";") && !expr.parts.is_empty()
}

/// Whether a line has more operators than a three-address statement.
fn is_compound(line: &str) -> bool {
    let operators = line.matches(['+', '-', '*', '/', '%']).count();
    line.contains('?') || (operators > 1 && line.contains('(') && !line.contains("*("))
}
