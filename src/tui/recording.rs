//! Recording again, after a key, a choice or a save, and finding the user's place in the new trace.

use std::time::{Duration, SystemTime};

use super::app::App;
use super::job::Job;
use super::recorded::{Reason, Recording, Request};
use crate::request::Source;

impl App {
    /// Records again with a change to what was last asked for. Choices belong to one exact run, so
    /// they go.
    pub fn change(&mut self, change: impl FnOnce(&mut Request)) {
        let mut request = self
            .pending
            .as_ref()
            .map_or(&self.recording.request, |pending| &pending.1)
            .clone();
        request.settings.choices.clear();
        change(&mut request);
        self.record(request, Reason::Settings);
    }

    pub fn record(&mut self, request: Request, reason: Reason) {
        let work = request.clone();
        self.pending = Some((
            Job::start(move |control| work.record(control)),
            request,
            reason,
        ));
    }

    pub(super) fn poll_recording(&mut self, patience: Duration) {
        let Some(result) = self
            .pending
            .as_ref()
            .and_then(|pending| pending.0.wait(patience))
        else {
            return;
        };
        let Some((_, _, reason)) = self.pending.take() else {
            return;
        };
        match (result, reason) {
            (Ok(recording), reason) => self.adopt(recording, reason),
            (Err(error), Reason::Saved) => {
                self.broken = Some(error.render("", ""));
                self.show_text(
                    "The saved file has errors; the last good run is still here",
                    error.render("", ""),
                );
            }
            (Err(error), Reason::Answer(step)) => {
                self.answered(step, Err(error.summary().to_owned()))
            }
            (Err(error), Reason::Choice(_)) => {
                self.refuse(format!("Refused: {}.", error.summary()))
            }
            (Err(error), _) => self.refuse(format!("Not changed: {}.", error.summary())),
        }
    }

    fn adopt(&mut self, recording: Recording, reason: Reason) {
        let (name, step, trace) = (
            self.function_name().to_owned(),
            self.cursor.step(),
            self.trace(),
        );
        let segment = trace
            .segments()
            .iter()
            .rev()
            .find(|segment| segment.first <= step)
            .copied();
        let was_at_end = step == trace.last_step();
        let old = std::mem::replace(&mut self.recording, recording);
        let (build, old_unit) = (self.recording.build.clone(), self.unit);
        let same_function = build
            .program
            .functions
            .iter()
            .position(|function| function.name == name)
            .filter(|_| reason != Reason::Opened);
        self.unit = same_function.unwrap_or(build.program.entry);
        let selected = self.selected.take().map(|var| {
            old.build.units[old_unit]
                .trace
                .facts()
                .versions
                .last()
                .and_then(|version| version.function.vars.get(var.index()))
                .map(|info| info.name.clone())
        });
        self.selected = selected
            .flatten()
            .and_then(|name| build.program.functions[self.unit].find(&name));
        self.following &= self.selected.is_some();
        let trace = &build.units[self.unit].trace;
        let place = |old: crate::trace::Segment| {
            let same = trace
                .segments()
                .iter()
                .position(|new| (new.phase, new.round) == (old.phase, old.round));
            let end = |at: usize| {
                trace
                    .segments()
                    .get(at + 1)
                    .map_or(trace.last_step(), |next| next.first - 1)
            };
            same.map(|at| (trace.segments()[at].first + step - old.first).min(end(at)))
                .or((old.round > 0).then_some(trace.last_step()))
        };
        let step = match reason {
            Reason::Choice(step) | Reason::Answer(step) => step,
            Reason::Opened => 0,
            _ if was_at_end => trace.last_step(),
            _ => segment.and_then(place).unwrap_or(0),
        };
        self.cursor = Default::default();
        self.go(step);
        self.restart_views(reason == Reason::Opened);
        match reason {
            Reason::Choice(_) => self.show_outcome(&old.build),
            Reason::Answer(step) => self.answered(step, Ok(())),
            Reason::Saved | Reason::Opened => {
                if self.broken.take().is_some() || reason == Reason::Opened {
                    self.overlay = None;
                }
                self.practice = None;
                self.message = (reason == Reason::Saved).then(|| {
                    (
                        format!("Reloaded {}.", self.recording.request.source.title()),
                        true,
                    )
                });
            }
            Reason::Settings => self.practice = None,
        }
        self.refresh_overlay();
    }

    /// Reloads the file if it has been saved since it was read.
    pub fn watch(&mut self) {
        let Some(path) = self.recording.request.source.path.clone() else {
            return;
        };
        let stamp = std::fs::metadata(&path).ok().map(|data| {
            (
                data.modified().unwrap_or(SystemTime::UNIX_EPOCH),
                data.len(),
            )
        });
        if stamp.is_none() || std::mem::replace(&mut self.stamp, stamp) == stamp {
            return;
        }
        let is_news = |source: &Source| {
            source.bytes != self.recording.request.source.bytes || self.broken.is_some()
        };
        if let Some(source) = Source::open(&path).ok().filter(is_news) {
            let mut request = Request {
                source,
                ..self.recording.request.clone()
            };
            request.settings.choices.clear();
            self.record(request, Reason::Saved);
        }
    }
}
