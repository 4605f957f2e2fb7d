//! The tokens that all our grammars share, and their error type. Comments have been blanked by now,
//! so a token is preceded by nothing but white space. Every slice points into the one text, which
//! gives it its span.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{map_res, not, opt, recognize};
use nom::error::{ErrorKind, FromExternalError, ParseError};
use nom::sequence::{delimited, terminated};
use nom::{Offset, Parser};

use crate::support::error::{Diagnostic, Span};

pub type Parsed<'a, T> = nom::IResult<&'a str, T, Fail<'a>>;

/// Where a parser stopped, and why if it knows.
#[derive(Debug)]
pub struct Fail<'a> {
    pub at: &'a str,
    pub message: Option<String>,
}

impl<'a> ParseError<&'a str> for Fail<'a> {
    fn from_error_kind(at: &'a str, _: ErrorKind) -> Self {
        Self { at, message: None }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }

    /// Of two alternatives, the one that got further explains the failure.
    fn or(self, other: Self) -> Self {
        if other.at.len() < self.at.len() {
            other
        } else {
            self
        }
    }
}

impl<'a, E> FromExternalError<&'a str, E> for Fail<'a> {
    fn from_external_error(at: &'a str, _: ErrorKind, _: E) -> Self {
        Self { at, message: None }
    }
}

pub fn span(text: &str, part: &str) -> Span {
    let start = text.offset(part);
    start..start + part.len()
}

/// What a parser took from `input` when it left `rest`.
pub fn taken<'a>(input: &'a str, rest: &'a str) -> &'a str {
    input[..input.offset(rest)].trim()
}

/// The next word or character, to point at.
pub fn token(input: &str) -> &str {
    let input = input.trim_start();
    let word = input
        .find(|c: char| !is_name_part(c))
        .unwrap_or(input.len());
    &input[..if word > 0 {
        word
    } else {
        input.chars().next().map_or(0, char::len_utf8)
    }]
}

fn found(input: &str) -> String {
    match token(input) {
        "" => "but nothing follows".into(),
        "\u{fffd}" => "but found a control character or a damaged one".into(),
        other => format!("but found `{}`", other.chars().take(40).collect::<String>()),
    }
}

pub fn diagnose(text: &str, error: nom::Err<Fail>) -> Diagnostic {
    match error {
        nom::Err::Error(fail) | nom::Err::Failure(fail) => {
            let place = if fail.at.trim().is_empty() {
                &fail.at[..0]
            } else {
                token(fail.at)
            };
            Diagnostic::at(
                span(text, place),
                fail.message
                    .unwrap_or_else(|| format!("expected a statement, {}", found(fail.at))),
            )
        }
        nom::Err::Incomplete(_) => Diagnostic::new("the text ends too early"),
    }
}

/// Stops the parse for good.
pub fn refuse<'a, T>(at: &'a str, message: impl Into<String>) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fail {
        at,
        message: Some(message.into()),
    }))
}

pub fn no_match<T>(at: &str) -> Parsed<'_, T> {
    Err(nom::Err::Error(Fail { at, message: None }))
}

/// Runs a parser that must match; `what` names what it reads.
pub fn expect<'a, T>(
    what: &str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fail<'a>>,
    input: &'a str,
) -> Parsed<'a, T> {
    match parser.parse(input) {
        Err(nom::Err::Error(_)) => refuse(input, format!("expected {what}, {}", found(input))),
        other => other,
    }
}

pub fn symbol<'a>(text: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| tag(text)(input.trim_start())
}

/// A symbol that must come next.
pub fn need<'a>(text: &'static str, input: &'a str) -> Parsed<'a, &'a str> {
    symbol(text)(input).or_else(|_| refuse(input, format!("expected `{text}`, {}", found(input))))
}

/// Skips a symbol if it is there.
pub fn skip<'a>(text: &'static str, input: &'a str) -> &'a str {
    symbol(text)(input).map_or(input, |(rest, _)| rest)
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || unicode_normalization::char::is_combining_mark(c)
}

/// One of some keywords, in any letter case.
pub fn keyword<'a>(words: &'static [&'static str]) -> impl Fn(&'a str) -> Parsed<'a, &'static str> {
    move |input| {
        let whole = |word: &'static str| -> Parsed<'a, &'static str> {
            terminated(tag_no_case(word), not(satisfy(is_name_part)))
                .map(|_| word)
                .parse(input.trim_start())
        };
        let starts = |word: &&&str| {
            input
                .trim_start()
                .get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        words
            .iter()
            .filter(starts)
            .find_map(|&word| whole(word).ok())
            .map_or_else(|| no_match(input), Ok)
    }
}

/// A name as C has it.
pub fn identifier(input: &str) -> Parsed<'_, &str> {
    recognize((
        satisfy(|c| c.is_alphabetic() || c == '_'),
        take_while(is_name_part),
    ))
    .parse(input.trim_start())
}

/// A name as courses have it: `t1`, `%eax`, `%3`, `$t0`, `x.1`, `a'`, or anything but spaces in
/// backquotes.
pub fn name(input: &str) -> Parsed<'_, &str> {
    let start = alt((
        recognize((
            opt(one_of("%$@.")),
            satisfy(|c| c.is_alphabetic() || c == '_'),
        )),
        recognize((char('%'), digit1)),
    ));
    let dotted = nom::multi::many0_count((char('.'), take_while1(is_name_part)));
    let plain = recognize((
        start,
        take_while(is_name_part),
        dotted,
        take_while(|c| c == '\'' || c == '′'),
    ));
    let quoted = delimited(
        char('`'),
        take_while1(|c: char| c != '`' && c != '"' && !c.is_whitespace()),
        char('`'),
    );
    alt((plain, quoted)).parse(input.trim_start())
}

pub fn unsigned(input: &str) -> Parsed<'_, u32> {
    map_res(digit1, str::parse).parse(input.trim_start())
}

/// A value on the command line or in a directive: decimal, hexadecimal, `true` or `false`.
pub fn value(text: &str) -> Option<i32> {
    let (sign, digits) = text
        .strip_prefix('-')
        .map_or((1, text), |digits| (-1, digits));
    match digits.to_ascii_lowercase().as_str() {
        "true" if sign > 0 => Some(1),
        "false" if sign > 0 => Some(0),
        lower => match lower.strip_prefix("0x") {
            Some(hex) => u32::from_str_radix(hex, 16)
                .ok()
                .map(|bits| (bits as i32).wrapping_mul(sign)),
            None => text.parse().ok(),
        },
    }
}

/// Items between commas up to the bracket `close`, which is consumed.
pub fn listed<'a, T>(
    mut input: &'a str,
    close: &'static str,
    mut item: impl FnMut(&'a str) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let mut items = Vec::new();
    while symbol(close)(input).is_err() {
        let (rest, next) = item(input)?;
        items.push(next);
        match symbol(",")(rest) {
            Ok((rest, _)) => input = rest,
            Err(_) => return need(close, rest).map(|(rest, _)| (rest, items)),
        }
    }
    Ok((skip(close, input), items))
}
