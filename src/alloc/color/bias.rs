//! Which of the free registers a node gets. Any would be right, but the one that a copy's other
//! side has makes that copy vanish.

use index_vec::IndexVec;

use super::{Hints, Moves};
use crate::alloc::Problem;
use crate::ir::{Reg, Var};
use crate::trace::{Preference, Recorder};

/// By register: a neighbor of the node at hand that has it.
pub type Holders = IndexVec<Reg, Option<Var>>;

/// The moves that would vanish if the node got a register, and the first reason found for it.
struct Vote {
    reg: Reg,
    weight: f64,
    why: Preference,
}

pub struct Bias<'a> {
    is_on: bool,
    hints: &'a Hints,
    moves: &'a Moves,
    /// The registers in the order in which they are tried.
    order: Vec<Reg>,
    /// For the node at hand.
    votes: Vec<Vote>,
}

impl<'a> Bias<'a> {
    pub fn new(problem: &Problem, hints: &'a Hints, moves: &'a Moves) -> Self {
        let mut order: Vec<Reg> = problem.registers.all().collect();
        if hints.thrifty {
            order.sort_by_key(|&reg| problem.registers.survives_calls(reg));
        }
        Self {
            is_on: !problem.switches.no_bias,
            hints,
            moves,
            order,
            votes: Vec::new(),
        }
    }

    /// The free register that saves the most moves, or else the first that is free.
    pub fn best_free(
        &mut self,
        node: Var,
        recorder: &Recorder,
        holders: &Holders,
    ) -> Option<(Reg, Preference)> {
        self.votes.clear();
        if self.is_on {
            self.count_votes(node, recorder);
        }
        let mut best: Option<&Vote> = None;
        for vote in &self.votes {
            if holders[vote.reg].is_none() && best.is_none_or(|best| vote.weight > best.weight) {
                best = Some(vote);
            }
        }
        if let Some(best) = best {
            return Some((best.reg, best.why));
        }
        let first = self.order.iter().find(|&&reg| holders[reg].is_none())?;
        Some((*first, Preference::Lowest))
    }

    fn count_votes(&mut self, node: Var, recorder: &Recorder) {
        let (hints, coloring) = (self.hints, recorder.state().coloring());
        for &copy in self.moves.of_node(node) {
            let copy = recorder.round().copies[copy];
            let partner = if coloring.find(copy.dst) == node {
                copy.src
            } else {
                copy.dst
            };
            if let Some(reg) = coloring.register(partner) {
                let frequency = copy.stmt.and_then(|stmt| hints.frequency.get(stmt.index()));
                self.vote(
                    reg,
                    frequency.copied().unwrap_or(1.0),
                    Preference::Partner(partner),
                );
            }
        }
        if hints.wishes.is_empty() {
            return;
        }
        for member in coloring.members(node) {
            for wish in hints.wishes.get(&member).into_iter().flatten() {
                self.vote(wish.reg, wish.weight, Preference::Convention);
            }
        }
    }

    fn vote(&mut self, reg: Reg, weight: f64, why: Preference) {
        match self.votes.iter_mut().find(|vote| vote.reg == reg) {
            Some(vote) => vote.weight += weight,
            None => self.votes.push(Vote { reg, weight, why }),
        }
    }
}
