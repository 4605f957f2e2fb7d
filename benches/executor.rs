//! The executor against SPIM on the same assembly, in user CPU time. It needs Linux and `spim`.

use std::fs;
use std::path::Path;
use std::process::Command;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("p.c");
    let assembly = folder.path().join("p.s");
    let calls = include_str!("../samples/queens.c").replace("place(6,", "place(10,");
    let loops = include_str!("../samples/sieve.c")
        .replace("1000", "40000")
        .replace(
            "int main() {",
            "int main() { for (int pass = 0; pass < 5; pass++) sieve(); }\nint sieve() {",
        );
    for (title, text) in [("ten queens", calls), ("five sieves", loops)] {
        fs::write(&source, text).unwrap();
        let emitted = rastep("emit", &source).output().unwrap();
        fs::write(&assembly, emitted.stdout).unwrap();
        let theirs = timed(Command::new("spim").arg("-file").arg(&assembly), 2);
        let ours = timed(&mut rastep("run", &source), 30);
        assert!(!ours.output.is_empty() && theirs.output.ends_with(&ours.output));
        println!(
            "{title}: SPIM {:.2} s, rastep {:.3} s with parsing and allocation, \
             {:.0} times as fast",
            theirs.seconds,
            ours.seconds,
            theirs.seconds / ours.seconds
        );
    }
}

fn rastep(subcommand: &str, source: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rastep"));
    command.arg(subcommand).arg(source).args(["-k", "4"]);
    command
}

struct Timed {
    /// The mean of the runs.
    seconds: f64,
    /// What the first run printed.
    output: String,
}

fn timed(command: &mut Command, times: u32) -> Timed {
    let before = ticks();
    let outputs: Vec<Vec<u8>> = (0..times)
        .map(|_| command.output().unwrap().stdout)
        .collect();
    Timed {
        seconds: (ticks() - before) / 100.0 / f64::from(times),
        output: String::from_utf8_lossy(&outputs[0]).into_owned(),
    }
}

/// The user time of the children that have been waited for, in ticks of 10 ms.
fn ticks() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    let after_name = stat.rsplit(") ").next().unwrap();
    let cutime = after_name.split(' ').nth(13).unwrap();
    cutime.parse().unwrap()
}
