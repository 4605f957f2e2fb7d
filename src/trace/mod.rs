//! The recording of one function's allocation, and a cursor over it.
//!
//! An allocator changes its `State` only by emitting an `Event`, and replay applies the same events
//! with the same function. Whatever is too big for an event, such as a version of the code, is kept
//! once in `Facts`.

mod cursor;
mod event;
mod recorder;
mod state;

use std::sync::{Arc, OnceLock};

pub use cursor::Cursor;
pub use event::*;
pub use recorder::{Choice, Recorder};
pub use state::{CopyState, Node, State, Status};

use index_vec::IndexVec;

use crate::analysis::bound::Bound;
use crate::analysis::next_use::Attached;
use crate::ir::flow::Flow;
use crate::ir::graph::Graph;
use crate::ir::sets::Pool;
use crate::ir::{Class, Function, Label, Reg, StmtId, Var};

/// The code at some point of the allocation.
#[derive(Debug)]
pub struct Version {
    pub function: Arc<Function>,
    /// For each statement, the one in the version before that it stands for.
    pub from: Vec<Option<StmtId>>,
    /// The registers that the program names and a call overwrites.
    pub clobbered: Vec<Var>,
    flow: OnceLock<Flow>,
    index: OnceLock<Index>,
}

/// What a screen looks up in a version.
#[derive(Debug)]
pub struct Index {
    /// By variable: the first statement that mentions it.
    pub first_mention: Vec<Option<u32>>,
    pub prefixes: Vec<(StmtId, Label)>,
}

impl Version {
    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut first_mention = vec![None; self.function.vars.len()];
            for (at, stmt) in self.function.stmts.iter().enumerate().rev() {
                stmt.op
                    .mentions(|var| first_mention[var.index()] = Some(at as u32));
            }
            Index {
                first_mention,
                prefixes: self.function.prefixes(),
            }
        })
    }

    /// A statement with the labels that stand before it, but for its own number.
    pub fn labelled(&self, at: usize) -> String {
        let (function, prefixes) = (&self.function, &self.index().prefixes);
        let here = prefixes[prefixes.partition_point(|prefix| prefix.0 < at)..]
            .iter()
            .take_while(|prefix| prefix.0 == at);
        let names = here
            .map(|prefix| &function.labels[prefix.1.index()].name)
            .filter(|name| name.parse() != Ok(function.number(at)));
        names
            .map(|name| format!("{name}: "))
            .chain([function.text(at)])
            .collect()
    }

    pub fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::of(&self.function))
    }
}

/// `dst := src`, which vanishes if both get the same register.
#[derive(Clone, Copy, Debug)]
pub struct Copy {
    pub dst: Var,
    pub src: Var,
    pub stmt: Option<StmtId>,
}

/// A live interval. Statement `s` reads at position `2s + 1` and writes at `2s + 2`; position 0 is
/// the entry.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interval {
    pub start: u32,
    pub end: u32,
    pub crosses_call: bool,
}

/// One pass of liveness and allocation over one version of the code.
#[derive(Debug, Default)]
pub struct Round {
    pub version: usize,
    /// How many events come before it.
    pub start: usize,
    /// The nodes of its graph; for linear scan, the names in the order of their intervals.
    pub nodes: Vec<Var>,
    pub copies: Vec<Copy>,
    /// By variable: what spilling it would cost.
    pub costs: Vec<f64>,
    pub intervals: Vec<Interval>,
    graph: OnceLock<Graph>,
    bound: OnceLock<Bound>,
}

/// A register that `getreg` looked at and did not take.
#[derive(Clone, Debug)]
pub struct Rejected {
    pub reg: Reg,
    /// How many stores it would need, or `None` if this statement is using it.
    pub stores: Option<usize>,
    pub next_use: Option<StmtId>,
}

#[derive(Debug, Default)]
pub struct Facts {
    pub pool: Pool,
    pub versions: Vec<Arc<Version>>,
    pub rounds: Vec<Round>,
    pub registers: IndexVec<Reg, String>,
    pub caller_saved: IndexVec<Reg, bool>,
    pub next_use: Vec<Attached>,
    pub rejected: Vec<Vec<Rejected>>,
}

/// A run of events of one phase.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub phase: Phase,
    pub round: usize,
    /// The step that shows its first event.
    pub first: usize,
}

/// Step `n` is the state after the first `n` events.
#[derive(Debug)]
pub struct Trace {
    pub events: Vec<Event>,
    pub facts: Facts,
    pub segments: Vec<Segment>,
    checkpoints: OnceLock<Vec<State>>,
}

impl Trace {
    pub fn k(&self) -> usize {
        self.facts.registers.len()
    }

    pub fn register(&self, reg: Reg) -> &str {
        &self.facts.registers[reg.index()]
    }

    /// The event that leads to `step`.
    pub fn event(&self, step: usize) -> Option<Event> {
        self.events.get(step.checked_sub(1)?).copied()
    }

    /// The steps of a round, each with its event.
    pub fn steps_of(&self, round: usize) -> impl DoubleEndedIterator<Item = (usize, Event)> {
        let end = self
            .facts
            .rounds
            .get(round + 1)
            .map_or(self.events.len(), |next| next.start);
        (self.facts.rounds[round].start..end).map(|index| (index + 1, self.events[index]))
    }

    pub fn function_of(&self, round: usize) -> &Function {
        &self.facts.versions[self.facts.rounds[round].version].function
    }

    /// A round's graph as built. Each node's neighbors are in the order in which their edges
    /// appeared.
    pub fn graph(&self, round: usize) -> &Graph {
        self.facts.rounds[round].graph.get_or_init(|| {
            let mut graph = Graph::new(self.function_of(round).vars.len());
            for (_, event) in self.steps_of(round) {
                match event {
                    Event::Edge { a, b, .. } => _ = graph.add(a, b),
                    Event::Crosses { var, registers, .. } => {
                        self.facts.pool[registers]
                            .iter()
                            .for_each(|&register| _ = graph.add(var, register));
                    }
                    _ => {}
                }
            }
            graph
        })
    }

    /// The nodes that the user sees: all but the registers that only the calling convention
    /// mentions.
    pub fn visible(&self, round: usize) -> impl Iterator<Item = Var> {
        let function = self.function_of(round);
        self.facts.rounds[round]
            .nodes
            .iter()
            .copied()
            .filter(|&var| !matches!(function.class(var), Class::Hidden(_)))
    }

    pub fn bound(&self, round: usize) -> &Bound {
        self.facts.rounds[round].bound.get_or_init(|| {
            let function = self.function_of(round);
            let nodes: Vec<Var> = self
                .visible(round)
                .filter(|&var| function.class(var) != Class::Reserved)
                .collect();
            Bound::of(self.graph(round), &nodes)
        })
    }

    /// Computes now what moving and drawing would otherwise compute when they first need it.
    pub fn warm(&self) {
        self.checkpoints();
        for round in 0..self.facts.rounds.len() {
            self.graph(round);
        }
        if !self.facts.rounds.is_empty() {
            self.bound(0);
        }
        self.facts
            .versions
            .iter()
            .for_each(|version| _ = (version.flow(), version.index()));
    }
}
