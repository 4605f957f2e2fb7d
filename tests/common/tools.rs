//! The outside programs and files that some tests compare with. A test says so when it has to do
//! without one, and fails instead if `RASTEP_REQUIRE_TOOLS` is set.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::{env, thread};

use tempfile::NamedTempFile;

/// After a wild jump SPIM complains for ever, so only so many bytes are read.
const MOST_SPIM_OUTPUT: usize = 4 << 20;
const SPIM_BANNER_LINES: usize = 5;

/// Reports that the running test does without something.
pub fn skipped(what: &str) {
    assert!(env::var_os("RASTEP_REQUIRE_TOOLS").is_none(), "{what}");
    let current = thread::current();
    let test = current.name().unwrap_or("a test");
    let message = format!("SKIPPED in {test}: {what}\n");
    // Written past the test harness, which would hide it.
    io::stderr().write_all(message.as_bytes()).unwrap();
}

/// Whether `program` is on the `PATH`.
pub fn have(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|folder| folder.join(program).is_file());
    if !found {
        skipped(&format!("`{program}` is not installed"));
    }
    found
}

pub struct SpimRun {
    /// What SPIM printed after its banner.
    pub output: String,
    pub status: Option<i32>,
}

pub fn spim(assembly: &str, flags: &[&str], input: &str) -> SpimRun {
    let mut file = NamedTempFile::new().unwrap();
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
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    drop(stdin);
    let stdout = child.stdout.take().unwrap();
    let mut bytes = Vec::new();
    stdout
        .take(MOST_SPIM_OUTPUT as u64)
        .read_to_end(&mut bytes)
        .unwrap();
    if bytes.len() == MOST_SPIM_OUTPUT {
        child.kill().unwrap();
    }
    let text = String::from_utf8_lossy(&bytes);
    SpimRun {
        output: text.split_inclusive('\n').skip(SPIM_BANNER_LINES).collect(),
        status: child.wait().unwrap().code(),
    }
}
