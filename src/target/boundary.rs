//! Where the program's inputs are when it starts, and its results when it ends.
//!
//! The simple generator finds its inputs in memory and leaves its results there. Coloring is held
//! to the same wherever the two are compared, so it pays a load for each input that it wants in a
//! register, and a store for each result that it has in one.

use index_vec::index_vec;

use crate::alloc::{Allocation, Loc};
use crate::ir::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// Wherever the allocation has them.
    Anywhere,
    InMemory,
}

/// How a result gets to memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaving {
    /// It is in its home.
    AtHome,
    /// It is an input that nothing writes, and so is still where it came from.
    AsItCame(Var),
    Stored,
}

/// By result.
pub fn leavings(allocation: &Allocation) -> Vec<Leaving> {
    let function = &allocation.reference;
    let mut is_as_it_came = index_vec![false; function.vars.len()];
    for arrival in &allocation.entry {
        is_as_it_came[arrival.var] = matches!(arrival.loc, Loc::Reg(_));
    }
    for var in function.stmts.iter().filter_map(|stmt| stmt.op.def()) {
        is_as_it_came[var] = false;
    }
    let leaving = |(&var, loc): (&Var, &Loc)| match loc {
        Loc::Slot(_) => Leaving::AtHome,
        // A call may change a register that the program names.
        Loc::Reg(_) if is_as_it_came[var] && function.class(var).register().is_none() => {
            Leaving::AsItCame(var)
        }
        Loc::Reg(_) => Leaving::Stored,
    };
    function
        .results
        .iter()
        .zip(&allocation.exit)
        .map(leaving)
        .collect()
}
