//! The Compare view's state. The two sides are scored first, and the table of all allocators and
//! all k after them.

use std::sync::Arc;
use std::time::Duration;

use super::View;
use super::app::App;
use super::direction::Direction;
use super::job::Job;
use crate::alloc::Allocator;
use crate::explain::Scene;
use crate::pipeline::Build;
use crate::pipeline::compare::{self, Entry, Score};
use crate::support::control::Control;
use crate::support::error::Result;
use crate::support::words::join;
use crate::trace::{DoneStep, Event, GeneratorStep};

/// A comparison is made as the user waits, so its runs stop sooner than `rastep compare`'s.
const MOST_STEPS: u64 = 20_000_000;
const CHARTED: [u16; 7] = [2, 3, 4, 5, 6, 7, 8];

pub struct Side {
    pub build: Arc<Build>,
    pub score: Score,
    /// By statement of the input: its instructions, and what the registers hold after it.
    pub rows: Vec<Vec<usize>>,
    pub states: Vec<String>,
}

impl Side {
    /// How often a statement's accesses to the frame run; without a run, how many it has.
    pub fn traffic(&self, written: usize) -> u64 {
        let accesses = self.rows[written]
            .iter()
            .filter(|&&inst| self.build.code().is_ok_and(|code| code.uses_frame(inst)));
        accesses
            .map(|&inst| self.score.run.as_ref().map_or(1, |run| run.hits[inst]))
            .sum()
    }
}

