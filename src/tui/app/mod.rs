//! The stepper as a whole. `App` owns the parts; `screen` draws their panes, `input` routes keys
//! and clicks to them, `effects` carries out what they ask for, and `practicing` asks the
//! questions.

mod effects;
mod input;
mod practicing;
mod screen;

use std::path::PathBuf;
use std::time::Duration;

use ratatui::layout::Size;

use super::compare::Comparing;

use super::effect::{Effect, Message};

use super::keys::Action;
use super::launch::Launch;
use super::overlay::Overlays;
use super::place::Place;
use super::player::Player;
use super::practice::Practice;
use super::recorded::Recording;
use super::recording::Recordings;
use super::run::Running;
use super::theme::Theme;
use super::walk::{Walk, most_to_see};
use crate::explain::Scene;
use crate::support::control::Control;
use crate::support::error::Result;

pub struct App {
    recordings: Recordings,
    walk: Walk,
    comparing: Comparing,
    running: Running,
    overlays: Overlays,
    practice: Practice,
    player: Player,

    place: Place,
    /// The number that is being typed before a key.
    count: Option<usize>,
    /// Shown in place of the sentence until the next key.
    message: Option<Message>,
    theme: Theme,
    size: Size,
    /// For the terminal to open in an editor.
    file_to_edit: Option<PathBuf>,
    wants_to_suspend: bool,
    has_quit: bool,
}

impl App {
    /// Records the input, and opens where the command line says.
    pub fn open(launch: Launch, size: Size) -> Result<Self> {
        let recording = launch.request().record(&Control::default())?;
        Self::new(launch, recording, size)
    }

    pub(super) fn new(launch: Launch, recording: Recording, size: Size) -> Result<Self> {
        let program = &recording.build.program;
        let unit = match &launch.function {
            Some(name) => program.find(name)?,
            // Step numbers on a command line count in the entry function.
            None if launch.step.is_some() || !launch.settings.choices.is_empty() => program.entry,
            None => most_to_see(&recording.build),
        };
        let mut app = Self {
            recordings: Recordings::new(recording),
            walk: Walk::new(unit),
            comparing: Comparing::new(launch.settings.allocator, launch.max_steps),
            running: Running::new(launch.max_steps),
            overlays: Overlays::default(),
            practice: Practice::default(),
            player: Player::default(),
            place: Place::START,
            count: None,
            message: None,
            theme: Theme::new(launch.mono, launch.ascii),
            size,
            file_to_edit: None,
            wants_to_suspend: false,
            has_quit: false,
        };
        let step = launch.step.unwrap_or(0);
        app.go(step);
        let last = app.steps();
        if step > last {
            app.refuse(format!("There are only {last} steps, so this is the last."));
        }
        if let Some(view) = launch.view {
            app.show(view);
        }
        if launch.source.is_none() {
            app.act(Action::Samples);
        }
        Ok(app)
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        self.walk.scene(&self.recordings.current().build)
    }

    /// The number of the last step of the function on screen.
    pub fn steps(&self) -> usize {
        self.scene().trace.last_step()
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.size = size;
    }

    pub(super) fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// The file that the user has just asked to edit.
    pub(super) fn take_file_to_edit(&mut self) -> Option<PathBuf> {
        self.file_to_edit.take()
    }

    /// Whether the user has just asked to go back to the shell.
    pub(super) fn take_wish_to_suspend(&mut self) -> bool {
        std::mem::take(&mut self.wants_to_suspend)
    }

    /// Says why something was not done.
    pub(super) fn refuse(&mut self, why: impl Into<String>) {
        self.carry_out(Effect::refuse(why));
    }

    /// The time from one beat to the next, while playing.
    pub(super) fn beat_length(&self) -> Option<Duration> {
        self.player.is_playing().then(|| self.player.beat())
    }

    pub(super) fn is_recording(&self) -> bool {
        self.recordings.is_busy()
    }

    pub(super) fn is_running(&self) -> bool {
        self.running.is_busy()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.recordings.is_busy()
            || self.comparing.is_busy()
            || self.running.is_busy()
            || self.overlays.is_busy()
    }

    /// Lets the work in hand go on, waiting for each job no longer than `patience`.
    pub(super) fn work(&mut self, patience: Duration) {
        self.await_recording(patience);
        self.comparing.work(patience);
        self.overlays.work(patience);
        if let Some(effect) = self.running.work(&mut self.place) {
            self.carry_out(effect);
        }
    }

    /// Reloads the file if it has been saved.
    pub(super) fn watch(&mut self) {
        self.recordings.watch();
    }
}

/// What the tests look at besides the screen.
#[cfg(test)]
impl App {
    pub(super) fn theme(&self) -> &Theme {
        &self.theme
    }

    pub(super) fn place(&self) -> Place {
        self.place
    }

    pub(super) fn walk(&self) -> &Walk {
        &self.walk
    }

    pub(super) fn running(&self) -> &Running {
        &self.running
    }

    pub(super) fn recording(&self) -> &Recording {
        self.recordings.current()
    }
}
