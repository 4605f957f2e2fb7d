//! The stepper as a whole. `App` owns the parts and puts their panes on the screen; `input` routes
//! keys and clicks to them, and `effects` carries out what they ask for.

mod effects;
mod input;

use std::path::PathBuf;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};

use super::compare::{self, Comparing};
use super::draw::{Pen, Spot, take_bottom, take_top};
use super::effect::{Effect, Message};
use super::frame::{self, caption, footer, header, timeline};
use super::keys::Action;
use super::launch::Launch;
use super::overlay::Overlays;
use super::place::{Place, Statement, View};
use super::player::Player;
use super::practice::Practice;
use super::recorded::Recording;
use super::recording::Recordings;
use super::run::{self, Running};
use super::theme::{Theme, Tone};
use super::walk::{self, Walk};
use crate::explain::Scene;
use crate::ir::WrittenId;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::tui::draw::Veil;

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
            None => program.entry,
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

    pub fn screen(&self) -> Buffer {
        let mut buffer = self.blank_screen();
        self.draw(&mut buffer);
        buffer
    }

    fn blank_screen(&self) -> Buffer {
        Buffer::empty(Rect::from((Position::ORIGIN, self.size)))
    }

    /// Draws the screen, and returns what can be clicked on it.
    pub(super) fn draw(&self, buffer: &mut Buffer) -> Vec<Spot> {
        let mut area = buffer.area;
        if !frame::has_room(area) {
            frame::too_small(buffer);
            return Vec::new();
        }
        let recording = self.recordings.current();
        let view = self.place.view;
        let scene = self.scene();
        let mut pen = Pen {
            buffer,
            theme: self.theme,
            scene,
            focus: scene.focus_with_reasons(),
            line: self.place.line,
            selected: self.walk.selected(),
            veil: Veil::Nothing,
            scroll: None,
            first_shown: 0,
            lost_rows: 0,
            next_mode: None,
            spots: Vec::new(),
        };
        header::draw(&mut pen, take_top(&mut area, 1), view, recording.title());
        self.draw_footer(&mut pen, take_bottom(&mut area, 1));
        if view.shows_trace() {
            timeline::draw(&mut pen, take_bottom(&mut area, 1));
        }
        self.draw_caption(&mut pen, &mut area);
        match view {
            View::Source | View::Liveness | View::Allocate => {
                walk::view(&mut pen, area, view, &self.walk, recording)
            }
            View::Compare => compare::view(&mut pen, area, &self.comparing, None),
            View::Run => run::view(&mut pen, area, &self.running),
        }
        self.overlays.draw(&mut pen, area, view, self.walk.cursor());
        if self.theme.ascii {
            frame::make_ascii(pen.buffer);
        }
        pen.spots
    }

    fn draw_footer(&self, pen: &mut Pen, mut at: Rect) {
        if let Some(status) = self.status() {
            footer::status(pen, &mut at, &status);
        }
        match self.overlays.hints() {
            Some(hints) => footer::overlay_keys(pen, at, hints),
            None => footer::view_keys(pen, at, self.place.view),
        }
    }

    /// The most pressing of the things that are going on.
    fn status(&self) -> Option<String> {
        let comparison = match self.place.view {
            View::Compare => self.comparing.progress(),
            _ => None,
        };
        if let Some(steps) = self.recordings.progress().or(comparison) {
            Some(format!("working: {steps} steps, Esc cancels"))
        } else if self.running.is_busy() {
            Some("running, any key stops".into())
        } else if let Some(count) = self.count {
            Some(count.to_string())
        } else if self.recordings.errors().is_some() {
            Some("the saved file has errors: i".into())
        } else if self.player.is_playing() {
            let speed = self.player.steps_a_second();
            Some(format!("playing {speed}/s, < > speed"))
        } else {
            let followed = self.walk.followed()?;
            Some(format!("following {}", self.scene().name(followed)))
        }
    }

    fn draw_caption(&self, pen: &mut Pen, area: &mut Rect) {
        let view = self.place.view;
        if let Some(line) = self.overlays.prompt_line() {
            let line = self.practice.tally() + &line;
            caption::prompt(pen, area, view, &line, self.practice.feedback());
        } else if let Some(message) = &self.message {
            caption::message(pen, area, view, message);
        } else {
            caption::message(pen, area, view, &self.sentence());
        }
        if let Some(line) = self.origin() {
            caption::origin(pen, area, self.recordings.current(), line);
        }
    }

    fn sentence(&self) -> Message {
        let scene = self.scene();
        match self.place.view {
            View::Compare => {
                let text = compare::sentence(&self.comparing, scene, self.place.line);
                Message::new(Tone::Plain, text)
            }
            View::Run => run::sentence(&self.running, &scene.build.program),
            _ => Message::new(Tone::Plain, scene.sentence()),
        }
    }

    /// For source input, the line that the statement or instruction under the cursor came from.
    fn origin(&self) -> Option<usize> {
        let scene = self.scene();
        scene.build.program.tree.as_ref()?;
        let statement = match self.place.view {
            View::Compare => Statement {
                function: scene.unit,
                written: WrittenId::new(self.place.line),
            },
            View::Run => self.running.statement_at(self.place.line, scene.unit),
            _ => walk::statement_under_cursor(scene, self.place)?,
        };
        self.recordings.current().line_of_statement(statement)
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
