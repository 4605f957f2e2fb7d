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
        let op = &function.stmts[at].op;
        let at_end = |var: Var| {
            if live_at_end(var) {
                NextUse::Live
            } else {
                NextUse::Dead
            }
        };
        let mut attached = Attached::new();
        if let Some(var) = op.def() {
            attached.push((
                var,
                table
                    .insert(var, NextUse::Dead)
                    .unwrap_or_else(|| at_end(var)),
            ));
        }
        for var in op.used() {
            attached.push((
                var,
                table
                    .insert(var, NextUse::At(StmtId::new(at)))
                    .unwrap_or_else(|| at_end(var)),
            ));
        }
        recorder.attach(StmtId::new(at), attached);
    }
}
