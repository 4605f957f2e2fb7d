//! The loop that clears the local arrays on entry, proved by one turn of it.

use super::deeds::Deed;
use super::path::{Next, Path};
use super::term::Term;
use crate::ir::Width;
use crate::ir::{BinOp, Rel};
use crate::support::error::Result;
use crate::target::Place;

impl Path<'_> {
    /// The word of the local arrays that is to be cleared next, unless all are.
    pub fn next_to_clear(&self) -> Option<Place> {
        let arrays = self.subject.arrays.clone()?;
        Some(arrays.start.plus(self.cleared)).filter(|&word| word < arrays.end)
    }

    /// The path is about to jump back to `top`. With any address in its cursor, a turn must clear
    /// that word, go on to the next, and jump back unless that is the end. The path then stands at
    /// the same jump, with all words cleared.
    pub fn finish_clearing(&mut self, top: usize) -> Result<()> {
        let (jump, wrong) = (
            self.pc,
            "it jumps, and neither is a statement nor clears the arrays",
        );
        let (Some(next), Some(arrays)) = (self.next_to_clear(), self.subject.arrays.clone()) else {
            return self.reject(wrong);
        };
        let (next, end) = (Term::address_of(next), Term::address_of(arrays.end));
        let cursor = self.state.fresh();
        let advanced = Term::binary(BinOp::Add, cursor.clone(), Term::constant(4));
        let mut turn = self.with_cursor(&next, &cursor);
        turn.deeds = Some(
            [Deed::Store {
                width: Width::Word,
                address: cursor,
                value: Term::constant(0),
            }]
            .into(),
        );
        turn.pc = top;
        while turn.pc < jump && matches!(turn.step()?, Next::On) {
            turn.pc += 1;
        }
        let goes_on = Term::binary(BinOp::Compare(Rel::Ne), advanced.clone(), end.clone());
        let is_right = turn.pc == jump
            && matches!(turn.step()?, Next::Jump { when, .. } if when == goes_on)
            && turn.state.places == self.with_cursor(&next, &advanced).state.places;
        if !is_right {
            return self.reject(wrong);
        }
        turn.expect_all_done()?;
        *self = self.with_cursor(&next, &end);
        self.cleared = self.subject.array_bytes;
        Ok(())
    }

    /// The same path with a `new` value in each scratch place that has the `old`.
    fn with_cursor(&self, old: &Term, new: &Term) -> Self {
        let mut path = self.clone();
        for place in &self.subject.contract.scratch {
            if let Some(value) = path.state.places.get_mut(place)
                && value == old
            {
                *value = new.clone();
            }
        }
        path
    }
}
