//! The plan that reloads a name as late as it can: at each use that a cut can reach, or before the
//! loop that the use is in.

use rustc_hash::FxHashSet;

use super::plan::{Plan, Planner};
use crate::ir::{LoopId, Var};
use crate::trace::Cut;

impl Planner<'_> {
    pub fn lazy(&self, var: Var, cut: Cut) -> Plan {
        let mentions = self.reads[var].iter().chain(&self.writes[var]);
        let loops = mentions.flat_map(|&at| self.flow.loops_around(self.flow.block_of(at)));
        let mut search = Search {
            planner: self,
            var,
            cut,
            mentioning: loops.collect(),
            live: self
                .walk(&self.reads[var], &[], |at| self.defines(at, var))
                .passed,
            lost: FxHashSet::default(),
            work: Vec::new(),
            plan: Plan::default(),
        };
        search.follow_the_cuts();
        search.plan.arrives_at_home = !search.is_read_as_it_arrives();
        self.stored_at_definitions(var, search.plan)
    }
}

/// Goes forward from each cut until it comes to a use.
struct Search<'a> {
    planner: &'a Planner<'a>,
    var: Var,
    cut: Cut,
    /// The loops that mention the name.
    mentioning: FxHashSet<LoopId>,
    /// The statements before which the name is live, and those of them before which its register
    /// may not hold it.
    live: FxHashSet<usize>,
    lost: FxHashSet<usize>,
    work: Vec<usize>,
    plan: Plan,
}

impl Search<'_> {
    fn follow_the_cuts(&mut self) {
        let planner = self.planner;
        for at in self.live.clone() {
            if self.is_cut_before(at) {
                self.work.push(at);
            }
            if planner.is_call(at) && !planner.defines(at, self.var) {
                self.leave(at);
            }
        }
        while let Some(at) = self.work.pop() {
            if !self.lost.insert(at) {
                continue;
            }
            if planner.reads[self.var].binary_search(&at).is_err() {
                self.leave(at);
            } else if planner.is_call(at) {
                self.plan.passed_from_home.push(at);
            } else {
                self.plan.reload_before.push(at);
            }
        }
        let plan = &mut self.plan;
        for list in [
            &mut plan.reload_before,
            &mut plan.reload_after,
            &mut plan.passed_from_home,
        ] {
            list.sort_unstable();
            list.dedup();
        }
    }

    /// Whether the name gives up its register before a statement. It always does at a call.
    fn is_cut_before(&self, at: usize) -> bool {
        let flow = self.planner.flow;
        match self.cut {
            Cut::Whole | Cut::Calls => false,
            Cut::Loops => flow
                .block_at(at)
                .within
                .is_some_and(|inner| !self.mentioning.contains(&inner)),
            Cut::Blocks => flow.is_leader(at),
            Cut::Statements => true,
        }
    }

    /// Goes on from a statement after which the register does not hold the name.
    fn leave(&mut self, from: usize) {
        let function = self.planner.function;
        for to in function
            .successors(from)
            .filter(|to| self.live.contains(to))
        {
            let mut targets = function.stmts[from].op.targets();
            if !self.enters_its_loop(from, to) {
                self.work.push(to);
            } else if targets.any(|label| function.target(label) == to) {
                self.plan.reload_before.push(from);
            } else {
                self.plan.reload_after.push(from);
            }
        }
    }

    /// Whether an edge enters a loop all through which the name can stay in a register.
    fn enters_its_loop(&self, from: usize, to: usize) -> bool {
        let flow = self.planner.flow;
        let Some(inner) = flow.block_at(to).within else {
            return false;
        };
        self.cut <= Cut::Loops
            && flow.loops[inner].header == flow.block_of(to)
            && self.mentioning.contains(&inner)
            && !self.planner.makes_call[inner]
            && flow
                .loops_around(flow.block_of(from))
                .all(|around| around != inner)
    }

    /// Whether some use may read the register before anything has defined or reloaded the name.
    fn is_read_as_it_arrives(&self) -> bool {
        let mut from_register = self.planner.reads[self.var].clone();
        from_register.retain(|at| !self.lost.contains(at));
        let refills = |at: usize| {
            self.planner.defines(at, self.var)
                || self.plan.reload_before.binary_search(&at).is_ok()
                || self.plan.reload_after.binary_search(&at).is_ok()
        };
        !from_register.is_empty()
            && self
                .planner
                .walk(&from_register, &[], refills)
                .reached_entry
    }
}
