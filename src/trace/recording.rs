//! A finished trace, which can only be read.

use std::sync::OnceLock;

use super::{BuildStep, Event, Facts, Phase, RoundId, State};
use crate::ir::graph::Graph;
use crate::ir::{Class, Function, Reg, Var};

/// A run of events of one phase.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub phase: Phase,
    pub round: RoundId,
    /// The step that shows its first event.
    pub first: usize,
}

/// Step `n` is the state after the first `n` events.
#[derive(Debug)]
pub struct Trace {
    pub(super) events: Vec<Event>,
    pub(super) facts: Facts,
    pub(super) segments: Vec<Segment>,
    pub(super) checkpoints: OnceLock<Vec<State>>,
}

impl Trace {
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn last_step(&self) -> usize {
        self.events.len()
    }

    /// How many registers the allocator had.
    pub fn k(&self) -> usize {
        self.facts.registers.len()
    }

    pub fn register(&self, reg: Reg) -> &str {
        &self.facts.registers[reg]
    }

    /// The event that leads to `step`.
    pub fn event(&self, step: usize) -> Option<Event> {
        self.events.get(step.checked_sub(1)?).copied()
    }

    /// Every step but the first, each with its event.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = (usize, Event)> {
        (0..self.events.len()).map(|index| (index + 1, self.events[index]))
    }

    /// The steps of a round, each with its event.
    pub fn steps_of(&self, round: RoundId) -> impl DoubleEndedIterator<Item = (usize, Event)> {
        let rounds = &self.facts.rounds;
        let end = rounds
            .get(round + 1)
            .map_or(self.events.len(), |next| next.start);
        (rounds[round].start..end).map(|index| (index + 1, self.events[index]))
    }

    /// The code that a round works on.
    pub fn function_of(&self, round: RoundId) -> &Function {
        self.facts.function_of(round)
    }

    /// A round's graph as built. Each node's neighbors are in the order in which their edges
    /// appeared.
    pub fn graph(&self, round: RoundId) -> &Graph {
        self.facts.rounds[round].graph.get_or_init(|| {
            let mut graph = Graph::new(self.function_of(round).vars.len());
            for (_, event) in self.steps_of(round) {
                match event {
                    Event::Build(BuildStep::Edge { a, b, .. }) => _ = graph.add(a, b),
                    Event::Build(BuildStep::Crosses { var, registers, .. }) => {
                        for &register in &self.facts.pool[registers] {
                            graph.add(var, register);
                        }
                    }
                    _ => {}
                }
            }
            graph
        })
    }

    /// The names of a round that the user sees: all but the registers that only the calling
    /// convention mentions.
    pub fn visible(&self, round: RoundId) -> impl Iterator<Item = Var> {
        let function = self.function_of(round);
        let names = self.facts.rounds[round].names().iter().copied();
        names.filter(|&var| !matches!(function.class(var), Class::Hidden(_)))
    }

    /// Computes now what moving and drawing would otherwise compute when they first need it.
    pub fn warm(&self) {
        self.checkpoints();
        for round in self.facts.rounds.indices() {
            self.graph(round);
        }
        for version in &self.facts.versions {
            version.warm();
        }
    }
}
