//! Where a name is stored and reloaded, so that it needs no register at the cuts in its live range.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::analysis::frequency::frequencies;
use crate::analysis::liveness::Liveness;
use crate::ir::flow::Flow;
use crate::ir::{BlockId, Function, LoopId, Var};
use crate::trace::Cut;

/// The stores and reloads of one name, by the positions of the statements that they stand beside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub reload_before: Vec<usize>,
    pub reload_after: Vec<usize>,
    pub store_before: Vec<usize>,
    pub store_after: Vec<usize>,
    /// The calls that take it straight from its home.
    pub passed_from_home: Vec<usize>,
    /// Whether the value that it arrives with is read from its home.
    pub stored_at_entry: bool,
    /// Whether nothing reads it from a register before it is reloaded, so that it can arrive in its
    /// home.
    pub arrives_at_home: bool,
}

/// What the plans for one function are made from.
pub struct Planner<'a> {
    pub function: &'a Function,
    pub flow: &'a Flow,
    pub liveness: Liveness,
    pub frequency: IndexVec<BlockId, f64>,
    /// The statements that read each variable, and those that write it, in order.
    pub reads: IndexVec<Var, Vec<usize>>,
    pub writes: IndexVec<Var, Vec<usize>>,
    /// The statements after which, or at which, the results are taken.
    exits: Vec<usize>,
    pub makes_call: IndexVec<LoopId, bool>,
}

/// What a backward walk came to.
pub struct Walk {
    /// The statements whose starts it passed.
    pub passed: FxHashSet<usize>,
    /// The statements that stopped it, in order.
    pub stops: Vec<usize>,
    pub reached_entry: bool,
}

impl<'a> Planner<'a> {
    pub fn new(function: &'a Function, flow: &'a Flow, liveness: Liveness) -> Self {
        let mut reads = index_vec![Vec::new(); function.vars.len()];
        let mut writes = reads.clone();
        for (at, stmt) in function.stmts.iter().enumerate() {
            for var in stmt.op.used() {
                reads[var].push(at);
            }
            if let Some(var) = stmt.op.def() {
                writes[var].push(at);
            }
        }
        let mut makes_call = index_vec![false; flow.loops.len()];
        for call in function.calls() {
            for around in flow.loops_around(flow.block_of(call)) {
                makes_call[around] = true;
            }
        }
        let exits = (0..function.stmts.len()).filter(|&at| function.hands_over_results(at));
        Self {
            function,
            flow,
            liveness,
            frequency: frequencies(flow),
            reads,
            writes,
            exits: exits.collect(),
            makes_call,
        }
    }

    pub fn is_call(&self, at: usize) -> bool {
        self.function.stmts[at].op.is_call()
    }

    pub fn defines(&self, at: usize, var: Var) -> bool {
        self.function.stmts[at].op.def() == Some(var)
    }

    /// Accesses to memory per call of the function.
    pub fn cost(&self, plan: &Plan) -> f64 {
        let lists = [
            &plan.reload_before,
            &plan.reload_after,
            &plan.store_before,
            &plan.store_after,
            &plan.passed_from_home,
        ];
        let frequency = |&at: &usize| self.frequency[self.flow.block_of(at)];
        let inside: f64 = lists.into_iter().flatten().map(frequency).sum();
        inside + f64::from(plan.stored_at_entry)
    }

    /// Walks backward from just before the statements `before` and just after the statements
    /// `after`.
    pub fn walk(
        &self,
        before: &[usize],
        after: &[usize],
        stops_at: impl Fn(usize) -> bool,
    ) -> Walk {
        let mut walk = Walk {
            passed: FxHashSet::default(),
            stops: Vec::new(),
            reached_entry: self.function.stmts.is_empty(),
        };
        let mut starts = before.to_vec();
        let mut ends = after.to_vec();
        loop {
            for at in ends.drain(..) {
                if stops_at(at) {
                    walk.stops.push(at);
                } else {
                    starts.push(at);
                }
            }
            let Some(at) = starts.pop() else { break };
            if walk.passed.insert(at) {
                walk.reached_entry |= at == 0;
                ends.extend(self.flow.predecessors(at));
            }
        }
        walk.stops.sort_unstable();
        walk.stops.dedup();
        walk
    }

    /// The cheapest plan that makes this cut.
    pub fn plan(&self, var: Var, cut: Cut) -> Plan {
        let mut plans = vec![self.lazy(var, cut)];
        if cut == Cut::Calls && !self.function.results.contains(&var) {
            plans.push(self.stored_at_calls(var));
            plans.push(self.stored_at_definitions(var, self.eager(var, &self.reads[var])));
        }
        let cheapest = plans
            .into_iter()
            .min_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
        cheapest.unwrap_or_default()
    }

    /// Reloads right after each call from which one of the `reads` can be reached without another
    /// call.
    fn eager(&self, var: Var, reads: &[usize]) -> Plan {
        let mut walk = self.walk(reads, &[], |at| self.defines(at, var) || self.is_call(at));
        walk.stops.retain(|&at| !self.defines(at, var));
        Plan {
            reload_after: walk.stops,
            arrives_at_home: !walk.reached_entry,
            ..Plan::default()
        }
    }

    /// Adds a store after each definition whose value is read from the home.
    pub fn stored_at_definitions(&self, var: Var, mut plan: Plan) -> Plan {
        let before = [&plan.reload_before[..], &plan.passed_from_home].concat();
        let mut after = plan.reload_after.clone();
        if self.function.results.contains(&var) {
            after.extend(&self.exits);
        }
        let walk = self.walk(&before, &after, |at| self.defines(at, var));
        plan.store_after = walk.stops;
        plan.stored_at_entry = walk.reached_entry;
        plan
    }

    /// Stores before each call that a newer value can reach, and reloads eagerly.
    fn stored_at_calls(&self, var: Var) -> Plan {
        let after_writes = self.writes[var]
            .iter()
            .flat_map(|&at| self.function.successors(at));
        let mut work: Vec<usize> = after_writes.chain([0]).collect();
        let mut seen: FxHashSet<usize> = FxHashSet::default();
        let mut store_before = Vec::new();
        while let Some(at) = work.pop() {
            let goes_on = at < self.function.stmts.len()
                && !self.defines(at, var)
                && self.liveness.is_live_after(at, var);
            if !goes_on || !seen.insert(at) {
                continue;
            }
            if self.is_call(at) {
                store_before.push(at);
            } else {
                work.extend(self.function.successors(at));
            }
        }
        // A store before a call reads the register, so every path to it must refill that.
        let reads = [&self.reads[var][..], &store_before].concat();
        Plan {
            store_before,
            arrives_at_home: false,
            ..self.eager(var, &reads)
        }
    }
}
