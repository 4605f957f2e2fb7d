//! The code, with a bar for each live range and the register pressure.

use ratatui::layout::Rect;

use crate::ir::Var;
use crate::tui::draw::{Hit, Pen, extent, row, take, take_right, width_of, window};

/// A name is cut to this many columns above its bar.
const LANE: u16 = 5;

impl Pen<'_> {
    fn has_live_sets(&self) -> bool {
        self.scene.state.liveness().settled
            && self.scene.round().version == self.scene.state.version()
    }

    /// The names that are live or written somewhere in the lines shown.
    pub fn names_in_view(&self, height: u16) -> Vec<Var> {
        let (function, state) = (self.scene.function(), self.scene.state);
        let shown = window(self.line, function.stmts.len(), height);
        let mut names: Vec<Var> = Vec::new();
        for at in shown.clone().filter(|_| self.has_live_sets()) {
            if at == shown.start
                || self.scene.flow().blocks[self.scene.flow().block_of(at)]
                    .stmts
                    .start
                    == at
            {
                names.extend(
                    self.scene
                        .members(state.liveness().live_in[at])
                        .iter()
                        .take(64),
                );
            }
            names.extend(
                function.stmts[at]
                    .op
                    .def()
                    .filter(|&var| function.class(var) != crate::ir::Class::Memory),
            );
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    fn lane_width(&self, var: Var) -> u16 {
        width_of(self.scene.name(var)).min(LANE) + 1
    }

    /// The width that shows all text and all bars.
    pub fn code_width(&self, height: u16) -> u16 {
        let shown = window(
            self.line,
            self.scene.function().stmts.len(),
            height.saturating_sub(3),
        );
        let text = shown
            .map(|at| width_of(&self.scene.version().labelled(at)))
            .max()
            .unwrap_or(0);
        let lanes: u16 = self
            .names_in_view(height.saturating_sub(3))
            .iter()
            .take(100)
            .map(|&var| self.lane_width(var))
            .sum();
        // A long function scrolls, and its pane must not change its width as it does.
        if self.scene.function().stmts.len() + 3 > usize::from(height) {
            u16::MAX
        } else {
            text + lanes + 12
        }
    }

    pub fn code_pane(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let (function, length) = (scene.function(), scene.function().stmts.len());
        let shown = window(self.line, length, area.height.saturating_sub(3));
        let inside = area.inner(ratatui::layout::Margin::new(1, 1));
        let numbers = self.number_width(&shown);
        let longest = shown
            .clone()
            .map(|at| width_of(&scene.version().labelled(at)))
            .max()
            .unwrap_or(0);
        let free = inside.width.saturating_sub(numbers + 2 + 4);
        let mut room = free.saturating_sub(longest.min((free / 2).max(12)) + 1);

        // The names at issue get a bar first, then those live at the cursor, then the rest while
        // there is room.
        let mut lanes = self.names_in_view(shown.len() as u16);
        let at_cursor = scene
            .state
            .liveness()
            .live_out
            .get(self.line)
            .copied()
            .unwrap_or_default();
        lanes.sort_by_key(|&var| {
            (
                !self.focus.vars.contains(&var) && !self.is_selected(var),
                !scene.trace.facts().pool.has(at_cursor, var),
            )
        });
        let (all, [set, last]) = (
            lanes.len(),
            if theme.ascii {
                ["o", "'"]
            } else {
                ["┬", "┴"]
            },
        );
        lanes.retain(|&var| {
            room.checked_sub(self.lane_width(var))
                .map(|left| room = left)
                .is_some()
        });
        lanes.sort_unstable();
        let legend = match all - lanes.len() {
            0 => format!("{set} set  {last} last use  ! over k"),
            hidden => format!(
                "{} not shown  ! over k",
                crate::support::words::count(hidden, "bar")
            ),
        };
        self.pane(area, &format!("Code{}", extent(&shown, length)), &legend);
        let bars: u16 = lanes.iter().map(|&var| self.lane_width(var)).sum();
        let text_width = (free.saturating_sub(bars + 1)).min(longest + 2);
        let ink = |var: Var| {
            scene
                .state
                .register(var)
                .map_or(theme.muted, |reg| theme.ink(reg))
        };

        let mut header = row(inside, 0);
        take(&mut header, numbers + 3 + text_width);
        for &var in &lanes {
            let mut lane = take(&mut header, self.lane_width(var));
            self.clickable(
                Rect {
                    height: inside.height,
                    ..lane
                },
                Hit::Name(var),
            );
            take_right(&mut lane, 1);
            self.put(
                &mut lane,
                scene.name(var),
                self.style_of(var, ink(var).patch(theme.strong)),
            );
        }
        self.put(
            &mut header,
            if self.has_live_sets() { "live" } else { "" },
            theme.muted,
        );
        for (index, at) in shown.enumerate() {
            let mut line = row(inside, index + 1);
            let mut text = take(&mut line, numbers + 3 + text_width);
            take_right(&mut text, 1);
            let style = self.gutter(&mut text, numbers, at, &scene.number(at), self.focus.stmt);
            self.statement(text, at, style);
            if !self.has_live_sets() {
                continue;
            }
            let (live_in, live_out, pool) = (
                scene.state.liveness().live_in[at],
                scene.state.liveness().live_out[at],
                &scene.trace.facts().pool,
            );
            for &var in &lanes {
                let mark = match (
                    pool.has(live_in, var),
                    function.stmts[at].op.def() == Some(var),
                    pool.has(live_out, var),
                ) {
                    (true, true, _) => "┼",
                    (true, false, true) => "│",
                    (true, false, false) => last,
                    (false, _, true) => set,
                    (false, true, false) => "·",
                    (false, false, false) => " ",
                };
                let is_marked = self.focus.vars.contains(&var) || self.is_selected(var);
                let style = if is_marked && scene.state.register(var).is_none() {
                    theme.strong
                } else {
                    ink(var)
                };
                self.put(&mut take(&mut line, self.lane_width(var)), mark, style);
            }
            let pressure = pool[live_in].len().max(pool[live_out].len());
            let is_over = pressure > scene.trace.k();
            self.put(
                &mut line,
                &format!("{pressure:>2}{}", if is_over { "!" } else { "" }),
                if is_over { theme.bad } else { theme.muted },
            );
        }
    }
}
