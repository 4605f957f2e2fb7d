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
    pub stored_at_entry: bool,
    /// Whether nothing reads it from a register before it is reloaded, so that it can arrive in its
    /// home.
    pub arrives_at_home: bool,
}

pub struct Planner<'a> {
    function: &'a Function,
    flow: &'a Flow,
    pub liveness: Liveness,
    pub frequency: IndexVec<BlockId, f64>,
    /// By variable: the statements that read it, and those that write it.
    reads: Vec<Vec<usize>>,
    writes: Vec<Vec<usize>>,
    /// The statements after which, or at which, the results are taken.
    exits: Vec<usize>,
    /// By loop: whether it makes a call.
    calls: IndexVec<LoopId, bool>,
}

/// What a backward walk passed: the points before statements, the statements that stopped it, and
/// the entry.
struct Walk {
    passed: FxHashSet<usize>,
    stops: Vec<usize>,
    reached_entry: bool,
}

impl<'a> Planner<'a> {
    pub fn new(function: &'a Function, flow: &'a Flow, liveness: Liveness) -> Self {
        let lists = vec![Vec::new(); function.vars.len()];
        let (frequency, calls) = (frequencies(flow), index_vec![false; flow.loops.len()]);
        let mut this = Self {
            function,
            flow,
            liveness,
            frequency,
            reads: lists.clone(),
            writes: lists,
            exits: Vec::new(),
            calls,
        };
        for (at, stmt) in function.stmts.iter().enumerate() {
            stmt.op
                .used()
                .into_iter()
                .for_each(|var| this.reads[var.index()].push(at));
            stmt.op
                .def()
                .into_iter()
                .for_each(|var| this.writes[var.index()].push(at));
            if function.leaves_with_results(&stmt.op)
                || function
                    .successors(at)
                    .any(|next| next == function.stmts.len())
            {
                this.exits.push(at);
            }
            for around in flow
                .loops_around(flow.block_of(at))
                .take_while(|_| stmt.op.is_call())
            {
                this.calls[around] = true;
            }
        }
        this
    }

    fn is_call(&self, at: usize) -> bool {
        self.function.stmts[at].op.is_call()
    }

    fn defines(&self, at: usize, var: Var) -> bool {
        self.function.stmts[at].op.def() == Some(var)
    }

    fn reads(&self, at: usize, var: Var) -> bool {
        self.reads[var.index()].binary_search(&at).is_ok()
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
        let inside: f64 = lists
            .into_iter()
            .flatten()
            .map(|&at| self.frequency[self.flow.block_of(at)])
            .sum();
        inside + f64::from(plan.stored_at_entry)
    }

