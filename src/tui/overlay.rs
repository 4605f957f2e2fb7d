//! What can lie over the views: a text, a menu, the event list or a prompt, and the keys that work
//! in each.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent};

use super::app::App;
use super::direction::Direction;
use super::job::Job;
use super::keys::{self, Action, Hint, hint};
use super::menus::Pick;
use crate::explain::Scene;
use crate::support::error::Result;
use crate::tui::effect::Asked;

const HINTS: &[Hint] = &[
    hint("Enter", "accept"),
    hint("Ctrl-U", "clear"),
    hint("Esc", "cancel"),
];
const PRACTICE_HINTS: &[Hint] = &[
    hint("Enter", "answer"),
    hint("Tab", "skip this phase"),
    hint("Esc", "stop and see the score"),
];
const SEARCH_HINTS: &[Hint] = &[
    hint("↑↓", "choose"),
    hint("type", "to search"),
    hint("Enter", "take it"),
    hint("Esc", "close"),
];
const WHY_HINTS: &[Hint] = &hints("jump to that step");
const OPTIONS_HINTS: &[Hint] = &hints("change it");
const OTHER_HINTS: &[Hint] = &hints("take it");
const SCROLL_HINTS: &[Hint] = &[hint("↑↓", "scroll"), hint("Esc", "close")];

const fn hints(enter: &'static str) -> [Hint; 3] {
    [
        hint("↑↓", "choose"),
        hint("Enter", enter),
        hint("Esc", "close"),
    ]
}

pub struct Item {
    pub label: String,
    pub aside: String,
    /// Shown under the list while the item is selected.
    pub detail: String,
    pub pick: Pick,
}

pub struct Menu {
    /// The action that opened it.
    pub opener: Action,
    pub title: String,
    pub items: Vec<Item>,
    pub selected: usize,
    /// What has been typed, in a menu that can be searched.
    pub filter: Option<String>,
}

impl Menu {
    /// The items that match, an exact match first.
    pub fn shown(&self) -> Vec<&Item> {
        let filter = self.filter.as_deref().unwrap_or("");
        let lower = filter.to_lowercase();
        let mut shown: Vec<&Item> = self
            .items
            .iter()
            .filter(|item| filter.is_empty() || item.label.to_lowercase().contains(&lower))
            .collect();
        shown.sort_by_key(|item| item.label != filter);
        shown
    }
}

pub struct EventList {
    pub query: String,
    /// The steps that match, unless all do.
    pub matches: Option<Vec<usize>>,
    pub search: Option<Job<Vec<usize>>>,
    pub selected: usize,
}

pub enum Overlay {
    Help {
        scroll: usize,
    },
    Text {
        title: String,
        body: String,
        scroll: usize,
    },
    Menu(Menu),
    Events(EventList),
    Prompt {
        asked: Asked,
        question: String,
        text: String,
    },
}

impl Overlay {
    /// Its keys, for the footer.
    pub fn hints(&self) -> &'static [Hint] {
        match self {
            Self::Prompt {
                asked: Asked::Practice,
                ..
            } => PRACTICE_HINTS,
            Self::Prompt { .. } => HINTS,
            Self::Help { .. } | Self::Text { .. } => SCROLL_HINTS,
            Self::Menu(menu) if menu.opener == Action::Why => WHY_HINTS,
            Self::Menu(menu) if menu.opener == Action::Options => OPTIONS_HINTS,
            Self::Menu(menu) if menu.filter.is_none() => OTHER_HINTS,
            _ => SEARCH_HINTS,
        }
    }

    /// A prompt's question and answer, for the caption.
    pub fn prompt_line(&self) -> Option<String> {
        let Self::Prompt { question, text, .. } = self else {
            return None;
        };
        let hidden = text.chars().count().saturating_sub(150);
        let tail: String = text.chars().skip(hidden).collect();
        Some(format!("{question} `{}█`", tail.replace('`', "'")))
    }

    pub fn is_busy(&self) -> bool {
        matches!(
            self,
            Self::Events(EventList {
                search: Some(_),
                ..
            })
        )
    }
}

