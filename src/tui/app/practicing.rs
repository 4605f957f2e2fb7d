//! Leads the walk from one question of practice to the next.

use super::App;
use crate::explain::Scene;
use crate::pipeline::Build;
use crate::tui::practice::{self, Due, Judgment, Verdict};
use crate::tui::recorded::Reason;

impl App {
    /// Practice begins at the next question, or at the first if there is no next.
    pub(super) fn start_practice(&mut self) {
        if self.practice.is_on() || practice::next_question(self.scene()).is_none() {
            self.go(0);
        }
        self.practice.start(Due::NextStep);
        self.pose("");
    }

    /// The final sets are asked for from the last statement to the first, and then the choices.
    pub(super) fn start_final_sets(&mut self) {
        let Some(step) = practice::settled_step(self.scene())
            .filter(|_| self.scene().function().graph.is_none())
        else {
            self.refuse("No live sets are computed here. `p` asks about the choices.");
            return;
        };
        self.jump(step);
        self.practice
            .start(practice::final_set_above(self.scene(), usize::MAX));
        self.pose("");
    }

    /// Goes to the step before the next question and asks it, or ends practice at the last step.
    fn pose(&mut self, draft: &str) {
        let due = self.practice.due;
        if due == Due::NextStep {
            let Some(step) = practice::next_question(self.scene()) else {
                self.jump(self.steps());
                self.end_practice();
                return;
            };
            self.jump(step - 1);
        }
        let scene = self.walk.scene(&self.recordings.current().build);
        let question = practice::pose(scene, due, &mut self.place);
        self.overlays.ask(question.with_draft(draft.to_owned()));
    }

    /// Any legal answer is right, and the run goes on from it. After a wrong one it goes on as the
    /// allocator would.
    pub(super) fn judge(&mut self, answer: &str) {
        let step = self.scene().step + 1;
        match practice::judge(self.scene(), self.practice.due, answer) {
            Judgment::Settled(verdict) => self.mark(step, verdict),
            Judgment::Slip(why) => {
                self.practice.excuse(&why);
                self.pose(answer);
            }
            Judgment::ToBeTried(answer) => {
                self.recordings
                    .choose(self.walk.unit(), step, answer, Reason::Answer(step));
            }
        }
    }

    /// The allocator has accepted the answer for a step, which it decided otherwise in `old`.
    pub(super) fn mark_choice(&mut self, old: &Build, step: usize) {
        let unit = self.walk.unit();
        let cursor = old.units[unit].trace.at(step - 1);
        let new = &self.recordings.current().build;
        self.mark(
            step,
            practice::verdict_on_choice(Scene::new(old, unit, &cursor), new),
        );
    }

    /// Counts an answer, and goes on to the next question.
    pub(super) fn mark(&mut self, step: usize, verdict: Verdict) {
        match self.practice.due {
            Due::NextStep => self.go(step),
            Due::FinalSet(at) => self.practice.due = practice::final_set_above(self.scene(), at),
        }
        if self.practice.is_on() {
            let scene = self.walk.scene(&self.recordings.current().build);
            self.practice.mark(scene, verdict);
            self.pose("");
        }
    }

    pub(super) fn skip_phase(&mut self) {
        if self.practice.due == Due::NextStep {
            self.go(practice::end_of_phase(self.scene()));
        }
        self.practice.start(Due::NextStep);
        self.pose("");
    }

    pub(super) fn end_practice(&mut self) {
        let score = self.practice.end(&self.recordings.current().request);
        self.carry_out(score);
    }
}
