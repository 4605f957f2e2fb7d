//! From the bytes of a file to clean text, whatever saving and pasting have done to it.

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::words::is_control;

/// Tried in this order on text that is not UTF-8. The first reading that parses is taken.
const LEGACY: [&Encoding; 9] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::GBK,
    encoding_rs::SHIFT_JIS,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::MACINTOSH,
    encoding_rs::IBM866,
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
];

/// One way to read the bytes, with the name of the encoding if that is a guess.
pub struct Reading {
    pub text: String,
    pub guessed: Option<&'static str>,
}

/// The readings of `bytes`, the likeliest first. There is at least one.
pub fn readings(bytes: &[u8]) -> Result<impl Iterator<Item = Reading>> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::program(format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        )));
    }
    let unicode = unicode(bytes);
    let sample = unicode.as_ref().map_or(bytes, |text| text.as_bytes());
    let odd = sample
        .iter()
        .filter(|&&byte| byte < 8 || (14..26).contains(&byte))
        .count();
    if sample.contains(&0) || (odd > 4 && odd * 20 > sample.len()) {
        return Err(Error::program(
            "this is a binary file, not text; if it is a PDF or a document, copy the code out of it",
        ));
    }
    let legacy = LEGACY
        .into_iter()
        .take(if unicode.is_some() { 0 } else { LEGACY.len() })
        .filter_map(move |encoding| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            Some(Reading {
                text: clean(&text),
                guessed: Some(encoding.name()),
            })
        });
    Ok(unicode
        .map(|text| Reading {
            text: clean(&text),
            guessed: None,
        })
        .into_iter()
        .chain(legacy))
}

fn unicode(bytes: &[u8]) -> Option<String> {
    let wide = |rest: &[u8], read: fn([u8; 4]) -> u32| {
        rest.chunks(4)
            .map(|unit| char::from_u32(read(unit.try_into().ok()?)))
            .collect()
    };
    let zeros = |offset: usize| {
        bytes
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return wide(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return wide(rest, u32::from_be_bytes),
        _ if Encoding::for_bom(bytes).is_some() => encoding_rs::UTF_8,
        _ if zeros(1) * 4 > bytes.len() && zeros(0) * 8 < bytes.len() => encoding_rs::UTF_16LE,
        _ if zeros(0) * 4 > bytes.len() && zeros(1) * 8 < bytes.len() => encoding_rs::UTF_16BE,
        _ => {
            // A stray byte in text that is otherwise UTF-8 becomes U+FFFD, which is an error
            // wherever it matters.
            let whole: usize = bytes
                .utf8_chunks()
                .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
                .sum();
            let broken = bytes
                .utf8_chunks()
                .filter(|chunk| !chunk.invalid().is_empty())
                .count();
            return (whole >= 3 * broken).then(|| String::from_utf8_lossy(bytes).into_owned());
        }
    };
    Some(encoding.decode(bytes).0.into_owned())
}

/// Drops the color codes of text that was copied from a terminal.
fn without_colors(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    let first = parts.next().unwrap_or("");
    let after_code = |part: &str| {
        Some(
            part.strip_prefix('[')?
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
                .strip_prefix(['m', 'K'])?
                .to_owned(),
        )
    };
    parts.fold(first.to_owned(), |text, part| {
        text + &after_code(part).unwrap_or(format!("\u{1b}{part}"))
    })
}

/// One kind of line end, plain spaces and operators, and no control characters. Strings keep their
/// typography.
pub fn clean(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let (mut in_string, mut opened_curly, mut previous) = (false, false, '\n');
    for c in without_colors(text.trim_end_matches('\u{1a}')).nfc() {
        match c {
            '\n' if previous == '\r' => {}
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' | '\u{c}' => {
                in_string = false;
                clean.push('\n');
            }
            '"' | '“' | '”' if c == '"' || !in_string || opened_curly => {
                opened_curly = if in_string { opened_curly } else { c != '"' };
                in_string ^= previous != '\\';
                clean.push('"');
            }
            '\t' => clean.push_str(if in_string { "\\t" } else { "    " }),
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => {}
            _ if c.is_whitespace() => clean.push(' '),
            _ if is_control(c) => clean.push('\u{fffd}'),
            _ if in_string || c.is_ascii() => clean.push(c),
            '\u{2010}'..='\u{2015}' | '−' => clean.push('-'),
            '∗' | '×' | '⋅' | '·' => clean.push('*'),
            '÷' | '∕' => clean.push('/'),
            '∶' => clean.push(':'),
            '≔' => clean.push_str(":="),
            '⟵' | '⇐' => clean.push('←'),
            '⩽' | '≦' => clean.push('≤'),
            '⩾' | '≧' => clean.push('≥'),
            '‘' | '’' => clean.push('\''),
            '【' => clean.push('['),
            '】' => clean.push(']'),
            '\u{ff01}'..='\u{ff5e}' | '\u{fb00}'..='\u{fb06}' => {
                clean.extend(std::iter::once(c).nfkc())
            }
            _ => clean.push(c),
        }
        previous = if previous == '\\' && c == '\\' {
            ' '
        } else {
            c
        };
    }
    clean
}
