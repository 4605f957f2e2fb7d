//! The stack machines: the activation record, and the code as it is generated.

use ratatui::layout::Rect;

use crate::target::{Code, Listing, Row, Why};
use crate::trace::Phase;
use crate::tui::draw::{Pen, row, window};

pub fn activation_record(pen: &mut Pen, area: Rect, code: &Code) {
    let theme = pen.theme;
    let slots = &code.listing.frames[pen.scene.unit].slots;
    let inside = pen.pane(area, "Activation record", "from $fp");
    for (index, slot) in slots.iter().take(inside.height.into()).enumerate() {
        let mut at = row(inside, index);
        pen.right(&mut at, 4, &slot.offset.to_string(), theme.muted);
        pen.put(&mut at, &slot.name, theme.plain);
    }
}

pub fn listing(pen: &mut Pen, area: Rect, code: &Code) {
    let scene = pen.scene;
    let listing = &code.listing;
    let generated = match scene.state.phase() {
        Phase::Generate => scene.state.stack_machine().lines,
        Phase::Done => usize::MAX,
        _ => 0,
    };
    let first = row_after(listing, scene.unit, 0);
    let end = row_after(listing, scene.unit, generated);
    let cursor = row_after(listing, scene.unit, pen.line + 1);
    let inside = pen.pane(area, scene.build.settings.target.machine().title, "");
    for (index, offset) in window(cursor - first, end - first, inside.height).enumerate() {
        let mut at = row(inside, index);
        match listing.rows[first + offset] {
            Row::Mark(mark) => {
                let label = format!("{}:", listing.name(mark));
                pen.put(&mut at, &label, pen.theme.accent);
            }
            Row::Inst(inst) => instruction(pen, at, code, inst),
        }
    }
}

/// The row of the listing that follows a function's first `lines` lines. For none, it is the row
/// of the function's label.
fn row_after(listing: &Listing, unit: usize, lines: usize) -> usize {
    let insts = listing.frames[unit].insts.clone();
    let first = insts.start;
    match listing.sites[insts].partition_point(|site| site.line < lines) {
        0 => listing.row_of[first] - 1,
        count => listing.row_of[first + count - 1] + 1,
    }
}

fn instruction(pen: &mut Pen, mut at: Rect, code: &Code, inst: usize) {
    let state = pen.scene.state;
    let theme = pen.theme;
    let site = &code.listing.sites[inst];
    let marker = if site.line == pen.line { "▸ " } else { "  " };
    pen.put(&mut at, marker, theme.accent);
    let is_new = state.phase() == Phase::Generate && site.line + 1 == state.stack_machine().lines;
    let style = match site.why {
        _ if is_new => theme.changed,
        Why::Spill | Why::Reload => theme.traffic(),
        _ => theme.plain,
    };
    pen.put(&mut at, &code.instruction(inst), style);
}
