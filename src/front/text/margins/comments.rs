//! Comments. Those that depend on what precedes them, `#` and `;` after a statement, are the
//! grammar's to skip.

use super::{Margins, Page, blank, words};
use crate::front::text::lex::{html_length, is_name_part, is_next, keyword};
use crate::support::error::{Diagnostic, Result, Span};

/// How a comment begins that runs to the end of its line.
#[derive(Clone, Copy)]
pub enum Comment {
    /// With this mark, anywhere outside a string.
    Anywhere(&'static str),
    /// With this mark, as the first thing on a line.
    FirstMark(&'static str),
}

impl Comment {
    /// This is asked at every byte of the text, so the cheap tests come first.
    fn begins(self, rest: &[u8], line_is_blank: bool) -> bool {
        match self {
            Self::Anywhere(mark) => {
                let mark = mark.as_bytes();
                rest.first() == mark.first() && rest.starts_with(mark)
            }
            Self::FirstMark(mark) => line_is_blank && rest.starts_with(mark.as_bytes()),
        }
    }
}

/// What a syntax quotes, besides strings in `"` that end on their line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    Plain,
    /// Characters in `'`. A backslash also joins a line to the next, even in a comment.
    AsInC,
    /// Strings go on over lines, and HTML stands in `<` and `>`.
    AsInDot,
    /// Nothing more, but comments also stand in `(*` and `*)`, and may nest.
    AsInCool,
}

/// A text with the usual comments of all syntaxes blanked, for telling which it has.
pub fn without_comments(text: &str) -> String {
    let styles = [Comment::Anywhere("# "), Comment::FirstMark(";")];
    let mut code = text.to_owned();
    for comment in find(text, &styles, Quotes::AsInC).closed {
        blank(&mut code, comment);
    }
    code
}

/// Whether a position lies inside a comment, of C's kind or of Cool's.
pub(super) fn commented(text: &str) -> impl Fn(usize) -> bool {
    let kinds = [Quotes::AsInC, Quotes::AsInCool].map(|quotes| find(text, &[], quotes).closed);
    move |at: usize| {
        kinds.iter().any(|comments| {
            let before = comments.partition_point(|comment| comment.start < at);
            comments[..before].last().is_some_and(|last| at < last.end)
        })
    }
}

/// The text without its strings, cut where a comment begins or ends.
pub(super) fn stretches(text: &str) -> Vec<&str> {
    let found = find(text, &[], Quotes::AsInC);
    let mut cuts = found.strings;
    for comment in found.closed {
        cuts.extend([comment.start..comment.start, comment.end..comment.end]);
    }
    cuts.sort_by_key(|cut| (cut.start, cut.end));
    let (mut stretches, mut from) = (Vec::new(), 0);
    for cut in cuts {
        stretches.push(&text[from..cut.start]);
        from = cut.end;
    }
    stretches.push(&text[from..]);
    stretches
}

impl Page {
    pub fn comments(&self, margins: &Margins) -> Result<Vec<Span>> {
        let found = find(&self.text, margins.comments, margins.quotes);
        if let Some(at) = found.never_closed {
            return Err(Diagnostic::at(at..at + 2, "this comment is never closed").into());
        }
        Ok(found.closed)
    }

    pub fn blank_comments(&mut self, comments: Vec<Span>, margins: &Margins) {
        if let Some(line) = self.line_that_may_divide(&comments) {
            self.note(format!(
                "On line {line}, `//` begins a comment. Write `/` if it is meant to divide."
            ));
        }
        let (mut from, mut is_directive) = (0, false);
        for comment in comments {
            is_directive = ends_in_directive(&self.text[from..comment.start], from, is_directive);
            from = comment.end;
            let text = &self.text[comment.clone()];
            // The line ends inside a comment do not end a `#define`, so C must still see its marks.
            if margins.quotes == Quotes::AsInC && is_directive && is_long_block(text) {
                self.blank(comment.start + 2..comment.end - 2);
            } else {
                self.blank(comment);
            }
        }
    }

