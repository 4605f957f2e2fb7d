//! Draws the overlays.

mod overlay;

pub use overlay::scroll_limit;
