//! What the flags and the directive lines say about how to read a program.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::syntax::Syntax;
use super::tac::STRUCTURED;
use super::text::lex::value;
use crate::ir::{Alternative, Assumption};
use crate::support::named::{Named, Spelling};

/// What the `i` of `a[i]` counts in three-address code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexUnit {
    Bytes,
    Words,
}

impl Named for IndexUnit {
    const ALL: &'static [Self] = &[Self::Bytes, Self::Words];

    fn spelling(self) -> Spelling {
        match self {
            Self::Bytes => Spelling::new("bytes", "a[4] is the second element"),
            Self::Words => Spelling::new("words", "a[1] is the second element"),
        }
    }
}

/// A rule for what is live where a fragment ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Guess {
    /// What it computes and never reads, unless it prints.
    #[default]
    Results,
    /// Every name that it assigns, but for those that look like temporaries.
    All,
}

impl Named for Guess {
    const ALL: &'static [Self] = &[Self::Results, Self::All];

    fn spelling(self) -> Spelling {
        match self {
            Self::Results => Spelling::new("results", "What is computed and never read"),
            Self::All => Spelling::new("all", "All that is assigned, but for temporaries"),
        }
    }
}

/// What it means that one live range ends at the number where another begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touching {
    Share,
    Interfere,
}

impl Named for Touching {
    const ALL: &'static [Self] = &[Self::Share, Self::Interfere];

    fn spelling(self) -> Spelling {
        match self {
            Self::Share => {
                Spelling::new("share", "The one is read there before the other is written")
            }
            Self::Interfere => Spelling::new("interfere", "Both are live there"),
        }
    }
}

/// A name with its value, or an array's with its elements.
pub type Setting = (String, Vec<i32>);

/// Gives the bytes of a header by its path from the program's folder, or says why it cannot. So
/// the readers need do no I/O.
#[derive(Clone)]
pub struct Headers(pub Arc<ReadHeader>);

type ReadHeader = dyn Fn(&str) -> Result<Vec<u8>, String> + Send + Sync + RefUnwindSafe;

impl Headers {
    pub fn read(&self, path: &str) -> Result<Vec<u8>, String> {
        (self.0)(path)
    }
}

impl fmt::Debug for Headers {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Headers")
    }
}

impl PartialEq for Headers {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Where an option is `None`, the reader guesses or does without.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub syntax: Option<Syntax>,
    /// The names that are live at exit, or the name of a `Guess`.
    pub live_out: Option<Vec<String>>,
    /// The guess that is made without that.
    pub guess: Guess,
    /// Whether the text lists them after `return`, as books do with machine registers.
    pub returns_registers: bool,
    pub touching: Option<Touching>,
    /// The words that memory starts with, by their addresses, from ILOC's `//SIM INPUT:` line.
    pub memory: Vec<(u32, i32)>,
    /// The names of each `live-in:` line, to be compared with what is computed.
    pub live_in: Vec<Vec<String>>,
    /// The names that stand for constants, and so need no register.
    pub constants: Option<Vec<String>>,
    pub registers: Option<Vec<String>>,
    pub caller_saved: Option<Vec<String>>,
    /// The last one for a name counts.
    pub set: Vec<Setting>,
    pub index: Option<IndexUnit>,
    /// The arguments of the entry function.
    pub args: Vec<i32>,
    /// Bril's `# ARGS:` line, which gives way to `args` and `set`.
    pub default_args: Vec<i32>,
    /// Whether a condition is translated to the number 1 or 0, and not to jumps.
    pub numeric_booleans: bool,
    /// For `#include "list.h"`.
    pub headers: Option<Headers>,
    /// For `__FILE__`.
    pub file_name: Option<String>,
}

impl Options {
    /// These options, which are a text's own, with the flags in place of those that both give.
    pub fn overridden_by(self, flags: &Self) -> Self {
        let flags = flags.clone();
        Self {
            live_out: flags.live_out.or(self.live_out),
            constants: flags.constants.or(self.constants),
            registers: flags.registers.or(self.registers),
            caller_saved: flags.caller_saved.or(self.caller_saved),
            set: [self.set, flags.set].concat(),
            index: flags.index.or(self.index),
            default_args: self.default_args,
            live_in: self.live_in,
            returns_registers: self.returns_registers,
            memory: self.memory,
            ..flags
        }
    }

    /// Takes the other side of an assumption.
    pub fn take(&mut self, alternative: &Alternative) {
        let value = alternative.value.clone();
        match alternative.assumption {
            Assumption::LiveOut => self.live_out = Some(value),
            Assumption::Constants => self.constants = Some(value),
            Assumption::Registers => self.registers = Some(value),
            Assumption::Touching => self.touching = Touching::named(&value.concat()),
            Assumption::Syntax => self.syntax = Syntax::named(&value.concat()),
        }
    }

    /// Goes back to the guess, and says whether a flag had overridden it.
    pub fn forget(&mut self, assumption: Assumption) -> bool {
        match assumption {
            Assumption::LiveOut => self.live_out.take().is_some(),
            Assumption::Constants => self.constants.take().is_some(),
            Assumption::Registers => self.registers.take().is_some(),
            Assumption::Touching => self.touching.take().is_some(),
            Assumption::Syntax => self
                .syntax
                .take_if(|syntax| *syntax == STRUCTURED)
                .is_some(),
        }
    }

    /// The value that is set for a name, or the elements.
    pub fn value_of(&self, name: &str) -> Option<&[i32]> {
        let (_, values) = self.set.iter().rfind(|(set, _)| set == name)?;
        Some(values)
    }
}

/// The words of a text, between spaces and any of `marks`.
fn words<'a>(text: &'a str, marks: &str) -> Vec<&'a str> {
    text.split(|c: char| c.is_whitespace() || marks.contains(c))
        .filter(|word| !word.is_empty())
        .collect()
}

/// Names between spaces or commas, perhaps in braces. `none` is no names, and `c + d` is one item.
pub fn names(text: &str) -> Vec<String> {
    match &words(&text.replace(" +", "+").replace("+ ", "+"), ",{};")[..] {
        ["none" | "∅" | "-"] => Vec::new(),
        names => names.iter().map(|&name| name.to_owned()).collect(),
    }
}

/// `n=10`, `a=3,1,2`, or several of them.
pub fn settings(text: &str) -> Result<Vec<Setting>, String> {
    let number = |word: &str| value(word).ok_or(format!("`{word}` is not a 32-bit integer"));
    let spaced = text.replace('=', " = ");
    let words = words(&spaced, ",;[]{}");
    let mut settings: Vec<Setting> = Vec::new();
    let mut rest = &words[..];
    loop {
        match (rest, settings.last_mut()) {
            ([name, "=", first, after @ ..], _) => {
                settings.push((name.to_string(), vec![number(first)?]));
                rest = after;
            }
            ([next, after @ ..], Some((_, values))) => {
                values.push(number(next)?);
                rest = after;
            }
            ([], Some(_)) => return Ok(settings),
            (_, None) => return Err("write NAME=VALUE, as in n=10 or a=3,1,2".into()),
        }
    }
}
