//! Numbers, strings and characters.

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize};

use super::{Dialect, Shape};
use crate::front::text::lex::{Parsed, is_name_part, no_match, refuse, token};

/// constant = string | character | ("#" | "$") "-"? number | number
pub fn constant<'a>(input: &'a str, dialect: &Dialect) -> Parsed<'a, Shape<'a>> {
    if input.starts_with('"') {
        let (rest, text) = string(input, '"')?;
        return Ok((rest, Shape::Text(text)));
    }
    if dialect.word_operators
        && let Some(rest) = past_dots(input)
    {
        return Ok((rest, Shape::Omitted));
    }
    if dialect.c_constants && input.starts_with('\'') {
        return character(input);
    }
    number(input, dialect)
}

/// What follows `...` or `…`, if that comes next.
pub fn past_dots(input: &str) -> Option<&str> {
    let rest = ["...", "…", "\u{22ef}", ". . ."]
        .iter()
        .find_map(|dots| input.trim_start().strip_prefix(dots))?;
    Some(rest.trim_start_matches('.'))
}

fn character(input: &str) -> Parsed<'_, Shape<'_>> {
    if let Some((rest, code)) = input.strip_prefix("'\\").and_then(escaped_code)
        && let Some(rest) = rest.strip_prefix('\'')
    {
        return match u8::try_from(code) {
            // A `char` has a sign, as under gcc on a PC.
            Ok(byte) => Ok((rest, Shape::Number(byte.cast_signed().into()))),
            Err(_) => refuse(input, "this escape does not fit in a character"),
        };
    }
    let (rest, text) = string(input, '\'')?;
    match *text.as_bytes() {
        [code] => Ok((rest, Shape::Number(code.into()))),
        _ => refuse(input, "a character constant is one ASCII character"),
    }
}

/// The code of what follows a backslash in C: a letter, up to three octal digits, or `x` and
/// hexadecimal ones.
fn escaped_code(input: &str) -> Option<(&str, u32)> {
    const LETTERS: [(char, u32); 7] = [
        ('a', 7),
        ('b', 8),
        ('v', 11),
        ('f', 12),
        ('r', 13),
        ('e', 27),
        ('?', 63),
    ];
    if let Some(&(letter, code)) = LETTERS
        .iter()
        .find(|&&(letter, _)| input.starts_with(letter))
    {
        return Some((input.strip_prefix(letter)?, code));
    }
    let (digits, radix, most) = match input.strip_prefix('x') {
        Some(digits) => (digits, 16, 8),
        None => (input, 8, 3),
    };
    let length = digits
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    Some((
        &digits[length..],
        u32::from_str_radix(&digits[..length], radix).ok()?,
    ))
}

/// Everything that hangs together with a leading digit, whether it makes a number or not.
fn numeral(input: &str) -> Parsed<'_, &str> {
    let exponent = opt((one_of("eE"), one_of("+-")));
    let fraction = opt((char('.'), digit1, exponent, take_while(is_name_part)));
    recognize((digit1, take_while(is_name_part), fraction)).parse(input)
}

/// A number, with its mark and sign if it has them. `1.0` is the whole number 1.
fn number<'a>(input: &'a str, dialect: &Dialect) -> Parsed<'a, Shape<'a>> {
    let (start, mark) = opt(recognize((one_of("#$"), opt(char('-'))))).parse(input)?;
    let (rest, digits) = numeral(start)?;
    if mark.is_some() && !dialect.marked_numbers {
        return no_match(input);
    }
    if digits.contains('.') && !dialect.fractions {
        let why = "floats are outside this language: every value is an integer";
        return refuse(input, why);
    }
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_whole = fraction.bytes().all(|digit| digit == b'0');
    if !is_whole && digits.parse::<f64>().is_ok() {
        return Ok((rest, Shape::Real));
    }
    let (radix, whole) = match whole.strip_prefix("0x").or(whole.strip_prefix("0X")) {
        Some(hex) => (16, hex),
        None if dialect.c_constants && whole.starts_with('0') => (8, whole),
        None => (10, whole),
    };
    if is_whole && let Ok(size) = u32::from_str_radix(whole, radix) {
        let is_negative = mark.is_some_and(|mark| mark.ends_with('-'));
        let sign = if is_negative { -1 } else { 1 };
        return Ok((rest, Shape::Number(sign * i64::from(size))));
    }
    if !whole.is_empty() && fraction.is_empty() && whole.chars().all(|c| c.is_digit(radix)) {
        return refuse(input, "this constant does not fit in 32 bits");
    }
    let why = format!("`{}` is neither a number nor a name", token(start));
    refuse(input, why)
}

/// The text of the string that `input` begins with, if it does.
pub fn string_constant(input: &str) -> Option<String> {
    input
        .starts_with('"')
        .then(|| string(input, '"').ok())?
        .map(|(_, text)| text)
}

/// The text between the `quote` that `input` begins with and the next, with its escapes resolved.
fn string(input: &str, quote: char) -> Parsed<'_, String> {
    let mut text = String::new();
    let mut chars = input[1..].chars();
    loop {
        let here = chars.as_str();
        match chars.next() {
            None | Some('\n') => return refuse(input, "this string is never closed"),
            Some(c) if c == quote => return Ok((chars.as_str(), text)),
            Some('\\') => match chars.next() {
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some('1') if here.starts_with(r"\140") => {
                    chars.nth(1);
                    text.push('`');
                }
                Some(c @ ('\\' | '"' | '\'')) => text.push(c),
                _ => {
                    let why = r#"unknown escape: a string may have \n, \t, \" and \\"#;
                    return refuse(here, why);
                }
            },
            Some(c) => text.push(c),
        }
    }
}
