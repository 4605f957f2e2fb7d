//! What a key press and its redraw cost on 20,000 statements, against 100.

mod common;

use common::{Generated, seconds};

const PRESSES: usize = 1500;

fn main() {
    println!("screen  key    100: µs  20,000: µs  ratio");
    for (columns, rows) in [(80, 24), (160, 45)] {
        let mut steppers = [100, 20_000].map(|statements| {
            rastep::Stepper::open(&Generated::new(statements, 0).text, 8, columns, rows).unwrap()
        });
        for key in ["Right", "Left", "seek"] {
            let (mut rng, mut totals) = (fastrand::Rng::with_seed(1), [0.0; 2]);
            for _ in 0..PRESSES {
                for (stepper, total) in steppers.iter_mut().zip(&mut totals) {
                    let [start, goal] = [0; 2].map(|_| rng.usize(..=stepper.steps()));
                    stepper.seek(start);
                    *total += seconds(|| {
                        if key == "seek" {
                            stepper.seek(goal)
                        } else {
                            stepper.press(key).unwrap()
                        }
                        stepper.draw()
                    });
                }
            }
            let [small, large] = totals.map(|total| 1e6 * total / PRESSES as f64);
            println!(
                "{:<7} {key:<6} {small:>7.0} {large:>11.0} {:>6.2}",
                format!("{columns}x{rows}"),
                large / small
            );
        }
    }
}
