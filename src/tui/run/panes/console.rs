//! What the run has printed, and what it has counted.

use ratatui::layout::Rect;

use crate::exec::Execution;
use crate::tui::draw::{Pen, row, short};

pub fn counters(pen: &mut Pen, area: Rect, machine: &Execution) {
    let counters = machine.core.counters;
    let inside = pen.pane(area, "Counters", "");
    let memory = format!("{}, {}", short(counters.loads), short(counters.stores));
    let rows = [
        ("executed", counters.executed.to_string()),
        ("loads, stores", memory),
        ("to the frame", counters.frame_accesses.to_string()),
    ];
    for (index, (name, value)) in rows.into_iter().enumerate() {
        let mut at = row(inside, index);
        pen.put_last(&mut at, &value, pen.theme.strong);
        pen.put(&mut at, name, pen.theme.muted);
    }
}

/// The last lines of the output.
pub fn output(pen: &mut Pen, area: Rect, machine: &Execution) {
    let mut inside = pen.pane(area, "Output", "");
    let latest_first = machine.core.output.lines().rev();
    let lines: Vec<&str> = latest_first.take(inside.height.into()).collect();
    for line in lines.into_iter().rev() {
        pen.put_row(&mut inside, &line.replace('\t', "    "), pen.theme.plain);
    }
}
