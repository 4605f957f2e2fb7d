//! The liveness table filling in, or for the simple generator the next-use table, beside the flow
//! graph.

use ratatui::layout::Rect;

use crate::ir::StmtId;
use crate::trace::{BlockStep, Event, GeneratorStep, LivenessStep, Phase};
use crate::tui::draw::{Pen, extent, row, take, take_bottom, take_right, width_of, window};

impl Pen<'_> {
    pub(super) fn liveness_view(&mut self, mut area: Rect) {
        let (scene, state) = (self.scene, self.scene.state);
        if scene.function().graph.is_some() || scene.trace.facts().rounds.is_empty() {
            let why = if scene.function().graph.is_some() {
                "A bare graph has no code"
            } else {
                "This generator keeps every name in memory"
            };
            return self.notice(
                area,
                "Liveness",
                &format!("{why}, so there is no liveness to compute."),
            );
        }
        let width = area.width;
        let mut side = take_right(
            &mut area,
            if width < 110 { 15 } else { (width / 5).min(36) },
        );
        let scans = !scene.trace.facts().next_use.is_empty()
            && (!scene.build.settings.real_liveness
                || !matches!(
                    state.phase(),
                    Phase::Start | Phase::Blocks | Phase::Liveness
                ));
        if scans && state.phase() == Phase::Pack {
            let rows = side.height / 2;
            self.packing(take_bottom(&mut side, rows));
        }
        self.flow_graph(side);
        if scans {
            self.next_use_table(area)
        } else {
            self.liveness_table(area)
        }
    }

    /// The number, the block's name if the statement is a known leader, and the text.
    fn lead(&mut self, at: &mut Rect, stmt: usize, [numbers, blocks, text]: [u16; 3]) {
        let (scene, block) = (self.scene, self.scene.flow().block_of(stmt));
        let style = self.gutter(at, numbers, stmt, &scene.number(stmt), self.focus.stmt);
        let leads =
            scene.flow().blocks[block].stmts.start == stmt && block < scene.state.blocks().leaders;
        let is_new = matches!(scene.event(), Some(Event::Blocks(BlockStep::Leader { block: found })) if found == block);
        if blocks > 0 {
            self.cell(
                at,
                blocks,
                &if leads { block.name() } else { String::new() },
                if is_new {
                    self.theme.changed
                } else {
                    self.theme.accent
                },
            );
        }
        self.statement(take(at, text), stmt, style);
        take(at, 1);
    }

    fn liveness_table(&mut self, area: Rect) {
        let (scene, theme, state) = (self.scene, self.theme, self.scene.state);
        let (length, is_current) = (
            scene.function().stmts.len(),
            scene.step > 0 && scene.round().version == state.version(),
        );
        let shown = window(self.line, length, area.height.saturating_sub(3));
        let title = match (state.phase(), state.liveness().sweep) {
            (Phase::Blocks, _) => "Leaders and blocks".to_owned(),
            (_, 0) => "Liveness".into(),
            (_, sweeps) if state.liveness().settled => {
                format!("Liveness, final after {sweeps} sweeps")
            }
            (_, sweep) => format!("Liveness, sweep {sweep} ↑"),
        };
        let inside = self.pane(
            area,
            &(title + &extent(&shown, length)),
            "in = gen ∪ (out − kill)",
        );
        let facts: Vec<_> = shown
            .clone()
            .map(|at| {
                (
                    scene.successors(at).join(" "),
                    (scene.reads(at), scene.writes(at)),
                )
            })
            .collect();
        let span = |vars: &[crate::ir::Var]| {
            vars.iter()
                .take(20)
                .map(|&var| width_of(scene.name(var)) + 1)
                .sum::<u16>()
                .saturating_sub(1)
        };
        let widest = |width: &dyn Fn(usize) -> u16, least: u16, most: u16| {
            (0..facts.len())
                .map(width)
                .max()
                .unwrap_or(0)
                .clamp(least, most.max(least))
        };
        let (numbers, blocks) = (
            self.number_width(&shown),
            width_of(&format!("B{}", scene.flow().blocks.len())),
        );
        let blocks = if inside.width >= 76 || state.phase() == Phase::Blocks {
            blocks
        } else {
            0
        };
        let succ = widest(&|at| width_of(&facts[at].0), 4, inside.width / 9);
        let (reads, writes) = (
            widest(&|at| span(&facts[at].1.0), 3, inside.width / 8),
            widest(&|at| span(&facts[at].1.1), 4, inside.width / 11),
        );
        let free = inside
            .width
            .saturating_sub(numbers + blocks + succ + reads + writes + 8);
        let text = widest(
            &|at| width_of(&scene.version().labelled(shown.start + at)),
            9,
            free * 12 / 25,
        );
        let sets = (free.saturating_sub(text) / 2).min(48);

        let mut header = row(inside, 0);
        take(&mut header, numbers + 2 + blocks + blocks.min(1));
        for (width, name) in [
            (text, "statement"),
            (succ, "succ"),
            (reads, "gen"),
            (writes, "kill"),
            (sets, "in"),
            (sets, "out"),
        ] {
            self.cell(&mut header, width, name, theme.muted);
        }
        for (index, (at, (successors, (read, written)))) in shown.zip(&facts).enumerate() {
            let mut line = row(inside, index + 1);
            self.lead(&mut line, at, [numbers, blocks, text]);
            if at >= state.liveness().described || !is_current {
                continue;
            }
            let is_new = scene.event()
                == Some(Event::Liveness(LivenessStep::Describe {
                    stmt: StmtId::new(at),
                }));
            self.cell(
                &mut line,
                succ,
                successors,
                if is_new { theme.changed } else { theme.muted },
            );
            let (new_in, new_out) = match scene.event() {
                Some(Event::Liveness(LivenessStep::Live {
                    stmt,
                    live_in,
                    live_out,
                    old_in,
                    old_out,
                })) if stmt.index() == at => {
                    (scene.added(old_in, live_in), scene.added(old_out, live_out))
                }
                _ => Default::default(),
            };
            let columns = [
                (reads, &read[..], if is_new { &read[..] } else { &[] }),
                (writes, written, if is_new { written } else { &[] }),
            ];
            let live = [
                (
                    sets,
                    scene.members(state.liveness().live_in[at]),
                    &new_in[..],
                ),
                (sets, scene.members(state.liveness().live_out[at]), &new_out),
            ];
            for (position, (width, vars, new)) in columns
                .into_iter()
                .chain(live.into_iter().filter(|_| at >= state.liveness().swept_to))
                .enumerate()
            {
                let mut cell = take(&mut line, width);
                take(&mut line, 1);
                match vars {
                    [] if position >= 2 => _ = self.put(&mut cell, "·", theme.muted),
                    _ => self.names(
                        cell,
                        vars,
                        new,
                        if position < 2 {
                            theme.plain
                        } else {
                            theme.strong
                        },
                    ),
                }
            }
        }
    }

    /// Whether the backward scan has reached a statement.
    pub(super) fn is_scanned(&self, at: usize) -> bool {
        let flow = self.scene.flow();
        match self.scene.event() {
            Some(Event::Generator(GeneratorStep::NextUse { stmt })) => {
                (flow.block_of(at), stmt.index()) <= (flow.block_of(stmt.index()), at)
            }
            _ => matches!(
                self.scene.state.phase(),
                Phase::Pack | Phase::Generate | Phase::Done
            ),
        }
    }

    fn next_use_table(&mut self, area: Rect) {
        let (scene, length) = (self.scene, self.scene.function().stmts.len());
        let shown = window(self.line, length, area.height.saturating_sub(3));
        let title = if scene.state.phase() == Phase::Blocks {
            "Leaders and blocks"
        } else {
            "Next use ↑"
        };
        let inside = self.pane(
            area,
            &format!("{title}{}", extent(&shown, length)),
            "a→5: next used in 5",
        );
        let text = shown
            .clone()
            .map(|at| width_of(&scene.version().labelled(at)))
            .max()
            .unwrap_or(0)
            .max(9)
            .min(inside.width / 2);
        let widths = [
            self.number_width(&shown),
            width_of(&format!("B{}", scene.flow().blocks.len())),
            text + 1,
        ];
        let mut header = row(inside, 0);
        take(&mut header, widths[0] + widths[1] + 3);
        self.cell(&mut header, widths[2], "statement", self.theme.muted);
        self.put(&mut header, "its names afterwards", self.theme.muted);
        for (index, at) in shown.enumerate() {
            let mut line = row(inside, index + 1);
            self.lead(&mut line, at, widths);
            if self.is_scanned(at) {
                self.put(
                    &mut line,
                    &scene.next_uses(at),
                    if scene.event()
                        == Some(Event::Generator(GeneratorStep::NextUse {
                            stmt: StmtId::new(at),
                        }))
                    {
                        self.theme.changed
                    } else {
                        self.theme.plain
                    },
                );
            }
        }
    }

    fn packing(&mut self, area: Rect) {
        let inside = self.pane(area, "Locations", "");
        let recent = self.scene.trace.events()[..self.scene.step]
            .iter()
            .rev()
            .take(200)
            .map_while(|event| {
                if let Event::Generator(GeneratorStep::Pack { var, cell }) = *event {
                    Some((cell, var))
                } else {
                    None
                }
            });
        let (packed, new): (Vec<_>, _) = (recent.collect(), self.focus.vars.clone());
        for cell in 0..u32::from(inside.height) {
            let names: Vec<_> = packed
                .iter()
                .filter(|entry| entry.0 == cell)
                .map(|entry| entry.1)
                .collect();
            let mut at = row(inside, cell as usize);
            if !names.is_empty() {
                self.put(&mut at, &format!("{} ", cell + 1), self.theme.accent);
                self.names(at, &names, &new, self.theme.plain);
            }
        }
    }
}
