//! The words of DOT: its four kinds of name, and lists of attributes.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::character::complete::{char, digit0, digit1};
use nom::combinator::{opt, recognize};
use nom::multi::many0;
use nom::sequence::{separated_pair, terminated};

use crate::front::text::lex::{
    Parsed, expect, html_length, is_name_part, need, past, refuse, symbol,
};

/// id = word | numeral | string ("+" string)* | "<" html ">"
pub fn id(input: &str) -> Parsed<'_, String> {
    let input = input.trim_start();
    if input.starts_with('"') {
        let (mut rest, mut text) = string(input)?;
        while let Some(after) = past("+", rest) {
            let (after, more) = expect("a string", string, after.trim_start())?;
            (rest, text) = (after, text + &more);
        }
        return Ok((rest, text));
    }
    if input.starts_with('<') {
        let Some(length) = html_length(input) else {
            return refuse(input, "this `<` is never closed");
        };
        return Ok((&input[length..], input[1..length - 1].replace('\n', " ")));
    }
    let digits = alt((
        recognize((digit1, opt((char('.'), digit0)))),
        recognize((char('.'), digit1)),
    ));
    let negative = recognize((char('-'), digits));
    let word = take_while1(|c: char| is_name_part(c) || ".$%".contains(c));
    alt((word, negative)).map(String::from).parse(input)
}

/// Only a quote and a line end can be escaped. Any other backslash stays, with what follows it.
fn string(input: &str) -> Parsed<'_, String> {
    let (inside, _) = char('"').parse(input)?;
    let mut text = String::new();
    let mut chars = inside.chars();
    loop {
        match chars.next() {
            None => return refuse(input, "this string is never closed"),
            Some('"') => return Ok((chars.as_str(), text)),
            // A name is shown on one line.
            Some('\n') => text.push_str("\\n"),
            Some('\\') => match chars.next() {
                Some('"') => text.push('"'),
                Some('\n') | None => {}
                Some(other) => text.extend(['\\', other]),
            },
            Some(other) => text.push(other),
        }
    }
}

/// attributes = ("[" (setting separator?)* "]")*
///
/// Gives the last `style` that they set.
pub fn attributes(mut input: &str) -> Parsed<'_, Option<String>> {
    let mut style = None;
    while let Some(rest) = past("[", input) {
        let (rest, settings) = many0(terminated(setting, opt(separator))).parse(rest)?;
        for (key, value) in settings {
            if key == "style" {
                style = Some(value);
            }
        }
        input = need("]", rest)?;
    }
    Ok((input, style))
}

/// setting = id "=" id
pub fn setting(input: &str) -> Parsed<'_, (String, String)> {
    separated_pair(id, symbol("="), |input| expect("a value", id, input)).parse(input)
}

/// separator = ";" | ","
pub fn separator(input: &str) -> Parsed<'_, &str> {
    alt((symbol(";"), symbol(","))).parse(input)
}
