//! A text to be read.

use crossterm::event::KeyCode;
use ratatui::layout::{Rect, Size};

use super::input::{Key, Reply, Then};
use super::popup::{WIDEST, most_rows, popup};
use crate::tui::draw::Pen;
use crate::tui::keys::Action;

pub struct Text {
    title: &'static str,
    body: String,
    scroll: usize,
}

impl Text {
    pub fn new(title: &'static str, body: String) -> Self {
        Self {
            title,
            body,
            scroll: 0,
        }
    }

    /// It closes at a key that is not its own, and passes that on.
    pub fn press(&mut self, key: Key, screen: Size) -> Reply {
        let width = usize::from(screen.width.min(WIDEST).saturating_sub(6)).max(1);
        let lines = textwrap::wrap(&self.body, width).len();
        if key.scrolls(&mut self.scroll, lines.saturating_sub(most_rows(screen))) {
            Reply::Stay(Then::Nothing)
        } else if key.code == KeyCode::Enter || key.means(Action::Notes) {
            Reply::Close(Then::Nothing)
        } else {
            Reply::Close(Then::PassKey)
        }
    }

    pub fn draw(&self, pen: &mut Pen, area: Rect) {
        let theme = pen.theme;
        let lines = pen.wrap(&self.body, WIDEST.min(area.width - 2) - 4);
        let mut inside = popup(pen, area, WIDEST, lines.len(), self.title, "");
        let hidden = lines.len().saturating_sub(inside.height.into());
        for line in &lines[self.scroll.min(hidden)..] {
            let style = if line.starts_with("error") {
                theme.bad
            } else {
                theme.plain
            };
            pen.put_row(&mut inside, line, style);
        }
    }
}
