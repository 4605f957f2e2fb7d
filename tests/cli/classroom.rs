//! The standard classroom exercises, with the answers of the books.

use serde_json::{Value, json};

use super::{
    ALLOCATORS, FIB, assert_contains, edges, fails, invoke, items, json, names, ok, prints, report,
    spelled, strings,
};

const DESCRIPTORS: &str = include_str!("../../samples/descriptors.tac");
const DIAMOND: &str = include_str!("../exercises/diamond.tac");
const COALESCING: &str = include_str!("../exercises/coalescing.tac");

/// The lower and the upper bound on the registers that the function needs are both `registers`.
#[track_caller]
fn assert_needs_exactly(function: &Value, registers: u64) {
    assert_eq!(function["min_registers"]["at_least"], registers);
    assert_eq!(function["min_registers"]["enough"], registers);
}

/// The instructions of a listing, without labels and comments.
fn instructions(assembly: &str) -> Vec<String> {
    let lines = assembly.lines().filter(|line| line.starts_with("    "));
    lines
        .map(|line| line.split([';', '#']).next().unwrap().trim().to_owned())
        .collect()
}

#[test]
fn fib() {
    let function = report("-k 3 --coalesce none --pick z,a,b,t,n", FIB);
    let first = &function["rounds"][0];
    let second = &function["rounds"][1];
    assert_eq!(function["leaders"], json!([1, 4, 6, 13]));
    assert_eq!(first["sweeps"], json!(3));
    assert_eq!(
        spelled(&first["live_in"], " ", " | "),
        "n | a n | a b n | a b n z | a b n z | a b n | a b n | \
         b n t | a n t | a b n | a b n | a b n z | a | a"
    );
    assert_eq!(edges(&function), "a-b a-n a-t a-z b-n b-t b-z n-t n-z");
    assert_needs_exactly(&function, 4);
    assert_eq!(first["stack"], json!(["z", "a", "b", "t", "n"]));
    assert_eq!(first["spilled"], json!(["a"]));
    assert_eq!(
        first["registers"],
        json!({"n": "r1", "t": "r2", "b": "r3", "z": "r2"})
    );
    assert_eq!(names(&second["nodes"]), "a_1 a_14 a_7 a_8 b n t z");
    assert_eq!(second["spilled"], json!([]));
    assert_eq!(
        json("run", FIB),
        json!({
            "schema": 1,
            "output": "55\n",
            "executed": 96,
            "loads": 11,
            "stores": 11,
            "frame_accesses": 22, "returned": 55,
        })
    );
}

#[test]
fn straight_line_code() {
    let function = report("", include_str!("../exercises/straight.tac"));
    assert_eq!(
        spelled(&function["rounds"][0]["live_in"], " ", " | "),
        "a | a b | a c | a b"
    );
    assert_eq!(edges(&function), "a-b a-c");
    assert_needs_exactly(&function, 2);
    let function = report("", include_str!("../exercises/temporaries.tac"));
    assert_eq!(
        spelled(&function["rounds"][0]["live_out"], " ", " | "),
        "t1 | t1 t2 | t3 | t3 t4 | t3 t5 | g"
    );
    assert_eq!(edges(&function), "t1-t2 t3-t4 t3-t5");
    assert_needs_exactly(&function, 2);
}

#[test]
fn diamond() {
    let function = report("-k 4 --pick a,d,c,b,e,f", DIAMOND);
    assert_eq!(
        edges(&function),
        "a-c a-f b-c b-e b-f c-d c-e c-f d-e d-f e-f"
    );
    assert_needs_exactly(&function, 4);
    assert_eq!(
        function["rounds"][0]["registers"],
        json!({"f": "r1", "e": "r2", "b": "r3", "c": "r4", "d": "r3", "a": "r2"})
    );
    let rounds = report("-k 3 --pick a,f,b,d,e,c", DIAMOND)["rounds"].take();
    assert_eq!(
        ["c", "e", "d", "b"].map(|name| rounds[0]["registers"][name].as_str().unwrap()),
        ["r1", "r2", "r3", "r3"]
    );
    assert_eq!(rounds[0]["spilled"], json!(["f"]));
    assert_eq!(rounds[1]["spilled"], json!([]));
    assert_eq!(ok("run --set b=1 --set c=2 --set f=10", DIAMOND), "12\n");
}

