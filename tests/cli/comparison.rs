//! A comparison counts both sides alike.

use serde_json::Value;

use crate::{assert_contains, edges, items, json, ok, prints, report};

/// The Dragon book's `d := (a - b) + (a - c) + (a - c)`.
const BOOK: &str = "live-out: d\nt := a - b\nu := a - c\nv := t + u\nd := v + u";
const TWO_ADDRESS: &str = "--target two-address";

/// The size, cost, executed instructions, loads and stores of one allocator.
fn score(flags: &str, allocator: &str, program: &str) -> [u64; 5] {
    let comparison = json(&format!("compare {flags}"), program);
    let is_it = |result: &&Value| result["allocator"] == allocator;
    let result = items(&comparison["results"]).iter().find(is_it).unwrap();
    ["size", "cost", "executed", "loads", "stores"].map(|field| result[field].as_u64().unwrap())
}

#[test]
fn the_graph_keeps_a_result_from_its_second_operand() {
    assert_eq!(edges(&report("-k 4", BOOK)), "a-b a-c a-t b-c c-t t-u u-v");
    let with_two = report(&format!("-k 4 {TWO_ADDRESS}"), BOOK);
    assert_eq!(edges(&with_two), "a-b a-c a-t b-c b-t c-t c-u t-u u-v");
    let with_three = report("-k 4 --target three-address", BOOK);
    assert_eq!(edges(&with_three), edges(&report("-k 4", BOOK)));
    let trace = ok(&format!("trace -k 4 {TWO_ADDRESS}"), BOOK);
    assert_contains(
        &trace,
        &[
            "Edge t – b: with two addresses",
            "computed in place with no move",
        ],
    );
}

#[test]
fn no_operation_goes_through_a_word_of_memory() {
    let awkward = "read x\nread y\nx = y - x\nx = y / x\nz = 100 >> x\nw = y % z\nprint w";
    for program in [BOOK, awkward] {
        for allocator in ["color", "tuned", "linear-scan"] {
            for k in 2..=6 {
                let code = ok(
                    &format!("emit -k {k} -a {allocator} {TWO_ADDRESS}"),
                    program,
                );
                assert!(!code.contains(".temp"), "{code}");
            }
        }
    }
    prints(
        &awkward.replace(
            "read x\nread y",
            "x = alloc 0\nx = x - x\ny = x + 30\nx = x + 20",
        ),
        "6\n",
    );
}

#[test]
fn inputs_are_loaded_and_results_stored_on_both_sides() {
    let flags = format!("-k 4 {TWO_ADDRESS}");
    assert_eq!(score(&flags, "simple", BOOK), [7, 12, 7, 4, 1]);
    // Three loads, one move, four operations and a store, at any k that spills nothing.
    for k in 4..=8 {
        assert_eq!(
            score(&format!("-k {k} {TWO_ADDRESS}"), "color", BOOK),
            [9, 13, 9, 3, 1]
        );
    }
    assert_eq!(score("-k 4", "simple", BOOK), [8, 12, 8, 3, 1]);
    assert_eq!(score("-k 4", "color", BOOK), [8, 13, 8, 3, 1]);
    let phrases = [
        "(entry)",
        "MOV c, R",
        "(exit)",
        ", d\n",
        "simple wins on cost and executed",
        "takes 2 operands straight from memory",
    ];
    assert_contains(&ok(&format!("compare {flags}"), BOOK), &phrases);
}

#[test]
fn the_reason_for_a_win_is_what_the_loser_has_in_excess() {
    let copied = ok("compare -k 2", "sum = p + q\np = p");
    assert_contains(&copied, &["color stores 2 results at the end"]);
    assert!(!ok("compare -k 4", BOOK).contains("simple wins"));
}

#[test]
fn a_result_that_nothing_writes_is_stored_by_neither() {
    for target in ["mips", "two-address"] {
        for allocator in ["simple", "color", "tuned", "linear-scan"] {
            let flags = format!("-k 4 --target {target}");
            let [.., stores] = score(&flags, allocator, "live-out: a, b\nb := a + 1");
            assert_eq!(stores, 1, "{allocator} on {target}");
        }
    }
}
