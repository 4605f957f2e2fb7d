//! Moving through the trace, and keeping the view and the cursor's line on the event.

use super::View;
use super::app::App;
use super::compare;
use super::direction::Direction;
use super::keys::Action;
use super::run;
use crate::alloc::Panes;
use crate::explain::Scene;
use crate::ir::Var;
use crate::trace::{
    BuildStep, DoneStep, Event, LivenessStep, Phase, RewriteStep, StackStep, TransformStep,
};

impl App {
    /// The view in which the current phase is best seen.
    pub(super) fn natural_view(&self) -> View {
        let has_code = self.scene().function().graph.is_none();
        match self.cursor.state().phase() {
            Phase::Start | Phase::Translate => View::Source,
            Phase::Blocks | Phase::Liveness | Phase::NextUse if has_code => View::Liveness,
            Phase::Pack if self.recording.build.settings.allocator.panes != Panes::StackMachine => {
                View::Liveness
            }
            _ => View::Allocate,
        }
    }

    /// Goes to a step. A view that the user has chosen stays until the phase asks for another.
    pub fn go(&mut self, step: usize) {
        let (build, before) = (self.recording.build.clone(), self.natural_view());
        let is_fresh = self.cursor.step() == 0 || self.place.view == View::Source;
        self.cursor.seek(&build.units[self.unit].trace, step);
        self.selected = self
            .selected
            .filter(|var| var.index() < self.scene().function().vars.len());
        self.following &= self.selected.is_some();
        if self.place.view.shows_trace() {
            if is_fresh || self.natural_view() != before {
                self.place.view = self.natural_view();
            }
            self.follow_event();
        }
    }

    pub(super) fn follow_event(&mut self) {
        let (scene, focus) = (self.scene(), self.scene().focus());
        let mention = || scene.version().first_mention(*focus.vars.first()?);
        let line = match scene.event() {
            _ if self.place.view == View::Source => scene
                .source_span()
                .map(|span| self.recording.line_of(span.start))
                .or((scene.step == 0).then_some(0)),
            Some(Event::Stack(StackStep::Generate { line, .. })) => Some(line.index()),
            Some(Event::Done(DoneStep::Finished) | Event::Done(DoneStep::Checked { .. }))
                if self.shows_table() =>
            {
                Some(scene.state.generator().statement)
            }
            Some(Event::Liveness(LivenessStep::Sweep { .. })) => Some(usize::MAX),
            Some(
                Event::Round(_)
                | Event::Build(BuildStep::Nodes)
                | Event::Done(DoneStep::Finished)
                | Event::Done(DoneStep::Checked { .. }),
            )
            | None => Some(0),
            Some(
                Event::Rewrite(RewriteStep::Rewrite { .. })
                | Event::Transform(TransformStep::Pass { .. }),
            ) => match scene.trace.event(scene.step + 1) {
                Some(
                    Event::Rewrite(RewriteStep::Insert { stmt: first })
                    | Event::Transform(TransformStep::Change { new: first, .. }),
                ) => Some(first.index()),
                _ => None,
            },
            _ => focus.stmt.or_else(mention),
        };
        self.place.line = line
            .unwrap_or(self.place.line)
            .min(self.lines().saturating_sub(1));
    }

    /// Whether the Allocate view is the statement-by-statement table.
    pub(super) fn shows_table(&self) -> bool {
        self.recording.build.settings.allocator.panes == Panes::Descriptors
    }

    /// How many lines the main pane has.
    pub(super) fn lines(&self) -> usize {
        let (build, scene) = (&self.recording.build, self.scene());
        let generated = || {
            build.code().map_or(0, |code| {
                code.listing.sites[code.listing.frames[self.unit].insts.end - 1].line + 1
            })
        };
        match self.place.view {
            View::Source => self.recording.line_starts.len(),
            View::Compare => compare::lines(build, self.unit),
            View::Run => run::lines(build),
            View::Allocate if build.settings.allocator.panes == Panes::StackMachine => generated(),
            View::Allocate if scene.function().graph.is_some() => scene.function().vars.len(),
            _ => scene.function().stmts.len(),
        }
    }

    pub(super) fn move_line(&mut self, direction: Direction, by: usize) {
        self.place.move_line(direction, by, self.lines());
        // A bare graph has no lines, so the cursor goes from node to node.
        if self.place.view == View::Allocate
            && self.scene().function().graph.is_some()
            && self.lines() > 0
        {
            self.selected = Some(Var::new(self.place.line));
        }
    }

    pub(super) fn navigate(&mut self, action: Action) {
        let (times, here, trace) = (
            self.count.unwrap_or(1).max(1),
            self.cursor.step(),
            self.trace(),
        );
        // The `times`-th of some steps on one side of here, or the last there is.
        let among = |steps: &mut dyn Iterator<Item = usize>, direction: Direction| match direction {
            Direction::Forward => steps.filter(|&step| step > here).take(times).last(),
            Direction::Back => steps
                .take_while(|&step| step < here)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .take(times)
                .next_back(),
        };
        let edge = |direction: Direction| {
            if direction == Direction::Forward {
                trace.last_step()
            } else {
                0
            }
        };
        let (goal, missing) = match action {
            Action::Step(direction) if self.following => (
                among(&mut self.followed_steps().into_iter(), direction),
                "event of this name",
            ),
            Action::Step(direction) => (Some(direction.moved(here, times)), ""),
            Action::Phase(direction) => (
                among(
                    &mut trace.segments().iter().map(|segment| segment.first),
                    direction,
                )
                .or(Some(edge(direction))),
                "",
            ),
            Action::Round(direction) => (
                among(
                    &mut trace.facts().rounds.iter().map(|round| round.start + 1),
                    direction,
                ),
                "round",
            ),
            Action::Spill(direction) => (
                among(
                    &mut trace
                        .events()
                        .iter()
                        .zip(1..)
                        .filter(|(event, _)| event.is_spill())
                        .map(|(_, step)| step),
                    direction,
                ),
                "spill",
            ),
            Action::Edge(direction) => (Some(edge(direction)), ""),
            _ => (self.count, "such step"),
        };
        let later = matches!(
            action,
            Action::Step(Direction::Forward)
                | Action::Round(Direction::Forward)
                | Action::Spill(Direction::Forward)
        );
        match goal {
            Some(step) => self.go(step),
            None => self.refuse(format!(
                "There is no {} {missing}.",
                if later { "later" } else { "earlier" }
            )),
        }
    }

    /// The steps that concern the selected name or a part of it.
    pub(super) fn followed_steps(&self) -> Vec<usize> {
        let (root, mut steps) = (
            self.selected.map(|var| self.scene().function().root(var)),
            Vec::new(),
        );
        let _ = self.trace().replay(|cursor| {
            let scene = Scene::new(&self.recording.build, self.unit, cursor);
            steps.extend(
                scene
                    .focus()
                    .vars
                    .iter()
                    .any(|&var| Some(scene.function().root(var)) == root)
                    .then_some(cursor.step()),
            );
            Ok::<(), ()>(())
        });
        steps
    }
}
