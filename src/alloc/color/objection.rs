//! Why a merge is refused: the neighbors that make the tests fail.

use super::conservative::{
    asks_briggs, asks_george, is_harmless, other_registers, significant_neighbors,
};
use super::{Coalescing, WorkingGraph};
use crate::ir::Var;

/// Past this many edges, only as many neighbors are listed as make Briggs's test fail.
const MOST_LISTED: usize = 100;

#[derive(Default)]
pub struct Objection {
    /// Briggs's: the significant neighbors of the merged node, and whether that is all of them.
    pub significant: Vec<Var>,
    pub is_complete: bool,
    /// George's: for each side, a significant neighbor that the other side lacks.
    pub blockers: Vec<Var>,
}

impl Objection {
    /// The objection to merging a and b, which no test allows.
    pub fn to(graph: &WorkingGraph, mode: Coalescing, a: Var, b: Var) -> Self {
        let mut objection = Self::default();
        if asks_briggs(graph, mode, a, b) {
            objection.list_significant(graph, a, b);
        }
        for (side, other) in [(a, b), (b, a)] {
            if asks_george(graph, mode, side) {
                let blocker = graph
                    .adjacent(side)
                    .find(|&t| !is_harmless(graph, t, other));
                objection.blockers.extend(blocker);
            }
        }
        objection
    }

    fn list_significant(&mut self, graph: &WorkingGraph, a: Var, b: Var) {
        let edges = graph.edges.neighbors(a).len() + graph.edges.neighbors(b).len();
        self.is_complete = edges <= MOST_LISTED;
        let most = if self.is_complete {
            MOST_LISTED
        } else {
            graph.k
        };
        self.significant
            .extend(significant_neighbors(graph, a, b).take(most));
        if graph.is_precolored(a) || graph.is_precolored(b) {
            self.significant.extend(other_registers(graph, a, b));
            self.significant.sort_unstable();
            self.significant.dedup();
        }
    }

    /// Enough of the neighbors that the objection stands until one of them changes.
    pub fn objectors(&self, graph: &WorkingGraph) -> impl Iterator<Item = Var> {
        let may_change = self
            .significant
            .iter()
            .filter(|&&t| !graph.is_precolored(t));
        may_change.take(graph.k).chain(&self.blockers).copied()
    }

    /// All the neighbors, in the order of their names.
    pub fn into_names(mut self) -> Vec<Var> {
        self.significant.append(&mut self.blockers);
        self.significant.sort_unstable();
        self.significant.dedup();
        self.significant
    }
}
