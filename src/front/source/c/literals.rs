//! The values of numbers, characters and strings.

use super::words::{FLOATS, LONG_LONG, outside};
use crate::front::source::ast::Number;

/// An error says why the text is no integer.
pub fn number(text: &str) -> Result<Number, String> {
    let lower = text.to_ascii_lowercase();
    let body = lower.trim_end_matches(['u', 'l']);
    let (radix, digits) = match body.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ if body.starts_with('0') => (8, body),
        _ => (10, body),
    };
    let has_exponent =
        radix != 16 && body.contains('e') && body.trim_end_matches('f').parse::<f64>().is_ok();
    if body.contains('.') || has_exponent {
        return Err(outside(FLOATS));
    }
    let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    let is_unsigned = match &lower[body.len()..] {
        "" | "l" if is_number => false,
        "u" | "ul" | "lu" if is_number => true,
        "ll" | "ull" | "llu" if is_number => return Err(outside(LONG_LONG)),
        _ => {
            return Err(format!(
                "`{}` is neither a number nor a name",
                text.chars().take(40).collect::<String>()
            ));
        }
    };
    match u64::from_str_radix(digits, radix) {
        Ok(value) => Ok(Number {
            value: value.into(),
            is_decimal: radix == 10,
            is_unsigned,
        }),
        Err(_) => Err("this constant does not fit in 32 bits".into()),
    }
}

/// A `char` has a sign, as under gcc on a PC.
pub fn character(text: &str) -> Result<Number, String> {
    match string(text)?[..] {
        [byte] => Ok(Number::int(byte.cast_signed().into())),
        _ => Err("a character constant is one ASCII character".into()),
    }
}

/// The bytes between the quotes, with the escapes resolved.
pub fn string(text: &str) -> Result<Vec<u8>, String> {
    let quote = text.as_bytes()[0];
    let mut rest = &text.as_bytes()[1..];
    let mut bytes = Vec::new();
    loop {
        match rest {
            [] | [b'\\'] => return Err("this string is never closed".into()),
            [last] if *last == quote => return Ok(bytes),
            [b'\\', after @ ..] => {
                let (byte, length) = escape(after)?;
                bytes.push(byte);
                rest = &after[length..];
            }
            [byte, after @ ..] => {
                bytes.push(*byte);
                rest = after;
            }
        }
    }
}

/// The byte for what follows a backslash, and the length of that.
fn escape(text: &[u8]) -> Result<(u8, usize), String> {
    let (start, radix, most) = match text[0] {
        b'x' => (1, 16, usize::MAX),
        b'0'..=b'7' => (0, 8, 3),
        letter => return Ok((escaped_letter(letter)?, 1)),
    };
    let digits = text[start..]
        .iter()
        .map_while(|&byte| char::from(byte).to_digit(radix));
    let (mut code, mut length) = (0_u32, start);
    for digit in digits.take(most) {
        code = code.saturating_mul(radix).saturating_add(digit);
        length += 1;
    }
    match u8::try_from(code) {
        Ok(byte) if length > start => Ok((byte, length)),
        _ => Err("this escape does not fit in a character".into()),
    }
}

fn escaped_letter(letter: u8) -> Result<u8, String> {
    Ok(match letter {
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'e' => 27,
        b'u' | b'U' => return Err("write this character itself, and not its `\\u` escape".into()),
        // As under gcc, a mark that is escaped without need stands for itself.
        _ if letter.is_ascii_punctuation() || letter == b' ' => letter,
        _ => return Err("this has an escape that C does not know".into()),
    })
}
