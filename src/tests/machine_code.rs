//! The checker of machine code catches faults that are put into emitted instructions.

use super::{allocator, build, generate, in_turn, interpret, parse, sample, seeds, settings};
use crate::exec::{self, Execution};
use crate::ir::Function;
use crate::pipeline::{Build, Settings};
use crate::support::control::Control;
use crate::support::error::Result;
use crate::target::mutant::Fault;
use crate::target::{Code, Frames, Part, Target, Why};
use crate::verify;

/// At k = 2 `f` saves a register, spills, reloads, and passes two arguments.
const CALLER: &str = "func main():\nx = call f(1, 2, 3)\nprint x\n\
                      func f(a, b, c):\nd = call g(a, b)\n\
                      d = d + a\nd = d + b\nd = d + c\nreturn d\n\
                      func g(p, q):\nr = p - q\nreturn r";

fn check(built: &Build, code: &Code) -> Result<()> {
    if built.settings.allocator.needs_source() {
        return verify::check_convention(code, &built.program);
    }
    let given = |unit: usize| &*built.allocation(unit).unwrap().reference;
    let functions: Vec<&Function> = (0..built.units.len()).map(given).collect();
    verify::check(code, &built.program, &functions)
}

/// What the checker says once the last instruction of `function` that begins with `text` has a
/// fault.
fn rejection(built: &Build, function: &str, text: &str, fault: Fault) -> String {
    let code = built.code().unwrap();
    let mut insts = code.listing.frames[built.program.find(function).unwrap()]
        .insts
        .clone();
    let index = insts.rfind(|&index| code.instruction(index).starts_with(text));
    let index = index.unwrap_or_else(|| panic!("no `{text}` in\n{}", code.text("test")));
    let error = check(built, &code.mutant(index, fault).unwrap()).unwrap_err();
    assert!(error.summary().starts_with("internal error"));
    error.summary().to_owned()
}

#[track_caller]
fn assert_rejects(built: &Build, function: &str, cases: &[(&str, Fault, &str)]) {
    for &(text, fault, words) in cases {
        let message = rejection(built, function, text, fault);
        assert!(message.contains(words), "{text}, {fault:?}: {message}");
    }
}

#[test]
fn faults_in_mips_are_named() {
    let built = build(&parse(CALLER), &settings(allocator("color"), 2));
    assert_rejects(
        &built,
        "main",
        &[("li $a1", Fault::Destination, "argument 1 may not be in $a0")],
    );
    let cases = [
        (
            "lw $s0",
            Fault::Dropped,
            "$s0 may not have the caller's value",
        ),
        ("lw $ra", Fault::Dropped, "may not be the return address"),
        (
            "lw $ra",
            Fault::Destination,
            "neither one of the k nor the convention's",
        ),
        ("addiu $sp", Fault::Offset, "the stack pointer may not be"),
        ("sw $a1", Fault::Offset, "b may not arrive in"),
        ("lw $a1", Fault::Offset, "argument 2 may not be in $a1"),
        (
            "move $v0",
            Fault::Source,
            "the value to return may not be in $v0",
        ),
    ];
    assert_rejects(&built, "f", &cases);
    assert_rejects(
        &built,
        "g",
        &[("subu", Fault::Operation, "does not compute `r = p - q`")],
    );
}

#[test]
fn faults_on_the_textbook_machine_are_named() {
    for target in [Target::TWO_ADDRESS, Target::THREE_ADDRESS] {
        let built = build(
            &parse(CALLER),
            &Settings {
                target,
                ..settings(allocator("color"), 2)
            },
        );
        let restore = if target == Target::TWO_ADDRESS {
            "MOV 16(SP), R1"
        } else {
            "MOV R1, [SP,#16]"
        };
        let cases = [
            (
                restore,
                Fault::Dropped,
                "R1 may not have the caller's value",
            ),
            ("SUB", Fault::Offset, "internal error"),
            ("ADD", Fault::Operation, "does not compute `d = d + c`"),
        ];
        assert_rejects(&built, "f", &cases);
    }
}

