//! How few registers a graph can do with.
//!
//! A clique needs a register for each member, which is a lower bound; any coloring is an upper
//! bound. While the two differ, an exact search tries one color fewer: it succeeds, proves that
//! impossible, or runs out of its budget. The budget counts work, not time, so the answer is the
//! same on every machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ir::graph::Graph;
use crate::ir::{Class, Var};
use crate::trace::{RoundId, Trace};

/// Visits of a node or an edge that each of the two searches may spend.
const BUDGET: i64 = 20_000_000;
const UNCOLORED: usize = usize::MAX;

#[derive(Clone, Debug, Default)]
pub struct Bound {
    /// The largest clique found, sorted.
    pub clique: Vec<Var>,
    pub at_least: usize,
    pub enough: usize,
}

impl Bound {
    /// For the first round's graph, without the registers that are never shown or handed out.
    pub fn of_first_round(trace: &Trace) -> Self {
        if trace.facts().rounds.is_empty() {
            return Self::default();
        }
        let function = trace.function_of(RoundId::FIRST);
        let visible = trace.visible(RoundId::FIRST);
        let nodes: Vec<Var> = visible
            .filter(|&var| function.class(var) != Class::Reserved)
            .collect();
        Self::of(trace.graph(RoundId::FIRST), &nodes)
    }

    pub fn of(graph: &Graph, nodes: &[Var]) -> Self {
        let size = nodes.iter().map(|node| node.index() + 1).max().unwrap_or(0);
        let mut search = Search {
            graph,
            rank: vec![UNCOLORED; size],
            budget: BUDGET,
            clique: Vec::new(),
        };
        let order = search.smallest_last(nodes);
        let mut enough = search.greedy(&order);
        search.find_clique(&order, enough);
        let mut at_least = search.clique.len();
        search.budget = BUDGET;
        while at_least < enough {
            match search.colorable(&order, enough - 1) {
                Some(true) => enough -= 1,
                Some(false) => at_least = enough,
                None => break,
            }
        }
        search.clique.sort_unstable();
        Self {
            clique: search.clique,
            at_least,
            enough,
        }
    }
}

struct Search<'a> {
    graph: &'a Graph,
    /// Each node's position in the order of removal.
    rank: Vec<usize>,
    budget: i64,
    clique: Vec<Var>,
}

