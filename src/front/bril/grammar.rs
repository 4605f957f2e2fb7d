//! The grammar of Bril text.

use nom::Parser;
use nom::bytes::complete::take_while1;
use nom::character::complete::multispace0;
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::{preceded, terminated};

use super::{Instruction, Item, Routine, Type, Typed};
use crate::front::text::lex::{
    Parsed, diagnose, end_of, expect, is_blank, is_name_part, is_next, listed, need, past, refuse,
    skip, symbol, taken,
};
use crate::support::error::Diagnostic;

/// Reading stops after this many errors.
const MOST_ERRORS: usize = 1000;

/// function = "@" word ("(" typed ("," typed)* ")")? annotation "{" item* "}"
///
/// A broken item goes to `errors`, and reading goes on after it.
pub(super) fn function<'a>(
    text: &str,
    input: &'a str,
    errors: &mut Vec<Diagnostic>,
) -> Parsed<'a, Routine<'a>> {
    let header = preceded(symbol("@"), word);
    let (rest, name) = expect("a function such as `@main {`", header, input)?;
    let (rest, params) = match past("(", rest) {
        Some(rest) => listed(rest, ")", |input| expect("a parameter", typed, input))?,
        None => (rest, Vec::new()),
    };
    let (rest, _) = annotation(rest)?;
    let mut rest = need("{", rest)?;
    let mut items = Vec::new();
    while !is_next("}", rest) && !is_blank(rest) && errors.len() < MOST_ERRORS {
        match item(rest) {
            Ok((after, item)) => {
                items.push(item);
                rest = after;
            }
            Err(stop) => {
                errors.push(diagnose(text, stop));
                rest = past_item(rest);
            }
        }
    }
    let routine = Routine {
        name,
        params,
        items,
    };
    Ok((need("}", rest)?, routine))
}

/// Skips past the next `;`, or up to the next `}`.
fn past_item(input: &str) -> &str {
    match input.find([';', '}']) {
        Some(at) => skip(";", &input[at..]),
        None => end_of(input),
    }
}

/// item = "." word ":" | (typed "=")? word operand* ";"
fn item(input: &str) -> Parsed<'_, Item<'_>> {
    if let Some(rest) = past(".", input) {
        let (rest, label) = expect("a label", word, rest)?;
        return Ok((need(":", rest)?, Item::Label(label)));
    }
    let (rest, dst) = opt(terminated(typed, symbol("="))).parse(input)?;
    let (rest, op) = expect("an operation", word, rest)?;
    let (rest, words) = many0(operand).parse(rest)?;
    let instruction = Instruction {
        dst,
        op,
        words,
        text: taken(input, rest),
    };
    Ok((need(";", rest)?, Item::Instruction(instruction)))
}

/// typed = word annotation
fn typed(input: &str) -> Parsed<'_, Typed<'_>> {
    let (rest, name) = word(input)?;
    let (rest, stated) = annotation(rest)?;
    Ok((rest, Typed { name, stated }))
}

/// annotation = (":" type)?
///
/// type = "int" | "bool" | "ptr<" type ">"
fn annotation(input: &str) -> Parsed<'_, Option<Type>> {
    let Some(start) = past(":", input) else {
        return Ok((input, None));
    };
    let spelling = take_while1(|c: char| is_name_part(c) || "<>".contains(c));
    let (rest, written) = expect("a type", spelling, start.trim_start())?;
    match written.trim_start_matches("ptr<").trim_end_matches('>') {
        _ if written == "bool" => Ok((rest, Some(Type::Bool))),
        "int" | "bool" => Ok((rest, Some(Type::Number))),
        other => refuse(
            start,
            format!("rastep reads Bril's core and memory operations, which have no type `{other}`"),
        ),
    }
}

/// operand = word | "@" word | "." word | literal
fn operand(input: &str) -> Parsed<'_, &str> {
    let operand = take_while1(|c: char| is_name_part(c) || "%.@-+".contains(c));
    preceded(multispace0, operand).parse(input)
}

fn word(input: &str) -> Parsed<'_, &str> {
    take_while1(|c: char| is_name_part(c) || "%.".contains(c))(input.trim_start())
}
