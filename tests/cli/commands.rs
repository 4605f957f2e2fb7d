//! The commands, their exit statuses and their exports.

use super::classroom::FIB;
use super::*;

const ODD_NAMES: &str = "_t0 = 1\n$x = 2\n%eax = _t0 + $x\nnode = %eax & _t0\ngröße = node << $x\nr₁ ← größe % 3\nprint \"}\\\\input{x} <b> | ` 日本\"\nif r₁ ≥ node goto L\nL: print $x";

#[test]
fn check_names_each_conflict_with_its_statement() {
    assert!(ok("check -k 4 --assign a=r1,b=r2,n=r3,t=r4,z=r4", FIB).starts_with("Valid"));
    assert_eq!(
        json(
            "check -k 3 --assign a=spill,b=red,n=green,t=blue,z=blue",
            FIB
        )["valid"],
        true
    );
    let wrong = rastep(
        "check -k 4 --assign a=r1,b=r2,n=r3,t=r2,z=r4 --format json",
        FIB,
    );
    let conflicts = serde_json::from_str::<Value>(&wrong.stdout).unwrap()["conflicts"].take();
    assert_eq!(
        (
            wrong.status,
            spelled(&conflicts[0]["names"], "", " ").as_str(),
            conflicts[0]["statement"].as_u64()
        ),
        (1, "b t", Some(7))
    );
    for (assign, words) in [
        ("a=r1,b=r2,n=r3,t=r4,z=r4", "k is 3"),
        ("a=r1", "No register is given"),
        ("q=r1", "q is not a node"),
    ] {
        let outcome = rastep(&format!("check -k 3 --assign {assign}"), FIB);
        assert!(
            outcome.status == 1 && outcome.stdout.contains(words),
            "{}",
            outcome.stdout
        );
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
    let step = &events
        .iter()
        .find(|event| event["event"] == "candidate")
        .unwrap()["step"];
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
    assert!(
        invoke(&["run", path], b"5")
            .stderr
            .contains("statement 2: `read` finds no more")
    );
    assert!(
        invoke(&["compare", path, "-k", "2..3"], b"5 2")
            .stdout
            .contains("All print the same output")
    );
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
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"L: print 1\ngoto L")
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn dot_renders_and_latex_compiles() {
    let folder = tempfile::tempdir().unwrap();
    let tools = [
        ("dot", "dot", ["-Tsvg", "-O"]),
        ("latex", "pdflatex", ["-halt-on-error", "-no-shell-escape"]),
    ];
    for (format, tool, flags) in tools.into_iter().filter(|tool| tools::have(tool.1)) {
        for (program, allocator) in [
            (ODD_NAMES, "color"),
            (ODD_NAMES, "simple"),
            ("graph { \"a\\\"]; }\" -- node1 -- \"\\\\N&\" }", "color"),
        ] {
            std::fs::write(
                folder.path().join("r.in"),
                ok(
                    &format!("report -k 2 -a {allocator} --format {format}"),
                    program,
                ),
            )
            .unwrap();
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
}

#[test]
fn markdown_and_svg_keep_text_as_text() {
    let markdown = ok("report --format markdown", ODD_NAMES);
    assert!(
        markdown.contains(r"| \_t0 = 1 |") && markdown.contains(r"&lt;b&gt; \|"),
        "{markdown}"
    );
    let svg = ok("svg --size 80x24", ODD_NAMES);
    assert!(svg.starts_with("<svg") && svg.contains("&lt;b&gt;") && !svg.contains("<b>"));
}

#[test]
fn help_completions_and_the_man_page() {
    assert!(invoke(&["--help"], b"").stdout.contains("Examples:"));
    assert!(
        invoke(&["completions", "bash"], b"")
            .stdout
            .contains("--pessimistic")
    );
    assert!(invoke(&["man"], b"").stdout.contains(".TH rastep"));
    assert_eq!(invoke(&["samples", "fib"], b"").stdout, FIB);
}
