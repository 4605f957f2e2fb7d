//! Linear scan: the chart of intervals, and the active list.

use ratatui::layout::Rect;

use crate::trace::{Event, Phase, ScanStep, SpillStep};
use crate::tui::draw::{Hit, Pen, extent, row, take, take_bottom, width_of, window};

impl Pen<'_> {
    pub fn intervals(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        if !scene.state.is_assigning() {
            return self.notice(
                area,
                "Intervals",
                "The intervals are found after liveness. Press ] to get there.",
            );
        }
        let (order, interval) = (&scene.round().intervals.order, |var: crate::ir::Var| {
            scene.round().intervals.of[var]
        });
        let order = &order[..if scene.state.phase() == Phase::Intervals {
            scene.state.scan().found
        } else {
            order.len()
        }];
        let current = match scene.event() {
            Some(
                Event::Scan(ScanStep::Expire { by: var, .. })
                | Event::Scan(ScanStep::Take { var, .. })
                | Event::Scan(ScanStep::Evict { var, .. })
                | Event::Scan(ScanStep::Interval { var })
                | Event::Spill(SpillStep::Spill { var }),
            ) => Some(var),
            _ => None,
        };
        let anchor = current.map_or(0, |var| {
            order.partition_point(|&other| {
                (interval(other).start, other) < (interval(var).start, var)
            })
        });
        let shown = window(anchor, order.len(), area.height.saturating_sub(3));
        let inside = self.pane(
            area,
            &format!("Intervals{}", extent(&shown, order.len())),
            "┆ the scan",
        );
        let shown = &order[shown];
        let names = shown
            .iter()
            .map(|&var| width_of(scene.name(var)))
            .max()
            .unwrap_or(0)
            .min(8);
        let columns = u32::from(inside.width.saturating_sub(names + 5)).max(1);
        // The axis is the whole function if that can be read, and else the stretch around the names
        // shown.
        let length = 2 * scene.function().stmts.len() as u32 + 1;
        let first = if length <= 4 * columns {
            0
        } else {
            shown.first().map_or(0, |&var| interval(var).start.offset())
        };
        let span = if length <= 4 * columns {
            length
        } else {
            (shown.last().map_or(0, |&var| interval(var).start.offset()) - first).max(columns) * 3
                / 2
        };
        let column = |position: u32| {
            (u64::from(position.saturating_sub(first)) * u64::from(columns) / u64::from(span))
                .min(u64::from(columns) - 1) as u16
        };
        let mut axis = row(inside, 0);
        take(&mut axis, names + 5);
        let mut free = 0;
        for position in (first..length.min(first + span))
            .filter(|position| position % 2 == 1)
            .step_by((span / columns).max(1) as usize)
        {
            let (mut at, label) = (axis, scene.number((position as usize - 1) / 2));
            if column(position) >= free && column(position) + width_of(&label) <= axis.width {
                take(&mut at, column(position));
                free = column(position) + self.put(&mut at, &label, theme.muted).width + 1;
            }
        }
        for (index, &var) in shown.iter().enumerate() {
            let mut at = row(inside, index + 1);
            self.clickable(at, Hit::Name(var));
            self.cell(
                &mut at,
                names,
                scene.name(var),
                self.style_of(var, theme.strong),
            );
            let (label, mark, style) =
                match (scene.state.register(var), scene.state.is_spilled(var)) {
                    (Some(reg), _) => (scene.register(reg), "■", theme.ink(reg)),
                    (_, true) => ("✗", "░", theme.bad),
                    _ => ("", "─", theme.muted),
                };
            self.cell(&mut at, 3, label, style);
            if let Some(scan) = current.filter(|_| scene.state.phase() == Phase::Scan) {
                let mut line = at;
                take(&mut line, column(interval(scan).start.offset()));
                self.put(&mut line, "┆", theme.accent);
            }
            let (from, to) = (
                column(interval(var).start.offset()),
                column(interval(var).end.offset() + 1),
            );
            take(&mut at, from);
            self.put(&mut at, &mark.repeat(usize::from(to - from).max(1)), style);
        }
    }

    pub fn active_list(&mut self, mut area: Rect) {
        let (scene, rows) = (
            self.scene,
            (self.scene.trace.k() as u16 + 3).min(area.height / 2),
        );
        self.registers(take_bottom(&mut area, rows));
        let inside = self.pane(area, "Active", "by their ends");
        for (index, &var) in scene
            .state
            .scan()
            .active
            .iter()
            .take(inside.height.into())
            .enumerate()
        {
            let mut at = row(inside, index);
            scene
                .state
                .register(var)
                .into_iter()
                .for_each(|reg| _ = self.put(&mut at, scene.register(reg), self.theme.chip(reg)));
            take(&mut at, 1);
            self.put(
                &mut at,
                scene.name(var),
                self.style_of(var, self.theme.strong),
            );
            self.put(
                &mut at,
                &format!(" to {}", scene.point(scene.round().intervals.of[var].end)),
                self.theme.muted,
            );
        }
    }
}
