//! What the spill heuristic makes of each node.

use super::registers::LISTED;
use crate::ir::Var;
use crate::trace::{Event, Heuristic, SimplifyStep};
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet, Veil};

/// More rows than any screen has.
const MOST: usize = 100;

/// The best to spill comes first.
pub fn panel(pen: &Pen) -> Panel {
    let scene = pen.scene;
    let theme = pen.theme;
    let heuristic = scene.build.settings.switches.spill;
    let legend = match heuristic {
        Heuristic::Cost => "cost/degree",
        Heuristic::MostNeighbors => "most neighbors",
        Heuristic::FewestNeighbors => "fewest neighbors",
        Heuristic::FewestUses => "fewest uses",
    };
    let mut sheet = Sheet::new(theme, [Column::words(""), Column::words("")]);
    if pen.veil != Veil::Nothing {
        sheet.add([Phrase::new("hidden until you answer", theme.muted)], None);
    } else if !scene.state.coloring().nodes.is_empty() {
        for node in candidates(pen, heuristic).into_iter().take(MOST) {
            let figure = if scene.cost(node).is_infinite() {
                "∞".into()
            } else {
                scene.figure(node, heuristic)
            };
            sheet.add(
                [
                    pen.node(node, theme.strong),
                    Phrase::new(figure, theme.plain),
                ],
                None,
            );
        }
    }
    Panel::new("Spill costs", sheet).legend(legend)
}

/// Of a large graph, only the nodes at issue.
fn candidates(pen: &Pen, heuristic: Heuristic) -> Vec<Var> {
    let scene = pen.scene;
    let mut first = Vec::new();
    if let Some(Event::Simplify(SimplifyStep::Candidate {
        node,
        rivals,
        by: Some(_),
    })) = scene.event()
    {
        first = [&[node], scene.members(rivals)].concat();
    }
    if scene.round().nodes.len() <= LISTED {
        let mut others = scene.candidates(heuristic);
        others.retain(|node| !first.contains(node));
        first.extend(others);
    } else if first.is_empty() {
        first.extend(
            pen.focus
                .vars
                .first()
                .map(|&var| scene.state.coloring().find(var)),
        );
    }
    first
}
