//! What surrounds every view: the header, the caption, the timeline and the footer. And what is
//! drawn when there can be no view.

pub mod caption;
pub mod footer;
pub mod header;
mod timeline;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::theme::to_ascii;

/// The panes count on this much room.
const SMALLEST: Size = Size::new(60, 16);

pub fn has_room(screen: Rect) -> bool {
    screen.width >= SMALLEST.width && screen.height >= SMALLEST.height
}

pub fn too_small(buffer: &mut Buffer) {
    let text = format!(
        "The window is too small: {}x{}, and rastep needs {}x{}. q quits.",
        buffer.area.width, buffer.area.height, SMALLEST.width, SMALLEST.height
    );
    only(buffer, text);
}

/// The screen while the first recording is made.
pub fn loading(buffer: &mut Buffer, steps: u64) {
    let text = format!("rastep is recording: {steps} steps so far. Esc or q cancels.");
    only(buffer, text);
}

fn only(buffer: &mut Buffer, text: String) {
    let paragraph = Paragraph::new(text).wrap(Wrap { trim: true });
    paragraph.render(buffer.area, buffer);
}

/// Replaces each symbol of a finished screen with the ASCII character that stands for it.
pub fn make_ascii(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if !cell.symbol().is_ascii() {
            let symbol = cell.symbol().chars().next();
            cell.set_char(symbol.map_or('?', to_ascii));
        }
    }
}
