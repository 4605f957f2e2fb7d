//! The facts of each round, read off a trace, in the form that every report needs.

use std::sync::Arc;

use index_vec::IndexVec;

use super::document::Drawing;
use crate::alloc::color;
use crate::analysis::bound::Bound;
use crate::ir::sets::Set;
use crate::ir::{Class, Function, StmtId, Var};
use crate::pipeline::Build;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::trace::{
    BuildStep, Cause, Cursor, Event, Recorder, RewriteStep, RoundId, Setup, SimplifyStep,
    SpillStep, Trace,
};

#[derive(Default)]
pub struct Analysis {
    pub function: Arc<Function>,
    pub sweeps: u32,
    pub live_in: Vec<Vec<Var>>,
    pub live_out: Vec<Vec<Var>>,
    pub nodes: Vec<Var>,
    pub edges: Vec<(Var, Var)>,
    pub copies: Vec<(Var, Var)>,
    pub crosses_call: Vec<Var>,
    pub stack: Vec<Var>,
    /// Each with its register's number and name.
    pub registers: Vec<(Var, usize, String)>,
    pub spilled: Vec<Var>,
    /// For the first round.
    pub bound: Option<Bound>,
}

impl Analysis {
    /// An allocator that builds no graph is reported with the one that `color` would build for the
    /// same code.
    pub fn of(build: &Build, unit: usize) -> Result<Vec<Self>> {
        let trace = &build.units[unit].trace;
        let mut cursor = Cursor::default();
        let mut rounds = Vec::new();
        for round in (0..trace.facts().rounds.len().max(1)).map(RoundId::new) {
            let mut analysis = Self::default();
            if build.settings.allocator.builds_graph() {
                analysis.read_graph(trace, round, &mut cursor);
            } else {
                let version = trace
                    .facts()
                    .rounds
                    .get(round)
                    .map_or(trace.facts().versions.last_idx(), |round| round.version);
                let control = Control::default();
                let mut recorder = Recorder::new(
                    trace.facts().versions[version].function.clone(),
                    Setup::default(),
                    &control,
                );
                color::build(&mut recorder, &build.settings.problem(&build.registers))?;
                analysis.read_graph(&recorder.finish()?, RoundId::FIRST, &mut Cursor::default());
            }
            if round < trace.facts().rounds.len() {
                analysis.read_outcome(trace, round, &mut cursor);
            }
            rounds.push(analysis);
        }
        Ok(rounds)
    }

    fn read_graph(&mut self, trace: &Trace, round: RoundId, cursor: &mut Cursor) {
        self.function = trace.facts().versions[trace.facts().rounds[round].version]
            .function
            .clone();
        for (step, event) in trace.steps_of(round) {
            match event {
                Event::Build(BuildStep::Edge {
                    cause: Cause::Registers,
                    ..
                }) if self
                    .function
                    .graph
                    .as_ref()
                    .is_some_and(|graph| graph.k.is_some()) => {}
                Event::Build(BuildStep::Edge { a, b, .. }) => self.edges.push((a.min(b), a.max(b))),
                Event::Build(BuildStep::Crosses {
                    var,
                    stmt,
                    registers,
                }) => {
                    let named = trace.facts().pool[registers]
                        .iter()
                        .filter(|&&other| matches!(self.function.class(other), Class::Named(_)));
                    self.edges
                        .extend(named.map(|&other| (var.min(other), var.max(other))));
                    self.crosses_call.extend(
                        self.function.stmts[stmt.index()]
                            .op
                            .is_call()
                            .then_some(var),
                    );
                }
                Event::Build(BuildStep::Built) => cursor.replay(trace, step),
                _ => {}
            }
        }
        self.edges.sort_unstable();
        let members = |sets: &IndexVec<StmtId, Set>| {
            sets.iter()
                .map(|&set| trace.facts().pool[set].to_vec())
                .collect()
        };
        (self.sweeps, self.live_in, self.live_out) = (
            cursor.state().liveness().sweep,
            members(&cursor.state().liveness().live_in),
            members(&cursor.state().liveness().live_out),
        );
        self.nodes = trace.visible(round).collect();
        self.copies = trace.facts().rounds[round]
            .copies
            .iter()
            .map(|copy| (copy.dst, copy.src))
            .collect();
        self.bound = (round == 0).then(|| Bound::of_first_round(trace));
    }

    fn read_outcome(&mut self, trace: &Trace, round: RoundId, cursor: &mut Cursor) {
        for (step, event) in trace
            .steps_of(round)
            .take_while(|step| !matches!(step.1, Event::Rewrite(RewriteStep::Rewrite { .. })))
        {
            cursor.replay(trace, step.max(cursor.step()));
            match event {
                Event::Simplify(SimplifyStep::Push { node, .. }) => self.stack.push(node),
                Event::Spill(SpillStep::Spill { var })
                | Event::Spill(SpillStep::Split { var, .. }) => self.spilled.push(var),
                _ => {}
            }
        }
        let register = |&var: &Var| {
            cursor
                .state()
                .register(var)
                .map(|reg| (var, reg.index(), trace.register(reg).to_owned()))
        };
        self.registers = self
            .nodes
            .iter()
            .filter(|var| self.spilled.binary_search(var).is_err())
            .filter_map(register)
            .collect();
    }

    pub fn drawing(&self) -> Drawing {
        let position = |var: Var| self.nodes.binary_search(&var).unwrap_or(0);
        let register = |var: Var| {
            self.registers
                .binary_search_by_key(&var, |entry| entry.0)
                .ok()
                .map(|at| (self.registers[at].1, self.registers[at].2.clone()))
        };
        let positions = |pairs: &[(Var, Var)]| {
            pairs
                .iter()
                .map(|&(a, b)| (position(a), position(b)))
                .collect()
        };
        let nodes = self
            .nodes
            .iter()
            .map(|&var| (self.function.name_of(var).to_owned(), register(var)))
            .collect();
        Drawing {
            nodes,
            edges: positions(&self.edges),
            copies: positions(&self.copies),
        }
    }
}
