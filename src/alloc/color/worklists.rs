//! The three worklists of nodes. Each node of the graph belongs on exactly one.
//!
//! A node that moves to another list is added there and left on the old one, and is skipped when it
//! comes up there. Among equal nodes, the first in the order of names goes first.

use super::fast::{NodeQueue, ScoreQueue};
use super::{Moves, WorkingGraph};
use crate::ir::Var;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Worklist {
    /// Fewer than k neighbors, and not move-related.
    Simplify,
    /// Fewer than k neighbors, and move-related.
    Freeze,
    /// k neighbors or more.
    Spill,
}

impl Worklist {
    /// Where a node belongs now, unless it has left the graph or is precolored.
    fn of(node: Var, graph: &WorkingGraph, moves: &Moves) -> Option<Self> {
        if !graph.has(node) {
            None
        } else if graph.is_significant(node) {
            Some(Self::Spill)
        } else if moves.is_move_related(node) {
            Some(Self::Freeze)
        } else {
            Some(Self::Simplify)
        }
    }
}

#[derive(Default)]
pub struct Worklists {
    simplify: NodeQueue,
    freeze: NodeQueue,
    /// The best spill candidate first.
    spill: ScoreQueue,
}

impl Worklists {
    /// Puts a node on the list where it now belongs.
    pub fn add(&mut self, node: Var, graph: &WorkingGraph, moves: &Moves) {
        match Worklist::of(node, graph, moves) {
            Some(Worklist::Simplify) => self.simplify.push(node),
            Some(Worklist::Freeze) => self.freeze.push(node),
            Some(Worklist::Spill) => self.spill.push(node, graph.spill_score(node)),
            None => {}
        }
    }

    /// Takes the first node that still belongs on `list`.
    #[inline]
    pub fn take(&mut self, list: Worklist, graph: &WorkingGraph, moves: &Moves) -> Option<Var> {
        let belongs = |node: Var| Worklist::of(node, graph, moves) == Some(list);
        match list {
            Worklist::Simplify => self.simplify.pop(belongs),
            Worklist::Freeze => self.freeze.pop(belongs),
            Worklist::Spill => self
                .spill
                .pop(|node| belongs(node).then(|| graph.spill_score(node))),
        }
    }
}
