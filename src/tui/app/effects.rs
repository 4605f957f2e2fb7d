//! Carries out what the parts ask for, and brings them all along to another view, function or
//! recording.

use std::time::Duration;

use super::App;
use crate::ir::WrittenId;
use crate::request::SAMPLES;
use crate::tui::compare::Subject;
use crate::tui::effect::{Effect, Message};
use crate::tui::export::{self, Format};
use crate::tui::keys::Action;
use crate::tui::place::View;
use crate::tui::practice::Verdict;
use crate::tui::recorded::Reason;
use crate::tui::recording::{Outcome, Replaced, change};
use crate::tui::theme::Tone;
use crate::tui::{menus, walk};

impl App {
    pub(super) fn carry_out(&mut self, effect: Effect) {
        let recordings = &mut self.recordings;
        match effect {
            Effect::Say(message) => self.message = Some(message),
            Effect::Show { title, body } => self.overlays.show_text(title, body),
            Effect::Ask(question) => self.overlays.ask(question),
            Effect::Act(action) => self.act(action),
            Effect::GoTo(step) => {
                self.count = Some(step);
                self.act(Action::GoTo);
                self.count = None;
            }
            Effect::Jump(step) => self.jump(step),
            Effect::JumpInto { unit, step } => {
                self.open_function(unit);
                self.jump(step);
                let scene = self.scene();
                let text = format!("In {}: {}", scene.function().name, scene.sentence());
                self.message = Some(Message::new(Tone::Plain, text));
            }
            Effect::Select(var) => self.walk.select(var),
            Effect::Follow(var) => self.walk.follow(var),
            Effect::OpenFunction(unit) => self.open_function(unit),
            Effect::OpenSample(index) => recordings.open(SAMPLES[index].source(), None),
            Effect::OpenPasted(source) => {
                let k = recordings.current().request.settings.k;
                recordings.open(source, k);
            }
            Effect::Change(cycle, direction) => {
                recordings.change(|request| cycle(request, direction));
            }
            Effect::SetNames(list, text) => {
                recordings.change(|request| change::name_list(request, list, &text));
            }
            Effect::SetInputs(text) => {
                if let Some(refusal) = recordings.set_inputs(&text) {
                    self.carry_out(refusal);
                }
            }
            Effect::Choose { step, answer } => {
                recordings.choose(self.walk.unit(), step, answer, Reason::Choice(step));
            }
            Effect::ReadLine(line) => {
                if let Some(next) = self.running.read_line(&line, &mut self.place) {
                    self.carry_out(next);
                }
            }
            Effect::Read(value) => {
                if let Some(next) = self.running.read(value, &mut self.place) {
                    self.carry_out(next);
                }
            }
            Effect::Search(text) => {
                let effect = self.running.search(text, &mut self.place);
                self.carry_out(effect);
            }
            Effect::Judge(answer) => self.judge(&answer),
            Effect::MarkWrong { step, why } => self.mark(
                step,
                Verdict::Wrong {
                    fault: why,
                    reason: None,
                },
            ),
            Effect::SkipPhase => self.skip_phase(),
            Effect::EndPractice => self.end_practice(),
            Effect::Export(format) => self.export(format),
        }
    }

    /// Goes to a step of the allocation.
    pub fn go(&mut self, step: usize) {
        self.walk
            .go(step, self.recordings.current(), &mut self.place);
    }

    /// Goes to a step and shows it, whatever was on screen.
    pub(super) fn jump(&mut self, step: usize) {
        self.overlays.close();
        // The Source view always gives way to the one that suits the step.
        self.place.view = View::Source;
        self.go(step);
    }

    /// Opens a view, with the cursor on the line at issue.
    pub(super) fn show(&mut self, view: View) {
        let was = self.place;
        let statement = self.statement_at_cursor();
        self.place.view = view;
        let recording = self.recordings.current();
        if was.view == View::Compare {
            self.comparing.leave(self.scene().step, was.line);
        }
        match view {
            View::Compare => {
                let line = self.comparing.line_left_at(self.scene().step);
                self.place.line = line.or(statement.map(WrittenId::index)).unwrap_or(0);
                self.start_comparison();
            }
            View::Run => self.running.start(&recording.build, &mut self.place),
            _ => self.walk.show(recording, &mut self.place),
        }
    }

