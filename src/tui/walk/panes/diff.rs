//! A new version of the code against the one before it.

use std::ops::Range;

use ratatui::layout::Rect;
use rustc_hash::FxHashSet;

use crate::explain::Scene;
use crate::ir::{Role, StmtId};
use crate::trace::{Event, Phase, TransformStep};
use crate::tui::draw::{Pen, row, take, widest, window};

#[derive(Clone, Copy)]
enum Change {
    /// A statement of the old code that is gone or replaced.
    Old(usize),
    /// A statement of the new code.
    New(usize, Origin),
}

/// How a statement came into the new code.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Kept,
    Added,
    Moved,
}

impl Change {
    fn number(self, scene: Scene) -> String {
        match self {
            Self::Old(stmt) => scene.previous().tag(stmt),
            Self::New(stmt, _) => scene.number(stmt),
        }
    }

    fn text(self, scene: Scene) -> String {
        match self {
            Self::Old(stmt) => scene.previous().text(stmt),
            Self::New(stmt, _) => scene.version().labelled(stmt),
        }
    }
}

#[derive(Clone, Copy)]
struct Widths {
    number: u16,
    text: u16,
}

pub fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let title = match scene.state.phase() {
        Phase::Rewrite => "Rewrite",
        _ => "Transformation",
    };
    let inside = pen.pane(area, title, "- before  + after");
    let rows = changes(scene, pen.line, inside.height);
    let is_at_cursor = |change: &Change| matches!(*change, Change::New(at, _) if at >= pen.line);
    let anchor = rows.iter().position(is_at_cursor).unwrap_or(rows.len());
    let shown = &rows[window(anchor, rows.len(), inside.height)];
    let widths = Widths {
        number: widest(shown.iter().map(|change| change.number(scene))),
        text: widest(shown.iter().map(|change| change.text(scene))),
    };
    for (index, &change) in shown.iter().enumerate() {
        let at = row(inside, index);
        match change {
            Change::Old(stmt) => old_row(pen, at, widths, stmt),
            Change::New(stmt, origin) => new_row(pen, at, widths, stmt, origin),
        }
    }
}

/// The rows for the new statements near `line`.
fn changes(scene: Scene, line: usize, height: u16) -> Vec<Change> {
    let version = scene.version();
    let old = scene.previous();
    let length = version.function.stmts.len();
    let near = window(line, length, 2 * height);
    let around = version.from.iter().skip(near.start.saturating_sub(64));
    let kept: FxHashSet<StmtId> = around.take(near.len() + 128).flatten().copied().collect();
    let gone = |stmts: Range<usize>| {
        let gone = stmts.filter(|&stmt| !kept.contains(&StmtId::new(stmt)));
        gone.take(height.into()).map(Change::Old)
    };
    let last_old = version.from.iter().take(near.start).flatten().next_back();
    let mut next_old = last_old.map_or(0, |from| from.index() + 1);

    let mut rows = Vec::new();
    for stmt in near.clone() {
        match version.from.get(stmt) {
            None => rows.push(Change::New(stmt, Origin::Kept)),
            Some(None) => rows.push(Change::New(stmt, Origin::Added)),
            Some(Some(from)) => {
                let from = from.index();
                rows.extend(gone(next_old..from));
                if old.canonical(from) != version.function.canonical(stmt) {
                    rows.push(Change::Old(from));
                    rows.push(Change::New(stmt, Origin::Added));
                } else if from < next_old {
                    rows.push(Change::New(stmt, Origin::Moved));
                } else {
                    rows.push(Change::New(stmt, Origin::Kept));
                }
                next_old = next_old.max(from + 1);
            }
        }
    }
    if near.end == length && scene.state.version() > 0 {
        rows.extend(gone(next_old..old.stmts.len()));
    }
    rows
}

fn old_row(pen: &mut Pen, mut at: Rect, widths: Widths, stmt: usize) {
    let theme = pen.theme;
    let previous = pen.scene.previous();
    let marker = match pen.scene.event() {
        Some(Event::Transform(TransformStep::Change { old, .. })) if old == stmt => "▸",
        _ => " ",
    };
    pen.put(&mut at, marker, theme.accent);
    pen.right(&mut at, widths.number, &previous.tag(stmt), theme.muted);
    let text = format!("- {}", previous.text(stmt));
    pen.put(&mut at, &text, theme.bad.not_bold());
}

fn new_row(pen: &mut Pen, mut at: Rect, widths: Widths, stmt: usize, origin: Origin) {
    let scene = pen.scene;
    let theme = pen.theme;
    let (mark, style, marked) = match origin {
        Origin::Kept => ("  ", theme.plain, None),
        Origin::Added => ("+ ", theme.good, pen.focus.stmt),
        Origin::Moved => ("↕ ", theme.good, pen.focus.stmt),
    };
    pen.put_gutter(&mut at, widths.number, stmt, &scene.number(stmt), marked);
    pen.put(&mut at, mark, style);
    let mut code = take(&mut at, widths.text + 3);
    if marked == Some(stmt) {
        pen.put(&mut code, &scene.version().labelled(stmt), theme.changed);
    } else {
        pen.put_statement(code, stmt, style);
    }
    let note = match scene.function().stmts[stmt].role {
        Role::Reload => "load",
        Role::Spill => "store",
        Role::Own => "",
    };
    pen.put(&mut at, note, theme.muted);
}
