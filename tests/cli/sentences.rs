//! Sentences on the inputs for which they are most easily false.

use crate::{assert_contains, invoke, json, ok};

fn of_sample(flags: &str) -> String {
    let args: Vec<&str> = flags.split(' ').collect();
    invoke(&[&["trace", "sample:fib"], &args[..]].concat(), b"").stdout
}

#[test]
fn a_name_that_is_read_and_written_has_one_next_use() {
    let trace = ok("trace -a simple", "n = n + 1\nprint n");
    assert_contains(&trace, &["`n = n + 1`: n is next used in 2.\n"]);
}

#[test]
fn the_neighbors_in_a_clique_cannot_share() {
    let trace = ok("trace", "graph { p -- q -- r -- s -- p -- r; q -- s }");
    assert_contains(&trace, &["), which all interfere", "A spill was forced"]);
    assert!(!trace.contains("may yet share"));
    let square = ok("trace -k 2", "graph { p -- q -- r -- s -- p }");
    assert_contains(
        &square,
        &["may yet share a register: q and s do not interfere"],
    );
}

#[test]
fn pessimism_is_blamed_for_its_own_spills() {
    let program = "func main():\nread kept\ncall idle()\nprint kept\nread p\nread q\n\
                   again: r := p + q\ns := q + r\np := r + s\nq := s + p\n\
                   if q < 1000 goto again\nprint p\nfunc idle():\nreturn";
    let trace = ok("trace -k 2 --pessimistic", program);
    assert_contains(
        &trace,
        &["Pessimism caused the spill", "can be colored with 2"],
    );
    assert!(!ok("trace -k 2", program).contains("is spilled"));
}

#[test]
fn a_call_can_force_a_spill_and_so_can_a_later_round() {
    let program =
        "func main():\nread p\nread q\ncall idle()\nprint p\nprint q\nfunc idle():\nreturn";
    let forced =
        "A spill was forced: p and q all interfere and are live across calls that destroy r1";
    assert_contains(
        &ok("trace -k 2", program),
        &["Calls aside, it needs exactly 2", forced],
    );
    let trace = of_sample("-k 2");
    let (_, second_round) = trace.split_once("Round 2").unwrap();
    assert_contains(second_round, &["A spill was forced"]);
}

#[test]
fn the_checker_claims_no_more_than_it_has_checked() {
    assert_contains(
        &ok("trace", "return 1"),
        &["for all inputs the emitted instructions"],
    );
    assert_contains(
        &ok("trace", "a[i] = 1"),
        &["as long as no store leaves its array"],
    );
    assert_contains(
        &ok("trace --target tac", "return 1"),
        &["No machine code is checked"],
    );
    assert_contains(
        &ok("trace -k 19", "return 1"),
        &["There is no machine code"],
    );
    assert_contains(
        &ok("trace -a stack", "7 + 5"),
        &["what they compute, it cannot check"],
    );
}

#[test]
fn tuned_gives_its_own_k_and_weights() {
    let all = of_sample("-a tuned -k 18");
    assert_contains(&all, &["fewer than k + 5 = 23"]);
    assert!(!all.contains("k = 23"));
    let tuned = of_sample("-a tuned");
    assert_contains(&tuned, &["about 8 times", "a use weighs 4 in B2"]);
    assert!(!tuned.contains("10^"));
    let unweighted = of_sample("-a tuned --spill fewest-uses");
    assert_contains(
        &unweighted,
        &["fewest uses and definitions: 2.", "every use weighs 1"],
    );
}

#[test]
fn a_fused_name_that_is_read_again_keeps_its_register() {
    let once = "live-out: none\nread base\nnext = base + 4\nword = *next\nprint word";
    assert_contains(&ok("trace -a tuned", once), &["next needs no register"]);
    let twice = ok("trace -a tuned", format!("{once}\nprint next"));
    assert_contains(&twice, &["next is still needed"]);
    assert!(!twice.contains("needs no register"));
}

#[test]
fn a_coloring_that_leaves_no_room_for_a_reload_is_valid_with_a_warning() {
    let program = "count = 0\nsum = 0\nproduct = 1\nL: step = count + 1\nproduct = product * step\n\
                   sum = sum + step\ncount = count + 1\nif count < 5 goto L\nreturn sum";
    let check = "check -k 3 --assign product=spill,count=r1,sum=r2,step=r3";
    let text = ok(check, program);
    assert_contains(
        &text,
        &[
            "Valid",
            "Warning",
            "`product = product * step`",
            "no register",
        ],
    );
    assert_eq!(
        json(check, program)["warnings"].as_array().unwrap().len(),
        1
    );
    let roomy = json(&check.replace("-k 3", "-k 4"), program);
    assert_eq!(roomy["valid"], true);
    assert!(roomy["warnings"].as_array().unwrap().is_empty());
}
