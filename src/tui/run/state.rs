//! The Run view's state. A long run goes in slices, so that the screen is drawn and any key can
//! stop it.

use std::collections::BTreeSet;

use crate::exec::Stop;
use crate::exec::rewind::Rewinder;
use crate::pipeline::Build;
use crate::target::{Listing, Row, Site};
use crate::tui::direction::Direction::{Back, Forward};
use crate::tui::effect::{Asked, Effect, Question};
use crate::tui::keys::Action;
use crate::tui::place::{Place, Statement};

/// The instructions of one slice.
const SLICE: u64 = 1_500_000;

/// Where a run forward is to stop, besides at the end.
#[derive(Clone, Copy)]
enum Goal {
    Step(u64),
    /// At the start of this many further statements.
    Statements(usize),
    /// The same, but statements of calls deeper than `depth` do not count, and a breakpoint stops
    /// the run.
    Over {
        left: usize,
        depth: usize,
    },
    Breakpoint,
}

/// Where an instruction stands in its statement.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Within,
    First,
    /// The first of a statement that has a breakpoint.
    Breakpoint,
}

/// By instruction, so that a run has nothing to search for at each.
#[derive(Default)]
struct Positions(Vec<Position>);

impl Positions {
    fn new(listing: &Listing, breakpoints: &BTreeSet<Statement>) -> Self {
        let mut positions = Vec::with_capacity(listing.sites.len());
        let mut previous = None;
        for site in &listing.sites {
            let statement = statement_of(site);
            positions.push(match statement {
                None => Position::Within,
                Some(_) if statement == previous => Position::Within,
                Some(statement) if breakpoints.contains(&statement) => Position::Breakpoint,
                Some(_) => Position::First,
            });
            previous = statement;
        }
        Self(positions)
    }

    fn starts_statement(&self, inst: usize) -> bool {
        self.0
            .get(inst)
            .is_some_and(|&position| position != Position::Within)
    }

    fn breaks(&self, inst: usize) -> bool {
        self.0.get(inst) == Some(&Position::Breakpoint)
    }
}

pub struct Running {
    /// None until the view is opened, or if the code cannot run.
    rewinder: Option<Rewinder>,
    /// By statement of the input, so that they outlive a change of k.
    breakpoints: BTreeSet<Statement>,
    positions: Positions,
    goal: Option<Goal>,
    /// The goal that a `read` has interrupted.
    resumed: Option<Goal>,
    /// How many instructions a run may execute.
    limit: u64,
}

/// The view has a line for each label and each instruction.
pub fn lines(build: &Build) -> usize {
    build.code().map_or(0, |code| code.listing.rows.len())
}

impl Running {
    pub fn new(limit: u64) -> Self {
        Self {
            rewinder: None,
            breakpoints: BTreeSet::new(),
            positions: Positions::default(),
            goal: None,
            resumed: None,
            limit,
        }
    }

    pub(super) fn rewinder(&self) -> Option<&Rewinder> {
        self.rewinder.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.goal.is_some()
    }

    /// How many instructions have run.
    pub fn steps(&self) -> u64 {
        self.rewinder().map_or(0, Rewinder::steps)
    }

    /// The numbers that the user has typed for the program to read.
    pub fn typed(&self) -> &[i32] {
        self.rewinder().map_or(&[], |run| &run.answers)
    }

    pub(super) fn has_breakpoint(&self, statement: Statement) -> bool {
        self.breakpoints.contains(&statement)
    }

    /// Whether an instruction is the first of a statement that has a breakpoint.
    pub(super) fn breaks_at(&self, inst: usize) -> bool {
        self.positions.breaks(inst)
    }

    pub fn is_at_breakpoint(&self) -> bool {
        self.rewinder()
            .is_some_and(|run| run.steps() > 0 && self.breaks_at(run.machine.pc))
    }

    /// The site of the first instruction on or after a line.
    fn site_at(&self, line: usize) -> Option<&Site> {
        sites_from(&self.rewinder()?.machine.code.listing, line).next()
    }

    /// The statement that a line comes from. Code that belongs to none counts as the first of its
    /// function, and no code at all as the first of `unit`.
    pub fn statement_at(&self, line: usize, unit: usize) -> Statement {
        let site = self.site_at(line);
        Statement {
            function: site.map_or(unit, |site| site.function),
            written: site.and_then(|site| site.written).unwrap_or_default(),
        }
    }

    /// Stops a run, and says whether there was one under way.
    pub fn interrupt(&mut self) -> bool {
        self.goal.take().is_some()
    }

    /// Drops the run, which belongs to one recording. The breakpoints stay.
    pub fn forget(&mut self) {
        *self = Self {
            breakpoints: std::mem::take(&mut self.breakpoints),
            ..Self::new(self.limit)
        };
    }

    /// Drops the breakpoints too, which belong to one file.
    pub fn forget_file(&mut self) {
        *self = Self::new(self.limit);
    }

