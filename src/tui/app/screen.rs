//! Puts the parts' panes on the screen, with the header above them and the caption and the footer
//! below.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::App;
use crate::explain::Focus;
use crate::ir::WrittenId;
use crate::tui::draw::{Pen, Spot, take_bottom, take_top, width_of};
use crate::tui::effect::Message;
use crate::tui::frame::caption::{self, Caption};
use crate::tui::frame::header::{self, Heading};
use crate::tui::frame::{self, footer};
use crate::tui::place::{Pane, Statement, View};
use crate::tui::theme::Tone;
use crate::tui::{compare, run, walk};

/// What only drawing finds out.
#[derive(Default)]
pub struct Drawn {
    /// What can be clicked.
    pub spots: Vec<Spot>,
    /// The first row that a zoomed pane shows.
    pub first_shown: usize,
}

impl App {
    pub fn screen(&self) -> Buffer {
        let mut buffer = self.blank_screen();
        self.draw(&mut buffer);
        buffer
    }

    pub(super) fn blank_screen(&self) -> Buffer {
        Buffer::empty(Rect::from((Position::ORIGIN, self.size)))
    }

    /// The panes of the view on screen that can be zoomed.
    pub(super) fn panes(&self) -> Vec<Pane> {
        match self.place.view {
            View::Compare => compare::panes(&self.comparing),
            View::Run => run::panes(&self.running, &self.scene().build.program),
            view => walk::panes(self.scene(), view),
        }
    }

    pub(super) fn zoomed(&self) -> Option<Pane> {
        self.place.zoomed(&self.panes())
    }

    pub(in crate::tui) fn draw(&self, buffer: &mut Buffer) -> Drawn {
        let mut area = buffer.area;
        if !frame::has_room(area) {
            frame::too_small(buffer);
            return Drawn::default();
        }
        let view = self.place.view;
        let scene = self.scene();
        let mut pen = Pen {
            buffer,
            theme: self.theme,
            scene,
            focus: self.focus(),
            line: self.place.line,
            selected: self.walk.selected(),
            veil: self.practice.veil(),
            is_zoomed: self.zoomed().is_some(),
            scroll: self
                .place
                .scroll
                .filter(|_| self.zoomed().is_some_and(|pane| !pane.has_cursor())),
            first_shown: 0,
            lost_rows: 0,
            next_mode: None,
            spots: Vec::new(),
        };
        header::draw(&mut pen, take_top(&mut area, 1), view, &self.heading());
        let footer = take_bottom(&mut area, 1);
        let caption = self.caption(&pen);
        caption::draw(&mut pen, &mut area, view, &caption);
        self.draw_panes(&mut pen, area);
        self.overlays.draw(&mut pen, area, view, self.walk.cursor());
        self.draw_footer(&mut pen, footer);
        if self.theme.ascii {
            frame::make_ascii(pen.buffer);
        }
        Drawn {
            spots: pen.spots,
            first_shown: pen.first_shown,
        }
    }

    /// What the panes highlight. While practice asks for a node's register, that is the node.
    fn focus(&self) -> Focus {
        let scene = self.scene();
        if !self.place.view.shows_trace() {
            return Focus::default();
        }
        let asked = scene.focus_on_next_pop().filter(|_| self.practice.is_on());
        asked.unwrap_or_else(|| scene.focus_with_reasons())
    }

    fn draw_panes(&self, pen: &mut Pen, area: Rect) {
        let recording = self.recordings.current();
        match (self.place.view, self.zoomed()) {
            (View::Compare, zoomed) => compare::view(pen, area, &self.comparing, zoomed),
            (View::Run, None) => run::view(pen, area, &self.running),
            (View::Run, Some(pane)) => run::zoomed(pen, area, &self.running, pane),
            (view, None) => walk::view(pen, area, view, &self.walk, recording),
            (view, Some(pane)) => walk::zoomed(pen, area, view, pane, &self.walk, recording),
        }
    }

    /// Each view counts what its arrows move by.
    fn heading(&self) -> Heading<'_> {
        let scene = self.scene();
        let last = scene.trace.last_step();
        let mut heading = Heading {
            file: self.recordings.current().title(),
            function: scene.unit,
            position: format!("step {}/{last}", scene.step),
            room: width_of(&format!(" step {last}/{last}")),
        };
        let written = &scene.build.program.functions[scene.unit].written;
        match (
            self.place.view,
            written.get(self.place.line),
            written.last(),
        ) {
            (View::Run, ..) => {
                heading.function = self.running.function().unwrap_or(scene.unit);
                heading.position = format!(" executed {}", self.running.executed());
            }
            (View::Compare, Some(current), Some(last)) => {
                heading.position = format!(" stmt {}/{}", current.number, last.number);
            }
            _ => {}
        }
        heading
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
        } else if let Some(followed) = self.walk.followed() {
            Some(format!("following {}", self.scene().name(followed)))
        } else {
            self.zoomed().filter(|_| !self.overlays.is_open())?;
            let next = self.place.next_zoom(&self.panes());
            Some(next.map_or("z: all panes".into(), |pane| {
                format!("z: {}, Esc: all", pane.name())
            }))
        }
    }

    fn caption(&self, pen: &Pen) -> Caption {
        let theme = pen.theme;
        let origin = self
            .origin()
            .map(|line| caption::origin(&theme, self.recordings.current(), line).spelled(&theme));
        if let Some(line) = self.overlays.prompt_line() {
            let feedback = self.practice.feedback();
            return Caption {
                origin,
                feedback: feedback
                    .map(|message| pen.prose(&message.text, theme.tone(message.tone).not_bold())),
                text: pen.prose(&(self.practice.tally() + &line), theme.strong),
            };
        }
        let message = self.message.clone().unwrap_or_else(|| self.sentence());
        Caption {
            origin,
            feedback: None,
            text: pen.prose(&message.text, theme.tone(message.tone)),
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
