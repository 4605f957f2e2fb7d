//! The interference graph: drawn whole while it can be read, else as a matrix or as one node's
//! neighborhood.

mod drawing;
mod edges;
mod label;
mod matrix;
mod neighborhood;
mod ring;

use ratatui::layout::{Margin, Rect};

use edges::WHOLE;

use crate::explain::Scene;
use crate::ir::Var;
use crate::tui::draw::Pen;

#[derive(Clone, Copy, PartialEq)]
pub enum GraphMode {
    /// The first that fits of the drawing, the matrix and the neighborhood.
    Best,
    Matrix,
    Neighborhood,
}

impl GraphMode {
    pub const ALL: [Self; 3] = [Self::Best, Self::Matrix, Self::Neighborhood];
}

pub fn draw(pen: &mut Pen, area: Rect, mode: GraphMode) {
    if pen.scene.state.coloring().nodes.is_empty() {
        let text = "The graph is built after liveness. Press ] to get there.";
        pen.notice(area, "Interference", text);
        return;
    }
    match mode {
        GraphMode::Best => best(pen, area),
        GraphMode::Matrix => matrix::draw(pen, area, &title(pen.scene)),
        GraphMode::Neighborhood => neighborhood::draw(pen, area),
    }
}

fn best(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let inside = area.inner(Margin::new(1, 1));
    let visible = scene.trace.visible(scene.state.round());
    let nodes: Vec<Var> = visible.take(WHOLE + 1).collect();
    let label = label::width(scene, &nodes);
    if is_legible(scene, &nodes, inside)
        && let Some(places) = ring::places(inside, nodes.len(), label)
    {
        let legend = if pen.theme.ascii {
            "~~ copy  .n degree"
        } else {
            "╌╌ copy  ·n degree"
        };
        pen.pane(area, &title(scene), legend);
        let edges = edges::among(pen, &nodes);
        let copies = edges::copies(pen);
        drawing::draw(pen, inside, &nodes, &places, &edges, &copies);
    } else if matrix::fits(nodes.len(), label, inside) {
        matrix::draw(pen, area, &title(scene));
    } else {
        neighborhood::draw(pen, area);
    }
}

/// Whether the graph has so few nodes and edges that a drawing of it can be followed.
fn is_legible(scene: Scene, nodes: &[Var], inside: Rect) -> bool {
    let graph = scene.trace.graph(scene.state.round());
    let ends: usize = nodes.iter().map(|&node| graph.neighbors(node).len()).sum();
    let edges = ends / 2;
    let is_sparse = edges <= 70 && edges * 16 <= inside.area() as usize;
    nodes.len() <= 7 || (nodes.len() <= WHOLE && is_sparse)
}

fn title(scene: Scene) -> String {
    if edges::shows_clique(scene) {
        format!("A clique of {}", scene.bound().clique.len())
    } else {
        "Interference".into()
    }
}
