//! Beside the graph: the stack, and the spill costs or the registers.

use ratatui::layout::Rect;

use super::registers::{self, LISTED};
use crate::explain::Scene;
use crate::ir::Var;
use crate::trace::{Event, Heuristic, Phase, SimplifyStep};
use crate::tui::draw::{Hit, Pen, row, take_bottom, widest, width_of};

pub fn draw(pen: &mut Pen, mut area: Rect) {
    let scene = pen.scene;
    let is_coloring = matches!(scene.state.phase(), Phase::Select | Phase::Done);
    if is_coloring || area.height >= 30 {
        let rows = registers::wanted_height(scene).min(area.height / 2);
        registers::draw(pen, take_bottom(&mut area, rows));
    }
    if !is_coloring {
        let round = scene.trace.facts().rounds.get(scene.state.round());
        let nodes = round.map_or(0, |round| round.nodes.len()).min(100) as u16;
        let rows = (nodes + 3).max(5).min(area.height * 11 / 20);
        costs(pen, take_bottom(&mut area, rows));
    }
    stack(pen, area);
}

/// The removed nodes, the latest first, each with the neighbors that it had then.
fn stack(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let theme = pen.theme;
    let coloring = scene.state.coloring();
    let k = scene.trace.k();
    let top = |rows: u16| coloring.stack.iter().rev().take(rows.into()).copied();
    let is_risky = top(area.height).any(|node| coloring.node(node).degree() >= k);
    let legend = if is_risky {
        "? may spill"
    } else {
        "its neighbors"
    };
    let title = match coloring.stack.len() {
        0 => "Stack".to_owned(),
        depth => format!("Stack ({depth})"),
    };
    let inside = pen.pane(area, &title, legend);
    let names = widest(top(inside.height).map(|node| scene.node(node))).min(inside.width / 2);
    for (index, node) in top(inside.height).enumerate() {
        let mut at = row(inside, index);
        pen.clickable(at, Hit::Name(node));
        let neighbors = scene.members(coloring.node(node).neighbors);
        let mark = if neighbors.len() >= k { "?" } else { " " };
        pen.put(&mut at, mark, theme.bad);
        let style = pen.style_of(node, theme.strong);
        pen.cell(&mut at, names, &scene.node(node), style);
        pen.put_names(at, neighbors, &[], theme.muted);
    }
}

fn costs(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let theme = pen.theme;
    let heuristic = scene.build.settings.switches.spill;
    let inside = pen.pane(area, "Spill costs", "");
    if scene.state.coloring().nodes.is_empty() {
        return;
    }
    let heading = match heuristic {
        Heuristic::Cost => "cost/degree",
        Heuristic::MostNeighbors => "most neighbors",
        Heuristic::FewestNeighbors => "least neighbors",
        Heuristic::FewestUses => "fewest uses",
    };
    pen.put(&mut row(inside, 0), heading, theme.muted);
    let mut nodes = candidates(pen, heuristic);
    nodes.truncate(inside.height.saturating_sub(1).into());
    let names = widest(nodes.iter().map(|&node| scene.node(node))).min(inside.width * 2 / 5);
    for (index, &node) in nodes.iter().enumerate() {
        let mut at = row(inside, index + 1);
        pen.clickable(at, Hit::Name(node));
        let style = pen.style_of(node, theme.strong);
        pen.cell(&mut at, names, &scene.node(node), style);
        let figure = figure(scene, node, heuristic, at.width);
        pen.put(&mut at, &figure, theme.plain);
    }
}

/// The nodes whose costs are listed, the best to spill first.
fn candidates(pen: &Pen, heuristic: Heuristic) -> Vec<Var> {
    let scene = pen.scene;
    if scene.round().nodes.len() <= LISTED {
        return scene.candidates(heuristic);
    }
    if let Some(Event::Simplify(SimplifyStep::Candidate { node, rivals, .. })) = scene.event() {
        return [&[node], scene.members(rivals)].concat();
    }
    match pen.focus.vars.first() {
        Some(&var) => vec![scene.state.coloring().find(var)],
        None => Vec::new(),
    }
}

/// What the heuristic makes of a node. To fit `width` it loses its spaces, and then a quotient
/// loses its working.
fn figure(scene: Scene, node: Var, heuristic: Heuristic, width: u16) -> String {
    if scene.cost(node).is_infinite() {
        return "∞".into();
    }
    let full = scene.figure(node, heuristic);
    if width_of(&full) <= width {
        return full;
    }
    let tight = full.replace(" = ", "=");
    if width_of(&tight) <= width {
        return tight;
    }
    match full.rsplit_once(' ') {
        Some((_, quotient)) if heuristic == Heuristic::Cost => quotient.to_owned(),
        _ => full,
    }
}
