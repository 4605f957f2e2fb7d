//! One row of the table of keys.

use super::action::Action;
use super::names::shown;

/// Keys that belong together, such as those for back and forward.
pub struct Binding {
    pub keys: &'static [Keys],
    pub help: &'static str,
    pub footer: Option<Footer>,
}

/// An action and the keys for it.
pub struct Keys {
    /// Between spaces. The first is the one that the footer shows.
    names: &'static str,
    pub action: Action,
}

/// How the footer shows a binding.
#[derive(Clone, Copy)]
pub struct Footer {
    pub word: &'static str,
    /// When the footer is short of room, the lowest rank is dropped first.
    pub rank: u8,
}

pub const fn bind(keys: &'static [Keys], help: &'static str) -> Binding {
    Binding {
        keys,
        help,
        footer: None,
    }
}

pub const fn on(names: &'static str, action: Action) -> Keys {
    Keys { names, action }
}

impl Keys {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }
}

impl Binding {
    pub const fn in_footer(self, word: &'static str, rank: u8) -> Self {
        Self {
            footer: Some(Footer { word, rank }),
            ..self
        }
    }

    /// All its keys, as in `← → or h l`.
    pub fn label(&self) -> String {
        let first = self.nth_keys(0).join(" ");
        let second = self.nth_keys(1).join(" ");
        if second.is_empty() {
            first
        } else {
            format!("{first} or {second}")
        }
    }

    /// The first key for each action, as in `←→`.
    pub fn short_label(&self) -> String {
        self.nth_keys(0).concat()
    }

    fn nth_keys(&self, position: usize) -> Vec<&'static str> {
        self.keys
            .iter()
            .filter_map(|keys| keys.names().nth(position))
            .map(shown)
            .collect()
    }
}
