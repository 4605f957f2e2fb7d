//! The adjacency matrix, or the part of it around one node.

use ratatui::layout::{Margin, Rect};

use super::edges::{self, Pair};
use super::label::{self, Align};
use crate::explain::Scene;
use crate::ir::Var;
use crate::tui::draw::{Pen, row, take, take_right, window};

/// Whether the whole matrix can be seen at once.
pub fn fits(nodes: usize, label: u16, inside: Rect) -> bool {
    nodes + 3 <= usize::from(inside.height)
        && 2 * nodes + usize::from(label) < usize::from(inside.width)
}

pub fn draw(pen: &mut Pen, area: Rect, title: &str) {
    let scene = pen.scene;
    let theme = pen.theme;
    pen.pane(area, title, "● edge  = copy");
    let inside = area.inner(Margin::new(1, 1));
    let all = visible_nodes(scene);
    let center = edges::center(pen);
    let anchor = center.map_or(0, |center| all.partition_point(|&var| var < center));
    let around = |count: u16| &all[window(anchor, all.len(), count)];
    let near = around(inside.height.max(inside.width));
    let label = label::width(scene, near);
    let lengths = near.iter().map(|&var| scene.name(var).chars().count());
    let letters = lengths.max().unwrap_or(1).min(3);
    let rows = around(inside.height.saturating_sub(letters as u16));
    let columns = around(inside.width.saturating_sub(label + 1) / 2);

    // The last letters of each name run down above its column.
    for letter in 0..letters {
        let mut at = row(inside, letter);
        take(&mut at, label + 1);
        letters_of(pen, at, columns, letters - 1 - letter);
    }
    let edges = edges::among(pen, rows);
    let copies = edges::copies(pen);
    for (index, &node) in rows.iter().enumerate() {
        let mut at = row(inside, letters + index);
        let mut place = take(&mut at, label + 1);
        take_right(&mut place, 1);
        label::draw(pen, place, node, Align::Left);
        for &other in columns {
            let ends = Pair::new(node, other);
            let (mark, style) = if edges.contains(&ends) {
                ("●", theme.accent_if(edges::is_hot(pen, ends), theme.plain))
            } else if copies.contains(&ends) {
                ("=", theme.copy)
            } else if node == other {
                (" ", theme.muted)
            } else {
                ("·", theme.muted)
            };
            pen.put(&mut take(&mut at, 2), mark, style);
        }
    }
}

/// The round's nodes without the hidden ones, which come last.
fn visible_nodes(scene: Scene<'_>) -> &[Var] {
    let nodes = &scene.round().nodes;
    let last = nodes.iter().rposition(|&var| !scene.is_hidden(var));
    &nodes[..last.map_or(0, |last| last + 1)]
}

/// One letter of each name, counted from its end.
fn letters_of(pen: &mut Pen, mut at: Rect, nodes: &[Var], from_end: usize) {
    for &node in nodes {
        let letter = pen
            .scene
            .name(node)
            .chars()
            .nth_back(from_end)
            .unwrap_or(' ');
        let style = match letter {
            ' ' => pen.theme.plain,
            _ => pen.style_of(node, pen.theme.muted),
        };
        pen.put(&mut take(&mut at, 2), &letter.to_string(), style);
    }
}
