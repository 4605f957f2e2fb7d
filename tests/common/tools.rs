//! The outside programs and files that some tests compare with. A test says so when it has to do
//! without one, and fails instead if `RASTEP_REQUIRE_TOOLS` is set.
#![allow(dead_code, reason = "each test binary uses some of the tools")]

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

fn skipped(what: &str) {
    assert!(std::env::var_os("RASTEP_REQUIRE_TOOLS").is_none(), "{what}");
    // Written past the test harness, which would hide it.
    let message = format!(
        "SKIPPED in {}: {what}
",
        std::thread::current().name().unwrap_or("a test")
    );
    std::io::stderr().write_all(message.as_bytes()).unwrap();
}

pub fn have(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file());
    if !found {
        skipped(&format!("`{program}` is not installed"));
    }
    found
}

pub fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("RASTEP_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        skipped("RASTEP_CORPUS does not name the folder of public programs");
    }
    folder
}

/// What SPIM prints after its banner, and its exit status.
pub fn spim(assembly: &str, flags: &[&str], input: &str) -> (String, Option<i32>) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(assembly.as_bytes()).unwrap();
    // SPIM hangs on some faults of syntax, so it gets a minute of processor time.
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -t 60; exec spim \"$@\"", "spim"]);
    let mut child = command
        .args(flags)
        .arg("-file")
        .arg(file.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    // After a wild jump SPIM complains for ever, so only so much is read.
    const MOST: u64 = 4 << 20;
    let mut output = Vec::new();
    if child
        .stdout
        .take()
        .unwrap()
        .take(MOST)
        .read_to_end(&mut output)
        .unwrap() as u64
        == MOST
    {
        child.kill().unwrap();
    }
    (
        String::from_utf8_lossy(&output)
            .splitn(6, '\n')
            .nth(5)
            .unwrap_or("")
            .to_owned(),
        child.wait().unwrap().code(),
    )
}

/// What a C program prints under gcc with wrapping arithmetic.
pub fn gcc(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (file, binary) = (folder.path().join("p.c"), folder.path().join("p"));
    std::fs::write(
        &file,
        format!("int printf(const char *, ...);\nvoid print(int x) {{ printf(\"%d\\n\", x); }}\n{source}"),
    )
    .unwrap();
    assert!(
        Command::new("gcc")
            .args(["-fwrapv", "-w", "-o"])
            .arg(&binary)
            .arg(&file)
            .status()
            .unwrap()
            .success(),
        "{source}"
    );
    String::from_utf8(Command::new(&binary).output().unwrap().stdout).unwrap()
}
