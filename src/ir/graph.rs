//! An undirected graph on variables, as adjacency lists.

use rustc_hash::FxHashSet;

use crate::ir::Var;

/// Up to this length, scanning a list is quicker than hashing.
const SHORT: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    lists: Vec<Vec<Var>>,
    /// The edges whose ends both have long lists.
    between_hubs: FxHashSet<(Var, Var)>,
}

impl Graph {
    pub fn new(nodes: usize) -> Self {
        Self {
            lists: vec![Vec::new(); nodes],
            between_hubs: FxHashSet::default(),
        }
    }

    pub fn neighbors(&self, node: Var) -> &[Var] {
        &self.lists[node.index()]
    }

    pub fn has(&self, a: Var, b: Var) -> bool {
        let (of_a, of_b) = (self.neighbors(a), self.neighbors(b));
        match (
            of_a.len() <= of_b.len(),
            of_a.len().min(of_b.len()) <= SHORT,
        ) {
            (true, true) => of_a.contains(&b),
            (false, true) => of_b.contains(&a),
            (_, false) => self.between_hubs.contains(&(a.min(b), a.max(b))),
        }
    }

    /// Adds an edge, and says whether it is new.
    pub fn add(&mut self, a: Var, b: Var) -> bool {
        if a == b || self.has(a, b) {
            return false;
        }
        for (from, to) in [(a, b), (b, a)] {
            let list = &mut self.lists[from.index()];
            if list.is_empty() {
                list.reserve(16);
            }
            list.push(to);
        }
        for node in [a, b] {
            let list = &self.lists[node.index()];
            let unindexed = match list.len() {
                ..=SHORT => continue,
                length if length == SHORT + 1 => &list[..],
                length => &list[length - 1..],
            };
            let hubs = unindexed
                .iter()
                .filter(|other| self.lists[other.index()].len() > SHORT);
            self.between_hubs
                .extend(hubs.map(|&other| (node.min(other), node.max(other))));
        }
        true
    }
}