pub struct Comparing {
    pub allocators: [&'static Allocator; 2],
    pub shows_chart: bool,
    pub sides: Option<Result<[Side; 2]>>,
    pub table: Option<Vec<Entry>>,
    sides_job: Option<Job<[Side; 2]>>,
    table_job: Option<Job<Vec<Entry>>>,
}

impl Comparing {
    pub fn new(current: &'static Allocator) -> Self {
        let right = if current == Allocator::SIMPLE {
            Allocator::COLOR
        } else {
            current
        };
        Self {
            allocators: [Allocator::SIMPLE, right],
            shows_chart: false,
            sides: None,
            table: None,
            sides_job: None,
            table_job: None,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.sides_job.is_some() || self.table_job.is_some()
    }

    pub fn progress(&self) -> Option<u64> {
        self.sides_job
            .as_ref()
            .map(Job::progress)
            .or(self.table_job.as_ref().map(Job::progress))
    }

    pub fn cancel(&mut self) -> bool {
        self.sides_job.take().is_some() | self.table_job.take().is_some()
    }

    pub fn forget(&mut self) {
        self.cancel();
        (self.sides, self.table) = (None, None);
    }
}

/// The numbers that were typed in the Run view, and after them small fixed ones.
fn answers(typed: &[i32]) -> impl FnMut(usize) -> Result<i32, String> {
    |position| {
        Ok(typed
            .get(position)
            .copied()
            .unwrap_or(3 + position as i32 % 5))
    }
}

fn side(
    build: Arc<Build>,
    unit: usize,
    limit: u64,
    typed: &[i32],
    control: &Control,
) -> Result<Side> {
    let (score, rows) = (
        compare::score(&build, limit, &mut answers(typed), control)?,
        compare::by_statement(&build, unit)?,
    );
    let mut states = vec![String::new(); rows.len()];
    build.units[unit].trace.replay(|cursor| {
        let scene = Scene::new(&build, unit, cursor);
        let (function, state) = (scene.function(), scene.state);
        match (scene.event(), scene.trace.event(cursor.step() + 1)) {
            (
                Some(
                    Event::Generator(GeneratorStep::Statement { .. })
                    | Event::Generator(GeneratorStep::Emit { .. })
                    | Event::Generator(GeneratorStep::Descriptor(_)),
                ),
                Some(
                    Event::Generator(GeneratorStep::Statement { .. })
                    | Event::Done(DoneStep::Finished),
                ),
            ) => {
                let held = scene
                    .register_descriptor()
                    .into_iter()
                    .map(|(reg, names)| format!("{} {names}", scene.machine_register(reg)));
                states[function.stmts[state.generator().statement].written.index()] =
                    join(held, "  ");
            }
            (Some(Event::Done(DoneStep::Finished)), _) if state.is_assigning() => {
                for (stmt, &live) in function.stmts.iter().zip(&state.liveness().live_out) {
                    let mut held: Vec<_> = scene
                        .members(live)
                        .iter()
                        .take(24)
                        .filter_map(|&var| Some((state.register(var)?, var)))
                        .collect();
                    held.sort_unstable();
                    states[stmt.written.index()] = join(
                        held.into_iter().map(|(reg, var)| {
                            format!("{} {}", scene.machine_register(reg), scene.name(var))
                        }),
                        "  ",
                    );
                }
            }
            _ => {}
        }
        control.report(cursor.step() as u64)
    })?;
    Ok(Side {
        build,
        score,
        rows,
        states,
    })
}

impl App {
    pub(super) fn start_comparison(&mut self) {
        let (build, unit, limit) = (
            self.recording.build.clone(),
            self.unit,
            self.max_steps.min(MOST_STEPS),
        );
        self.place.line = self
            .scene()
            .focus()
            .stmt
            .map_or(0, |at| self.scene().function().stmts[at].written.index());
        let typed = self.running.typed().to_vec();
        let comparing = &mut self.comparing;
        let usable: Vec<&'static Allocator> =
            compare::applicable(&build.program, build.settings.target).collect();
        if comparing
            .allocators
            .iter()
            .any(|allocator| !usable.contains(allocator))
        {
            comparing.allocators = Comparing::new(Allocator::COLOR).allocators;
        }
        let allocators = comparing.allocators;
        if comparing.sides.is_none() {
            let (build, typed) = (build.clone(), typed.clone());
            comparing.sides_job = Some(Job::start(move |control| {
                let of = |allocator: &'static Allocator| {
                    let other = || {
                        Build::new(
                            build.program.clone(),
                            build.settings.varied(allocator, build.k()),
                            control,
                        )
                        .map(Arc::new)
                    };
                    side(
                        if allocator == build.settings.allocator {
                            build.clone()
                        } else {
                            other()?
                        },
                        unit,
                        limit,
                        &typed,
                        control,
                    )
                };
                Ok([of(allocators[0])?, of(allocators[1])?])
            }));
        }
        if comparing.table.is_none() && comparing.table_job.is_none() {
            let ks: std::collections::BTreeSet<u16> =
                CHARTED.into_iter().chain([build.k()]).collect();
            let runs: Vec<(&'static Allocator, u16)> = ks
                .into_iter()
                .flat_map(|k| usable.iter().map(move |&allocator| (allocator, k)))
                .collect();
            comparing.table_job = Some(Job::start(move |control| {
                compare::table(
                    &build.program,
                    &build.settings,
                    &runs,
                    limit,
                    &mut answers(&typed),
                    control,
                )
            }));
        }
    }

    pub(super) fn change_side(&mut self, side: usize) {
        let (build, line) = (&self.recording.build, self.place.line);
        let ring: Vec<&'static Allocator> =
            compare::applicable(&build.program, build.settings.target).collect();
        self.comparing.allocators[side] =
            Direction::Forward.next_in(&ring, self.comparing.allocators[side]);
        self.comparing.sides = None;
        self.start_comparison();
        self.place.line = line;
    }

    pub(super) fn poll_comparison(&mut self, patience: Duration) {
        let comparing = &mut self.comparing;
        if let Some(sides) = comparing
            .sides_job
            .as_ref()
            .and_then(|job| job.wait(patience))
        {
            // With no statement at issue, the view opens where the two sides differ most.
            if let (Ok([left, right]), 0, View::Compare) =
                (&sides, self.place.line, self.place.view)
            {
                self.place.line = (0..left.rows.len())
                    .rev()
                    .max_by_key(|&row| left.traffic(row).abs_diff(right.traffic(row)))
                    .unwrap_or(0);
            }
            (comparing.sides, comparing.sides_job) = (Some(sides), None);
        }
        if let Some(table) = comparing
            .table_job
            .as_ref()
            .and_then(|job| job.wait(patience / 4))
        {
            (comparing.table, comparing.table_job) = (Some(table.unwrap_or_default()), None);
        }
    }
}
