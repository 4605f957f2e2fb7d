//! The executor against SPIM on the same assembly, in user CPU time. It needs Linux and `spim`.

use std::process::Command;

const RASTEP: &str = env!("CARGO_BIN_EXE_rastep");

/// The user time of the children that have been waited for, in ticks of 10 ms.
fn ticks() -> f64 {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap();
    stat.rsplit(") ")
        .next()
        .unwrap()
        .split(' ')
        .nth(13)
        .unwrap()
        .parse()
        .unwrap()
}

/// The seconds of one run, as the mean of `times`, and its output.
fn timed(command: &mut Command, times: u32) -> (f64, String) {
    let before = ticks();
    let outputs: Vec<Vec<u8>> = (0..times)
        .map(|_| command.output().unwrap().stdout)
        .collect();
    (
        (ticks() - before) / 100.0 / f64::from(times),
        String::from_utf8_lossy(&outputs[0]).into_owned(),
    )
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let (source, assembly) = (folder.path().join("p.c"), folder.path().join("p.s"));
    let calls = include_str!("../samples/queens.c").replace("place(6,", "place(10,");
    let loops = include_str!("../samples/sieve.c")
        .replace("1000", "40000")
        .replace(
            "int main() {",
            "int main() { for (int pass = 0; pass < 5; pass++) sieve(); }\nint sieve() {",
        );
    for (title, text) in [("ten queens", calls), ("five sieves", loops)] {
        std::fs::write(&source, text).unwrap();
        std::fs::write(
            &assembly,
            timed(
                Command::new(RASTEP)
                    .arg("emit")
                    .arg(&source)
                    .args(["-k", "4"]),
                1,
            )
            .1,
        )
        .unwrap();
        let (theirs, expected) = timed(Command::new("spim").arg("-file").arg(&assembly), 2);
        let (ours, output) = timed(
            Command::new(RASTEP)
                .arg("run")
                .arg(&source)
                .args(["-k", "4"]),
            30,
        );
        assert!(!output.is_empty() && expected.ends_with(&output));
        println!(
            "{title}: SPIM {theirs:.2} s, rastep {ours:.3} s with parsing and allocation, {:.0} times as fast",
            theirs / ours
        );
    }
}
