//! The tricks for speed. Each type here does what a list that is searched from end to end would do,
//! so none of them changes a decision.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::{IndexVec, index_vec};

use crate::ir::Var;
use crate::trace::CopyId;

/// Nodes, the first in the order of names first.
#[derive(Default)]
pub struct NodeQueue {
    /// Most nodes are added at the start, in order already, and need no heap.
    in_order: VecDeque<Var>,
    others: BinaryHeap<Reverse<Var>>,
}

impl NodeQueue {
    pub fn push(&mut self, node: Var) {
        if self.in_order.back().is_none_or(|&last| last <= node) {
            self.in_order.push_back(node);
        } else {
            self.others.push(Reverse(node));
        }
    }

    /// Takes the first node that `belongs` here, and drops those before it.
    #[inline]
    pub fn pop(&mut self, belongs: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let node = match (self.in_order.front(), self.others.peek()) {
                (Some(first), Some(Reverse(other))) if other < first => self.others.pop()?.0,
                (Some(_), _) => self.in_order.pop_front()?,
                (None, _) => self.others.pop()?.0,
            };
            if belongs(node) {
                return Some(node);
            }
        }
    }
}

/// A score as it was when its node was added. No score is negative, so their bits order as the
/// numbers do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Scored {
    bits: u64,
    node: Var,
}

/// Nodes, the lowest score first.
///
/// A score that has risen is put right only when its node comes up. A node whose score has fallen
/// must be added again.
#[derive(Default)]
pub struct ScoreQueue(BinaryHeap<Reverse<Scored>>);

impl ScoreQueue {
    pub fn push(&mut self, node: Var, score: f64) {
        let bits = score.to_bits();
        self.0.push(Reverse(Scored { bits, node }));
    }

    /// Takes the best node. `score` is a node's score now, if it still belongs here.
    pub fn pop(&mut self, score: impl Fn(Var) -> Option<f64>) -> Option<Var> {
        loop {
            let Reverse(Scored { bits, node }) = self.0.pop()?;
            match score(node) {
                Some(now) if now.to_bits() == bits => return Some(node),
                Some(now) if now.to_bits() > bits => self.push(node, now),
                _ => {}
            }
        }
    }
}

/// Copies, each at most once: the most deeply nested first, and then in the order of the text.
pub struct CopyQueue {
    depth: IndexVec<CopyId, u32>,
    is_queued: IndexVec<CopyId, bool>,
    heap: BinaryHeap<(u32, Reverse<CopyId>)>,
}

impl CopyQueue {
    /// An empty queue for copies that have these loop depths.
    pub fn new(depth: IndexVec<CopyId, u32>) -> Self {
        Self {
            is_queued: index_vec![false; depth.len()],
            depth,
            heap: BinaryHeap::new(),
        }
    }

    pub fn push(&mut self, copy: CopyId) {
        if !self.is_queued[copy] {
            self.is_queued[copy] = true;
            self.heap.push((self.depth[copy], Reverse(copy)));
        }
    }

    pub fn pop(&mut self) -> Option<CopyId> {
        let (_, Reverse(copy)) = self.heap.pop()?;
        self.is_queued[copy] = false;
        Some(copy)
    }
}

/// By node: the refused copies to try again when it changes.
///
/// Appel enables the moves of all of a node's neighbors when its degree falls. But only a change to
/// a side, or to one of the neighbors that made the tests fail, can change their answer.
pub struct Watchers(IndexVec<Var, Vec<CopyId>>);

impl Watchers {
    pub fn new(nodes: usize) -> Self {
        Self(index_vec![Vec::new(); nodes])
    }

    pub fn add(&mut self, node: Var, copy: CopyId) {
        self.0[node].push(copy);
    }

    pub fn pop(&mut self, node: Var) -> Option<CopyId> {
        self.0[node].pop()
    }
}
