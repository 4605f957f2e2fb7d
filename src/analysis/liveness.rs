//! Liveness: a variable is live at a point if some path from there reads it before writing it.
//!
//! ```text
//! out[s] = the union of in[t] over the successors t of s
//! in[s]  = gen[s] ∪ (out[s] − kill[s])
//! ```
//!
//! All sets start empty. Each sweep goes from the last statement to the first, until one changes
//! nothing.

use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::ir::flow::Flow;
use crate::ir::sets::{Pool, Set, union};
use crate::ir::{Class, Function, StmtId, Var};
use crate::support::control::Control;
use crate::support::error::Result;
use crate::trace::{BlockStep, LivenessStep, Recorder, State, Version};

/// What a statement reads, sorted. Spilled names are in memory and do not count.
pub fn reads(function: &Function, at: usize, into: &mut Vec<Var>) {
    let op = &function.stmts[at].op;
    into.clear();
    op.uses(|var| into.push(var));
    if function.leaves_with_results(op) {
        into.extend(&function.results);
    }
    into.retain(|&var| function.class(var) != Class::Memory);
    into.sort_unstable();
    into.dedup();
}

/// The name that a statement defines, unless that is in memory.
pub fn defined(function: &Function, at: usize) -> Option<Var> {
    let var = function.stmts[at].op.def()?;
    (function.class(var) != Class::Memory).then_some(var)
}

/// What a statement writes. A call also overwrites `clobbered`: the caller-saved registers that the
/// program names.
pub fn writes<'a>(
    function: &Function,
    at: usize,
    clobbered: &'a [Var],
) -> impl Iterator<Item = Var> + use<'a> {
    let op = &function.stmts[at].op;
    let own = defined(function, at);
    let by_call = if op.is_call() { clobbered } else { &[] };
    own.into_iter()
        .chain(by_call.iter().copied().filter(move |&var| Some(var) != own))
}

/// Records how the blocks, the flow graph and the loops are found.
pub fn record_flow(recorder: &mut Recorder, flow: &Flow) {
    for block in flow.blocks.indices() {
        recorder.emit(BlockStep::Leader { block });
    }
    for block in flow.blocks.indices() {
        recorder.emit(BlockStep::Successors { block });
    }
    for index in flow.loops.indices() {
        recorder.emit(BlockStep::Loop { id: index });
    }
}

/// Runs the sweeps on the recorder's current code. Only the first round spells out succ, gen and
/// kill.
pub fn record(recorder: &mut Recorder) -> Result<()> {
    let version = recorder.version();
    let (function, flow) = (&*version.function, version.flow());
    let length = function.stmts.len();
    if recorder.state().round() == 0 {
        record_flow(recorder, flow);
        (0..length)
            .map(StmtId::new)
            .for_each(|stmt| recorder.emit(LivenessStep::Describe { stmt }));
    }
    let mut at_end: Vec<Var> = function
        .results
        .iter()
        .copied()
        .filter(|&var| function.class(var) != Class::Memory)
        .collect();
    at_end.sort_unstable();
    let at_end = recorder.set(&at_end);
    let mut sweeper = Sweeper {
        version: &version,
        at_end,
        read: Vec::new(),
        kept: Vec::new(),
        merged: Vec::new(),
    };

    // A statement can change only after a successor has, so later sweeps visit just those.
    let mut next: Vec<usize> = Vec::new();
    let mut changed = false;
    recorder.emit(LivenessStep::Sweep { number: 1 });
    for at in (0..length).rev() {
        let (any, grew) = sweeper.visit(recorder, at, true)?;
        changed |= any;
        if grew {
            next.extend(flow.predecessors(at).filter(|&pred| pred >= at));
        }
    }
    while std::mem::take(&mut changed) {
        recorder.emit(LivenessStep::Sweep {
            number: recorder.state().liveness().sweep + 1,
        });
        let mut due = BinaryHeap::from(std::mem::take(&mut next));
        while let Some(at) = due.pop() {
            let (any, grew) = sweeper.visit(recorder, at, false)?;
            changed |= any;
            for pred in flow.predecessors(at).filter(|_| grew) {
                if pred < at {
                    due.push(pred)
                } else {
                    next.push(pred)
                }
            }
        }
    }
    let at_entry = recorder
        .state()
        .liveness()
        .live_in
        .first()
        .copied()
        .unwrap_or(at_end);
    recorder.emit(LivenessStep::Settled { at_entry });
    Ok(())
}

