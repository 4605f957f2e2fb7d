//! The Run view's state. A long run goes in slices, so that the screen is drawn and any key can
//! stop it.

use std::collections::BTreeSet;

use super::app::App;
use super::direction::Direction;
use super::keys::Action;
use super::overlay::Asked;
use crate::exec::Stop;
use crate::exec::rewind::Rewinder;
use crate::ir::WrittenId;
use crate::target::{Code, Row};

const SLICE: u64 = 1_500_000;

/// Where a run forward is to stop, besides at the end.
#[derive(Clone, Copy)]
enum Goal {
    Step(u64),
    /// At the start of this many further statements; with a depth, those of deeper calls do not
    /// count.
    Statements(usize, Option<usize>),
    Breakpoint,
}

#[derive(Default)]
pub struct Running {
    pub run: Option<Rewinder>,
    /// By function and statement of the input, so that they outlive a change of k.
    pub breakpoints: BTreeSet<(usize, WrittenId)>,
    /// By instruction: whether it is the first of a statement, and whether that has a breakpoint.
    pub starts: Vec<(bool, bool)>,
    goal: Option<Goal>,
    /// The goal that a `read` has interrupted.
    resumed: Option<Goal>,
}

impl Running {
    pub fn is_busy(&self) -> bool {
        self.goal.is_some()
    }

    pub fn interrupt(&mut self) -> bool {
        self.goal.take().is_some()
    }

    pub fn steps(&self) -> u64 {
        self.run.as_ref().map_or(0, Rewinder::steps)
    }

    pub fn is_at_breakpoint(&self) -> bool {
        self.run.as_ref().is_some_and(|run| {
            run.steps() > 0 && self.starts.get(run.machine.pc).is_some_and(|start| start.1)
        })
    }

    pub fn forget(&mut self, with_breakpoints: bool) {
        *self = Self {
            breakpoints: if with_breakpoints {
                BTreeSet::new()
            } else {
                std::mem::take(&mut self.breakpoints)
            },
            ..Self::default()
        };
    }

    fn index(&mut self, code: &Code) {
        let statement = |at: usize| {
            code.listing.sites[at]
                .written
                .map(|written| (code.listing.sites[at].function, written))
        };
        let start =
            |at: usize| statement(at).filter(|&here| at == 0 || statement(at - 1) != Some(here));
        self.starts = (0..code.listing.sites.len())
            .map(|at| {
                (
                    start(at).is_some(),
                    start(at).is_some_and(|here| self.breakpoints.contains(&here)),
                )
            })
            .collect();
    }
}

impl App {
    pub(super) fn start_run(&mut self) {
        if let (None, Ok(code)) = (&self.running.run, self.recording.build.runnable()) {
            self.running.index(code);
            self.running.run = Some(Rewinder::new(code.clone(), self.max_steps));
        }
        self.follow_run();
    }

    fn follow_run(&mut self) {
        if let Some(machine) = self.running.run.as_ref().map(|run| &run.machine) {
            self.line = machine
                .code
                .listing
                .row_of
                .get(machine.pc)
                .copied()
                .unwrap_or(0);
        }
    }

    pub(super) fn run_action(&mut self, action: Action) {
        let (count, running) = (self.count, &mut self.running);
        let Some(run) = &mut running.run else { return };
        let (times, starts) = (count.unwrap_or(1).max(1), &running.starts);
        let start = |at: usize| starts.get(at).copied().unwrap_or_default();
        match action {
            Action::Step(Direction::Forward) => {
                running.goal = Some(Goal::Step(run.steps() + times as u64))
            }
            Action::Step(Direction::Back) => run.seek(run.steps().saturating_sub(times as u64)),
            Action::Phase(Direction::Forward) => running.goal = Some(Goal::Statements(times, None)),
            Action::Phase(Direction::Back) => {
                (0..times.min(1000)).for_each(|_| run.retreat(|_, next, _| start(next).0))
            }
            Action::Over => {
                running.goal = Some(Goal::Statements(times, Some(run.machine.core.calls.len())))
            }
            Action::Continue(Direction::Forward) => running.goal = Some(Goal::Breakpoint),
            Action::Continue(Direction::Back) if !running.breakpoints.is_empty() => {
                run.retreat(|_, next, _| start(next).1)
            }
            Action::Edge(Direction::Forward) => running.goal = Some(Goal::Step(u64::MAX)),
            Action::Edge(Direction::Back) | Action::Continue(Direction::Back) => {
                run.seek(0);
                run.forget_answers();
            }
            Action::GoTo => {
                let step = count.unwrap_or(0) as u64;
                run.restore(step.min(run.steps()));
                running.goal = Some(Goal::Step(step));
            }
            Action::Breakpoint => {
                let code = run.machine.code.clone();
                let site = |row: &Row| {
                    if let Row::Inst(index) = *row {
                        Some(&code.listing.sites[index])
                    } else {
                        None
                    }
                };
                let statement = code
                    .listing
                    .rows
                    .iter()
                    .skip(self.line)
                    .filter_map(site)
                    .find_map(|site| Some((site.function, site.written?)));
                if let Some(statement) =
                    statement.filter(|statement| !running.breakpoints.remove(statement))
                {
                    running.breakpoints.insert(statement);
                }
                return running.index(&code);
            }
            _ => {}
        }
        self.follow_run();
        self.run_slice();
    }

    pub(super) fn run_slice(&mut self) {
        let running = &mut self.running;
        let (Some(run), Some(goal)) = (&mut running.run, &mut running.goal) else {
            return;
        };
        let start = |at: usize| running.starts.get(at).copied().unwrap_or_default();
        let until = run.steps() + SLICE;
        let has_arrived = match goal {
            Goal::Step(step) => {
                run.advance(until.min(*step), |_, _, _| false) || run.steps() >= *step
            }
            Goal::Breakpoint => run.advance(until, |_, next, _| start(next).1),
            Goal::Statements(left, deepest) => run.advance(until, |_, next, depth| {
                *left -=
                    usize::from(start(next).0 && deepest.is_none_or(|deepest| depth <= deepest));
                *left == 0 || (deepest.is_some() && start(next).1)
            }),
        };
        if run.stop == Stop::NeedsInput {
            running.resumed = running.goal.take();
            self.ask(Asked::Read, "The program reads a number:", String::new());
        } else if has_arrived {
            running.goal = None;
        }
        self.follow_run();
    }

    pub(super) fn answer_read(&mut self, value: i32) {
        self.running
            .run
            .iter_mut()
            .for_each(|run| run.answers.push(value));
        self.running.goal = self.running.resumed.take();
        self.run_slice();
    }
}
