//! Cuts a text into the tokens of C. Nothing is refused here, since a stray character does no harm
//! between `#if 0` and `#endif`.

use std::rc::Rc;

use crate::front::source::extent::Extent;
use crate::front::text::lex::is_name_part;

/// Longer spellings come first.
const SYMBOLS: [&str; 24] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "<>", "&&", "||",
    "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "##",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Word,
    Number,
    Character,
    String,
    Symbol,
    /// What follows the last token.
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub sort: Sort,
    pub text: Rc<str>,
    pub at: Extent,
    pub begins_line: bool,
    pub follows_space: bool,
    /// A word that came out of the macro of that name is not expanded again.
    pub is_spent: bool,
}

impl Token {
    pub fn new(sort: Sort, text: &str, at: Extent) -> Self {
        Self {
            sort,
            text: text.into(),
            at,
            begins_line: false,
            follows_space: false,
            is_spent: false,
        }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

/// A text in which a backslash has joined each line that it ends to the next.
struct Joined {
    text: String,
    /// Each joint's position, and how many bytes have been taken out up to there.
    joints: Vec<(usize, usize)>,
}

impl Joined {
    fn of(whole: &str) -> Self {
        let mut text = String::with_capacity(whole.len());
        let mut joints = Vec::new();
        let mut removed = 0;
        for line in whole.split_inclusive('\n') {
            match line.trim_end().strip_suffix('\\') {
                Some(kept) => {
                    text += kept;
                    removed += line.len() - kept.len();
                    joints.push((text.len(), removed));
                }
                None => text += line,
            }
        }
        Self { text, joints }
    }

    /// Where a byte was before the lines were joined.
    fn origin(&self, at: usize) -> usize {
        let before = self.joints.partition_point(|&(joint, _)| joint <= at);
        at + self.joints[..before]
            .last()
            .map_or(0, |&(_, removed)| removed)
    }
}

pub fn tokens(text: &str) -> Vec<Token> {
    let joined = Joined::of(text);
    let mut tokens = Vec::new();
    let mut rest = joined.text.as_str();
    let (mut begins_line, mut follows_space) = (true, false);
    while let Some(first) = rest.chars().next() {
        if let Some(after) = past_gap(rest, first) {
            begins_line |= first == '\n';
            follows_space = true;
            rest = after;
            continue;
        }
        let (sort, length) = measure(rest, first);
        let start = joined.text.len() - rest.len();
        let at = Extent {
            start: joined.origin(start),
            end: joined.origin(start + length - 1) + 1,
        };
        tokens.push(Token {
            begins_line,
            follows_space,
            ..Token::new(sort, &rest[..length], at)
        });
        (begins_line, follows_space) = (false, false);
        rest = &rest[length..];
    }
    tokens
}

/// What follows a space or a comment, if one comes `first`.
fn past_gap(text: &str, first: char) -> Option<&str> {
    if first.is_whitespace() {
        Some(&text[first.len_utf8()..])
    } else if text.starts_with("//") {
        Some(&text[text.find('\n').unwrap_or(text.len())..])
    } else {
        Some(
            text.strip_prefix("/*")?
                .split_once("*/")
                .map_or("", |(_, after)| after),
        )
    }
}

/// The sort and the length of the token that a text begins with.
fn measure(text: &str, first: char) -> (Sort, usize) {
    let is_fraction = first == '.' && text[1..].starts_with(|c: char| c.is_ascii_digit());
    match first {
        '"' => (Sort::String, quoted_length(text)),
        '\'' => (Sort::Character, quoted_length(text)),
        _ if first.is_ascii_digit() || is_fraction => (Sort::Number, number_length(text)),
        _ if first.is_alphabetic() || first == '_' => (
            Sort::Word,
            text.find(|c| !is_name_part(c)).unwrap_or(text.len()),
        ),
        _ => {
            let symbol = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol));
            (
                Sort::Symbol,
                symbol.map_or(first.len_utf8(), |symbol| symbol.len()),
            )
        }
    }
}

/// Up to the closing quote, or else to the end of the line.
fn quoted_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut is_escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        if byte == b'\n' {
            return at;
        }
        if byte == bytes[0] && !is_escaped {
            return at + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    bytes.len()
}

/// All that hangs together with a digit, whether it makes a number or not.
fn number_length(text: &str) -> usize {
    let is_hex = text.starts_with("0x") || text.starts_with("0X");
    let mut previous = ' ';
    for (at, c) in text.char_indices() {
        let signs_exponent = "+-".contains(c) && "eE".contains(previous) && !is_hex;
        if !is_name_part(c) && c != '.' && !signs_exponent {
            return at;
        }
        previous = c;
    }
    text.len()
}
