//! The code of `tuned` against LLVM's and against `color`'s, on the Bril programs under
//! `RASTEP_CORPUS`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// What one run of a program took.
struct Counts {
    executed: f64,
    frame_accesses: f64,
}

struct Benchmark {
    path: PathBuf,
    llvm: Counts,
}

fn main() {
    let Some(corpus) = env::var_os("RASTEP_CORPUS") else {
        println!("skipped: RASTEP_CORPUS is not set");
        return;
    };
    let benchmarks = read_benchmarks(&Path::new(&corpus).join("bril"));
    for allocator in ["tuned", "color"] {
        compare_with_llvm(&benchmarks, allocator);
    }
    for k in [3, 4, 8] {
        compare_tuned_with_color(&benchmarks, k);
    }
}

/// The programs that the table of LLVM's counts lists.
fn read_benchmarks(folder: &Path) -> Vec<Benchmark> {
    let table = fs::read_to_string(folder.join("llvm-greedy.tsv")).unwrap();
    let mut benchmarks = Vec::new();
    for row in table.lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        benchmarks.push(Benchmark {
            path: folder.join(format!("{}.bril", fields[0])),
            llvm: Counts {
                executed: fields[1].parse().unwrap(),
                frame_accesses: fields[2].parse().unwrap(),
            },
        });
    }
    benchmarks
}

fn compare_with_llvm(benchmarks: &[Benchmark], allocator: &str) {
    let mut frame_ratios = Vec::new();
    let mut executed_ratios = Vec::new();
    for Benchmark { path, llvm } in benchmarks {
        let ours = run(path, allocator, 18);
        frame_ratios.push(frame_ratio(&ours, llvm));
        if llvm.executed >= 1000.0 {
            executed_ratios.push(ours.executed / llvm.executed);
        }
    }
    println!(
        "{allocator} at k = 18 against LLVM on {} programs: \
         frame accesses {:.2}, instructions {:.2}",
        benchmarks.len(),
        geometric_mean(&frame_ratios),
        geometric_mean(&executed_ratios)
    );
}

fn compare_tuned_with_color(benchmarks: &[Benchmark], k: u16) {
    let mut ratios = Vec::new();
    for benchmark in benchmarks {
        let tuned = run(&benchmark.path, "tuned", k);
        let color = run(&benchmark.path, "color", k);
        ratios.push(frame_ratio(&tuned, &color));
    }
    let ratio = geometric_mean(&ratios);
    println!("tuned against color at k = {k}: frame accesses {ratio:.2}");
}

/// Runs a program, which must print what the `.out` file beside it says.
fn run(program: &Path, allocator: &str, k: u16) -> Counts {
    let flags = ["--format", "json", "-a", allocator, "-k", &k.to_string()];
    let output = Command::new(env!("CARGO_BIN_EXE_rastep"))
        .arg("run")
        .arg(program)
        .args(flags)
        .output()
        .unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    let expected = fs::read_to_string(program.with_extension("out")).unwrap();
    assert_eq!(result["output"], expected, "{}", program.display());
    Counts {
        executed: result["executed"].as_f64().unwrap(),
        frame_accesses: result["frame_accesses"].as_f64().unwrap(),
    }
}

/// Ten is added to both sides, since either may be zero.
fn frame_ratio(ours: &Counts, theirs: &Counts) -> f64 {
    (ours.frame_accesses + 10.0) / (theirs.frame_accesses + 10.0)
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    let sum: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    (sum / ratios.len() as f64).exp()
}