struct Sweeper<'a> {
    version: &'a Version,
    at_end: Set,
    read: Vec<Var>,
    kept: Vec<Var>,
    merged: Vec<Var>,
}

impl Sweeper<'_> {
    /// Applies the two equations to one statement. Says whether either set changed, and whether
    /// `in` did.
    fn visit(&mut self, recorder: &mut Recorder, at: usize, always: bool) -> Result<(bool, bool)> {
        let function = &*self.version.function;
        let (old_in, old_out) = (
            recorder.state().liveness().live_in[at],
            recorder.state().liveness().live_out[at],
        );
        let mut live_out = Set::default();
        for next in function.successors(at) {
            let next = recorder
                .state()
                .liveness()
                .live_in
                .get(next)
                .copied()
                .unwrap_or(self.at_end);
            if live_out == Set::default() {
                live_out = next;
            } else {
                union(
                    &recorder.pool()[live_out],
                    &recorder.pool()[next],
                    &mut self.merged,
                );
                live_out = share(recorder, &self.merged, [live_out, next]);
            }
        }
        // Sets only grow, so one of the same size is the same.
        let out_grew = recorder.pool()[live_out].len() > recorder.pool()[old_out].len();
        if !out_grew && !always {
            return Ok((false, false));
        }
        self.kept.clear();
        self.kept.extend_from_slice(&recorder.pool()[live_out]);
        for var in writes(function, at, &self.version.clobbered) {
            if let Ok(position) = self.kept.binary_search(&var) {
                self.kept.remove(position);
            }
        }
        reads(function, at, &mut self.read);
        union(&self.kept, &self.read, &mut self.merged);
        let in_grew = self.merged.len() > recorder.pool()[old_in].len();
        let live_in = share(recorder, &self.merged, [old_in, live_out]);
        recorder.emit(LivenessStep::Live {
            stmt: StmtId::new(at),
            live_in,
            live_out,
            old_in,
            old_out,
        });
        recorder.check()?;
        Ok((out_grew || in_grew, in_grew))
    }
}

/// One of the `known` sets if it has these members, else a new one.
fn share(recorder: &mut Recorder, members: &[Var], known: [Set; 2]) -> Set {
    known
        .into_iter()
        .find(|&set| recorder.pool()[set] == *members)
        .unwrap_or_else(|| recorder.set(members))
}

/// The outcome of the same sweeps, for passes that need the facts and do not show the steps.
pub struct Liveness {
    pool: Pool,
    state: State,
}

impl Liveness {
    pub fn of(function: &Arc<Function>, control: &Control) -> Result<Self> {
        let mut recorder = Recorder::unrecorded(function.clone(), control);
        recorder.begin_round();
        record(&mut recorder)?;
        let (state, pool) = recorder.into_outcome();
        Ok(Self { pool, state })
    }

    pub fn before(&self, at: usize) -> &[Var] {
        &self.pool[self.state.liveness().live_in[at]]
    }

    pub fn after(&self, at: usize) -> &[Var] {
        &self.pool[self.state.liveness().live_out[at]]
    }

    pub fn is_live_after(&self, at: usize, var: Var) -> bool {
        self.pool.has(self.state.liveness().live_out[at], var)
    }

    pub fn at_entry(&self) -> &[Var] {
        &self.pool[self.state.liveness().at_entry]
    }

    /// The most names that are live at once.
    pub fn pressure(&self) -> usize {
        self.state
            .liveness()
            .live_in
            .iter()
            .chain(&self.state.liveness().live_out)
            .map(|&set| self.pool[set].len())
            .max()
            .unwrap_or(0)
    }
}