#[test]
fn coalescing() {
    let function = report("-k 4", COALESCING);
    assert_eq!(
        edges(&function),
        "b-c b-d b-e b-k b-m c-m d-j d-k d-m e-f e-j e-m f-j f-m g-h g-j g-k h-j j-k"
    );
    assert_eq!(function["rounds"][0]["spilled"], json!([]));
    assert_eq!(function["copies_removed"], json!(2));
}

#[test]
fn merges_in_the_order_of_a_book() {
    let trace = ok("trace -k 4 --pick g,h,k,c+d,j+b,f", COALESCING);
    let steps = [
        "push g", "push h", "push k", "into c/d", "into b/j", "push f",
    ];
    let lines = steps.map(|words| trace.lines().position(|line| line.contains(words)).unwrap());
    assert!(
        lines.windows(2).all(|pair| pair[1] == pair[0] + 1),
        "{trace}"
    );
    fails(
        "trace -k 4 --pick c+e",
        COALESCING,
        2,
        &["`c+e`", "no copy"],
    );
    let merged_first = ok("trace -k 4 --pick c+d,c/d", COALESCING);
    assert_contains(&merged_first, &["Push c/d optimistically, as --pick says"]);
    fails("trace -k 4 --pick c/d", COALESCING, 2, &["`c+d` does"]);
    fails("trace -k 4 --pick c+c", COALESCING, 2, &["no copy"]);
    let two = "func f(x):\nc = x\nd = c\nreturn d\nfunc g(c, d):\ne = c + d\nreturn e";
    assert_contains(&ok("trace --pick c+d", two), &["into c/d"]);
    fails(
        "trace -k 4 --pick g+q",
        COALESCING,
        2,
        &["`q`", "not a node"],
    );
    fails(
        "trace --coalesce none --pick c+d",
        COALESCING,
        2,
        &["switched off"],
    );
}

#[test]
fn precolored_nodes() {
    let function = report("", include_str!("../exercises/precolored.tac"));
    assert_eq!(
        edges(&function),
        "a-b a-c a-d a-r2 b-c b-d b-e c-d c-e c-r1 c-r2 d-e r1-r2 r1-r3 r2-r3"
    );
    let rounds = &function["rounds"];
    assert_eq!(rounds[0]["spilled"], json!(["c"]));
    assert_eq!(rounds[1]["spilled"], json!([]));
    assert_eq!(rounds[1]["registers"]["d"], json!("r3"));
}

#[test]
fn blocks_and_loops() {
    let function = report("", include_str!("../exercises/blocks.tac"));
    let depths: Value = items(&function["blocks"])
        .iter()
        .map(|block| block["loop_depth"].clone())
        .collect();
    assert_eq!(function["leaders"], json!([1, 2, 4, 6, 7]));
    assert_eq!(depths, json!([0, 1, 1, 1, 1]));
    let dot = include_str!("../exercises/dot-product.tac");
    let function = report("", dot);
    assert_eq!(function["leaders"], json!([1, 3]));
    assert_eq!(
        names(&function["rounds"][0]["nodes"]),
        "i prod t1 t2 t3 t4 t5 t6 t7"
    );
    assert!(ok("trace --optimize", dot).contains("`t3 := 4 * i` becomes `t3 := t1`"));
}

#[test]
fn packing() {
    let function = report("-a simple", include_str!("../exercises/packing.tac"));
    assert_eq!(
        function["temporaries"],
        json!({"t1": 1, "t2": 2, "t3": 2, "t4": 1, "t5": 2, "t6": 1})
    );
}

#[test]
fn the_first_editions_generator() {
    let two = [
        "MOV a, R0",
        "SUB b, R0",
        "MOV a, R1",
        "SUB c, R1",
        "ADD R1, R0",
        "ADD R1, R0",
        "MOV R0, d",
    ];
    let three = [
        "MOV R0, a",
        "SUB R0, R0, b",
        "MOV R1, a",
        "SUB R1, R1, c",
        "ADD R0, R0, R1",
        "ADD R0, R0, R1",
        "MOV d, R0",
    ];
    for (target, listing) in [("two-address", two), ("three-address", three)] {
        let flags = format!("-a simple -k 2 --target {target}");
        let assembly = ok(&format!("emit {flags}"), DESCRIPTORS);
        assert_eq!(instructions(&assembly)[..7], listing);
        assert_eq!(json(&format!("run {flags}"), DESCRIPTORS)["cost"], 12);
    }
    let table = ok("report -a simple -k 2 --target two-address", DESCRIPTORS);
    assert_contains(&table, &["R0 t, R1 u", "R0 v, R1 u", "d: R0 mem"]);
}

