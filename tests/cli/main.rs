//! Tests of the real binary.

mod classroom;
mod commands;
mod corpus;
mod dialects;
mod pitfalls;
#[cfg(unix)]
mod terminal;
#[path = "../common/tools.rs"]
mod tools;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

const RASTEP: &str = env!("CARGO_BIN_EXE_rastep");
const ALLOCATORS: [&str; 5] = ["color", "simple", "naive", "linear-scan", "tuned"];

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

fn invoke(args: &[&str], stdin: &[u8]) -> Outcome {
    let mut child = Command::new(RASTEP)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _ = child.stdin.take().unwrap().write_all(stdin);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs `rastep COMMAND - FLAGS...` on a program.
fn rastep(line: &str, program: impl AsRef<[u8]>) -> Outcome {
    let mut args: Vec<&str> = line.split_whitespace().collect();
    args.insert(1, "-");
    invoke(&args, program.as_ref())
}

fn ok(line: &str, program: impl AsRef<[u8]>) -> String {
    let outcome = rastep(line, &program);
    assert_eq!(
        outcome.status,
        0,
        "{line}\n{}\n{}",
        String::from_utf8_lossy(program.as_ref())
            .chars()
            .take(800)
            .collect::<String>(),
        outcome.stderr
    );
    outcome.stdout
}

fn fails(line: &str, program: impl AsRef<[u8]>, status: i32, words: &[&str]) {
    let outcome = rastep(line, program);
    assert!(
        outcome.status == status && words.iter().all(|word| outcome.stderr.contains(word)),
        "{line} {words:?}: {}\n{}",
        outcome.status,
        outcome.stderr
    );
}

fn json(line: &str, program: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&ok(&format!("{line} --format json"), program)).unwrap()
}

/// The first function of the report.
fn report(flags: &str, program: impl AsRef<[u8]>) -> Value {
    json(&format!("report {flags}"), program)["functions"][0].take()
}

/// A list of names, or of lists of them, as the answer keys write it.
fn spelled(value: &Value, inner: &str, outer: &str) -> String {
    let each = |item: &Value| {
        item.as_str()
            .map_or_else(|| spelled(item, "", inner), String::from)
    };
    value
        .as_array()
        .unwrap()
        .iter()
        .map(each)
        .collect::<Vec<_>>()
        .join(outer)
}

fn edges(function: &Value) -> String {
    spelled(&function["rounds"][0]["edges"], "-", " ")
}

/// The interpreter, every allocator on every machine, and SPIM all print this.
fn prints(program: &str, expected: &str) {
    assert_eq!(ok("run --target tac", program), expected, "{program}");
    for target in ["mips", "two-address"] {
        for result in json(&format!("compare -k 2,3,18 --target {target}"), program)["results"]
            .as_array()
            .unwrap()
        {
            assert_eq!(result["output"], expected, "{target}: {result}\n{program}");
        }
    }
    if tools::have("spim") {
        assert_eq!(
            tools::spim(&ok("emit", program), &["-stext", "1000000"], ""),
            (expected.to_owned(), Some(0)),
            "{program}"
        );
    }
}
