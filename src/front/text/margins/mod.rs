//! What surrounds the code: fences, rulers, directive lines, remarks, comments, notes and a title.
//! Each is overwritten with spaces, so every position in the text stays what it was.

mod comments;
mod directives;
mod latex;
mod remarks;
mod side_notes;
mod title;

pub use comments::{Comment, Quotes, without_comments};
pub use side_notes::without_notes;
pub use title::looks_structured;

use super::lex::{is_blank, is_name_part, span};
use crate::support::error::Span;

/// No more notes than this are made on the margins of one text.
const MOST_NOTES: usize = 16;

/// The words with which courses name an operation.
const OPERATIONS: &str = "load ld lw li store st sw mov move copy add sub mul mult div mod rem \
    and or xor not neg shl shr cmp test inc dec push pop call goto jmp jump br if then else input \
    output get set let use def";

/// What a syntax allows around its code.
#[derive(Clone, Copy)]
pub struct Margins {
    /// Its comments, besides `//` and `/* */`, which every syntax has.
    pub comments: &'static [Comment],
    /// What hides the marks of a comment.
    pub quotes: Quotes,
    /// Whether a first line is code, even if it reads like the prose of a title.
    pub is_code: fn(&str) -> bool,
    /// Whether a text is a line with a whole statement, if the syntax is one of listings, beside
    /// which people write notes.
    pub is_whole: Option<fn(&str) -> bool>,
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
        let mut fences: Vec<&str> = text.lines().filter(|line| is_fence(line)).collect();
        if !fences.is_empty() {
            let is_commented = comments::commented(text);
            fences.retain(|fence| !is_commented(span(text, fence).start));
        }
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
        page.unmark_formulas(text);
        page.blank_bullets(text);
        page
    }

    /// Blanks the marks of a list, if each line has one. `* p = 1` alone is a store.
    fn blank_bullets(&mut self, text: &str) {
        let lines = || {
            text.lines()
                .map(str::trim)
                .filter(|line| line.len() > 1 && !line.ends_with(':'))
        };
        for bullet in ["- ", "* ", "• "] {
            if lines().all(|line| line.starts_with(bullet))
                && lines().count() > 1 + usize::from(bullet == "* ")
            {
                for line in text
                    .lines()
                    .map(str::trim)
                    .filter(|line| line.starts_with(bullet.trim_end()))
                {
                    self.blank(span(text, &line[..bullet.trim_end().len()]));
                }
            }
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn note(&mut self, note: String) {
        if self.notes.len() < MOST_NOTES {
            self.notes.push(note);
        }
    }

    fn blank(&mut self, range: Span) {
        blank(&mut self.text, range);
    }
}

/// Whether a word names an operation in some notation.
pub fn is_operation(word: &str) -> bool {
    OPERATIONS
        .split(' ')
        .any(|known| known.eq_ignore_ascii_case(word))
}

/// The names and numbers of a text.
fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let words = text.split(|c: char| !is_name_part(c) && !"%$".contains(c));
    words.filter(|word| !word.is_empty())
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
    line.starts_with("```") || (line.starts_with("~~~") && !line.contains([';', ')']))
}

fn is_ruler(line: &str) -> bool {
    // That of a table has a stretch of dashes between its bars.
    let marks = if line.contains("---") || line.contains("___") {
        " -=_─━═~|:+"
    } else {
        " -=_─━═~"
    };
    line.chars().all(|c| marks.contains(c)) && line.trim().chars().count() >= 3
}
