//! The questions of practice, and what is said of the answers.

use super::{after, lacks, shows};

#[test]
fn practice() {
    shows(
        &after("fib", "p"),
        &["out[14] is {} so far. What is in[14]?"],
    );
    shows(
        &after("fib", "p a Enter b Enter"),
        &[
            "No: it lacks n, and b should not be there",
            "[1 right of 2]",
        ],
    );
    shows(
        &after("lucky", "p Tab d Enter a Enter Escape"),
        &["Score: 2 of 2", "--choose"],
    );
    shows(
        &after("lucky", "p Tab d Enter b Enter"),
        &["No: b has 2 neighbors", "simplify is not stuck"],
    );
}

#[test]
fn a_legal_but_poor_choice_is_priced() {
    shows(
        &after("fib", "p Tab n Enter"),
        &[
            "Legal, but not the best. The heuristic takes a (22/4 = 5.5), not n (30/4 = 7.5).",
            "10 loads and stores of weight 73, and its choice with 4 loads and stores of weight 22",
        ],
    );
    shows(&after("fib", "p Tab a Enter"), &["Right."]);
}

#[test]
fn a_slip_can_be_tried_again() {
    let mut app = after("fib", "p q Enter");
    shows(
        &app,
        &["There is no name q", "did not count", "What is in[14]?"],
    );
    app.type_keys("? Escape C-u a Enter").unwrap();
    shows(&app, &["[1 right of 1]"]);
    shows(&after("fib", "p ?"), &["In practice"]);
}

#[test]
fn what_gives_the_answer_away_is_hidden() {
    shows(&after("fib", "]*4 Left"), &["22/4"]);
    let app = after("fib", "p Tab");
    shows(
        &app,
        &["Which node leaves the graph next?", "hidden until you"],
    );
    lacks(&app, "22/4");
    // The set of statement 9.
    lacks(&after("fib", "P"), "a n t");
}

#[test]
fn the_final_sets_are_asked_for_and_explained() {
    shows(
        &after("fib", "P a Enter b Enter"),
        &[
            "No: it lacks a and n.",
            "11 → 12 → 4 → 5 → 13 → 14",
            "in[11] = {a, b, n}",
        ],
    );
}

#[test]
fn a_merge_may_be_spelled_either_way() {
    let program = "live-out: y\nx = 1\ny = x";
    for answer in ["x+y", "y+x", "x/y", "y Space + Space x"] {
        let mut app = after(program, &format!("p Tab {answer} Enter"));
        shows(&app, &["Right. Coalesce"]);
        app.type_keys(&format!("{answer} Enter")).unwrap();
        shows(&app, &["Right. Simplify: push x/y"]);
    }
}

#[test]
fn a_question_for_a_register_shows_the_nodes_edges() {
    let graph = "graph g { a -- b; c; a -- c [style=dashed]; }";
    let mut app = after(graph, "- m m p b Enter a Enter c Enter r1 Enter");
    shows(&app, &["Which register does a get?", "=c r1"]);
    app.type_keys("r2 Enter").unwrap();
    shows(&app, &["not the best", "1 copy left"]);
}
