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
    for at in block.rev() {
        let (stmt, op) = (StmtId::new(at), &function.stmts[at].op);
        let entry = |var: Var| match table.get(&var) {
            Some(&entry) => (var, entry),
            None if live_at_end(var) => (var, NextUse::Live),
            None => (var, NextUse::Dead),
        };
        let mut operands = op.used();
        operands.retain(|&y| Some(y) != op.def());
        let attached: Attached = op.def().into_iter().chain(operands).map(entry).collect();
        recorder.attach(stmt, attached);
        if let Some(x) = op.def() {
            table.insert(x, NextUse::Dead);
        }
        for y in op.used() {
            table.insert(y, NextUse::At(stmt));
        }
    }
}
