//! One round's drawing, planned ahead for all its steps, so that no node has to move: each label
//! has room for the names that will be merged into it, and each line that a merge makes has a way.

use std::sync::OnceLock;

use ratatui::layout::Size;

use super::{edges, label};
use crate::explain::Scene;
use crate::ir::{Class, Var};
use crate::report::placement::{Canvas, Curve, Link, Placement, Sketch};
use crate::trace::{Event, SimplifyStep};

/// No drawing of a larger graph could be followed.
const MOST_NODES: usize = 40;
const MOST_EDGES: usize = 70;

/// The cells that a drawing needs for each of its lines and labels.
const CELLS_FOR_A_LINE: usize = 6;
const CELLS_FOR_A_LABEL: usize = 12;

pub struct Plan {
    /// A merged node stands in the place of the first of its names.
    pub names: Vec<Var>,
    pub sketch: Sketch,
    arrangement: OnceLock<Placement>,
}

/// A plan on a canvas.
pub struct Drawing {
    pub placement: Placement,
    /// By link of the sketch.
    pub lines: Vec<Curve>,
    /// Whether so few lines cross that it is better than a table.
    pub is_legible: bool,
}

impl Plan {
    /// `None` if the round's graph is too large.
    pub fn of(scene: Scene) -> Option<Self> {
        let names = edges::visible_names(scene);
        if names.is_empty() || names.len() > MOST_NODES {
            return None;
        }
        let links = first_links(scene, names);
        if links.len() > MOST_EDGES {
            return None;
        }
        let alone = |&var: &Var| label::name_width(scene, var) + label::note_width(scene, var);
        let sketch = Sketch {
            widths: names.iter().map(alone).collect(),
            links,
        };
        let mut plan = Self {
            names: names.to_vec(),
            sketch,
            arrangement: OnceLock::new(),
        };
        plan.foresee_merges(scene);
        Some(plan)
    }

    fn foresee_merges(&mut self, scene: Scene) {
        let original = self.sketch.links.clone();
        // By place: the node that its name is part of.
        let mut nodes = self.names.clone();
        let mut stage = 0;
        for (_, event) in scene.trace.steps_of(scene.state.round()) {
            let Event::Simplify(SimplifyStep::Coalesce { keep, gone, .. }) = event else {
                continue;
            };
            stage += 1;
            for node in nodes.iter_mut().filter(|node| **node == gone) {
                *node = keep;
            }
            let first_with = |node: Var| nodes.iter().position(|&other| other == node);
            if let Some(place) = first_with(keep) {
                let width = self.merged_width(scene, &nodes, keep);
                self.sketch.widths[place] = self.sketch.widths[place].max(width);
            }
            for link in &original {
                if let (Some(a), Some(b)) = (first_with(nodes[link.a]), first_with(nodes[link.b])) {
                    self.carry_on(a, b, link.is_copy, stage);
                }
            }
        }
    }

    fn merged_width(&self, scene: Scene, nodes: &[Var], keep: Var) -> u16 {
        let mut members: Vec<Var> = Vec::new();
        for (&var, &node) in self.names.iter().zip(nodes) {
            if node == keep {
                members.push(var);
            }
        }
        if !members.contains(&keep) {
            members.push(keep);
        }
        let notes = members.iter().map(|&var| label::note_width(scene, var));
        // A node that is merged with a register goes by that register's name.
        let note = match scene.function().class(keep) {
            Class::Named(_) | Class::Hidden(_) => label::note_width(scene, keep),
            _ => notes.max().unwrap_or(0),
        };
        let names = members
            .iter()
            .map(|&var| label::name_width(scene, var).min(200) + 1);
        names.sum::<u16>() - 1 + note
    }

    /// Notes that a link between two places is part of the graph at a stage.
    fn carry_on(&mut self, a: usize, b: usize, is_copy: bool, stage: usize) {
        if let Some(index) = self.link(a, b, is_copy) {
            self.sketch.links[index].stages.end = stage + 1;
        } else if a != b {
            let stages = stage..stage + 1;
            self.sketch.links.push(Link {
                a: a.min(b),
                b: a.max(b),
                is_copy,
                stages,
            });
        }
    }

    /// Which of the sketch's links joins two places.
    pub fn link(&self, a: usize, b: usize, is_copy: bool) -> Option<usize> {
        let joins =
            |link: &Link| (link.a, link.b) == (a.min(b), a.max(b)) && link.is_copy == is_copy;
        self.sketch.links.iter().position(joins)
    }

    /// `None` if some line would have to run through a label.
    pub fn drawing(&self, room: Size) -> Option<Drawing> {
        let sketch = &self.sketch;
        // A few nodes need not fill a large pane.
        let usual = sketch.usual_canvas();
        let canvas = Canvas {
            columns: room.width.min(usual.columns.saturating_mul(2)),
            rows: room.height.min(usual.rows * 7 / 4),
        };
        let lines = sketch
            .links
            .iter()
            .filter(|link| link.stages.start == 0)
            .count();
        let cells = usize::from(canvas.columns) * usize::from(canvas.rows);
        if cells < lines * CELLS_FOR_A_LINE + self.names.len() * CELLS_FOR_A_LABEL {
            return None;
        }
        let placement = sketch.adapt(self.arrangement.get_or_init(|| sketch.arrange()), canvas)?;
        Some(Drawing {
            lines: sketch.lines(&placement)?,
            is_legible: sketch.crossings(&placement) <= (lines / 2).min(cells / 40),
            placement,
        })
    }
}

/// The edges and copies among `names` before any merge, or as many as show that they are too many.
fn first_links(scene: Scene, names: &[Var]) -> Vec<Link> {
    let graph = scene.trace.graph(scene.state.round());
    let edges = names.iter().flat_map(|&var| {
        graph
            .neighbors(var)
            .iter()
            .map(move |&other| (var, other, false))
    });
    let copies = scene
        .round()
        .copies
        .iter()
        .map(|copy| (copy.dst, copy.src, true));
    let mut links = Vec::new();
    for (a, b, is_copy) in edges.chain(copies) {
        if let (Ok(a), Ok(b)) = (names.binary_search(&a), names.binary_search(&b)) {
            let link = Link {
                a: a.min(b),
                b: a.max(b),
                is_copy,
                stages: 0..1,
            };
            if a != b && links.len() <= MOST_EDGES && !links.contains(&link) {
                links.push(link);
            }
        }
    }
    links
}