    /// Which statement of the chosen function the user is looking at.
    fn statement_at_cursor(&self) -> Option<WrittenId> {
        let unit = self.walk.unit();
        let statement = match self.place.view {
            View::Source => {
                let statements = self
                    .recordings
                    .current()
                    .statements_on(unit, self.place.line)?;
                return Some(*statements.start());
            }
            View::Compare => return None,
            View::Run => self.running.statement_at(self.place.line, unit),
            View::Liveness | View::Allocate => {
                walk::statement_under_cursor(self.scene(), self.place)?
            }
        };
        (statement.function == unit).then_some(statement.written)
    }

    pub(super) fn run_to_function(&mut self) {
        let unit = self.walk.unit();
        let name = &self.recordings.current().build.program.functions[unit].name;
        if let Some(effect) = self.running.run_to_function(unit, name, &mut self.place) {
            self.carry_out(effect);
        }
    }

    fn start_comparison(&mut self) {
        let recording = self.recordings.current();
        let subject = Subject::new(recording, self.walk.unit(), self.running.typed());
        self.comparing.start(subject);
    }

    fn open_function(&mut self, unit: usize) {
        self.walk.open_function(unit);
        self.place.line = 0;
        self.comparing.forget();
        if self.place.view.shows_trace() {
            self.place.view = View::Source;
        }
        self.show(self.place.view);
        if self.place.view == View::Run {
            self.run_to_function();
        }
    }

    fn export(&mut self, format: Format) {
        match export::write(format, self.recordings.current(), || self.screen()) {
            Ok(name) => self.message = Some(Message::new(Tone::Good, format!("Wrote {name}."))),
            Err(error) => self.refuse(format!("Not written: {}.", error.summary())),
        }
    }

    /// Takes the recording that is being made, if it is done within `patience`.
    pub(in crate::tui) fn await_recording(&mut self, patience: Duration) {
        match self.recordings.work(patience) {
            Some(Outcome::Replaced(replaced)) => self.adopt(replaced),
            Some(Outcome::Failed(effect)) => self.carry_out(effect),
            None => {}
        }
    }

    /// Brings every part along to the recording that has just become the current one.
    fn adopt(&mut self, replaced: Replaced) {
        let Replaced {
            old,
            reason,
            ends_errors,
        } = replaced;
        self.walk
            .carry_over(&old, self.recordings.current(), reason, &mut self.place);
        self.restart_views(reason);
        if ends_errors {
            self.overlays.close();
        }
        let recording = self.recordings.current();
        match reason {
            Reason::Choice(_) => {
                let outcome = menus::outcome(&old, recording, self.walk.unit());
                self.overlays.show_text("What your choice changes", outcome);
            }
            Reason::Answer(step) => self.mark_choice(&old, step),
            Reason::Settings => self.practice.abandon(),
            Reason::Saved => {
                self.practice.abandon();
                let text = format!("Reloaded {}.", recording.title());
                self.message = Some(Message::new(Tone::Good, text));
            }
            Reason::Opened => {
                self.practice.abandon();
                self.overlays.close();
                self.message = None;
            }
        }
        let recording = self.recordings.current();
        let options = || menus::options(self.walk.scene(&recording.build), &recording.request);
        self.overlays.refresh(self.practice.is_on(), options);
    }

    /// The Run and Compare views belong to one recording. Compare keeps its line.
    fn restart_views(&mut self, reason: Reason) {
        self.comparing.forget();
        if reason == Reason::Opened {
            self.running.forget_file();
            self.show(View::Source);
            return;
        }
        self.running.forget();
        match self.place.view {
            View::Compare => self.start_comparison(),
            View::Run => self.show(View::Run),
            _ => {}
        }
    }
}
