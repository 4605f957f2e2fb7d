//! The readers guess nothing in silence.

use std::fs;
use std::process::Command;

use crate::{
    assert_contains, edges, fails, invoke, json, names, ok, rastep, report, spelled, strings, tools,
};

/// Each with its edges.
const GRAPHS: [(&str, &str); 9] = [
    (
        "graph { p -- q, r; s, t -- u; v -- subgraph inner { w x } }",
        "p-q p-r s-u t-u v-w v-x",
    ),
    ("graph { p [label=<<b>a // \"b</b>>]; p -- <q> }", "p-q"),
    (
        "graph { p [label=\"two\nlines // here\"]\t; \"lo\\\nng\" -- p }",
        "long-p",
    ),
    ("graph { \"p\" + \"q\" -- r:port:n }", "pq-r"),
    ("graph { -1 -- 2; 2---.5 }", "-.5-2 -1-2"),
    ("graph { subgraph { p q } -- r }", "p-r q-r"),
    ("graph { { p -- { q { r } } } -- s }", "p-q p-r p-s q-s r-s"),
    (
        "graph { subgraph s { p } subgraph s { q } -- r }",
        "p-r q-r",
    ),
    (
        "STRICT Graph g { Node [shape=box] rank=same; p -- q; q -- p [color=red, w=-1][x=y] }",
        "p-q",
    ),
];

/// The edges as sorted pairs of sorted names.
fn pairs(edges: &str, between: char) -> Vec<Vec<&str>> {
    let mut pairs: Vec<Vec<&str>> = edges
        .lines()
        .map(|edge| edge.split(between).collect())
        .collect();
    for pair in &mut pairs {
        pair.sort_unstable();
    }
    pairs.sort();
    pairs
}

#[test]
fn dot_is_read_as_graphviz_reads_it() {
    let has_gvpr = tools::have("gvpr");
    let folder = tempfile::tempdir().unwrap();
    for (text, expected) in GRAPHS {
        let function = report("", text);
        assert_eq!(edges(&function), expected, "{text}");
        if has_gvpr {
            let file = folder.path().join("graph.dot");
            fs::write(&file, text).unwrap();
            let script = r#"E { printf("%s|%s\n", $.tail.name, $.head.name) }"#;
            let listed = Command::new("gvpr")
                .arg(script)
                .arg(file)
                .output()
                .unwrap()
                .stdout;
            let ours = spelled(&function["rounds"][0]["edges"], "|", "\n");
            assert_eq!(
                pairs(&ours, '|'),
                pairs(&String::from_utf8(listed).unwrap(), '|'),
                "{text}"
            );
        }
    }
}

#[test]
fn a_style_reaches_as_far_in_dot_as_its_braces() {
    let scoped = report("", "graph { { edge [style=dashed] p -- q } -- r; r -- s }");
    assert_eq!(spelled(&scoped["rounds"][0]["copies"], "-", " "), "p-q");
    assert_eq!(edges(&scoped), "p-r q-r r-s");
    let restyled = report("", "strict graph { p -- q; q -- p [style=dotted] }");
    assert_eq!(edges(&restyled), "");
    let several = json("report", "graph { p -- q } graph { r -- s }");
    assert_eq!(edges(&several["functions"][1]), "r-s");
}

#[test]
fn dot_that_may_be_meant_otherwise_is_noted_or_refused() {
    let chained = rastep("report", "graph { p -- q, r -- s }");
    assert_contains(&chained.stderr, &["As in Graphviz"]);
    fails("report", "graph { p-1 }", 1, &["`a -- b`"]);
    fails("report", "graph { p -> q }", 1, &["`a -- b`"]);
    fails("report", "graph { p [label=<a] }", 1, &["never closed"]);
    fails(
        "report",
        format!("graph {}", "{".repeat(5000)),
        1,
        &["nested deeper"],
    );
}

#[test]
fn dimacs_has_all_its_kinds_of_line() {
    let text = "c-----\ncomment\np edge 3 2\nn 1 7\nd 2 L2\nv 0.5 1.5\nx SEED 4\ne 1 2\ne 2 3 10";
    assert_eq!(edges(&report("", text)), "1-2 2-3");
    assert_contains(
        &rastep("report", text).stderr,
        &["weights in the file are not used"],
    );
    fails("report", "p edge 2 0\nn 3 1", 1, &["from 1 to 2"]);
    let headless = rastep("report --syntax dimacs", "e 1 2\ne 2 3").stderr;
    assert_eq!(headless.matches("error").count(), 1, "{headless}");
}

#[test]
fn comments_never_decide_the_syntax() {
    let remarks = [
        "Graph coloring test",
        "graph {",
        "@author me",
        "def of use",
        "p edge 3 2",
        "1 --> 2",
    ];
    for remark in remarks {
        for comment in [
            format!("/*\n  {remark}\n*/"),
            format!("/* one\n{remark} */"),
            format!("// {remark}"),
        ] {
            assert_eq!(
                ok("run", format!("{comment}\nint main() {{ print(1); }}")),
                "1\n"
            );
            assert_eq!(ok("run", format!("{comment}\nx := 1 # {{\nprint x")), "1\n");
        }
    }
    assert_eq!(ok("run", "/*\nint x;\n*/\nprint 010"), "10\n");
    assert_eq!(
        ok("run", "Graph coloring test\nint main() { print(1); }"),
        "1\n"
    );
}

