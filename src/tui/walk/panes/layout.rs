//! Which panes the Source, Liveness and Allocate views have at a step, and where each goes.

use ratatui::layout::Rect;

use super::graph::Graph;
use super::{
    code, diff, flow, intervals, liveness, next_use, result, side, source, stack_machine, table,
    tree,
};
use crate::alloc::Panes;
use crate::trace::Phase;
use crate::tui::draw::{Pen, take, take_bottom, take_right};
use crate::tui::recorded::Recording;

/// The text with its syntax tree and the growing translation, or with what was assumed about it.
pub fn source_view(pen: &mut Pen, mut area: Rect, recording: &Recording) {
    let width = area.width;
    let cursor = Some(pen.line);
    match &pen.scene.build.program.tree {
        Some(tree) if pen.scene.step > 0 => {
            source::text(pen, take(&mut area, width * 2 / 5), recording, cursor);
            tree::draw(pen, take(&mut area, width / 4), tree);
            source::translation(pen, area, tree);
        }
        _ => {
            source::assumptions(pen, &mut area);
            source::text(pen, area, recording, cursor);
        }
    }
}

/// The liveness table, or for the simple generator the next-use table, beside the flow graph.
pub fn liveness_view(pen: &mut Pen, mut area: Rect) {
    let scene = pen.scene;
    if let Some(why) = liveness::why_absent(scene) {
        let text = format!("{why}, so there is no liveness to compute.");
        pen.notice(area, "Liveness", &text);
        return;
    }
    let width = area.width;
    let side_width = if width < 110 { 15 } else { (width / 5).min(36) };
    let mut side = take_right(&mut area, side_width);
    let shows_next_use = next_use::is_shown(scene);
    if shows_next_use && scene.state.phase() == Phase::Pack {
        let rows = side.height / 2;
        next_use::locations(pen, take_bottom(&mut side, rows));
    }
    flow::draw(pen, side);
    if shows_next_use {
        next_use::table(pen, area);
    } else {
        liveness::table(pen, area);
    }
}

/// The panes follow the phase and the allocator.
pub fn allocate_view(pen: &mut Pen, mut area: Rect, recording: &Recording, graph: Graph) {
    let scene = pen.scene;
    let has_code = scene.function().graph.is_none();
    match (scene.state.phase(), scene.build.settings.allocator.panes) {
        (Phase::Optimize | Phase::Rewrite, _) => diff::draw(pen, area),
        (_, Panes::StackMachine) => stack_machine(pen, area, recording),
        (_, Panes::Descriptors) => table::draw(pen, area),
        (Phase::Done, _) if has_code => result::draw(pen, area),
        (_, Panes::Intervals) => {
            let side = code_and_side(pen, &mut area);
            intervals::chart(pen, area);
            intervals::active_list(pen, side);
        }
        (_, Panes::Graph) => {
            let side = code_and_side(pen, &mut area);
            graph.draw(pen, area);
            side::draw(pen, side);
        }
    }
}

/// Draws the code, if there is any, in the left of `area`. Cuts a column off its right, and
/// returns that.
fn code_and_side(pen: &mut Pen, area: &mut Rect) -> Rect {
    let width = area.width;
    if pen.scene.function().graph.is_none() {
        let wanted = code::wanted_width(pen, area.height);
        let granted = wanted.clamp(width * 3 / 10, width * 9 / 20);
        code::draw(pen, take(area, granted));
    }
    take_right(area, (width / 5).clamp(17, 36))
}

/// The stack machines work on the tree. A narrow screen shows either it or the text.
fn stack_machine(pen: &mut Pen, mut area: Rect, recording: &Recording) {
    let build = pen.scene.build;
    let (Some(tree), Ok(code)) = (&build.program.tree, build.code()) else {
        return;
    };
    let width = area.width;
    let first = take(&mut area, width * 7 / 20);
    if width >= 120 {
        source::text(pen, first, recording, None);
        tree::draw(pen, take(&mut area, width / 6), tree);
    } else if pen.scene.state.phase() == Phase::Pack {
        tree::draw(pen, first, tree);
    } else {
        source::text(pen, first, recording, None);
    }
    stack_machine::activation_record(pen, take_right(&mut area, 22), code);
    stack_machine::listing(pen, area, code);
}
