//! The code of `tuned` against LLVM's and against `color`'s, on the Bril programs under
//! `RASTEP_CORPUS`.

use std::path::Path;
use std::process::Command;

/// Executed instructions and frame accesses.
fn run(program: &Path, allocator: &str, k: u16) -> [f64; 2] {
    let flags = ["--format", "json", "-a", allocator, "-k", &k.to_string()];
    let output = Command::new(env!("CARGO_BIN_EXE_rastep"))
        .arg("run")
        .arg(program)
        .args(flags)
        .output()
        .unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        result["output"],
        std::fs::read_to_string(program.with_extension("out")).unwrap(),
        "{}",
        program.display()
    );
    ["executed", "frame_accesses"].map(|field| result[field].as_f64().unwrap())
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

fn main() {
    let Some(corpus) = std::env::var_os("RASTEP_CORPUS") else {
        return println!("skipped: RASTEP_CORPUS is not set");
    };
    let folder = Path::new(&corpus).join("bril");
    let table = std::fs::read_to_string(folder.join("llvm-greedy.tsv")).unwrap();
    let row = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        (
            folder.join(format!("{}.bril", fields[0])),
            [1, 2].map(|column| fields[column].parse::<f64>().unwrap()),
        )
    };
    let programs: Vec<_> = table.lines().skip(1).map(row).collect();
    for allocator in ["tuned", "color"] {
        let pairs: Vec<_> = programs
            .iter()
            .map(|(program, llvm)| (run(program, allocator, 18), llvm))
            .collect();
        let frame = geometric_mean(
            pairs
                .iter()
                .map(|(ours, llvm)| (ours[1] + 10.0) / (llvm[1] + 10.0)),
        );
        let executed = geometric_mean(
            pairs
                .iter()
                .filter(|pair| pair.1[0] >= 1000.0)
                .map(|(ours, llvm)| ours[0] / llvm[0]),
        );
        println!(
            "{allocator} at k = 18 against LLVM on {} programs: frame accesses {frame:.2}, instructions {executed:.2}",
            pairs.len()
        );
    }
    for k in [3, 4, 8] {
        let ratio = geometric_mean(programs.iter().map(|(program, _)| {
            (run(program, "tuned", k)[1] + 10.0) / (run(program, "color", k)[1] + 10.0)
        }));
        println!("tuned against color at k = {k}: frame accesses {ratio:.2}");
    }
}
