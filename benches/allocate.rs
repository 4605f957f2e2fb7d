//! `color`, recording included, against regalloc2's Ion; and how its time and memory grow. Memory
//! needs Linux.

mod common;

use common::{Generated, median, seconds};
use regalloc2::{Algorithm, MachineEnv, PReg, PRegSet, RegClass, RegallocOptions};

fn ion(function: &Generated, k: u16, validate_ssa: bool) -> regalloc2::Output {
    let registers = (0..k.into()).fold(PRegSet::empty(), |set, number| {
        set.with(PReg::new(number, RegClass::Int))
    });
    let none = PRegSet::empty();
    let machine = MachineEnv {
        preferred_regs_by_class: [registers, none, none],
        non_preferred_regs_by_class: [none; 3],
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    };
    regalloc2::run(
        function,
        &machine,
        &RegallocOptions {
            verbose_log: false,
            validate_ssa,
            algorithm: Algorithm::Ion,
        },
    )
    .unwrap()
}

fn peak_kib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status
        .lines()
        .find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .trim()
                .trim_end_matches(" kB")
                .parse()
                .ok()
        })
        .unwrap()
}

/// In a process of its own: what opening the stepper adds to the peak, from parsing to the
/// checkpoints.
fn memory(statements: usize) -> f64 {
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .env("MEASURE_STATEMENTS", statements.to_string())
        .output()
        .unwrap();
    String::from_utf8(output.stdout)
        .unwrap()
        .trim()
        .parse()
        .unwrap()
}

fn main() {
    if let Ok(statements) = std::env::var("MEASURE_STATEMENTS") {
        let text = Generated::new(statements.parse().unwrap(), 0).text;
        let before = peak_kib();
        std::hint::black_box(rastep::Stepper::open(&text, 8, 80, 24).unwrap());
        return println!("{}", peak_kib() - before);
    }
    println!("statements   k  color ms    Ion ms  ratio");
    for (statements, k) in [100, 1000, 10_000]
        .into_iter()
        .flat_map(|statements| [4, 8, 16].map(|k| (statements, k)))
    {
        let (mut ours, mut theirs) = (0.0, 0.0);
        for seed in 0..5 {
            let function = Generated::new(statements, seed);
            let program = rastep::Program::parse(&function.text).unwrap();
            ion(&function, k, true);
            let runs = (0..5 + 20_000 / statements).map(|_| {
                (
                    seconds(|| program.color(k).unwrap()),
                    seconds(|| ion(&function, k, false)),
                )
            });
            let (color, ion): (Vec<f64>, Vec<f64>) = runs.unzip();
            (ours, theirs) = (ours + median(color) / 5.0, theirs + median(ion) / 5.0);
        }
        println!(
            "{statements:>10} {k:>3} {:>9.3} {:>9.3} {:>6.2}",
            ours * 1e3,
            theirs * 1e3,
            ours / theirs
        );
    }
    let texts = [2000, 20_000].map(|statements| Generated::new(statements, 0).text);
    let programs = [0, 1].map(|size| rastep::Program::parse(&texts[size]).unwrap());
    let growth = |title: &str, work: &dyn Fn(usize) -> f64| {
        let (small, large): (Vec<f64>, Vec<f64>) = (0..9).map(|_| (work(0), work(1))).unzip();
        let (small, large) = (median(small), median(large));
        println!(
            "2,000 to 20,000 statements, {title}: {small:.1} to {large:.1}, {:.1} times",
            large / small
        );
    };
    growth("thousand steps", &|size| {
        programs[size].color(8).unwrap() as f64 / 1e3
    });
    growth("ms to color", &|size| {
        1e3 * seconds(|| programs[size].color(8).unwrap())
    });
    growth("ms to open the stepper", &|size| {
        1e3 * seconds(|| rastep::Stepper::open(&texts[size], 8, 80, 24).unwrap())
    });
    growth("peak MiB", &|size| memory([2000, 20_000][size]) / 1024.0);
}
