//! A run that can go back. It keeps checkpoints, and replays from the last one before the goal.
//! When they pass their budget, every other one is dropped, so any run fits in bounded memory.

use std::sync::Arc;

use super::Execution;
use crate::runtime::{Fault, Stop};
use crate::target::Code;

const BUDGET_BYTES: usize = 128 << 20;
const MOST_CHECKPOINTS: usize = 512;
/// How much of the latest output is kept.
const OUTPUT_TAIL: usize = 8 << 10;

pub struct Rewinder {
    pub machine: Execution,
    /// Why it stopped last.
    pub stop: Stop,
    /// The answers given to `read` so far; a replay takes the same ones.
    pub answers: Vec<i32>,
    checkpoints: Vec<Execution>,
    spacing: u64,
    limit: u64,
}

impl Rewinder {
    pub fn new(code: Arc<Code>, limit: u64) -> Self {
        let machine = Execution::new(code);
        Self {
            checkpoints: vec![machine.clone()],
            machine,
            stop: Stop::Paused,
            answers: Vec::new(),
            spacing: 4096,
            limit,
        }
    }

    pub fn steps(&self) -> u64 {
        self.machine.core.steps
    }

    /// Runs forward to step `until`, and says whether `stops` or the program ended that early.
    pub fn advance(
        &mut self,
        until: u64,
        mut stops: impl FnMut(usize, usize, usize) -> bool,
    ) -> bool {
        let mut stopped = false;
        while self.steps() < until && !stopped {
            let due = self.checkpoints[self.checkpoints.len() - 1].core.steps + self.spacing;
            let left = self
                .limit
                .saturating_sub(self.machine.core.counters.executed);
            self.stop = match left {
                0 if !self.machine.core.exited => Fault::StepLimit(self.limit).into(),
                _ => self.machine.run_watched(
                    until.min(due).min(self.steps() + (left / 3).max(1)),
                    |done, next, depth| {
                        stopped = stops(done, next, depth);
                        stopped
                    },
                ),
            };
            let core = &mut self.machine.core;
            if core.output.len() > 2 * OUTPUT_TAIL {
                let cut = (core.output.len() - OUTPUT_TAIL..)
                    .find(|&at| core.output.is_char_boundary(at))
                    .unwrap_or(0);
                core.output.drain(..cut);
            }
            match (&self.stop, self.answers.get(core.reads)) {
                (Stop::NeedsInput, Some(&answer)) => core.input = Some(answer),
                (Stop::Paused, _) if core.steps >= due => self.remember(),
                (Stop::Paused, _) => {}
                _ => return true,
            }
        }
        stopped
    }

    fn remember(&mut self) {
        self.checkpoints.push(self.machine.clone());
        let bytes =
            |machine: &Execution| machine.core.memory.bytes() + 8 * machine.core.calls.len();
        while self.checkpoints.len() > 2
            && (self.checkpoints.len() > MOST_CHECKPOINTS
                || self.checkpoints.iter().map(bytes).sum::<usize>() > BUDGET_BYTES)
        {
            let (last, mut position) = (self.checkpoints.len() - 1, 0..);
            self.checkpoints.retain(|_| {
                position
                    .next()
                    .is_some_and(|at: usize| at.is_multiple_of(2) || at == last)
            });
            self.spacing *= 2;
        }
    }

    /// Goes back to the last checkpoint at or before `step`.
    pub fn restore(&mut self, step: u64) {
        self.machine = self.checkpoints[self
            .checkpoints
            .partition_point(|saved| saved.core.steps <= step)
            - 1]
        .clone();
        self.stop = Stop::Paused;
    }

    /// From the start, lets `read` ask again. The later checkpoints depend on the old answers, so
    /// they go too.
    pub fn forget_answers(&mut self) {
        if self.steps() == 0 && !std::mem::take(&mut self.answers).is_empty() {
            self.checkpoints.truncate(1);
            self.restore(0);
        }
    }

    pub fn seek(&mut self, step: u64) {
        if step < self.steps() {
            self.restore(step);
        }
        self.advance(step, |_, _, _| false);
    }

    /// Goes back to the last earlier step at which `stops` would have stopped, or to the start.
    pub fn retreat(&mut self, mut stops: impl FnMut(usize, usize, usize) -> bool) {
        let mut end = self.steps().saturating_sub(1);
        let mut found = None;
        while found.is_none() && end > 0 {
            self.restore(end - 1);
            let (start, mut step) = (self.steps(), self.steps());
            self.advance(end, |done, next, depth| {
                step += 1;
                found = if stops(done, next, depth) {
                    Some(step)
                } else {
                    found
                };
                false
            });
            end = start;
        }
        self.restore(found.unwrap_or(0));
        self.seek(found.unwrap_or(0));
    }
}
