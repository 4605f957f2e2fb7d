//! The standard classroom exercises, with the answers of the books.

use serde_json::json;

use super::*;

pub const FIB: &str = include_str!("../../samples/fib.tac");
const DESCRIPTORS: &str = include_str!("../../samples/descriptors.tac");
const DIAMOND: &str = "L1: a := b + c\nd := -a\ne := d + f\nif e > 0 goto L2\nf := 2 * e\ngoto L3\nL2: b := d + e\ne := e - 1\nL3: b := f + c\nif b < -100 goto L1\nreturn b";

fn minimum(function: &Value) -> (Option<u64>, Option<u64>) {
    (
        function["min_registers"]["at_least"].as_u64(),
        function["min_registers"]["enough"].as_u64(),
    )
}

fn instructions(assembly: &str) -> Vec<String> {
    let lines = assembly.lines().filter(|line| line.starts_with("    "));
    lines
        .map(|line| line.split([';', '#']).next().unwrap().trim().to_owned())
        .collect()
}

#[test]
fn fib() {
    let function = report("-k 3 --coalesce none --pick z,a,b,t,n", FIB);
    let (first, second) = (&function["rounds"][0], &function["rounds"][1]);
    assert_eq!(
        (&function["leaders"], &first["sweeps"]),
        (&json!([1, 4, 6, 13]), &json!(3))
    );
    assert_eq!(
        spelled(&first["live_in"], " ", " | "),
        "n | a n | a b n | a b n z | a b n z | a b n | a b n | b n t | a n t | a b n | a b n | a b n z | a | a"
    );
    assert_eq!(
        (edges(&function).as_str(), minimum(&function)),
        ("a-b a-n a-t a-z b-n b-t b-z n-t n-z", (Some(4), Some(4)))
    );
    assert_eq!(
        (&first["stack"], &first["spilled"]),
        (&json!(["z", "a", "b", "t", "n"]), &json!(["a"]))
    );
    assert_eq!(
        first["registers"],
        json!({"n": "r1", "t": "r2", "b": "r3", "z": "r2"})
    );
    assert_eq!(
        (
            spelled(&second["nodes"], "", " ").as_str(),
            &second["spilled"]
        ),
        ("a_1 a_14 a_7 a_8 b n t z", &json!([]))
    );
    assert_eq!(
        json("run", FIB),
        json!({"schema": 1, "output": "55\n", "executed": 96, "loads": 11, "stores": 11, "frame_accesses": 22})
    );
}

#[test]
fn straight_line_code() {
    let function = report("", "b = a + 2\nc = b * b\nb = c + 1\nreturn b * a");
    assert_eq!(
        spelled(&function["rounds"][0]["live_in"], " ", " | "),
        "a | a b | a c | a b"
    );
    assert_eq!(
        (edges(&function).as_str(), minimum(&function)),
        ("a-b a-c", (Some(2), Some(2)))
    );
    let function = report(
        "--constants a,b,c,d,e,f --live-out g",
        "t1 := a*b\nt2 := c*d\nt3 := t1 + t2\nt4 := e*f\nt5 := t3 - t4\ng := t3 + t5",
    );
    assert_eq!(
        spelled(&function["rounds"][0]["live_out"], " ", " | "),
        "t1 | t1 t2 | t3 | t3 t4 | t3 t5 | g"
    );
    assert_eq!(
        (edges(&function).as_str(), minimum(&function)),
        ("t1-t2 t3-t4 t3-t5", (Some(2), Some(2)))
    );
}

