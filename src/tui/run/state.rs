//! The Run view's state. A long run goes in slices, so that the screen is drawn and any key can
//! stop it.

use std::collections::{BTreeSet, VecDeque};

use super::goal::{Call, Goal, Positions, statement_of};
use super::search;
use crate::exec::rewind::Rewinder;
use crate::exec::{Stop, Wanted};
use crate::pipeline::Build;
use crate::target::{Listing, Row, Site};
use crate::tui::direction::Direction::{Back, Forward};
use crate::tui::effect::{Asked, Effect, Message, Question};
use crate::tui::keys::Action;
use crate::tui::place::{Place, Statement};
use crate::tui::theme::Tone;

pub struct Running {
    /// None until the view is opened, or if the code cannot run.
    rewinder: Option<Rewinder>,
    /// By statement of the input, so that they outlive a change of k.
    breakpoints: BTreeSet<Statement>,
    positions: Positions,
    goal: Option<Goal>,
    /// The goal that a `read` has interrupted.
    resumed: Option<Goal>,
    /// The bytes that have been typed, and that the program has yet to read.
    unread: VecDeque<i32>,
    /// The values of the watched registers before the last key.
    before: Vec<Option<i32>>,
    /// What was last looked for.
    sought: String,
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
            unread: VecDeque::new(),
            before: Vec::new(),
            sought: String::new(),
            limit,
        }
    }

    pub(super) fn rewinder(&self) -> Option<&Rewinder> {
        self.rewinder.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.goal.is_some()
    }

    /// How many lines of the listing have run.
    pub fn steps(&self) -> u64 {
        self.rewinder().map_or(0, Rewinder::steps)
    }

    /// How many machine instructions that is. This is the count that the user sees.
    pub fn executed(&self) -> u64 {
        self.rewinder().map_or(0, Rewinder::executed)
    }

    /// The function that the next instruction is in.
    pub fn function(&self) -> Option<usize> {
        let machine = &self.rewinder()?.machine;
        Some(machine.code.listing.sites.get(machine.own_pc())?.function)
    }

    /// Whether the last key has changed the watched register at a position.
    pub(super) fn has_changed(&self, position: usize, value: Option<i32>) -> bool {
        self.before
            .get(position)
            .is_some_and(|&before| before != value)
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
            let row = machine.code.listing.row_of.get(machine.own_pc());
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
        self.note_registers();
        let run = self.rewinder.as_mut()?;
        let positions = &self.positions;
        let times = count.unwrap_or(1).max(1);
        match action {
            Action::Step(Forward) => self.goal = Some(Goal::Step(run.steps() + times as u64)),
            Action::Step(Back) => {
                run.seek(run.steps().saturating_sub(times as u64));
                if !positions.is_own(run.machine.pc) {
                    run.retreat(|executed| positions.is_own(executed.next));
                }
            }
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
                self.unread.clear();
            }
            Action::GoTo => {
                let count = count.unwrap_or(0) as u64;
                run.restore_executed(count);
                self.goal = Some(Goal::Executed(count));
            }
            _ => {}
        }
        self.follow(place);
        self.work(place)
    }

    fn note_registers(&mut self) {
        if let Some(Rewinder { machine, .. }) = &self.rewinder {
            let watched = machine.code.watched_registers();
            self.before = watched
                .iter()
                .map(|watched| machine.register(watched.number))
                .collect();
        }
    }

    /// Runs to the next call of a function, or else to its first.
    pub fn run_to_function(
        &mut self,
        unit: usize,
        name: &str,
        place: &mut Place,
    ) -> Option<Effect> {
        self.note_registers();
        let run = self.rewinder.as_ref()?;
        let insts = run.machine.code.listing.frames[unit].insts.clone();
        self.goal = Some(Goal::Call(Call {
            name: name.to_owned(),
            insts,
            from: run.steps(),
            has_wrapped: false,
        }));
        self.work(place)
    }

    /// The run has ended without the call. A fault is left in sight.
    fn miss(&mut self, call: Call) -> Option<Effect> {
        let run = self.rewinder.as_mut()?;
        if call.has_wrapped {
            run.seek(call.from);
            return Some(Effect::refuse(format!(
                "This run never calls {}.",
                call.name
            )));
        }
        run.seek(0);
        let call = Call {
            has_wrapped: true,
            ..call
        };
        if run.machine.pc == call.insts.start {
            return Some(call.arrival());
        }
        self.goal = Some(Goal::Call(call));
        None
    }

    pub fn search_question(&self) -> Question {
        let words = match self.sought.as_str() {
            "" => "Search the instructions, labels and statements for:".to_owned(),
            sought => format!(
                "Search for, or with Enter again for `{}`:",
                sought.replace('`', "'")
            ),
        };
        Question::new(Asked::Search, words)
    }

    /// Moves the cursor to the next line that has a text, or else the last text, in it.
    pub fn search(&mut self, text: String, place: &mut Place) -> Effect {
        if !text.is_empty() {
            self.sought = text;
        }
        let Some(run) = self.rewinder().filter(|_| !self.sought.is_empty()) else {
            return Effect::refuse("There is nothing to search for.");
        };
        let found = search::lines_with(&run.machine.code, &self.sought);
        let later = found
            .iter()
            .position(|&line| line > place.line)
            .unwrap_or(0);
        let Some(&line) = found.get(later) else {
            return Effect::refuse(format!(
                "The code has no `{}`.",
                self.sought.replace('`', "'")
            ));
        };
        place.line = line;
        let text = format!(
            "Match {} of {}. For the next, press `/` and Enter. To run to this one, press `b` and \
             then `r`.",
            later + 1,
            found.len()
        );
        Effect::Say(Message::new(Tone::Plain, text))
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
        let goal = self.goal.as_mut()?;
        let mut has_arrived = goal.pursue(run, &self.positions);
        while run.stop == Stop::NeedsInput(Wanted::Byte)
            && let Some(byte) = self.unread.pop_front()
        {
            run.answers.push(byte);
            has_arrived = goal.pursue(run, &self.positions);
        }
        let question = match run.stop {
            Stop::NeedsInput(Wanted::Number) => {
                Some(Question::new(Asked::Read, "The program reads a number:"))
            }
            Stop::NeedsInput(Wanted::Byte) => Some(Question::new(
                Asked::ReadLine,
                "The program reads text. Type a line, or EOF to end it:",
            )),
            _ => None,
        };
        let has_ended = run.stop == Stop::Exited;
        let next = run.machine.pc;
        self.follow(place);
        if let Some(question) = question {
            self.resumed = self.goal.take();
            return Some(Effect::Ask(question));
        }
        let goal = self.goal.take_if(|_| has_arrived);
        let Some(Goal::Call(call)) = goal else {
            return None;
        };
        if !has_ended {
            // A fault or the step limit stops the run too, and has a sentence of its own.
            return (next == call.insts.start).then(|| call.arrival());
        }
        let effect = self.miss(call);
        self.follow(place);
        effect
    }

    /// Gives the program a line of text, and goes on.
    pub fn read_line(&mut self, line: &str, place: &mut Place) -> Option<Effect> {
        if line == "EOF" {
            self.unread.push_back(-1);
        } else {
            self.unread
                .extend(line.bytes().chain([b'\n']).map(i32::from));
        }
        self.goal = self.resumed.take();
        self.work(place)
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

/// The sites of the instructions on and after a line.
fn sites_from(listing: &Listing, line: usize) -> impl Iterator<Item = &Site> {
    listing.rows.iter().skip(line).filter_map(|row| match *row {
        Row::Inst(inst) => Some(&listing.sites[inst]),
        Row::Mark(_) => None,
    })
}
