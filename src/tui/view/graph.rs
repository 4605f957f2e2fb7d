//! The interference graph: drawn whole while it can be read, else as a matrix or as one node's
//! neighborhood.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::ir::Var;
use crate::trace::{BuildStep, CopyState, Event, Phase, SimplifyStep, Status};
use crate::tui::draw::{Hit, Pen, row, take, width_of, window};

/// Of a larger graph only a part is ever looked at.
const WHOLE: usize = 80;
const NAME: u16 = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum GraphMode {
    Best,
    Matrix,
    Neighborhood,
}

impl GraphMode {
    pub const ALL: [Self; 3] = [Self::Best, Self::Matrix, Self::Neighborhood];
}

type Pairs = BTreeSet<(Var, Var)>;

fn pair(a: Var, b: Var) -> (Var, Var) {
    (a.min(b), a.max(b))
}

/// Places for labels on an ellipse, clockwise from the top, or `None` if they would touch.
fn ring(area: Rect, count: usize, label: u16) -> Option<Vec<Rect>> {
    let across = f64::from(area.width.checked_sub(label)?);
    let down = f64::from(area.height.checked_sub(1)?);
    // A cell is about twice as tall as it is wide, and a few nodes need not fill a large pane.
    let (wide, tall) = (
        across.min(3.2 * down).min(14.0 * count as f64),
        down.min(1.1 * across).min(5.0 * count as f64),
    );
    let place = |x: f64, y: f64| {
        Rect::new(
            area.x + ((across + x * wide) / 2.0).round() as u16,
            area.y + ((down + y * tall) / 2.0).round() as u16,
            label,
            1,
        )
    };
    let turn = if count == 4 { 0.5 } else { 0.0 };
    let by_angle = |index: usize| (TAU * (index as f64 + turn) / count as f64).sin_cos();
    let by_row = |index: usize| {
        let half = count.div_ceil(2);
        let y = 2.0
            * (if index < half {
                index
            } else {
                count - 1 - index
            }) as f64
            / (half.max(2) - 1) as f64
            - 1.0;
        let x = (1.0 - 0.8 * y * y).sqrt();
        (if index < half { x } else { -x }, y)
    };
    let apart = |places: &Vec<Rect>| {
        places.iter().enumerate().all(|(at, a)| {
            places[..at].iter().all(|b| {
                !a.intersects(Rect {
                    x: b.x.saturating_sub(1),
                    width: b.width + 2,
                    ..*b
                })
            })
        })
    };
    let round: Vec<Rect> = (0..count)
        .map(by_angle)
        .map(|(sin, cos)| place(sin, -cos))
        .collect();
    [
        round,
        (0..count).map(by_row).map(|(x, y)| place(x, y)).collect(),
    ]
    .into_iter()
    .find(apart)
}

