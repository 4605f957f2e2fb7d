//! What every machine's code has besides its instructions: labels, sites and frames.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Place, Site};
use crate::ir::{FuncId, LocalId, Symbols, Var};
use crate::support::indices::indices;
use crate::support::words::base_letter;

/// How much of the user's name a label keeps.
const NAME_LENGTH: usize = 48;

indices! {
    /// A label of the machine code.
    Mark;
}

/// A line of the listing.
#[derive(Clone, Copy, Debug)]
pub enum Row {
    Mark(Mark),
    Inst(usize),
}

/// A word of a frame.
#[derive(Clone, Debug)]
pub struct Slot {
    /// From the stack pointer at entry, or the address itself in a static frame.
    pub offset: i32,
    pub name: String,
}

/// A function's part of the listing, and its frame as the Run view and the checker are told of it.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The function's instructions, without its ways out after a fault.
    pub insts: Range<usize>,
    pub slots: Vec<Slot>,
    /// The addresses of its record, unless that is on the stack.
    pub record: Option<Range<i32>>,
    /// Where each local array begins.
    pub locals: IndexVec<LocalId, Place>,
    /// Where the parameters and the inputs are when the entry's instructions have run.
    pub arrivals: Vec<(Var, Place)>,
}

#[derive(Clone, Debug)]
struct MarkInfo {
    name: String,
    /// The instruction that it stands before.
    target: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub rows: Vec<Row>,
    /// By instruction.
    pub sites: Vec<Site>,
    /// By instruction: its row.
    pub row_of: Vec<usize>,
    /// By function.
    pub frames: Vec<Frame>,
    /// How many of the functions are the user's. The rest are the library's.
    pub own_functions: usize,
    /// The label at which each function begins, or would if it were defined.
    pub entries: IndexVec<FuncId, Mark>,
    marks: IndexVec<Mark, MarkInfo>,
    /// The names that are taken, by labels of code or of data.
    names: FxHashSet<String>,
    /// By name: the last number that was put after it to make it a new one.
    numbers: FxHashMap<String, usize>,
    /// Whether the assembler would take a name for something else.
    pub(super) is_reserved: Option<fn(&str) -> bool>,
}

impl Listing {
    /// A new label, which is yet to be placed. It is named as by `unique`.
    pub(super) fn mark(&mut self, name: &str, otherwise: &str) -> Mark {
        let name = self.unique(name, otherwise);
        self.marks.push(MarkInfo { name, target: 0 })
    }

    /// A new label that keeps the name which assembly has given it.
    pub(super) fn given_mark(&mut self, name: &str) -> Mark {
        let name = name.to_owned();
        self.marks.push(MarkInfo { name, target: 0 })
    }

    /// Makes the label of each function.
    pub(super) fn name_entries(&mut self, symbols: &Symbols) {
        let names = symbols.functions.iter();
        self.entries = names
            .map(|name| self.mark(name, &format!("{name}_func")))
            .collect();
    }

    /// A name that no other label has: `name` if that is free, else `otherwise`, and else that with
    /// a number. It has only letters, digits and `_`, whatever the user's name had.
    pub(super) fn unique(&mut self, name: &str, otherwise: &str) -> String {
        let (mut name, otherwise) = (plain(name), plain(otherwise));
        if !self.is_free(&name) {
            name.clone_from(&otherwise);
        }
        while !self.is_free(&name) {
            let number = self.numbers.entry(otherwise.clone()).or_insert(1);
            *number += 1;
            name = format!("{otherwise}_{number}");
        }
        self.names.insert(name.clone());
        name
    }

    /// A label of the generator's own, with a number if there are several.
    pub(super) fn own_mark(&mut self, name: &str) -> Mark {
        self.mark(name, name)
    }

    fn is_free(&self, name: &str) -> bool {
        !self.names.contains(name)
            && !self
                .is_reserved
                .is_some_and(|is_reserved| is_reserved(name))
    }

    /// Puts a label before the next instruction.
    pub(super) fn place(&mut self, mark: Mark) {
        self.marks[mark].target = self.sites.len();
        self.rows.push(Row::Mark(mark));
    }

    /// Adds the row of the next instruction.
    pub(super) fn add(&mut self, site: Site) {
        self.row_of.push(self.rows.len());
        self.rows.push(Row::Inst(self.sites.len()));
        self.sites.push(site);
    }

    pub fn is_library(&self, inst: usize) -> bool {
        self.sites
            .get(inst)
            .is_some_and(|site| site.function >= self.own_functions)
    }

    pub fn name(&self, mark: Mark) -> &str {
        &self.marks[mark].name
    }

    /// The instruction that a label stands before.
    pub fn target(&self, mark: Mark) -> usize {
        self.marks[mark].target
    }
}

/// A name as any assembler takes it. One that is a number becomes `L12`.
fn plain(name: &str) -> String {
    let letters = name
        .trim_start_matches('.')
        .chars()
        .take(NAME_LENGTH)
        .map(base_letter);
    let plain: String = letters
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect();
    if plain.starts_with(|c: char| !c.is_ascii_digit()) {
        plain
    } else {
        format!("L{plain}")
    }
}
