//! The Compare view: two allocators' code by statement, with what each costs when it runs.

use ratatui::layout::Rect;

use crate::pipeline::compare::{Score, same_output};
use crate::support::named::Named;
use crate::support::words::count;
use crate::target::{Code, Why};
use crate::tui::comparing::Side;
use crate::tui::draw::{
    Pen, row, short, take, take_bottom, take_right, take_top, width_of, window,
};

/// Loads and stores that only allocation causes.
fn is_traffic(code: &Code, inst: usize) -> bool {
    matches!(code.listing.sites[inst].why, Why::Reload | Why::Spill) || code.uses_frame(inst)
}

/// Size, cost, executed instructions and memory accesses.
pub(super) fn figures(score: &Score) -> [Option<u64>; 4] {
    let counters = score.run.as_ref().map(|run| run.counters);
    [
        Some(score.size),
        score.cost,
        counters.map(|counters| counters.executed),
        counters.map(|counters| counters.loads + counters.stores),
    ]
}

impl Pen<'_> {
    pub(super) fn compare_sentence(&self) -> String {
        let Some(Ok(sides)) = &self.app.comparing.sides else {
            return String::new();
        };
        let (function, line) = (
            &self.scene.build.program.functions[self.scene.unit],
            self.line,
        );
        if let Some(fault) = sides
            .iter()
            .find_map(|side| side.score.run.as_ref()?.fault.as_ref())
            .filter(|_| self.app.comparing.shows_chart)
        {
            return format!("The counts go up to a {fault}. Press x and e to change the inputs.");
        }
        let Some(written) = function
            .written
            .get(line)
            .filter(|_| !self.app.comparing.shows_chart)
        else {
            return "Every allocator runs on the same inputs. Memory counts the loads and stores that are executed."
                .into();
        };
        let describe = |side: &Side| {
            let accesses = format!(
                "{} to the frame",
                if side.traffic(line) == 1 {
                    "1 access".into()
                } else {
                    format!("{} accesses", side.traffic(line))
                }
            );
            format!(
                "{} has {} and makes {accesses}",
                side.build.settings.allocator.name(),
                count(side.rows[line].len(), "instruction")
            )
        };
        format!(
            "Statement {}: {}; {}.",
            written.number,
            describe(&sides[0]),
            describe(&sides[1])
        )
    }

    pub(super) fn compare_view(&mut self, mut area: Rect) {
        let comparing = &self.app.comparing;
        let sides = match &comparing.sides {
            Some(Ok(sides)) => sides,
            Some(Err(error)) => {
                return self.notice(
                    area,
                    "Compare",
                    &format!("These two cannot be compared here: {}.", error.summary()),
                );
            }
            None if comparing.is_busy() => {
                return self.notice(area, "Compare", "Allocating and running both sides.");
            }
            None => {
                return self.notice(area, "Compare", "Cancelled. Press c twice to start again.");
            }
        };
        if comparing.shows_chart {
            return self.chart(area);
        }
        if area.height >= 36 {
            self.chart(take_bottom(&mut area, 12));
        }
        self.scoreboard(take_top(&mut area, 4), sides);
        self.side_by_side(area, sides);
    }

    fn scoreboard(&mut self, area: Rect, sides: &[Side; 2]) {
        let theme = self.theme;
        let (verdict, style) = match same_output(sides.iter().map(|side| &side.score)) {
            _ if sides.iter().any(|side| {
                side.score
                    .run
                    .as_ref()
                    .is_some_and(|run| run.fault.is_some())
            }) =>
            {
                ("a fault: see m", theme.bad)
            }
            Some(true) => ("✓ same output", theme.good),
            Some(false) => ("✗ outputs differ", theme.bad),
            None => ("cannot run", theme.muted),
        };
        let inside = self.pane(area, "Score", "");
        let mut header = Rect {
            y: area.y,
            height: 1,
            ..inside
        };
        take(&mut header, 12);
        ["size", "cost", "executed", "memory"]
            .into_iter()
            .for_each(|name| {
                self.right(
                    &mut header,
                    9,
                    name,
                    theme.plain.fg(ratatui::style::Color::Reset).not_dim(),
                )
            });
        self.put(
            &mut take_right(&mut header, width_of(&theme.spell(verdict)) + 2),
            &format!(" {verdict} "),
            style.not_dim(),
        );
        let both = [0, 1].map(|side| figures(&sides[side].score));
        let most = both
            .iter()
            .filter_map(|figures| figures[3])
            .max()
            .unwrap_or(0)
            .max(1);
        for (index, side) in sides.iter().enumerate() {
            let mut at = row(inside, index);
            self.cell(
                &mut at,
                11,
                &side.build.settings.allocator.name(),
                theme.strong,
            );
            for (own, other) in both[index].into_iter().zip(both[1 - index]) {
                self.right(
                    &mut at,
                    9,
                    &own.map_or("-".into(), |own| own.to_string()),
                    if own.is_some() && own < other {
                        theme.good
                    } else {
                        theme.plain
                    },
                );
            }
            let bar = (both[index][3].unwrap_or(0) * u64::from(at.width.saturating_sub(1)))
                .div_ceil(most);
            self.put(&mut at, &"■".repeat(bar as usize), theme.bad.not_bold());
        }
    }

    fn side_by_side(&mut self, area: Rect, sides: &[Side; 2]) {
        let (theme, version) = (self.theme, &self.scene.trace.facts().versions[0]);
        let function = &version.function;
        let mut inside = self.pane(
            area,
            "Code",
            "↻ in a loop  L load  S store  C copy  ×n times run",
        );
        let (mut header, mut states) = (take_top(&mut inside, 1), take_bottom(&mut inside, 1));
        let statement = (inside.width * 3 / 10).min(44);
        let column = ((inside.width - statement) / 2).min(56);
        take(&mut header, statement);
        self.cell(
            &mut states,
            statement - 1,
            " registers afterwards",
            theme.muted,
        );
        for side in sides {
            self.cell(
                &mut header,
                column - 1,
                &side.build.settings.allocator.name(),
                theme.accent,
            );
            let state = side.states.get(self.line).filter(|state| !state.is_empty());
            self.instruction(
                take(&mut states, column - 1),
                state.map_or("all empty", |state| state),
                &side.build,
                theme.plain,
            );
            take(&mut states, 1);
        }
        let height = |written: usize| {
            sides
                .iter()
                .map(|side| side.rows[written].len())
                .max()
                .unwrap_or(0)
                .clamp(1, 200)
        };
        let near = window(self.line, function.written.len(), 2 * inside.height);
        let rows: Vec<(usize, usize)> = near
            .flat_map(|written| (0..height(written)).map(move |line| (written, line)))
            .collect();
        let anchor = rows.iter().position(|row| row.0 == self.line).unwrap_or(0);
        for (index, &(written, line)) in rows[window(anchor + 1, rows.len(), inside.height)]
            .iter()
            .enumerate()
        {
            let mut at = row(inside, index);
            let (mut text, stmt) = (
                take(&mut at, statement),
                function
                    .stmts
                    .partition_point(|stmt| (stmt.written.index()) < written),
            );
            take_right(&mut text, 1);
            if line == 0 && stmt < function.stmts.len() {
                let style = self.gutter(
                    &mut text,
                    width_of(&function.number(function.stmts.len() - 1).to_string()),
                    written,
                    &function.number(stmt).to_string(),
                    Some(self.line),
                );
                self.put(
                    &mut text,
                    if version.flow().depth(stmt) > 0 {
                        "↻ "
                    } else {
                        "  "
                    },
                    theme.accent,
                );
                let whole = &function.written[written].text;
                self.put(
                    &mut text,
                    &if function.stmts[stmt].verbatim || whole.is_empty() {
                        version.labelled(stmt)
                    } else {
                        whole.clone()
                    },
                    style,
                );
            }
            for side in sides {
                let mut cell = take(&mut take(&mut at, column), 34);
                let (Some(&inst), Ok(code)) = (side.rows[written].get(line), side.build.code())
                else {
                    continue;
                };
                let why = code.listing.sites[inst].why;
                let (mark, style) = match is_traffic(code, inst) {
                    true if code.stores(inst) => ("S", theme.bad),
                    true => ("L", theme.bad),
                    false if why == Why::Copy => ("C", theme.copy),
                    false => (" ", theme.plain),
                };
                self.cell(
                    &mut cell,
                    1,
                    mark,
                    if mark == " " { style } else { style.reversed() },
                );
                if let Some(run) = side
                    .score
                    .run
                    .as_ref()
                    .filter(|run| mark != " " && run.hits[inst] > 1)
                {
                    let times = format!("×{} ", short(run.hits[inst]));
                    self.put(&mut take_right(&mut cell, width_of(&times)), &times, style);
                }
                take_right(&mut cell, 1);
                self.put(
                    &mut cell,
                    &code.instruction(inst),
                    if mark == " " { style } else { style.not_bold() },
                );
            }
        }
    }
}