#[test]
fn faults_in_clearing_dividing_and_writing_are_named() {
    let program =
        "func main():\ncall f(2)\nfunc f(n):\nDEC big 16000000\nq = 8 / n\nbig[0] = q\nprint \"é\"";
    let built = build(&parse(program), &settings(allocator("color"), 2));
    let cases = [
        ("sw $zero", Fault::Dropped, "clears the arrays"),
        ("addiu $v1, $v1, 4", Fault::Offset, "the address is neither"),
        ("bne", Fault::Dropped, "does not clear"),
        ("beq", Fault::Dropped, "for which it is not meant"),
        ("li $a2", Fault::Offset, "not the length"),
    ];
    assert_rejects(&built, "f", &cases);
}

#[test]
fn every_dropped_reload_is_caught() {
    for target in Target::machines() {
        let built = build(
            &parse(CALLER),
            &Settings {
                target,
                ..settings(allocator("color"), 2)
            },
        );
        let code = built.code().unwrap();
        let is_reload = |&index: &usize| code.listing.sites[index].why == Why::Reload;
        let reloads: Vec<usize> = code.own().filter(is_reload).collect();
        assert!(!reloads.is_empty());
        for index in reloads {
            let mutant = code.mutant(index, Fault::Dropped).unwrap();
            let error = check(&built, &mutant).unwrap_err();
            assert!(
                error.summary().contains("does not compute"),
                "{}",
                error.summary()
            );
        }
    }
}

#[test]
fn a_stack_machine_is_held_to_its_convention() {
    for name in ["stack", "frame"] {
        let program = "def main() = f(1, 2); def f(x, y) = g(x) + y; def g(x) = x";
        let built = build(&parse(program), &settings(allocator(name), 2));
        let cases = [
            (
                "lw $fp",
                Fault::Dropped,
                "$fp may not have the caller's value",
            ),
            ("lw $ra", Fault::Offset, "may not be the return address"),
            ("sw $fp", Fault::Dropped, "the frame pointer is not pushed"),
            ("lw $t1", Fault::Dropped, "$t1 may hold nothing"),
        ];
        assert_rejects(&built, "f", &cases);
    }
}

/// Whatever fault makes a run differ, the checker has seen it without running anything.
#[test]
fn no_mutant_that_prints_something_else_passes() {
    let (mut caught, mut passed) = (0, 0);
    for seed in seeds(45) {
        let text = match seed % 45 {
            0..3 => sample("fib").to_owned(),
            3..30 => generate::tac(seed),
            30..40 => generate::typed_c(seed),
            _ => generate::classes(seed).0,
        };
        let needs_stack = text.contains("less =") || !(3..30).contains(&(seed % 45));
        let program = parse(&text);
        let expected = interpret(&program);
        let names = ["color", "simple", "tuned", "linear-scan", "naive"];
        let built = build(
            &program,
            &Settings {
                target: in_turn(&Target::machines(), seed),
                frames: if needs_stack || seed % 4 > 0 {
                    Frames::Stack
                } else {
                    Frames::Static
                },
                ..settings(
                    allocator(in_turn(&names, seed)),
                    in_turn(&[2, 3, 8, 18], seed),
                )
            },
        );
        let code = built.code().unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..100 {
            let (index, fault) = (
                rng.usize(..code.listing.sites.len()),
                rng.choice(Fault::ALL).unwrap(),
            );
            let Some(mutant) = code.mutant(index, fault) else {
                continue;
            };
            if check(&built, &mutant).is_err() {
                caught += 1;
            } else if !is_left_to_tests(code, index) {
                passed += 1;
                let mut output = String::new();
                let outcome = exec::drive(
                    &mut Execution::new(mutant),
                    &program,
                    1_000_000,
                    &mut output,
                    &Control::default(),
                );
                let is_same = output == expected && outcome.is_ok();
                // The executor objects to reading a register that holds nothing, even in vain.
                let reads_nothing =
                    outcome.is_err_and(|error| error.summary().contains(" is read"));
                assert!(
                    is_same || reads_nothing,
                    "seed {seed}, {fault:?} in {index}: {}\n{}",
                    code.instruction(index),
                    code.text("test")
                );
            }
        }
    }
    assert!(caught > 2 * passed && passed > 0, "{caught} and {passed}");
}

/// The instructions of which `docs/checker.md` says that the checker does not see what they are
/// for.
fn is_left_to_tests(code: &Code, index: usize) -> bool {
    let text = code.instruction(index);
    code.listing.sites[index].part == Part::SetUp || text.starts_with("mt")
}
