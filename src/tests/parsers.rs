//! No text makes a reader panic, and printing a program loses nothing.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;
use std::time::Instant;
use std::{env, panic};

use fastrand::Rng;

use super::examples::examples;
use super::*;
use crate::front::Syntax;
use crate::ir::{Function, Op, Var};
use crate::pipeline::compare::applicable;
use crate::report::solution;
use crate::support::control::with_deep_stack;
use crate::target::Target;

/// What a mutation may insert, between spaces.
const PIECES: &str = "\
    ( ) [ ] { } ; : , = := <- # \" ' ` \\ /* */ // - * & . @ 0 2147483648 \
    99999999999999999999 0x 1.5 é ← ≤ ₁ \n \r \t \u{1b} if goto else call param ARG return \
    LABEL func def int void DEC global M --> <-> -- live-out: set: registers: \
    constants: B1 ``` halt end % $ => | ... fi od live while %al rax $v0";

/// One of the examples with a few random edits.
fn mutate(rng: &mut Rng, examples: &[String]) -> Vec<u8> {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let mut bytes = examples[rng.usize(..examples.len())].clone().into_bytes();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(..12)).min(bytes.len());
        let other = &examples[rng.usize(..examples.len())];
        let lines: Vec<&str> = other.split_inclusive('\n').collect();
        let line = line_around(&bytes, at);
        let (range, replacement) = match rng.u8(..9) {
            0 => (at..end, Vec::new()),
            1 | 2 => (at..at, one_of(rng, &pieces)),
            3 => (at..end, one_of(rng, &pieces)),
            4 => (at..at, vec![rng.u8(..)]),
            5 => (at.max(bytes.len() / 2)..bytes.len(), Vec::new()),
            6 => (line, Vec::new()),
            _ => (line.start..line.start, one_of(rng, &lines)),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

fn one_of(rng: &mut Rng, texts: &[&str]) -> Vec<u8> {
    rng.choice(texts).unwrap().as_bytes().to_vec()
}

/// The line that has position `at`, without its end.
fn line_around(bytes: &[u8], at: usize) -> Range<usize> {
    let is_line_end = |byte: &u8| *byte == b'\n';
    let before = bytes[..at].iter().rposition(is_line_end);
    let after = bytes[at..].iter().position(is_line_end);
    before.map_or(0, |end| end + 1)..after.map_or(bytes.len(), |length| at + length)
}

/// Whether the mutant of this seed is still a program. A panic is shown with the mutant's text.
fn try_mutant(syntax: Syntax, examples: &[String], seed: u64) -> bool {
    let bytes = mutate(&mut Rng::with_seed(seed), examples);
    let attempt = panic::catch_unwind(|| read_mutant(syntax, &bytes, seed));
    attempt.unwrap_or_else(|_| {
        let text = String::from_utf8_lossy(&bytes);
        panic!("{syntax:?}, seed {seed}:\n{text}")
    })
}

/// Reads a mutant; if it is still a program, it must also allocate, check and print.
fn read_mutant(syntax: Syntax, bytes: &[u8], seed: u64) -> bool {
    let options = Options {
        syntax: seed.is_multiple_of(2).then_some(syntax),
        ..Options::default()
    };
    let input = front::read(bytes, "", &options);
    match input.program {
        Ok(program) => {
            build_mutant(program, seed);
            true
        }
        Err(error) => {
            let message = error.render("mutant", &input.text);
            let has_control = message.chars().any(|c| c.is_control() && c != '\n');
            assert!(message.starts_with("error") && !has_control, "{message}");
            false
        }
    }
}

/// Builds a program with the settings that the seed chooses.
fn build_mutant(program: Program, seed: u64) {
    let choice = usize::try_from(seed).unwrap();
    let usable: Vec<_> = applicable(&program, Target::MIPS).collect();
    let allocator = usable[choice % usable.len()];
    let is_generated = program.assembly().is_none();
    let target = if is_generated && seed.is_multiple_of(5) {
        Target::TWO_ADDRESS
    } else {
        Target::MIPS
    };
    let settings = Settings {
        optimize: is_generated && seed.is_multiple_of(3),
        target,
        ..settings(allocator, [2, 3, 4, 18][choice / 7 % 4])
    };
    match Build::new(Arc::new(program), settings, &Control::default()) {
        Ok(built) => {
            if let Ok(code) = built.code() {
                assert!(!code.text("mutant").is_empty());
                if !is_generated && let Ok(code) = built.runnable() {
                    let mut run = Execution::new(code.clone());
                    let _ = exec::drive(
                        &mut run,
                        &built.program,
                        2000,
                        &mut String::new(),
                        &Control::default(),
                    );
                }
            }
            if seed.is_multiple_of(16) {
                assert!(solution::write(&built, &[0], "mutant").is_ok());
            }
        }
        Err(error) => assert!(!error.summary().contains("internal"), "{}", error.summary()),
    }
}

#[test]
fn each_example_is_detected_as_its_syntax() {
    for &syntax in Syntax::ALL {
        let told = Options {
            syntax: Some(syntax),
            ..Options::default()
        };
        for text in examples(syntax.name()) {
            assert_eq!(
                parse(&text).syntax,
                parse_with(&text, &told).syntax,
                "{text}"
            );
        }
    }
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
    let request = env::var("RASTEP_FUZZ").unwrap_or("tac:10".into());
    let (name, seconds) = request.split_once(':').unwrap();
    let seconds: u64 = seconds.parse().unwrap();
    let syntax = Syntax::named(name).unwrap();
    let examples = examples(syntax.name());
    let start = Instant::now();
    let first_seed = fastrand::u64(..1 << 48);
    let mut tried = 0;
    let mut accepted = 0;
    with_deep_stack(|| {
        while start.elapsed().as_secs() < seconds {
            if try_mutant(syntax, &examples, first_seed + tried) {
                accepted += 1;
            }
            tried += 1;
        }
    })
    .unwrap();
    println!("{syntax:?}: {tried} mutants in {seconds} s, {accepted} still programs");
    assert!(accepted > 0);
}

/// What a statement must keep when it is printed and read again.
#[derive(Debug, PartialEq)]
struct Outline {
    kind: Discriminant<Op<Var>>,
    defines: Option<String>,
    uses: usize,
    successors: Vec<usize>,
}

fn outline(function: &Function, at: usize) -> Outline {
    let op = &function.stmts[at].op;
    Outline {
        kind: discriminant(op),
        defines: op.def().map(|var| function.name_of(var).to_owned()),
        uses: op.used().len(),
        successors: function.successors(at).collect(),
    }
}

/// By function, and then by statement.
fn outlines(program: &Program) -> Vec<Vec<Outline>> {
    let mut outlines = Vec::new();
    for function in &program.functions {
        let positions = 0..function.stmts.len();
        outlines.push(positions.map(|at| outline(function, at)).collect());
    }
    outlines
}

#[test]
fn a_printed_program_reads_back_the_same() {
    let mut texts = ["tac", "quads", "bril", "def"].map(examples).concat();
    texts.extend(seeds(40).map(generate::tac));
    texts.extend(seeds(10).map(generate::c));
    texts.extend(seeds(10).map(generate::typed_c));
    texts.extend(examples("cool"));
    for text in texts {
        let first = parse(&text);
        let second = parse(&first.listing());
        assert_eq!(second.listing(), first.listing());
        assert_eq!(outlines(&second), outlines(&first), "{text}");
        // The listing has the code, not the values given to its inputs.
        if !text.contains("set:") && !text.contains("ARGS") {
            assert_eq!(interpret(&second), interpret(&first), "{text}");
        }
    }
}
