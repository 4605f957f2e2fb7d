//! The liveness table, as it fills in.

use std::ops::Range;

use ratatui::layout::Rect;

use super::statement::{StatementColumns, block_width};
use crate::explain::Scene;
use crate::ir::sets::Set;
use crate::ir::{StmtId, Var};
use crate::support::words::join;
use crate::trace::{Event, LivenessStep, Phase, State};
use crate::tui::draw::{Pen, SHORT, extent, row, take, widest, width_of, window};

/// What liveness needs to know of a statement.
struct Description {
    stmt: usize,
    successors: String,
    reads: Vec<Var>,
    writes: Vec<Var>,
}

/// The width of each column.
struct Columns {
    statement: StatementColumns,
    successors: u16,
    reads: u16,
    writes: u16,
    /// Of `in`, and of `out`.
    set: u16,
}

/// Why there is no table, if there is none.
pub fn why_absent(scene: Scene) -> Option<&'static str> {
    if scene.function().graph.is_some() {
        Some("A bare graph has no code")
    } else if scene.trace.facts().rounds.is_empty() {
        Some("This generator keeps every name in memory")
    } else {
        None
    }
}

pub fn table(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let length = scene.function().stmts.len();
    let shown = window(pen.line, length, area.height.saturating_sub(3));
    let title = title(scene.state) + &extent(&shown, length);
    let inside = pen.pane(area, &title, "in = gen ∪ (out − kill)");
    let rows: Vec<Description> = shown.clone().map(|stmt| describe(scene, stmt)).collect();
    let columns = Columns::fit(pen, &shown, &rows, inside.width);
    columns.headings(pen, row(inside, 0));

    // After a rewrite, the sets are those of the old code until the next round begins.
    let is_current = scene.step > 0 && scene.round().version == scene.state.version();
    let liveness = scene.state.liveness();
    for (index, description) in rows.iter().enumerate() {
        let mut at = row(inside, index + 1);
        let stmt = description.stmt;
        columns.statement.draw(pen, &mut at, stmt);
        if is_current && stmt < liveness.described {
            columns.description(pen, &mut at, description);
            if stmt >= liveness.swept_to {
                columns.live_sets(pen, &mut at, stmt);
            }
        }
    }
}

fn title(state: &State) -> String {
    let sweep = state.liveness().sweep;
    if state.phase() == Phase::Blocks {
        "Leaders and blocks".into()
    } else if sweep == 0 {
        "Liveness".into()
    } else if state.liveness().settled {
        format!("Liveness, final after {sweep} sweeps")
    } else {
        format!("Liveness, sweep {sweep} ↑")
    }
}

fn describe(scene: Scene, stmt: usize) -> Description {
    Description {
        stmt,
        successors: scene.successors(stmt).join(" "),
        reads: scene.reads(stmt),
        writes: scene.writes(stmt),
    }
}

/// The width of the widest of some lists of names.
fn widest_list<'a>(scene: Scene, lists: impl Iterator<Item = &'a Vec<Var>>) -> u16 {
    let mut most = 0;
    for vars in lists {
        let widths = vars
            .iter()
            .take(20)
            .map(|&var| width_of(scene.name(var)) + 1);
        most = most.max(widths.sum::<u16>().saturating_sub(1));
    }
    most
}

impl Columns {
    /// Each column gets what its rows need, up to a share of `width`, and the sets get the rest.
    fn fit(pen: &Pen, shown: &Range<usize>, rows: &[Description], width: u16) -> Self {
        let scene = pen.scene;
        let number = pen.number_width(shown);
        let has_blocks = width >= 76 || scene.state.phase() == Phase::Blocks;
        let block = if has_blocks { block_width(scene) } else { 0 };
        let successors = widest(rows.iter().map(|row| &row.successors));
        let successors = successors.min(width / 9).max(4);
        let reads = widest_list(scene, rows.iter().map(|row| &row.reads));
        let reads = reads.min(width / 8).max(3);
        let writes = widest_list(scene, rows.iter().map(|row| &row.writes));
        let writes = writes.min(width / 11).max(4);
        let free = width.saturating_sub(number + block + successors + reads + writes + 8);
        let text = pen.statement_width(shown).min(free * 12 / 25).max(9);
        Self {
            statement: StatementColumns {
                number,
                block,
                text,
            },
            successors,
            reads,
            writes,
            set: (free.saturating_sub(text) / 2).min(48),
        }
    }

    fn headings(&self, pen: &mut Pen, mut at: Rect) {
        let style = pen.theme.muted;
        self.statement.heading(pen, &mut at);
        pen.cell(&mut at, self.successors, "succ", style);
        pen.cell(&mut at, self.reads, "gen", style);
        pen.cell(&mut at, self.writes, "kill", style);
        pen.cell(&mut at, self.set, "in", style);
        pen.cell(&mut at, self.set, "out", style);
    }

    fn description(&self, pen: &mut Pen, at: &mut Rect, row: &Description) {
        let theme = pen.theme;
        let stmt = StmtId::new(row.stmt);
        let is_new = pen.scene.event() == Some(Event::Liveness(LivenessStep::Describe { stmt }));
        let style = theme.changed_if(is_new, theme.muted);
        pen.cell(at, self.successors, &row.successors, style);
        for (width, vars) in [(self.reads, &row.reads), (self.writes, &row.writes)] {
            let new: &[Var] = if is_new { vars } else { &[] };
            pen.put_names(take(at, width), vars, new, theme.plain);
            take(at, 1);
        }
    }

    fn live_sets(&self, pen: &mut Pen, at: &mut Rect, stmt: usize) {
        let scene = pen.scene;
        let mut new_in = Vec::new();
        let mut new_out = Vec::new();
        if let Some(Event::Liveness(LivenessStep::Live {
            stmt: updated,
            live_in,
            live_out,
            old_in,
            old_out,
        })) = scene.event()
            && updated == stmt
        {
            new_in = scene.added(old_in, live_in);
            new_out = scene.added(old_out, live_out);
        }
        let liveness = scene.state.liveness();
        self.live_set(pen, at, liveness.live_in[stmt], &new_in);
        self.live_set(pen, at, liveness.live_out[stmt], &new_out);
    }

    fn live_set(&self, pen: &mut Pen, at: &mut Rect, set: Set, new: &[Var]) {
        let mut cell = take(at, self.set);
        take(at, 1);
        let vars = pen.scene.members(set);
        if vars.is_empty() {
            pen.put(&mut cell, "·", pen.theme.muted);
        } else {
            pen.put_names(cell, vars, new, pen.theme.strong);
        }
    }
}

/// The columns that the widest live set of the round takes. Of a long function, only the set with
/// the most names is measured.
pub fn widest_set(scene: Scene) -> u16 {
    let mut sets: Vec<&[Var]> = Vec::new();
    for (_, event) in scene.trace.steps_of(scene.state.round()) {
        if let Event::Liveness(LivenessStep::Live {
            live_in, live_out, ..
        }) = event
        {
            sets.extend([scene.members(live_in), scene.members(live_out)]);
        }
    }
    if scene.function().stmts.len() > SHORT {
        sets = sets
            .into_iter()
            .max_by_key(|set| set.len())
            .into_iter()
            .collect();
    }
    let function = scene.trace.function_of(scene.state.round());
    widest(
        sets.iter()
            .map(|set| join(set.iter().map(|&var| function.name_of(var)), " ")),
    )
}
