//! The picture of the graph.

use ratatui::layout::Size;

use super::whole::function_with;
use super::{after, lacks, shows, text};
use crate::trace::Phase;
use crate::tui::App;

const COALESCING: &str = include_str!("../../../tests/exercises/coalescing.tac");

fn is_line(symbol: char) -> bool {
    ('\u{2801}'..='\u{28ff}').contains(&symbol)
}

/// The row and the column of a label, which is the last place that has its name before one of the
/// marks of a node.
fn place_of(app: &App, name: &str) -> Option<(usize, usize)> {
    let screen = text(app);
    let top = screen.lines().nth(1).unwrap();
    let left = top.split_once("╭ Interference")?.0.chars().count();
    let rows = screen.lines().enumerate().skip(2);
    for (row, line) in rows.take_while(|(_, line)| line.chars().nth(left) == Some('│')) {
        let inside: String = line
            .chars()
            .skip(left + 1)
            .take_while(|&c| c != '│')
            .collect();
        for mark in ["·", " ↓", " r", " ✗"] {
            if let Some((before, _)) = inside.split_once(&format!("{name}{mark}")) {
                return Some((row, before.chars().count()));
            }
        }
    }
    None
}

#[test]
fn nodes_keep_their_places() {
    for size in [Size::new(80, 24), Size::new(160, 45)] {
        let mut app = after("fib", "]*4");
        app.resize(size);
        let names = ["a", "b", "n", "t", "z"];
        let first = names.map(|name| place_of(&app, name).unwrap());
        while app.scene().state.phase() != Phase::Rewrite {
            for (name, (row, column)) in names.iter().zip(first) {
                let (now_row, now_column) = place_of(&app, name).unwrap();
                // A label grows by a letter when it gets its register.
                assert!(
                    now_row == row && now_column.abs_diff(column) <= 1,
                    "{}",
                    text(&app)
                );
            }
            app.type_keys("Right").unwrap();
        }
    }
}

#[test]
fn a_merged_node_is_one_and_the_end_shows_the_original_graph() {
    let mut app = after(COALESCING, "+ 67g");
    assert!(text(&app).contains(is_line));
    let screen = text(&app);
    let panes = screen.rsplit_once('╰').unwrap().0;
    assert!(panes.contains("c/d") && panes.contains("b/j"), "{screen}");

    app.type_keys("End").unwrap();
    shows(&app, &["The graph, colored"]);
    lacks(&app, "c/d");
    let scene = app.scene();
    for var in scene.function().all_vars() {
        let register = scene.register(scene.state.register(var).unwrap());
        shows(&app, &[&format!("{} {register}", scene.name(var))]);
    }
}

#[test]
fn why_names_the_neighbors_that_a_merge_depends_on() {
    shows(
        &after(COALESCING, "+ / Coalesce Enter w"),
        &[
            "Why may c and d be merged?",
            "Of c: b (2). Of d: b (2) and j (1).",
        ],
    );
}

#[test]
fn a_graph_that_cannot_be_drawn_opens_as_a_table() {
    let mut app = after(&function_with(40, 1), "]*4");
    assert!(!text(&app).contains(is_line));
    shows(&app, &["those at issue first", "m matrix"]);
    app.type_keys("m").unwrap();
    shows(&app, &["● edge", "m list"]);
}
