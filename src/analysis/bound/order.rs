//! The smallest-last order: remove a node of least degree, again and again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use crate::ir::Var;
use crate::ir::graph::Graph;

/// Some of a graph's nodes, in the order of their removal.
pub struct Order<'a> {
    pub graph: &'a Graph,
    pub nodes: Vec<Var>,
    /// The position of each of those nodes.
    rank: IndexVec<Var, Option<usize>>,
}

impl<'a> Order<'a> {
    pub fn smallest_last(graph: &'a Graph, nodes: &[Var]) -> Self {
        // Of the nodes that are left.
        let mut degree: IndexVec<Var, Option<usize>> = index_vec![None; graph.size()];
        for &node in nodes {
            degree[node] = Some(0);
        }
        let mut queue = BinaryHeap::new();
        for &node in nodes {
            let neighbors = graph.neighbors(node).iter();
            let count = neighbors.filter(|&&other| degree[other].is_some()).count();
            degree[node] = Some(count);
            queue.push(Reverse((count, node)));
        }
        let mut order = Self {
            graph,
            nodes: Vec::new(),
            rank: index_vec![None; graph.size()],
        };
        while let Some(Reverse((_, node))) = queue.pop() {
            if degree[node].take().is_none() {
                continue;
            }
            order.rank[node] = Some(order.nodes.len());
            order.nodes.push(node);
            for &other in graph.neighbors(node) {
                if let Some(degree) = &mut degree[other] {
                    *degree -= 1;
                    queue.push(Reverse((*degree, other)));
                }
            }
        }
        order
    }

    /// A node's position, if it is one of these.
    pub fn rank(&self, node: Var) -> Option<usize> {
        self.rank[node]
    }

    /// The neighbors that a node had when it was removed.
    pub fn later(&self, node: Var) -> impl Iterator<Item = Var> {
        let neighbors = self.graph.neighbors(node).iter().copied();
        neighbors.filter(move |&other| self.rank[other] > self.rank[node])
    }

    /// How many colors it takes to give each node, last first, the lowest that it can have.
    pub fn greedy_colors(&self) -> usize {
        let mut color: IndexVec<Var, usize> = index_vec![0; self.rank.len()];
        let mut colors = 0;
        for &node in self.nodes.iter().rev() {
            let mut taken: Vec<usize> = self.later(node).map(|other| color[other]).collect();
            taken.sort_unstable();
            for taken in taken {
                if taken == color[node] {
                    color[node] += 1;
                }
            }
            colors = colors.max(color[node] + 1);
        }
        colors
    }
}
