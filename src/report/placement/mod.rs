//! Where the nodes of a drawn graph go, on the screen and on paper.
//!
//! Labels stand in the cells of a terminal. A search moves them about until few lines cross and
//! none comes near a label; a line that still meets one is then bent around it. A graph is arranged
//! once, and that arrangement is stretched and touched up for each size of pane, so it looks the
//! same in all of them.

mod flaws;
mod geometry;
mod search;

use std::ops::Range;

pub use geometry::{Cell, Curve, Label, Point};

/// The bends that a line may take, as the distance of its middle from straight, in dots.
const BENDS: [f64; 11] = [
    0.0, 3.0, -3.0, 5.0, -5.0, 7.0, -7.0, 10.0, -10.0, 14.0, -14.0,
];

/// A graph to be placed.
pub struct Sketch {
    /// By node: the columns of its label.
    pub widths: Vec<u16>,
    pub links: Vec<Link>,
}

/// An edge or a copy.
#[derive(Clone, PartialEq)]
pub struct Link {
    pub a: usize,
    pub b: usize,
    pub is_copy: bool,
    /// How many merges have been made while it is part of the graph.
    pub stages: Range<usize>,
}

/// A size in cells.
#[derive(Clone, Copy, PartialEq)]
pub struct Canvas {
    pub columns: u16,
    pub rows: u16,
}

#[derive(Clone)]
pub struct Placement {
    pub canvas: Canvas,
    /// By node.
    pub labels: Vec<Label>,
}

impl Link {
    fn ends_at(&self, node: usize) -> bool {
        self.a == node || self.b == node
    }

    fn is_seen_with(&self, other: &Self) -> bool {
        self.stages.start < other.stages.end && other.stages.start < self.stages.end
    }
}

impl Sketch {
    /// The room in which it is easy to read.
    pub fn usual_canvas(&self) -> Canvas {
        let side = (self.widths.len() as f64).sqrt();
        let widest = self.widths.iter().copied().max().unwrap_or(0);
        Canvas {
            columns: (11.0 * side) as u16 + widest + 2,
            rows: (5.0 * side) as u16 + 1,
        }
    }

    /// The best arrangement that the search finds on its usual canvas.
    pub fn arrange(&self) -> Placement {
        search::from_scratch(self, self.usual_canvas())
    }

    /// An `arrangement` on another canvas, unless that is narrower than a label.
    pub fn adapt(&self, arrangement: &Placement, canvas: Canvas) -> Option<Placement> {
        let fits = canvas.rows > 0 && self.widths.iter().all(|&width| width <= canvas.columns);
        fits.then(|| search::stretched(self, arrangement, canvas))
    }

    /// How many pairs of lines cross before any merge.
    pub fn crossings(&self, placement: &Placement) -> usize {
        flaws::crossings(self, &placement.labels)
    }

    /// By link: a line that meets no label but its own two. `None` if there is none for some link,
    /// or if two labels touch.
    pub fn lines(&self, placement: &Placement) -> Option<Vec<Curve>> {
        let labels = &placement.labels;
        for (node, label) in labels.iter().enumerate() {
            if labels[..node].iter().any(|other| other.touches(label)) {
                return None;
            }
        }
        self.links
            .iter()
            .map(|link| self.line(link, placement))
            .collect()
    }

    fn line(&self, link: &Link, placement: &Placement) -> Option<Curve> {
        let labels = &placement.labels;
        let (from, to) = (labels[link.a], labels[link.b]);
        let is_twin = |other: &Link| {
            !other.is_copy
                && other.ends_at(link.a)
                && other.ends_at(link.b)
                && other.is_seen_with(link)
        };
        // A copy between nodes that also interfere is bent, so that both lines show.
        let bends = if link.is_copy && self.links.iter().any(is_twin) {
            &BENDS[3..]
        } else {
            &BENDS
        };
        let is_free = |cell: Cell| {
            let mut covering = (0..labels.len()).filter(|&node| labels[node].covers(cell));
            cell.is_on(placement.canvas) && covering.all(|node| link.ends_at(node))
        };
        let shows = |cell: Cell| !from.covers(cell) && !to.covers(cell);
        let mut curves = bends.iter().map(|&bend| Curve::new(from, to, bend));
        curves.find(|curve| curve.cells().all(is_free) && curve.cells().any(shows))
    }
}

#[cfg(test)]
mod tests {
    use super::{Canvas, Link, Sketch};

    fn sketch(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Sketch {
        let link = |(a, b)| Link {
            a,
            b,
            is_copy: false,
            stages: 0..1,
        };
        Sketch {
            widths: vec![4; nodes],
            links: edges.into_iter().map(link).collect(),
        }
    }

    #[test]
    fn a_cycle_and_a_ladder_have_no_crossings() {
        // On a circle in this order, every line of the cycle would cross others.
        let cycle = sketch(9, (0..9).map(|node| (node, (node + 4) % 9)));
        let rails = (0..6).map(|node| (node, node + 2));
        let ladder = sketch(8, rails.chain([(0, 1), (2, 3), (4, 5), (6, 7)]));
        for graph in [cycle, ladder] {
            assert_eq!(graph.crossings(&graph.arrange()), 0);
        }
    }

    #[test]
    fn no_line_runs_through_a_label() {
        let mut drawn = 0;
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let nodes = rng.usize(4..13);
            let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
            let graph = sketch(nodes, pairs.filter(|_| rng.usize(0..nodes) < 4));
            let canvas = Canvas {
                columns: 44,
                rows: 16,
            };
            let placement = graph.adapt(&graph.arrange(), canvas).unwrap();
            let Some(lines) = graph.lines(&placement) else {
                continue;
            };
            drawn += 1;
            for (link, line) in graph.links.iter().zip(lines) {
                for (node, label) in placement.labels.iter().enumerate() {
                    let is_met = line.points().any(|point| label.covers(point.cell()));
                    assert!(link.ends_at(node) || !is_met, "seed {seed}");
                }
            }
        }
        assert_eq!(drawn, 20);
    }
}
