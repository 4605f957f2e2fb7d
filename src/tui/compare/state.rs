//! The Compare view's state. The two sides are scored first, and the table of all allocators and
//! all k after them.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::side::Side;
use crate::alloc::Allocator;
use crate::exec::Wanted;
use crate::pipeline::Build;
use crate::pipeline::compare::{self, Entry};
use crate::support::control::Control;
use crate::support::error::Result;
use crate::tui::direction::Direction;
use crate::tui::job::Job;
use crate::tui::keys::Action;
use crate::tui::place::Place;
use crate::tui::recorded::Recording;

/// A comparison is made as the user waits, so its runs stop sooner than `rastep compare`'s.
const MOST_STEPS: u64 = 20_000_000;
/// The k that the table has, besides the user's.
const CHARTED: [u16; 7] = [2, 3, 4, 5, 6, 7, 8];

/// What is to be compared.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    build: &'a Arc<Build>,
    unit: usize,
    typed: &'a [i32],
}

impl<'a> Subject<'a> {
    /// One function of a recording, with the numbers that were `typed` for the program to read.
    pub fn new(recording: &'a Recording, unit: usize, typed: &'a [i32]) -> Self {
        let build = &recording.build;
        Self { build, unit, typed }
    }
}

pub struct Comparing {
    /// The left and the right.
    allocators: [&'static Allocator; 2],
    shows_chart: bool,
    sides: Option<Result<[Side; 2]>>,
    table: Option<Vec<Entry>>,
    sides_job: Option<Job<[Side; 2]>>,
    table_job: Option<Job<Vec<Entry>>>,
    /// The step of the allocation and the line at which the user last left the view.
    left_at: Option<(usize, usize)>,
    /// How many instructions a run may execute.
    limit: u64,
}

/// The view has a line for each statement of the input.
pub fn lines(build: &Build, unit: usize) -> usize {
    build.program.functions[unit].written.len()
}

impl Comparing {
    pub fn new(current: &'static Allocator, max_steps: u64) -> Self {
        Self {
            allocators: beside_simple(current),
            shows_chart: false,
            sides: None,
            table: None,
            sides_job: None,
            table_job: None,
            left_at: None,
            limit: max_steps.min(MOST_STEPS),
        }
    }

    pub(super) fn allocators(&self) -> [&'static Allocator; 2] {
        self.allocators
    }

    pub(super) fn shows_chart(&self) -> bool {
        self.shows_chart
    }

    /// The two sides, once they are scored.
    pub(super) fn sides(&self) -> Option<&Result<[Side; 2]>> {
        self.sides.as_ref()
    }

    /// Every allocator's score at every k, in the order of k, once they are known.
    pub(super) fn table(&self) -> Option<&[Entry]> {
        self.table.as_deref()
    }

    pub fn leave(&mut self, step: usize, line: usize) {
        self.left_at = Some((step, line));
    }

    /// The line to come back to, unless the user has gone on to another step.
    pub fn line_left_at(&self, step: usize) -> Option<usize> {
        self.left_at
            .filter(|&(then, _)| then == step)
            .map(|(_, line)| line)
    }

    pub fn is_busy(&self) -> bool {
        self.sides_job.is_some() || self.table_job.is_some()
    }

    pub fn progress(&self) -> Option<u64> {
        let sides = self.sides_job.as_ref().map(Job::progress);
        sides.or(self.table_job.as_ref().map(Job::progress))
    }

    /// Stops the work in hand, and says whether there was any.
    pub fn cancel(&mut self) -> bool {
        let was_busy = self.is_busy();
        self.sides_job = None;
        self.table_job = None;
        was_busy
    }

    /// Drops the scores, which belong to one function of one recording.
    pub fn forget(&mut self) {
        self.cancel();
        self.sides = None;
        self.table = None;
        self.left_at = None;
    }

