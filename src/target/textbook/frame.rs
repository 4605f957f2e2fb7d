//! Activation records on the textbook machine: the return address, the parameters, a word for each
//! home, the values set aside by `param`, the saved registers, and the local arrays.

use rustc_hash::FxHashMap;

use super::{Mode, SP, Word};
use crate::alloc::{Allocation, Arrival, Loc, Registers};
use crate::ir::print::quoted;
use crate::ir::{Op, Program, Reg, Var};
use crate::support::error::{Error, Result};
use crate::target::Slot;

pub struct Record {
    /// Its address, unless it is on the stack.
    pub start: Option<i32>,
    pub size: i32,
    /// The names of the words before the local arrays.
    words: Vec<String>,
    pub homes: FxHashMap<Var, usize>,
    pub staged: usize,
    pub saves: Vec<(Reg, usize)>,
    /// Each local array's offset.
    pub locals: Vec<i32>,
    prefix: String,
}

/// A name as an operand, which must not look like a register or one of our own words.
pub fn spelled(name: &str) -> String {
    let is_register = name.strip_prefix('R').is_some_and(|digits| {
        digits.bytes().all(|digit| digit.is_ascii_digit()) && !digits.is_empty()
    });
    if is_register || name == "SP" {
        format!("`{name}`")
    } else {
        quoted(name).into()
    }
}

impl Record {
    /// The record of a function that is not `called` has no saves, and its words go by their bare
    /// names.
    pub fn of(
        allocation: &Allocation,
        registers: &Registers,
        called: bool,
        start: Option<i32>,
    ) -> Self {
        let (reference, function) = (&allocation.reference, &allocation.function);
        let mut words = vec!["return".to_owned()];
        words.extend(
            reference
                .arrivals()
                .map(|var| reference.name_of(var).to_owned()),
        );
        let arrives: FxHashMap<Var, usize> = reference.arrivals().zip(1..).collect();
        let arrived = allocation.entry.iter().filter_map(|&Arrival { var, loc }| {
            if let Loc::Slot(home) = loc {
                Some((home, arrives[&var]))
            } else {
                None
            }
        });
        let mut homes: FxHashMap<Var, usize> = arrived.collect();
        let mut add = |name: String| {
            words.push(name);
            words.len() - 1
        };
        for var in function
            .all_vars()
            .filter(|var| allocation.cells[var.index()].is_some())
        {
            homes
                .entry(var)
                .or_insert_with(|| add(function.name_of(var).to_owned()));
        }
        let staged = (1..=function.staged())
            .map(|depth| add(format!("param.{depth}")))
            .min()
            .unwrap_or(0);
        let kept = allocation
            .registers_used()
            .into_iter()
            .filter(|&reg| called && registers.survives_calls(reg));
        let saves = kept
            .map(|reg| (reg, add(format!("saved.R{}", reg.raw()))))
            .collect();
        let mut size = 4 * words.len() as i32;
        let place = |local: &crate::ir::Local| {
            size += local.bytes as i32;
            size - local.bytes as i32
        };
        let locals = function.locals.iter().map(place).collect();
        let prefix = if called {
            format!("{}.", function.name)
        } else {
            String::new()
        };
        Self {
            start,
            size,
            words,
            homes,
            staged,
            saves,
            locals,
            prefix,
        }
    }

    pub fn named(&self, name: &str, offset: i32) -> Option<Word> {
        Some(Word {
            value: self.start? + offset,
            name: Some(spelled(&format!("{}{name}", self.prefix)).into()),
        })
    }

    /// Word `index`, when the record lies `beyond` bytes past the stack pointer.
    pub fn word(&self, index: usize, beyond: i32) -> Mode {
        match (
            self.named(&self.words[index], 4 * index as i32),
            beyond + 4 * index as i32,
        ) {
            (Some(word), _) => Mode::Absolute(word),
            (None, 0) => Mode::Indirect(SP),
            (None, offset) => Mode::Indexed(offset.into(), SP),
        }
    }

    pub fn slots(&self) -> Vec<Slot> {
        let slot = |(name, index): (&String, i32)| Slot {
            offset: self.start.unwrap_or(0) + 4 * index,
            name: name.clone(),
        };
        self.words
            .iter()
            .zip(0..)
            .skip(usize::from(self.prefix.is_empty()))
            .map(slot)
            .collect()
    }
}

/// Fails if a function can call itself, directly or not: it would overwrite its own static record.
pub fn forbid_recursion(program: &Program) -> Result<()> {
    let callees = |index: usize| {
        let calls = program.functions[index].stmts.iter().filter_map(|stmt| {
            if let Op::Call { callee, .. } = stmt.op {
                Some(callee.index())
            } else {
                None
            }
        });
        calls.filter(|&callee| callee < program.functions.len())
    };
    // Peel off the functions that nothing left calls; whatever stays is in a cycle or called from
    // one.
    let mut callers = vec![0_usize; program.functions.len()];
    (0..callers.len())
        .flat_map(callees)
        .for_each(|callee| callers[callee] += 1);
    let mut free: Vec<usize> = (0..callers.len())
        .filter(|&index| callers[index] == 0)
        .collect();
    while let Some(index) = free.pop() {
        for callee in callees(index) {
            callers[callee] -= 1;
            free.extend((callers[callee] == 0).then_some(callee));
        }
    }
    match (0..callers.len())
        .find(|&index| callers[index] > 0 && callees(index).any(|callee| callers[callee] > 0))
    {
        Some(index) => Err(Error::program(format!(
            "static allocation cannot do recursion, and `{}` is part of one; use --frames stack",
            program.functions[index].name
        ))),
        None => Ok(()),
    }
}
