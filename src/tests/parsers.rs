//! No text makes a reader panic, and printing a program loses nothing.

use super::*;
use crate::front::Syntax;
use crate::ir::Op;
use crate::request::SAMPLES;
use crate::support::control::with_deep_stack;
use crate::support::named::Named;

const BRIL: &str = "# ARGS: 3 true\n@main(n: int, b: bool) {\n  one: int = const 1;\n  p: ptr<int> = alloc n;\n.top:\n  n: int = sub n one;\n  q: ptr<int> = ptradd p n;\n  store q n;\n  and: int = call @id.1 n;\n  c: bool = gt and one;\n  br c .top .end;\n.end:\n  v: int = load q;\n  print v b;\n  free p;\n}\n@id.1(x: int): int {\n  ret x;\n}\n";
const QUADS: &str = "100 (=, 0, _, i)\n101 (j<, i, 3, 103)\n102 (j, _, _, 109)\n103 (*, i, 4, T1)\n104 ([]=, i, T1, a)\n105 (=[], a, T1, x)\n106 (print, x, _, _)\n107 (+, i, 1, i)\n108 (j, -, -, 101)\n";
const DECAF: &str = "_f:\n BeginFunc 8 (n) ;\n _t0 = \"é\\n\" ;\n PushParam _t0 ;\n LCall _PrintString ;\n PopParams 4 ;\n Return n ;\n EndFunc ;\nmain:\n BeginFunc 4 ;\n PushParam 1 ;\n x = LCall _f ;\n IfZ x Goto L ;\nL:\n EndFunc ;\n";
const FORMALS: &str = "FUNCTION f :\nPARAM v\nDEC a 8\np := &v\n*p := #2\nRETURN v\nFUNCTION main :\nARG #1\nt := CALL f\nWRITE t\n";

fn examples(syntax: &str) -> Vec<String> {
    let samples = |extension: &'static str| {
        SAMPLES
            .iter()
            .filter(move |sample| sample.file.ends_with(extension))
            .map(|sample| sample.text.to_owned())
    };
    match syntax {
        "tac" => {
            samples(".tac").chain([DECAF.into(), FORMALS.into(), generate::tac(3), generate::tac(8)]).collect()
        }
        "quads" => vec![QUADS.into()],
        "bril" => vec![BRIL.into()],
        "c" => {
            samples(".c").chain(["int a[3], i = 1; while (i < n) a[i] = i++ ? 'x' : read();\n7 + 5".into()]).collect()
        }
        "def" => samples(".def").collect(),
        "dimacs" => vec!["c a square\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n".into()],
        "dot" => samples(".dot")
            .chain(
                ["strict graph \"g\" { edge [style=dashed]; subgraph s { a -- {b c} } \"x y\" -- a:n [w=1] }".into()],
            )
            .collect(),
        "appel" => {
            vec!["Graph 1:\nK=3\n32 --> 0 33 30\n33 --> 1 34\n2<->32 33<->0 30<->34\nGraph 2:\nK=3\n32 --> 1\n".into()]
        }
        other => panic!("the syntax {other} has no examples"),
    }
}

fn mutate(rng: &mut fastrand::Rng, examples: &[String]) -> Vec<u8> {
    const PIECES: &str = "( ) [ ] { } ; : , = := <- # \" ' ` \\ /* */ // - * & . @ 0 2147483648 99999999999999999999 0x 1.5 é ← ≤ ₁ \n \r \t \u{1b} if goto else call param ARG return LABEL func def int void DEC global M --> <-> -- live-out: set: registers: constants: B1 ``` halt end";
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let mut bytes = examples[rng.usize(..examples.len())].clone().into_bytes();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(..12)).min(bytes.len());
        let other = examples[rng.usize(..examples.len())].as_bytes();
        let lines: Vec<&[u8]> = other.split_inclusive(|&byte| byte == b'\n').collect();
        let line_start = bytes[..at]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |at| at + 1);
        match rng.u8(..9) {
            0 => _ = bytes.drain(at..end),
            1 | 2 => _ = bytes.splice(at..at, rng.choice(&pieces).unwrap().bytes()),
            3 => _ = bytes.splice(at..end, rng.choice(&pieces).unwrap().bytes()),
            4 => bytes.insert(at, rng.u8(..)),
            5 => bytes.truncate(at.max(bytes.len() / 2)),
            6 => {
                _ = bytes.drain(
                    line_start
                        ..bytes[at..]
                            .iter()
                            .position(|&byte| byte == b'\n')
                            .map_or(bytes.len(), |length| at + length),
                )
            }
            _ => {
                _ = bytes.splice(
                    line_start..line_start,
                    rng.choice(&lines).unwrap().iter().copied(),
                )
            }
        }
    }
    bytes
}

