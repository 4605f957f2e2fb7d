//! One node in the middle, with as many of its neighbors around it as there is room for.

use ratatui::layout::{Margin, Rect};

use super::edges::{self, Pair, Pairs};
use super::{drawing, label, ring};
use crate::ir::Var;
use crate::tui::draw::Pen;

const MOST_AROUND: usize = 24;

pub fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let Some(center) = edges::center(pen) else {
        pen.notice(area, "Interference", "The graph has no nodes.");
        return;
    };
    let neighbors = edges::neighbors(pen, center);
    let spokes: Pairs = neighbors
        .iter()
        .map(|&other| Pair::new(center, other))
        .collect();
    let mut copies = edges::copies(pen);
    copies.retain(|copy| copy.opposite(center).is_some());
    let mut nodes: Vec<Var> = neighbors.into_iter().collect();
    nodes.extend(copies.iter().filter_map(|copy| copy.opposite(center)));
    // Those at issue are the last to be left out.
    nodes.sort_by_key(|&var| (!pen.is_focused(var), var));
    nodes.dedup();

    let inside = area.inner(Margin::new(1, 1));
    let label = label::width(scene, &nodes).max(label::width(scene, &[center]));
    let middle = Rect {
        x: inside.x + inside.width.saturating_sub(label) / 2,
        y: inside.y + inside.height / 2,
        width: label.min(inside.width),
        height: 1,
    };
    let mut places = places_around(middle, inside, nodes.len(), label);
    let legend = match nodes.len() - places.len() {
        0 => "m: matrix".to_owned(),
        more => format!("+{more} more  m: matrix"),
    };
    pen.pane(
        area,
        &format!("Neighbors of {}", scene.node(center)),
        &legend,
    );
    nodes.truncate(places.len());
    nodes.sort_unstable();
    nodes.push(center);
    places.push(middle);
    drawing::draw(pen, inside, &nodes, &places, &spokes, &copies);
}

/// The fullest ring, of up to `wanted` places, that keeps clear of `middle`.
fn places_around(middle: Rect, inside: Rect, wanted: usize, label: u16) -> Vec<Rect> {
    for count in (0..=wanted.min(MOST_AROUND)).rev() {
        if let Some(places) = ring::places(inside, count, label)
            && !places.iter().any(|place| place.intersects(middle))
        {
            return places;
        }
    }
    Vec::new()
}
