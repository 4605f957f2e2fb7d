//! What can lie over the views: the help, a text, a menu, the event list or a prompt. Each has a
//! file with its state, its keys and its drawing.

mod events;
mod help;
mod input;
mod menu;
mod popup;
mod prompt;
mod state;
mod text;

pub use input::Then;
pub use menu::{Item, Menu, Pick};
pub use state::{Overlays, Surroundings};
