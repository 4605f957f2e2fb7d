//! Nodes in given places, with lines between them: of braille dots, or in ASCII of strokes.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::edges::{Pair, Pairs, is_hot};
use super::label::{self, Align};
use crate::ir::Var;
use crate::tui::draw::{Pen, braille};

/// An edge or a copy. In their order, the hot ones come last and so lie on top.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    is_hot: bool,
    is_copy: bool,
    ends: Pair,
}

/// A point, in dots: a cell is two across and four down.
#[derive(Clone, Copy)]
struct Dot {
    x: f64,
    y: f64,
}

impl Dot {
    fn middle_of(place: Rect) -> Self {
        Self {
            x: f64::from(2 * place.x + place.width) - 1.0,
            y: f64::from(4 * place.y) + 1.5,
        }
    }
}

struct Line {
    from: Dot,
    to: Dot,
    /// How far its middle is from straight, as a part of its length.
    bow: f64,
    is_dashed: bool,
    style: Style,
}

/// Each of `nodes` goes in the place of the same position.
pub fn draw(
    pen: &mut Pen,
    inside: Rect,
    nodes: &[Var],
    places: &[Rect],
    edges: &Pairs,
    copies: &Pairs,
) {
    let middle = |node: Var| {
        let position = nodes.iter().position(|&other| other == node)?;
        Some(Dot::middle_of(places[position]))
    };
    for link in links(pen, edges, copies) {
        let (Some(from), Some(to)) = (middle(link.ends.low), middle(link.ends.high)) else {
            continue;
        };
        let style = if link.is_copy {
            pen.theme.copy.bold()
        } else {
            pen.theme.accent_if(link.is_hot, pen.theme.muted)
        };
        // A copy between nodes that also interfere bows out, so that both lines show.
        let is_doubled = link.is_copy && edges.contains(&link.ends);
        let line = Line {
            from,
            to,
            bow: if is_doubled { 0.16 } else { 0.0 },
            is_dashed: link.is_copy,
            style,
        };
        line.draw(pen, inside);
    }
    for (&node, &place) in nodes.iter().zip(places) {
        label::draw(pen, place, node, Align::Center);
    }
}

/// In the order in which they are drawn.
fn links(pen: &Pen, edges: &Pairs, copies: &Pairs) -> Vec<Link> {
    let edge = |&ends: &Pair| Link {
        is_hot: is_hot(pen, ends),
        is_copy: false,
        ends,
    };
    let copy = |ends: &Pair| Link {
        is_copy: true,
        ..edge(ends)
    };
    let mut links: Vec<Link> = edges.iter().map(edge).collect();
    links.extend(copies.iter().map(copy));
    links.sort_unstable();
    links
}

impl Line {
    fn draw(&self, pen: &mut Pen, bounds: Rect) {
        let is_ascii = pen.theme.ascii;
        let dx = self.to.x - self.from.x;
        let dy = self.to.y - self.from.y;
        let length = if is_ascii {
            (dx.abs() / 2.0).max(dy.abs() / 4.0)
        } else {
            dx.abs().max(dy.abs())
        };
        let steps = length.ceil().max(1.0) as u32;
        let stroke = if self.is_dashed { '~' } else { stroke(dx, dy) };
        for step in 0..=steps {
            let is_gap = self.is_dashed && !is_ascii && step % 5 >= 3;
            let along = f64::from(step) / f64::from(steps);
            let out = 4.0 * along * (1.0 - along) * self.bow;
            let x = (self.from.x + dx * along - dy * out).round().max(0.0) as u16;
            let y = (self.from.y + dy * along + dx * out).round().max(0.0) as u16;
            let position = Position::new(x / 2, y / 4);
            if is_gap || !bounds.contains(position) {
                continue;
            }
            if let Some(cell) = pen.buffer.cell_mut(position) {
                let old = cell.symbol().chars().next().unwrap_or(' ');
                let new = if is_ascii {
                    stroke
                } else {
                    braille::with_dot(old, x, y)
                };
                cell.reset();
                cell.set_char(new).set_style(self.style);
            }
        }
    }
}

/// The ASCII character that is nearest to a slope.
fn stroke(dx: f64, dy: f64) -> char {
    if dy.abs() < 0.7 * dx.abs() {
        '-'
    } else if dy.abs() > 5.0 * dx.abs() {
        '|'
    } else if dx * dy > 0.0 {
        '\\'
    } else {
        '/'
    }
}
