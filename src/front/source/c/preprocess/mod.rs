//! The preprocessor: obeys the lines that begin with `#`, and expands the macros in the others.
//!
//! Every span points into the user's one text. So what a macro brings in has the place of its use,
//! and what a header brings in has that of its `#include`.

mod condition;
mod macros;
pub mod standard;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::tokens::{Sort, Token, tokens};
use crate::front::options::{Headers, Options};
use crate::front::source::MOST_ERRORS;
use crate::front::source::extent::Extent;
use crate::front::text::clean::clean;
use crate::support::error::Diagnostic;
use crate::support::limits;
use macros::{Macro, Macros};

type Outcome<T> = Result<T, Diagnostic>;

/// The tokens that are left for the grammar.
#[derive(Default)]
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// Where the `#include` of each of the user's own headers stands, with its name.
    pub headers: Vec<(Extent, String)>,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    at: Extent,
    /// Whether the lines at hand count.
    is_taken: bool,
    /// Whether no later branch can be taken.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    headers: Option<&'a Headers>,
    macros: Macros,
    /// The headers that are open, the innermost last.
    open: Vec<String>,
    /// Those that say `#pragma once`.
    once: FxHashSet<String>,
    output: Preprocessed,
}

pub fn preprocess(text: &str, options: &Options) -> Preprocessed {
    let mut this = Preprocessor {
        headers: options.headers.as_ref(),
        macros: Macros::default(),
        open: Vec::new(),
        once: FxHashSet::default(),
        output: Preprocessed::default(),
    };
    let line_ends = text.match_indices('\n').map(|(at, _)| at + 1);
    this.macros.line_starts = [0].into_iter().chain(line_ends).collect();
    this.file(&tokens(standard::PREDEFINED));
    let name = options.file_name.as_deref().unwrap_or("program.c");
    let octal: String = name.bytes().map(|byte| format!("\\{byte:03o}")).collect();
    this.file(&tokens(&format!("#define __FILE__ \"{octal}\"")));
    this.file(&tokens(text));
    this.output
}

