//! The flow graph: blocks in the order of the text, forward jumps on their left and back edges on
//! their right.

use std::collections::BTreeMap;

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::ir::BlockId;
use crate::trace::{BlockStep, Event};
use crate::tui::draw::{Hit, Pen, take, take_right, window};

/// The arms of a junction: up, down, left, right.
const JUNCTIONS: [&str; 16] = [
    " ", "│", "│", "│", "─", "╯", "╮", "┤", "─", "╰", "╭", "├", "─", "┴", "┬", "┼",
];

impl Pen<'_> {
    pub fn flow_graph(&mut self, area: Rect) {
        let (scene, theme, flow) = (self.scene, self.theme, self.scene.flow());
        let inside = self.pane(
            area,
            "Flow graph",
            if scene.state.blocks().loops > 0 && !flow.loops.is_empty() {
                "↻ in a loop"
            } else {
                ""
            },
        );
        let known = flow.blocks.len().min(scene.state.blocks().leaders);
        let pitch = if flow.blocks.len() * 4 <= usize::from(inside.height) + 1 {
            4
        } else {
            2
        };
        let current =
            (self.line < scene.function().stmts.len()).then(|| flow.block_of(self.line).index());
        let shown = window(
            current.unwrap_or(0),
            flow.blocks.len(),
            (inside.height + 1) / pitch,
        );
        let width = if inside.width >= 22 { 14 } else { 7 }.min(inside.width);
        let (left, lanes) = (
            inside.x + (inside.width - width) / 2,
            ((inside.width - width) / 2).saturating_sub(1),
        );
        let row_of = |block: usize| match block.checked_sub(shown.start) {
            None => i32::from(inside.y) - 1,
            Some(offset) => {
                i32::from(inside.y)
                    + (offset.min(1000) * usize::from(pitch)) as i32
                    + i32::from(pitch / 4)
            }
        };
        let is_hot = |from: usize| matches!(scene.event(), Some(Event::Blocks(BlockStep::Successors { block })) if block == from);

        let mut jumps: Vec<(usize, usize)> = Vec::new();
        for index in shown.clone() {
            let block = &flow.blocks[index];
            jumps.extend(
                block.succs.iter().map(|&to| (index, to.index())).chain(
                    block
                        .preds
                        .iter()
                        .take(8)
                        .map(|&from| (from.index(), index)),
                ),
            );
        }
        jumps.retain(|&(from, _)| from < scene.state.blocks().connected);
        jumps.sort_by_key(|&(from, to)| (from.abs_diff(to), from));
        jumps.dedup();
        let mut arms: BTreeMap<(i32, i32), (usize, bool)> = BTreeMap::new();
        let mut taken: Vec<(bool, u16, usize, usize)> = Vec::new();
        let mut heads: Vec<(i32, i32, &str, bool)> = Vec::new();
        for (from, to) in jumps {
            let (is_back, low, high) = (to <= from, from.min(to), from.max(to));
            if to == from + 1 {
                heads.push((
                    i32::from(left + width / 2),
                    row_of(from) + i32::from(pitch / 2),
                    "▼",
                    is_hot(from),
                ));
                continue;
            }
            let is_free = |&lane: &u16| {
                taken.iter().all(|other| {
                    (other.0, other.1) != (is_back, lane) || other.3 < low || other.2 > high
                })
            };
            let lane = (0..lanes).find(is_free).unwrap_or(lanes.saturating_sub(1));
            taken.push((is_back, lane, low, high));
            let (edge, outward) = if is_back {
                (i32::from(left + width), 1)
            } else {
                (i32::from(left) - 1, -1)
            };
            let x = edge + outward * (i32::from(lane) + 1);
            let (top, bottom) = (row_of(low), row_of(high) + i32::from(from == to));
            let mut add = |x: i32, y: i32, arm: usize| {
                let entry = arms.entry((x, y)).or_default();
                *entry = (entry.0 | arm, entry.1 || is_hot(from));
            };
            for y in top..=bottom.min(i32::from(inside.bottom())) {
                add(x, y, usize::from(y > top) | usize::from(y < bottom) << 1);
            }
            for y in [top, bottom] {
                add(x, y, if is_back { 4 } else { 8 });
                (0..=i32::from(lane)).for_each(|step| add(edge + outward * step, y, 12));
            }
            heads.push((
                edge,
                row_of(to),
                if is_back { "◀" } else { "▶" },
                is_hot(from),
            ));
        }
        let lines = arms
            .into_iter()
            .map(|((x, y), (arms, is_hot))| (x, y, JUNCTIONS[arms], is_hot));
        for (x, y, symbol, is_hot) in lines.chain(heads) {
            let mut cell = Rect::new(x.max(0) as u16, y.max(0) as u16, 1, 1).intersection(inside);
            self.put(
                &mut cell,
                symbol,
                if is_hot { theme.accent } else { theme.plain },
            );
        }
        for index in shown.clone().filter(|&index| index < known) {
            let style = if current == Some(index) {
                theme.active
            } else {
                theme.strong
            };
            self.block(
                Rect::new(left, row_of(index) as u16, width, 1).intersection(inside),
                index,
                pitch == 4,
                style,
            );
        }
    }

    fn block(&mut self, mut at: Rect, index: usize, boxed: bool, style: Style) {
        let (scene, flow) = (self.scene, self.scene.flow());
        let block = &flow.blocks[index];
        self.clickable(at, Hit::Line(block.stmts.start));
        if boxed {
            self.pane(
                Rect {
                    y: at.y.saturating_sub(1),
                    height: 3,
                    ..at
                },
                "",
                "",
            );
        } else {
            self.put(&mut { at }, "[", self.theme.muted);
            self.put(&mut take_right(&mut { at }, 1), "]", self.theme.muted);
        }
        let in_loop = flow
            .loops_around(BlockId::new(index))
            .take(8)
            .any(|around| around < scene.state.blocks().loops);
        let is_new = matches!(scene.event(), Some(Event::Blocks(BlockStep::Loop { id: found })) if flow.loops_around(BlockId::new(index)).take(8).any(|around| around == found));
        let range = if block.stmts.len() > 1 {
            format!(
                " {}–{}",
                scene.number(block.stmts.start),
                scene.number(block.last())
            )
        } else {
            format!(" {}", scene.number(block.last()))
        };
        let label = format!(
            "B{}{}{}",
            index + 1,
            if at.width > 10 { &range } else { "" },
            if in_loop { " ↻" } else { "" }
        );
        take(&mut at, 1);
        take_right(&mut at, 1);
        let width = usize::from(at.width);
        self.put(
            &mut at,
            &format!("{label:^width$}"),
            if is_new { self.theme.changed } else { style },
        );
    }
}