impl Search<'_> {
    fn later(&self, node: Var) -> impl Iterator<Item = Var> {
        let rank = self.rank[node.index()];
        self.within(node)
            .filter(move |other| self.rank[other.index()] > rank)
    }

    fn within(&self, node: Var) -> impl Iterator<Item = Var> {
        let counted = |other: &Var| {
            self.rank
                .get(other.index())
                .is_some_and(|&rank| rank != UNCOLORED)
        };
        self.graph.neighbors(node).iter().copied().filter(counted)
    }

    /// Removes a node of least degree, again and again.
    fn smallest_last(&mut self, nodes: &[Var]) -> Vec<Var> {
        nodes.iter().for_each(|node| self.rank[node.index()] = 0);
        let mut degree: Vec<Option<usize>> = vec![None; self.rank.len()];
        nodes
            .iter()
            .for_each(|&node| degree[node.index()] = Some(self.within(node).count()));
        let mut queue: BinaryHeap<_> = nodes
            .iter()
            .map(|&node| Reverse((degree[node.index()], node)))
            .collect();
        let mut order = Vec::new();
        while let Some(Reverse((_, node))) = queue.pop() {
            if degree[node.index()].take().is_none() {
                continue;
            }
            order.push(node);
            for other in self.within(node) {
                if let Some(degree) = &mut degree[other.index()] {
                    *degree -= 1;
                    queue.push(Reverse((Some(*degree), other)));
                }
            }
        }
        order
            .iter()
            .enumerate()
            .for_each(|(rank, node)| self.rank[node.index()] = rank);
        order
    }

    fn greedy(&self, order: &[Var]) -> usize {
        let mut color = vec![0; self.rank.len()];
        for &node in order.iter().rev() {
            let mut taken: Vec<usize> =
                self.later(node).map(|other| color[other.index()]).collect();
            taken.sort_unstable();
            taken.dedup();
            color[node.index()] = taken
                .iter()
                .enumerate()
                .take_while(|&(lowest, &taken)| lowest == taken)
                .count();
        }
        order
            .iter()
            .map(|node| color[node.index()] + 1)
            .max()
            .unwrap_or(0)
    }

    /// Tries one greedy clique from each node first, and only then backtracks.
    fn find_clique(&mut self, order: &[Var], ceiling: usize) {
        for backtrack in [false, true] {
            for &node in order {
                if self.clique.len() < ceiling && (self.budget > 0 || self.clique.is_empty()) {
                    let mut candidates: Vec<Var> = self.later(node).collect();
                    candidates.sort_unstable_by_key(|other| self.rank[other.index()]);
                    self.extend(&mut vec![node], candidates, backtrack);
                }
            }
        }
    }

    fn extend(&mut self, members: &mut Vec<Var>, mut candidates: Vec<Var>, backtrack: bool) {
        if candidates.is_empty() && members.len() > self.clique.len() {
            self.clique.clone_from(members);
        }
        while members.len() + candidates.len() > self.clique.len() {
            let Some(next) = candidates.pop() else { break };
            self.budget -= 4 * candidates.len() as i64 + 1;
            members.push(next);
            self.extend(
                members,
                candidates
                    .iter()
                    .copied()
                    .filter(|&other| self.graph.has(next, other))
                    .collect(),
                backtrack,
            );
            members.pop();
            if !backtrack || self.budget <= 0 {
                break;
            }
        }
    }

    /// Backtracking that always colors the node whose neighbors have the most colors (DSATUR).
    fn colorable(&mut self, order: &[Var], colors: usize) -> Option<bool> {
        // Nodes that simplify would remove can always be colored last.
        let first = order
            .iter()
            .position(|&node| self.later(node).count() >= colors)
            .unwrap_or(order.len());
        let core = &order[first..];
        let local = |node: Var| {
            self.within(node)
                .filter_map(|other| self.rank[other.index()].checked_sub(first))
                .collect()
        };
        let neighbors: Vec<Vec<usize>> = core.iter().map(|&node| local(node)).collect();
        self.budget -= (core.len() * colors) as i64;
        if self.budget <= 0 {
            return None;
        }
        let mut color = vec![UNCOLORED; core.len()];
        let mut seen = vec![0_u32; core.len() * colors];
        let mut saturation = vec![0_usize; core.len()];
        // Each entry: a node, and how many colors were in use before it.
        let mut path: Vec<(usize, usize)> = Vec::new();
        let mut in_use = 0;
        let mut descend = true;
        while self.budget > 0 {
            if descend {
                self.budget -= core.len() as i64;
                let open = (0..core.len()).filter(|&node| color[node] == UNCOLORED);
                let Some(node) = open.max_by_key(|&node| (saturation[node], neighbors[node].len()))
                else {
                    return Some(true);
                };
                path.push((node, in_use));
            }
            let Some(&(node, before)) = path.last() else {
                return Some(false);
            };
            let old = color[node];
            let new = (old.wrapping_add(1)..colors.min(before + 1))
                .find(|&each| seen[node * colors + each] == 0);
            for &other in &neighbors[node] {
                if old != UNCOLORED {
                    seen[other * colors + old] -= 1;
                    saturation[other] -= usize::from(seen[other * colors + old] == 0);
                }
                if let Some(new) = new {
                    saturation[other] += usize::from(seen[other * colors + new] == 0);
                    seen[other * colors + new] += 1;
                }
            }
            self.budget -= neighbors[node].len() as i64 + 1;
            color[node] = new.unwrap_or(UNCOLORED);
            descend = new.is_some();
            match new {
                Some(new) => in_use = before.max(new + 1),
                None => _ = path.pop(),
            }
        }
        None
    }
}
