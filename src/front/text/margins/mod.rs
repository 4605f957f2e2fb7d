//! What surrounds the code: fences, rulers, directive lines, comments and a title. Each is
//! overwritten with spaces, so every position in the text stays what it was.

mod comments;
mod directives;
mod title;

pub use comments::{Comment, Quotes, without_comments};
pub use title::looks_structured;

use super::lex::{is_blank, span};
use crate::support::error::Span;

/// What a syntax allows around its code.
#[derive(Clone, Copy)]
pub struct Margins {
    /// Its comments, besides `//` and `/* */`, which every syntax has.
    pub comments: &'static [Comment],
    /// What hides the marks of a comment.
    pub quotes: Quotes,
    /// Whether a first line is code, even if it reads like the prose of a title.
    pub is_code: fn(&str) -> bool,
    /// Whether a line with a `;` is code, even if it begins like a directive.
    pub semicolon_means_code: bool,
}

/// A text whose margins are being blanked.
pub struct Page {
    text: String,
    is_statement: fn(&str) -> bool,
    /// What was skipped or obeyed on a guess.
    pub notes: Vec<String>,
}

impl Page {
    /// Blanks what no syntax has: fences, the prose outside them, and rulers. A line for which
    /// `is_statement` holds is never taken for such prose, nor for a broken directive.
    pub fn new(text: &str, is_statement: fn(&str) -> bool) -> Self {
        let mut page = Self {
            text: text.to_owned(),
            is_statement,
            notes: Vec::new(),
        };
        let fences: Vec<&str> = text.lines().filter(|line| is_fence(line)).collect();
        if let [open, close] = fences[..] {
            let before = &text[..span(text, open).start];
            let after = &text[span(text, close).end..];
            for line in before.lines().chain(after.lines()) {
                if !is_blank(line) && !directives::is_directive(line) && !is_statement(line) {
                    page.blank(span(text, line));
                    page.notes = vec!["The prose outside the code fence is skipped.".into()];
                }
            }
        }
        for line in text.lines().filter(|line| is_ruler(line)).chain(fences) {
            page.blank(span(text, line));
        }
        page
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn blank(&mut self, range: Span) {
        blank(&mut self.text, range);
    }
}

/// Overwrites all but the line ends with spaces.
fn blank(text: &mut String, range: Span) {
    let space = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
    let spaces: String = text[range.clone()].bytes().map(space).collect();
    text.replace_range(range, &spaces);
}

/// Whether a line opens or closes a block of code in Markdown.
fn is_fence(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with("```") || line.starts_with("~~~")
}

fn is_ruler(line: &str) -> bool {
    line.chars().all(|c| " -=_─━═~".contains(c)) && line.trim().chars().count() >= 3
}
