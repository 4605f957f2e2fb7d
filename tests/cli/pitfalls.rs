//! Faults that other allocators and simulators have shipped.

use super::*;

#[test]
fn a_dead_definition_interferes() {
    for rule in ["def", "overlap"] {
        assert_eq!(
            edges(&report(
                &format!("--interference {rule}"),
                "a = 1\nb = 2\nreturn a"
            )),
            "a-b"
        );
    }
    assert_eq!(edges(&report("", "a = 1\nb = a\nc = a + b\nreturn c")), "");
    assert_eq!(
        edges(&report(
            "--interference overlap",
            "a = 1\nb = a\nc = a + b\nreturn c"
        )),
        "a-b"
    );
}

#[test]
fn values_that_arrive_together_interfere() {
    assert_eq!(edges(&report("", "c = a + b\nreturn c")), "a-b");
}

#[test]
fn a_back_edge_keeps_a_value_alive() {
    let program = "a = 7\ni = 0\nL: print a\nt = i + 1\ni = t\nif i < 2 goto L";
    assert!(edges(&report("", program)).contains("a-t"));
    prints(program, "7\n7\n");
}

#[test]
fn spilling_ends_and_never_spills_a_temporary() {
    let program: String = (0..30)
        .map(|n| format!("v{n} = {n}\n"))
        .chain((1..30).map(|n| format!("v0 = v0 + v{n}\n")))
        .chain(["return v0".into()])
        .collect();
    let spilled: Vec<String> = report("-k 2", &program)["rounds"]
        .as_array()
        .unwrap()
        .iter()
        .map(|round| spelled(&round["spilled"], "", " "))
        .collect();
    assert!(
        spilled.len() > 1 && !spilled.concat().contains('_'),
        "{spilled:?}"
    );
    prints(&program, "435\n");
    fails(
        "run -k 1",
        "a = 1\nb = 2\nc = a + b\nreturn c",
        1,
        &["statement 3", "two registers"],
    );
    assert_eq!(ok("run -k 1", "a = 1\nb = a + 1\nreturn b"), "2\n");
}

#[test]
fn a_spilled_name_that_is_read_and_written_is_loaded_and_stored() {
    let program = "a = 1\nb = 2\nc = 3\na = a + 1\nb = b + c\nb = b + c\nb = b + a\nreturn b";
    let code = spelled(
        &report("-k 2 --pessimistic --pick a", program)["rounds"][1]["statements"],
        "",
        "; ",
    );
    assert!(
        code.contains("a_4 = M[a]; a_4 = a_4 + 1; M[a] = a_4"),
        "{code}"
    );
    prints(program, "10\n");
}

#[test]
fn operands_and_descriptors_survive() {
    prints(
        "a = 1\nb = 2\nc = 4\nd = 8\ne = a - b\nf = c - d\ng = e * f\nprint g",
        "4\n",
    );
    prints(
        "x = 3\ny = 10\nx = y - x\nprint x\nL: a = x + 0\na = a + y\nx = y - x\nprint a, x",
        "7\n17 3\n",
    );
    prints(
        "y = 5\nx = y\ny = y + 1\nz = y\nz = z * 2\nprint x, y, z",
        "5 6 12\n",
    );
}

#[test]
fn calls_keep_results_and_move_arguments_in_parallel() {
    prints("def start() = f(5) + f(6); def f(x) = x * x", "61\n");
    prints(
        "func main():\nf(1, 2, 3, 4)\nfunc f(a, b, c, d):\ng(b, a, d, c)\ng(b, c, d, a)\nfunc g(a, b, c, d):\nh(b, c, a, d)\nfunc h(a, b, c, d):\nprint a, b, c, d",
        "1 4 2 3\n3 4 2 1\n",
    );
}

