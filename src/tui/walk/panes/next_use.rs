//! What the simple generator finds out before it begins: the next uses, and the locations that
//! temporaries share.

use std::collections::BTreeMap;

use super::statement;
use crate::explain::Scene;
use crate::ir::{StmtId, Var};
use crate::trace::{Event, GeneratorStep, Phase};
use crate::tui::draw::{Column, Hit, Panel, Pen, Phrase, SHORT, Sheet, widest};

/// Whether the next-use table stands in for the liveness table at this step.
pub fn is_shown(scene: Scene) -> bool {
    let is_early = matches!(
        scene.state.phase(),
        Phase::Start | Phase::Blocks | Phase::Liveness
    );
    let computes_liveness = scene.build.settings.real_liveness && is_early;
    !scene.trace.facts().next_use.is_empty() && !computes_liveness
}

/// The width of a pane in which nothing wraps, if no statement has more than three names.
pub fn width(pen: &Pen) -> u16 {
    let scene = pen.scene;
    let length = scene.function().stmts.len();
    statement::width(pen) + statement::block_width(scene) + notes_width(scene, length) + 6
}

fn notes_width(scene: Scene, length: usize) -> u16 {
    // The notes are about the code as the transformations leave it.
    let is_final = scene.state.version().index() + 1 == scene.trace.facts().versions.len();
    if length <= SHORT && is_final {
        widest((0..length).map(|at| scene.next_uses(at))).max(20)
    } else {
        30
    }
}

pub fn panel(pen: &Pen, height: u16) -> Panel {
    let scene = pen.scene;
    let theme = pen.theme;
    let length = scene.function().stmts.len();
    let near = pen.lines_near(length, height);
    let mut columns = statement::columns(scene, true);
    let (mut title, mut legend) = ("Leaders and blocks", "");
    if scene.state.phase() != Phase::Blocks {
        (title, legend) = ("Next use ↑", "a→5: next used in 5");
        columns.push(
            Column::words("its names afterwards")
                .ruled()
                .at_least(notes_width(scene, length)),
        );
    }
    let mut sheet = Sheet::new(theme, columns);
    for stmt in near.clone() {
        let mut cells = statement::cells(pen, stmt, true);
        if is_scanned(scene, stmt) {
            let is_new = just_scanned(scene) == Some(StmtId::new(stmt));
            cells.push(Phrase::new(
                scene.next_uses(stmt),
                theme.changed_if(is_new, theme.plain),
            ));
        }
        sheet.add(cells, Some(Hit::Line(stmt)));
    }
    Panel::new(title, sheet)
        .legend(legend)
        .part_of(near.start, length, pen.line)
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

/// Each location with the temporaries that were packed into it of late.
pub fn locations(pen: &Pen) -> Panel {
    let scene = pen.scene;
    let mut by_cell: BTreeMap<usize, Vec<Var>> = BTreeMap::new();
    let mut latest = None;
    for event in scene.trace.events()[..scene.step].iter().rev().take(60) {
        let Event::Generator(GeneratorStep::Pack { var, cell }) = *event else {
            break;
        };
        by_cell.entry(cell.index()).or_default().insert(0, var);
        latest = latest.or(Some(cell.index()));
    }
    let mut sheet = Sheet::new(pen.theme, [Column::number(""), Column::words("")]);
    for (cell, names) in &by_cell {
        let names = pen.names(names, |var| pen.style_of(var, pen.theme.plain));
        sheet.add(
            [Phrase::new((cell + 1).to_string(), pen.theme.accent), names],
            None,
        );
    }
    let anchor = by_cell.keys().position(|&cell| Some(cell) == latest);
    Panel::new("Locations", sheet).showing(anchor.unwrap_or(0))
}
