//! Emptying the graph: simplify if possible, else coalesce, else freeze, else pick a spill
//! candidate.
//!
//! Among equal nodes the first in the order of names goes first. The worklists here only index the
//! recorder's state; an entry that has gone out of date is skipped when it comes up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::{Coalescing, Hints, Switches};
use crate::ir::Var;
use crate::ir::graph::Graph;
use crate::ir::sets::Set;
use crate::support::error::{Error, Result};
use crate::trace::{CopyId, CopyState, Event, Heuristic, Recorder, Removal, SimplifyStep, Status};

pub(super) struct Simplifier<'a, 'c> {
    pub recorder: &'a mut Recorder<'c>,
    pub graph: Graph,
    pub switches: &'a Switches,
    pub k: u32,
    /// How many nodes are still to be removed or merged.
    pub remaining: usize,
    /// By node: the copies that it is a side of, and how many of those may still be coalesced.
    pub copies_of: Vec<Vec<CopyId>>,
    pub open: Vec<u32>,
    /// By node: the refused copies to try again when it changes.
    pub watchers: Vec<Vec<CopyId>>,
    /// By node: its spill cost and its number of names, which grow as it absorbs others.
    pub cost: IndexVec<Var, f64>,
    pub size: Vec<u32>,
    /// Copies to try, the most deeply nested first, and whether each is queued.
    pub untried: BinaryHeap<(u32, Reverse<CopyId>)>,
    pub queued: IndexVec<CopyId, bool>,
    pub depth: IndexVec<CopyId, u32>,
    low: BinaryHeap<Reverse<Var>>,
    /// Most nodes have low degree from the start. They are in order already, the first last, and
    /// need no heap.
    low_at_first: Vec<Var>,
    related: BinaryHeap<Reverse<Var>>,
    /// By score, whose bits order as the numbers do.
    high: BinaryHeap<Reverse<(u64, Var)>>,
    pub scratch: Vec<Var>,
}

impl<'a, 'c> Simplifier<'a, 'c> {
    pub fn new(
        recorder: &'a mut Recorder<'c>,
        graph: Graph,
        switches: &'a Switches,
        hints: &Hints,
    ) -> Self {
        let (vars, copies, version) = (
            recorder.state().coloring().nodes.len(),
            recorder.round().copies.clone(),
            recorder.version(),
        );
        let mut this = Self {
            k: recorder.facts().registers.len() as u32,
            remaining: recorder
                .state()
                .coloring()
                .nodes
                .iter()
                .filter(|node| node.status == Status::InGraph)
                .count(),
            cost: recorder.round().costs.clone(),
            depth: copies
                .iter()
                .map(|copy| copy.stmt.map_or(0, |at| version.flow().depth(at.index())))
                .collect(),
            recorder,
            graph,
            switches,
            copies_of: vec![Vec::new(); vars],
            open: vec![0; vars],
            watchers: vec![Vec::new(); vars],
            size: vec![1; vars],
            untried: BinaryHeap::new(),
            queued: index_vec![false; copies.len()],
            low: BinaryHeap::new(),
            low_at_first: Vec::new(),
            related: BinaryHeap::new(),
            high: BinaryHeap::new(),
            scratch: Vec::new(),
        };
        for (index, copy) in copies.iter().enumerate() {
            let apart = hints.apart.contains(&copy.dst) || hints.apart.contains(&copy.src);
            let kept_apart =
                apart && version.function.root(copy.dst) == version.function.root(copy.src);
            for side in [copy.dst, copy.src] {
                this.copies_of[side.index()].push(CopyId::new(index));
                this.open[side.index()] += u32::from(switches.coalesce != Coalescing::None);
            }
            match switches.coalesce {
                Coalescing::None => {}
                _ if kept_apart => this.close(
                    CopyId::new(index),
                    Event::Simplify(SimplifyStep::Frozen {
                        copy: CopyId::new(index),
                    }),
                ),
                _ => this.retry(CopyId::new(index)),
            }
        }
        for node in (0..vars).rev().map(Var::new) {
            let is_low = this.status(node) == Status::InGraph
                && this.degree(node) < this.k
                && this.open[node.index()] == 0;
            if is_low {
                this.low_at_first.push(node)
            } else {
                this.file(node)
            }
        }
        this
    }

