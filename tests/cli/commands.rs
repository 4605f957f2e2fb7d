//! The commands, their exit statuses and their exports.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use super::{FIB, RASTEP, assert_contains, fails, invoke, json, names, ok, rastep, report, tools};

/// Names and a string that mean something in DOT, LaTeX, Markdown or SVG.
const ODD_NAMES: &str = "\
    _t0 = 1\n\
    $x = 2\n\
    %eax = _t0 + $x\n\
    node = %eax & _t0\n\
    größe = node << $x\n\
    r₁ ← größe % 3\n\
    print \"}\\\\input{x} <b> | ` 日本\"\n\
    if r₁ ≥ node goto L\n\
    L: print $x";

#[test]
fn check_names_each_conflict_with_its_statement() {
    assert!(ok("check -k 4 --assign a=r1,b=r2,n=r3,t=r4,z=r4", FIB).starts_with("Valid"));
    let checked = json(
        "check -k 3 --assign a=spill,b=red,n=green,t=blue,z=blue",
        FIB,
    );
    assert_eq!(checked["valid"], true);
    let wrong = rastep(
        "check -k 4 --assign a=r1,b=r2,n=r3,t=r2,z=r4 --format json",
        FIB,
    );
    let conflicts = serde_json::from_str::<Value>(&wrong.stdout).unwrap()["conflicts"].take();
    assert_eq!(wrong.status, 1);
    assert_eq!(names(&conflicts[0]["names"]), "b t");
    assert_eq!(conflicts[0]["statement"].as_u64(), Some(7));
    for (assign, words) in [
        ("a=r1,b=r2,n=r3,t=r4,z=r4", "k is 3"),
        ("a=r1", "No register is given"),
        ("q=r1", "q is not a node"),
    ] {
        let outcome = rastep(&format!("check -k 3 --assign {assign}"), FIB);
        assert_eq!(outcome.status, 1, "{}", outcome.stdout);
        assert_contains(&outcome.stdout, &[words]);
    }
}

#[test]
fn wrong_usage_is_status_two() {
    for line in [
        "report -k 0",
        "report -k 257",
        "report --pick q",
        "report --function f",
        "report --choose 1=a",
        "emit -k 19",
        "run 1",
        "check --assign a",
    ] {
        fails(line, FIB, 2, &["error"]);
    }
    assert!(ok("report -k 256", FIB).contains("Spilled: none"));
}

#[test]
fn a_choice_on_the_command_line_changes_the_run() {
    let events: Vec<Value> = ok("trace --format json", FIB)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let candidate = events.iter().find(|event| event["event"] == "candidate");
    let step = &candidate.unwrap()["step"];
    assert_eq!(
        report(&format!("--choose {step}=n"), FIB)["rounds"][0]["spilled"],
        serde_json::json!(["n"])
    );
    assert_eq!(ok("trace", FIB).lines().count(), events.len());
}

#[test]
fn read_takes_numbers_from_standard_input() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"read a\nread b\nprint a - b").unwrap();
    let path = file.path().to_str().unwrap();
    assert_eq!(invoke(&["run", path], b"5\n -2").stdout, "7\n");
    let starved = invoke(&["run", path], b"5");
    assert_contains(&starved.stderr, &["statement 2: `read` finds no more"]);
    let compared = invoke(&["compare", path, "-k", "2..3"], b"5 2");
    assert_contains(&compared.stdout, &["All print the same output"]);
    assert!(
        invoke(&[path], b"").stdout.contains("Liveness"),
        "without a terminal, the stepper prints the report"
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = Command::new(RASTEP)
        .args(["run", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"L: print 1\ngoto L").unwrap();
    drop(stdin);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

/// If `tool` is installed, it takes the reports in `format` of programs with odd names.
fn tool_accepts_reports(format: &str, tool: &str, flags: &[&str]) {
    if !tools::have(tool) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    for (program, allocator) in [
        (ODD_NAMES, "color"),
        (ODD_NAMES, "simple"),
        ("graph { \"a\\\"]; }\" -- node1 -- \"\\\\N&\" }", "color"),
    ] {
        let line = format!("report -k 2 -a {allocator} --format {format}");
        fs::write(folder.path().join("r.in"), ok(&line, program)).unwrap();
        let output = Command::new(tool)
            .args(flags)
            .arg("r.in")
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn dot_renders_and_latex_compiles() {
    tool_accepts_reports("dot", "dot", &["-Tsvg", "-O"]);
    tool_accepts_reports("latex", "pdflatex", &["-halt-on-error", "-no-shell-escape"]);
}

#[test]
fn markdown_and_svg_keep_text_as_text() {
    let markdown = ok("report --format markdown", ODD_NAMES);
    assert_contains(&markdown, &[r"| \_t0 = 1 |", r"&lt;b&gt; \|"]);
    let svg = ok("svg --size 80x24", ODD_NAMES);
    assert!(svg.starts_with("<svg"));
    assert!(svg.contains("&lt;b&gt;"));
    assert!(!svg.contains("<b>"));
}

#[test]
fn help_completions_and_the_man_page() {
    assert!(invoke(&["--help"], b"").stdout.contains("Examples:"));
    let completions = invoke(&["completions", "bash"], b"").stdout;
    assert!(completions.contains("--pessimistic"));
    assert!(invoke(&["man"], b"").stdout.contains(".TH rastep"));
    assert_eq!(invoke(&["samples", "fib"], b"").stdout, FIB);
}
