//! Bril's integers have 64 bits and ours 32. This finds the first operation to which that matters.
//!
//! It runs the program as it is written, since an allocator may have folded the operation away.

use super::interpreter::Interpreter;
use super::{Runner, Stop};
use crate::ir::Program;

/// How many statements are run for a note that comes before any other work.
pub const GLANCE: u64 = 2_000_000;
/// The steps between two looks at whether it has happened.
const SLICE: u64 = 1 << 16;

/// Statement `at` of a function has had this `exact` result.
pub struct Overflow {
    pub function: usize,
    pub at: usize,
    pub exact: i64,
}

/// The warning, if a value leaves 32 bits in the first `limit` statements.
pub fn warning(program: &Program, limit: u64) -> Option<String> {
    if !program.has_wide_integers || program.cannot_run.is_some() {
        return None;
    }
    let mut interpreter = Interpreter::new(program);
    while interpreter.overflow.is_none() && interpreter.core().steps < limit {
        let until = limit.min(interpreter.core().steps + SLICE);
        interpreter.core().output.clear();
        if !matches!(interpreter.run(until), Stop::Paused) {
            break;
        }
    }
    let Overflow {
        function,
        at,
        exact,
    } = interpreter.overflow?;
    let function = &program.functions[function];
    Some(format!(
        "statement {} of `{}`, `{}`, gives {exact}, which does not fit in 32 bits and \
         wraps to {}. Bril has 64, so from there on it may print something else.",
        function.number(at),
        function.name,
        function.text(at),
        exact as i32
    ))
}