    /// The first line of a text like Python whose comment looks like its `x // 2`.
    fn line_that_may_divide(&self, comments: &[Span]) -> Option<usize> {
        let text = &self.text;
        let may_divide = |comment: &&Span| {
            let is_close = text[..comment.start]
                .strip_suffix(' ')
                .unwrap_or(&text[..comment.start])
                .ends_with(|c| is_name_part(c) || c == ')');
            is_close
                && text[(*comment).clone()]
                    .strip_prefix("//")
                    .is_some_and(|rest| words(rest).count() == 1 || is_next("(", rest))
        };
        let first = comments.iter().find(may_divide)?;
        let opens_body = |line: &str| {
            line.trim_end().ends_with(':') && keyword(&["if", "while", "for", "def"])(line).is_ok()
        };
        text.lines()
            .any(opens_body)
            .then(|| text[..first.end].lines().count())
    }
}

fn is_long_block(comment: &str) -> bool {
    comment.starts_with("/*") && comment.ends_with("*/") && comment.contains('\n')
}

/// Whether some `code` of C, which stands `at` a position, ends in a line that begins with `#`.
fn ends_in_directive(code: &str, at: usize, begins_in_one: bool) -> bool {
    let (mut is_directive, mut begins_line) = (begins_in_one, at == 0);
    for line in code.split_inclusive('\n') {
        if begins_line {
            is_directive = line.trim_start().starts_with('#');
        }
        begins_line = line.ends_with('\n') && !line.trim_end().ends_with('\\');
    }
    is_directive && !begins_line
}

/// Where the comments of a text are, and the strings between them.
struct Found {
    closed: Vec<Span>,
    strings: Vec<Span>,
    never_closed: Option<usize>,
}

fn find(text: &str, styles: &[Comment], quotes: Quotes) -> Found {
    let bytes = text.as_bytes();
    let (mut comments, mut strings) = (Vec::new(), Vec::new());
    let mut at = 0;
    // Whether the line has had only spaces and comments so far.
    let mut line_is_blank = true;
    while at < bytes.len() {
        let rest = &bytes[at..];
        let begins = |style: &Comment| style.begins(rest, line_is_blank);
        let start = at;
        if rest.starts_with(b"//") || styles.iter().any(begins) {
            at = line_end(text, at, quotes == Quotes::AsInC && rest[0] == b'/');
            comments.push(start..at);
        } else if quotes == Quotes::AsInDot && rest.starts_with(br"\t") {
            // `clean` has written a tab so, as it took the end of a long string for a beginning.
            at += 2;
            comments.push(start..at);
        } else if rest.starts_with(b"/*") || (quotes == Quotes::AsInCool && rest.starts_with(b"(*"))
        {
            let inside = if rest[0] == b'/' {
                text[at + 2..].find("*/")
            } else {
                nested_length(&rest[2..])
            };
            let Some(inside) = inside else {
                return Found {
                    closed: comments,
                    strings,
                    never_closed: Some(at),
                };
            };
            at += inside + "/**/".len();
            comments.push(start..at);
        } else {
            at = match (rest[0], quotes) {
                (b'"', _) => string_end(bytes, at, quotes),
                (b'\'', Quotes::AsInC) => at + character_length(rest) - 1,
                (b'<', Quotes::AsInDot) => {
                    html_length(&text[at..]).map_or(text.len(), |length| at + length - 1)
                }
                _ => at,
            };
            if rest[0] == b'"' && bytes.get(at) == Some(&b'"') {
                strings.push(start..at + 1);
            }
            match bytes.get(at) {
                Some(b'\n') => line_is_blank = true,
                Some(b' ') => {}
                _ => line_is_blank = false,
            }
            at += 1;
        }
    }
    Found {
        closed: comments,
        strings,
        never_closed: None,
    }
}

/// How many bytes come before the `*)` that closes a comment, in which others may stand.
fn nested_length(inside: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    loop {
        match inside.get(at..at + 2)? {
            b"*)" if depth == 0 => return Some(at),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            b"(*" => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
}

/// Where the line ends that has position `at`. If it `may_continue`, a last backslash joins it to
/// the next.
fn line_end(text: &str, mut at: usize, may_continue: bool) -> usize {
    while let Some(length) = text[at..].find('\n') {
        if !may_continue || !text[at..at + length].trim_end().ends_with('\\') {
            return at + length;
        }
        at += length + 1;
    }
    text.len()
}

/// The length of the constant such as `'"'` or `'\''` that some text begins with. A prime is 1.
fn character_length(text: &[u8]) -> usize {
    match text {
        [_, b'\\', _, b'\'', ..] => 4,
        [_, _, b'\'', ..] => 3,
        _ => 1,
    }
}

/// The position of the quote or the line end that closes the string which opens at `open`.
fn string_end(bytes: &[u8], open: usize, quotes: Quotes) -> usize {
    let mut at = open + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'"') => return at,

            Some(b'\n') if quotes != Quotes::AsInDot => return at,
            Some(b'\\') => at += 2,
            Some(_) => at += 1,
        }
    }
}
