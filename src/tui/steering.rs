//! The user at the wheel: taking a choice, undoing it, and practice, where each step is predicted
//! first.

use super::View;
use super::app::App;
use super::direction::Direction;
use super::keys::Action;
use super::menus::{Pick, item};
use super::overlay::Item;
use super::recorded::Reason;
use crate::explain::wheel::is_choice;
use crate::front::options::names;
use crate::ir::Role;
use crate::pipeline::Build;
use crate::support::words::{count, list};
use crate::trace::{Event, LivenessStep, SelectStep, SimplifyStep, SpillStep};
use crate::tui::effect::Asked;

#[derive(Default)]
pub struct Practice {
    pub asked: usize,
    pub right: usize,
    /// What became of the last answer, and whether it was right.
    pub feedback: Option<(String, bool)>,
}

/// A function's result in one line.
fn outcome(build: &Build, unit: usize) -> String {
    let trace = &build.units[unit].trace;
    let names = &trace.facts().versions[trace.facts().versions.len() - 1].function;
    let spilled = trace.events().iter().filter_map(|event| {
        if let Event::Spill(SpillStep::Spill { var }) | Event::Spill(SpillStep::Split { var, .. }) =
            *event
        {
            names.vars.get(var.index())
        } else {
            None
        }
    });
    let rounds = format!(
        "{}; spilled: {}",
        count(trace.facts().rounds.len(), "round"),
        list(spilled.map(|info| &info.name))
    );
    let Some(allocation) = build.allocation(unit) else {
        return rounds;
    };
    let code = format!(
        "{}, {}, {} removed",
        count(allocation.count(Role::Reload), "load"),
        count(allocation.count(Role::Spill), "store"),
        count(allocation.copies_removed(), "copy")
    );
    if trace.facts().next_use.is_empty() {
        format!("{rounds}; {code}")
    } else {
        code
    }
}

/// The names of the input whose final registers differ.
fn moved(old: &Build, new: &Build, unit: usize) -> String {
    let ends = [old, new].map(|build| build.units[unit].trace.at(usize::MAX).state().clone());
    let function = &new.program.functions[unit];
    let place = |side: usize, var| {
        ends[side]
            .register(var)
            .map_or("memory", |reg| new.units[unit].trace.register(reg))
    };
    let changed = function
        .all_vars()
        .filter(|&var| place(0, var) != place(1, var));
    list(changed.map(|var| {
        format!(
            "{} {} → {}",
            function.name_of(var),
            place(0, var),
            place(1, var)
        )
    }))
}

impl App {
    /// Offers the alternatives of the choice just made, or else of the nearest one.
    pub(super) fn offer_alternatives(&mut self) {
        let (trace, here) = (self.trace(), self.walk.cursor().step());
        let follows_candidate = matches!(
            trace.event(here.saturating_sub(1)),
            Some(Event::Simplify(SimplifyStep::Candidate { .. }))
        );
        let blamed = match trace.event(here) {
            Some(Event::Select(SelectStep::NoColor { node, .. })) => (1..here).rev().find(
                |&step| matches!(trace.event(step), Some(Event::Simplify(SimplifyStep::Candidate { node: chosen, .. })) if chosen == node),
            ),
            _ => follows_candidate.then(|| here - 1),
        };
        let Some(step) = blamed
            .into_iter()
            .chain(here..=trace.last_step())
            .chain((1..here).rev())
            .find(|&step| is_choice(trace, step))
        else {
            return self.refuse("This allocator makes no choices here.");
        };
        self.take(Pick::Step(step - 1), Direction::Forward);
        let Some(decision) = self.scene().decision() else {
            return;
        };
        let own = decision
            .alternatives
            .iter()
            .position(|alternative| Some(&alternative.answer) == decision.own.as_ref());
        let offer = |(index, alternative): (usize, crate::explain::wheel::Alternative)| -> Item {
            let aside = alternative.description
                + if own == Some(index) {
                    "  (taken now)"
                } else {
                    ""
                };
            item(
                &alternative.answer,
                aside,
                Pick::Choice(step, alternative.answer.clone()),
            )
        };
        self.menu(
            Action::Decide,
            decision.question,
            decision
                .alternatives
                .into_iter()
                .enumerate()
                .map(offer)
                .collect(),
            own.unwrap_or(0),
        );
    }

    pub(super) fn show_outcome(&mut self, old: &Build) {
        let new = &self.recordings.current().build;
        let registers = if new.settings.allocator.panes == crate::alloc::Panes::Descriptors {
            String::new()
        } else {
            format!("Moved:   {}\n", moved(old, new, self.walk.unit()))
        };
        let body = format!(
            "Before:  {}\nNow:     {}\n{registers}\nTo get this run again:\n{}\n\nStep on to see it unfold; u undoes a choice.",
            outcome(old, self.walk.unit()),
            outcome(new, self.walk.unit()),
            self.recordings.current().request.command_line()
        );
        self.show_text("What your choice changes", body);
    }

    pub(super) fn start_practice(&mut self) {
        if self.next_question().is_none() {
            self.go(0);
        }
        self.practice = Some(Practice::default());
        self.pose();
    }

