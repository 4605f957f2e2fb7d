//! The copies, which Appel calls moves: those of each node, and those that are ready to be tried.
//!
//! What has become of each is in the recorder's state. One that is open is either on the worklist,
//! or has been refused and waits for the graph to change.

use index_vec::{IndexVec, index_vec};

use super::WorkingGraph;
use super::fast::{CopyQueue, Watchers};
use crate::ir::Var;
use crate::trace::{Copy, CopyId, Recorder};

pub struct Moves {
    /// By node: the copies that it is a side of, whatever has become of them.
    of_node: IndexVec<Var, Vec<CopyId>>,
    /// By node: how many of those may still be coalesced.
    open: IndexVec<Var, u32>,
    /// The copies to try, the most deeply nested first.
    worklist: CopyQueue,
    waiting: Watchers,
}

impl Moves {
    /// Room for the copies of the recorder's round, none of which is added yet.
    pub fn new(recorder: &Recorder) -> Self {
        let version = recorder.version();
        let nodes = version.function.vars.len();
        let depth = |copy: &Copy| {
            copy.stmt
                .map_or(0, |stmt| version.flow().depth(stmt.index()))
        };
        Self {
            of_node: index_vec![Vec::new(); nodes],
            open: index_vec![0; nodes],
            worklist: CopyQueue::new(recorder.round().copies.iter().map(depth).collect()),
            waiting: Watchers::new(nodes),
        }
    }

    /// Lists a copy with its two sides.
    pub fn add(&mut self, id: CopyId, copy: Copy) {
        self.of_node[copy.dst].push(id);
        self.of_node[copy.src].push(id);
    }

    /// Makes the sides of a copy move-related, and puts it on the worklist.
    pub fn open(&mut self, id: CopyId, copy: Copy) {
        self.open[copy.dst] += 1;
        self.open[copy.src] += 1;
        self.worklist.push(id);
    }

    pub fn of_node(&self, node: Var) -> &[CopyId] {
        &self.of_node[node]
    }

    /// Whether a node has a copy that may still be coalesced.
    pub fn is_move_related(&self, node: Var) -> bool {
        self.open[node] > 0
    }

    /// Takes the next copy off the worklist.
    pub fn take(&mut self) -> Option<CopyId> {
        self.worklist.pop()
    }

    /// Notes that one of a node's copies is no longer open.
    pub fn close_one(&mut self, node: Var) {
        self.open[node] -= 1;
    }

    /// Lets a refused copy wait until one of `nodes` changes.
    pub fn wait(&mut self, copy: CopyId, nodes: impl IntoIterator<Item = Var>) {
        for node in nodes {
            self.waiting.add(node, copy);
        }
    }

    /// Puts the copies that were waiting for `node` back on the worklist.
    #[inline]
    pub fn enable(&mut self, node: Var, graph: &WorkingGraph) {
        while let Some(copy) = self.waiting.pop(node) {
            if graph.is_open(copy) {
                self.worklist.push(copy);
            }
        }
    }

    /// `keep` takes over the copies of `gone`. The one that merged them is closed on both sides.
    pub fn combine(&mut self, keep: Var, gone: Var) {
        let copies = std::mem::take(&mut self.of_node[gone]);
        self.of_node[keep].extend(copies);
        self.open[keep] = self.open[keep] + self.open[gone] - 2;
    }
}
