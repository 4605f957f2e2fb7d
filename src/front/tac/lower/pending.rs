//! The pile of values that `param` statements have set aside and no call has taken yet.

use crate::ir::{Depth, Operand, Var};
use crate::support::error::Span;

/// One state of the pile, which is cheap to keep: its top, among all the arguments ever pushed.
#[derive(Clone, Copy, Default)]
pub struct Pile {
    pub height: usize,
    top: Option<usize>,
}

struct Argument {
    /// Whether it is of the kind whose last argument comes first.
    reversed: bool,
    place: Span,
    below: Pile,
}

#[derive(Default)]
pub struct Pending {
    pub pile: Pile,
    /// The bytes of the `PopParams` after the current statement.
    pub popped: Option<u32>,
    pushed: Vec<Argument>,
}

impl Pending {
    pub fn height(&self) -> usize {
        self.pile.height
    }

    /// Where the text sets aside the value on top.
    pub fn top(&self) -> Option<Span> {
        Some(self.pushed[self.pile.top?].place.clone())
    }

    pub fn push(&mut self, reversed: bool, place: Span) -> Depth {
        let below = self.pile;
        self.pile = Pile {
            height: below.height + 1,
            top: Some(self.pushed.len()),
        };
        self.pushed.push(Argument {
            reversed,
            place,
            below,
        });
        Depth::new(below.height)
    }

    /// Takes up to `count` values off the pile, in the order of the callee's parameters.
    pub fn take(&mut self, count: usize) -> Vec<Operand<Var>> {
        let mut args = Vec::new();
        let mut top_comes_first = false;
        while args.len() < count
            && let Some(top) = self.pile.top
        {
            top_comes_first = self.pushed[top].reversed;
            self.pile = self.pushed[top].below;
            args.push(Operand::Staged(Depth::new(self.height())));
        }
        if !top_comes_first {
            args.reverse();
        }
        args
    }
}