impl Pen<'_> {
    /// Whether a node's edges count now: it is in the graph, or back in it.
    fn is_present(&self, node: Var) -> bool {
        match self.scene.state.coloring().node(node).status {
            Status::Stacked | Status::Spilled => {
                self.focus.vars.contains(&node) || self.scene.state.phase() == Phase::Done
            }
            _ => true,
        }
    }

    /// The nodes that `node` has edges to so far, up to `most` for each of its names.
    fn neighbors_of(&self, node: Var, most: usize) -> BTreeSet<Var> {
        let (state, graph) = (
            self.scene.state,
            self.scene.trace.graph(self.scene.state.round()),
        );
        let built = |var: Var| {
            graph
                .neighbors(var)
                .iter()
                .take(most.min(state.coloring().node(var).built as usize))
        };
        state
            .coloring()
            .members(node)
            .take(most)
            .flat_map(built)
            .map(|&other| state.coloring().find(other))
            .filter(|&other| !self.scene.is_hidden(other) && other != node)
            .collect()
    }

    fn edges_among(&self, nodes: &[Var]) -> Pairs {
        let state = self.scene.state;
        let ends = nodes
            .iter()
            .copied()
            .filter(|&node| state.coloring().find(node) == node && self.is_present(node));
        ends.flat_map(|a| {
            self.neighbors_of(a, 4 * WHOLE)
                .into_iter()
                .filter(|&b| self.is_present(b))
                .map(move |b| pair(a, b))
        })
        .collect()
    }

    /// The copies that are still copies, the latest first if there are very many.
    fn copies(&self) -> Pairs {
        let state = self.scene.state;
        let all = self
            .scene
            .round()
            .copies
            .iter()
            .zip(&state.coloring().copies)
            .rev()
            .take(4 * WHOLE);
        let open = all
            .filter(|(_, status)| **status != CopyState::Coalesced)
            .map(|(copy, _)| {
                pair(
                    state.coloring().find(copy.dst),
                    state.coloring().find(copy.src),
                )
            });
        open.filter(|&(a, b)| a != b && self.is_present(a) && self.is_present(b))
            .collect()
    }

    fn is_hot(&self, (a, b): (Var, Var)) -> bool {
        let is_in = |node: Var| {
            self.focus.vars.iter().any(|&var| {
                self.scene.state.coloring().nodes.get(var.index()).is_some()
                    && self.scene.state.coloring().find(var) == node
            })
        };
        match self.scene.event() {
            Some(
                Event::Build(BuildStep::Edge { .. })
                | Event::Build(BuildStep::Related { .. })
                | Event::Simplify(SimplifyStep::Refuse { .. })
                | Event::Simplify(SimplifyStep::Constrained { .. })
                | Event::Simplify(SimplifyStep::Frozen { .. }),
            ) => is_in(a) && is_in(b),
            Some(Event::Build(BuildStep::Built)) if self.scene.state.round() == 0 => [a, b]
                .iter()
                .all(|node| self.scene.bound().clique.contains(node)),
            _ => is_in(a) || is_in(b) || self.is_selected(a) || self.is_selected(b),
        }
    }

    pub fn graph(&mut self, area: Rect) {
        let scene = self.scene;
        if scene.state.coloring().nodes.is_empty() {
            return self.notice(
                area,
                "Interference",
                "The graph is built after liveness. Press ] to get there.",
            );
        }
        let inside = area.inner(ratatui::layout::Margin::new(1, 1));
        let nodes: Vec<Var> = scene
            .trace
            .visible(scene.state.round())
            .take(WHOLE + 1)
            .collect();
        let graph = scene.trace.graph(scene.state.round());
        let edges = nodes
            .iter()
            .map(|&node| graph.neighbors(node).len())
            .sum::<usize>()
            / 2;
        let is_sparse = nodes.len() <= 7 || edges * 16 <= inside.area() as usize && edges <= 70;
        let places = (nodes.len() <= WHOLE && is_sparse)
            .then(|| ring(inside, nodes.len(), self.label_width(&nodes)))
            .flatten();
        let fits = nodes.len() + 3 <= usize::from(inside.height)
            && 2 * nodes.len() + usize::from(self.label_width(&nodes)) < usize::from(inside.width);
        let title =
            if scene.event() == Some(Event::Build(BuildStep::Built)) && scene.state.round() == 0 {
                format!("A clique of {}", scene.bound().clique.len())
            } else {
                "Interference".into()
            };
        match (self.app.graph_mode, places) {
            (GraphMode::Best, Some(places)) => {
                self.pane(
                    area,
                    &title,
                    if self.theme.ascii {
                        "~~ copy  .n degree"
                    } else {
                        "╌╌ copy  ·n degree"
                    },
                );
                self.drawing(
                    inside,
                    &nodes,
                    &places,
                    self.edges_among(&nodes),
                    self.copies(),
                );
            }
            (mode, _) if mode == GraphMode::Matrix || (mode == GraphMode::Best && fits) => {
                self.pane(area, &title, "● edge  = copy");
                self.matrix(inside);
            }
            _ => self.neighborhood(area, inside),
        }
    }

    fn label_width(&self, nodes: &[Var]) -> u16 {
        let name = nodes
            .iter()
            .map(|&node| width_of(self.scene.name(node)))
            .max()
            .unwrap_or(1)
            .min(NAME);
        name + 1
            + self
                .scene
                .trace
                .facts()
                .registers
                .iter()
                .map(|name| width_of(name))
                .max()
                .unwrap_or(0)
                .clamp(2, 4)
    }

    /// A node with its degree, its register, or what else has become of it.
    fn label(&mut self, place: Rect, node: Var, centered: bool) {
        let (scene, theme) = (self.scene, self.theme);
        let (state, reg) = (
            scene.state.coloring().node(node),
            scene.state.register(node),
        );
        let (note, style) = match (state.status, reg) {
            (Status::Precolored, Some(reg)) if scene.register(reg) == scene.name(node) => {
                (String::new(), theme.chip(reg))
            }
            (_, Some(reg)) => (format!(" {}", scene.register(reg)), theme.chip(reg)),
            (Status::Merged, _) => (
                format!("={}", scene.name(scene.state.coloring().find(node))),
                theme.copy,
            ),
            (Status::Spilled, _) => (" ✗".into(), theme.bad),
            (Status::Stacked, _) => (" ↓".into(), theme.muted),
            (Status::Absent, _) => (String::new(), theme.muted),
            _ => (format!("·{}", state.degree), theme.plain),
        };
        let name_width =
            width_of(scene.name(node)).min(place.width.saturating_sub(width_of(&note).min(3)));
        let mut at = place;
        take(
            &mut at,
            if centered {
                place.width.saturating_sub(name_width + width_of(&note)) / 2
            } else {
                0
            },
        );
        let in_clique =
            scene.event() == Some(Event::Build(BuildStep::Built)) && self.is_hot((node, node));
        let name_style = if in_clique {
            theme.changed
        } else {
            self.style_of(
                node,
                if state.status == Status::InGraph {
                    theme.strong
                } else {
                    style
                },
            )
        };
        let whole = Rect {
            width: (name_width + width_of(&note)).min(at.width),
            ..at
        };
        whole.positions().for_each(|cell| self.buffer[cell].reset());
        self.put(&mut take(&mut at, name_width), scene.name(node), name_style);
        self.put(&mut at, &note, style);
        self.clickable(place, Hit::Name(node));
    }

    fn drawing(
        &mut self,
        inside: Rect,
        nodes: &[Var],
        places: &[Rect],
        edges: Pairs,
        copies: Pairs,
    ) {
        let place = |node: Var| {
            nodes
                .iter()
                .position(|&other| other == node)
                .map(|index| places[index])
        };
        let mut lines: Vec<(bool, bool, (Var, Var))> = edges
            .iter()
            .map(|&ends| (self.is_hot(ends), false, ends))
            .collect();
        lines.extend(copies.iter().map(|&ends| (self.is_hot(ends), true, ends)));
        lines.sort_unstable();
        for (is_hot, is_copy, (a, b)) in lines {
            let style = match (is_copy, is_hot) {
                (true, _) => self.theme.copy.bold(),
                (false, true) => self.theme.accent,
                (false, false) => self.theme.muted,
            };
            // A copy between nodes that also interfere bows out, so that both lines show.
            let bow = if is_copy && edges.contains(&(a, b)) {
                0.16
            } else {
                0.0
            };
            place(a)
                .zip(place(b))
                .into_iter()
                .for_each(|(from, to)| self.line(inside, [from, to], bow, is_copy, style));
        }
        nodes
            .iter()
            .zip(places)
            .for_each(|(&node, &place)| self.label(place, node, true));
    }

    /// A line of braille dots, two across and four down in each cell; in ASCII, of strokes.
    fn line(&mut self, bounds: Rect, ends: [Rect; 2], bow: f64, dashed: bool, style: Style) {
        let [(x0, y0), (x1, y1)] = ends.map(|end| {
            (
                f64::from(2 * end.x + end.width) - 1.0,
                f64::from(4 * end.y) + 1.5,
            )
        });
        let (dx, dy) = (x1 - x0, y1 - y0);
        let steps = if self.theme.ascii {
            (dx.abs() / 2.0).max(dy.abs() / 4.0)
        } else {
            dx.abs().max(dy.abs())
        }
        .ceil()
        .max(1.0) as u32;
        let stroke = if dy.abs() < 0.7 * dx.abs() {
            '-'
        } else if dy.abs() > 5.0 * dx.abs() {
            '|'
        } else if dx * dy > 0.0 {
            '\\'
        } else {
            '/'
        };
        for step in (0..=steps).filter(|step| !dashed || self.theme.ascii || step % 5 < 3) {
            let along = f64::from(step) / f64::from(steps);
            let out = 4.0 * along * (1.0 - along) * bow;
            let (x, y) = (
                (x0 + dx * along - dy * out).round().max(0.0) as u16,
                (y0 + dy * along + dx * out).round().max(0.0) as u16,
            );
            let position = Position::new(x / 2, y / 4);
            let Some(cell) = self
                .buffer
                .cell_mut(position)
                .filter(|_| bounds.contains(position))
            else {
                continue;
            };
            let dots = cell
                .symbol()
                .chars()
                .next()
                .and_then(|symbol| (symbol as u32).checked_sub(0x2800))
                .filter(|&dots| dots < 256)
                .unwrap_or(0);
            let dot = [[1, 2, 4, 64], [8, 16, 32, 128]][usize::from(x % 2)][usize::from(y % 4)];
            let symbol = if !self.theme.ascii {
                char::from_u32(0x2800 + (dots | dot)).unwrap_or(' ')
            } else if dashed {
                '~'
            } else {
                stroke
            };
            cell.reset();
            cell.set_char(symbol).set_style(style);
        }
    }

    /// The node that a partial picture is about.
    fn center(&self) -> Option<Var> {
        let state = self.scene.state;
        let wanted = self
            .selected
            .iter()
            .chain(&self.focus.vars)
            .chain(state.coloring().stack.last())
            .copied();
        let clique = (state.round() == 0)
            .then(|| self.scene.bound().clique.first().copied())
            .flatten();
        let mut nodes = wanted
            .chain(clique)
            .chain(self.scene.trace.visible(state.round()));
        nodes
            .find(|&var| {
                state
                    .coloring()
                    .nodes
                    .get(var.index())
                    .is_some_and(|node| node.status != Status::Absent || node.built > 0)
            })
            .map(|var| state.coloring().find(var))
    }

    fn neighborhood(&mut self, area: Rect, inside: Rect) {
        let Some(center) = self.center() else {
            return self.notice(area, "Interference", "The graph has no nodes.");
        };
        let state = self.scene.state;
        let copies: Pairs = self
            .copies()
            .into_iter()
            .filter(|&(a, b)| a == center || b == center)
            .collect();
        let neighbors: Vec<Var> = self
            .neighbors_of(center, 4 * WHOLE)
            .into_iter()
            .filter(|&other| self.is_present(other))
            .collect();
        let mut around: Vec<Var> = neighbors
            .iter()
            .copied()
            .chain(copies.iter().map(|&(a, b)| if a == center { b } else { a }))
            .collect();
        around.sort_by_key(|var| (!self.focus.vars.contains(var), *var));
        around.dedup();
        let (total, label) = (
            around.len(),
            self.label_width(&around).max(self.label_width(&[center])),
        );
        let middle = Rect::new(
            inside.x + inside.width.saturating_sub(label) / 2,
            inside.y + inside.height / 2,
            label.min(inside.width),
            1,
        );
        let clear = |places: &Vec<Rect>| places.iter().all(|place| !place.intersects(middle));
        let mut places = (0..=total.min(24))
            .rev()
            .find_map(|count| ring(inside, count, label).filter(clear))
            .unwrap_or_default();
        around.truncate(places.len());
        around.sort_unstable();
        let more = if around.len() < total {
            format!("+{} more  ", total - around.len())
        } else {
            String::new()
        };
        self.pane(
            area,
            &format!("Neighbors of {}", self.scene.node(center)),
            &format!("{more}m: matrix"),
        );
        let spokes = neighbors.iter().map(|&other| pair(center, other)).collect();
        around.push(state.coloring().find(center));
        places.push(middle);
        self.drawing(inside, &around, &places, spokes, copies);
    }

    fn matrix(&mut self, inside: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let all = &scene.round().nodes;
        let all = &all[..all.len()
            - all
                .iter()
                .rev()
                .take_while(|&&var| scene.is_hidden(var))
                .count()];
        let anchor = self
            .center()
            .map_or(0, |center| all.partition_point(|&var| var < center));
        let near = &all[window(anchor, all.len(), inside.height.max(inside.width))];
        let (label, letters) = (
            self.label_width(near),
            near.iter()
                .map(|&var| scene.name(var).chars().count())
                .max()
                .unwrap_or(1)
                .min(3),
        );
        let rows = &all[window(
            anchor,
            all.len(),
            inside.height.saturating_sub(letters as u16),
        )];
        let columns = &all[window(
            anchor,
            all.len(),
            inside.width.saturating_sub(label + 1) / 2,
        )];
        let (edges, copies) = (self.edges_among(rows), self.copies());
        for letter in 0..letters {
            let mut at = row(inside, letter);
            take(&mut at, label + 1);
            for &node in columns {
                let shown = scene
                    .name(node)
                    .chars()
                    .rev()
                    .nth(letters - 1 - letter)
                    .unwrap_or(' ');
                self.put(
                    &mut take(&mut at, 2),
                    &shown.to_string(),
                    if shown == ' ' {
                        theme.plain
                    } else {
                        self.style_of(node, theme.muted)
                    },
                );
            }
        }
        for (index, &node) in rows.iter().enumerate() {
            let mut at = row(inside, letters + index);
            let place = take(&mut at, label + 1);
            self.label(
                Rect {
                    width: place.width.saturating_sub(1),
                    ..place
                },
                node,
                false,
            );
            for ends in columns.iter().map(|&other| pair(node, other)) {
                let (mark, style) = match (edges.contains(&ends), copies.contains(&ends)) {
                    (true, _) => (
                        "●",
                        if self.is_hot(ends) {
                            theme.accent
                        } else {
                            theme.plain
                        },
                    ),
                    (false, true) => ("=", theme.copy),
                    _ => (if ends.0 == ends.1 { " " } else { "·" }, theme.muted),
                };
                self.put(&mut take(&mut at, 2), mark, style);
            }
        }
    }
}
