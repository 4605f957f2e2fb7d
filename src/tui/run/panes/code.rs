//! The statements of a function and the instructions of the program, with their breakpoints.

use ratatui::layout::Size;

use crate::exec::Execution;
use crate::target::{Row, Why};
use crate::trace::VersionId;
use crate::tui::draw::{Column, Hit, Panel, Pen, Phrase, SHORT, Sheet, window};
use crate::tui::place::Statement;
use crate::tui::run::goal::statement_of;
use crate::tui::run::state::Running;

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
pub fn statements(pen: &Pen, height: u16, running: &Running, machine: &Execution) -> Panel {
    let build = pen.scene.build;
    let theme = pen.theme;
    let next = machine
        .code
        .listing
        .sites
        .get(machine.own_pc())
        .and_then(statement_of);
    let cursor = running.statement_at(pen.line, build.program.entry);
    let version = &build.units[cursor.function].trace.facts().versions[VersionId::new(0)];
    let function = &version.function;
    let anchor = function
        .stmts
        .partition_point(|stmt| stmt.written < cursor.written);
    let near = window(anchor, function.stmts.len(), height.max(SHORT as u16));
    let mut sheet = Sheet::new(theme, [Column::number(""), Column::code("")]);
    for stmt in near.clone() {
        let statement = Statement {
            function: cursor.function,
            written: function.stmts[stmt].written,
        };
        let is_next = next == Some(statement);
        let marker = Phrase::new(
            marker(running.has_breakpoint(statement), is_next),
            theme.accent_if(is_next, theme.bad),
        );
        let text = Phrase::new(
            version.labelled(stmt),
            theme.changed_if(is_next, theme.plain),
        );
        sheet.add([marker.then(function.tag(stmt), theme.muted), text], None);
    }
    Panel::new(&*function.name, sheet).part_of(near.start, function.stmts.len(), anchor)
}

/// Each instruction has its comment beside it, if a pane of this size has room for them.
pub fn instructions(pen: &Pen, room: Size, running: &Running, machine: &Execution) -> Panel {
    let theme = pen.theme;
    let listing = &machine.code.listing;
    let mut columns = vec![Column::code("").at_least(26)];
    if room.width >= 56 {
        columns.push(Column::code(""));
    }
    let mut sheet = Sheet::new(theme, columns);
    let near = window(pen.line, listing.rows.len(), room.height);
    for line in near.clone() {
        let has_cursor = line == pen.line;
        let cells = match listing.rows[line] {
            Row::Mark(mark) => {
                vec![Phrase::new(
                    format!("{}:", listing.name(mark)),
                    theme.active_if(has_cursor, theme.accent),
                )]
            }
            Row::Inst(inst) => {
                let marker = marker(running.breaks_at(inst), inst == machine.pc);
                let marker = Phrase::new(marker, theme.active_if(has_cursor, theme.bad))
                    .then(" ", theme.plain);
                vec![
                    marker.and(instruction(pen, machine, inst)),
                    Phrase::new(&*listing.sites[inst].note, theme.muted),
                ]
            }
        };
        sheet.add(cells, Some(Hit::Line(line)));
    }
    let build = pen.scene.build;
    let own = build.program.assembly().map(|assembly| assembly.title);
    let panel = Panel::new(own.unwrap_or(build.settings.target.machine().title), sheet);
    panel
        .showing(pen.line.saturating_sub(near.start))
        .without_extent()
}

fn instruction(pen: &Pen, machine: &Execution, inst: usize) -> Phrase {
    let theme = pen.theme;
    let text = machine.code.instruction(inst);
    let style = match machine.code.listing.sites[inst].why {
        _ if inst == machine.pc => return Phrase::new(text, theme.changed),
        Why::Own | Why::Copy => theme.plain,
        Why::Reload | Why::Spill => theme.traffic(),
        _ => theme.muted,
    };
    pen.instruction(&text, pen.scene.build, style)
}
