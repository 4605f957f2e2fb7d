//! From the bytes of a file to text, whatever encoding it was saved in.

use encoding_rs::Encoding;

use super::clean::clean;
use crate::support::error::{Error, Result};
use crate::support::limits;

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

/// The readings of `bytes`, the likeliest first. Each is decoded only when it is asked for.
pub fn readings(bytes: &[u8]) -> Result<impl Iterator<Item = Reading>> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::program(format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        )));
    }
    let unicode = unicode(bytes);
    if is_binary(unicode.as_ref().map_or(bytes, String::as_bytes)) {
        return Err(Error::program(
            "this is a binary file, not text; \
             if it is a PDF or a document, copy the code out of it",
        ));
    }
    let guesses: &[&Encoding] = if unicode.is_some() { &[] } else { &LEGACY };
    let certain = unicode.map(|text| Reading {
        text: clean(&text),
        guessed: None,
    });
    let guessed = guesses
        .iter()
        .filter_map(|encoding| legacy(bytes, encoding));
    Ok(certain.into_iter().chain(guessed))
}

/// Text has no zero byte, and few of the control characters that no editor writes.
fn is_binary(bytes: &[u8]) -> bool {
    let is_odd = |byte: &&u8| matches!(byte, 0..8 | 14..26);
    let odd = bytes.iter().filter(is_odd).count();
    bytes.contains(&0) || (odd > 4 && odd * 20 > bytes.len())
}

/// The reading in a legacy encoding, if the bytes are valid in it.
fn legacy(bytes: &[u8], encoding: &'static Encoding) -> Option<Reading> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(Reading {
        text: clean(&text),
        guessed: Some(encoding.name()),
    })
}

/// The text, if the bytes are in UTF-8, UTF-16 or UTF-32.
fn unicode(bytes: &[u8]) -> Option<String> {
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        _ => match Encoding::for_bom(bytes) {
            Some((marked, _)) => marked,
            None => unmarked(bytes)?,
        },
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    Some(text.into_owned())
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Option<String> {
    let character = |unit: &[u8]| char::from_u32(read(unit.try_into().ok()?));
    bytes.chunks(4).map(character).collect()
}

/// The Unicode encoding of bytes that have no byte order mark. In UTF-16, every other byte of ASCII
/// text is zero.
fn unmarked(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |first: usize| {
        let every_other = bytes.iter().skip(first).step_by(2);
        every_other.filter(|&&byte| byte == 0).count()
    };
    let even = zeros_from(0);
    let odd = zeros_from(1);
    if odd * 4 > bytes.len() && even * 8 < bytes.len() {
        Some(encoding_rs::UTF_16LE)
    } else if even * 4 > bytes.len() && odd * 8 < bytes.len() {
        Some(encoding_rs::UTF_16BE)
    } else if is_mostly_utf8(bytes) {
        Some(encoding_rs::UTF_8)
    } else {
        None
    }
}

/// A stray byte in text that is otherwise UTF-8 becomes U+FFFD, which is an error wherever it
/// matters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut whole = 0;
    let mut broken = 0;
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        if !chunk.invalid().is_empty() {
            broken += 1;
        }
    }
    whole >= 3 * broken
}
