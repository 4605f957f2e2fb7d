//! The final code, with names on the left and registers on the right, and a summary beside it.

use ratatui::layout::Rect;

use super::registers;
use crate::alloc::Allocation;
use crate::explain::Scene;
use crate::ir::{Class, Reg, Role, Var};
use crate::support::words::count;
use crate::trace::{DoneStep, Event};
use crate::tui::draw::{Pen, extent, row, take, take_bottom, take_right, take_top, window};

pub fn draw(pen: &mut Pen, mut area: Rect) {
    let scene = pen.scene;
    let Some(allocation) = scene.build.allocation(scene.unit) else {
        return;
    };
    let side_width = (area.width / 4).clamp(20, 44);
    let mut side = take_right(&mut area, side_width);
    final_code(pen, area, allocation);
    let bottom = take_bottom(&mut side, 7);
    registers::draw(pen, side);
    summary(pen, bottom);
}

fn final_code(pen: &mut Pen, area: Rect, allocation: &Allocation) {
    let scene = pen.scene;
    let theme = pen.theme;
    let length = allocation.lines.len();
    let shown = window(pen.line, length, area.height.saturating_sub(2));
    let title = format!("Final code{}", extent(&shown, length));
    let inside = pen.pane(area, &title, "x runs it");
    let numbers = pen.number_width(&shown);
    let half = inside.width.saturating_sub(numbers + 3) / 2;
    let column = (pen.statement_width(&shown) + 2).min(half);
    let registers = &scene.build.registers;
    let ink = |word: &str| {
        let position = registers.names.iter().position(|name| name == word)?;
        Some(theme.ink(Reg::new(position)))
    };
    for (index, stmt) in shown.enumerate() {
        let mut at = row(inside, index);
        let line = &allocation.lines[stmt];
        pen.put_gutter(&mut at, numbers, stmt, &scene.number(stmt), None);
        let style = match line.role {
            Role::Own => theme.plain,
            Role::Reload | Role::Spill => theme.traffic(),
        };
        pen.put_statement(take(&mut at, column), stmt, style);
        take(&mut at, 1);
        if line.vanishes() {
            pen.put(&mut at, "(copy removed)", theme.good.not_bold());
        } else {
            pen.put_code(at, &allocation.text(stmt, registers), theme.plain, &ink);
        }
    }
}

fn summary(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let theme = pen.theme;
    let mut inside = pen.pane(area, "Summary", "");
    let function = scene.function();
    let is_spilled = |&var: &Var| function.class(var) == Class::Memory;
    let spilled: Vec<Var> = function.all_vars().take(2000).filter(is_spilled).collect();
    let mut first = take_top(&mut inside, 1);
    if spilled.is_empty() {
        pen.put(&mut first, "nothing spilled", theme.plain);
    } else {
        pen.put(&mut first, "spilled: ", theme.plain);
        pen.put_names(first, &spilled, &[], theme.bad);
    }
    let rounds = count(scene.trace.facts().rounds.len(), "round");
    pen.put_row(&mut inside, &rounds, theme.plain);
    if scene.build.settings.allocator.builds_graph() {
        pen.put_row(&mut inside, &needs(scene), theme.plain);
    }
    if let Some(Event::Done(DoneStep::Checked { .. })) = scene.event() {
        let mut last = take_bottom(&mut inside, 1);
        pen.put(&mut last, pen.scene.checked_label(), theme.good);
    }
}

/// How few registers the graph can do with.
fn needs(scene: Scene) -> String {
    let bound = scene.bound();
    if bound.at_least == bound.enough {
        format!("graph needs k≥{}", bound.enough)
    } else {
        format!("graph needs k≥{}–{}", bound.at_least, bound.enough)
    }
}
