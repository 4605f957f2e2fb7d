//! Words for a trace: a sentence for each event, answers to "why", and the alternatives at a
//! choice. All are read from the recording; nothing here decides anything.

mod coloring;
mod focus;
mod generating;
mod sentence;
pub mod wheel;
pub mod why;

pub use focus::Focus;

use crate::analysis::bound::Bound;
use crate::analysis::liveness;
use crate::ir::flow::Flow;
use crate::ir::sets::Set;
use crate::ir::{Class, Function, NodeId, Op, Reg, StmtId, Var};
use crate::pipeline::Build;
use crate::support::error::Span;
use crate::support::words::{join, list};
use crate::trace::{Cursor, Event, Holding, Round, StackStep, State, Trace, Version};

/// One step of one function's trace.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub build: &'a Build,
    pub unit: usize,
    pub trace: &'a Trace,
    pub state: &'a State,
    pub step: usize,
}

impl<'a> Scene<'a> {
    pub fn new(build: &'a Build, unit: usize, cursor: &'a Cursor) -> Self {
        Self {
            build,
            unit,
            trace: &build.units[unit].trace,
            state: cursor.state(),
            step: cursor.step(),
        }
    }

    /// The k that the user knows: a graph may have its own, and the extra registers of `tuned` do
    /// not count.
    pub fn k(&self) -> usize {
        if self.function().graph.is_some() {
            self.trace.k()
        } else {
            self.build.k().into()
        }
    }

    pub fn event(&self) -> Option<Event> {
        self.trace.event(self.step)
    }

    pub fn version(&self) -> &'a Version {
        &self.trace.facts().versions[self.state.version()]
    }

    /// The code before the current version.
    pub fn previous(&self) -> &'a Function {
        &self.trace.facts().versions[self.state.version().index().saturating_sub(1)].function
    }

    pub fn function(&self) -> &'a Function {
        &self.version().function
    }

    pub fn flow(&self) -> &'a Flow {
        self.version().flow()
    }

    pub fn round(&self) -> &'a Round {
        &self.trace.facts().rounds[self.state.round()]
    }

    /// How few registers the first round's graph can do with.
    pub fn bound(&self) -> &'a Bound {
        self.build.units[self.unit].bound()
    }

    pub fn members(&self, set: Set) -> &'a [Var] {
        &self.trace.facts().pool[set]
    }

    pub fn name(&self, var: Var) -> &'a str {
        self.function().name_of(var)
    }

    pub fn register(&self, reg: Reg) -> &'a str {
        self.trace.register(reg)
    }

    pub fn is_hidden(&self, var: Var) -> bool {
        matches!(self.function().class(var), Class::Hidden(_))
    }

    /// A node by all its names: `a/b`.
    pub fn node(&self, node: Var) -> String {
        let mut members = self.state.coloring().members(node);
        let shown = join(members.by_ref().take(4).map(|var| self.name(var)), "/");
        if members.next().is_some() {
            shown + "/…"
        } else {
            shown
        }
    }

    pub fn names(&self, vars: &[Var]) -> String {
        list(vars.iter().map(|&var| self.name(var)))
    }

    /// `{a, b}`
    pub fn braces(&self, vars: &[Var]) -> String {
        let more = if vars.len() > 10 {
            format!(", … {} in all", vars.len())
        } else {
            String::new()
        };
        format!(
            "{{{}{more}}}",
            join(vars.iter().take(10).map(|&var| self.name(var)), ", ")
        )
    }

    pub fn number(&self, at: usize) -> String {
        self.function().tag(at)
    }

    /// ``statement 7, `t := a + b` ``
    pub fn statement(&self, at: usize) -> String {
        format!(
            "statement {}, `{}`",
            self.number(at),
            self.function().text(at)
        )
    }

    pub fn successors(&self, at: usize) -> Vec<String> {
        let function = self.function();
        let mut next: Vec<usize> = function.successors(at).collect();
        next.sort_unstable();
        next.dedup();
        next.into_iter().map(|next| function.tag(next)).collect()
    }

    /// gen: the names that a statement reads.
    pub fn reads(&self, at: usize) -> Vec<Var> {
        let mut reads = Vec::new();
        liveness::reads(self.function(), at, &mut reads);
        reads
    }

    /// kill: the names that it writes.
    pub fn writes(&self, at: usize) -> Vec<Var> {
        liveness::writes(self.function(), at, &self.version().clobbered).collect()
    }

    /// The instructions of a line of the result, or the line itself where there is no machine code.
    pub fn code_of(&self, line: usize) -> Vec<String> {
        match (self.build.code(), self.build.allocation(self.unit)) {
            (Ok(code), _) => code
                .of_lines(self.unit, line..line + 1)
                .map(|index| code.instruction(index))
                .collect(),
            (_, Some(allocation)) if !allocation.lines[line].vanishes() => {
                vec![allocation.text(line, &self.build.registers)]
            }
            _ => Vec::new(),
        }
    }

    /// A register as the generated code spells it.
    pub fn machine_register(&self, reg: Reg) -> String {
        match self.build.code() {
            Ok(code) => code.register_name(reg),
            Err(_) => self.register(reg).into(),
        }
    }

    /// `R0: t  R1: u`
    pub fn register_descriptor(&self) -> Vec<(Reg, String)> {
        let held = |entries: &[Holding]| {
            (
                entries[0].reg,
                join(
                    entries.iter().take(8).map(|entry| self.name(entry.var)),
                    " ",
                ),
            )
        };
        self.state
            .generator()
            .holds
            .chunk_by(|a, b| a.reg == b.reg)
            .map(held)
            .collect()
    }

    /// Where a name's current value is.
    pub fn address_descriptor(&self, var: Var) -> String {
        let registers = self
            .state
            .generator()
            .holders(var)
            .map(|reg| self.machine_register(reg));
        join(
            registers.chain((!self.state.generator().is_stale(var)).then(|| "mem".to_owned())),
            " ",
        )
    }

    /// The node of the syntax tree that the event is about.
    pub fn tree_node(&self) -> Option<NodeId> {
        match self.event()? {
            Event::Translate { node, .. }
            | Event::Stack(StackStep::Need { node, .. })
            | Event::Stack(StackStep::Generate { node, .. }) => Some(node),
            _ => None,
        }
    }

    /// The part of the input that the event comes from.
    pub fn source_span(&self) -> Option<Span> {
        let of_node = self
            .tree_node()
            .zip(self.build.program.tree.as_ref())
            .map(|(node, tree)| tree[node].span.clone());
        of_node.or_else(|| self.function().blame(self.focus().stmt?, "").span)
    }

    /// What the `new` live set has that the `old` lacked.
    pub fn added(&self, old: Set, new: Set) -> Vec<Var> {
        self.members(new)
            .iter()
            .copied()
            .filter(|&var| !self.trace.facts().pool.has(old, var))
            .collect()
    }

    fn is_call(&self, at: StmtId) -> bool {
        matches!(self.function().stmts[at.index()].op, Op::Call { .. })
    }
}
