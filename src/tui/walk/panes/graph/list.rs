//! The adjacency list. If it does not fit, the nodes at issue come first.

use ratatui::layout::{Margin, Rect, Size};

use super::edges::{self, Pairs};
use super::label;
use crate::ir::Var;

use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet};

/// A graph of up to this many names has a row for each, so that its list can be scrolled.
const WHOLE: usize = 60;

/// Of a larger graph, no more names than this are considered for one screen.
const NEAR: usize = 400;

pub fn draw(pen: &mut Pen, area: Rect, title: &str) {
    let scene = pen.scene;
    let names = edges::visible_names(scene);
    let is_scrolled = pen.scroll.is_some();
    if names.len() + 2 <= usize::from(area.height) || (is_scrolled && names.len() <= WHOLE) {
        let nodes = edges::nodes_of(scene, names.iter().copied());
        let all = panel(title, sheet(pen, rows(pen, &nodes, Size::MAX)));
        if is_scrolled || all.height(area.width) <= area.height {
            all.draw(pen, area);
            return;
        }
    }
    if let Some(start) = pen.scroll {
        let start = start.min(names.len().saturating_sub(1));
        let nodes = edges::nodes_of(scene, names[start..].iter().copied().take(NEAR));
        let part = panel(title, sheet(pen, rows(pen, &nodes, area.as_size())));
        part.part_of(start, names.len(), start).draw(pen, area);
        pen.first_shown = start;
    } else {
        let way = if pen.is_zoomed {
            "↓ lists all"
        } else {
            "z zooms"
        };
        let legend = format!("those at issue first, of {}  {way}", names.len());
        let sheet = at_issue_first(pen, area.inner(Margin::new(1, 1)).as_size());
        Panel::new(title, sheet)
            .legend(legend)
            .without_extent()
            .draw(pen, area);
    }
}

fn panel(title: &str, sheet: Sheet) -> Panel {
    Panel::new(title, sheet).legend("·n degree  =a copy")
}

/// If the rows of the nodes at issue do not all fit, the last of those nodes go without neighbors.
fn at_issue_first(pen: &Pen, room: Size) -> Sheet {
    let scene = pen.scene;
    let at_issue = edges::at_issue(pen);
    let has_edges = |&var: &Var| edges::is_present(pen, edges::node_of(scene, var));
    let others = edges::visible_names(scene)
        .iter()
        .copied()
        .take(NEAR)
        .filter(has_edges);
    let nodes = edges::nodes_of(scene, at_issue.iter().copied().chain(others));
    let rows = rows(pen, &nodes, room);
    let fits = |sheet: &Sheet| sheet.height(room.width) <= room.height;
    if rows
        .get(..at_issue.len())
        .is_some_and(|first| fits(&sheet(pen, first.to_vec())))
    {
        return sheet(pen, rows);
    }

    let labels: Vec<Phrase> = at_issue
        .iter()
        .map(|&node| label::whole(pen, node, false))
        .collect();
    let with_rows = |count: usize| {
        let rest = Phrase::joined(labels[count..].iter().cloned(), ", ");
        let mut sheet = sheet(pen, rows[..count].to_vec());
        sheet.add([Phrase::new("also", pen.theme.muted), rest], None);
        sheet
    };
    // More rows take more room, so the most that fit can be found by halving.
    let counts: Vec<usize> = (1..rows.len().min(at_issue.len())).collect();
    with_rows(counts.partition_point(|&count| fits(&with_rows(count))))
}

/// A node's label and its neighbors.
type Row = [Phrase; 2];

/// For the first of `nodes`, as many as could fill some `room`.
fn rows(pen: &Pen, nodes: &[Var], room: Size) -> Vec<Row> {
    let copies = edges::copies(pen);
    let mut rows = Vec::new();
    let mut height = 0;
    for &node in nodes {
        if height >= usize::from(room.height) {
            break;
        }
        let neighbors = neighbors(pen, node, &copies);
        height += usize::from(neighbors.width().div_ceil(room.width.max(1)).max(1));
        rows.push([label::whole(pen, node, false), neighbors]);
    }
    rows
}

fn sheet(pen: &Pen, rows: Vec<Row>) -> Sheet {
    let mut sheet = Sheet::new(pen.theme, [Column::words(""), Column::words("").ruled()]);
    for row in rows {
        sheet.add(row, None);
    }
    sheet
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
        let mut names = String::new();
        for var in edges::members(pen.scene, other).take(40) {
            names += if names.is_empty() { "" } else { "/" };
            names += pen.scene.name(var);
        }
        Phrase::name(
            names,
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
    // A neighbor's register must not look like the next neighbor.
    let has_registers = is_central
        && neighbors
            .iter()
            .any(|&other| pen.scene.state.register(other).is_some());
    Phrase::joined(entries, if has_registers { ", " } else { " " })
}
