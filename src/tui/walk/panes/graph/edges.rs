//! What the graph has at this step, and which parts of it are at issue.

use std::collections::BTreeSet;

use crate::explain::Scene;
use crate::ir::Var;
use crate::trace::{BuildStep, CopyState, Event, Phase, RoundId, SimplifyStep, Status};
use crate::tui::draw::Pen;

/// Of a graph with more nodes, only a part is ever looked at.
pub const WHOLE: usize = 80;
/// At most this many neighbors of a name, names of a node, or copies are looked at.
const MOST: usize = 4 * WHOLE;

/// The two ends of an edge or of a copy.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub low: Var,
    pub high: Var,
}

impl Pair {
    pub fn new(a: Var, b: Var) -> Self {
        Self {
            low: a.min(b),
            high: a.max(b),
        }
    }

    /// The other end, if `node` is one.
    pub fn opposite(self, node: Var) -> Option<Var> {
        if node == self.low {
            Some(self.high)
        } else if node == self.high {
            Some(self.low)
        } else {
            None
        }
    }
}

pub type Pairs = BTreeSet<Pair>;

/// Whether a node's edges count at this step: it is in the graph, or back in it.
fn is_present(pen: &Pen, node: Var) -> bool {
    let state = pen.scene.state;
    match state.coloring().node(node).status {
        Status::Stacked | Status::Spilled => pen.is_focused(node) || state.phase() == Phase::Done,
        _ => true,
    }
}

/// The present nodes that `node` has edges to so far.
pub fn neighbors(pen: &Pen, node: Var) -> BTreeSet<Var> {
    let scene = pen.scene;
    let coloring = scene.state.coloring();
    let graph = scene.trace.graph(scene.state.round());
    let mut neighbors = BTreeSet::new();
    for var in coloring.members(node).take(MOST) {
        let built = coloring.node(var).built as usize;
        for &other in graph.neighbors(var).iter().take(built.min(MOST)) {
            let other = coloring.find(other);
            if other != node && !scene.is_hidden(other) && is_present(pen, other) {
                neighbors.insert(other);
            }
        }
    }
    neighbors
}

/// The edges that have an end among `nodes`.
pub fn among(pen: &Pen, nodes: &[Var]) -> Pairs {
    let coloring = pen.scene.state.coloring();
    let mut edges = Pairs::new();
    for &node in nodes {
        if coloring.find(node) == node && is_present(pen, node) {
            let neighbors = neighbors(pen, node);
            edges.extend(neighbors.into_iter().map(|other| Pair::new(node, other)));
        }
    }
    edges
}

/// The copies that are still copies, or the latest of them if there are very many.
pub fn copies(pen: &Pen) -> Pairs {
    let coloring = pen.scene.state.coloring();
    let all = pen.scene.round().copies.iter().zip(&coloring.copies);
    let mut copies = Pairs::new();
    for (copy, &state) in all.rev().take(MOST) {
        if state == CopyState::Coalesced {
            continue;
        }
        let dst = coloring.find(copy.dst);
        let src = coloring.find(copy.src);
        if dst != src && is_present(pen, dst) && is_present(pen, src) {
            copies.insert(Pair::new(dst, src));
        }
    }
    copies
}

/// When the first graph is complete, its largest known clique is pointed out.
pub fn shows_clique(scene: Scene) -> bool {
    scene.event() == Some(Event::Build(BuildStep::Built)) && scene.state.round() == RoundId::FIRST
}

/// Whether an edge or a copy stands out.
pub fn is_hot(pen: &Pen, pair: Pair) -> bool {
    let scene = pen.scene;
    let ends = [pair.low, pair.high];
    if shows_clique(scene) {
        return ends.iter().all(|end| scene.bound().clique.contains(end));
    }
    match scene.event() {
        Some(
            Event::Build(BuildStep::Edge { .. } | BuildStep::Related { .. })
            | Event::Simplify(
                SimplifyStep::Refuse { .. }
                | SimplifyStep::Constrained { .. }
                | SimplifyStep::Frozen { .. },
            ),
        ) => ends.iter().all(|&end| has_focus(pen, end)),
        _ => ends
            .iter()
            .any(|&end| has_focus(pen, end) || pen.is_selected(end)),
    }
}

/// Whether the event is about one of a node's names.
fn has_focus(pen: &Pen, node: Var) -> bool {
    let coloring = pen.scene.state.coloring();
    let is_member = |&var: &Var| coloring.nodes.get(var).is_some() && coloring.find(var) == node;
    pen.focus.vars.iter().any(is_member)
}

/// The node that a partial picture is about: the selected one, the event's, the top of the stack,
/// one of the clique, or any.
pub fn center(pen: &Pen) -> Option<Var> {
    let scene = pen.scene;
    let coloring = scene.state.coloring();
    let round = scene.state.round();
    let in_clique = if round == RoundId::FIRST {
        scene.bound().clique.first()
    } else {
        None
    };
    let wanted = pen.selected.iter().chain(&pen.focus.vars);
    let wanted = wanted.chain(coloring.stack.last()).chain(in_clique);
    let is_known = |&var: &Var| {
        let node = coloring.nodes.get(var);
        node.is_some_and(|node| node.status != Status::Absent || node.built > 0)
    };
    let var = wanted
        .copied()
        .chain(scene.trace.visible(round))
        .find(is_known)?;
    Some(coloring.find(var))
}