    /// Starts to work out what is not known yet.
    pub fn start(&mut self, subject: Subject) {
        let usable = applicable(subject.build);
        if !self.allocators.iter().all(|side| usable.contains(side)) {
            let crudest = usable
                .first()
                .filter(|_| !usable.contains(&Allocator::SIMPLE));
            self.allocators = [crudest.unwrap_or(&Allocator::SIMPLE), Allocator::COLOR];
        }
        if self.sides.is_none() {
            self.sides_job = Some(sides_job(subject, self.allocators, self.limit));
        }
        if self.table.is_none() && self.table_job.is_none() {
            self.table_job = Some(table_job(subject, &usable, self.limit));
        }
    }

    /// Takes what the jobs have finished, waiting for it about as long as `patience`.
    pub fn work(&mut self, patience: Duration) {
        if let Some(job) = &self.sides_job
            && let Some(result) = job.wait(patience)
        {
            self.sides = Some(result);
            self.sides_job = None;
        }
        if let Some(job) = &self.table_job
            && let Some(result) = job.wait(patience / 4)
        {
            self.table = Some(result.unwrap_or_default());
            self.table_job = None;
        }
    }

    /// Handles an action of the view's own. `count` is the number that was typed before it.
    pub fn act(
        &mut self,
        action: Action,
        count: Option<usize>,
        subject: Subject,
        place: &mut Place,
    ) {
        let times = count.unwrap_or(1).max(1);
        let lines = lines(subject.build, subject.unit);
        match action {
            Action::Step(direction) => place.move_line(direction, times, lines),
            Action::Edge(direction) => place.move_line(direction, usize::MAX, lines),
            Action::Mode => self.shows_chart = !self.shows_chart,
            Action::Allocator | Action::OtherAllocator => {
                let [left, right] = &mut self.allocators;
                let side = if action == Action::Allocator {
                    right
                } else {
                    left
                };
                *side = Direction::Forward.next_in(&applicable(subject.build), *side);
                self.sides = None;
                self.start(subject);
            }
            _ => {}
        }
    }
}

/// The simple generator on the left, and on the right the `current` allocator or else coloring.
fn beside_simple(current: &'static Allocator) -> [&'static Allocator; 2] {
    if current == Allocator::SIMPLE {
        [Allocator::SIMPLE, Allocator::COLOR]
    } else {
        [Allocator::SIMPLE, current]
    }
}

fn applicable(build: &Build) -> Vec<&'static Allocator> {
    compare::applicable(&build.program, build.settings.target).collect()
}

/// What was typed in the Run view, and after it small fixed numbers, or the end of the text.
fn answers(typed: &[i32]) -> impl FnMut(usize, Wanted) -> Result<i32, String> {
    |position, wanted| {
        let fixed = match wanted {
            Wanted::Number => 3 + position as i32 % 5,
            Wanted::Byte => -1,
        };
        Ok(typed.get(position).copied().unwrap_or(fixed))
    }
}

fn sides_job(subject: Subject, allocators: [&'static Allocator; 2], limit: u64) -> Job<[Side; 2]> {
    let build = subject.build.clone();
    let unit = subject.unit;
    let typed = subject.typed.to_vec();
    let [left, right] = allocators;
    Job::start(move |control| {
        let side = |allocator| {
            let build = with_allocator(&build, allocator, control)?;
            Side::new(build, unit, limit, &mut answers(&typed), control)
        };
        Ok([side(left)?, side(right)?])
    })
}

/// The same program at the same k. The user's own build keeps the user's choices.
fn with_allocator(
    build: &Arc<Build>,
    allocator: &'static Allocator,
    control: &Control,
) -> Result<Arc<Build>> {
    if allocator == build.settings.allocator {
        return Ok(build.clone());
    }
    let settings = build.settings.varied(allocator, build.k());
    Build::new(build.program.clone(), settings, control).map(Arc::new)
}

fn table_job(subject: Subject, allocators: &[&'static Allocator], limit: u64) -> Job<Vec<Entry>> {
    let build = subject.build.clone();
    let typed = subject.typed.to_vec();
    let mut ks = BTreeSet::from(CHARTED);
    ks.insert(build.k());
    let mut runs = Vec::new();
    for k in ks {
        runs.extend(allocators.iter().map(|&allocator| (allocator, k)));
    }
    Job::start(move |control| {
        let answers = &mut answers(&typed);
        compare::table(
            &build.program,
            &build.settings,
            &runs,
            limit,
            answers,
            control,
        )
    })
}
