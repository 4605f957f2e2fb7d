//! The interference graph as it is now, with some nodes removed and some merged.
//!
//! Where each node is, and its degree, are in the recorder's state, so they change only by events.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};

use crate::ir::Var;
use crate::ir::graph::Graph;
use crate::ir::sets::Set;
use crate::trace::{ColoringState, CopyId, Heuristic, Recorder, SimplifyStep, Status, Test};

pub struct WorkingGraph<'a, 'c> {
    pub recorder: &'a mut Recorder<'c>,
    pub k: usize,
    /// Every edge there has been. Removing a node leaves its edges here.
    pub edges: Graph,
    heuristic: Heuristic,
    /// A node's spill cost and its number of names, which grow as it absorbs others.
    cost: IndexVec<Var, f64>,
    size: IndexVec<Var, u32>,
    scratch: Vec<Var>,
}

impl<'a, 'c> WorkingGraph<'a, 'c> {
    pub fn new(recorder: &'a mut Recorder<'c>, edges: Graph, heuristic: Heuristic) -> Self {
        let cost = recorder.round().costs.clone();
        Self {
            k: recorder.facts().registers.len(),
            size: index_vec![1; cost.len()],
            cost,
            recorder,
            edges,
            heuristic,
            scratch: Vec::new(),
        }
    }

    pub fn state(&self) -> &ColoringState {
        self.recorder.state().coloring()
    }

    pub fn status(&self, node: Var) -> Status {
        self.state().node(node).status
    }

    /// Whether a node is still to be removed or merged.
    pub fn has(&self, node: Var) -> bool {
        self.status(node) == Status::InGraph
    }

    pub fn is_precolored(&self, node: Var) -> bool {
        self.status(node) == Status::Precolored
    }

    /// A precolored node counts as having infinitely many neighbors.
    pub fn degree(&self, node: Var) -> usize {
        if self.is_precolored(node) {
            usize::MAX
        } else {
            self.state().node(node).degree()
        }
    }

    /// Whether a node has k neighbors or more.
    pub fn is_significant(&self, node: Var) -> bool {
        self.degree(node) >= self.k
    }

    /// The neighbors that are still in the graph.
    pub fn adjacent(&self, node: Var) -> impl Iterator<Item = Var> {
        let neighbors = self.edges.neighbors(node).iter().copied();
        neighbors.filter(|&other| self.has(other) || self.is_precolored(other))
    }

    /// Two registers interfere even where no edge says so.
    pub fn interferes(&self, a: Var, b: Var) -> bool {
        (self.is_precolored(a) && self.is_precolored(b)) || self.edges.has(a, b)
    }

    /// Whether nothing can ever merge the two: they interfere, or one is a reserved register.
    pub fn are_constrained(&self, a: Var, b: Var) -> bool {
        self.interferes(a, b)
            || self.status(a) == Status::Absent
            || self.status(b) == Status::Absent
    }

    /// The nodes that a copy's destination and source are part of now.
    pub fn sides(&self, copy: CopyId) -> (Var, Var) {
        let copy = self.recorder.round().copies[copy];
        (self.state().find(copy.dst), self.state().find(copy.src))
    }

    /// Whether a copy may still be coalesced.
    pub fn is_open(&self, copy: CopyId) -> bool {
        self.state().copies[copy].is_open()
    }

    /// A node that has only spill temporaries cannot be spilled.
    pub fn can_spill(&self, node: Var) -> bool {
        self.cost[node].is_finite()
    }

    /// The lower it is, the better the node is to spill.
    pub fn spill_score(&self, node: Var) -> f64 {
        self.heuristic
            .score(self.cost[node], self.state().node(node).degree)
    }

    /// Stores a node's present neighbors, for the event that removes it.
    pub fn neighbor_set(&mut self, node: Var) -> Set {
        let mut neighbors = std::mem::take(&mut self.scratch);
        neighbors.clear();
        neighbors.extend(self.adjacent(node));
        let set = self.recorder.set(&neighbors);
        self.scratch = neighbors;
        set
    }

    /// Merges the two sides of a copy. A register keeps its name, or else the node with more names.
    pub fn merge(&mut self, copy: CopyId, a: Var, b: Var, test: Test) -> Merger {
        let rank = |node: Var| (self.is_precolored(node), self.size[node], Reverse(node));
        let (keep, gone) = if rank(a) > rank(b) { (a, b) } else { (b, a) };
        let (shared, gained): (Vec<Var>, Vec<Var>) =
            self.adjacent(gone).partition(|&t| self.interferes(t, keep));
        let event = SimplifyStep::Coalesce {
            copy,
            keep,
            gone,
            shared: self.recorder.set(&shared),
            degree: self.state().node(keep).degree + gained.len() as u32,
            test,
        };
        self.recorder.emit(event);
        for t in gained {
            self.edges.add(t, keep);
        }
        self.size[keep] += self.size[gone];
        // The temporaries in a node stay in registers when it is spilled, so they add nothing to
        // its cost.
        if !self.can_spill(keep) {
            self.cost[keep] = self.cost[gone];
        } else if self.can_spill(gone) {
            self.cost[keep] += self.cost[gone];
        }
        Merger { keep, gone, shared }
    }
}

/// `keep` has absorbed `gone`. Each of the `shared` neighbors had an edge to both, and so has lost
/// one.
pub struct Merger {
    pub keep: Var,
    pub gone: Var,
    pub shared: Vec<Var>,
}
