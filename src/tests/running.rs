//! The executors and the way back through a run.

use super::*;
use crate::exec::rewind::Rewinder;
use crate::runtime::{Activation, Counters, Fault, Register, Stop};
use crate::target::{Boundary, Frames, Job, Target};

fn rewinder(text: &str, target: Target) -> Rewinder {
    let settings = Settings {
        target,
        ..settings(Allocator::COLOR, 3)
    };
    let built = build(&parse(text), &settings);
    Rewinder::new(built.code().unwrap().clone(), 1 << 40)
}

#[derive(Debug, PartialEq)]
struct Snapshot {
    pc: usize,
    counters: Counters,
    calls: Vec<Activation>,
    registers: Vec<Option<i32>>,
}

fn snapshot(run: &Rewinder) -> Snapshot {
    let machine = &run.machine;
    let registers = (0..26).map(|number| machine.register(Register::new(number)));
    Snapshot {
        pc: machine.pc,
        counters: machine.core.counters,
        calls: machine.core.calls.clone(),
        registers: registers.collect(),
    }
}

#[test]
fn going_back_over_jumps_and_calls_gives_the_same_state_as_stepping() {
    for target in [Target::MIPS, Target::TWO_ADDRESS] {
        let mut run = rewinder(include_str!("../../samples/queens.c"), target);
        let mut seen = vec![snapshot(&run)];
        while run.stop == Stop::Paused {
            run.seek(run.steps() + 1);
            seen.push(snapshot(&run));
        }
        let mut straight = Execution::new(run.machine.code.clone());
        assert_eq!(straight.run(u64::MAX), Stop::Exited);
        assert_eq!(
            (straight.core.counters, &straight.core.output),
            (run.machine.core.counters, &run.machine.core.output),
            "stepping and running count the same"
        );
        for step in (0..seen.len()).rev().step_by(97) {
            run.seek(step as u64);
            assert_eq!(snapshot(&run), seen[step]);
        }
    }
}

#[test]
fn history_survives_a_fault() {
    let mut run = rewinder(
        "x = 3\nL: x = x - 1\ny = 6 / x\nprint y\ngoto L",
        Target::MIPS,
    );
    run.seek(u64::MAX);
    assert_eq!(
        (&run.stop, run.machine.core.output.as_str()),
        (&Stop::Faulted(Fault::DivisionByZero), "3\n6\n")
    );
    run.seek(3);
    assert_eq!(
        (&run.stop, run.steps(), run.machine.core.output.as_str()),
        (&Stop::Paused, 3, "")
    );
}

#[test]
fn a_long_run_that_prints_keeps_bounded_history_and_rewinds_anywhere() {
    let mut run = rewinder("i = 0\nL: print i\ni = i + 1\ngoto L", Target::MIPS);
    run.seek(1_234_567);
    let middle = run.machine.core.counters;
    run.seek(6_000_000);
    assert!(run.machine.core.output.len() < 20_000);
    run.seek(1_234_567);
    assert_eq!(run.machine.core.counters, middle);
}

#[test]
fn nothing_leaks_from_one_run_into_the_next() {
    let built = build(
        &parse("x = a[0]\nx = x + 1\na[0] = x\nprint x"),
        &settings(Allocator::COLOR, 3),
    );
    assert_eq!([execute(&built), execute(&built)], ["1\n", "1\n"]);
}

#[test]
fn reading_a_caller_saved_register_after_a_call_is_an_explained_fault() {
    let program = parse("func main():\nx = 5\ncall f()\nprint x\nfunc f():\nreturn");
    let built = build(&program, &settings(Allocator::COLOR, 2));
    // x has the callee-saved register, but the emitter is told that it is the other one.
    let mut registers = built.registers.clone();
    registers.caller_saved.reverse();
    let job = Job {
        boundary: Boundary::Anywhere,
        program: &program,
        allocations: &[built.allocation(0).unwrap(), built.allocation(1).unwrap()],
        registers: &registers,
        frames: Frames::Stack,
    };
    let code = (Target::MIPS.machine().emit)(&job).unwrap();
    let message = output(&mut Execution::new(Arc::new(code)), &program);
    assert!(
        message.contains("statement 3") && message.contains("$t0 is read, but it is caller-saved"),
        "{message}"
    );
}