#[test]
fn the_second_editions_generator() {
    let function = report(
        "-a simple -k 3",
        include_str!("../exercises/descriptors-copy.tac"),
    );
    let lines = strings(&function["code"]);
    let loads = lines.iter().filter(|line| line.contains("= M["));
    let mut stores: Vec<&str> = lines
        .iter()
        .filter(|line| line.starts_with("M["))
        .map(|line| &line[..4])
        .collect();
    stores.sort_unstable();
    assert_eq!(lines.len(), 10);
    assert_eq!(loads.count(), 4);
    assert_eq!(stores, ["M[a]", "M[d]"]);
}

#[test]
fn source_input_and_the_stack_machines() {
    let fib = "def fib(x) = if x = 1 then 0 else if x = 2 then 1 else fib(x - 1) + fib(x - 2)";
    let branch = "int i=1, j=2, a, b=2, c=3;\nif (i<j) a=b+c; else a=b-c;";
    for allocator in ALLOCATORS.iter().chain(&["stack", "frame"]) {
        assert_eq!(ok(&format!("run 10 -a {allocator}"), fib), "34\n");
        assert!(ok(&format!("run -a {allocator}"), branch).starts_with("a = 5\n"));
    }
    let function = report("-a frame", fib);
    assert_eq!(function["nt"], json!(2));
    assert_eq!(function["activation_record"], json!(5));
    let code = instructions(&ok("emit -a stack", "7 + 5")).join("; ");
    let sum = "li $a0, 7; sw $a0, 0($sp); addiu $sp, $sp, -4; \
               li $a0, 5; lw $t1, 4($sp); addu $a0, $t1, $a0; addiu $sp, $sp, 4";
    assert_contains(&code, &[sum]);
    fails("run -a stack", FIB, 1, &["needs source"]);
}

/// What `rastep trace ARGS...` prints.
fn trace(args: &str) -> String {
    let line = format!("trace {args}");
    let words: Vec<&str> = line.split(' ').collect();
    let ran = invoke(&words, b"");
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

#[test]
fn each_sample_teaches_what_it_says() {
    let teaches = |args, phrases: &[&str]| assert_contains(&trace(args), phrases);
    teaches("sample:lucky", &["Lucky"]);
    assert!(!trace("sample:lucky").contains("is spilled"));
    teaches("sample:lucky --pessimistic", &["The heuristic was unlucky"]);
    teaches(
        "sample:loop-spill",
        &["The spill candidate is bonus", "A spill was forced"],
    );
    teaches("sample:rounds", &["Done after 3 rounds"]);
    teaches("sample:george", &["Safe by George"]);
    teaches(
        "sample:george --coalesce briggs",
        &["Do not coalesce y and x"],
    );
    teaches("sample:freeze", &["Freeze x"]);
    teaches("sample:precolored", &["kept is spilled"]);
    teaches(
        "sample:optimize --optimize",
        &[
            "is known without computing",
            "has that value already",
            "nothing reads",
        ],
    );
    let renamed = ok(
        "trace --optimize --live-out x",
        "t1 = a + b\nt2 = a * b\nt3 = t1 - c\nt1 = t3 * t3\nx = t1 + t2",
    );
    assert_contains(&renamed, &["Rename temporaries"]);
    let moved = ok(
        "trace --optimize",
        "t1 = 1 + a\nt2 = b + c\nx = t1 + t2\ny = a",
    );
    assert_contains(&moved, &["moves above"]);
}

#[test]
fn the_sample_programs_run_under_every_allocator() {
    prints(include_str!("../../samples/gcd.c"), "21\n1\n");
    prints(
        include_str!("../../samples/sort.c"),
        "3\n4\n15\n23\n31\n35\n62\n65\n79\n84\n89\n92\n",
    );
    prints(include_str!("../../samples/sieve.c"), "168\n997\n");
    prints(include_str!("../../samples/matmul.c"), "6\n24\n74\n156\n");
    prints(include_str!("../../samples/queens.c"), "4\n");
    prints(include_str!("../../samples/power.def"), "1594323\n");
}
