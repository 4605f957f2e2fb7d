//! One step of one function's trace, and what can be looked up there.

use crate::analysis::bound::Bound;
use crate::analysis::liveness;
use crate::ir::flow::Flow;
use crate::ir::sets::Set;
use crate::ir::{Class, Function, NodeId, Reg, Var};
use crate::pipeline::Build;
use crate::support::error::Span;
use crate::trace::{Cursor, Event, Round, StackStep, State, Trace, Version};

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub build: &'a Build,
    /// Which function.
    pub unit: usize,
    pub trace: &'a Trace,
    /// After the step's event.
    pub state: &'a State,
    pub step: usize,
    /// Whether a sentence may name a flag. One on paper does not.
    pub names_flags: bool,
}

impl<'a> Scene<'a> {
    pub fn new(build: &'a Build, unit: usize, cursor: &'a Cursor) -> Self {
        Self {
            build,
            unit,
            trace: &build.units[unit].trace,
            state: cursor.state(),
            step: cursor.step(),
            names_flags: true,
        }
    }

    /// Runs `read` on another step of the same trace.
    pub fn at<T>(&self, step: usize, read: impl FnOnce(&Scene) -> T) -> T {
        read(&Scene::new(self.build, self.unit, &self.trace.at(step)))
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

    /// What the checker has passed, in a few words.
    pub fn checked_label(&self) -> &'static str {
        match self.build.code() {
            Ok(_) => "✓ checker passed",
            Err(_) => "✓ allocation checked",
        }
    }

    /// The event that has led here; none at step 0.
    pub fn event(&self) -> Option<Event> {
        self.trace.event(self.step)
    }

    /// The current code.
    pub fn version(&self) -> &'a Version {
        &self.trace.facts().versions[self.state.version()]
    }

    /// The code before the current version.
    pub fn previous_version(&self) -> &'a Version {
        &self.trace.facts().versions[self.state.version().index().saturating_sub(1)]
    }

    pub fn previous(&self) -> &'a Function {
        &self.previous_version().function
    }

    pub fn function(&self) -> &'a Function {
        &self.version().function
    }

    pub fn flow(&self) -> &'a Flow {
        self.version().flow()
    }

    /// The current round, of which there must be one.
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

    /// What the allocator calls a register.
    pub fn register(&self, reg: Reg) -> &'a str {
        self.trace.register(reg)
    }

    /// Whether a node is a register that only the calling convention mentions.
    pub fn is_hidden(&self, var: Var) -> bool {
        matches!(self.function().class(var), Class::Hidden(_))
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

    /// What the `new` live set has that the `old` lacked.
    pub fn added(&self, old: Set, new: Set) -> Vec<Var> {
        let mut added = self.members(new).to_vec();
        added.retain(|&var| !self.trace.facts().pool.has(old, var));
        added
    }

    /// The node of the syntax tree that the event is about.
    pub fn tree_node(&self) -> Option<NodeId> {
        match self.event()? {
            Event::Translate { node, .. }
            | Event::Stack(StackStep::Need { node, .. } | StackStep::Generate { node, .. }) => {
                Some(node)
            }
            _ => None,
        }
    }

    /// The part of the input that the event comes from.
    pub fn source_span(&self) -> Option<Span> {
        if let (Some(Event::Layout(placed)), Some(classes)) =
            (self.event(), &self.build.program.classes)
        {
            return Some(classes.span(placed));
        }
        match (self.tree_node(), &self.build.program.tree) {
            (Some(node), Some(tree)) => Some(tree[node].span.clone()),
            _ => self.function().span(self.focus().stmt?),
        }
    }
}