    pub fn finish(self) -> (Graph, Vec<Vec<CopyId>>) {
        (self.graph, self.copies_of)
    }

    pub fn run(&mut self, picks: &[Var]) -> Result<()> {
        let mut picks = picks.iter().copied();
        loop {
            self.recorder.check()?;
            // Once the graph is empty, the next choice is select's.
            if let Some(answer) = (self.remaining > 0)
                .then(|| self.recorder.choice())
                .flatten()
            {
                self.obey(&answer)?;
            } else if let Some(node) = picks.find(|&node| self.status(node) == Status::InGraph) {
                self.remove(node, Removal::Picked);
            } else if let Some(node) = self.next_low(false) {
                self.remove(node, Removal::LowDegree);
            } else if let Some((_, Reverse(copy))) = self.untried.pop() {
                self.queued[copy] = false;
                self.coalesce(copy);
            } else if let Some(node) = self.next_low(true) {
                self.recorder.emit(SimplifyStep::Freeze { node });
                self.freeze(node);
            } else if let Some(node) = self.next_high() {
                let rivals: Vec<Var> = std::iter::from_fn(|| self.next_high())
                    .filter(|&rival| rival != node)
                    .take(3)
                    .collect();
                rivals.iter().for_each(|&rival| self.file(rival));
                self.scratch = rivals;
                self.scratch.dedup();
                let rivals = self.recorder.set(&self.scratch);
                self.recorder.emit(SimplifyStep::Candidate {
                    node,
                    rivals,
                    by: Some(self.switches.spill),
                });
                self.remove(node, Removal::Candidate);
            } else {
                return Ok(());
            }
        }
    }

    pub fn status(&self, node: Var) -> Status {
        self.recorder.state().coloring().node(node).status
    }

    /// A precolored node counts as having infinitely many neighbors.
    pub fn degree(&self, node: Var) -> u32 {
        let node = self.recorder.state().coloring().node(node);
        if node.status == Status::Precolored {
            u32::MAX
        } else {
            node.degree
        }
    }

    /// The neighbors that are still in the graph.
    pub fn adjacent(&self, node: Var) -> impl Iterator<Item = Var> {
        self.graph
            .neighbors(node)
            .iter()
            .copied()
            .filter(|&other| matches!(self.status(other), Status::InGraph | Status::Precolored))
    }

    fn score(&self, node: Var) -> u64 {
        self.switches
            .spill
            .score(self.cost[node.index()], self.degree(node))
            .to_bits()
    }

    /// Puts a node on the worklist where it now belongs.
    pub fn file(&mut self, node: Var) {
        match (
            self.status(node),
            self.degree(node) < self.k,
            self.open[node.index()] > 0,
        ) {
            (Status::InGraph, true, false) => self.low.push(Reverse(node)),
            (Status::InGraph, true, true) => self.related.push(Reverse(node)),
            (Status::InGraph, false, _) => self.high.push(Reverse((self.score(node), node))),
            _ => {}
        }
    }

    fn next_low(&mut self, related: bool) -> Option<Var> {
        loop {
            let comes_first =
                |node: &mut Var| !related && self.low.peek().is_none_or(|later| *node < later.0);
            let first = self.low_at_first.pop_if(comes_first);
            let node = first.or_else(|| {
                Some(
                    if related {
                        self.related.pop()
                    } else {
                        self.low.pop()
                    }?
                    .0,
                )
            })?;
            if self.status(node) == Status::InGraph
                && self.degree(node) < self.k
                && (self.open[node.index()] > 0) == related
            {
                return Some(node);
            }
        }
    }

    fn next_high(&mut self) -> Option<Var> {
        loop {
            let Reverse((score, node)) = self.high.pop()?;
            match self.status(node) {
                Status::InGraph if score == self.score(node) => return Some(node),
                Status::InGraph if score < self.score(node) => self.file(node),
                _ => {}
            }
        }
    }

