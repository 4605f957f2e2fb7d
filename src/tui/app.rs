//! The stepper's state, and what each action does to it.

use std::path::PathBuf;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};

use super::compare::{self, Comparing, Subject};
use super::direction::Direction;
use super::draw::Hit;
use super::draw::{Pen, Spot, take_bottom, take_top};
use super::effect::{Effect, Message};
use super::frame::{self, caption, footer, header, timeline};
use super::keys::{self, Action};
use super::overlay::Overlay;
use super::place::Place;
use super::place::Statement;
use super::player::Player;
use super::practice::{self, Judgment, Practice};
use super::recorded::{Reason, Recording};
use super::recording::{Outcome, Recordings, Replaced, change};
use super::run;
use super::run::Running;
use super::theme::Theme;
use super::theme::Tone;
use super::walk::{self, Walk};
use super::{Launch, View};
use crate::explain::Scene;
use crate::ir::WrittenId;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::support::named::Named;
use crate::trace::Trace;

pub struct App {
    pub(super) recordings: Recordings,
    pub(super) walk: Walk,
    pub(super) place: Place,
    pub(super) count: Option<usize>,
    pub(super) player: Player,
    pub(super) overlay: Option<Overlay>,
    /// Shown in place of the sentence until the next key.
    pub(super) message: Option<Message>,
    pub(super) practice: Practice,
    pub(super) running: Running,
    pub(super) comparing: Comparing,
    pub(super) theme: Theme,
    pub(super) size: (u16, u16),
    /// For the terminal to open in an editor.
    file_to_edit: Option<PathBuf>,
    has_quit: bool,
}

impl App {
    pub fn open(launch: Launch, size: (u16, u16)) -> Result<Self> {
        let recording = launch.request().record(&Control::default())?;
        Self::new(launch, recording, size)
    }

    pub(super) fn new(launch: Launch, recording: Recording, size: (u16, u16)) -> Result<Self> {
        let program = &recording.build.program;
        let mut app = Self {
            walk: Walk::new(
                launch
                    .function
                    .as_ref()
                    .map_or(Ok(program.entry), |name| program.find(name))?,
            ),
            comparing: Comparing::new(launch.settings.allocator, launch.max_steps),
            recordings: Recordings::new(recording),
            place: Place {
                view: View::Source,
                line: 0,
            },
            count: None,
            player: Player::default(),
            overlay: None,
            message: None,
            practice: Practice::default(),
            running: Running::new(launch.max_steps),
            theme: Theme::new(launch.mono, launch.ascii),
            size,
            file_to_edit: None,
            has_quit: false,
        };
        app.go(launch.step.unwrap_or(0));
        if launch
            .step
            .is_some_and(|step| step > app.walk.cursor().step())
        {
            app.refuse(format!(
                "There are only {} steps, so this is the last.",
                app.walk.cursor().step()
            ));
        }
        launch.view.into_iter().for_each(|view| app.show(view));
        if launch.source.is_none() {
            app.act(Action::Samples);
        }
        Ok(app)
    }

    pub(super) fn trace(&self) -> &Trace {
        &self.recordings.current().build.units[self.walk.unit()].trace
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        self.walk.scene(&self.recordings.current().build)
    }

    pub(super) fn function_name(&self) -> &str {
        &self.recordings.current().build.program.functions[self.walk.unit()].name
    }

    pub fn steps(&self) -> usize {
        self.trace().last_step()
    }

    pub(super) fn refuse(&mut self, message: impl Into<String>) {
        self.carry_out(Effect::refuse(message));
    }

    pub(super) fn is_busy(&self) -> bool {
        self.recordings.is_busy()
            || self.comparing.is_busy()
            || self.running.is_busy()
            || self.overlay.as_ref().is_some_and(Overlay::is_busy)
    }

    /// Lets the work in hand go on, waiting for it no longer than `patience`.
    pub(super) fn work(&mut self, patience: Duration) {
        self.await_recording(patience);
        self.comparing.work(patience, &mut self.place);
        self.poll_search(patience);
        if let Some(effect) = self.running.work(&mut self.place) {
            self.carry_out(effect);
        }
    }

    /// Presses keys by their names, as in `] Right*3 w`, and lets each finish its work. Other words
    /// are typed.
    pub fn type_keys(&mut self, keys: &str) -> Result<()> {
        for word in keys.split_whitespace() {
            for key in keys::spelled(word)? {
                self.press(key);
                self.settle();
            }
        }
        self.settle();
        Ok(())
    }

    pub(super) fn settle(&mut self) {
        while self.is_busy() {
            self.work(Duration::from_millis(50));
        }
    }

    pub fn screen(&self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.draw(&mut buffer);
        buffer
    }