#[test]
fn nothing_is_stale_after_a_call_or_a_store_through_a_pointer() {
    prints(
        "func main():\nx = 1\np = &x\ny = x + 1\n*p = 5\nz = x + y\nset(p)\nprint x, y, z\nfunc set(p):\n*p = 9",
        "9 2 7\n",
    );
}

#[test]
fn live_spills_do_not_share_a_slot() {
    prints(
        "a = 1\nb = 2\nc = 3\nd = 4\ni = 0\nL: print a, b\ne = c + i\nf = d + e\ng = e + f\nprint c, d, e, f, g\ni = i + 1\nif i < 2 goto L",
        "1 2\n3 4 3 7 10\n1 2\n3 4 4 8 12\n",
    );
}

#[test]
fn odd_shapes_of_code() {
    prints(
        "x = 1\nx = x\ngoto L\ny = p + q\nprint y\nL: print x",
        "1\n",
    );
    prints("func main():\nf()\nprint 1\nfunc f():", "1\n");
    prints(
        "i = 0\nif i == 0 goto B\nA: i = i + 1\nB: i = i + 2\nif i < 7 goto A\nprint i",
        "8\n",
    );
    for allocator in ALLOCATORS {
        fails(
            &format!("run -a {allocator} --max-steps 1000"),
            "L: goto L",
            1,
            &["step limit"],
        );
    }
}

#[test]
fn arithmetic_wraps() {
    prints(
        "a = 2147483647\nb = a + 1\nm = -1\nc = b - 1\nx = 7 / 2\nd = b / m\ne = b % m\nprint b, c, d, e",
        "-2147483648 2147483647 -2147483648 0\n",
    );
}

#[test]
fn division_by_zero_is_a_message_and_status_one() {
    let program = "a = 0\nprint 1\nb = 5 / a\nprint b";
    for target in ["mips", "two-address", "tac"] {
        fails(
            &format!("run --target {target}"),
            program,
            1,
            &["statement 3", "division by zero"],
        );
    }
    if tools::have("spim") {
        assert_eq!(
            tools::spim(&ok("emit", program), &[], ""),
            (
                "1\nrun-time fault: division by zero in statement 3\n".into(),
                Some(1)
            )
        );
    }
}

#[test]
fn large_immediates_and_offsets() {
    prints(
        "DEC a 80000\nx = 1\nx = x + 70000\na[40000] = x\na[65532] = 2\np = &a\ny = *(p + 40000)\ni = 65532\nz = a[i]\ng[100000] = 3\nprint y, z, g[100000]",
        "70001 2 3\n",
    );
}

#[test]
fn names_and_strings_cannot_change_the_assembly() {
    prints(
        "func main():\ngoto add\nadd: j[0] = 1\nb()\nprint \"é # \\\" \\\\ syscall\"\nfunc b():\ngröße ← j[0]\nmain: print größe",
        "1\né # \" \\ syscall\n",
    );
}

#[test]
fn far_branches_reach() {
    let program = format!(
        "i = 0\ns = 0\nL: if i > 1 goto E\n{}i = i + 1\nif i < 5 goto L\nE: print s",
        "s = s ^ i\ns = s + i\ns = s - i\n".repeat(3000)
    );
    prints(&program, "0\n");
}

#[test]
fn memory_faults_name_the_statement_and_the_stack_is_deep() {
    let deep = "func main():\nprint f(100000)\nfunc f(n):\nif n == 0 goto E\nr = f(n - 1)\nreturn r + 1\nE: return 0";
    for target in ["mips", "two-address", "tac"] {
        assert_eq!(ok(&format!("run --target {target}"), deep), "100000\n");
        fails(
            &format!("run --target {target}"),
            "x = a[1]",
            1,
            &["statement 1", "unaligned", "--index words"],
        );
        fails(
            &format!("run --target {target}"),
            "x = 0\ny = *x",
            1,
            &["statement 2", "unmapped"],
        );
        fails(
            &format!("run --target {target}"),
            "func f():\nf()",
            1,
            &["stack overflow"],
        );
    }
}