    /// Walks backward from just before the statements `before` and just after the statements
    /// `after`.
    fn walk(&self, before: &[usize], after: &[usize], stops_at: impl Fn(usize) -> bool) -> Walk {
        let mut walk = Walk {
            passed: FxHashSet::default(),
            stops: Vec::new(),
            reached_entry: self.function.stmts.is_empty(),
        };
        let (mut points, mut statements) = (before.to_vec(), after.to_vec());
        loop {
            for at in statements.drain(..) {
                if stops_at(at) {
                    walk.stops.push(at)
                } else {
                    points.push(at)
                }
            }
            let Some(at) = points.pop() else { break };
            if walk.passed.insert(at) {
                walk.reached_entry |= at == 0;
                statements.extend(self.flow.predecessors(at));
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
            let eager = self.eager(var);
            plans.extend([
                self.stored_at_calls(var, eager.clone()),
                self.stored_at_definitions(var, eager),
            ]);
        }
        plans
            .into_iter()
            .min_by(|a, b| self.cost(a).total_cmp(&self.cost(b)))
            .unwrap_or_default()
    }

    /// Reloads right after each call from which a use can be reached without another call.
    fn eager(&self, var: Var) -> Plan {
        let mut walk = self.walk(&self.reads[var.index()], &[], |at| {
            self.defines(at, var) || self.is_call(at)
        });
        walk.stops.retain(|&at| !self.defines(at, var));
        Plan {
            reload_after: walk.stops,
            arrives_at_home: !walk.reached_entry,
            ..Plan::default()
        }
    }

    /// Reloads at each use that a cut can reach, or before the loop that the use is in.
    pub fn lazy(&self, var: Var, cut: Cut) -> Plan {
        let (flow, reads) = (self.flow, &self.reads[var.index()]);
        let mentions = reads.iter().chain(&self.writes[var.index()]);
        let mentioning: FxHashSet<LoopId> = mentions
            .flat_map(|&at| flow.loops_around(flow.block_of(at)))
            .collect();
        let cut_before = |at: usize| {
            let block = flow.block_at(at);
            match cut {
                Cut::Whole | Cut::Calls => false,
                Cut::Loops => block
                    .within
                    .is_some_and(|inner| !mentioning.contains(&inner)),
                Cut::Blocks => block.stmts.start == at,
                Cut::Statements => true,
            }
        };
        let enters_loop = |from: usize, to: usize| {
            let (block, source) = (flow.block_of(to), flow.block_of(from));
            let wanted = |inner: LoopId| {
                flow.loops[inner].header == block
                    && mentioning.contains(&inner)
                    && !self.calls[inner]
            };
            let outside = |inner: LoopId| flow.loops_around(source).all(|around| around != inner);
            cut <= Cut::Loops
                && flow.blocks[block]
                    .within
                    .is_some_and(|inner| wanted(inner) && outside(inner))
        };
        let mut plan = Plan::default();
        // The points before statements at which the register may not hold the name.
        let live = self.walk(reads, &[], |at| self.defines(at, var)).passed;
        let mut work: Vec<usize> = live.iter().copied().filter(|&at| cut_before(at)).collect();
        let mut leaving: Vec<usize> = live
            .iter()
            .copied()
            .filter(|&at| self.is_call(at) && !self.defines(at, var))
            .collect();
        let mut lost: FxHashSet<usize> = FxHashSet::default();
        loop {
            for from in leaving.drain(..) {
                for to in self
                    .function
                    .successors(from)
                    .filter(|to| live.contains(to))
                {
                    let op = &self.function.stmts[from].op;
                    match enters_loop(from, to) {
                        false => work.push(to),
                        true if op.targets().all(|label| self.function.target(label) != to) => {
                            plan.reload_after.push(from)
                        }
                        true => plan.reload_before.push(from),
                    }
                }
            }
            let Some(at) = work.pop() else { break };
            match (lost.insert(at), self.reads(at, var), self.is_call(at)) {
                (false, ..) => {}
                (_, true, true) => plan.passed_from_home.push(at),
                (_, true, false) => plan.reload_before.push(at),
                (_, false, _) => leaving.push(at),
            }
        }
        for list in [
            &mut plan.reload_before,
            &mut plan.reload_after,
            &mut plan.passed_from_home,
        ] {
            list.sort_unstable();
            list.dedup();
        }
        let from_register: Vec<usize> = reads
            .iter()
            .copied()
            .filter(|at| !lost.contains(at))
            .collect();
        let refills = |at: usize| {
            plan.reload_before.binary_search(&at).is_ok()
                || plan.reload_after.binary_search(&at).is_ok()
        };
        plan.arrives_at_home = from_register.is_empty()
            || !self
                .walk(&from_register, &[], |at| {
                    self.defines(at, var) || refills(at)
                })
                .reached_entry;
        self.stored_at_definitions(var, plan)
    }

    /// Stores after each definition whose value is read from the home.
    fn stored_at_definitions(&self, var: Var, mut plan: Plan) -> Plan {
        let before = [&plan.reload_before[..], &plan.passed_from_home].concat();
        let exits = if self.function.results.contains(&var) {
            &self.exits[..]
        } else {
            &[]
        };
        let walk = self.walk(&before, &[&plan.reload_after, exits].concat(), |at| {
            self.defines(at, var)
        });
        plan.store_after = walk.stops;
        plan.stored_at_entry = walk.reached_entry;
        plan
    }

    /// Stores before each call that a newer value can reach.
    fn stored_at_calls(&self, var: Var, mut plan: Plan) -> Plan {
        let mut seen: FxHashSet<usize> = FxHashSet::default();
        let mut work: Vec<usize> = self.writes[var.index()]
            .iter()
            .flat_map(|&at| self.function.successors(at))
            .chain([0])
            .collect();
        while let Some(at) = work.pop() {
            let goes_on = at < self.function.stmts.len()
                && !self.defines(at, var)
                && self.liveness.is_live_after(at, var);
            if goes_on && seen.insert(at) {
                if self.is_call(at) {
                    plan.store_before.push(at)
                } else {
                    work.extend(self.function.successors(at))
                }
            }
        }
        // A store before a call reads the register, so every path to it must refill that.
        let read = [&self.reads[var.index()][..], &plan.store_before].concat();
        let mut walk = self.walk(&read, &[], |at| self.defines(at, var) || self.is_call(at));
        walk.stops.retain(|&at| !self.defines(at, var));
        Plan {
            reload_after: walk.stops,
            arrives_at_home: false,
            ..plan
        }
    }
}
