//! The stepper. A key becomes an action, the action changes the `App`, and the views draw it.

mod app;
mod comparing;
mod direction;
mod draw;
mod job;
mod keys;
mod menus;
mod navigate;
mod overlay;
mod place;
mod recording;
mod running;
mod steering;
mod svg;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod view;

pub use app::App;
pub use place::View;
pub use terminal::run;

use svg::Palette;

use crate::front::Options;
use crate::pipeline::Settings;
use crate::request::Source;
use crate::support::error::Result;

/// What the command line asks of the stepper.
#[derive(Default)]
pub struct Launch {
    /// Without one, the samples are offered.
    pub source: Option<Source>,
    pub options: Options,
    pub settings: Settings,
    pub function: Option<String>,
    pub step: Option<usize>,
    pub view: Option<View>,
    pub ascii: bool,
    pub mono: bool,
    pub max_steps: u64,
}

/// The screen after some keys, as SVG.
pub fn picture(launch: Launch, size: (u16, u16), keys: &str, light: bool) -> Result<String> {
    let mut app = App::open(launch, size)?;
    app.type_keys(keys)?;
    let palette = if light { Palette::LIGHT } else { Palette::DARK };
    Ok(svg::write(&app.screen(), palette))
}
