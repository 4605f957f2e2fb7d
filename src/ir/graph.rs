//! An undirected graph on variables, as adjacency lists.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::Var;

/// Up to this length, scanning a list is quicker than hashing. A node with a longer one is a hub.
const SHORT: usize = 64;
/// The room that a list begins with.
const USUAL_DEGREE: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    lists: IndexVec<Var, Vec<Var>>,
    /// The edges between two hubs, the lower end first.
    between_hubs: FxHashSet<(Var, Var)>,
}

impl Graph {
    pub fn new(nodes: usize) -> Self {
        Self {
            lists: index_vec![Vec::new(); nodes],
            between_hubs: FxHashSet::default(),
        }
    }

    /// How many nodes it has room for.
    pub fn size(&self) -> usize {
        self.lists.len()
    }

    /// In the order in which their edges were added.
    pub fn neighbors(&self, node: Var) -> &[Var] {
        &self.lists[node]
    }

    /// Whether an edge joins the two.
    pub fn has(&self, a: Var, b: Var) -> bool {
        let (of_a, of_b) = (self.neighbors(a), self.neighbors(b));
        if of_a.len().min(of_b.len()) > SHORT {
            self.between_hubs.contains(&(a.min(b), a.max(b)))
        } else if of_a.len() <= of_b.len() {
            of_a.contains(&b)
        } else {
            of_b.contains(&a)
        }
    }

    /// Adds an edge, and says whether it is new.
    pub fn add(&mut self, a: Var, b: Var) -> bool {
        if a == b || self.has(a, b) {
            return false;
        }
        for (from, to) in [(a, b), (b, a)] {
            let list = &mut self.lists[from];
            if list.is_empty() {
                list.reserve(USUAL_DEGREE);
            }
            list.push(to);
        }
        for node in [a, b] {
            if self.lists[node].len() > SHORT {
                self.index_hub(node);
            }
        }
        true
    }

    /// Hashes the newest edge of a hub, or all of them if it has just become one.
    fn index_hub(&mut self, hub: Var) {
        let list = &self.lists[hub];
        let first = if list.len() == SHORT + 1 {
            0
        } else {
            list.len() - 1
        };
        for &other in &list[first..] {
            if self.lists[other].len() > SHORT {
                self.between_hubs.insert((hub.min(other), hub.max(other)));
            }
        }
    }
}
