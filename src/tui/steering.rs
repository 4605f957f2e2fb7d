//! The user at the wheel: taking a choice, undoing it, and practice, where each step is predicted
//! first.

use super::app::App;
use super::direction::Direction;
use super::keys::Action;
use super::menus::{Pick, item};
use super::overlay::Item;
use crate::explain::wheel::is_choice;
use crate::ir::Role;
use crate::pipeline::Build;
use crate::support::words::{count, list};
use crate::trace::{Event, SelectStep, SimplifyStep, SpillStep};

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
}
