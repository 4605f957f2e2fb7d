//! Turns a caller's text and k into what the command line would have given.

use crate::pipeline::Settings;
use crate::request::Source;
use crate::support::limits;

/// A source that is no file.
pub fn source(text: &str) -> Source {
    Source {
        argument: "-".into(),
        name: "<text>".into(),
        path: None,
        bytes: text.as_bytes().into(),
    }
}

/// The default settings, with `k` registers.
pub fn settings(k: u16) -> Result<Settings, String> {
    if !(1..=limits::REGISTERS).contains(&k) {
        return Err(format!("k is from 1 to {}", limits::REGISTERS));
    }
    Ok(Settings {
        k: Some(k),
        ..Settings::default()
    })
}
