//! The help: the keys and what they do, those of the current view first.

use crossterm::event::KeyCode;
use ratatui::layout::{Rect, Size};

use super::input::{Key, Reply, Then};
use super::popup::{most_rows, popup};
use crate::tui::draw::{Pen, row, take};
use crate::tui::keys::{Action, Binding, Scope};
use crate::tui::place::View;

#[derive(Default)]
pub struct Help {
    scroll: usize,
}

enum Line {
    Heading(Scope),
    Binding(&'static Binding),
}

fn lines(view: View) -> Vec<Line> {
    let mut scopes = vec![Scope::of(view), Scope::Everywhere];
    for scope in Scope::ALL {
        if !scopes.contains(&scope) {
            scopes.push(scope);
        }
    }
    let mut lines = Vec::new();
    for scope in scopes {
        lines.push(Line::Heading(scope));
        lines.extend(scope.bindings().iter().map(Line::Binding));
    }
    lines
}

impl Help {
    /// It closes at a key that is not its own, and passes that on.
    pub fn press(&mut self, key: Key, view: View, screen: Size) -> Reply {
        let limit = lines(view).len().saturating_sub(most_rows(screen));
        if key.scrolls(&mut self.scroll, limit) {
            Reply::Stay(Then::Nothing)
        } else if key.code == KeyCode::Enter || key.means(Action::Help) || key.means(Action::Notes)
        {
            Reply::Close(Then::Nothing)
        } else {
            Reply::Close(Then::PassKey)
        }
    }

    pub fn draw(&self, pen: &mut Pen, area: Rect, view: View) {
        let theme = pen.theme;
        let lines = lines(view);
        let columns: u16 = if area.width >= 150 { 2 } else { 1 };
        let rows = lines.len().div_ceil(columns.into());
        let legend = "↑↓ scroll; the mouse works too";
        let inside = popup(pen, area, 78 * columns, rows, "Keys", legend);
        let height = usize::from(inside.height);
        let room = height * usize::from(columns);
        let skipped = self.scroll.min(lines.len().saturating_sub(room));
        for (index, line) in lines.iter().skip(skipped).take(room).enumerate() {
            let column = (index / height) as u16;
            let mut at = row(inside, index % height);
            take(&mut at, column * inside.width / 2);
            at.width = at.width.min(inside.width / columns);
            match line {
                Line::Heading(scope) => {
                    pen.put(&mut at, scope.title(), theme.strong.underlined());
                }
                Line::Binding(binding) => {
                    pen.right(&mut at, 17, &binding.label(), theme.accent);
                    pen.put(&mut at, binding.help, theme.plain);
                }
            }
        }
    }
}