#[test]
fn a_known_extension_counts() {
    let folder = tempfile::tempdir().unwrap();
    let syntax_of = |name: &str, text: &str| {
        let file = folder.path().join(name);
        fs::write(&file, text).unwrap();
        let outcome = invoke(&["report", file.to_str().unwrap(), "--format", "json"], b"");
        match serde_json::from_str::<serde_json::Value>(&outcome.stdout) {
            Ok(report) => format!("read as {}", report["syntax"].as_str().unwrap()),
            Err(_) => outcome.stderr,
        }
    };
    assert_contains(
        &syntax_of("g.dot", "graph\n\"two\" + \"parts\" { a -- b }"),
        &["DOT"],
    );
    assert_contains(
        &syntax_of("p.c", "int graph;\ngraph\n= 1;\nif (graph) { graph = 2; }"),
        &["as C"],
    );
    assert_contains(&syntax_of("p.c", "x := 1\nprint x"), &["three-address"]);
    assert_contains(&syntax_of("p.dot", "x = 1\nprint x"), &["three-address"]);
    assert_contains(&syntax_of("p.bril", "main {"), &["`@"]);
}

#[test]
fn a_remark_is_no_directive_and_a_directive_is_noted() {
    let remark = rastep(
        "run",
        "// Registers: x, y\nint main() { int x=1, y=2, z=3; print(x+y+z); }",
    );
    assert_eq!(remark.stdout, "6\n");
    assert_contains(&remark.stderr, &["Line 1", "taken for a remark"]);
    let obeyed = json("report", "x = 1\n// Registers: r1, r2\nreturn x");
    assert_eq!(obeyed["k"], 2);
    assert_contains(
        strings(&obeyed["notes"])[0],
        &["Line 2, “registers: r1, r2”, acts as"],
    );
    let program = "int main() { int x=1, y=2, z=3; print(x+y+z); }";
    fails(
        "run --registers x,y",
        program,
        1,
        &["statement 3, `z_3 := 3`"],
    );
}

#[test]
fn live_in_is_compared_with_what_is_computed() {
    let code = "g := j + 12\nh := k - 1\nreturn g + h";
    let right = rastep("report", format!("live-in: k j\n{code}")).stderr;
    assert_contains(&right, &["agrees with the computed set: j and k"]);
    assert!(!right.contains("title"));
    let wrong = format!("Live in: {{k, m}}\n{code}");
    assert_contains(
        &rastep("report", &wrong).stderr,
        &["it lacks j", "the value that m"],
    );
    assert_eq!(names(&report("", &wrong)["inputs"]), "j k");
    assert_eq!(ok("run", "goto live_in\nprint 7\nlive_in:\nprint 1"), "1\n");
}

#[test]
fn the_first_bril_operation_past_32_bits_is_named() {
    let square =
        "@main {\n  n: int = const 70000;\n  s: int = mul n n;\n  t: int = mul s s;\n  print t;\n}";
    for command in ["run", "run -a tuned", "run --target tac", "emit", "compare"] {
        let stderr = rastep(command, square).stderr;
        assert_contains(&stderr, &["warning: statement 2", "mul n n", "4900000000"]);
        assert_eq!(stderr.matches("warning").count(), 1);
    }
    let late = "@main {\n  step: int = const 1000;\n  sum: int = const 1;\n  zero: int = const 0;\n\
                .again:\n  sum: int = add sum step;\n  more: bool = gt sum zero;\n\
                br more .again .done;\n.done:\n  print sum;\n}";
    assert_contains(
        json("run", late)["overflow"].as_str().unwrap(),
        &["add sum step"],
    );
    let constant = rastep("run", square.replace("70000", "4294967296")).stderr;
    assert_contains(
        &constant,
        &["4294967296 in statement 1 of `main` does not fit"],
    );
    assert!(
        !rastep("run", square.replace("70000", "70"))
            .stderr
            .contains("warning")
    );
}

#[test]
fn c_characters_and_comments_are_as_under_gcc() {
    let quote = "int main() {\n  int mark = '\"';\t// a quote\n  print(mark); // isn't it\n}";
    assert_eq!(ok("run", quote), "34\n");
    let escapes =
        r"print('\0'); print('\r'); print('\x41'); print('\101'); print('\''); print('\377');";
    assert_eq!(
        ok("run", format!("int main() {{ {escapes} }}")),
        "0\n13\n65\n65\n39\n-1\n"
    );
    let continued = "int main() {\n  int n = 1; // in D:\\code\\\n  n = 2;\n  print(n);\n}";
    assert_eq!(ok("run", continued), "1\n");
}

#[test]
fn a_large_hexadecimal_constant_is_unsigned() {
    let program = |expression: &str| format!("int main() {{ int n = 5; print({expression}); }}");
    let cases = [
        ("0x80000000 >> 1", 1073741824),
        ("(-n & 0xFFFF0000) >> 16", 65535),
        ("n < 0xFFFFFFFF", 1),
        ("0xF0000000 >> n", 125829120),
        ("(n ? -1 : 0x80000000) > 7", 1),
        ("-n >> (0xFFFFFFFF & 1)", -3),
        ("0xFFFFFFFF / 2", 2147483647),
        ("-n % 0xFFFFFFF0", 11),
    ];
    for (expression, value) in cases {
        for flags in ["", "-a stack"] {
            assert_eq!(
                ok(&format!("run {flags}"), program(expression)),
                format!("{value}\n"),
                "{expression}"
            );
        }
    }
}