/// Moves a selection among `length` things if `key` is one that does so.
fn moved(key: KeyCode, selected: &mut usize, length: usize) -> bool {
    let to = match key {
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

/// Edits `text` if `key` is one that does so.
fn typed(key: KeyEvent, text: &mut String) -> bool {
    match key.code {
        KeyCode::Char('u') if keys::has_control(key) => text.clear(),
        KeyCode::Char(c) if !keys::has_control(key) && !crate::support::words::is_control(c) => {
            text.push(c)
        }
        KeyCode::Backspace => _ = text.pop(),
        _ => return false,
    }
    true
}

impl App {
    pub(super) fn show_text(&mut self, title: &str, body: String) {
        self.overlay = Some(Overlay::Text {
            title: title.into(),
            body,
            scroll: 0,
        });
    }

    pub(super) fn ask(&mut self, asked: Asked, question: impl Into<String>, text: String) {
        self.overlay = Some(Overlay::Prompt {
            asked,
            question: question.into(),
            text,
        });
    }

    /// Says whether the overlay has used the key. A text closes at a key that is not its own, and
    /// passes it on.
    pub(super) fn press_in_overlay(&mut self, key: KeyEvent, action: Option<Action>) -> bool {
        let (steps, limit) = (self.steps(), super::view::scroll_limit(self));
        let code = match action {
            Some(Action::Line(Direction::Back)) => KeyCode::Up,
            Some(Action::Line(Direction::Forward)) => KeyCode::Down,
            _ => key.code,
        };
        let Some(overlay) = &mut self.overlay else {
            return false;
        };
        match overlay {
            Overlay::Prompt {
                asked: Asked::Practice,
                ..
            } if matches!(code, KeyCode::Esc | KeyCode::Tab) => {
                if code == KeyCode::Tab {
                    self.skip_phase()
                } else {
                    self.end_practice()
                }
            }
            _ if code == KeyCode::Esc => self.overlay = None,
            Overlay::Help { scroll } | Overlay::Text { scroll, .. } => {
                if !matches!(code, KeyCode::Home | KeyCode::End if limit == 0)
                    && moved(code, scroll, limit + 1)
                {
                    return true;
                }
                let is_help = matches!(self.overlay.take(), Some(Overlay::Help { .. }));
                return code == KeyCode::Enter
                    || (is_help && action == Some(Action::Help))
                    || action == Some(Action::Notes);
            }
            Overlay::Menu(menu) => {
                let length = menu.shown().len();
                if menu.filter.as_mut().is_some_and(|filter| {
                    !(filter.is_empty()
                        && menu.opener == Action::Samples
                        && action == Some(Action::Quit))
                        && typed(key, filter)
                }) {
                    menu.selected = 0;
                } else if code == KeyCode::Enter
                    || (menu.opener == Action::Options
                        && matches!(code, KeyCode::Left | KeyCode::Right | KeyCode::Char(' ')))
                {
                    self.take_selected(match code {
                        KeyCode::Left => Direction::Back,
                        _ => Direction::Forward,
                    });
                } else if action == Some(menu.opener) {
                    self.overlay = None;
                } else if !moved(code, &mut menu.selected, length) {
                    return action != Some(Action::Quit);
                }
            }
            Overlay::Events(list) => {
                if typed(key, &mut list.query) {
                    self.search();
                } else if code == KeyCode::Enter {
                    self.take_selected(Direction::Forward);
                } else {
                    moved(
                        code,
                        &mut list.selected,
                        list.matches.as_ref().map_or(steps, Vec::len),
                    );
                }
            }
            Overlay::Prompt { asked, text, .. } => {
                let (asked, wants_number) = (*asked, matches!(asked, Asked::Step | Asked::Read));
                if wants_number && action == Some(Action::Quit) {
                    return false;
                }
                if !typed(key, text) && code == KeyCode::Enter {
                    let text = std::mem::take(text);
                    self.overlay = None;
                    self.submit(asked, text.trim());
                }
            }
        }
        true
    }

    pub(super) fn click_item(&mut self, index: usize) {
        if let Some(
            Overlay::Menu(Menu { selected, .. }) | Overlay::Events(EventList { selected, .. }),
        ) = &mut self.overlay
            && std::mem::replace(selected, index) == index
        {
            self.take_selected(Direction::Forward);
        }
    }

    fn take_selected(&mut self, direction: Direction) {
        let pick = match &self.overlay {
            Some(Overlay::Menu(menu)) => menu
                .shown()
                .get(menu.selected)
                .map(|item| item.pick.clone()),
            Some(Overlay::Events(list)) => list
                .matches
                .as_ref()
                .map_or(Some(list.selected + 1), |steps| {
                    steps.get(list.selected).copied()
                })
                .map(Pick::Step),
            _ => None,
        };
        pick.into_iter().for_each(|pick| self.take(pick, direction));
    }

    pub(super) fn open_events(&mut self) {
        let matches = self.walk.followed_steps(&self.recordings.current().build);
        let selected =
            matches
                .as_ref()
                .map_or(self.walk.cursor().step().saturating_sub(1), |steps| {
                    steps
                        .partition_point(|&step| step < self.walk.cursor().step())
                        .min(steps.len().saturating_sub(1))
                });
        self.overlay = Some(Overlay::Events(EventList {
            query: String::new(),
            matches,
            search: None,
            selected,
        }));
    }

    fn search(&mut self) {
        let (build, unit) = (self.recordings.current().build.clone(), self.walk.unit());
        let Some(Overlay::Events(list)) = &mut self.overlay else {
            return;
        };
        let query = list.query.to_lowercase();
        list.search = Some(Job::start(move |control| {
            let mut steps = Vec::new();
            let visit = |cursor: &crate::trace::Cursor| -> Result<()> {
                let text = format!(
                    "{} {}",
                    cursor.state().phase().name(),
                    Scene::new(&build, unit, cursor).sentence()
                );
                steps.extend(
                    text.to_lowercase()
                        .contains(&query)
                        .then_some(cursor.step()),
                );
                control.report(cursor.step() as u64)
            };
            build.units[unit].trace.replay(visit).map(|()| steps)
        }));
    }

    pub(super) fn poll_search(&mut self, patience: Duration) {
        if let Some(Overlay::Events(list)) = &mut self.overlay
            && let Some(found) = list
                .search
                .as_ref()
                .and_then(|search| search.wait(patience))
        {
            (list.matches, list.search, list.selected) = (found.ok(), None, 0);
        }
    }
}
