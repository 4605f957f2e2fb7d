//! All allocators at this k, and the two sides' figures against k.

use ratatui::layout::Rect;

use super::compare::figures;
use crate::pipeline::compare::Entry;
use crate::support::named::Named;
use crate::tui::draw::{Pen, row, short, take, take_top, window};

impl Pen<'_> {
    pub(super) fn chart(&mut self, mut area: Rect) {
        let Some(table) = &self.app.comparing.table else {
            return self.notice(
                area,
                "All allocators",
                "Allocating and running each of them at each k.",
            );
        };
        let here: Vec<&Entry> = table
            .iter()
            .filter(|entry| entry.k == self.scene.build.k())
            .collect();
        let board = if area.height < 16 {
            take(&mut area, 60)
        } else {
            take_top(&mut area, here.len() as u16 + 3)
        };
        self.all_allocators(board, &here);
        let runs = table
            .iter()
            .any(|entry| entry.score.as_ref().is_ok_and(|score| score.run.is_some()));
        let measures = [
            (3, "Memory accesses"),
            (2, "Executed"),
            (0, "Size"),
            (1, "Cost"),
        ];
        let shown = &measures[if runs { 0 } else { 2 }..];
        let shown = &shown[..shown.len().min((area.width / 38).max(1).into())];
        let width = area.width / shown.len() as u16;
        for &(measure, title) in shown {
            self.against_k(take(&mut area, width), table, measure, title);
        }
    }

    fn all_allocators(&mut self, area: Rect, entries: &[&Entry]) {
        let theme = self.theme;
        let same = crate::pipeline::compare::same_output(
            entries.iter().filter_map(|entry| entry.score.as_ref().ok()),
        );
        let verdict = same.map_or("", |same| {
            if same {
                "✓ same output"
            } else {
                "✗ outputs differ"
            }
        });
        let inside = self.pane(
            area,
            &format!("All allocators at k={}", self.scene.build.k()),
            verdict,
        );
        let mut header = row(inside, 0);
        take(&mut header, 12);
        ["size", "cost", "executed", "memory"]
            .into_iter()
            .for_each(|name| self.right(&mut header, 8, name, theme.muted));
        let of = |entry: &Entry| entry.score.as_ref().map_or([None; 4], figures);
        let most = entries
            .iter()
            .filter_map(|entry| of(entry)[3])
            .max()
            .unwrap_or(0)
            .max(1);
        for (index, entry) in entries.iter().enumerate() {
            let mut at = row(inside, index + 1);
            self.cell(&mut at, 11, &entry.allocator.name(), theme.strong);
            if let Err(error) = &entry.score {
                self.put(&mut at, error.summary(), theme.muted);
                continue;
            }
            for (measure, figure) in of(entry).into_iter().enumerate() {
                let is_best = figure.is_some()
                    && figure == entries.iter().filter_map(|entry| of(entry)[measure]).min();
                self.right(
                    &mut at,
                    8,
                    &figure.map_or("-".into(), |figure| figure.to_string()),
                    if is_best { theme.good } else { theme.plain },
                );
            }
            let bar =
                (of(entry)[3].unwrap_or(0) * u64::from(at.width.saturating_sub(1))).div_ceil(most);
            self.put(&mut at, &"■".repeat(bar as usize), theme.bad.not_bold());
        }
    }

    /// A row for each k, with the left side's bar growing leftward from it and the right side's
    /// rightward.
    fn against_k(&mut self, area: Rect, table: &[Entry], measure: usize, title: &str) {
        let (theme, allocators) = (self.theme, self.app.comparing.allocators);
        let inside = self.pane(
            area,
            &format!("{title} against k"),
            &format!("{} ◀ k ▶ {}", allocators[0].name(), allocators[1].name()),
        );
        let figure = |group: &[Entry], side: usize| {
            figures(
                group
                    .iter()
                    .find(|entry| entry.allocator == allocators[side])?
                    .score
                    .as_ref()
                    .ok()?,
            )[measure]
        };
        let groups: Vec<&[Entry]> = table.chunk_by(|a, b| a.k == b.k).collect();
        let most = groups
            .iter()
            .flat_map(|group| [figure(group, 0), figure(group, 1)])
            .flatten()
            .max()
            .unwrap_or(0)
            .max(1);
        let half = inside.width.saturating_sub(4) / 2;
        let current = groups
            .iter()
            .position(|group| group[0].k == self.scene.build.k())
            .unwrap_or(0);
        for (index, group) in groups[window(current, groups.len(), inside.height)]
            .iter()
            .enumerate()
        {
            let [left, right] = [0, 1].map(|side| {
                let bar = "■".repeat(
                    (figure(group, side).unwrap_or(0) * u64::from(half.saturating_sub(5)))
                        .div_ceil(most) as usize,
                );
                (figure(group, side).map_or("-".into(), short), bar)
            });
            let mut at = row(inside, index);
            self.right(&mut at, half, &format!("{} {}", left.0, left.1), theme.copy);
            self.right(
                &mut at,
                2,
                &group[0].k.to_string(),
                if group[0].k == self.scene.build.k() {
                    theme.active
                } else {
                    theme.strong
                },
            );
            self.put(
                &mut at,
                &format!("{} {}", right.1, right.0),
                theme.accent.not_bold(),
            );
        }
    }
}
