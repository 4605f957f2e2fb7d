//! The sentences of the steps before this one, for the rows that the other panes do not need.

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::tui::draw::{Column, Hit, Pen, Phrase, Scroll, Sheet, Veil, take_bottom, take_right};

/// Fewer would show next to nothing.
const LEAST_ROWS: u16 = 7;
const LEAST_COLUMNS: u16 = 50;

/// Takes the rows of `area` that are left under the first `needed`, if they are enough.
pub fn fill(pen: &mut Pen, area: &mut Rect, needed: u16) {
    let spare = area.height.saturating_sub(needed);
    // The sweeps would give away the final sets.
    let is_veiled = matches!(pen.veil, Veil::SetsUpTo(_));
    if spare + pen.lost_rows >= LEAST_ROWS && spare >= 3 && pen.scene.step > 1 && !is_veiled {
        draw(pen, take_bottom(area, spare));
    }
}

/// Takes the right half of a wide `area`, if the other is as wide as `needed`.
pub fn fill_beside(pen: &mut Pen, area: &mut Rect, needed: u16) -> bool {
    let half = area.width / 2;
    let has_room = half >= LEAST_COLUMNS.max(needed) && pen.scene.step > 1;
    if has_room {
        draw(pen, take_right(area, half));
    }
    has_room
}

fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let inside = pen.pane(area, "Earlier steps", "/ lists them all");
    let first = scene.step.saturating_sub(inside.height.into()).max(1);
    let mut sheet = Sheet::new(pen.theme, [Column::number(""), Column::words("")]);
    let mut cursor = scene.trace.at(first);
    for step in first..scene.step {
        cursor.seek(scene.trace, step);
        let sentence = Scene::new(scene.build, scene.unit, &cursor)
            .sentence()
            .replace('`', "");
        let cells = [step.to_string(), sentence].map(|text| Phrase::new(text, pen.theme.muted));
        sheet.add(cells, Some(Hit::Steps(step..step + 1)));
    }
    if sheet.height_of(sheet.len() - 1, inside.width) <= inside.height {
        sheet.draw(pen, inside, Scroll::Around(usize::MAX));
    }
}
