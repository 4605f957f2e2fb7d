//! Next-use information: for each name in a statement, where in its block it is read next.
//!
//! Scan the block backward with a table. At `x := y op z`, attach the table's entries for x, y and
//! z to the statement, then mark x as dead, then mark y and z as used here.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::{Function, StmtId, Var};
use crate::trace::{Attached, NextUse, Recorder};

/// Scans one block, an event for each statement.
pub fn record(
    recorder: &mut Recorder,
    function: &Function,
    block: Range<usize>,
    live_at_end: impl Fn(Var) -> bool,
) {
    let mut table: FxHashMap<Var, NextUse> = FxHashMap::default();
    // Marks a name, and returns the entry that it had.
    let mut mark = |var: Var, now: NextUse| match table.insert(var, now) {
        Some(old) => old,
        None if live_at_end(var) => NextUse::Live,
        None => NextUse::Dead,
    };
    for at in block.rev() {
        let (stmt, op) = (StmtId::new(at), &function.stmts[at].op);
        let mut attached = Attached::new();
        if let Some(x) = op.def() {
            attached.push((x, mark(x, NextUse::Dead)));
        }
        for y in op.used() {
            attached.push((y, mark(y, NextUse::At(stmt))));
        }
        recorder.attach(stmt, attached);
    }
}
