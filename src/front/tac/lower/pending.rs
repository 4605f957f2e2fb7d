//! The pile of values that `param` statements have set aside and no call has taken yet.

use rustc_hash::FxHashMap;

use crate::front::unit::Unit;
use crate::ir::{Depth, Operand, Stmt, Var};
use crate::support::error::Span;

#[derive(Clone, Default)]
pub struct Argument {
    /// Whether it is of the kind whose last argument comes first.
    pub reversed: bool,
    pub place: Span,
}

#[derive(Default)]
pub struct Pending {
    pile: Vec<Argument>,
    /// The bytes of the `PopParams` after the current statement.
    pub popped: Option<u32>,
    /// How high the pile is at each label.
    at_labels: FxHashMap<String, usize>,
    /// The first place where paths meet with piles of different heights.
    uneven: Option<Span>,
}

impl Pending {
    pub fn height(&self) -> usize {
        self.pile.len()
    }

    pub fn push(&mut self, argument: Argument) -> Depth {
        self.pile.push(argument);
        Depth::new(self.pile.len() - 1)
    }

    /// Takes up to `count` values off the pile, in the order of the callee's parameters.
    pub fn take(&mut self, count: usize) -> Vec<Operand<Var>> {
        let first = self.height().saturating_sub(count);
        let depths = (first..self.height()).map(Depth::new);
        let mut args: Vec<Operand<Var>> = depths.map(Operand::Staged).collect();
        if self.pile.get(first).is_some_and(|lowest| lowest.reversed) {
            args.reverse();
        }
        self.pile.truncate(first);
        args
    }

    /// The height at a label is that of the first path that leads to it.
    fn height_at(&mut self, label: &str) -> usize {
        let known = self.at_labels.entry(label.to_owned());
        *known.or_insert(self.pile.len())
    }

    /// A jump at `place` goes to `label`.
    pub fn leave(&mut self, label: &str, place: Span) {
        if self.height_at(label) != self.height() {
            self.uneven.get_or_insert(place);
        }
    }

    /// The code goes on at `label`, after the statement `previous`.
    pub fn arrive(&mut self, label: &str, previous: Option<&Stmt>) {
        let height = self.height_at(label);
        if height != self.height() {
            let top = self.pile.last().cloned().unwrap_or_default();
            if previous.is_none_or(|stmt| stmt.op.falls_through()) {
                self.uneven.get_or_insert(top.place.clone());
            }
            self.pile.resize(height, top);
        }
    }

    /// A function cannot run unless every path passes each value to one call.
    pub fn check(self, unit: &mut Unit) {
        if let Some(place) = self.uneven {
            let why = "paths that meet here have set aside different numbers of arguments";
            unit.forbid_running(place, why);
        } else if let Some(top) = self.pile.last() {
            unit.forbid_running(top.place.clone(), "no call takes this argument");
        }
    }
}
