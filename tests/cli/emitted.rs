//! The emitted code is right, and keeps to k.

use crate::{ALLOCATORS, assert_contains, fails, invoke, json, ok, prints, tools};

const SHOW: &str = "\nfunc show(first):\nprint first";

/// The instructions of an assembly file, without their comments.
fn instructions(assembly: &str) -> Vec<&str> {
    let (text, _) = assembly.split_once(".data").unwrap();
    let lines = text.lines().filter(|line| line.starts_with("    "));
    let uncommented = lines.map(|line| line.split('#').next().unwrap().trim());
    uncommented.filter(|line| !line.starts_with('.')).collect()
}

#[test]
fn an_argument_reaches_whichever_call_the_path_comes_to() {
    let program = |flag: u8| {
        format!(
            "func main():\nflag = {flag}\nparam 7\nif flag > 0 goto Other\ncall show, 1\n\
             param 8\ncall show, 1\nreturn\nOther: call show, 1{SHOW}"
        )
    };
    prints(&program(1), "7\n");
    prints(&program(0), "7\n8\n");
}

#[test]
fn arguments_are_matched_with_calls_along_the_flow() {
    let call_above =
        "func main():\ngoto Pass\nCall: call show, 1\nreturn\nPass: param 3\ngoto Call";
    prints(&format!("{call_above}{SHOW}"), "3\n");
    let by_number = "func main():\nparam 4\nif 1 > 0 goto 5\ncall show, 1\nreturn\ncall show, 1";
    prints(&format!("{by_number}{SHOW}"), "4\n");
    let last_first = "func main():\nARG 1\nARG 2\nif 1 > 0 goto L\ncall show, 2\nreturn\n\
                      L: call show, 2\nfunc show(first, second):\nprint first";
    prints(last_first, "2\n");
    let uneven = "func main():\nif 1 > 0 goto 3\nparam 4\ncall show";
    fails("run", format!("{uneven}{SHOW}"), 1, &["different numbers"]);
}

#[test]
fn only_the_params_straight_before_a_call_go_to_argument_registers() {
    let apart = "func main():\nread n\nu = n + 1\nparam u\nv = n * n\nparam v\nparam n\n\
                 call three, 3\nfunc three(x, y, z):\nprint x";
    for allocator in ALLOCATORS {
        let assembly = ok(&format!("emit -k 2 -a {allocator}"), apart);
        let code = instructions(&assembly);
        let product = code
            .iter()
            .position(|inst| inst.starts_with("mul"))
            .unwrap();
        let early = code[..product].iter().find(|inst| inst.contains("$a"));
        assert_eq!(early, None, "{assembly}");
    }
    let assembly = ok("emit -k 2", apart);
    assert_eq!(
        assembly.matches("sw ").count(),
        1,
        "only u waits\n{assembly}"
    );
}

#[test]
fn there_is_one_scratch_register() {
    let indexed = "func main():\np = alloc 16\ni = 4\ncall put(p, i)\nx = p[i]\nprint x\n\
                   func put(p, i):\np[i] = 5";
    let far = "func main():\nx = call f(8)\nprint x\nfunc f(i):\nDEC big 70000\nDEC far 64\n\
               far[i] = 5\nif &big == &far goto L\nx = far[i]\nL: return x";
    for program in [indexed, far] {
        prints(program, "5\n");
        for flags in ["-k 2", "-k 2 -a naive", "-k 18 -a tuned"] {
            let assembly = ok(&format!("emit {flags}"), program);
            assert!(!assembly.contains("$fp"), "{assembly}");
        }
    }
}

#[test]
fn a_result_waits_for_printing_in_one_of_the_k_or_in_the_frame() {
    let assembly = ok("emit -a tuned -k 18", "read b\nc = b + 1");
    assert_contains(&assembly, &["move $t1, $v0", "move $a0, $t1"]);
    assert!(!assembly.contains("$fp") && !assembly.contains("$v1"));

    // Each of the 18 holds a result, and so do the five argument and result registers.
    let crowded: String = (1..=23).map(|n| format!("v{n} = start + {n}\n")).collect();
    let crowded = format!("start = alloc 0\nstart = start - start\n{crowded}");
    let listed: Vec<String> = (1..=23).map(|n| format!("v{n}")).collect();
    let flags = format!("-a tuned -k 18 --live-out {}", listed.join(","));
    let expected: String = (1..=23).map(|n| format!("v{n} = {n}\n")).collect();
    let run = json(&format!("run {flags}"), &crowded);
    assert_eq!(run["output"], expected);
    assert_eq!(run["stores"], 5);
}

#[test]
fn large_static_data_asks_only_for_the_memory_that_is_not_there_yet() {
    let program = "int a[1000000];\nint main() { a[999999] = 7; print(a[999999]); }";
    let assembly = ok("emit", program);
    assert_eq!(
        instructions(&assembly)[..3],
        ["li $a0, 0", "li $v0, 9", "syscall"]
    );
    if tools::have("spim") {
        let run = tools::spim(&assembly, &["-ldata", "12400000"], "");
        assert_eq!(run.output, "7\n");
    }
}

#[test]
fn text_past_ascii_is_written_as_bytes() {
    prints("print 1\nprint \"é\"\nprint 2", "1\né\n2\n");
    prints("é = 1\nü = é + 1", "é = 1\nü = 2\n");
    assert_contains(
        &ok("emit", "print \"é\""),
        &["li $v0, 15", ".byte -61, -87, 0"],
    );
    let busy = "func main():\ncall f(1, 2, 3)\nfunc f(a, b, c):\nprint \"é\"\nprint b\nprint c";
    prints(busy, "é\n2\n3\n");
}

#[test]
fn the_address_of_a_string_counts_as_two_instructions() {
    // `la` and two for the string, three for the end of the line, two for the exit.
    assert_eq!(json("run", "print \"hi\"")["executed"], 2 + 2 + 3 + 2);
}

#[test]
fn spim_wants_a_line_for_each_number_and_rastep_does_not() {
    let program = "read x\nread y\nz = x * y\nprint z";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, program).unwrap();
    for input in ["5 6", "5\n6\n"] {
        let run = invoke(&["run", file.path().to_str().unwrap()], input.as_bytes());
        assert_eq!(run.stdout, "30\n");
    }
    if tools::have("spim") {
        let assembly = ok("emit", program);
        assert_eq!(tools::spim(&assembly, &[], "5\n6\n").output, "30\n");
        assert_eq!(tools::spim(&assembly, &[], "5 6\n").output, "0\n");
    }
}

#[test]
fn labels_are_the_programs_own_unless_an_assembler_would_refuse_them() {
    let program = "func main():\nx = call square(3)\ngoto done\ndone: y = call abs(x)\n\
                   goto div\ndiv: print y\nreturn\n\
                   func square(n):\ngoto done\ndone: m = n * n\nreturn m\n\
                   func abs(n):\nif n > 0 goto L1\nn = -n\nL1: return n";
    let assembly = ok("emit", program);
    assert_contains(
        &assembly,
        &["\nsquare:", "\nsquare_done:", "\nabs_func:", "\nabs_L1:"],
    );
    assert!(!assembly.contains("\ndiv:"), "{assembly}");
    prints(program, "9\n");
}
