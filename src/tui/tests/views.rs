//! The Compare and Run views.

use super::{after, lacks, shows};

#[test]
fn running() {
    shows(&after("fib", "x End"), &["has ended", "55", "executed 96"]);
    shows(&after("fib", "x e C-u n=20 Enter End"), &["6765"]);
    shows(
        &after("calls", "x n"),
        &["depth 0", "for statement 2", "20 c"],
    );
    shows(&after("calls", "x ]*17"), &["saved $ra", "depth 3"]);
    let mut app = after("fib", "x ]*7 b r r");
    let there = app.running().steps();
    app.type_keys("r R").unwrap();
    assert_eq!(app.running().steps(), there);
    shows(&app, &["Breakpoint."]);
    shows(
        &after("read x\ny = 6 / x\nprint y", "x End 0 Enter"),
        &["division by zero"],
    );
    shows(
        &after(
            "read x\ny = 6 / x\nprint y",
            "x End 0 Enter Left Home End -2 Enter",
        ),
        &["has ended", "-3"],
    );
    shows(&after("x = sqrt(2)", "x"), &["sqrt is undefined"]);
}

#[test]
fn a_run_counts_one_thing() {
    shows(
        &after("fib", "x End"),
        &["executed 96", "after 96 instructions", "$v1"],
    );
    shows(
        &after("fib", "x 50g"),
        &["executed 50", "After 50 instructions"],
    );
}

#[test]
fn a_run_goes_to_a_function_or_a_text() {
    shows(&after("matmul", "x"), &["matmul.c:main", "depth 0"]);
    shows(&after("matmul", "x f"), &["matmul.c:multiply", "depth 1"]);
    shows(
        &after("matmul", "x f f"),
        &["no later call of multiply", "depth 1"],
    );
    shows(&after("calls", "x / jal Enter"), &["Match 1 of 3"]);
    shows(&after("calls", "x / jal Enter / Enter"), &["Match 2 of 3"]);
}

#[test]
fn a_run_that_stops_short_of_a_function_says_why() {
    let rest = "z = call g(1)\nprint z\nfunc g(a):\nreturn a";
    for (start, why) in [
        ("x = 0\ny = 6 / x\nprint y", "division by zero"),
        ("L: goto L", "limit"),
    ] {
        let app = after(&format!("func main():\n{start}\n{rest}"), "x F g Enter");
        shows(&app, &[why]);
        lacks(&app, "next call");
    }
}

#[test]
fn compare_has_both_sides_descriptors() {
    let mut app = after("descriptors", "c");
    shows(
        &app,
        &["stmt 1/4", "Descriptors after statement 1", "t in $t"],
    );
    lacks(&app, "u in $t");
    app.type_keys("Right").unwrap();
    shows(&app, &["Descriptors after statement 2", "u in $"]);
    // t has died in its register, and was never stored.
    app.type_keys("Right").unwrap();
    shows(&app, &["v in $"]);
    lacks(&app, "t in mem");
    shows(&after("fib", "]*2 Right*6 c"), &["stmt 7/14"]);
}

#[test]
fn compare_says_what_its_scores_are_of() {
    shows(
        &after("matmul", "c"),
        &["of the whole program, all 2 functions"],
    );
    let faulting = after("x = 0\ny = 6 / x\nprint y", "c");
    lacks(&faulting, "■");
    shows(&faulting, &["no run: m says why"]);
}
