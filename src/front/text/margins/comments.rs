//! Comments. Those that depend on what precedes them, `#` and `;` after a statement, are the
//! grammar's to skip.

use super::{Margins, Page};
use crate::support::error::{Diagnostic, Result, Span};

/// How a comment begins that runs to the end of its line.
#[derive(Clone, Copy)]
pub enum Comment {
    /// With this mark, anywhere outside a string.
    Anywhere(&'static str),
    /// With this mark, as the first thing on a line.
    FirstMark(&'static str),
    /// With this word, as the first thing on a line.
    FirstWord(&'static str),
}

impl Comment {
    /// This is asked at every byte of the text, so the cheap tests come first.
    fn begins(self, rest: &[u8], line_is_blank: bool) -> bool {
        match self {
            Self::Anywhere(mark) => {
                let mark = mark.as_bytes();
                rest.first() == mark.first() && rest.starts_with(mark)
            }
            Self::FirstMark(_) | Self::FirstWord(_) if !line_is_blank => false,
            Self::FirstMark(mark) => rest.starts_with(mark.as_bytes()),
            Self::FirstWord(word) => {
                let after = rest.strip_prefix(word.as_bytes());
                matches!(after, Some([] | [b' ' | b'\n', ..]))
            }
        }
    }
}

impl Page {
    pub fn blank_comments(&mut self, margins: &Margins) -> Result<()> {
        for comment in find(&self.text, margins.comments)? {
            self.blank(comment);
        }
        Ok(())
    }
}

/// Where the comments of a text are.
fn find(text: &str, styles: &[Comment]) -> Result<Vec<Span>> {
    let bytes = text.as_bytes();
    let mut comments = Vec::new();
    let mut at = 0;
    // Whether the line has had only spaces and comments so far.
    let mut line_is_blank = true;
    while at < bytes.len() {
        let rest = &bytes[at..];
        let begins = |style: &Comment| style.begins(rest, line_is_blank);
        let start = at;
        if rest.starts_with(b"//") || styles.iter().any(begins) {
            at += text[at..].find('\n').unwrap_or(rest.len());
            comments.push(start..at);
        } else if rest.starts_with(b"/*") {
            let Some(inside) = text[at + 2..].find("*/") else {
                return Err(Diagnostic::at(at..at + 2, "this comment is never closed").into());
            };
            at += inside + "/**/".len();
            comments.push(start..at);
        } else {
            if rest.starts_with(b"\"") {
                at = string_end(bytes, at);
            }
            match bytes.get(at) {
                Some(b'\n') => line_is_blank = true,
                Some(b' ') => {}
                _ => line_is_blank = false,
            }
            at += 1;
        }
    }
    Ok(comments)
}

/// The position of the quote or the line end that closes the string which opens at `open`.
fn string_end(bytes: &[u8], open: usize) -> usize {
    let mut at = open + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'"' | b'\n') => return at,
            Some(b'\\') => at += 2,
            Some(_) => at += 1,
        }
    }
}
