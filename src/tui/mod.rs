//! The stepper. A key becomes an action, a part handles it and answers with an effect, `App`
//! carries that out, and the panes draw the parts. Panes never change what they draw, and the work
//! of each is bounded by the screen, not the program.
//!
//! Each group of modules below imports only from the groups before it and from its own, without
//! cycles. No part imports another.

// What all share.
mod direction;
mod draw;
mod effect;
mod export;
mod job;
mod keys;
mod launch;
mod place;
mod recorded;
mod svg;
mod theme;

// The parts.
mod compare;
mod overlay;
mod player;
mod practice;
mod recording;
mod run;
mod walk;

// What the overlays offer, and what surrounds the views.
mod frame;
mod menus;

// The whole, and the terminal that it runs in.
mod app;
mod terminal;
#[cfg(test)]
mod tests;

pub use app::App;
pub use launch::Launch;
pub use place::View;
pub use terminal::run;

use svg::Palette;

use crate::support::error::Result;

/// The screen after some keys, as SVG.
pub fn picture(launch: Launch, size: (u16, u16), keys: &str, light: bool) -> Result<String> {
    let mut app = App::open(launch, size.into())?;
    app.type_keys(keys)?;
    let palette = if light { Palette::LIGHT } else { Palette::DARK };
    Ok(svg::write(&app.screen(), palette))
}
