//! The current recording, the one that is being made, and the file that both come from.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::change;
use crate::front::Options;
use crate::pipeline::{Build, Settings};
use crate::request::Source;
use crate::support::error::Error;
use crate::trace::Choice;
use crate::tui::effect::Effect;
use crate::tui::job::Job;
use crate::tui::recorded::{Reason, Recording, Request};

pub struct Recordings {
    current: Recording,
    pending: Option<Pending>,
    /// The errors of the file as it is saved, while an older recording is shown.
    errors: Option<String>,
    /// The file as it was last seen.
    stamp: Option<Stamp>,
}

/// A recording that is being made.
struct Pending {
    job: Job<Recording>,
    request: Request,
    reason: Reason,
}

/// What tells one save of a file from another.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let data = std::fs::metadata(path).ok()?;
        Some(Self {
            modified: data.modified().unwrap_or(SystemTime::UNIX_EPOCH),
            length: data.len(),
        })
    }
}

/// How the making of a recording has ended.
pub enum Outcome {
    Replaced(Replaced),
    /// The current recording stays.
    Failed(Effect),
}

/// The new recording has become the current one, and the other parts have yet to follow.
pub struct Replaced {
    pub old: Arc<Build>,
    pub reason: Reason,
    /// Whether it has put an end to the errors of a saved file.
    pub ends_errors: bool,
}

impl Recordings {
    pub fn new(current: Recording) -> Self {
        Self {
            current,
            pending: None,
            errors: None,
            stamp: None,
        }
    }

    pub fn current(&self) -> &Recording {
        &self.current
    }

    /// The errors of the saved file, if it has any.
    pub fn errors(&self) -> Option<&str> {
        self.errors.as_deref()
    }

    pub fn is_busy(&self) -> bool {
        self.pending.is_some()
    }

    pub fn progress(&self) -> Option<u64> {
        Some(self.pending.as_ref()?.job.progress())
    }

    /// Stops the recording that is being made, and says whether there was one.
    pub fn cancel(&mut self) -> bool {
        self.pending.take().is_some()
    }

    fn record(&mut self, request: Request, reason: Reason) {
        let work = request.clone();
        let job = Job::start(move |control| work.record(control));
        self.pending = Some(Pending {
            job,
            request,
            reason,
        });
    }

    /// Records another input, with no flags but `k`.
    pub fn open(&mut self, source: Source, k: Option<u16>) {
        let request = Request {
            source,
            options: Options::default(),
            settings: Settings {
                k,
                ..Settings::default()
            },
        };
        self.record(request, Reason::Opened);
    }

    /// Records again with a change to what was last asked for. Choices belong to one exact run, so
    /// they go.
    pub fn change(&mut self, change: impl FnOnce(&mut Request)) {
        let mut request = match &self.pending {
            Some(pending) => pending.request.clone(),
            None => self.current.request.clone(),
        };
        request.settings.choices.clear();
        change(&mut request);
        self.record(request, Reason::Settings);
    }

    /// Records again with other inputs. Values do not change the allocation, so the user's choices
    /// stay.
    pub fn set_inputs(&mut self, text: &str) -> Option<Effect> {
        let mut request = self.current.request.clone();
        if let Err(problem) = change::inputs(&mut request, text) {
            return Some(Effect::refuse(format!("Not changed: {problem}.")));
        }
        self.record(request, Reason::Settings);
        None
    }

    /// How a choice names a function: the entry needs no name.
    fn name_in_choice(&self, unit: usize) -> Option<String> {
        let program = &self.current.build.program;
        (unit != program.entry).then(|| program.functions[unit].name.clone())
    }

    /// Records again with `answer` at a step of a function. Later choices in that function were
    /// about a future that is gone.
    pub fn choose(&mut self, unit: usize, step: usize, answer: String, reason: Reason) {
        let function = self.name_in_choice(unit);
        let name = &self.current.build.program.functions[unit].name;
        let is_here =
            |choice: &Choice| choice.function == function || choice.function.as_ref() == Some(name);
        let mut request = self.current.request.clone();
        let choices = &mut request.settings.choices;
        choices.retain(|choice| !is_here(choice) || choice.step < step);
        choices.push(Choice {
            function,
            step,
            answer,
        });
        self.record(request, reason);
    }

    /// Records again without the last choice. The user is at a step of a function, and stays there
    /// if the choice was in another.
    pub fn undo(&mut self, unit: usize, step: usize) -> Option<Effect> {
        let mut request = self.current.request.clone();
        let Some(last) = request.settings.choices.pop() else {
            let why = "There is no choice of yours to undo. Press d to make one.";
            return Some(Effect::refuse(why));
        };
        let is_here = last.function == self.name_in_choice(unit);
        let shown = if is_here { last.step } else { step };
        self.record(request, Reason::Choice(shown));
        None
    }

    /// Reloads the file if it has been saved since it was read.
    pub fn watch(&mut self) {
        let read = &self.current.request.source;
        let Some(path) = &read.path else {
            return;
        };
        let stamp = Stamp::of(path);
        if stamp.is_none() || stamp == self.stamp {
            return;
        }
        self.stamp = stamp;
        let Ok(source) = Source::open(path) else {
            return;
        };
        if source.bytes != read.bytes || self.errors.is_some() {
            let mut request = self.current.request.clone();
            request.source = source;
            request.settings.choices.clear();
            self.record(request, Reason::Saved);
        }
    }

    /// Takes the recording that is being made, if it is done within `patience`.
    pub fn work(&mut self, patience: Duration) -> Option<Outcome> {
        let result = self.pending.as_ref()?.job.wait(patience)?;
        let reason = self.pending.take()?.reason;
        Some(match result {
            Ok(recording) => Outcome::Replaced(self.replace(recording, reason)),
            Err(error) => Outcome::Failed(self.fail(&error, reason)),
        })
    }

    fn replace(&mut self, recording: Recording, reason: Reason) -> Replaced {
        let old = std::mem::replace(&mut self.current, recording);
        let is_new_text = matches!(reason, Reason::Saved | Reason::Opened);
        let ends_errors = is_new_text && self.errors.is_some();
        if ends_errors {
            self.errors = None;
        }
        Replaced {
            old: old.build,
            reason,
            ends_errors,
        }
    }

    fn fail(&mut self, error: &Error, reason: Reason) -> Effect {
        let why = error.summary();
        match reason {
            Reason::Saved => {
                let body = error.render("", "");
                self.errors = Some(body.clone());
                let title = "The saved file has errors; the last good run is still here";
                Effect::Show { title, body }
            }
            Reason::Answer(step) => Effect::MarkWrong {
                step,
                why: why.to_owned(),
            },
            Reason::Choice(_) => Effect::refuse(format!("Refused: {why}.")),
            Reason::Settings => Effect::refuse(format!("Not changed: {why}.")),
            Reason::Opened => Effect::Show {
                title: "It cannot be opened; the last program is still here",
                body: error.render("", ""),
            },
        }
    }
}
