//! When each variable was last written, for passes that ask whether an earlier statement's operands
//! still hold.

use index_vec::{IndexVec, index_vec};

use crate::ir::{Class, Op, Var};
use crate::trace::Version;

/// Follows a pass through the statements in order.
pub struct Writes<'a> {
    version: &'a Version,
    /// The position of each variable's last write so far.
    last: IndexVec<Var, Option<usize>>,
    block_start: usize,
}

impl<'a> Writes<'a> {
    pub fn new(version: &'a Version) -> Self {
        Self {
            version,
            last: index_vec![None; version.function.vars.len()],
            block_start: 0,
        }
    }

    /// Comes to statement `at` from the one before it.
    pub fn arrive(&mut self, at: usize) {
        self.block_start = self.version.flow().block_at(at).stmts.start;
        if let Some(before) = at.checked_sub(1)
            && let Some(var) = self.version.function.stmts[before].op.def()
        {
            self.last[var] = Some(before);
        }
    }

    /// The statement of this block that gave `var` its value.
    pub fn definition(&self, var: Var) -> Option<usize> {
        self.last[var].filter(|&at| at >= self.block_start)
    }

    /// Whether `op`, at position `at` of this block, would read the same values now. A precolored
    /// name is never relied on.
    pub fn unchanged(&self, op: &Op<Var>, at: usize) -> bool {
        let mut same = at >= self.block_start;
        op.uses(|var| same &= self.last[var].is_none_or(|written| written < at));
        op.mentions(|var| same &= self.version.function.class(var) == Class::Ordinary);
        same
    }
}
