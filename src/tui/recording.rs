//! Recording again, after a key, a choice or a save, and finding the user's place in the new trace.

use std::time::{Duration, SystemTime};

use super::app::App;
use super::effect::Message;
use super::job::Job;
use super::recorded::{Reason, Recording, Request};
use super::theme::Tone;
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
        let old = std::mem::replace(&mut self.recording, recording);
        self.walk
            .carry_over(&old.build, &self.recording, reason, &mut self.place);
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
                    Message::new(
                        Tone::Good,
                        format!("Reloaded {}.", self.recording.request.source.title()),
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
