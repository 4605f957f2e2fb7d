//! The adjacency matrix, or the part of it around the node at issue.

use ratatui::layout::{Margin, Rect, Size};

use super::edges::{self, Pair};
use super::label;
use crate::explain::Scene;
use crate::ir::Var;
use crate::tui::draw::{Pen, Phrase, extent, take, take_bottom, take_top, widest, window};

/// The width of a column whose name runs down above it.
const NARROW: u16 = 2;

/// The room for the labels of the rows and for the headings of the columns.
struct Margins {
    label: u16,
    /// The width of a column.
    pitch: u16,
    heading: u16,
}

impl Margins {
    fn new(scene: Scene, names: &[Var], label: u16, inside: Size) -> Self {
        let name = widest(names.iter().map(|&var| scene.name(var))).max(1);
        let label = label.min(inside.width / 2) + 1;
        let across = usize::from(label) + names.len() * usize::from(name + 1);
        if across <= usize::from(inside.width) + 1 {
            Self {
                label,
                pitch: name + 1,
                heading: 1,
            }
        } else {
            Self {
                label,
                pitch: NARROW,
                heading: name.min(inside.height / 2),
            }
        }
    }

    fn rows(&self, inside: Size) -> u16 {
        inside.height.saturating_sub(self.heading)
    }

    fn columns(&self, inside: Size) -> u16 {
        (inside.width + 1).saturating_sub(self.label) / self.pitch
    }
}

/// Whether the whole matrix can be seen at once, with `label` columns for the widest label.
pub fn fits(scene: Scene, label: u16, inside: Size) -> bool {
    let names = edges::visible_names(scene);
    if names.len() > usize::from(inside.height) || label > inside.width / 2 {
        return false;
    }
    let margins = Margins::new(scene, names, label, inside);
    let has_whole_names = margins.heading < inside.height / 2;
    has_whole_names && names.len() <= usize::from(margins.rows(inside).min(margins.columns(inside)))
}

pub fn draw(pen: &mut Pen, area: Rect, title: &str) {
    let scene = pen.scene;
    let inside = area.inner(Margin::new(1, 1));
    let names = edges::visible_names(scene);
    let center = edges::at_issue(pen).first().copied();
    let anchor = center.map_or(0, |center| names.partition_point(|&var| var < center));
    let around = |count: u16| window(anchor, names.len(), count);
    let near = &names[around(inside.height.max(inside.width / NARROW))];
    let label = |node: Var| {
        let is_across_call = edges::neighbors(pen, node)
            .iter()
            .any(|&other| edges::is_hidden(scene, other));
        label::whole(pen, node, is_across_call)
    };
    let alone = |&var: &Var| label::name_width(scene, var) + label::note_width(scene, var);
    let merged = edges::nodes_of(scene, names[around(inside.height)].iter().copied());
    let widths = merged
        .iter()
        .map(|&node| label(node).width())
        .chain(near.iter().map(alone));
    let margins = Margins::new(scene, near, widths.max().unwrap_or(0), inside.as_size());

    let mut rows = around(margins.rows(inside.as_size()));
    if let Some(first) = pen.scroll {
        let start = first.min(names.len() - rows.len());
        rows = start..start + rows.len();
    }
    let columns = around(margins.columns(inside.as_size()));
    let mut title = format!("{title}{}", extent(&rows, names.len()));
    if columns.len() < names.len() {
        title += &format!("  ({} columns)", columns.len());
    }
    let row_nodes = edges::nodes_of(scene, names[rows.clone()].iter().copied());
    let labels: Vec<Phrase> = row_nodes.iter().map(|&node| label(node)).collect();
    let columns = edges::nodes_of(scene, names[columns].iter().copied());
    pen.first_shown = rows.start;
    pen.pane(
        area,
        &title,
        "● edge  ■ at issue  = copy  ·n degree  † across a call",
    );

    let mut body = inside;
    let mut top = take_top(&mut body, margins.heading);
    take(&mut top, margins.label);
    for &node in &columns {
        heading(pen, take(&mut top, margins.pitch), node);
    }
    let copies = edges::copies(pen);
    for (&node, label) in row_nodes.iter().zip(labels) {
        let mut at = take_top(&mut body, 1);
        pen.paragraph(&mut take(&mut at, margins.label - 1), &label, 0);
        take(&mut at, 1);
        let neighbors = edges::neighbors(pen, node);
        for &other in &columns {
            let ends = Pair::new(node, other);
            let (mark, style) = if neighbors.contains(&other) {
                let is_hot = edges::is_hot(pen, ends);
                (
                    if is_hot { "■" } else { "●" },
                    pen.theme.accent_if(is_hot, pen.theme.plain),
                )
            } else if copies.contains(&ends) {
                ("=", pen.theme.copy)
            } else {
                // Of a node that has left the graph, it is not said which edges it lacks.
                let are_present = edges::is_present(pen, node) && edges::is_present(pen, other);
                (
                    if node != other && are_present {
                        "·"
                    } else {
                        " "
                    },
                    pen.theme.muted,
                )
            };
            pen.put(&mut take(&mut at, margins.pitch), mark, style);
        }
    }
}

/// A name across the top of its column, or with its letters running down to it.
fn heading(pen: &mut Pen, mut place: Rect, node: Var) {
    let name = pen.scene.name(node);
    let style = pen.style_of(node, pen.theme.muted);
    if place.height == 1 {
        pen.put(&mut place, name, style);
        return;
    }
    for letter in name.chars().rev() {
        pen.put(&mut take_bottom(&mut place, 1), &letter.to_string(), style);
    }
}
