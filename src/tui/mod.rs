//! The stepper. A key becomes an action, the action changes the `App`, and the views draw it.

mod app;
mod compare;
mod direction;
mod draw;
mod effect;
mod export;
mod frame;
mod job;
mod keys;
mod launch;
mod menus;
mod overlay;
mod place;
mod player;
mod practice;
mod recorded;
mod recording;
mod run;
mod steering;
mod svg;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod walk;

pub use app::App;
pub use launch::Launch;
pub use place::View;
pub use terminal::run;

use svg::Palette;

use crate::support::error::Result;

/// The screen after some keys, as SVG.
pub fn picture(launch: Launch, size: (u16, u16), keys: &str, light: bool) -> Result<String> {
    let mut app = App::open(launch, size)?;
    app.type_keys(keys)?;
    let palette = if light { Palette::LIGHT } else { Palette::DARK };
    Ok(svg::write(&app.screen(), palette))
}
