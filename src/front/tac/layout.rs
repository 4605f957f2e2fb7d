//! A line of a listing: block name, number and labels, then statements, then perhaps a comment.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1, one_of, space1};
use nom::combinator::{eof, peek, recognize};
use nom::sequence::{delimited, terminated};

use super::grammar::{at_end, statement};
use super::{Item, Statement, quads};
use crate::front::Syntax;
use crate::front::text::lex::*;
use crate::front::unit::Unit;
use crate::front::unit::too_long;
use crate::support::error::{Diagnostic, Result};
use crate::support::limits;

/// Past this many broken lines the text is something else, and reading on would tell nothing more.
const BROKEN_LINES: usize = 1000;

pub(super) fn items<'a>(text: &'a str, syntax: Syntax, unit: &mut Unit) -> Result<Vec<Item<'a>>> {
    let mut items = Vec::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !is_blank(line)) {
        let before = items.len();
        match self::line(line, syntax, &mut items) {
            Ok((_, None)) => {}
            Ok((_, Some(doubt))) if unit.notes.len() < 3 => {
                unit.note(format!("On line {}, {doubt}.", index + 1))
            }
            Ok(_) => {}
            Err(_) if second_column(line).is_some() => {
                let place = second_column(line)
                    .map(|column| span(text, column.trim_end()))
                    .unwrap_or_default();
                let help =
                    "move the right column below the left one, so that each line has one statement";
                return Err(Diagnostic::at(place, "this listing is in two columns")
                    .help(help)
                    .into());
            }
            Err(error) => {
                let mut diagnostic = diagnose(text, error);
                if let Some((Statement::Number(number), _)) = items[before..]
                    .iter()
                    .find(|item| matches!(item.0, Statement::Number(_)))
                {
                    diagnostic.message = format!("statement {number}: {}", diagnostic.message);
                }
                unit.errors.push(diagnostic);
                items.push((Statement::Nop, line));
            }
        }
        if items.len() > 3 * limits::STATEMENTS {
            return Err(too_long());
        }
        if unit.errors.len() >= BROKEN_LINES {
            return crate::support::error::Error::check(std::mem::take(&mut unit.errors))
                .map(|()| items);
        }
    }
    Ok(items)
}

pub fn is_statement(text: &str) -> bool {
    line(text, Syntax::Tac, &mut Vec::new()).is_ok()
}

/// Where a second statement begins on a line that is not one.
fn second_column(line: &str) -> Option<&str> {
    let line = Some(line).filter(|line| line.len() < 400)?;
    let whole = |part: &str| {
        let mut items = Vec::new();
        self::line(part, Syntax::Tac, &mut items).is_ok()
            && items.iter().any(|item| item.0.is_executable())
    };
    let gaps = line
        .match_indices(' ')
        .map(|(at, _)| line.split_at(at + 1))
        .filter(|(_, right)| !right.starts_with(' '));
    let mut columns = gaps.filter(|(left, right)| {
        left.ends_with("  ") || (number(left).is_ok() && number(right).is_ok())
    });
    columns
        .find(|(left, right)| whole(left) && whole(right))
        .map(|(_, right)| right)
}

/// number = "(" digits ")" | "[" digits "]" | digits (")" | "." | ":")?
pub(super) fn number(input: &str) -> Parsed<'_, u32> {
    let bare = terminated(
        unsigned,
        alt((symbol(")"), symbol("."), symbol(":"), peek(space1), eof)),
    );
    let bracketed = alt((
        delimited(symbol("("), unsigned, symbol(")")),
        delimited(symbol("["), unsigned, symbol("]")),
    ));
    alt((bracketed, bare))
        .parse(input)
        .map(|(rest, number)| (skip(":", rest), number))
}

/// prefix = block-name | number | label ":"
fn prefix(input: &str) -> Parsed<'_, Statement<'_>> {
    let block = terminated(
        recognize((one_of::<_, _, Fail>("B"), digit1)),
        alt((space1, eof)),
    )
    .parse(input.trim_start());
    if let Ok((rest, block)) = block
        && (rest.is_empty()
            || number(rest).is_ok()
            || name(rest).is_ok()
            || (rest.starts_with('*') && statement(rest).is_ok()))
    {
        return Ok((rest, Statement::Margin(block)));
    }
    if let Ok((rest, number)) = number(input) {
        return Ok((rest, Statement::Number(number)));
    }
    let (rest, label) = name(input)?;
    let (rest, _) = char(':')(rest.trim_start())?;
    if rest.trim_start().starts_with('=') {
        no_match(input)
    } else {
        Ok((rest, Statement::Mark(label)))
    }
}

/// Reads one line into `items`. Returns how a `;` that could be read two ways was read.
fn line<'a>(
    mut input: &'a str,
    syntax: Syntax,
    items: &mut Vec<Item<'a>>,
) -> Parsed<'a, Option<&'static str>> {
    let mut doubt = None;
    loop {
        while let Ok((rest, prefix)) = prefix(input) {
            items.push((prefix, taken(input, rest)));
            input = rest;
        }
        if at_end(input) {
            return Ok((input, doubt));
        }
        let (rest, found) = if syntax == Syntax::Quads && quads::is_quadruple(input) {
            quads::quadruple(input)
        } else {
            statement(input)
        }?;
        let is_header = matches!(found, Statement::Function { .. } | Statement::Label(_));
        items.push((found, taken(input, rest)));
        if is_header && taken(input, rest).ends_with(':') && !at_end(rest) {
            input = rest;
            continue;
        }
        if !at_end(rest) {
            return expected("the end of the statement", rest);
        }
        let Some(after) = rest
            .trim_start()
            .strip_prefix(';')
            .filter(|after| !at_end(after))
        else {
            return Ok((rest, doubt));
        };
        // What follows a `;` is a statement if it reads as one, unless the `;` is set apart as
        // comments are.
        let set_apart = rest.starts_with("  ") && !after.trim_end().ends_with(';');
        let next = prefix(after).map_or(after, |(rest, _)| rest);
        let reads = statement(next).is_ok_and(|(rest, _)| at_end(rest));
        let assigns = name(after).is_ok_and(|(rest, _)| {
            [":=", "=", "←", "<-"]
                .iter()
                .any(|mark| rest.trim_start().starts_with(mark))
        });
        match (set_apart, reads) {
            (true, true) => {
                return Ok((
                    rest,
                    Some(
                        "what follows `;` is taken for a comment; if it is a statement, give it a line",
                    ),
                ));
            }
            (false, true)
                if !after.trim_end().ends_with(';') && (!assigns || rest.starts_with(' ')) =>
            {
                doubt = Some(
                    "what follows `;` is taken for a statement; if it is a comment, write `//`",
                );
            }
            (false, true) => {}
            (false, false) if assigns && !rest.starts_with(' ') => {}
            _ => return Ok((rest, doubt)),
        }
        input = after;
    }
}
