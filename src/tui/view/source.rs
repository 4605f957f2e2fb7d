//! The Source view: the text with what was assumed about it, or with its syntax tree and the
//! growing translation. The stack machines, which work on the tree, are drawn here too.

use ratatui::layout::{Margin, Rect};

use crate::ir::NodeId;
use crate::ir::tree::{Translated, Tree};
use crate::target::{Row, Why};
use crate::trace::Phase;
use crate::tui::draw::{
    Pen, extent, row, take, take_bottom, take_right, take_top, width_of, window,
};

const WELCOME: &str = "Press `→` to step, `]` for the next phase, `w` to ask why, `?` for help.";

impl Pen<'_> {
    pub(super) fn source_view(&mut self, mut area: Rect) {
        let width = area.width;
        match &self.scene.build.program.tree {
            Some(tree) if self.scene.step > 0 => {
                self.text(take(&mut area, width * 2 / 5), true);
                self.tree(take(&mut area, width / 4), tree);
                self.translation(area, tree);
            }
            _ => {
                let others = self.scene.build.units.len() - 1;
                let functions = (others > 0).then(|| {
                    format!(
                        "This is {}, one of {} functions; `F` chooses another.",
                        self.app.function_name(),
                        others + 1
                    )
                });
                let notes: Vec<String> = self
                    .app
                    .notes()
                    .into_iter()
                    .chain(functions)
                    .chain([WELCOME.to_owned()])
                    .collect();
                let rows: usize = notes
                    .iter()
                    .map(|note| self.wrap(note, width - 4).len())
                    .sum();
                let most = area.height / 2;
                let place = if width >= 130 {
                    take_right(&mut area, width * 3 / 10)
                } else {
                    take_bottom(&mut area, (rows as u16 + 2).min(most))
                };
                let mut inside = self
                    .pane(place, "Assumptions", "i: all of them")
                    .inner(Margin::new(1, 0));
                for note in notes {
                    self.prose(&mut inside, &note, self.theme.plain);
                    take_top(&mut inside, u16::from(width >= 130));
                }
                self.text(area, true);
            }
        }
    }

    fn text(&mut self, area: Rect, has_cursor: bool) {
        let (recording, span) = (
            &self.app.recording,
            self.scene.source_span().unwrap_or_default(),
        );
        let anchor = if has_cursor {
            self.line
        } else {
            recording.line_of(span.start)
        };
        let (length, shown) = (
            recording.line_starts.len(),
            window(
                anchor,
                recording.line_starts.len(),
                area.height.saturating_sub(2),
            ),
        );
        let inside = self.pane(
            area,
            &format!(
                "{}{}",
                recording.request.source.title(),
                extent(&shown, length)
            ),
            "",
        );
        let numbers = width_of(&shown.end.to_string()).max(2);
        // A marked part that would be off the right edge scrolls the text sideways.
        let first = recording.line_of(span.start);
        let column = recording
            .text
            .get(recording.line_starts[first]..span.start)
            .map_or(0, |before| before.chars().count());
        let shift = (column + span.len().min(12))
            .saturating_sub(inside.width.saturating_sub(numbers + 2).into());
        for (index, line) in shown.enumerate() {
            let (mut at, whole) = (row(inside, index), recording.line(line));
            let skipped = whole
                .char_indices()
                .nth(shift)
                .map_or(whole.len(), |found| found.0);
            let (text, start) = (&whole[skipped..], recording.line_starts[line] + skipped);
            self.right(
                &mut at,
                numbers,
                &(line + 1).to_string(),
                if has_cursor && line == self.line {
                    self.theme.active
                } else {
                    self.theme.muted
                },
            );
            let [from, to] = [span.start, span.end]
                .map(|offset| offset.clamp(start, start + text.len()) - start);
            let from = if to > from {
                to - text[from..to].trim_start().len()
            } else {
                from
            };
            let style = if ["//", "# ", "/*", ";"]
                .iter()
                .any(|mark| whole.trim_start().starts_with(mark))
            {
                self.theme.muted
            } else {
                self.theme.plain
            };
            for (part, style) in [
                (&text[..from], style),
                (&text[from..to], self.theme.changed),
                (&text[to..], style),
            ] {
                self.put(&mut at, &part.chars().take(600).collect::<String>(), style);
            }
        }
    }

    fn tree(&mut self, area: Rect, tree: &Tree) {
        let (routine, current) = (&tree.routines[self.scene.unit], self.scene.tree_node());
        // A node's descendants come just before it, so a long block can be cut down to the children
        // near the current one.
        let near = |children: &'_ [NodeId]| {
            window(
                current.map_or(0, |current| {
                    children.partition_point(|&child| child < current)
                }),
                children.len(),
                area.height.max(64),
            )
        };
        let mut rows: Vec<(NodeId, String)> = Vec::new();
        let mut work = vec![(routine.body, String::new(), "")];
        while let Some((id, stem, branch)) = work.pop() {
            let below = format!(
                "{stem}{}",
                if branch == "├" {
                    "│"
                } else if branch.is_empty() {
                    ""
                } else {
                    " "
                }
            );
            let below: String = below
                .chars()
                .skip(
                    below
                        .chars()
                        .count()
                        .saturating_sub(area.width.saturating_sub(10).into()),
                )
                .collect();
            let children = &tree[id].children;
            work.extend(near(children).rev().map(|at| {
                (
                    children[at],
                    below.clone(),
                    if at + 1 == children.len() {
                        "╰"
                    } else {
                        "├"
                    },
                )
            }));
            rows.push((id, format!("{stem}{branch}")));
        }
        let inside = self.pane(area, "Syntax tree", "");
        let shown = window(
            rows.iter()
                .position(|row| Some(row.0) == current)
                .unwrap_or(0),
            rows.len(),
            inside.height,
        );
        for (index, (id, stem)) in rows[shown].iter().enumerate() {
            let mut at = row(inside, index);
            self.put(&mut at, &format!("{stem} "), self.theme.muted);
            self.put(
                &mut at,
                &tree.caption(*id, routine, &self.scene.build.program.symbols),
                if Some(*id) == current {
                    self.theme.changed
                } else {
                    self.theme.plain
                },
            );
        }
    }

    fn translation(&mut self, area: Rect, tree: &Tree) {
        let (scene, version) = (self.scene, &self.scene.trace.facts().versions[0]);
        let steps = &tree.routines[scene.unit].steps[..scene.state.code().translated];
        let length = steps
            .iter()
            .rev()
            .find_map(|step| {
                if let Translated::Statement(at) = step.1 {
                    Some(at.index() + 1)
                } else {
                    None
                }
            })
            .unwrap_or(0);
        let current = self
            .focus
            .stmt
            .map(|at| scene.function().stmts[at].written.index());
        let shown = window(
            current.unwrap_or(length),
            length,
            area.height.saturating_sub(2),
        );
        let inside = self.pane(area, "Three-address code", "");
        for (index, at) in shown.enumerate() {
            let mut line = row(inside, index);
            self.right(
                &mut line,
                width_of(&length.to_string()).max(2),
                &(at + 1).to_string(),
                self.theme.muted,
            );
            self.put(
                &mut line,
                &version.labelled(at),
                if current == Some(at) {
                    self.theme.changed
                } else {
                    self.theme.plain
                },
            );
        }
    }

    pub(super) fn stack_machine(&mut self, mut area: Rect) {
        let (scene, theme, width) = (self.scene, self.theme, area.width);
        let (Some(tree), Ok(code)) = (&scene.build.program.tree, scene.build.code()) else {
            return;
        };
        if width >= 120 || scene.state.phase() != Phase::Pack {
            self.text(take(&mut area, width * 7 / 20), false);
        }
        if width >= 120 || scene.state.phase() == Phase::Pack {
            self.tree(
                take(
                    &mut area,
                    if width >= 120 {
                        width / 6
                    } else {
                        width * 7 / 20
                    },
                ),
                tree,
            );
        }
        let frame = &code.listing.frames[scene.unit];
        let inside = self.pane(take_right(&mut area, 22), "Activation record", "from $fp");
        for (index, slot) in frame.slots.iter().take(inside.height.into()).enumerate() {
            let mut at = row(inside, index);
            self.right(&mut at, 4, &slot.offset.to_string(), theme.muted);
            self.put(&mut at, &slot.name, theme.plain);
        }
        let (sites, first) = (
            &code.listing.sites[frame.insts.clone()],
            code.listing.row_of[frame.insts.start] - 1,
        );
        let row_after = |lines: usize| {
            sites
                .partition_point(|site| site.line < lines)
                .checked_sub(1)
                .map_or(first, |last| {
                    code.listing.row_of[frame.insts.start + last] + 1
                })
        };
        let end = row_after(match scene.state.phase() {
            Phase::Generate => scene.state.stack_machine().lines,
            Phase::Done => usize::MAX,
            _ => 0,
        });
        let inside = self.pane(area, "MIPS", "");
        for (index, offset) in
            window(row_after(self.line + 1) - first, end - first, inside.height).enumerate()
        {
            let mut at = row(inside, index);
            match code.listing.rows[first + offset] {
                Row::Mark(mark) => self.put(
                    &mut at,
                    &format!("{}:", code.listing.name(mark)),
                    theme.accent,
                ),
                Row::Inst(inst) => {
                    let site = &code.listing.sites[inst];
                    self.put(
                        &mut at,
                        if site.line == self.line { "▸ " } else { "  " },
                        theme.accent,
                    );
                    let is_new = scene.state.phase() == Phase::Generate
                        && site.line + 1 == scene.state.stack_machine().lines;
                    self.put(
                        &mut at,
                        &code.instruction(inst),
                        if is_new {
                            theme.changed
                        } else if matches!(site.why, Why::Spill | Why::Reload) {
                            theme.bad.not_bold()
                        } else {
                            theme.plain
                        },
                    )
                }
            };
        }
    }
}
