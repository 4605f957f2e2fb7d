//! What surrounds the code: fences, rulers, directive lines, comments and a title. Each is
//! overwritten with spaces, so every position in the text stays what it was.

use super::lex::{self, span};
use crate::front::options::{IndexUnit, Options, Syntax, names, settings};
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::support::named::Named;

pub struct Page {
    text: String,
    pub notes: Vec<String>,
}

impl Page {
    pub fn new(text: &str) -> Self {
        let mut page = Self {
            text: text.to_owned(),
            notes: Vec::new(),
        };
        let is_fence = |line: &&str| {
            line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~")
        };
        let fences: Vec<Span> = text
            .lines()
            .filter(is_fence)
            .map(|line| span(text, line))
            .collect();
        if let [open, close] = &fences[..] {
            for outside in [0..open.start, close.end..text.len()] {
                let is_prose = |line: &&str| {
                    !line.trim().is_empty()
                        && directive(line).is_none()
                        && !crate::front::tac::is_statement(line)
                };
                for line in text[outside].lines().filter(is_prose) {
                    page.blank(span(text, line));
                    page.notes = vec!["The prose outside the code fence is skipped.".into()];
                }
            }
        }
        let is_ruler = |line: &&str| {
            line.trim().chars().count() >= 3 && line.chars().all(|c| " -=_─━═~".contains(c))
        };
        text.lines()
            .filter(is_ruler)
            .map(|line| span(text, line))
            .chain(fences)
            .for_each(|range| page.blank(range));
        page
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn blank(&mut self, range: Span) {
        let spaces: String = self.text[range.clone()]
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
            .collect();
        self.text.replace_range(range, &spaces);
    }

    /// Reads the lines that act as flags. In a comment, one that makes no sense is prose.
    pub fn take_directives(&mut self, syntax: Syntax) -> Result<Options> {
        let (mut options, mut errors, mut bare) = (Options::default(), Vec::new(), Vec::new());
        let mut set_is_label = None;
        for line in self.text.lines() {
            let Some((key, rest, in_comment)) = directive(line) else {
                continue;
            };
            // In Bril, `index: int = id i;` is an instruction.
            if syntax == Syntax::Bril && !in_comment && line.contains(';') {
                continue;
            }
            let is_jumped_to = || {
                self.text.lines().any(|line| {
                    line.trim_end_matches([' ', ';'])
                        .to_lowercase()
                        .ends_with(" set")
                        || line.contains(" set ELSE")
                })
            };
            if key == "set" && !in_comment && *set_is_label.get_or_insert_with(is_jumped_to) {
                continue;
            }
            match apply(&mut options, key, rest, in_comment) {
                Ok(()) if in_comment => {}
                Ok(()) => bare.push(span(&self.text, line)),
                Err(problem) if key == "args" => {
                    errors.push(Diagnostic::at(span(&self.text, line.trim()), problem))
                }
                Err(_) if in_comment || crate::front::tac::is_statement(line) => {}
                Err(problem) => errors.push(Diagnostic::at(span(&self.text, line.trim()), problem)),
            }
        }
        bare.into_iter().for_each(|range| self.blank(range));
        Error::check(errors).map(|()| options)
    }

    /// Comments that depend on what precedes them, `#` and `;` after a statement, are the grammar's
    /// to skip.
    pub fn blank_comments(&mut self, syntax: Syntax) -> Result<()> {
        let mut comments = Vec::new();
        let (text, mut at, mut line_is_blank) = (self.text.as_bytes(), 0, true);
        let line_end = |from: usize| {
            text[from..]
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(text.len(), |length| from + length)
        };
        while at < text.len() {
            let infix = matches!(syntax, Syntax::Tac | Syntax::Quads);
            let to_line_end = match text[at..] {
                [b'/', b'/', ..] => true,
                [b'#', b' ', ..] if infix => true,
                [b'#', ..] => {
                    matches!(syntax, Syntax::Bril | Syntax::Def)
                        || (line_is_blank && syntax != Syntax::C)
                }
                [b';', ..] => infix && line_is_blank,
                [b'c', b' ' | b'\n', ..] | [b'c'] | [b'%', ..] => {
                    syntax == Syntax::Dimacs && line_is_blank
                }
                _ => false,
            };
            let end = match text[at..] {
                _ if to_line_end => line_end(at),
                [b'/', b'*', ..] => match self.text[at + 2..].find("*/") {
                    Some(length) => at + length + 4,
                    None => {
                        return Err(
                            Diagnostic::at(at..at + 2, "this comment is never closed").into()
                        );
                    }
                },
                [b'"', ..] => {
                    at += 1;
                    while text
                        .get(at)
                        .is_some_and(|&byte| byte != b'"' && byte != b'\n')
                    {
                        at += if text[at] == b'\\' { 2 } else { 1 };
                    }
                    at
                }
                _ => at,
            };
            if end > at {
                comments.push(at..end);
                at = end;
            } else {
                line_is_blank =
                    text.get(at) == Some(&b'\n') || (line_is_blank && text.get(at) == Some(&b' '));
                at += 1;
            }
        }
        comments.into_iter().for_each(|range| self.blank(range));
        Ok(())
    }

    /// A first line of prose is a title, if code follows it.
    pub fn blank_title(&mut self, syntax: Syntax) {
        let mut lines = self
            .text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty());
        let (Some(line), Some(_)) = (lines.next(), lines.next()) else {
            return;
        };
        let is_code = match syntax {
            Syntax::Tac | Syntax::Quads => {
                crate::front::tac::is_statement(line)
                    && !(line.contains(" (") && line.ends_with(')') && !line.contains('='))
                    || crate::front::tac::starts_with_keyword(line)
            }
            Syntax::Appel => line.starts_with("Graph") || line.starts_with("K"),
            Syntax::Dimacs => line.starts_with("p ") || line.starts_with("e "),
            _ => {
                line.ends_with([';', '{', '}', ',', '='])
                    || lex::keyword(&[
                        "def", "int", "void", "if", "while", "for", "do", "graph", "strict",
                    ])(line)
                    .is_ok()
            }
        };
        if !is_code && is_prose(line) {
            self.notes.push(format!(
                "The first line, “{}”, is taken for a title and skipped.",
                line.chars().take(60).collect::<String>()
            ));
            self.blank(span(&self.text, line));
        }
    }
}

