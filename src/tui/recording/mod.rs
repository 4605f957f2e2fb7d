//! The recording on screen, and recording again after a key, a choice or a save.

pub mod change;
mod state;

pub use state::{Outcome, Recordings, Replaced};