/// Reads a mutant; if it is still a program, it must also allocate, check and print.
fn try_mutant(syntax: Syntax, examples: &[String], seed: u64) -> bool {
    let mut rng = fastrand::Rng::with_seed(seed);
    let bytes = mutate(&mut rng, examples);
    let attempt = std::panic::catch_unwind(|| {
        let input = front::read(
            &bytes,
            "",
            &Options {
                syntax: seed.is_multiple_of(2).then_some(syntax),
                ..Options::default()
            },
        );
        let program = match input.program {
            Ok(program) => Arc::new(program),
            Err(error) => {
                let message = error.render("mutant", &input.text);
                assert!(
                    message.starts_with("error")
                        && !message.chars().any(|c| c.is_control() && c != '\n'),
                    "{message}"
                );
                return false;
            }
        };
        let allocator = if program.is_graph() {
            Allocator::COLOR
        } else {
            Allocator::ranked()[seed as usize % 7]
        };
        let target = if seed.is_multiple_of(5) {
            crate::target::Target::TWO_ADDRESS
        } else {
            crate::target::Target::MIPS
        };
        match Build::new(
            program.clone(),
            Settings {
                optimize: seed.is_multiple_of(3),
                target,
                ..settings(allocator, [2, 3, 4, 18][seed as usize / 7 % 4])
            },
            &Control::default(),
        ) {
            Ok(built) => {
                assert!(built.code().is_err() || !built.code().unwrap().text("mutant").is_empty());
                assert!(
                    !seed.is_multiple_of(16)
                        || crate::report::solution::write(&built, &[0], "mutant").is_ok()
                );
            }
            Err(error) => assert!(!error.summary().contains("internal"), "{}", error.summary()),
        }
        true
    });
    attempt.unwrap_or_else(|_| {
        panic!(
            "{syntax:?}, seed {seed}:\n{}",
            String::from_utf8_lossy(&bytes)
        )
    })
}

#[test]
fn mutants_never_panic() {
    for &syntax in Syntax::ALL {
        let examples = examples(syntax.name());
        let accepted = with_deep_stack(|| {
            seeds(400)
                .filter(|&seed| try_mutant(syntax, &examples, seed))
                .count()
        })
        .unwrap();
        assert!(
            accepted > 10 && accepted < seeds(400).count(),
            "{syntax:?}: {accepted} mutants were accepted"
        );
    }
}

/// `RASTEP_FUZZ=tac:600 cargo test --lib fuzz -- --ignored --nocapture` mutates one syntax for 600
/// seconds.
#[test]
#[ignore = "runs for as long as RASTEP_FUZZ says"]
fn fuzz() {
    let request = std::env::var("RASTEP_FUZZ").unwrap_or("tac:10".into());
    let (syntax, seconds) = request.split_once(':').unwrap();
    let syntax = Syntax::named(syntax).unwrap();
    let (examples, start, first) = (
        examples(syntax.name()),
        std::time::Instant::now(),
        fastrand::u64(..1 << 48),
    );
    let seeds = (first..).take_while(|_| start.elapsed().as_secs() < seconds.parse().unwrap());
    let (tried, accepted) = with_deep_stack(|| {
        seeds.fold((0, 0), |(tried, accepted), seed| {
            (
                tried + 1,
                accepted + usize::from(try_mutant(syntax, &examples, seed)),
            )
        })
    })
    .unwrap();
    println!("{syntax:?}: {tried} mutants in {seconds} s, {accepted} still programs");
    assert!(accepted > 0);
}

#[test]
fn a_printed_program_reads_back_the_same() {
    let written = ["tac", "quads", "bril", "def"]
        .into_iter()
        .flat_map(examples);
    for text in written
        .chain(seeds(40).map(generate::tac))
        .chain(seeds(10).map(generate::c))
    {
        let first = parse(&text);
        let second = parse(&first.listing());
        assert_eq!(second.listing(), first.listing());
        let shape = |program: &Program| -> Vec<Vec<_>> {
            let of = |function: &Arc<crate::ir::Function>| {
                let named = |op: &Op<crate::ir::Var>| {
                    (
                        std::mem::discriminant(op),
                        op.def().map(|var| function.name_of(var).to_owned()),
                        op.used().len(),
                    )
                };
                (0..function.stmts.len())
                    .map(|at| {
                        (
                            named(&function.stmts[at].op),
                            function.successors(at).collect::<Vec<_>>(),
                        )
                    })
                    .collect()
            };
            program.functions.iter().map(of).collect()
        };
        assert_eq!(shape(&second), shape(&first), "{text}");
        // The listing has the code, not the values given to its inputs.
        if !text.contains("set:") && !text.contains("ARGS") {
            assert_eq!(interpret(&second), interpret(&first), "{text}");
        }
    }
}