/// Whether a line reads as words rather than as a statement with a slip in it.
fn is_prose(line: &str) -> bool {
    let is_word = |word: &str| {
        word.trim_end_matches([':', '.', ','])
            .chars()
            .all(|c| c.is_alphanumeric() || "-.'()".contains(c))
    };
    let words = line
        .split(' ')
        .filter(|word| !word.is_empty())
        .take_while(|&word| is_word(word) && word != "-")
        .count();
    let first = lex::token(line);
    let capitalized = first.starts_with(|c: char| c.is_alphabetic() && !c.is_lowercase())
        && first.chars().count() > 1;
    let assigns = line.contains(['=', '←']) || line.contains("<-");
    let has_letters = first.chars().all(char::is_alphabetic) && !first.is_empty();
    if assigns {
        capitalized && has_letters && words >= 2 && !line.contains(": ")
            || words >= 4 && has_letters
    } else {
        has_letters && (capitalized || words >= 3)
    }
}

/// The key of a directive line, what follows its colon, and whether it is in a comment.
fn directive(line: &str) -> Option<(&'static str, &str, bool)> {
    let start = line.trim_start();
    let body = start.trim_start_matches(['/', '*', '#', ';', ' ']);
    let keys = &[
        "live-out",
        "live_out",
        "liveout",
        "live out",
        "constants",
        "registers",
        "caller-saved",
        "set",
        "index",
        "args",
    ];
    let (rest, key) = lex::keyword(keys)(body).ok()?;
    let rest = rest
        .trim_start()
        .strip_prefix(':')
        .filter(|rest| !rest.starts_with('='))?;
    let end = ["*/", "//", " #"]
        .iter()
        .filter_map(|mark| rest.find(mark))
        .min()
        .unwrap_or(rest.len());
    let in_comment = body.len() < start.len();
    (key != "args" || (start.starts_with('#') && body.starts_with("ARGS")))
        .then(|| (key, rest[..end].trim(), in_comment))
}

fn apply(options: &mut Options, key: &str, text: &str, in_comment: bool) -> Result<(), String> {
    let listed = || {
        let listed = names(text);
        match listed
            .iter()
            .find(|name| !matches!(lex::name(name), Ok(("", _))))
        {
            Some(bad) => Err(format!("`{key}:` takes names, and `{bad}` is not one")),
            None if in_comment
                && listed.iter().any(|name| {
                    ["the", "are", "and", "is", "of", "we"].contains(&name.as_str())
                }) =>
            {
                Err(String::new())
            }
            None => Ok(Some(listed)),
        }
    };
    match key {
        "constants" => options.constants = listed()?,
        "registers" => options.registers = listed()?.filter(|names| !names.is_empty()),
        "caller-saved" => options.caller_saved = listed()?,
        "set" => options.set.extend(settings(text)?),
        "index" => {
            options.index = Some(
                IndexUnit::named(&text.to_ascii_lowercase())
                    .ok_or("`index:` takes `bytes` or `words`")?,
            )
        }
        "args" => {
            let number = |word: &str| {
                lex::value(word).ok_or(format!(
                    "the argument `{word}` is not a 32-bit integer or a boolean"
                ))
            };
            options.default_args = text
                .split_whitespace()
                .map(number)
                .collect::<Result<_, _>>()?;
        }
        _ => options.live_out = listed()?,
    }
    Ok(())
}
