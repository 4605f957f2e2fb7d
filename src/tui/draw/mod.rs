//! What every pane draws with.

pub mod braille;
