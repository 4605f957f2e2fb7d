//! What the flags and the directive lines say about how to read a program.

use crate::front::text::lex::value;
use crate::support::named::{Named, Spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Tac,
    Quads,
    Bril,
    C,
    Def,
    Dimacs,
    Dot,
    Appel,
}

impl Named for Syntax {
    const ALL: &'static [Self] = &[
        Self::Tac,
        Self::Quads,
        Self::Bril,
        Self::C,
        Self::Def,
        Self::Dimacs,
        Self::Dot,
        Self::Appel,
    ];

    fn spelling(self) -> Spelling {
        match self {
            Self::Tac => Spelling::new("tac", "Three-address code, in any infix spelling"),
            Self::Quads => {
                Spelling::new("quads", "Quadruples: (op, a, b, result)").or(&["quad", "quadruples"])
            }
            Self::Bril => Spelling::new("bril", "Bril text"),
            Self::C => Spelling::new("c", "The C subset"),
            Self::Def => Spelling::new("def", "The def language"),
            Self::Dimacs => Spelling::new("dimacs", "A DIMACS graph").or(&["col"]),
            Self::Dot => Spelling::new("dot", "An undirected DOT graph"),
            Self::Appel => Spelling::new("appel", "Graphs in Appel and George's format"),
        }
    }
}

impl Syntax {
    pub fn description(self) -> &'static str {
        match self {
            Self::Tac => "three-address code",
            Self::Quads => "quadruples",
            Self::Bril => "Bril",
            Self::C => "C",
            Self::Def => "the def language",
            Self::Dimacs => "a DIMACS graph",
            Self::Dot => "a DOT graph",
            Self::Appel => "Appel's graph format",
        }
    }
}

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

/// A name with its value, or an array's with its elements.
pub type Setting = (String, Vec<i32>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub syntax: Option<Syntax>,
    pub live_out: Option<Vec<String>>,
    pub constants: Option<Vec<String>>,
    pub registers: Option<Vec<String>>,
    pub caller_saved: Option<Vec<String>>,
    /// The last one for a name counts.
    pub set: Vec<Setting>,
    pub index: Option<IndexUnit>,
    pub args: Vec<i32>,
    /// Bril's `# ARGS:` line, which gives way to `args` and `set`.
    pub default_args: Vec<i32>,
    pub numeric_booleans: bool,
}

impl Options {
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
            ..flags
        }
    }

    pub fn value_of(&self, name: &str) -> Option<&[i32]> {
        self.set
            .iter()
            .rev()
            .find(|setting| setting.0 == name)
            .map(|setting| &setting.1[..])
    }
}

/// Names between spaces or commas, perhaps in braces. `none` is no names.
pub fn names(text: &str) -> Vec<String> {
    let parts = text.split(|c: char| c.is_whitespace() || ",{};".contains(c));
    let names: Vec<String> = parts
        .filter(|part| !part.is_empty())
        .map(String::from)
        .collect();
    if matches!(&names[..], [only] if only == "none" || only == "∅" || only == "-") {
        Vec::new()
    } else {
        names
    }
}

/// `n=10`, `a=3,1,2`, or several of them.
pub fn settings(text: &str) -> Result<Vec<Setting>, String> {
    let spaced = text.replace('=', " = ");
    let words: Vec<&str> = spaced
        .split(|c: char| c.is_whitespace() || ",;[]{}".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let mut settings: Vec<Setting> = Vec::new();
    let mut rest = &words[..];
    loop {
        rest = match (rest, settings.last_mut()) {
            ([name, "=", first, rest @ ..], _) => {
                settings.push((
                    name.to_string(),
                    vec![value(first).ok_or(format!("`{first}` is not a 32-bit integer"))?],
                ));
                rest
            }
            ([next, rest @ ..], Some(setting)) => {
                setting
                    .1
                    .push(value(next).ok_or(format!("`{next}` is not a 32-bit integer"))?);
                rest
            }
            ([], Some(_)) => return Ok(settings),
            _ => return Err("write NAME=VALUE, as in n=10 or a=3,1,2".into()),
        };
    }
}