#[test]
fn diamond() {
    let function = report("-k 4 --pick a,d,c,b,e,f", DIAMOND);
    assert_eq!(
        (edges(&function).as_str(), minimum(&function)),
        (
            "a-c a-f b-c b-e b-f c-d c-e c-f d-e d-f e-f",
            (Some(4), Some(4))
        )
    );
    assert_eq!(
        function["rounds"][0]["registers"],
        json!({"f": "r1", "e": "r2", "b": "r3", "c": "r4", "d": "r3", "a": "r2"})
    );
    let rounds = report("-k 3 --pick a,f,b,d,e,c", DIAMOND)["rounds"].take();
    assert_eq!(
        ["c", "e", "d", "b"].map(|name| rounds[0]["registers"][name].as_str().unwrap()),
        ["r1", "r2", "r3", "r3"]
    );
    assert_eq!(
        (&rounds[0]["spilled"], &rounds[1]["spilled"]),
        (&json!(["f"]), &json!([]))
    );
    assert_eq!(ok("run --set b=1 --set c=2 --set f=10", DIAMOND), "12\n");
}

#[test]
fn coalescing() {
    let code = "g := mem[j+12]\nh := k - 1\nf := g * h\ne := mem[j+8]\nm := mem[j+16]\nb := mem[f]\nc := e + 8\nd := c\nk := m + 4\nj := b";
    let function = report("-k 4 --live-out d,k,j", code);
    assert_eq!(
        edges(&function),
        "b-c b-d b-e b-k b-m c-m d-j d-k d-m e-f e-j e-m f-j f-m g-h g-j g-k h-j j-k"
    );
    assert_eq!(
        (
            &function["rounds"][0]["spilled"],
            &function["copies_removed"]
        ),
        (&json!([]), &json!(2))
    );
}

#[test]
fn precolored_nodes() {
    let code = "c ← r3\na ← r1\nb ← r2\nd ← 0\ne ← a\nloop: d ← d + b\ne ← e - 1\nif e > 0 goto loop\nr1 ← d\nr3 ← c\nreturn";
    let function = report("--registers r1,r2,r3 --live-out r1,r3", code);
    assert_eq!(
        edges(&function),
        "a-b a-c a-d a-r2 b-c b-d b-e c-d c-e c-r1 c-r2 d-e r1-r2 r1-r3 r2-r3"
    );
    let rounds = &function["rounds"];
    assert_eq!(
        (
            &rounds[0]["spilled"],
            &rounds[1]["spilled"],
            &rounds[1]["registers"]["d"]
        ),
        (&json!(["c"]), &json!([]), &json!("r3"))
    );
}

#[test]
fn blocks_and_loops() {
    let function = report(
        "",
        "(1) b := 8\n(2) a := b + 2\n(3) if a < 2 goto (6)\n(4) x := 3\n(5) goto (7)\n(6) x := 5\n(7) b := x * 7\n(8) if b > 8 goto (2)",
    );
    let depths: Value = function["blocks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|block| block["loop_depth"].clone())
        .collect();
    assert_eq!(
        (&function["leaders"], depths),
        (&json!([1, 2, 4, 6, 7]), json!([0, 1, 1, 1, 1]))
    );
    let dot = "prod := 0\ni := 1\nt1 := 4 * i\nt2 := a [ t1 ]\nt3 := 4 * i\nt4 := b [ t3 ]\nt5 := t2 * t4\nt6 := prod + t5\nprod := t6\nt7 := i + 1\ni := t7\nif i <= 20 goto (3)";
    let function = report("", dot);
    assert_eq!(
        (
            &function["leaders"],
            spelled(&function["rounds"][0]["nodes"], "", " ").as_str()
        ),
        (&json!([1, 3]), "i prod t1 t2 t3 t4 t5 t6 t7")
    );
    assert!(ok("trace --optimize", dot).contains("`t3 := 4 * i` becomes `t3 := t1`"));
}

#[test]
fn packing() {
    let function = report(
        "-a simple --constants a,b --live-out t6",
        "t1 := a * a\nt2 := a * b\nt3 := 2 * t2\nt4 := t1 + t3\nt5 := b * b\nt6 := t4 + t5",
    );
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
        assert_eq!(
            instructions(&ok(
                &format!("emit -a simple -k 2 --target {target}"),
                DESCRIPTORS
            ))[..7],
            listing
        );
        assert_eq!(
            json(
                &format!("run -a simple -k 2 --target {target}"),
                DESCRIPTORS
            )["cost"],
            12
        );
    }
    let table = ok("report -a simple -k 2 --target two-address", DESCRIPTORS);
    assert!(
        ["R0 t, R1 u", "R0 v, R1 u", "d: R0 mem"]
            .iter()
            .all(|cell| table.contains(cell)),
        "{table}"
    );
}

