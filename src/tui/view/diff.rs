//! A new version of the code against the one before it.

use ratatui::layout::Rect;

use crate::ir::{Role, StmtId};
use crate::trace::{Event, Phase, TransformStep};
use crate::tui::draw::{Pen, row, take, width_of, window};

enum Change {
    /// A statement of the old code that is gone or replaced.
    Old(usize),
    /// A statement of the new code, with its mark.
    New(usize, &'static str),
}

impl Pen<'_> {
    /// The rows for the new statements near the cursor.
    fn changes(&self, height: u16) -> Vec<Change> {
        let (version, old) = (self.scene.version(), self.scene.previous());
        let length = version.function.stmts.len();
        let near = window(self.line, length, 2 * height);
        let kept: rustc_hash::FxHashSet<StmtId> = version
            .from
            .iter()
            .skip(near.start.saturating_sub(64))
            .take(near.len() + 128)
            .flatten()
            .copied()
            .collect();
        let mut next_old = version
            .from
            .iter()
            .take(near.start)
            .rev()
            .flatten()
            .next()
            .map_or(0, |&from| from.index() + 1);
        let gone = |range: std::ops::Range<usize>| {
            range
                .filter(|&at| !kept.contains(&StmtId::new(at)))
                .take(height.into())
                .map(Change::Old)
                .collect::<Vec<_>>()
        };
        let mut rows = Vec::new();
        for at in near.clone() {
            match version
                .from
                .get(at)
                .map(|from| from.map(|from| from.index()))
            {
                None => rows.push(Change::New(at, " ")),
                Some(None) => rows.push(Change::New(at, "+")),
                Some(Some(from)) => {
                    rows.extend(gone(next_old..from));
                    let is_same = old.canonical(from) == version.function.canonical(at);
                    rows.extend((!is_same).then_some(Change::Old(from)));
                    rows.push(Change::New(
                        at,
                        if !is_same {
                            "+"
                        } else if from < next_old {
                            "↕"
                        } else {
                            " "
                        },
                    ));
                    next_old = next_old.max(from + 1);
                }
            }
        }
        if near.end == length && self.scene.state.version() > 0 {
            rows.extend(gone(next_old..old.stmts.len()));
        }
        rows
    }

    pub fn diff(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let title = if scene.state.phase() == Phase::Rewrite {
            "Rewrite"
        } else {
            "Transformation"
        };
        let inside = self.pane(area, title, "- before  + after");
        let rows = self.changes(inside.height);
        let anchor = rows
            .iter()
            .position(|change| matches!(change, Change::New(at, _) if *at >= self.line))
            .unwrap_or(rows.len());
        let shown = &rows[window(anchor, rows.len(), inside.height)];
        let text = |change: &Change| match *change {
            Change::Old(at) => (scene.previous().tag(at), scene.previous().text(at)),
            Change::New(at, _) => (scene.number(at), scene.version().labelled(at)),
        };
        let [numbers, longest] = [0, 1].map(|column| {
            shown
                .iter()
                .map(text)
                .map(|text| width_of(if column == 0 { &text.0 } else { &text.1 }))
                .max()
                .unwrap_or(0)
        });
        for (index, change) in shown.iter().enumerate() {
            let mut line = row(inside, index);
            match *change {
                Change::Old(at) => {
                    let is_current = matches!(scene.event(), Some(Event::Transform(TransformStep::Change { old, .. })) if old.index() == at);
                    self.put(&mut line, if is_current { "▸" } else { " " }, theme.accent);
                    self.right(&mut line, numbers, &text(change).0, theme.muted);
                    self.put(
                        &mut line,
                        &format!("- {}", text(change).1),
                        theme.bad.not_bold(),
                    );
                }
                Change::New(at, mark) => {
                    let is_current = self.focus.stmt == Some(at) && mark != " ";
                    self.gutter(
                        &mut line,
                        numbers,
                        at,
                        &text(change).0,
                        is_current.then_some(at),
                    );
                    let style = if mark == " " { theme.plain } else { theme.good };
                    self.put(&mut line, &format!("{mark} "), style);
                    let mut code = take(&mut line, longest + 3);
                    if is_current {
                        _ = self.put(&mut code, &text(change).1, theme.changed)
                    } else {
                        self.statement(code, at, style)
                    }
                    let role = scene.function().stmts[at].role;
                    self.put(
                        &mut line,
                        if role == Role::Reload {
                            "load"
                        } else if role == Role::Spill {
                            "store"
                        } else {
                            ""
                        },
                        theme.muted,
                    );
                }
            }
        }
    }
}
