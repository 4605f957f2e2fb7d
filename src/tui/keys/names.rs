//! Keys by their names, as the table and `--keys` write them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::support::error::{Error, Result};

const NAMED: [(&str, KeyCode); 14] = [
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Tab", KeyCode::Tab),
    ("BackTab", KeyCode::BackTab),
    ("Enter", KeyCode::Enter),
    ("Escape", KeyCode::Esc),
    ("Backspace", KeyCode::Backspace),
    ("Space", KeyCode::Char(' ')),
];

/// A key by its name in the table.
fn named(name: &str) -> Option<KeyEvent> {
    let (modifiers, name) = match name.strip_prefix("C-") {
        Some(name) => (KeyModifiers::CONTROL, name),
        None => (KeyModifiers::NONE, name),
    };
    let code = match NAMED.iter().find(|&&(known, _)| known == name) {
        Some(&(_, code)) => code,
        None => KeyCode::Char(name.parse().ok()?),
    };
    Some(KeyEvent::new(code, modifiers))
}

/// Whether `key` is the one that goes by `name`.
pub fn is_named(key: KeyEvent, name: &str) -> bool {
    named(name)
        .is_some_and(|named| named.code == key.code && has_control(named) == has_control(key))
}

/// AltGr arrives as Control and Alt together, and types a plain character.
pub fn has_control(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT)
}

/// A key's name as the screen shows it.
pub fn shown(name: &str) -> &str {
    match name {
        "Left" => "←",
        "Right" => "→",
        "Up" => "↑",
        "Down" => "↓",
        "PageUp" => "PgUp",
        "PageDown" => "PgDn",
        "BackTab" => "Shift-Tab",
        "Escape" => "Esc",
        "C-c" => "Ctrl-C",
        "C-z" => "Ctrl-Z",
        other => other,
    }
}

/// The keys that a word such as `Right*3` stands for. A word that names no key is typed.
pub fn spelled(word: &str) -> Result<impl Iterator<Item = KeyEvent>> {
    let (name, times) = repeated(word).unwrap_or((word, 1));
    if times > 100_000 {
        return Err(Error::usage("a key is pressed 100000 times at most"));
    }
    let keys: Vec<KeyEvent> = match named(name) {
        Some(key) => vec![key],
        None => name.chars().map(|c| KeyCode::Char(c).into()).collect(),
    };
    Ok((0..times).flat_map(move |_| keys.clone()))
}

/// Splits `Right*3` into the name and the number.
fn repeated(word: &str) -> Option<(&str, u32)> {
    let (name, times) = word.rsplit_once('*')?;
    Some((name, times.parse().ok()?))
}
