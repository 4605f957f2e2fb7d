//! Live-range splitting. Each name has a cut, from none to one at every statement; each round
//! rewrites the same base code by the plans for those cuts, and a name that still gets no register
//! moves on to the next finer cut.

use std::collections::BTreeMap;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::carry_out::{Key, Split, carry_out, keys};
use super::plan::Planner;
use crate::alloc::{Problem, spill};
use crate::analysis::frame_region::FrameRegion;
use crate::analysis::liveness::Liveness;
use crate::ir::flow::Flow;
use crate::ir::{Class, Edited, StmtId, Var};
use crate::optimize::webs;
use crate::support::error::Result;
use crate::trace::{Cut, Recorder, SpillStep, TransformStep, Version};

/// A callee-saved register is stored once and loaded once.
const SAVE_AND_RESTORE: f64 = 2.0;

pub struct Splitter<'a> {
    /// It has the base code.
    planner: Planner<'a>,
    splits: BTreeMap<Var, Split>,
    crosses_call: IndexVec<Var, bool>,
    /// For each variable of the current code, the base variable that it is a part of.
    owners: IndexVec<Var, Var>,
    /// Where each statement stands in the current code.
    positions: FxHashMap<Key, StmtId>,
}

impl<'a> Splitter<'a> {
    pub fn new(base: &'a Version, recorder: &Recorder) -> Result<Self> {
        let function = &base.function;
        let liveness = Liveness::of(function, recorder.control())?;
        let mut crosses_call = index_vec![false; function.vars.len()];
        for call in function.calls() {
            for &var in liveness.after(call) {
                crosses_call[var] |= function.stmts[call].op.def() != Some(var);
            }
        }
        let splits = BTreeMap::new();
        Ok(Self {
            planner: Planner::new(function, base.flow(), liveness),
            positions: positions(keys(function, &splits)),
            splits,
            crosses_call,
            owners: function.all_vars().collect(),
        })
    }

    /// The base variable that a variable of the current code is a part of.
    pub fn owner(&self, var: Var) -> Var {
        self.owners[var]
    }

    /// Cuts base variable `var`, which the current code calls `shown`.
    fn cut(&mut self, recorder: &mut Recorder, var: Var, shown: Var, cut: Cut) {
        recorder.emit(SpillStep::Split { var: shown, cut });
        let plan = self.planner.plan(var, cut);
        self.splits.insert(var, Split { cut, plan });
    }

    /// Cuts at calls each name for which that is no dearer than saving a callee-saved register.
    /// Says whether any is.
    pub fn weigh_calls(&mut self, recorder: &mut Recorder, problem: &Problem) -> bool {
        let Some(callee) = self.cost_of_callee_saved(problem) else {
            return false;
        };
        let function = self.planner.function;
        for var in function.all_vars() {
            if function.class(var) != Class::Ordinary || !self.crosses_call[var] {
                continue;
            }
            // They are compared as they are recorded, so that the sentence agrees with the choice.
            let around = self.planner.cost(&self.planner.plan(var, Cut::Calls)) as f32;
            let callee = callee as f32;
            recorder.emit(TransformStep::Weigh {
                var,
                around,
                callee,
            });
            if around <= callee {
                self.cut(recorder, var, var, Cut::Calls);
            }
        }
        !self.splits.is_empty()
    }

    /// The accesses per call that using one callee-saved register costs; `None` if it is free.
    fn cost_of_callee_saved(&self, problem: &Problem) -> Option<f64> {
        let Planner {
            function,
            flow,
            frequency,
            ..
        } = &self.planner;
        if !problem
            .registers
            .all()
            .any(|reg| problem.registers.survives_calls(reg))
        {
            return Some(f64::INFINITY);
        }
        if !problem.is_called {
            return None;
        }
        let region = FrameRegion::around(flow, function.calls());
        if region.has_entry() {
            return Some(SAVE_AND_RESTORE);
        }
        let openings = flow
            .blocks
            .indices()
            .filter(|&block| region.opens_at(block));
        Some(SAVE_AND_RESTORE * openings.map(|block| frequency[block]).sum::<f64>())
    }

    /// Moves each name that has a part without a register on to its next cut.
    pub fn cut_finer(&mut self, recorder: &mut Recorder, failed: &[Var]) {
        let owners: BTreeMap<Var, Var> = failed
            .iter()
            .map(|&part| (self.owner(part), part))
            .collect();
        for (var, part) in owners {
            let cut = match self.splits.get(&var).map_or(Cut::Whole, |split| split.cut) {
                Cut::Whole if self.crosses_call[var] => Cut::Calls,
                Cut::Whole | Cut::Calls if self.spans_foreign_loop(var) => Cut::Loops,
                Cut::Whole | Cut::Calls | Cut::Loops => Cut::Blocks,
                Cut::Blocks | Cut::Statements => Cut::Statements,
            };
            self.cut(recorder, var, part, cut);
        }
    }

    /// Whether a cut around loops differs from one around calls.
    fn spans_foreign_loop(&self, var: Var) -> bool {
        self.planner.lazy(var, Cut::Loops) != self.planner.lazy(var, Cut::Calls)
    }

    /// Makes the base code with all the plans carried out the recorder's current code. Each stretch
    /// in which a split name is in a register gets a name of its own.
    pub fn rewrite(&mut self, recorder: &mut Recorder) -> Result<()> {
        let base = self.planner.function;
        let (function, keys) = carry_out(base, &self.splits);
        let function = Arc::new(function);
        let is_split = |var: Var| self.splits.contains_key(&var);
        let separated = webs::separate(
            &function,
            &Flow::of(&function),
            is_split,
            recorder.control(),
        )?;
        let owners: IndexVec<Var, Var> =
            base.all_vars().chain(self.splits.keys().copied()).collect();
        self.owners = separated
            .parents
            .iter()
            .map(|&parent| owners[parent])
            .collect();
        let edited = Edited {
            function: separated.rewriting.editor.finish().function,
            from: keys
                .iter()
                .map(|key| self.positions.get(key).copied())
                .collect(),
        };
        self.positions = positions(keys);
        spill::show_rewrite(recorder, edited);
        Ok(())
    }
}

fn positions(keys: Vec<Key>) -> FxHashMap<Key, StmtId> {
    keys.into_iter().zip((0..).map(StmtId::new)).collect()
}
