//! Which overlay is open. There is one at most, and opening another closes it; only a
//! question in practice waits under the help.

use std::sync::Arc;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Rect, Size};

use super::events::EventList;
use super::help::Help;
use super::input::{Key, Reply, Then};
use super::menu::{Menu, SEARCH_HINTS};
use super::prompt::Prompt;
use super::text::Text;
use crate::pipeline::Build;
use crate::support::words::join;
use crate::trace::Cursor;
use crate::tui::draw::Pen;
use crate::tui::effect::Question;
use crate::tui::keys::{Action, Hint, hint};
use crate::tui::place::View;

const SCROLL_HINTS: &[Hint] = &[hint("↑↓", "scroll"), hint("Esc", "close")];

enum Overlay {
    Help(Help),
    Text(Text),
    Menu(Menu),
    Events(EventList),
    Prompt(Prompt),
}

/// What an overlay lies over.
pub struct Surroundings<'a> {
    pub build: &'a Arc<Build>,
    pub unit: usize,
    pub view: View,
    pub screen: Size,
}

#[derive(Default)]
pub struct Overlays {
    open: Option<Overlay>,
    /// The question in practice that the help lies over.
    waiting: Option<Prompt>,
}

impl Overlays {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn close(&mut self) {
        self.open = None;
        self.waiting = None;
    }

    pub fn show_help(&mut self) {
        self.waiting = match self.open.take() {
            Some(Overlay::Prompt(prompt)) => Some(prompt),
            _ => None,
        };
        let topic = self.waiting.as_ref().and_then(Prompt::topic);
        self.open = Some(Overlay::Help(Help::new(topic)));
    }

    pub fn show_text(&mut self, title: &'static str, body: String) {
        self.open = Some(Overlay::Text(Text::new(title, body)));
    }

    pub fn show_menu(&mut self, menu: Menu) {
        self.open = Some(Overlay::Menu(menu));
    }

    /// Lists the events of some `steps`, or of all, and selects the one at `step`.
    pub fn show_events(&mut self, steps: Option<Vec<usize>>, step: usize) {
        self.open = Some(Overlay::Events(EventList::new(steps, step)));
    }

    pub fn ask(&mut self, question: Question) {
        self.open = Some(Overlay::Prompt(Prompt::new(question)));
    }

    /// After a new recording, closes what was about the old one. The menu of options stays, and
    /// shows the new `options`.
    pub fn refresh(&mut self, is_practicing: bool, options: impl FnOnce() -> Menu) {
        if !is_practicing {
            self.waiting = None;
        }
        match &self.open {
            Some(Overlay::Menu(menu)) if menu.is_options() => {
                self.show_menu(options().selecting(menu.selected()));
            }
            Some(Overlay::Menu(_) | Overlay::Events(_)) => self.close(),
            Some(Overlay::Prompt(prompt)) if prompt.is_for_practice() && !is_practicing => {
                self.close();
            }
            _ => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(&self.open, Some(Overlay::Events(list)) if list.is_busy())
    }

    /// Lets a search go on, waiting for it no longer than `patience`.
    pub fn work(&mut self, patience: Duration) {
        if let Some(Overlay::Events(list)) = &mut self.open {
            list.work(patience);
        }
    }

    /// Offers a key to the open overlay. `action` is what it would do in the view.
    pub fn press(&mut self, key: KeyEvent, action: Option<Action>, around: Surroundings) -> Then {
        let Some(overlay) = &mut self.open else {
            return Then::PassKey;
        };
        let key = Key::new(key, action);
        let reply = match overlay {
            Overlay::Prompt(prompt) => prompt.press(key),
            _ if key.code == KeyCode::Esc => Reply::Close(Then::Nothing),
            Overlay::Help(help) => help.press(key, around.view, around.screen),
            Overlay::Text(text) => text.press(key, around.screen),
            Overlay::Menu(menu) => menu.press(key),
            Overlay::Events(list) => list.press(key, around.build, around.unit),
        };
        self.heed(reply)
    }

    /// Types pasted text into the open prompt, or one line of it into a search. Says whether it
    /// has.
    pub fn paste(&mut self, text: &str, build: &Arc<Build>, unit: usize) -> bool {
        let is_one_line = text.trim().lines().count() == 1;
        let line = join(text.split_whitespace(), " ");
        match &mut self.open {
            Some(Overlay::Prompt(prompt)) => prompt.paste(&line),
            Some(Overlay::Events(list)) if is_one_line => list.paste(&line, build, unit),
            Some(Overlay::Menu(menu)) if is_one_line => return menu.paste(&line),
            _ => return false,
        }
        true
    }

    /// A click on a row of the open list.
    pub fn click(&mut self, index: usize) -> Then {
        let reply = match &mut self.open {
            Some(Overlay::Menu(menu)) => menu.click(index),
            Some(Overlay::Events(list)) => list.click(index),
            _ => Reply::Stay(Then::Nothing),
        };
        self.heed(reply)
    }

    fn heed(&mut self, reply: Reply) -> Then {
        match reply {
            Reply::Stay(then) => then,
            Reply::Close(_)
                if self.waiting.is_some() && matches!(self.open, Some(Overlay::Help(_))) =>
            {
                self.open = self.waiting.take().map(Overlay::Prompt);
                Then::Nothing
            }
            Reply::Close(then) => {
                self.close();
                then
            }
        }
    }

    /// The keys of the open overlay, for the footer.
    pub fn hints(&self) -> Option<&'static [Hint]> {
        Some(match self.open.as_ref()? {
            Overlay::Help(_) | Overlay::Text(_) => SCROLL_HINTS,
            Overlay::Menu(menu) => menu.hints(),
            Overlay::Events(_) => SEARCH_HINTS,
            Overlay::Prompt(prompt) => prompt.hints(),
        })
    }

    /// The open prompt's question and answer, for the caption.
    pub fn prompt_line(&self) -> Option<String> {
        match &self.open {
            Some(Overlay::Prompt(prompt)) => Some(prompt.line()),
            _ => None,
        }
    }

    /// Draws the open overlay over a view. `cursor` is at the step of the pen's scene.
    pub fn draw(&self, pen: &mut Pen, area: Rect, view: View, cursor: &Cursor) {
        match &self.open {
            Some(Overlay::Help(help)) => help.draw(pen, area, view),
            Some(Overlay::Text(text)) => text.draw(pen, area),
            Some(Overlay::Menu(menu)) => menu.draw(pen, area),
            Some(Overlay::Events(list)) => list.draw(pen, area, cursor),
            Some(Overlay::Prompt(_)) | None => {}
        }
    }
}
