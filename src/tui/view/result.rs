//! The final code, with names on the left and registers on the right.

use ratatui::layout::Rect;

use crate::ir::Role;
use crate::support::words::count;
use crate::trace::{DoneStep, Event};
use crate::tui::draw::{
    Pen, extent, row, take, take_bottom, take_right, take_top, width_of, window,
};

impl Pen<'_> {
    pub fn result(&mut self, mut area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let Some(allocation) = scene.build.allocation(scene.unit) else {
            return;
        };
        let width = area.width;
        let mut side = take_right(&mut area, (width / 4).clamp(20, 44));
        let shown = window(
            self.line,
            allocation.lines.len(),
            area.height.saturating_sub(2),
        );
        let inside = self.pane(
            area,
            &format!("Final code{}", extent(&shown, allocation.lines.len())),
            "x runs it",
        );
        let (numbers, registers) = (self.number_width(&shown), &scene.build.registers);
        let longest = shown
            .clone()
            .map(|at| width_of(&scene.version().labelled(at)))
            .max()
            .unwrap_or(0);
        let column = (longest + 2).min(inside.width.saturating_sub(numbers + 3) / 2);
        for (index, at) in shown.enumerate() {
            let (mut line, placed) = (row(inside, index), &allocation.lines[at]);
            self.gutter(&mut line, numbers, at, &scene.number(at), None);
            self.statement(
                take(&mut line, column),
                at,
                if placed.role == Role::Own {
                    theme.plain
                } else {
                    theme.bad.not_bold()
                },
            );
            take(&mut line, 1);
            match placed.vanishes() {
                true => _ = self.put(&mut line, "(copy removed)", theme.good.not_bold()),
                false => self.code(
                    line,
                    &allocation.text(at, &registers),
                    theme.plain,
                    &|word| {
                        registers
                            .names
                            .iter()
                            .position(|name| name == word)
                            .map(|reg| theme.ink(crate::ir::Reg::new(reg)))
                    },
                ),
            }
        }

        let mut summary = self.pane(take_bottom(&mut side, 7), "Summary", "");
        self.registers(side);
        let spilled: Vec<_> = scene
            .function()
            .all_vars()
            .take(2000)
            .filter(|&var| scene.function().class(var) == crate::ir::Class::Memory)
            .collect();
        let mut first = take_top(&mut summary, 1);
        self.put(
            &mut first,
            if spilled.is_empty() {
                "nothing spilled"
            } else {
                "spilled: "
            },
            theme.plain,
        );
        self.names(first, &spilled, &[], theme.bad);
        let bound = scene.bound();
        let minimum = if bound.at_least == bound.enough {
            bound.enough.to_string()
        } else {
            format!("{}–{}", bound.at_least, bound.enough)
        };
        let needs = scene
            .build
            .settings
            .allocator
            .builds_graph()
            .then(|| format!("graph needs k≥{minimum}"));
        for text in [
            Some(count(scene.trace.facts().rounds.len(), "round")),
            needs,
        ]
        .into_iter()
        .flatten()
        {
            self.put(&mut take_top(&mut summary, 1), &text, theme.plain);
        }
        if matches!(scene.event(), Some(Event::Done(DoneStep::Checked { .. }))) {
            self.put(
                &mut take_bottom(&mut summary, 1),
                "✓ checker passed",
                theme.good,
            );
        }
    }
}