    pub(super) fn press(&mut self, key: KeyEvent) {
        let action = keys::action(key, self.place.view);
        self.message = None;
        if action == Some(Action::Quit) && keys::has_control(key) {
            self.has_quit = true;
        } else if self.overlay.is_some() && self.press_in_overlay(key, action) {
        } else if let Some(digit) = key.code.as_char().and_then(|c| c.to_digit(10)) {
            self.count = Some(
                self.count
                    .unwrap_or(0)
                    .saturating_mul(10)
                    .saturating_add(digit as usize)
                    .min(1 << 40),
            );
        } else {
            action.into_iter().for_each(|action| self.act(action));
            self.count = None;
        }
    }

    pub(super) fn point(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let scroll = |code: KeyCode| [KeyEvent::from(code); 3];
        let spots =
            match mouse.kind {
                MouseEventKind::ScrollUp => {
                    return scroll(KeyCode::Up)
                        .into_iter()
                        .for_each(|key| self.press(key));
                }
                MouseEventKind::ScrollDown => {
                    return scroll(KeyCode::Down)
                        .into_iter()
                        .for_each(|key| self.press(key));
                }
                MouseEventKind::Down(MouseButton::Left)
                | MouseEventKind::Drag(MouseButton::Left) => self.draw(&mut Buffer::empty(
                    Rect::new(0, 0, self.size.0, self.size.1),
                )),
                _ => return,
            };
        let is_drag = matches!(mouse.kind, MouseEventKind::Drag(_));
        self.message = None;
        let spot = spots.into_iter().rfind(|spot| spot.area.contains(at));
        if let Some(step) = spot.as_ref().and_then(|spot| spot.step_at(at.x))
            && self.overlay.is_none()
        {
            self.place.view = View::Source;
            self.go(step);
            return;
        }
        match spot.map(|spot| spot.hit) {
            _ if is_drag => {}
            Some(Hit::Item(index)) => self.click_item(index),
            _ if self.overlay.is_some() => self.press(KeyCode::Esc.into()),
            Some(Hit::Tab(view)) => self.show(view),
            Some(Hit::Name(var)) => self.walk.click(var),
            Some(Hit::Line(line)) => self.place.line = line,
            _ => {}
        }
    }

    pub(super) fn show(&mut self, view: View) {
        self.place.view = view;
        match view {
            View::Compare => {
                self.place.line = compare::line_at(self.scene());
                self.start_comparison();
            }
            View::Run => self
                .running
                .start(&self.recordings.current().build, &mut self.place),
            _ => self.walk.show(self.recordings.current(), &mut self.place),
        }
    }

