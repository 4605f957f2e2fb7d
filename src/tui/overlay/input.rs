//! A key as an overlay sees it, and what an overlay answers.

use crossterm::event::{KeyCode, KeyEvent};

use crate::support::words::is_control;
use crate::tui::direction::Direction;
use crate::tui::effect::Effect;
use crate::tui::keys::{Action, has_control};

#[derive(Clone, Copy)]
pub struct Key {
    event: KeyEvent,
    /// What it would do in the view underneath.
    pub action: Option<Action>,
    /// Its code, or an arrow's if it is a letter that moves the cursor.
    pub code: KeyCode,
}

impl Key {
    pub fn new(event: KeyEvent, action: Option<Action>) -> Self {
        let code = match action {
            Some(Action::Line(Direction::Back)) => KeyCode::Up,
            Some(Action::Line(Direction::Forward)) => KeyCode::Down,
            _ => event.code,
        };
        Self {
            event,
            action,
            code,
        }
    }

    pub fn means(self, action: Action) -> bool {
        self.action == Some(action)
    }

    /// Moves a selection among `length` things if it is a key that does so, and says whether it is.
    pub fn moves(self, selected: &mut usize, length: usize) -> bool {
        let to = match self.code {
            KeyCode::Up => selected.saturating_sub(1),
            KeyCode::Down => *selected + 1,
            KeyCode::PageUp => selected.saturating_sub(10),
            KeyCode::PageDown => *selected + 10,
            KeyCode::Home => 0,
            KeyCode::End => length,
            _ => return false,
        };
        *selected = to.min(length.saturating_sub(1));
        true
    }

    /// Scrolls by up to `limit` lines if it is a key that does so, and says whether it is. Where
    /// there is nothing to scroll, Home and End keep their usual meaning.
    pub fn scrolls(self, scroll: &mut usize, limit: usize) -> bool {
        if limit == 0 && matches!(self.code, KeyCode::Home | KeyCode::End) {
            return false;
        }
        self.moves(scroll, limit + 1)
    }

    /// Edits `text` if it is a key that does so, and says whether it is.
    pub fn edits(self, text: &mut String) -> bool {
        let has_control = has_control(self.event);
        match self.event.code {
            KeyCode::Char('u') if has_control => text.clear(),
            KeyCode::Char(c) if !has_control && !is_control(c) => text.push(c),
            KeyCode::Backspace => {
                text.pop();
            }
            _ => return false,
        }
        true
    }
}

/// What is left to do when an overlay has had a key or a click.
pub enum Then {
    Nothing,
    /// The key is for the view underneath.
    PassKey,
    Do(Effect),
}

/// Whether an overlay stays open, and what follows.
pub enum Reply {
    Stay(Then),
    Close(Then),
}