    /// Loads the code if that is still to do, and puts the cursor on the next instruction.
    pub fn start(&mut self, build: &Build, place: &mut Place) {
        if self.rewinder.is_none()
            && let Ok(code) = build.runnable()
        {
            self.positions = Positions::new(&code.listing, &self.breakpoints);
            self.rewinder = Some(Rewinder::new(code.clone(), self.limit));
        }
        self.follow(place);
    }

    fn follow(&self, place: &mut Place) {
        if let Some(Rewinder { machine, .. }) = &self.rewinder {
            let row = machine.code.listing.row_of.get(machine.pc);
            place.line = row.copied().unwrap_or(0);
        }
    }

    /// Handles an action of the view's own. `count` is the number that was typed before it.
    pub fn act(
        &mut self,
        action: Action,
        count: Option<usize>,
        place: &mut Place,
    ) -> Option<Effect> {
        if action == Action::Breakpoint {
            self.toggle_breakpoint(place.line);
            return None;
        }
        let run = self.rewinder.as_mut()?;
        let positions = &self.positions;
        let times = count.unwrap_or(1).max(1);
        match action {
            Action::Step(Forward) => self.goal = Some(Goal::Step(run.steps() + times as u64)),
            Action::Step(Back) => run.seek(run.steps().saturating_sub(times as u64)),
            Action::Phase(Forward) => self.goal = Some(Goal::Statements(times)),
            Action::Phase(Back) => {
                for _ in 0..times.min(1000) {
                    run.retreat(|executed| positions.starts_statement(executed.next));
                }
            }
            Action::Over => {
                let depth = run.machine.core.calls.len();
                self.goal = Some(Goal::Over { left: times, depth });
            }
            Action::Continue(Forward) => self.goal = Some(Goal::Breakpoint),
            Action::Continue(Back) if !self.breakpoints.is_empty() => {
                run.retreat(|executed| positions.breaks(executed.next));
            }
            Action::Edge(Forward) => self.goal = Some(Goal::Step(u64::MAX)),
            Action::Edge(Back) | Action::Continue(Back) => {
                run.seek(0);
                run.forget_answers();
            }
            Action::GoTo => {
                let step = count.unwrap_or(0) as u64;
                run.restore(step.min(run.steps()));
                self.goal = Some(Goal::Step(step));
            }
            _ => {}
        }
        self.follow(place);
        self.work(place)
    }

    /// Sets or clears the breakpoint of the first statement on or after a line.
    fn toggle_breakpoint(&mut self, line: usize) {
        let Some(run) = &self.rewinder else {
            return;
        };
        let listing = &run.machine.code.listing;
        if let Some(statement) = sites_from(listing, line).find_map(statement_of) {
            let was_set = self.breakpoints.remove(&statement);
            if !was_set {
                self.breakpoints.insert(statement);
            }
        }
        self.positions = Positions::new(listing, &self.breakpoints);
    }

    /// Runs one slice toward the goal, if there is one.
    pub fn work(&mut self, place: &mut Place) -> Option<Effect> {
        let run = self.rewinder.as_mut()?;
        let has_arrived = self.goal.as_mut()?.pursue(run, &self.positions);
        let needs_input = run.stop == Stop::NeedsInput;
        self.follow(place);
        if needs_input {
            self.resumed = self.goal.take();
            let question = Question::new(Asked::Read, "The program reads a number:");
            return Some(Effect::Ask(question));
        }
        if has_arrived {
            self.goal = None;
        }
        None
    }

    /// Gives the program the number that it waits for, and goes on.
    pub fn read(&mut self, value: i32, place: &mut Place) -> Option<Effect> {
        if let Some(run) = &mut self.rewinder {
            run.answers.push(value);
        }
        self.goal = self.resumed.take();
        self.work(place)
    }
}

impl Goal {
    /// Runs for one slice at most, and says whether the run has stopped.
    fn pursue(&mut self, run: &mut Rewinder, positions: &Positions) -> bool {
        let until = run.steps() + SLICE;
        match self {
            Self::Step(step) => {
                let has_ended = run.run_to(until.min(*step));
                has_ended || run.steps() >= *step
            }
            Self::Statements(left) => run.advance(until, |executed| {
                if positions.starts_statement(executed.next) {
                    *left -= 1;
                }
                *left == 0
            }),
            Self::Over { left, depth } => run.advance(until, |executed| {
                if positions.starts_statement(executed.next) && executed.depth <= *depth {
                    *left -= 1;
                }
                *left == 0 || positions.breaks(executed.next)
            }),
            Self::Breakpoint => run.advance(until, |executed| positions.breaks(executed.next)),
        }
    }
}

/// The statement of the input that an instruction is for, if there is one.
pub(super) fn statement_of(site: &Site) -> Option<Statement> {
    Some(Statement {
        function: site.function,
        written: site.written?,
    })
}

/// The sites of the instructions on and after a line.
fn sites_from(listing: &Listing, line: usize) -> impl Iterator<Item = &Site> {
    listing.rows.iter().skip(line).filter_map(|row| match *row {
        Row::Inst(inst) => Some(&listing.sites[inst]),
        Row::Mark(_) => None,
    })
}
