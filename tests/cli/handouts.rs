//! The worked solutions can be handed out as they are.

use crate::{FIB, assert_contains, ok};

const DIAMOND: &str = include_str!("../exercises/diamond.tac");

#[test]
fn the_body_has_no_hints_at_flags() {
    // Its inputs are guessed, and one of its lines acts as a flag.
    let program = format!("live-out: e\n{}", DIAMOND.replace("return b", ""));
    for format in ["text", "markdown", "latex"] {
        let handout = ok(&format!("report --format {format} --pick a"), &program);
        assert_contains(&handout, &["Live at exit: e."]);
        for hint in ["--set", "--syntax", "--pick", "-{}-", "flag"] {
            assert!(!handout.contains(hint), "{hint} in\n{handout}");
        }
    }
}

#[test]
fn a_later_round_has_only_what_changed() {
    let handout = ok("report", FIB);
    let (first, rest) = handout.split_once("Round 2").unwrap();
    let (second, _) = rest.split_once("Result").unwrap();
    assert_contains(first, &["Blocks:", "n := n - 1"]);
    assert_contains(second, &["a_7 := M[a]", "keeps its sets, without a"]);
    assert!(
        !second.contains("Blocks:") && !second.contains("n := n - 1"),
        "{second}"
    );
}

#[test]
fn quotation_marks_open_and_close() {
    let handout = ok("report --format latex", "Exercise 3\nx = 1\nreturn x");
    assert_contains(
        &handout,
        &["\\textquotedblleft{}Exercise 3\\textquotedblright{}"],
    );
}