#[test]
fn the_second_editions_generator() {
    let code = report(
        "-a simple -k 3 --live-out a,b,c,d",
        "t = a - b\nu = a - c\nv = t + u\na = d\nd = v + u",
    )["code"]
        .take();
    let lines: Vec<&str> = code
        .as_array()
        .unwrap()
        .iter()
        .map(|line| line.as_str().unwrap())
        .collect();
    let mut stores: Vec<&str> = lines
        .iter()
        .filter(|line| line.starts_with("M["))
        .map(|line| &line[..4])
        .collect();
    stores.sort_unstable();
    assert_eq!(
        (
            lines.len(),
            lines.iter().filter(|line| line.contains("= M[")).count(),
            stores
        ),
        (10, 4, vec!["M[a]", "M[d]"])
    );
}

#[test]
fn source_input_and_the_stack_machines() {
    let fib = "def fib(x) = if x = 1 then 0 else if x = 2 then 1 else fib(x - 1) + fib(x - 2)";
    for allocator in ALLOCATORS.iter().chain(&["stack", "frame"]) {
        assert_eq!(ok(&format!("run 10 -a {allocator}"), fib), "34\n");
        assert!(
            ok(
                &format!("run -a {allocator}"),
                "int i=1, j=2, a, b=2, c=3;\nif (i<j) a=b+c; else a=b-c;"
            )
            .starts_with("a = 5\n")
        );
    }
    let function = report("-a frame", fib);
    assert_eq!(
        (&function["nt"], &function["activation_record"]),
        (&json!(2), &json!(5))
    );
    let code = instructions(&ok("emit -a stack", "7 + 5")).join("; ");
    assert!(code.contains("li $a0, 7; sw $a0, 0($sp); addiu $sp, $sp, -4; li $a0, 5; lw $t1, 4($sp); addu $a0, $t1, $a0; addiu $sp, $sp, 4"), "{code}");
    fails("run -a stack", FIB, 1, &["needs source"]);
}

#[test]
fn each_sample_teaches_what_it_says() {
    let trace =
        |args: &str| invoke(&format!("trace {args}").split(' ').collect::<Vec<_>>(), b"").stdout;
    assert!(
        trace("sample:lucky").contains("Lucky") && !trace("sample:lucky").contains("is spilled")
    );
    assert!(trace("sample:lucky --pessimistic").contains("The heuristic was unlucky"));
    assert!(
        trace("sample:loop-spill").contains("The spill candidate is bonus")
            && trace("sample:loop-spill").contains("A spill was forced")
    );
    assert!(trace("sample:rounds").contains("Done after 3 rounds"));
    assert!(
        trace("sample:george").contains("Safe by George")
            && trace("sample:george --coalesce briggs").contains("Do not coalesce y and x")
    );
    assert!(trace("sample:precolored").contains("kept is spilled"));
    assert!(
        [
            "is known without computing",
            "has that value already",
            "nothing reads"
        ]
        .iter()
        .all(|words| trace("sample:optimize --optimize").contains(words))
    );
    let renamed = ok(
        "trace --optimize --live-out x",
        "t1 = a + b\nt2 = a * b\nt3 = t1 - c\nt1 = t3 * t3\nx = t1 + t2",
    );
    assert!(
        renamed.contains("Rename temporaries")
            && ok(
                "trace --optimize",
                "t1 = 1 + a\nt2 = b + c\nx = t1 + t2\ny = a"
            )
            .contains("moves above")
    );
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
