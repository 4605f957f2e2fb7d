//! Whether some number of colors is enough: backtracking that always colors the node whose
//! neighbors have the most colors (DSATUR).

use super::{Budget, Order};
use crate::ir::Var;

/// `None` if the budget runs out first.
pub(super) fn is_colorable(order: &Order, colors: usize, budget: &mut Budget) -> Option<bool> {
    let neighbors = core(order, colors);
    budget.spend(neighbors.len() * colors);
    if budget.is_spent() {
        return None;
    }
    let mut partial = Partial::new(&neighbors, colors);
    let mut path: Vec<Decision> = Vec::new();
    // How many colors are in use, if the last node found one and so the search goes deeper.
    let mut in_use = Some(0);
    while !budget.is_spent() {
        if let Some(colors_before) = in_use {
            budget.spend(neighbors.len());
            let Some(node) = partial.most_constrained() else {
                return Some(true);
            };
            path.push(Decision {
                node,
                colors_before,
            });
        }
        let Some(&Decision {
            node,
            colors_before,
        }) = path.last()
        else {
            return Some(false);
        };
        // Colors that are not in use are all alike, so only the first of them is tried.
        let color = partial.next_color(node, colors.min(colors_before + 1));
        partial.recolor(node, color);
        budget.spend(neighbors[node].len() + 1);
        in_use = color.map(|color| colors_before.max(color + 1));
        if color.is_none() {
            path.pop();
        }
    }
    None
}

/// The graph without the nodes that simplify would remove, which can always be colored last. The
/// rest are numbered from zero, each with its neighbors.
fn core(order: &Order, colors: usize) -> Vec<Vec<usize>> {
    let is_easy = |&&node: &&Var| order.later(node).count() < colors;
    let first = order.nodes.iter().take_while(is_easy).count();
    let number = |&node: &Var| order.rank(node)?.checked_sub(first);
    let neighbors = |&node: &Var| {
        order
            .graph
            .neighbors(node)
            .iter()
            .filter_map(number)
            .collect()
    };
    order.nodes[first..].iter().map(neighbors).collect()
}

/// A node that the search has colored.
struct Decision {
    node: usize,
    /// How many colors were in use before it.
    colors_before: usize,
}

/// A coloring of some of the nodes.
struct Partial<'a> {
    neighbors: &'a [Vec<usize>],
    colors: usize,
    color: Vec<Option<usize>>,
    /// By node and color: how many of its neighbors have that color.
    seen: Vec<u32>,
    /// By node: how many different colors its neighbors have.
    saturation: Vec<usize>,
}

impl<'a> Partial<'a> {
    fn new(neighbors: &'a [Vec<usize>], colors: usize) -> Self {
        let nodes = neighbors.len();
        Self {
            neighbors,
            colors,
            color: vec![None; nodes],
            seen: vec![0; nodes * colors],
            saturation: vec![0; nodes],
        }
    }

    /// The node to color next, unless all have a color.
    fn most_constrained(&self) -> Option<usize> {
        let open = (0..self.color.len()).filter(|&node| self.color[node].is_none());
        open.max_by_key(|&node| (self.saturation[node], self.neighbors[node].len()))
    }

    /// The first color past the node's own, and under `end`, that no neighbor has.
    fn next_color(&self, node: usize, end: usize) -> Option<usize> {
        let start = self.color[node].map_or(0, |own| own + 1);
        (start..end).find(|&color| self.seen[node * self.colors + color] == 0)
    }

    fn recolor(&mut self, node: usize, new: Option<usize>) {
        let old = std::mem::replace(&mut self.color[node], new);
        for &other in &self.neighbors[node] {
            let seen = &mut self.seen[other * self.colors..];
            if let Some(old) = old {
                seen[old] -= 1;
                self.saturation[other] -= usize::from(seen[old] == 0);
            }
            if let Some(new) = new {
                self.saturation[other] += usize::from(seen[new] == 0);
                seen[new] += 1;
            }
        }
    }
}
