//! A graph as a TikZ picture. Nodes are named by number, so that no name of the user's can mean
//! anything to TikZ.

use std::collections::BTreeSet;

use super::escape;
use crate::report::document::{Drawing, Ends, Node};
use crate::report::placement::{Curve, Link, Point, Sketch};

const FILLS: [&str; 8] = [
    "blue", "orange", "green", "violet", "cyan", "yellow", "red", "gray",
];

/// A denser graph has so many crossings wherever its nodes are that a circle is as good.
const MOST_PLACED_EDGES: usize = 70;

/// With more edges, only this many nodes can still be told apart.
const MOST_ON_A_CIRCLE: usize = 16;

/// A name is cut to this many characters.
const LONGEST_NAME: usize = 24;

/// The centimeters of a dot of a placement, across and down.
const DOT: Point = Point { x: 0.105, y: 0.095 };

pub fn write(drawing: &Drawing) -> String {
    let style = r"draw, rounded corners, inner sep=3pt, font=\small\ttfamily";
    let mut text =
        format!("\\begin{{center}}\\begin{{tikzpicture}}[every node/.style={{{style}}}]\n");
    let sketch = sketch(drawing);
    if sketch.links.len() > MOST_PLACED_EDGES && drawing.nodes.len() > MOST_ON_A_CIRCLE {
        return "The graph is too dense to draw.\n".into();
    }
    let (places, curves) =
        placed(&sketch).unwrap_or_else(|| (on_a_circle(drawing.nodes.len()), Vec::new()));
    for (index, (node, place)) in drawing.nodes.iter().zip(places).enumerate() {
        let fill = node
            .color
            .as_ref()
            .map_or("white".into(), |color| format!("{}!20", color.fill(&FILLS)));
        text += &format!(
            "\\node[fill={fill}] (n{index}) at {place} {{{}}};\n",
            escape(&label(node))
        );
    }
    for (index, Link { a, b, is_copy, .. }) in sketch.links.iter().enumerate() {
        let way = match curves.get(index) {
            Some(curve) if curve.bend != 0.0 => {
                format!(".. controls {} ..", coordinate(curve.control()))
            }
            None if *is_copy => "to[bend left=12]".into(),
            _ => "--".into(),
        };
        let dashes = if *is_copy { "[dashed]" } else { "" };
        text += &format!("\\draw{dashes} (n{a}) {way} (n{b});\n");
    }
    format!(
        "{text}\\end{{tikzpicture}}\\par{{\\small {}}}\\end{{center}}",
        escape(&legend(drawing, &sketch))
    )
}

fn legend(drawing: &Drawing, sketch: &Sketch) -> String {
    let mut legend = String::from("Beside each name is the register that it gets.");
    if drawing.nodes.iter().any(|node| node.is_spilled) {
        legend += " × marks a spill.";
    }
    if sketch.links.iter().any(|link| link.is_copy) {
        legend += " A dashed line is a copy.";
    }
    legend
}

fn label(node: &Node) -> String {
    let name: String = node.name.chars().take(LONGEST_NAME).collect();
    match &node.color {
        Some(color) if color.name != name => format!("{name} {}", color.name),
        None if node.is_spilled => format!("{name} ×"),
        _ => name,
    }
}

fn sketch(drawing: &Drawing) -> Sketch {
    let mut links: Vec<Link> = Vec::new();
    for (all, is_copy) in [(&drawing.edges, false), (&drawing.copies, true)] {
        let pairs: BTreeSet<(usize, usize)> = all
            .iter()
            .map(|&Ends { a, b }| (a.min(b), a.max(b)))
            .collect();
        links.extend(
            pairs
                .into_iter()
                .filter(|(a, b)| a != b)
                .map(|(a, b)| Link {
                    a,
                    b,
                    is_copy,
                    stages: 0..1,
                }),
        );
    }
    // The frame of a label takes about a character.
    let widths = drawing
        .nodes
        .iter()
        .map(|node| label(node).chars().count() as u16 + 1);
    Sketch {
        widths: widths.collect(),
        links,
    }
}

/// The coordinates of the nodes, and the lines.
fn placed(sketch: &Sketch) -> Option<(Vec<String>, Vec<Curve>)> {
    if sketch.links.len() > MOST_PLACED_EDGES {
        return None;
    }
    let placement = sketch.adapt(&sketch.arrange(), sketch.usual_canvas())?;
    let places = placement
        .labels
        .iter()
        .map(|label| coordinate(label.middle()));
    Some((places.collect(), sketch.lines(&placement)?))
}

fn coordinate(point: Point) -> String {
    format!("({:.2},{:.2})", point.x * DOT.x, -point.y * DOT.y)
}

fn on_a_circle(nodes: usize) -> Vec<String> {
    let radius = (0.28 * nodes as f64).clamp(1.6, 7.5);
    let place = |index: usize| {
        format!(
            "({:.1}:{radius:.1})",
            90.0 - 360.0 * index as f64 / nodes as f64
        )
    };
    (0..nodes).map(place).collect()
}
