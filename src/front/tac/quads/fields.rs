//! Cuts a quadruple into its four fields.

use crate::front::tac::layout::is_statement;
use crate::front::text::lex::{end_of, past, taken};

#[derive(Clone, Copy)]
pub struct Quadruple<'a> {
    pub op: &'a str,
    pub a: &'a str,
    pub b: &'a str,
    pub result: &'a str,
    /// All of it, with its brackets.
    pub text: &'a str,
}

/// Whether a field is left out, or has only a placeholder such as `_`.
pub fn is_empty(field: &str) -> bool {
    field.chars().all(|c| c == '_' || c == '-' || c == '/')
}

/// quadruple = "(" bracketed | row
pub fn quadruple(input: &str) -> Option<(&str, Quadruple<'_>)> {
    let (rest, [op, a, b, result]) = match past("(", input) {
        Some(inside) => bracketed(inside)?,
        None => row(input)?,
    };
    let text = taken(input, rest);
    let quadruple = Quadruple {
        op,
        a,
        b,
        result,
        text,
    };
    Some((rest, quadruple))
}

/// bracketed = field "," field "," field "," field ")"
///
/// A comma in a string or in inner brackets belongs to its field.
fn bracketed(input: &str) -> Option<(&str, [&str; 4])> {
    let mut fields = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut quoted = false;
    for (at, c) in input.char_indices() {
        match c {
            '"' => quoted = !quoted,
            _ if quoted => {}
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                fields.push(input[start..at].trim());
                start = at + 1;
                if c == ')' {
                    return Some((&input[start..], fields.try_into().ok()?));
                }
            }
            _ => {}
        }
    }
    None
}

/// A row of a table: the same fields between spaces, commas or bars, with the empty ones perhaps
/// left out.
fn row(input: &str) -> Option<(&str, [&str; 4])> {
    let row = input.trim();
    let words: Vec<&str> = row
        .split([' ', ','])
        .filter(|word| !word.is_empty() && *word != "|")
        .take(5)
        .collect();
    let (&op, operands) = words.split_first()?;
    let is_operator = !op.contains(char::is_alphanumeric)
        || op.starts_with('j')
        || matches!(op, "uminus" | "minus");
    let is_field = |word: &&str| is_empty(word) || word.contains(char::is_alphanumeric);
    if !is_operator || !operands.iter().all(is_field) || is_statement(row) {
        return None;
    }
    let nothing = end_of(row);
    let fields = match *operands {
        [a, b, result] => [op, a, b, result],
        [a, result] => [op, a, nothing, result],
        [target] if op == "j" => [op, nothing, nothing, target],
        _ => return None,
    };
    Some((nothing, fields))
}
