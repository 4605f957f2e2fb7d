//! Activation records on the textbook machine: the return address, the parameters, a word for each
//! home and each result, the values set aside by `param`, the saved registers, and the local
//! arrays.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::mode::{Mode, SP, Word, register, register_name, spelled};
use crate::alloc::{Allocation, Arrival, Loc, Registers};
use crate::ir::{Depth, LocalId, Var};
use crate::runtime::Register;
use crate::support::indices::indices;
use crate::target::boundary::{Leaving, leavings};
use crate::target::{Linkage, Place, Slot};

indices! {
    /// A word of a record, before its local arrays.
    Field;
}

impl Field {
    pub const RETURN_ADDRESS: Self = Self::from_raw_unchecked(0);

    /// Where a parameter arrives, or an input: those follow the parameters.
    pub fn arrival(position: usize) -> Self {
        Self::new(1 + position)
    }

    /// In bytes, from the start of the record.
    pub fn offset(self) -> i32 {
        4 * self.raw() as i32
    }
}

/// A callee-saved register, and the word that keeps its value meanwhile.
#[derive(Clone, Copy)]
pub struct Save {
    pub register: Register,
    pub field: Field,
}

pub struct Record {
    /// Its address, unless it is on the stack.
    pub start: Option<i32>,
    pub size: i32,
    /// How many of its words are parameters.
    pub params: usize,
    pub saves: Vec<Save>,
    /// Each local array's offset.
    pub locals: IndexVec<LocalId, i32>,
    /// By result of the program itself: how it gets to memory, and its word there.
    pub results: Vec<(Leaving, Field)>,
    names: IndexVec<Field, String>,
    homes: FxHashMap<Var, Field>,
    /// The first of the values set aside by `param`.
    staged: Field,
    /// What the names of its words begin with.
    prefix: String,
}

impl Record {
    /// The record of the function that is the program itself has no saves, and its words go by
    /// their bare names.
    pub fn of(
        allocation: &Allocation,
        registers: &Registers,
        linkage: Linkage,
        start: Option<i32>,
    ) -> Self {
        let function = &allocation.function;
        let mut names = index_vec!["return".to_owned()];
        let homes = add_homes(allocation, &mut names);
        let mut results = Vec::new();
        if linkage.is_start {
            results = add_results(allocation, &homes, &mut names);
        }
        let staged = names.next_idx();
        for depth in 1..=function.staged() {
            names.push(format!("param.{depth}"));
        }
        let mut saves = Vec::new();
        for reg in allocation.registers_used() {
            if !linkage.is_start && registers.survives_calls(reg) {
                let register = register(reg);
                let field = names.push(format!("saved.{}", register_name(register)));
                saves.push(Save { register, field });
            }
        }
        let mut size = names.next_idx().offset();
        let mut locals = IndexVec::new();
        for local in &function.locals {
            locals.push(size);
            size += local.bytes as i32;
        }
        let prefix = if linkage.is_start {
            String::new()
        } else {
            format!("{}.", function.name)
        };
        Self {
            start,
            size,
            params: allocation.reference.params.len(),
            saves,
            locals,
            results,
            names,
            homes,
            staged,
            prefix,
        }
    }

    pub fn is_on_stack(&self) -> bool {
        self.start.is_none()
    }

    /// The word at an offset, as the checker knows it.
    pub fn place(&self, offset: i32) -> Place {
        self.start
            .map_or(Place::Stack(0), Place::Fixed)
            .plus(offset)
    }

    /// The address of something in the record by its name, unless the record is on the stack.
    pub fn named(&self, name: &str, offset: i32) -> Option<Word> {
        let address = self.start? + offset;
        Some(Word::named(
            address,
            &spelled(&format!("{}{name}", self.prefix)),
        ))
    }

    /// A word, as the record's own function reaches it.
    pub fn word(&self, field: Field) -> Mode {
        self.word_beyond(field, 0)
    }

    /// A word, when the record lies `beyond` bytes past the stack pointer.
    pub fn word_beyond(&self, field: Field, beyond: i32) -> Mode {
        if let Some(address) = self.named(&self.names[field], field.offset()) {
            return Mode::Absolute(address);
        }
        match beyond + field.offset() {
            0 => Mode::Indirect(SP),
            offset => Mode::Indexed(offset.into(), SP),
        }
    }

    pub fn home(&self, var: Var) -> Mode {
        self.word(self.homes[&var])
    }

    /// Where `param` sets a value aside.
    pub fn staged(&self, depth: Depth) -> Mode {
        self.word(self.staged + depth.index())
    }

    /// Its words for the Run view. The program itself has no return address to show.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        for (field, name) in self.names.iter_enumerated() {
            if field != Field::RETURN_ADDRESS || !self.prefix.is_empty() {
                slots.push(Slot {
                    offset: self.start.unwrap_or(0) + field.offset(),
                    name: name.clone(),
                });
            }
        }
        slots
    }
}

/// A result goes to the word that has its name, unless that is the home of another part of it.
fn add_results(
    allocation: &Allocation,
    homes: &FxHashMap<Var, Field>,
    names: &mut IndexVec<Field, String>,
) -> Vec<(Leaving, Field)> {
    let function = &allocation.reference;
    let fields = (0..).map(Field::arrival);
    let arrives: FxHashMap<Var, Field> = function.arrivals().zip(fields).collect();
    let homes_of: FxHashSet<&str> = homes
        .keys()
        .map(|&var| allocation.function.name_of(var))
        .collect();
    let mut results = Vec::new();
    for (position, leaving) in leavings(allocation).into_iter().enumerate() {
        let var = function.results[position];
        let root = function.root(var);
        let field = match (leaving, allocation.exit[position]) {
            (_, Loc::Slot(home)) => homes[&home],
            (Leaving::AsItCame(input), _) => arrives[&input],
            _ if homes_of.contains(function.name_of(root)) => {
                names.push(format!("{}.out", function.name_of(root)))
            }
            _ => match arrives.get(&root) {
                Some(&field) => field,
                None => names.push(function.name_of(root).to_owned()),
            },
        };
        results.push((leaving, field));
    }
    results
}

/// Adds a word for each arrival and each home. An arrival that lives in memory stays where it is.
fn add_homes(
    allocation: &Allocation,
    names: &mut IndexVec<Field, String>,
) -> FxHashMap<Var, Field> {
    let mut arrives = FxHashMap::default();
    for var in allocation.reference.arrivals() {
        let field = names.push(allocation.reference.name_of(var).to_owned());
        arrives.insert(var, field);
    }
    let mut homes = FxHashMap::default();
    for &Arrival { var, loc } in &allocation.entry {
        if let Loc::Slot(home) = loc {
            homes.insert(home, arrives[&var]);
        }
    }
    for var in allocation.function.all_vars() {
        if allocation.cells[var].is_some() && !homes.contains_key(&var) {
            let field = names.push(allocation.function.name_of(var).to_owned());
            homes.insert(var, field);
        }
    }
    homes
}
