//! What a key press and its redraw cost on 20,000 statements, against 100.

mod common;

use common::{Generated, seconds};
use fastrand::Rng;
use rastep::Stepper;

const PRESSES: usize = 1500;

fn main() {
    println!("screen  key    100: µs  20,000: µs  ratio");
    for (columns, rows) in [(80, 24), (160, 45)] {
        let screen = format!("{columns}x{rows}");
        let mut steppers = [100, 20_000].map(|statements| {
            Stepper::open(&Generated::new(statements, 0).text, 8, columns, rows).unwrap()
        });
        for key in ["Right", "Left", "seek"] {
            let [small, large] = mean_microseconds(&mut steppers, key);
            let ratio = large / small;
            println!("{screen:<7} {key:<6} {small:>7.0} {large:>11.0} {ratio:>6.2}");
        }
    }
}

/// What `key` costs in each stepper. They take turns.
fn mean_microseconds(steppers: &mut [Stepper; 2], key: &str) -> [f64; 2] {
    let mut rng = Rng::with_seed(1);
    let mut totals = [0.0; 2];
    for _ in 0..PRESSES {
        for (stepper, total) in steppers.iter_mut().zip(&mut totals) {
            *total += seconds_of_one_press(stepper, key, &mut rng);
        }
    }
    totals.map(|total| 1e6 * total / PRESSES as f64)
}

/// Presses `key` at a random step and draws. The key `seek` stands for a jump to another such step.
fn seconds_of_one_press(stepper: &mut Stepper, key: &str, rng: &mut Rng) -> f64 {
    let start = rng.usize(..=stepper.steps());
    let goal = rng.usize(..=stepper.steps());
    stepper.seek(start);
    seconds(|| {
        if key == "seek" {
            stepper.seek(goal);
        } else {
            stepper.press(key).unwrap();
        }
        stepper.draw()
    })
}
