//! What every reader uses to put a program together.

pub mod link;

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use crate::ir::*;
use crate::support::error::{Diagnostic, Span};
use crate::support::limits;
use crate::support::words::natural;

/// The values of inputs that were given none, in turn.
const DEFAULTS: [i32; 8] = [3, 5, 7, 4, 6, 8, 2, 9];

/// A program under construction.
pub struct Unit<'a> {
    pub options: &'a Options,
    pub functions: Vec<Function>,
    pub symbols: Symbols,
    /// The function that is bare statements.
    pub fragment: Option<usize>,
    /// The fragment's scalars that live in memory and that it assigns.
    pub assigned_statics: Vec<StaticId>,
    pub errors: Vec<Diagnostic>,
    pub cannot_run: Option<Diagnostic>,
    pub notes: Vec<String>,
    /// The names that took a default value, and those that took one from `--set`.
    pub defaulted: Vec<(String, i32)>,
    pub given: FxHashSet<String>,
    statics: FxHashMap<(String, bool), StaticId>,
    callees: FxHashMap<String, FuncId>,
    constants: FxHashMap<String, Operand<Var>>,
}

impl<'a> Unit<'a> {
    pub fn new(options: &'a Options, assign: &'static str) -> Self {
        Self {
            options,
            functions: Vec::new(),
            symbols: Symbols {
                assign,
                ..Symbols::default()
            },
            fragment: None,
            assigned_statics: Vec::new(),
            errors: Vec::new(),
            cannot_run: None,
            notes: Vec::new(),
            defaulted: Vec::new(),
            given: FxHashSet::default(),
            statics: FxHashMap::default(),
            callees: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::at(span, message));
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.notes.len() < 40 && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn forbid_running(&mut self, why: Diagnostic) {
        self.cannot_run.get_or_insert(why);
    }

    pub fn known_function(&self, name: &str) -> Option<FuncId> {
        self.callees.get(name).copied()
    }

    pub fn callee(&mut self, name: &str) -> FuncId {
        *self.callees.entry(name.to_owned()).or_insert_with(|| {
            self.symbols.functions.push(name.to_owned());
            FuncId::new(self.symbols.functions.len() - 1)
        })
    }

    /// Gives a function its number. All are defined before any call is resolved.
    pub fn define(&mut self, name: &str, span: Span) {
        if self.known_function(name).is_some() {
            self.error(span, format!("the function `{name}` is defined twice"));
            self.symbols.functions.push(name.to_owned());
        }
        self.callee(name);
    }

    pub fn known_static(&self, name: &str) -> Option<StaticId> {
        self.statics.get(&(name.to_owned(), false)).copied()
    }

    /// The static data of this name, made now if it is new.
    pub fn data(&mut self, name: &str, kind: StaticKind, bytes: u32) -> StaticId {
        *self
            .statics
            .entry((name.to_owned(), kind == StaticKind::Text))
            .or_insert_with(|| {
                self.symbols.statics.push(Static {
                    name: name.to_owned(),
                    kind,
                    bytes,
                    init: Vec::new(),
                });
                StaticId::new(self.symbols.statics.len() - 1)
            })
    }

    pub fn text(&mut self, text: &str) -> Operand<Var> {
        Operand::Static(self.data(text, StaticKind::Text, text.len() as u32 + 1))
    }

    /// The size of an array, rounded up to words, or an error if it is past the limit.
    pub fn array_bytes(&mut self, bytes: u64, span: Span) -> u32 {
        if bytes == 0 || bytes > limits::ARRAY_BYTES.into() {
            self.error(
                span,
                format!(
                    "an array has from 1 byte to the limit of {} MiB",
                    limits::ARRAY_BYTES >> 20
                ),
            );
            return 4;
        }
        (bytes as u32).next_multiple_of(4)
    }

    /// The value of an input: the one that was set, else a default. Several values make an array,
    /// and it is its address.
    pub fn input(&mut self, name: &str) -> Operand<Var> {
        self.given.insert(name.to_owned());
        match self.options.value_of(name) {
            Some(&[value]) => Operand::Const(value),
            Some(_) => Operand::Static(self.data(name, StaticKind::Unsized, 0)),
            None => {
                let value = DEFAULTS[self.defaulted.len() % DEFAULTS.len()];
                self.defaulted.push((name.to_owned(), value));
                Operand::Const(value)
            }
        }
    }

    /// The operand for a name that `--constants` lists.
    pub fn named_constant(&mut self, name: &str) -> Option<Operand<Var>> {
        self.options
            .constants
            .iter()
            .flatten()
            .find(|constant| *constant == name)?;
        if !self.constants.contains_key(name) {
            let value = self.input(name);
            let operand = value
                .constant()
                .map_or(value, |value| self.shown_as(name, value));
            self.constants.insert(name.to_owned(), operand);
        }
        self.constants.get(name).copied()
    }

    pub fn shown_as(&mut self, name: &str, value: i32) -> Operand<Var> {
        self.symbols.constants.push(name.to_owned());
        Operand::Named(ConstId::new(self.symbols.constants.len() - 1), value)
    }

    /// A literal as 32 bits, with a note if that changes it.
    pub fn literal(&mut self, value: i64) -> i32 {
        if i32::try_from(value).is_err() {
            self.note(format!(
                "The constant {value} does not fit in a signed 32-bit integer, and wraps to {}.",
                value as i32
            ));
        }
        value as i32
    }
}

/// A function under construction.
#[derive(Default)]
pub struct Body {
    pub function: Function,
    written: IndexVec<WrittenId, Written>,
    vars: FxHashMap<String, Var>,
    labels: FxHashMap<String, Label>,
    /// By label: where it is first jumped to, while it has not been placed.
    unplaced: Vec<Option<Span>>,
    /// Names that a new temporary must not take.
    pub reserved: FxHashSet<String>,
    temporaries: usize,
}

impl Body {
    pub fn new(name: &str) -> Self {
        Self {
            function: Function {
                name: name.to_owned(),
                ..Function::default()
            },
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.function.stmts.len()
    }

    pub fn var(&mut self, name: &str) -> Var {
        if let Some(&var) = self.vars.get(name) {
            return var;
        }
        let root = Var::new(self.function.vars.len());
        self.function.vars.push(VarInfo {
            name: name.into(),
            class: Class::Ordinary,
            root,
        });
        self.vars.insert(name.to_owned(), root);
        root
    }

    pub fn temporary(&mut self, prefix: &str) -> Var {
        loop {
            self.temporaries += 1;
            let name = format!("{prefix}{}", self.temporaries);
            if !self.reserved.contains(&name) && !self.vars.contains_key(&name) {
                return self.var(&name);
            }
        }
    }

    pub fn label(&mut self, name: &str, used_at: Span) -> Label {
        *self.labels.entry(name.to_owned()).or_insert_with(|| {
            self.function.labels.push(LabelInfo {
                name: name.into(),
                at: StmtId::new(0),
            });
            self.unplaced.push(Some(used_at));
            Label::new(self.unplaced.len() - 1)
        })
    }

    /// Puts a label on statement `at`, and says whether it had no place before.
    pub fn place(&mut self, label: Label, at: usize) -> bool {
        self.function.labels[label].at = StmtId::new(at);
        self.unplaced[label.index()].take().is_some()
    }

    pub fn unplaced(&self) -> Vec<(Label, Span)> {
        self.unplaced
            .iter()
            .enumerate()
            .filter_map(|(index, span)| Some((Label::new(index), span.clone()?)))
            .collect()
    }

    /// Begins a statement of the input; the operations pushed from now on belong to it.
    pub fn write(&mut self, number: u32, text: &str, span: Span) {
        self.written.push(Written {
            number,
            text: crate::support::words::join(text.split(' ').filter(|word| !word.is_empty()), " "),
            span,
        });
    }

    pub fn push(&mut self, op: Op<Var>) {
        self.function.stmts.push(Stmt {
            op,
            written: self.written.last_idx(),
            role: Role::Own,
            verbatim: false,
        });
    }

    /// Adds the function to the unit with its variables renumbered in the order of their names,
    /// which is the order in which all ties are broken. Returns the new number of each.
    pub fn finish(mut self, unit: &mut Unit) -> Vec<Var> {
        let missing = self.unplaced();
        for (label, span) in missing.iter().take(100).cloned() {
            let name = &self.function.labels[label].name;
            let placed = self
                .function
                .labels
                .iter()
                .zip(&self.unplaced)
                .filter(|pair| pair.1.is_none())
                .map(|pair| &*pair.0.name);
            unit.errors.push(match name.parse::<u32>() {
                Ok(number) => {
                    Diagnostic::at(span, format!("there is no statement {number} to jump to"))
                }
                Err(_) => {
                    Diagnostic::at(span, format!("unknown label `{name}`")).suggest(name, placed)
                }
            });
        }
        let function = &mut self.function;
        for at in 0..function.stmts.len() {
            let written = function.stmts[at].written;
            let shares = |other: Option<usize>| {
                other
                    .and_then(|other| function.stmts.get(other))
                    .is_some_and(|other| other.written == written)
            };
            function.stmts[at].verbatim = !shares(at.checked_sub(1))
                && !shares(Some(at + 1))
                && !self.written[written].text.is_empty();
        }
        function.written = Arc::from(self.written);
        let renumbered = sort_vars(function);
        unit.functions.push(self.function);
        renumbered
    }
}

pub fn sort_vars(function: &mut Function) -> Vec<Var> {
    function.vars.sort_by(|a, b| natural(&a.name, &b.name));
    let mut renumbered = vec![Var::new(0); function.vars.len()];
    for (index, info) in function.vars.iter_mut().enumerate() {
        renumbered[info.root.index()] = Var::new(index);
        info.root = Var::new(index);
    }
    let new = |var: Var| renumbered[var.index()];
    function
        .stmts
        .iter_mut()
        .for_each(|stmt| stmt.op = stmt.op.map(new, new));
    function
        .params
        .iter_mut()
        .chain(&mut function.results)
        .for_each(|var| *var = new(*var));
    renumbered
}
