//! Faults that other allocators and simulators have shipped.

use super::{
    ALLOCATORS, assert_contains, edges, fails, items, names, ok, prints, report, strings, tools,
};

#[test]
fn a_dead_definition_interferes() {
    for rule in ["def", "overlap"] {
        let function = report(&format!("--interference {rule}"), "a = 1\nb = 2\nreturn a");
        assert_eq!(edges(&function), "a-b");
    }
    let copy = "a = 1\nb = a\nc = a + b\nreturn c";
    assert_eq!(edges(&report("", copy)), "");
    assert_eq!(edges(&report("--interference overlap", copy)), "a-b");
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
    let definitions: String = (0..30).map(|n| format!("v{n} = {n}\n")).collect();
    let sums: String = (1..30).map(|n| format!("v0 = v0 + v{n}\n")).collect();
    let program = format!("{definitions}{sums}return v0");
    let function = report("-k 2", &program);
    let spilled: Vec<String> = items(&function["rounds"])
        .iter()
        .map(|round| names(&round["spilled"]))
        .collect();
    assert!(spilled.len() > 1, "{spilled:?}");
    assert!(!spilled.concat().contains('_'), "{spilled:?}");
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
    let function = report("-k 2 --pessimistic --pick a", program);
    let code = strings(&function["rounds"][1]["statements"]).join("; ");
    assert_contains(&code, &["a_4 = M[a]; a_4 = a_4 + 1; M[a] = a_4"]);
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
    let program = "\
        func main():\n\
        f(1, 2, 3, 4)\n\
        func f(a, b, c, d):\n\
        g(b, a, d, c)\n\
        g(b, c, d, a)\n\
        func g(a, b, c, d):\n\
        h(b, c, a, d)\n\
        func h(a, b, c, d):\n\
        print a, b, c, d";
    prints(program, "1 4 2 3\n3 4 2 1\n");
}

#[test]
fn nothing_is_stale_after_a_call_or_a_store_through_a_pointer() {
    let program = "\
        func main():\n\
        x = 1\n\
        p = &x\n\
        y = x + 1\n\
        *p = 5\n\
        z = x + y\n\
        set(p)\n\
        print x, y, z\n\
        func set(p):\n\
        *p = 9";
    prints(program, "9 2 7\n");
}

#[test]
fn live_spills_do_not_share_a_slot() {
    let program = "\
        a = 1\n\
        b = 2\n\
        c = 3\n\
        d = 4\n\
        i = 0\n\
        L: print a, b\n\
        e = c + i\n\
        f = d + e\n\
        g = e + f\n\
        print c, d, e, f, g\n\
        i = i + 1\n\
        if i < 2 goto L";
    prints(program, "1 2\n3 4 3 7 10\n1 2\n3 4 4 8 12\n");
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
    let program = "\
        a = 2147483647\n\
        b = a + 1\n\
        m = -1\n\
        c = b - 1\n\
        x = 7 / 2\n\
        d = b / m\n\
        e = b % m\n\
        print b, c, d, e";
    prints(program, "-2147483648 2147483647 -2147483648 0\n");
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
        let spim = tools::spim(&ok("emit", program), &[], "");
        assert_eq!(
            spim.output,
            "1\nrun-time fault: division by zero in statement 3\n"
        );
        assert_eq!(spim.status, Some(1));
    }
}

#[test]
fn large_immediates_and_offsets() {
    let program = "\
        DEC a 80000\n\
        x = 1\n\
        x = x + 70000\n\
        a[40000] = x\n\
        a[65532] = 2\n\
        p = &a\n\
        y = *(p + 40000)\n\
        i = 65532\n\
        z = a[i]\n\
        g[100000] = 3\n\
        print y, z, g[100000]";
    prints(program, "70001 2 3\n");
}

#[test]
fn names_and_strings_cannot_change_the_assembly() {
    let program = "\
        func main():\n\
        goto add\n\
        add: j[0] = 1\n\
        b()\n\
        print \"é # \\\" \\\\ syscall\"\n\
        func b():\n\
        größe ← j[0]\n\
        main: print größe";
    prints(program, "1\né # \" \\ syscall\n");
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
    let deep = "\
        func main():\n\
        print f(100000)\n\
        func f(n):\n\
        if n == 0 goto E\n\
        r = f(n - 1)\n\
        return r + 1\n\
        E: return 0";
    for target in ["mips", "two-address", "tac"] {
        let run = format!("run --target {target}");
        assert_eq!(ok(&run, deep), "100000\n");
        fails(
            &run,
            "x = a[1]",
            1,
            &["statement 1", "unaligned", "--index words"],
        );
        fails(&run, "x = 0\ny = *x", 1, &["statement 2", "unmapped"]);
        fails(&run, "func f():\nf()", 1, &["stack overflow"]);
    }
}
