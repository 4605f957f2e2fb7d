//! Each statement, with the instructions that the two sides have for it.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::explain::Scene;
use crate::target::{Code, Why};
use crate::trace::{Version, VersionId};
use crate::tui::compare::side::Side;
use crate::tui::draw::{
    Pen, row, short, take, take_bottom, take_right, take_top, width_of, window,
};
use crate::tui::theme::Theme;

/// What some instructions are shown beside.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Entry,
    /// A statement of the input.
    Statement(usize),
    Exit,
}

impl Group {
    fn of(self, side: &Side) -> &[usize] {
        match self {
            Self::Entry => &side.rows.entry,
            Self::Statement(written) => &side.rows.statements[written],
            Self::Exit => &side.rows.exit,
        }
    }
}

/// A row of the screen: the `nth` instruction that each side has in a group.
#[derive(Clone, Copy)]
struct CodeRow {
    group: Group,
    nth: usize,
}

pub fn draw(pen: &mut Pen, area: Rect, sides: &[Side; 2]) {
    let theme = pen.theme;
    let legend = "↻ in a loop  L load  S store  C copy  ×n times run";
    let mut inside = pen.pane(area, "Code", legend);
    let mut header = take_top(&mut inside, 1);
    let mut footer = take_bottom(&mut inside, 1);
    let first_width = (inside.width * 3 / 10).min(44);
    let side_width = ((inside.width - first_width) / 2).min(56);
    take(&mut header, first_width);
    pen.cell(
        &mut footer,
        first_width - 1,
        " registers afterwards",
        theme.muted,
    );
    for side in sides {
        pen.cell(&mut header, side_width - 1, side.name(), theme.accent);
        let held = match side.states.get(pen.line) {
            Some(held) if !held.is_empty() => held,
            _ => "all empty",
        };
        pen.put_instruction(
            take(&mut footer, side_width - 1),
            held,
            &side.build,
            theme.plain,
        );
        take(&mut footer, 1);
    }

    let rows = rows_near(pen.scene, sides, pen.line, inside.height);
    let anchor = rows
        .iter()
        .position(|row| row.group == Group::Statement(pen.line));
    let shown = window(anchor.unwrap_or(0) + 1, rows.len(), inside.height);
    for (index, &CodeRow { group, nth }) in rows[shown].iter().enumerate() {
        let mut at = row(inside, index);
        let mut first = take(&mut at, first_width);
        take_right(&mut first, 1);
        match group {
            _ if nth > 0 => {}
            Group::Entry => _ = pen.put(&mut first, " at entry", theme.muted),
            Group::Statement(written) => statement(pen, first, written),
            Group::Exit => _ = pen.put(&mut first, " at exit", theme.muted),
        }
        for side in sides {
            let mut column = take(&mut at, side_width);
            if let Some(&inst) = group.of(side).get(nth) {
                instruction(pen, take(&mut column, 34), side, inst);
            }
        }
    }
}

/// The code as the allocators were given it.
fn given(scene: Scene<'_>) -> &Version {
    &scene.trace.facts().versions[VersionId::new(0)]
}

/// The rows of the statements near `line`.
fn rows_near(scene: Scene, sides: &[Side; 2], line: usize, height: u16) -> Vec<CodeRow> {
    let [left, right] = sides;
    let mut rows = Vec::new();
    let statements = given(scene).function.written.len();
    let near = window(line, statements, 2 * height);
    let entry = (near.start == 0).then_some(Group::Entry);
    let exit = (near.end == statements).then_some(Group::Exit);
    for group in entry
        .into_iter()
        .chain(near.map(Group::Statement))
        .chain(exit)
    {
        let most = group.of(left).len().max(group.of(right).len());
        let least = usize::from(matches!(group, Group::Statement(_)));
        rows.extend((0..most.clamp(least, 200)).map(|nth| CodeRow { group, nth }));
    }
    rows
}

fn statement(pen: &mut Pen, mut at: Rect, written: usize) {
    let version = given(pen.scene);
    let function = &version.function;
    let stmt = function
        .stmts
        .partition_point(|stmt| stmt.written < written);
    if stmt == function.stmts.len() {
        return;
    }
    let width = width_of(&function.number(function.stmts.len() - 1).to_string());
    let number = function.number(stmt).to_string();
    let style = pen.put_gutter(&mut at, width, written, &number, Some(pen.line));
    let is_in_loop = version.flow().depth(stmt) > 0;
    let mark = if is_in_loop { "↻ " } else { "  " };
    pen.put(&mut at, mark, pen.theme.accent);
    let whole = &function.written[written].text;
    if function.stmts[stmt].verbatim || whole.is_empty() {
        pen.put(&mut at, &version.labelled(stmt), style);
    } else {
        pen.put(&mut at, whole, style);
    }
}

fn instruction(pen: &mut Pen, mut at: Rect, side: &Side, inst: usize) {
    let Ok(code) = side.build.compared() else {
        return;
    };
    let mut text_style = pen.theme.plain;
    if let Some((letter, style)) = overhead(code, inst, &pen.theme) {
        text_style = style.not_bold();
        pen.cell(&mut at, 1, letter, style.reversed());
        if let Some(hits @ 2..) = side.hits(inst) {
            pen.put_last(&mut at, &format!("×{} ", short(hits)), style);
        }
    } else {
        take(&mut at, 2);
    }
    take_right(&mut at, 1);
    pen.put(&mut at, &code.instruction(inst), text_style);
}

/// The letter and the style of a copy, or of a load or store that only allocation causes.
fn overhead(code: &Code, inst: usize, theme: &Theme) -> Option<(&'static str, Style)> {
    let why = code.listing.sites[inst].why;
    if matches!(why, Why::Reload | Why::Spill) || code.uses_frame(inst) {
        let letter = if code.stores(inst) { "S" } else { "L" };
        Some((letter, theme.bad))
    } else if why == Why::Copy {
        Some(("C", theme.copy))
    } else {
        None
    }
}
