//! Code as people write it, save it and damage it.

use super::*;

#[test]
fn spellings_of_the_same_program() {
    let spellings = [
        "s:=0\ni<-1\nL1 : IF i > 3 THEN end ELSE return\nreturn: s+=i\ni <-- i + $1\nGOTO L1\nend: write s",
        "Exercise 3: a sum\n100: s = #0 ; the sum\n101: i = 0x1 # from one\n102: ifFalse i ≤ 3 goto 106\n103: s = s + i\n104: i = i - #-1\n105: jmp 102\n106: print(s)",
        "```\nB1  1） s ∶= 0;\n    2) i = 1;\n────\nB2  3) if (i <> 4) goto (5) else goto(8)\n    4) halt\n    5) s = s − minus i\n    6) i = i ∗ 1 + TRUE\n    7) goto 3\n    8) print\u{a0}s /* done */\n```",
        "(=,0,_,s)\n(=,1,,i)\n(j>,i,3,7)\n(+,s,i,s)\n(+,i,1,i)\n(j,-,-,3)\n(print,s,_,_)",
        "#  Op  Arg1  Arg2  Result\n(0) uminus 2     t1\n(1) *  t1  -3  t2\n(2) =  t2      s\n(3) print s",
        "# ARGS: 3\n@main(n: int) {\n one: int = const 1;\n index: int = add n n;\n print index;\n}",
        "FUNCTION f :\nPARAM a\nPARAM b\nRETURN a - b\nFUNCTION main :\nARG #1\nARG #7\nt := CALL f\nWRITE t",
        "f(a, b):\n return a - b\nfunc main():\n param 7\n param 1\n %t1 = call f, 2\n print %t1",
        "_f:\nBeginFunc 4 (a, b);\nReturn a - b;\nEndFunc;\nmain:\nBeginFunc 4;\nPushParam 1;\nPushParam 7;\nr₁ = LCall _f;\nPopParams 8;\nPrint r₁;\nEndFunc;",
        "index: words\nset: a=1,2,3\nx = a[1] * a [ 2 ]; print x;",
        "int s = 0;\nfor (int i = 1; i <= 03; ++i) s += i;\nprint(s);",
    ];
    for program in spellings {
        assert_eq!(ok("run", program), "6\n", "{program}");
    }
}

