//! The search for a large clique, which gives the lower bound.

use super::{Budget, Order};
use crate::ir::Var;
use crate::ir::graph::Graph;

/// The largest clique that the budget finds, sorted. None can be larger than `ceiling`.
///
/// One greedy clique is tried from each node first, and only then does the search backtrack.
pub(super) fn largest(order: &Order, ceiling: usize, budget: Budget) -> Vec<Var> {
    let mut search = Search {
        graph: order.graph,
        budget,
        backtracks: false,
        best: Vec::new(),
    };
    for backtracks in [false, true] {
        search.backtracks = backtracks;
        for &node in &order.nodes {
            let may_go_on = !search.budget.is_spent() || search.best.is_empty();
            if search.best.len() < ceiling && may_go_on {
                let mut candidates: Vec<Var> = order.later(node).collect();
                candidates.sort_unstable_by_key(|&other| order.rank(other));
                search.extend(&mut vec![node], candidates);
            }
        }
    }
    search.best.sort_unstable();
    search.best
}

struct Search<'a> {
    graph: &'a Graph,
    budget: Budget,
    backtracks: bool,
    best: Vec<Var>,
}

impl Search<'_> {
    /// Each of the `candidates` is a neighbor of all the `members`.
    fn extend(&mut self, members: &mut Vec<Var>, mut candidates: Vec<Var>) {
        if candidates.is_empty() && members.len() > self.best.len() {
            self.best.clone_from(members);
        }
        while members.len() + candidates.len() > self.best.len()
            && let Some(next) = candidates.pop()
        {
            self.budget.spend(4 * candidates.len() + 1);
            let mut shared = candidates.clone();
            shared.retain(|&other| self.graph.has(next, other));
            members.push(next);
            self.extend(members, shared);
            members.pop();
            if !self.backtracks || self.budget.is_spent() {
                break;
            }
        }
    }
}
