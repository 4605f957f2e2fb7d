//! The statements of a function and the instructions of the program, with their breakpoints.

use ratatui::layout::Rect;

use crate::exec::Execution;
use crate::target::{Row, Why};
use crate::trace::VersionId;
use crate::tui::draw::{Hit, Pen, row, take, widest, window};
use crate::tui::place::Statement;
use crate::tui::run::state::{Running, statement_of};

fn marker(has_breakpoint: bool, is_next: bool) -> &'static str {
    if has_breakpoint {
        "●"
    } else if is_next {
        "▸"
    } else {
        " "
    }
}

/// The function that the cursor is in.
pub fn statements(pen: &mut Pen, area: Rect, running: &Running, machine: &Execution) {
    let build = pen.scene.build;
    let theme = pen.theme;
    let next = machine
        .code
        .listing
        .sites
        .get(machine.pc)
        .and_then(statement_of);
    let cursor = running.statement_at(pen.line, build.program.entry);
    let version = &build.units[cursor.function].trace.facts().versions[VersionId::new(0)];
    let function = &version.function;
    let anchor = function
        .stmts
        .partition_point(|stmt| stmt.written < cursor.written);
    let inside = pen.pane(area, &function.name, "");
    let shown = window(anchor, function.stmts.len(), inside.height);
    let numbers = widest(shown.clone().map(|stmt| function.tag(stmt)));
    for (index, stmt) in shown.enumerate() {
        let mut at = row(inside, index);
        let statement = Statement {
            function: cursor.function,
            written: function.stmts[stmt].written,
        };
        let is_next = next == Some(statement);
        let marker = marker(running.has_breakpoint(statement), is_next);
        pen.put(&mut at, marker, theme.accent_if(is_next, theme.bad));
        pen.right(&mut at, numbers, &function.tag(stmt), theme.muted);
        let style = theme.changed_if(is_next, theme.plain);
        pen.put(&mut at, &version.labelled(stmt), style);
    }
}

pub fn instructions(pen: &mut Pen, area: Rect, running: &Running, machine: &Execution) {
    let theme = pen.theme;
    let listing = &machine.code.listing;
    let inside = pen.pane(area, pen.scene.build.settings.target.machine().title, "");
    for (index, line) in window(pen.line, listing.rows.len(), inside.height).enumerate() {
        let mut at = row(inside, index);
        pen.clickable(at, Hit::Line(line));
        let has_cursor = line == pen.line;
        match listing.rows[line] {
            Row::Mark(mark) => {
                let label = format!("{}:", listing.name(mark));
                pen.put(&mut at, &label, theme.active_if(has_cursor, theme.accent));
            }
            Row::Inst(inst) => {
                let marker = marker(running.breaks_at(inst), inst == machine.pc);
                pen.cell(&mut at, 1, marker, theme.active_if(has_cursor, theme.bad));
                instruction(pen, at, machine, inst);
            }
        }
    }
}

/// An instruction, and its comment if there is room.
fn instruction(pen: &mut Pen, mut at: Rect, machine: &Execution, inst: usize) {
    let theme = pen.theme;
    let site = &machine.code.listing.sites[inst];
    let text = machine.code.instruction(inst);
    let mut cell = take(&mut at, 27);
    if inst == machine.pc {
        pen.put(&mut cell, &text, theme.changed);
    } else {
        let style = match site.why {
            Why::Own | Why::Copy => theme.plain,
            Why::Reload | Why::Spill => theme.traffic(),
            _ => theme.muted,
        };
        pen.put_instruction(cell, &text, pen.scene.build, style);
    }
    if at.width >= 10 {
        pen.put(&mut at, &site.note, theme.muted);
    }
}
