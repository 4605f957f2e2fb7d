//! The syntax tree, a node to a row.

use ratatui::layout::Rect;

use crate::ir::NodeId;
use crate::ir::tree::Tree;
use crate::tui::draw::{Column, GLUE, Panel, Pen, Phrase, Sheet, window};

struct TreeRow {
    node: NodeId,
    /// The lines that pass it on their way to later nodes.
    stem: String,
    /// What joins it to its parent: `├`, `╰` for a last child, and nothing for the root.
    branch: &'static str,
}

pub fn draw(pen: &mut Pen, area: Rect, tree: &Tree) {
    let scene = pen.scene;
    let theme = pen.theme;
    let routine = &tree.routines[scene.unit];
    let current = scene.tree_node();
    let rows = rows(tree, routine.body, current, area);

    let anchor = rows.iter().position(|row| Some(row.node) == current);
    let below_top = |first: usize| first + usize::from(area.height.saturating_sub(2) / 2);
    let anchor = pen.scroll.map(below_top).or(anchor).unwrap_or(0);
    let near = window(anchor, rows.len(), area.height);
    let mut sheet = Sheet::new(theme, [Column::code("")]);
    for TreeRow { node, stem, branch } in &rows[near.clone()] {
        let mut caption = tree.caption(*node, routine, &scene.build.program.symbols);
        // A string that wrapped would break the lines of the tree.
        let room = usize::from(area.width).saturating_sub(stem.chars().count() + 5);
        if caption.starts_with('"') && caption.chars().count() > room {
            caption = caption.chars().take(room.max(2) - 1).chain(['…']).collect();
        }
        let style = theme.changed_if(Some(*node) == current, theme.plain);
        sheet.add(
            [Phrase::new(format!("{stem}{branch}{GLUE}"), theme.muted).then(caption, style)],
            None,
        );
    }
    Panel::new("Syntax tree", sheet)
        .part_of(near.start, rows.len(), anchor)
        .without_extent()
        .draw(pen, area);
}

/// The nodes under `root`, each before its children.
fn rows(tree: &Tree, root: NodeId, current: Option<NodeId>, area: Rect) -> Vec<TreeRow> {
    let mut rows = Vec::new();
    let mut work = vec![TreeRow {
        node: root,
        stem: String::new(),
        branch: "",
    }];
    while let Some(parent) = work.pop() {
        let stem = stem_below(&parent, area.width.saturating_sub(14).into());
        let children = &tree[parent.node].children;
        // A node's descendants come just before it, so a long block can be cut down to the children
        // near the current one.
        let anchor = match current {
            Some(current) => children.partition_point(|&child| child < current),
            None => 0,
        };
        for at in window(anchor, children.len(), area.height.max(64)).rev() {
            let is_last = at + 1 == children.len();
            work.push(TreeRow {
                node: children[at],
                stem: stem.clone(),
                branch: if is_last { "╰" } else { "├" },
            });
        }
        rows.push(parent);
    }
    rows
}

/// The stem of a row's children. In a deep tree only its last `most` characters are kept.
fn stem_below(parent: &TreeRow, most: usize) -> String {
    let line = match parent.branch {
        "" => "",
        "├" => "│",
        _ => " ",
    };
    let stem = format!("{}{line}", parent.stem);
    let excess = stem.chars().count().saturating_sub(most);
    stem.chars().skip(excess).collect()
}