    /// The next step worth predicting: a choice, or a live set of the first round that the
    /// statement affects.
    fn next_question(&self) -> Option<usize> {
        let trace = self.trace();
        let first_round_ends = trace
            .facts()
            .rounds
            .get(1)
            .map_or(usize::MAX, |round| round.start);
        let is_question = |&step: &usize| match trace.event(step) {
            Some(Event::Liveness(LivenessStep::Live {
                live_in,
                live_out,
                old_in,
                ..
            })) => {
                step < first_round_ends
                    && live_in != old_in
                    && trace.facts().pool[live_in] != trace.facts().pool[live_out]
            }
            _ => is_choice(trace, step),
        };
        (self.walk.cursor().step() + 1..=trace.last_step()).find(is_question)
    }

    fn pose(&mut self) {
        let Some(step) = self.next_question() else {
            self.take(Pick::Step(usize::MAX), Direction::Forward);
            return self.leave_question(false);
        };
        self.take(Pick::Step(step - 1), Direction::Forward);
        let scene = self.scene();
        let (question, view, line) = match (scene.trace.event(step), scene.decision()) {
            (Some(Event::Liveness(LivenessStep::Live { stmt, live_out, .. })), _) => {
                let (number, out) = (
                    scene.number(stmt.index()),
                    scene.braces(scene.members(live_out)),
                );
                (
                    format!(
                        "In sweep {}, out[{number}] is {out} so far. What is in[{number}]? (names, or none)",
                        scene.state.liveness().sweep
                    ),
                    View::Liveness,
                    stmt.index(),
                )
            }
            (_, decision) => (
                decision
                    .map(|decision| decision.question)
                    .unwrap_or_default(),
                View::Allocate,
                self.place.line,
            ),
        };
        (self.place.view, self.place.line) = (view, line);
        self.ask(Asked::Practice, question, String::new());
    }

    pub(super) fn answer(&mut self, text: &str) {
        let (scene, step) = (self.scene(), self.walk.cursor().step() + 1);
        let verdict = match (scene.trace.event(step), scene.decision()) {
            (Some(Event::Liveness(LivenessStep::Live { live_in, .. })), _) => {
                let (given, live): (Vec<String>, Vec<&str>) = (
                    names(text),
                    scene
                        .members(live_in)
                        .iter()
                        .map(|&var| scene.name(var))
                        .collect(),
                );
                let missing: Vec<&&str> = live
                    .iter()
                    .filter(|name| !given.iter().any(|given| given == *name))
                    .collect();
                let extra: Vec<&String> = given
                    .iter()
                    .filter(|name| !live.contains(&name.as_str()))
                    .collect();
                let faults = [
                    (!missing.is_empty()).then(|| format!("it lacks {}", list(missing))),
                    (!extra.is_empty()).then(|| format!("{} should not be there", list(extra))),
                ];
                Some(
                    faults
                        .into_iter()
                        .flatten()
                        .collect::<Vec<_>>()
                        .join(", and "),
                )
                .filter(|faults| !faults.is_empty())
                .map_or(Ok(()), Err)
            }
            _ if text.is_empty() => Err("no answer was given".into()),
            (_, Some(decision)) if decision.own.as_deref() == Some(text) => Ok(()),
            _ => {
                return self.recordings.choose(
                    self.walk.unit(),
                    step,
                    text.replace(' ', ""),
                    Reason::Answer(step),
                );
            }
        };
        self.answered(step, verdict);
    }

    /// Any legal answer is right, and the run goes on from it. After a wrong one it goes on as the
    /// allocator would.
    pub(super) fn answered(&mut self, step: usize, verdict: Result<(), String>) {
        self.go(step);
        let sentence = self.scene().sentence();
        let Some(practice) = &mut self.practice else {
            return;
        };
        practice.asked += 1;
        practice.right += usize::from(verdict.is_ok());
        practice.feedback = Some(verdict.map_or_else(
            |why| (format!("No: {why}. {sentence}"), false),
            |()| (format!("Right. {sentence}"), true),
        ));
        self.pose();
    }

    /// Skips the rest of the phase, or ends practice with the score.
    pub(super) fn leave_question(&mut self, skips: bool) {
        if skips {
            let next = self
                .trace()
                .segments()
                .iter()
                .find(|segment| segment.first > self.walk.cursor().step() + 1)
                .map_or(usize::MAX, |segment| segment.first - 1);
            self.go(next);
            self.practice
                .iter_mut()
                .for_each(|practice| practice.feedback = None);
            return self.pose();
        }
        let Practice {
            asked,
            right,
            feedback,
        } = self.practice.take().unwrap_or_default();
        let last = feedback.map_or(String::new(), |feedback| feedback.0 + "\n\n");
        let percent = (100 * right).checked_div(asked);
        let score = percent.map_or("Nothing was asked.".into(), |percent| {
            format!("Score: {right} of {asked} ({percent}%).")
        });
        self.show_text(
            "Practice is over",
            format!(
                "{last}{score}\n\nTo get this run again:\n{}",
                self.recordings.current().request.command_line()
            ),
        );
    }
}