    /// The Run and Compare views belong to one recording.
    pub(super) fn restart_views(&mut self, is_new_file: bool) {
        if is_new_file {
            self.running.forget_file();
        } else {
            self.running.forget();
        }
        self.comparing.forget();
        match self.place.view {
            _ if is_new_file => self.show(View::Source),
            View::Compare => self.start_comparison(),
            View::Run => self
                .running
                .start(&self.recordings.current().build, &mut self.place),
            _ => {}
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        let was_playing = self.player.pause();
        let was_running = self.running.interrupt();
        match action {
            Action::Play if was_playing || was_running => {}
            Action::Play => self.player.play(),
            Action::Speed(direction) => {
                self.player.change_speed(direction);
                if was_playing {
                    self.player.play();
                }
            }
            Action::Registers(direction) => self.change_k(direction),
            Action::Allocator | Action::OtherAllocator if self.place.view == View::Compare => {
                self.act_in_comparison(action)
            }
            Action::Allocator | Action::OtherAllocator => self.next_allocator(),
            Action::Target => self.recordings.change(change::next_target),
            Action::NextView(direction) => self.show(direction.next_in(View::ALL, self.place.view)),
            Action::Show(view) => self.show(if self.place.view == view {
                walk::natural_view(self.scene())
            } else {
                view
            }),
            Action::Line(direction) => self.move_line(direction, self.count.unwrap_or(1)),
            Action::Page(direction) => {
                self.move_line(direction, usize::from(self.size.1.saturating_sub(9)).max(1))
            }
            Action::Mode if self.place.view == View::Compare => self.act_in_comparison(action),
            Action::Edit => self.edit(),
            Action::Decide => self.offer_alternatives(),
            Action::Undo => self.undo(),
            Action::Practice => self.start_practice(),
            Action::Cancel if self.recordings.cancel() || self.comparing.cancel() => {
                self.refuse("Cancelled.")
            }
            Action::Cancel if was_playing || was_running => {}
            Action::Cancel if self.walk.selected().is_some() => self.walk.select(None),
            Action::Cancel => self.show(walk::natural_view(self.scene())),
            Action::Quit => self.has_quit = true,
            Action::Events
            | Action::Select
            | Action::Follow
            | Action::Why
            | Action::Options
            | Action::Functions => self.open_overlay(action),
            Action::Notes | Action::Export | Action::Samples | Action::Help | Action::Inputs => {
                self.open_overlay(action)
            }
            Action::GoTo if self.count.is_none() => self.open_overlay(action),
            _ if self.place.view == View::Run => {
                if let Some(effect) = self.running.act(action, self.count, &mut self.place) {
                    self.carry_out(effect);
                }
            }
            _ if self.place.view == View::Compare => self.act_in_comparison(action),
            _ => {
                if let Some(effect) = self.walk.act(
                    action,
                    self.count,
                    self.recordings.current(),
                    &mut self.place,
                ) {
                    self.carry_out(effect);
                }
            }
        }
    }

    /// One beat of playing.
    pub(super) fn beat(&mut self) {
        let position = |app: &Self| {
            (
                app.walk.cursor().step(),
                app.place.line,
                app.running.steps(),
            )
        };
        let before = position(self);
        self.act(Action::Step(Direction::Forward));
        if position(self) != before && self.overlay.is_none() && !self.running.is_at_breakpoint() {
            self.player.play();
        }
    }

    pub(super) fn start_comparison(&mut self) {
        let subject = Subject::new(
            self.recordings.current(),
            self.walk.unit(),
            self.running.typed(),
        );
        self.comparing.start(subject);
    }

    pub(super) fn act_in_comparison(&mut self, action: Action) {
        let subject = Subject::new(
            self.recordings.current(),
            self.walk.unit(),
            self.running.typed(),
        );
        self.comparing
            .act(action, self.count, subject, &mut self.place);
    }

    /// Goes to a step of the allocation.
    pub fn go(&mut self, step: usize) {
        self.walk
            .go(step, self.recordings.current(), &mut self.place);
    }

    pub(super) fn move_line(&mut self, direction: Direction, by: usize) {
        let recording = self.recordings.current();
        let build = &recording.build;
        let place = &mut self.place;
        match place.view {
            View::Compare => {
                place.move_line(direction, by, compare::lines(build, self.walk.unit()))
            }
            View::Run => place.move_line(direction, by, run::lines(build)),
            _ => self.walk.move_line(direction, by, recording, place),
        }
    }

    /// For source input, the line that the statement or instruction under the cursor came from.
    pub(super) fn origin(&self) -> Option<usize> {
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

    /// Takes the recording that is being made, if it is done within `patience`.
    pub(super) fn await_recording(&mut self, patience: Duration) {
        match self.recordings.work(patience) {
            Some(Outcome::Replaced(replaced)) => self.adopt(replaced),
            Some(Outcome::Failed(effect)) => self.carry_out(effect),
            None => {}
        }
    }

    /// Brings every part along to the recording that has just become the current one.
    pub(super) fn adopt(&mut self, replaced: Replaced) {
        let Replaced {
            old,
            reason,
            ends_errors,
        } = replaced;
        self.walk
            .carry_over(&old, self.recordings.current(), reason, &mut self.place);
        self.restart_views(reason == Reason::Opened);
        if ends_errors {
            self.overlay = None;
        }
        let recording = self.recordings.current();
        match reason {
            Reason::Choice(_) => self.show_outcome(&old),
            Reason::Answer(step) => self.mark(step, Ok(())),
            Reason::Settings => self.practice.abandon(),
            Reason::Saved => {
                self.practice.abandon();
                let text = format!("Reloaded {}.", recording.title());
                self.message = Some(Message::new(Tone::Good, text));
            }
            Reason::Opened => {
                self.practice.abandon();
                self.overlay = None;
                self.message = None;
            }
        }
        self.refresh_overlay();
    }

    pub(super) fn change_k(&mut self, direction: Direction) {
        let program = self.scene().build.program.clone();
        let by = self.count.unwrap_or(1);
        self.recordings
            .change(|request| change::registers(request, &program, direction, by));
    }

    pub(super) fn next_allocator(&mut self) {
        let program = self.scene().build.program.clone();
        self.recordings
            .change(|request| change::next_allocator(request, &program));
    }

    pub(super) fn undo(&mut self) {
        let step = self.scene().step;
        if let Some(effect) = self.recordings.undo(self.walk.unit(), step) {
            self.carry_out(effect);
        }
    }

    /// Reloads the file if it has been saved.
    pub(super) fn watch(&mut self) {
        self.recordings.watch();
    }

    pub(super) fn carry_out(&mut self, effect: Effect) {
        match effect {
            Effect::Ask(question) => self.ask(question.asked, question.words, question.draft),
            Effect::Say(message) => self.message = Some(message),
            Effect::Show { title, body } => self.show_text(title, body),
            Effect::MarkWrong { step, why } => self.mark(step, Err(why)),
        }
    }

    /// Goes to a step and shows it, whatever was on screen.
    pub(super) fn jump(&mut self, step: usize) {
        self.overlay = None;
        // The Source view always gives way to the one that suits the step.
        self.place.view = View::Source;
        self.go(step);
    }

    /// Practice begins at the next question, or at the first if there is no next.
    pub(super) fn start_practice(&mut self) {
        if practice::next_question(self.scene()).is_none() {
            self.go(0);
        }
        self.practice.start();
        self.pose();
    }

    /// Goes to the step before the next question and asks it, or ends practice at the last step.
    pub(super) fn pose(&mut self) {
        let Some(step) = practice::next_question(self.scene()) else {
            self.jump(self.steps());
            self.end_practice();
            return;
        };
        self.jump(step - 1);
        let scene = self.walk.scene(&self.recordings.current().build);
        let question = practice::pose(scene, &mut self.place);
        self.carry_out(question);
    }

    /// Any legal answer is right, and the run goes on from it. After a wrong one it goes on as the
    /// allocator would.
    pub(super) fn judge(&mut self, answer: &str) {
        let step = self.scene().step + 1;
        match practice::judge(self.scene(), answer) {
            Judgment::Right => self.mark(step, Ok(())),
            Judgment::Wrong(why) => self.mark(step, Err(why)),
            Judgment::ToBeTried(answer) => {
                let unit = self.walk.unit();
                self.recordings
                    .choose(unit, step, answer, Reason::Answer(step));
            }
        }
    }

    /// Shows the step that was answered, and goes on to the next question.
    pub(super) fn mark(&mut self, step: usize, verdict: Result<(), String>) {
        self.go(step);
        if self.practice.is_on() {
            let scene = self.walk.scene(&self.recordings.current().build);
            self.practice.mark(scene, verdict);
            self.pose();
        }
    }

    pub(super) fn skip_phase(&mut self) {
        self.go(practice::end_of_phase(self.scene()));
        self.practice.clear_feedback();
        self.pose();
    }

    pub(super) fn end_practice(&mut self) {
        let score = self.practice.end(&self.recordings.current().request);
        self.carry_out(score);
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
            app: self,
            theme: self.theme,
            scene,
            focus: scene.focus(),
            line: self.place.line,
            selected: self.walk.selected(),
            spots: Vec::new(),
        };
        header::draw(&mut pen, take_top(&mut area, 1), view, recording.title());
        self.draw_footer(&mut pen, take_bottom(&mut area, 1));
        if view.shows_trace() {
            timeline::draw(&mut pen, take_bottom(&mut area, 1));
        }
        self.draw_caption(&mut pen, &mut area);
        match view {
            View::Source => walk::source_view(&mut pen, area, recording),
            View::Liveness => walk::liveness_view(&mut pen, area),
            View::Allocate => {
                walk::allocate_view(&mut pen, area, recording, self.walk.graph_mode())
            }
            View::Compare => compare::view(&mut pen, area, &self.comparing),
            View::Run => run::view(&mut pen, area, &self.running),
        }
        pen.overlay(area);
        if self.theme.ascii {
            frame::make_ascii(pen.buffer);
        }
        pen.spots
    }

    pub(super) fn draw_footer(&self, pen: &mut Pen, mut at: Rect) {
        if let Some(status) = self.status() {
            footer::status(pen, &mut at, &status);
        }
        match self.overlay.as_ref().map(Overlay::hints) {
            Some(hints) => footer::overlay_keys(pen, at, hints),
            None => footer::view_keys(pen, at, self.place.view),
        }
    }

    /// The most pressing of the things that are going on.
    pub(super) fn status(&self) -> Option<String> {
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

    pub(super) fn draw_caption(&self, pen: &mut Pen, area: &mut Rect) {
        let view = self.place.view;
        if let Some(line) = self.overlay.as_ref().and_then(Overlay::prompt_line) {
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

    pub(super) fn sentence(&self) -> Message {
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

    pub(super) fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// The file that the user has just asked to edit.
    pub(super) fn take_file_to_edit(&mut self) -> Option<PathBuf> {
        self.file_to_edit.take()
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

    pub(super) fn edit(&mut self) {
        self.file_to_edit = self.recordings.current().request.source.path.clone();
        if self.file_to_edit.is_none() {
            self.refuse(
                "There is no file to edit. To start from a sample: rastep samples fib > mine.tac",
            );
        }
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.size = (size.width, size.height);
    }
}
