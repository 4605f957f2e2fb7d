//! What the benchmarks share: a generated function and a stopwatch.

mod function;
mod shape;

use std::hint::black_box;
use std::time::Instant;

pub use function::Generated;

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}
