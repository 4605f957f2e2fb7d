//! The box that an overlay is drawn in.

use ratatui::layout::{Margin, Rect, Size};
use ratatui::widgets::{Clear, Widget};

use crate::tui::draw::Pen;

/// The width of a text or a menu, on a screen that has room.
pub const WIDEST: u16 = 100;

/// About how many rows a box can have inside on a screen.
pub fn most_rows(screen: Size) -> usize {
    screen.height.saturating_sub(8).into()
}

/// Clears a box at the bottom of `area`, so that as much as possible of the view stays in sight.
/// Returns its inside, which has `rows` rows if there is room.
pub fn popup(
    pen: &mut Pen,
    area: Rect,
    width: u16,
    rows: usize,
    title: &str,
    legend: &str,
) -> Rect {
    let width = width.min(area.width - 2);
    let height = (rows.min(1000) as u16 + 2).min(area.height);
    let place = Rect {
        x: area.x + (area.width - width) / 2,
        y: area.bottom() - height,
        width,
        height,
    };
    Clear.render(place, pen.buffer);
    // Its border and legend stand out from those of the panes under it.
    let muted = std::mem::replace(&mut pen.theme.muted, pen.theme.accent);
    let inside = pen.pane(place, title, legend);
    pen.theme.muted = muted;
    inside.inner(Margin::new(1, 0))
}