#[test]
fn however_it_is_saved_a_sample_means_the_same() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap() {
        let text = format!(
            "// größe – “é”\n{}",
            std::fs::read_to_string(entry.unwrap().path())
                .unwrap()
                .replace('←', "<-")
        );
        let utf16 = |bom: &str, order: fn(u16) -> [u8; 2]| {
            format!("{bom}{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(order)
                .collect::<Vec<u8>>()
        };
        let forms = [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r").replace("    ", "\t").into_bytes(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        ];
        let expected = report("", &text);
        for bytes in forms.into_iter().chain([
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ]) {
            assert_eq!(report("", bytes), expected);
        }
    }
    assert_eq!(
        ok("run", encoding_rs::WINDOWS_1252.encode("größe = 2 × 3").0),
        "größe = 6\n"
    );
    assert_eq!(ok("run", "\u{1b}[1;31mx\u{1b}[0m = 1"), "x = 1\n");
    assert_eq!(
        ok(
            "run",
            ["x ← 1\nx ← x + 1\nx ← x * 2 // ".as_bytes(), b"\xff"].concat()
        ),
        "x = 4\n"
    );
    assert_eq!(ok("run", "e\u{301} = 1\né = é + 1"), "é = 2\n");
}

#[test]
fn all_errors_come_together_with_their_places() {
    fails(
        "report",
        "a = 1 +\nloop: b = 2\ngoto lop\nc = = 3",
        1,
        &[
            ":1:",
            "operand is missing",
            ":3:6",
            "unknown label `lop`",
            "`loop`",
            ":4:5",
            "^",
        ],
    );
    fails(
        "report",
        "(1) a = 1    (3) c = 3\n(2) b = 2    (4) d = 4",
        1,
        &["two columns"],
    );
    fails("report", "L: x = 1\ngot L", 1, &["meant to be `goto`"]);
    fails("report", "loadI 4 => r1\nadd r1, r1 => r2", 1, &["ILOC"]);
    fails(
        "report",
        "define i32 @f() {\n  ret i32 0\n}",
        1,
        &["LLVM IR"],
    );
    let c = "int f(int a) { int a; return g(b) + f(1, 2) + a[0] + c; }";
    fails(
        "report",
        c,
        1,
        &[
            "declared twice",
            "unknown function `g`",
            "takes 1 argument",
            "is a scalar",
            "`c` is not declared",
        ],
    );
    fails(
        "report",
        "#include <stdio.h>\nstruct p { int x; };\nint main() { float y; }",
        1,
        &["preprocessor", "structs", "floats"],
    );
}

#[test]
fn bad_files_and_limits_get_their_own_messages() {
    fails("report", " \n", 1, &["empty"]);
    fails(
        "report",
        b"\x7fELF\x02\0\0\0\x01\x03\x04\x05\x06\x90\x91\x92\x93\x94\x95\x96",
        1,
        &["binary"],
    );
    fails(
        "report",
        format!(
            "int main() {{ return {}1{}; }}",
            "(".repeat(5000),
            ")".repeat(5000)
        ),
        1,
        &["limit of 1000"],
    );
    fails(
        "report",
        format!("x = 1{}", "+1".repeat(20_000)),
        1,
        &["limit of 10000"],
    );
    fails(
        "report",
        "int a[100000][1000]; int main() {}",
        1,
        &["limit of 16 MiB"],
    );
    fails("report", "p edge 4000000000 1", 1, &["limit"]);
    assert_eq!(
        ok(
            "run -a stack",
            format!(
                "int main() {{ print({}1{}); }}",
                "(1+".repeat(900),
                ")".repeat(900)
            )
        ),
        "901\n"
    );
    assert!(
        invoke(&["report", "."], b"").stderr.contains("folder")
            && invoke(&["report", "no.tac"], b"")
                .stderr
                .contains("does not exist")
    );
    let outcome = rastep("report", "x = 1 // \u{1b}[2J\ny = \u{1b}]0;x\u{7}");
    assert!(
        outcome.status == 1 && !outcome.stderr.contains(['\u{1b}', '\u{7}']),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_hundred_thousand_statements_are_within_the_limits() {
    let chain: String = (1..100_000)
        .map(|n| format!("x{n} = x{} + 1\n", n - 1))
        .collect();
    assert_eq!(
        ok("run", format!("x0 = 1\n{chain}print x99999")),
        "100000\n"
    );
}

#[test]
fn every_assumption_is_shown_with_its_flag() {
    let notes = json("report", "t1 = a[i]\nx = t1 + 1")["notes"].to_string();
    assert!(
        [
            "--index words",
            "Live at exit, a guess: x",
            "--live-out",
            "i = 3",
            "--set"
        ]
        .iter()
        .all(|words| notes.contains(words)),
        "{notes}"
    );
    assert_eq!(
        ok(
            "run --live-out y --set a=2",
            "live-out: x\n// set: a=9\nx = a\ny = a + 1"
        ),
        "y = 3\n"
    );
    fails("run", "x = sqrt(2)", 1, &["cannot run", "sqrt"]);
    let notes = rastep("run", "sum = 0\nsum = smu ^ 2").stderr;
    assert!(
        notes.contains("a slip for sum") && notes.contains("exclusive or"),
        "{notes}"
    );
    fails("run", "x = 0.5", 1, &["cannot run", "0.5"]);
}

#[test]
fn bare_graphs_have_one_round_and_no_liveness() {
    for graph in [
        "p edge 3 3\ne 1 2\ne 2 3\ne 1 3",
        "graph { 1 -- 2 -- 3 -- 1 }",
    ] {
        let function = report("-k 2", graph);
        let rounds = function["rounds"].as_array().unwrap();
        assert_eq!(
            (
                edges(&function).as_str(),
                rounds.len(),
                rounds[0]["spilled"].as_array().unwrap().len()
            ),
            ("1-2 1-3 2-3", 1, 1)
        );
        assert!(rounds[0].get("live_in").is_none());
    }
    let report = json(
        "report",
        "Graph 1:\nK=2\n32 --> 0 30\n33 --> 32\n33<->0\nGraph 2:\nK=3\n32 --> 0 1",
    );
    let registers = |graph: usize| report["functions"][graph]["rounds"][0]["registers"].clone();
    assert_eq!(
        registers(0),
        serde_json::json!({"0": "r1", "1": "r2", "32": "r2", "33": "r1"})
    );
    assert_eq!(registers(1)["32"], "r3");
}
