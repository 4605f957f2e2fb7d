//! The select stack.

use ratatui::layout::Size;

use crate::ir::Var;
use crate::tui::draw::{Column, Panel, Pen, Sheet};

/// More rows than any screen has.
const MOST: usize = 100;

/// The removed nodes, the latest first. If a pane of this size has room, each has beside it the
/// neighbors that it had then.
pub fn panel(pen: &Pen, room: Size) -> Panel {
    let with_neighbors = sheet(pen, Some(room.height));
    let fits = with_neighbors.width() + 2 <= room.width
        && with_neighbors.height(room.width) + 2 <= room.height;
    let sheet = if fits && with_neighbors.len() > 0 {
        with_neighbors
    } else {
        sheet(pen, None)
    };

    let coloring = pen.scene.state.coloring();
    let is_risky = |&node: &Var| coloring.node(node).degree() >= pen.scene.trace.k();
    let legend = if coloring.stack.iter().rev().take(MOST).any(is_risky) {
        "? may spill"
    } else {
        "top first"
    };
    let panel = Panel::new("Stack", sheet).legend(legend).or_running();
    if coloring.stack.len() > MOST {
        panel.part_of(0, coloring.stack.len(), 0)
    } else {
        panel
    }
}

/// With the neighbors, it has no more than some `rows`.
fn sheet(pen: &Pen, rows: Option<u16>) -> Sheet {
    let scene = pen.scene;
    let theme = pen.theme;
    let coloring = scene.state.coloring();
    let mut sheet = match rows {
        Some(_) => Sheet::new(
            theme,
            [Column::words("node"), Column::words("neighbors then")],
        ),
        None => Sheet::new(theme, [Column::words("")]),
    };
    for &node in coloring
        .stack
        .iter()
        .rev()
        .take(rows.map_or(MOST, usize::from))
    {
        let neighbors = scene.members(coloring.node(node).neighbors);
        let mark = if neighbors.len() >= scene.trace.k() {
            "?"
        } else {
            ""
        };
        let mut cells = vec![pen.node(node, theme.strong).then(mark, theme.bad)];
        if rows.is_some() {
            cells.push(pen.names(&neighbors[..neighbors.len().min(40)], |_| theme.muted));
        }
        sheet.add(cells, None);
    }
    sheet
}
