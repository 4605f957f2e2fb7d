//! The nodes in their planned places, with lines between them: of braille dots, or in ASCII of
//! strokes. The lines at issue are twice as thick, and lie on top.

use std::collections::BTreeSet;

use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;

use super::edges::{self, Pair};
use super::label;
use super::plan::{Drawing, Plan};
use crate::ir::Var;
use crate::report::placement::{Curve, Label, Point};
use crate::trace::Phase;
use crate::tui::draw::{Pen, Phrase, braille};

/// An edge or a copy. In their order, the hot ones come last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    is_hot: bool,
    is_copy: bool,
    /// Which of the plan's links it is.
    link: usize,
}

/// What a drawing has at this step that its legend must explain.
pub struct Marks {
    pub has_call: bool,
    pub has_copy: bool,
}

pub fn draw(pen: &mut Pen, inside: Rect, plan: &Plan, drawing: &Drawing) -> Marks {
    let scene = pen.scene;
    let size = drawing.placement.canvas;
    let canvas = Rect {
        x: inside.x + (inside.width - size.columns) / 2,
        y: inside.y + (inside.height - size.rows) / 2,
        width: size.columns,
        height: size.rows,
    };
    // By place: the node that its name is part of. That stands in the first such place.
    let nodes: Vec<Var> = plan
        .names
        .iter()
        .map(|&var| edges::node_of(scene, var))
        .collect();
    let place_of = |node: Var| nodes.iter().position(|&other| other == node);

    let mut links: Vec<(Pair, bool)> = edges::copies(pen)
        .into_iter()
        .map(|pair| (pair, true))
        .collect();
    let mut labels = Vec::new();
    let mut has_call = false;
    for (place, &node) in nodes.iter().enumerate() {
        if place_of(node) != Some(place) {
            continue;
        }
        let neighbors = edges::neighbors(pen, node);
        let is_across_call =
            !scene.is_hidden(node) && neighbors.iter().any(|&other| scene.is_hidden(other));
        has_call |= is_across_call;
        labels.push((place, label::whole(pen, node, is_across_call)));
        links.extend(
            neighbors
                .into_iter()
                .map(|other| (Pair::new(node, other), false)),
        );
    }

    // Once simplify is over, a copy whose ends interfere has nothing more to tell.
    if !matches!(scene.state.phase(), Phase::Build | Phase::Simplify) {
        let all = links.clone();
        links.retain(|&(ends, is_copy)| !is_copy || !all.contains(&(ends, false)));
    }

    let mut lines = BTreeSet::new();
    for (ends, is_copy) in links {
        if let (Some(a), Some(b)) = (place_of(ends.low), place_of(ends.high))
            && let Some(link) = plan.link(a, b, is_copy)
        {
            lines.insert(Line {
                is_hot: edges::is_hot(pen, ends),
                is_copy,
                link,
            });
        }
    }
    let has_copy = lines.iter().any(|line| line.is_copy);
    for line in lines {
        line.draw(pen, canvas, &drawing.lines[line.link]);
    }
    for (place, phrase) in labels {
        draw_label(
            pen,
            canvas,
            inside,
            drawing.placement.labels[place],
            &phrase,
        );
    }
    Marks { has_call, has_copy }
}

/// A label is as near as its place allows to where its lines meet.
fn draw_label(pen: &mut Pen, canvas: Rect, inside: Rect, label: Label, phrase: &Phrase) {
    let width = phrase.clone().spelled(&pen.theme).width();
    let spare = (label.width as u16).saturating_sub(width);
    let x = canvas.x + label.first.column as u16 + spare.div_ceil(2).min(label.width as u16 / 2);
    let mut place = Rect::new(x, canvas.y + label.first.row as u16, width, 1).intersection(inside);
    for position in place.positions() {
        pen.buffer[position].reset();
    }
    pen.paragraph(&mut place, phrase, 0);
}

impl Line {
    fn draw(&self, pen: &mut Pen, canvas: Rect, curve: &Curve) {
        let theme = pen.theme;
        let style = match (self.is_copy, self.is_hot) {
            (true, true) => theme.copy.bold(),
            (true, false) => theme.copy,
            (false, _) => theme.accent_if(self.is_hot, theme.muted),
        };
        let way = curve.way();
        for (step, point) in curve.points().enumerate() {
            if self.is_copy && !theme.ascii && step % 5 >= 3 {
                continue;
            }
            let cell = point.cell();
            let position = Position::new(canvas.x + cell.column as u16, canvas.y + cell.row as u16);
            let Some(cell) = pen.buffer.cell_mut(position) else {
                continue;
            };
            // In one cell all dots have one color, so a hot line takes the cell from a plain one.
            let is_taken_over = self.is_hot && !cell.modifier.contains(Modifier::BOLD);
            let old = if is_taken_over {
                ' '
            } else {
                cell.symbol().chars().next().unwrap_or(' ')
            };
            let new = if theme.ascii {
                self.stroke(way)
            } else {
                self.dotted(old, point, way)
            };
            cell.reset();
            cell.set_char(new).set_style(style);
        }
    }

    /// A symbol with a dot more, and for a hot line the dot beside that in the same cell.
    fn dotted(&self, old: char, point: Point, way: Point) -> char {
        let (x, y) = (point.x as u16, point.y as u16);
        let new = braille::with_dot(old, x, y);
        if !self.is_hot {
            new
        } else if way.x.abs() >= way.y.abs() {
            braille::with_dot(new, x, y ^ 1)
        } else {
            braille::with_dot(new, x ^ 1, y)
        }
    }

    /// The ASCII character for its kind, or else the one that is nearest to its slope.
    fn stroke(&self, way: Point) -> char {
        if self.is_copy {
            '~'
        } else if self.is_hot {
            '#'
        } else if way.y.abs() < 0.7 * way.x.abs() {
            '-'
        } else if way.y.abs() > 5.0 * way.x.abs() {
            '|'
        } else if way.x * way.y > 0.0 {
            '\\'
        } else {
            '/'
        }
    }
}
