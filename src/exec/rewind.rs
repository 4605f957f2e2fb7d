//! A run that can go back. It keeps checkpoints, and replays from the last one before the goal.
//! When they pass their budget, every other one is dropped, so any run fits in bounded memory.

use std::mem;
use std::sync::Arc;

use super::Execution;
use super::drive::steps_within;
use crate::runtime::{Executed, Fault, Stop, Watcher};
use crate::target::Code;

/// For all checkpoints together.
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
    /// In the order of their steps. The first is the start.
    checkpoints: Vec<Execution>,
    /// The steps from the last checkpoint to the next.
    spacing: u64,
    /// The most instructions that may be executed.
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

    /// How many machine instructions those steps stand for.
    pub fn executed(&self) -> u64 {
        self.machine.core.counters.executed
    }

    /// Runs forward to step `until`, and says whether `stops` or the program ended that early.
    pub fn advance(&mut self, until: u64, mut stops: impl FnMut(Executed) -> bool) -> bool {
        let mut stopped = false;
        while self.steps() < until && !stopped {
            let mut watcher = |executed| {
                stopped = stops(executed);
                stopped
            };
            if !self.run_stretch(until, Some(&mut watcher)) {
                return true;
            }
        }
        stopped
    }

    /// As `advance` with nothing to stop it, and faster.
    pub fn run_to(&mut self, until: u64) -> bool {
        while self.steps() < until {
            if !self.run_stretch(until, None) {
                return true;
            }
        }
        false
    }

    /// Runs toward step `until`, no further than the next checkpoint. Says whether it can go on.
    fn run_stretch(&mut self, until: u64, watcher: Option<Watcher>) -> bool {
        let due = self.checkpoints[self.checkpoints.len() - 1].core.steps + self.spacing;
        let left = self
            .limit
            .saturating_sub(self.machine.core.counters.executed);
        let end = until.min(due).min(self.steps() + steps_within(left));
        self.stop = if left == 0 && !self.machine.core.exited {
            Fault::StepLimit(self.limit).into()
        } else {
            self.machine.run_with(end, watcher)
        };
        let core = &mut self.machine.core;
        keep_tail(&mut core.output);
        match (&self.stop, self.answers.get(core.reads)) {
            (Stop::NeedsInput(_), Some(&answer)) => core.input = Some(answer),
            (Stop::Paused, _) if core.steps >= due => self.remember(),
            (Stop::Paused, _) => {}
            _ => return false,
        }
        true
    }

    fn remember(&mut self) {
        self.checkpoints.push(self.machine.clone());
        while self.checkpoints.len() > 2 && self.is_over_budget() {
            self.thin_out();
        }
    }

    fn is_over_budget(&self) -> bool {
        let bytes = |saved: &Execution| saved.core.memory.bytes() + 8 * saved.core.calls.len();
        self.checkpoints.len() > MOST_CHECKPOINTS
            || self.checkpoints.iter().map(bytes).sum::<usize>() > BUDGET_BYTES
    }

    /// Drops every other checkpoint, but neither the first nor the last.
    fn thin_out(&mut self) {
        let last = self.checkpoints.len() - 1;
        for (at, saved) in mem::take(&mut self.checkpoints).into_iter().enumerate() {
            if at.is_multiple_of(2) || at == last {
                self.checkpoints.push(saved);
            }
        }
        self.spacing *= 2;
    }

    /// Goes back to the last checkpoint at or before `step`.
    pub fn restore(&mut self, step: u64) {
        let after = self
            .checkpoints
            .partition_point(|saved| saved.core.steps <= step);
        self.machine = self.checkpoints[after - 1].clone();
        self.stop = Stop::Paused;
    }

    /// Goes back, if need be, to a checkpoint at which no more than `count` had been executed.
    pub fn restore_executed(&mut self, count: u64) {
        if count < self.executed() {
            let after = self
                .checkpoints
                .partition_point(|saved| saved.core.counters.executed <= count);
            self.restore(self.checkpoints[after - 1].core.steps);
        }
    }

    /// From the start, lets `read` ask again. The later checkpoints depend on the old answers, so
    /// they go too.
    pub fn forget_answers(&mut self) {
        if self.steps() == 0 && !self.answers.is_empty() {
            self.answers.clear();
            self.checkpoints.truncate(1);
            self.restore(0);
        }
    }

    /// Goes to a step, forward or back.
    pub fn seek(&mut self, step: u64) {
        if step < self.steps() {
            self.restore(step);
        }
        self.run_to(step);
    }

    /// Goes back to the last earlier step at which `stops` would have stopped, or to the start.
    pub fn retreat(&mut self, mut stops: impl FnMut(Executed) -> bool) {
        let mut end = self.steps().saturating_sub(1);
        let mut found = None;
        // Replay the stretches between checkpoints, the latest first.
        while found.is_none() && end > 0 {
            self.restore(end - 1);
            let start = self.steps();
            let mut step = start;
            self.advance(end, |executed| {
                step += 1;
                if stops(executed) {
                    found = Some(step);
                }
                false
            });
            end = start;
        }
        let goal = found.unwrap_or(0);
        self.restore(goal);
        self.seek(goal);
    }
}

/// Cuts long output down to its end.
fn keep_tail(output: &mut String) {
    if output.len() > 2 * OUTPUT_TAIL {
        let mut cut = output.len() - OUTPUT_TAIL;
        while !output.is_char_boundary(cut) {
            cut += 1;
        }
        output.drain(..cut);
    }
}
