//! What the simple generator finds out before it begins: the next uses, and the locations that
//! temporaries share.

use ratatui::layout::Rect;

use super::statement::{StatementColumns, block_width};
use crate::explain::Scene;
use crate::ir::{StmtId, Var};
use crate::trace::{Event, GeneratorStep, Phase};
use crate::tui::draw::{Pen, extent, row, window};

/// Whether the next-use table stands in for the liveness table at this step.
pub fn is_shown(scene: Scene) -> bool {
    let is_early = matches!(
        scene.state.phase(),
        Phase::Start | Phase::Blocks | Phase::Liveness
    );
    let computes_liveness = scene.build.settings.real_liveness && is_early;
    !scene.trace.facts().next_use.is_empty() && !computes_liveness
}

pub fn table(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let theme = pen.theme;
    let length = scene.function().stmts.len();
    let shown = window(pen.line, length, area.height.saturating_sub(3));
    let title = match scene.state.phase() {
        Phase::Blocks => "Leaders and blocks",
        _ => "Next use ↑",
    };
    let title = format!("{title}{}", extent(&shown, length));
    let inside = pen.pane(area, &title, "a→5: next used in 5");
    let columns = StatementColumns {
        number: pen.number_width(&shown),
        block: block_width(scene),
        text: pen.statement_width(&shown).max(9).min(inside.width / 2) + 1,
    };
    let mut header = row(inside, 0);
    columns.heading(pen, &mut header);
    pen.put(&mut header, "its names afterwards", theme.muted);
    for (index, stmt) in shown.enumerate() {
        let mut at = row(inside, index + 1);
        columns.draw(pen, &mut at, stmt);
        if is_scanned(scene, stmt) {
            let is_new = just_scanned(scene) == Some(StmtId::new(stmt));
            let style = theme.changed_if(is_new, theme.plain);
            pen.put(&mut at, &scene.next_uses(stmt), style);
        }
    }
}

fn just_scanned(scene: Scene) -> Option<StmtId> {
    match scene.event()? {
        Event::Generator(GeneratorStep::NextUse { stmt }) => Some(stmt),
        _ => None,
    }
}

/// Whether the scan has reached a statement. It takes the blocks in order, and each backward.
fn is_scanned(scene: Scene, stmt: usize) -> bool {
    let Some(reached) = just_scanned(scene) else {
        return matches!(
            scene.state.phase(),
            Phase::Pack | Phase::Generate | Phase::Done
        );
    };
    let block = scene.flow().block_of(stmt);
    let current = scene.flow().block_of(reached.index());
    block < current || (block == current && reached <= stmt)
}

/// Each location with the temporaries that were packed into it of late, the latest first.
pub fn locations(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let inside = pen.pane(area, "Locations", "");
    let mut by_cell: Vec<Vec<Var>> = vec![Vec::new(); inside.height.into()];
    for event in scene.trace.events()[..scene.step].iter().rev().take(200) {
        let Event::Generator(GeneratorStep::Pack { var, cell }) = *event else {
            break;
        };
        if let Some(names) = by_cell.get_mut(cell.index()) {
            names.push(var);
        }
    }
    let new = pen.focus.vars.clone();
    for (cell, names) in by_cell.iter().enumerate() {
        if !names.is_empty() {
            let mut at = row(inside, cell);
            pen.put(&mut at, &format!("{} ", cell + 1), pen.theme.accent);
            pen.put_names(at, names, &new, pen.theme.plain);
        }
    }
}
