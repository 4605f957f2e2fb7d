//! What the run has printed, and what it has counted.

use ratatui::layout::Rect;

use crate::exec::Execution;
use crate::support::words::harmless;
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet, row, short};

pub fn counters(pen: &mut Pen, area: Rect, machine: &Execution) {
    let counters = machine.core.counters;
    let inside = pen.pane(area, "Counters", "");
    let rows = [
        ("executed", counters.executed.to_string()),
        (
            "loads, stores",
            format!("{}, {}", short(counters.loads), short(counters.stores)),
        ),
        ("to the frame", counters.frame_accesses.to_string()),
    ];
    for (index, (name, value)) in rows.into_iter().enumerate() {
        let mut at = row(inside, index);
        pen.put_last(&mut at, &value, pen.theme.strong);
        pen.put(&mut at, name, pen.theme.muted);
    }
}

/// The output, with its last line in sight.
pub fn output(pen: &Pen, width: u16, machine: &Execution) -> Panel {
    const MOST_LINES: usize = 200;
    // A line is cut into rows of its own, so that the end of a very long one is in sight too.
    let lines: Vec<&str> = machine.core.output.lines().rev().take(MOST_LINES).collect();
    let mut sheet = Sheet::new(pen.theme, [Column::label("")]);
    for line in lines.into_iter().rev() {
        for row in pen.wrap(
            &harmless(line).replace('\t', "    "),
            width.saturating_sub(2),
        ) {
            sheet.add([Phrase::new(row, pen.theme.plain)], None);
        }
    }
    Panel::new("Output", sheet).showing(usize::MAX)
}
