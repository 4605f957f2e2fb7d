//! The emitted code is right, and keeps to k.

use crate::{ALLOCATORS, fails, ok, prints};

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