    /// Takes a node out of the graph: onto the stack, or straight to memory if it may not color and
    /// we are pessimists.
    fn remove(&mut self, node: Var, why: Removal) {
        let mut adjacent = std::mem::take(&mut self.scratch);
        adjacent.clear();
        adjacent.extend(self.adjacent(node));
        let neighbors = self.recorder.set(&adjacent);
        if self.switches.pessimistic
            && self.degree(node) >= self.k
            && self.cost[node.index()].is_finite()
        {
            self.recorder
                .emit(SimplifyStep::Discard { node, neighbors });
        } else {
            self.recorder.emit(SimplifyStep::Push {
                node,
                neighbors,
                why,
            });
        }
        self.remaining -= 1;
        self.freeze(node);
        self.wake(node);
        adjacent.iter().for_each(|&neighbor| self.lowered(neighbor));
        self.scratch = adjacent;
    }

    /// Follows up on a node that has just lost a neighbor.
    pub fn lowered(&mut self, node: Var) {
        let degree = self.degree(node);
        if degree == self.k || degree == self.k - 1 {
            self.wake(node);
        }
        // The other scores rise as the degree falls, which `next_high` notices by itself.
        if degree == self.k - 1
            || (degree >= self.k && self.switches.spill == Heuristic::FewestNeighbors)
        {
            self.file(node);
        }
    }

    /// Gives up the hope of coalescing a node's copies.
    fn freeze(&mut self, node: Var) {
        for position in 0..self.copies_of[node.index()].len() {
            let copy = self.copies_of[node.index()][position];
            if self.open[node.index()] > 0 && self.is_open(copy) {
                let (dst, src) = self.sides(copy);
                self.close(
                    copy,
                    if dst == src {
                        Event::Simplify(SimplifyStep::Redundant { copy })
                    } else {
                        Event::Simplify(SimplifyStep::Frozen { copy })
                    },
                );
            }
        }
    }

    pub fn is_open(&self, copy: CopyId) -> bool {
        matches!(
            self.recorder.state().coloring().copies[copy],
            CopyState::Pending | CopyState::Refused
        )
    }

    /// Takes the user's choice: `x` removes a node, `x+y` coalesces two.
    fn obey(&mut self, answer: &str) -> Result<()> {
        let function = self.recorder.function().clone();
        let node = |name: &str| {
            let found = function
                .find(name)
                .filter(|&var| self.status(var) != Status::Absent);
            found
                .map(|var| self.recorder.state().coloring().find(var))
                .ok_or_else(|| Error::usage(format!("{name} is not a node of the graph")))
        };
        if let Some((a, b)) = answer
            .split_once('+')
            .filter(|_| function.find(answer).is_none())
        {
            return self.coalesce_chosen(node(a)?, node(b)?);
        }
        let (node, k) = (node(answer)?, self.k);
        let mut others = function
            .all_vars()
            .filter(|&other| self.status(other) == Status::InGraph);
        let refusal = match (self.status(node), self.degree(node)) {
            (Status::Precolored, _) => {
                format!("{answer} is precolored, so it never leaves the graph")
            }
            (Status::InGraph, degree) if degree < k => {
                self.remove(node, Removal::Chosen);
                return Ok(());
            }
            (Status::InGraph, _) if self.cost[node.index()].is_infinite() => {
                format!("{answer} is a spill temporary, so spilling it again would gain nothing")
            }
            (Status::InGraph, degree) => match others.find(|&other| self.degree(other) < k) {
                Some(easy) => format!(
                    "{answer} has {degree} neighbors, not fewer than k = {k}, and simplify is not stuck: {} has {}",
                    function.name_of(easy),
                    self.degree(easy)
                ),
                None => {
                    self.recorder.emit(SimplifyStep::Candidate {
                        node,
                        rivals: Set::default(),
                        by: None,
                    });
                    self.remove(node, Removal::Candidate);
                    return Ok(());
                }
            },
            _ => format!("{answer} has left the graph already"),
        };
        Err(Error::usage(refusal))
    }
}