impl Preprocessor<'_> {
    fn file(&mut self, tokens: &[Token]) {
        let mut conditionals: Vec<Conditional> = Vec::new();
        let mut code = Vec::new();
        for line in tokens.chunk_by(|_, next| !next.begins_line) {
            if self.macros.is_exhausted() || self.output.errors.len() >= MOST_ERRORS {
                return;
            }
            if line[0].is("#") {
                self.flush(&mut code);
                let outcome = self.directive(line, &mut conditionals);
                self.output.errors.extend(outcome.err());
            } else if conditionals
                .last()
                .is_none_or(|innermost| innermost.is_taken)
            {
                code.extend_from_slice(line);
            }
        }
        self.flush(&mut code);
        if let Some(open) = conditionals.last() {
            self.output
                .errors
                .push(open.at.error("this `#if` has no `#endif`"));
        }
    }

    /// Expands the `code` that has gathered since the last directive.
    fn flush(&mut self, code: &mut Vec<Token>) {
        match self.macros.expand(std::mem::take(code)) {
            Ok(tokens) => self.output.tokens.extend(tokens),
            Err(error) => self.output.errors.push(error),
        }
    }

    fn directive(&mut self, line: &[Token], conditionals: &mut Vec<Conditional>) -> Outcome<()> {
        let [hash, word, rest @ ..] = line else {
            return Ok(());
        };
        let at = hash.at.to(line[line.len() - 1].at);
        let is_taken = conditionals
            .last()
            .is_none_or(|innermost| innermost.is_taken);
        match &*word.text {
            "if" | "ifdef" | "ifndef" => {
                conditionals.push(Conditional {
                    at,
                    is_taken: false,
                    is_settled: !is_taken,
                    has_else: false,
                });
                self.branch(word, rest, conditionals, at)
            }
            "elif" | "else" => self.branch(word, rest, conditionals, at),
            "endif" => conditionals
                .pop()
                .map(drop)
                .ok_or_else(|| at.error("this `#endif` has no `#if`")),
            _ if !is_taken => Ok(()),
            "define" => self.define(rest, at),
            "undef" => {
                self.macros.defined.remove(&macro_name(rest, at)?);
                Ok(())
            }
            "include" => self.include(rest, at),
            "pragma" => self.pragma(rest, at),
            "warning" | "line" => Ok(()),
            "error" => Err(at.error("the program refuses itself here, with `#error`")),
            other => Err(at.error(format!("the preprocessor has no `#{other}`"))),
        }
    }

    /// Begins a branch of the innermost conditional.
    fn branch(
        &mut self,
        word: &Token,
        test: &[Token],
        conditionals: &mut [Conditional],
        at: Extent,
    ) -> Outcome<()> {
        let Some(innermost) = conditionals
            .last_mut()
            .filter(|innermost| !innermost.has_else)
        else {
            return Err(at.error(format!("this `#{}` has no `#if`", word.text)));
        };
        innermost.has_else = word.is("else");
        innermost.is_taken = !innermost.is_settled
            && match &*word.text {
                "else" => true,
                "ifdef" => self.macros.defined.contains_key(&macro_name(test, at)?),
                "ifndef" => !self.macros.defined.contains_key(&macro_name(test, at)?),
                _ => condition::holds(test, &mut self.macros, at)?,
            };
        innermost.is_settled |= innermost.is_taken;
        Ok(())
    }

    /// define = name ("(" names ")")? token*, with no space before the bracket
    fn define(&mut self, line: &[Token], at: Extent) -> Outcome<()> {
        let name = macro_name(line, at)?;
        let mut defined = Macro {
            params: None,
            is_variadic: false,
            body: line[1..].to_vec(),
        };
        if line
            .get(1)
            .is_some_and(|bracket| bracket.is("(") && !bracket.follows_space)
        {
            let broken = || at.error("a macro's parameters are names between commas, in brackets");
            let close = line
                .iter()
                .position(|token| token.is(")"))
                .filter(|&close| close < 2 * limits::MACRO_PARAMETERS)
                .ok_or_else(broken)?;
            let mut params = Vec::new();
            for param in line[2..close]
                .split(|token| token.is(","))
                .filter(|_| close > 2)
            {
                defined.is_variadic = param.last().is_some_and(|last| last.is("..."));
                params.push(match param {
                    [_] if defined.is_variadic => "__VA_ARGS__".into(),
                    [name, rest @ ..]
                        if name.sort == Sort::Word
                            && rest.len() == usize::from(defined.is_variadic) =>
                    {
                        name.text.clone()
                    }
                    _ => return Err(broken()),
                });
            }
            defined.params = Some(params);
            defined.body = line[close + 1..].to_vec();
        }
        self.macros.defined.insert(name, Rc::new(defined));
        Ok(())
    }

    /// Others are hints, but these two change what a program means.
    fn pragma(&mut self, line: &[Token], at: Extent) -> Outcome<()> {
        match line.first().map(|word| &*word.text) {
            Some("once") => self.once.extend(self.open.last().map(|path| direct(path))),
            Some(word @ ("pack" | "push_macro" | "pop_macro")) => {
                return Err(at.error(super::words::outside(&format!("`#pragma {word}` is"))));
            }
            _ => {}
        }
        Ok(())
    }

    fn include(&mut self, line: &[Token], at: Extent) -> Outcome<()> {
        let is_named = line.first().is_some_and(|first| first.sort == Sort::Word);
        let line = if is_named {
            self.macros.expand(line.to_vec())?
        } else {
            line.to_vec()
        };
        let spelled: String = line.iter().map(|token| &*token.text).collect();
        if let Some(name) = spelled
            .strip_prefix('<')
            .and_then(|rest| rest.strip_suffix('>'))
        {
            let text = standard::header(name).ok_or_else(|| {
                at.error(format!("`<{name}>` is no header of standard C"))
                    .help("one of your own is included in quotes")
            })?;
            return self.enter(name, &text, at);
        }
        let Some(name) = spelled
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        else {
            return Err(
                at.error("expected a header, as in `#include <stdio.h>` or `#include \"list.h\"`")
            );
        };
        let folder = self.open.last().and_then(|inside| inside.rsplit_once('/'));
        let path = folder.map_or(name.to_owned(), |(folder, _)| format!("{folder}/{name}"));
        let found = self.headers.map_or(
            Err("the program is no file, so it has no folder".into()),
            |headers| headers.read(&path),
        );
        match (found, standard::header(name)) {
            (Ok(_), _) if self.once.contains(&direct(&path)) => Ok(()),
            (Ok(bytes), _) => {
                if self.open.is_empty() {
                    self.output.headers.push((at, path.clone()));
                }
                self.enter(&path, &clean(&String::from_utf8_lossy(&bytes)), at)
            }
            (Err(_), Some(text)) => self.enter(name, &text, at),
            (Err(why), None) => Err(at.error(format!("cannot include `{path}`: {why}"))),
        }
    }

    /// Reads the text of a header that is included `at`.
    fn enter(&mut self, name: &str, text: &str, at: Extent) -> Outcome<()> {
        let limit = limits::INCLUDES;
        if self.open.len() >= limit {
            return Err(at
                .error(format!(
                    "includes are nested deeper than the limit of {limit}"
                ))
                .help("does a header include itself?"));
        }
        let mut tokens = tokens(text);
        // Its whole text counts, so that including it again and again has an end.
        self.macros
            .charge(&Token::new(Sort::String, text, at), at)?;
        for token in &mut tokens {
            token.at = at;
            self.macros.charge(token, at)?;
        }
        self.open.push(name.to_owned());
        self.file(&tokens);
        self.open.pop();
        Ok(())
    }
}

/// A path without its detours, so that `lib/../list.h` is `list.h`.
fn direct(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn macro_name(line: &[Token], at: Extent) -> Outcome<Rc<str>> {
    match line.first() {
        Some(name) if name.sort == Sort::Word => Ok(name.text.clone()),
        _ => Err(at.error("expected the name of a macro")),
    }
}
