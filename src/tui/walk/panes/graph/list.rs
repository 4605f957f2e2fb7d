//! The adjacency list. If it does not fit, the nodes at issue come first.

use ratatui::layout::Rect;

use super::edges::{self, Pairs};
use super::label;
use crate::ir::Var;
use crate::support::words::join;
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet};

/// A graph of up to this many names has a row for each, so that its list can be scrolled.
const WHOLE: usize = 60;

pub fn draw(pen: &mut Pen, area: Rect, title: &str) {
    let scene = pen.scene;
    let names = edges::visible_names(scene);
    let is_scrolled = pen.scroll.is_some();
    if names.len() + 2 <= usize::from(area.height) || (is_scrolled && names.len() <= WHOLE) {
        let all = panel(
            pen,
            &edges::nodes_of(scene, names.iter().copied()),
            title,
            u16::MAX,
            area.width,
        );
        if is_scrolled || all.height(area.width) <= area.height {
            all.draw(pen, area);
            return;
        }
    }
    let first = match pen.scroll {
        Some(_) => Vec::new(),
        None => edges::at_issue(pen),
    };
    let start = pen.scroll.unwrap_or(0).min(names.len().saturating_sub(1));
    let others = names[start..].iter().copied().take(400);
    let has_edges = |&var: &Var| is_scrolled || edges::is_present(pen, edges::node_of(scene, var));
    let nodes = edges::nodes_of(scene, first.into_iter().chain(others.filter(has_edges)));
    let mut part =
        panel(pen, &nodes, title, area.height, area.width).part_of(start, names.len(), start);
    if !is_scrolled {
        part = part
            .without_extent()
            .legend(format!("those at issue first, of {}  z zooms", names.len()));
    }
    part.draw(pen, area);
    pen.first_shown = start;
}

/// Has the first of `nodes`, as many as could fill an area of this `height` and `width`.
fn panel(pen: &Pen, nodes: &[Var], title: &str, height: u16, width: u16) -> Panel {
    let copies = edges::copies(pen);
    let mut sheet = Sheet::new(pen.theme, [Column::words(""), Column::words("").ruled()]);
    let mut rows = 0;
    for &node in nodes {
        if rows >= usize::from(height) {
            break;
        }
        let neighbors = neighbors(pen, node, &copies);
        rows += usize::from(neighbors.width().div_ceil(width.max(1)).max(1));
        sheet.add([label::whole(pen, node, false), neighbors], None);
    }
    Panel::new(title, sheet).legend("·n degree  =a copy")
}

/// A node's neighbors with their registers, and then the other sides of its copies.
fn neighbors(pen: &Pen, node: Var, copies: &Pairs) -> Phrase {
    /// Of more neighbors, those at issue are listed first, and not all the others.
    const MOST: usize = 48;
    let theme = pen.theme;
    let mut neighbors: Vec<Var> = edges::neighbors(pen, node).into_iter().collect();
    let is_cut = neighbors.len() > MOST;
    if is_cut {
        neighbors.sort_by_key(|&other| !pen.is_at_issue(other));
        neighbors.truncate(MOST);
    }
    let is_central = edges::has_focus(pen, node);
    let entry = |&other: &Var| {
        if is_central {
            return label::with_register(pen, other, "");
        }
        let ink = pen
            .scene
            .state
            .register(other)
            .map(|reg| theme.ink(reg).not_bold());
        Phrase::name(
            join(
                edges::members(pen.scene, other)
                    .take(40)
                    .map(|var| pen.scene.name(var)),
                "/",
            ),
            pen.selected_or(other, ink.unwrap_or(theme.plain)),
            other,
        )
    };
    let mut entries: Vec<Phrase> = neighbors.iter().map(entry).collect();
    if is_cut {
        entries.push(Phrase::new("…", theme.muted));
    }
    for other in copies.iter().filter_map(|copy| copy.opposite(node)) {
        entries.push(Phrase::new("=", theme.copy).and(entry(&other)));
    }
    Phrase::joined(entries, " ")
}
