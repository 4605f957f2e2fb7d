//! Running a program to its end, with a console for its input and output.

use std::mem;

use super::{Runner, explain};
use crate::ir::Program;
use crate::runtime::{Fault, Stop, Wanted};
use crate::support::control::Control;
use crate::support::error::{Error, Result};

/// The most steps between two chances to cancel.
const SLICE: u64 = 1 << 22;

/// The world outside a run.
pub trait Console {
    /// The next number or byte, or why there is none.
    fn read(&mut self, wanted: Wanted) -> Result<i32, String>;

    fn write(&mut self, output: &str) -> Result<()>;
}

/// How many steps to take when `left` more instructions may be executed. An instruction counts as
/// three at most, so a third of what is left cannot pass the limit by much.
pub fn steps_within(left: u64) -> u64 {
    (left / 3).max(1)
}

/// Runs to the end. A fault is an error that names the statement.
pub fn drive(
    runner: &mut dyn Runner,
    program: &Program,
    limit: u64,
    console: &mut dyn Console,
    control: &Control,
) -> Result<()> {
    loop {
        let steps = runner.core().steps;
        let left = limit.saturating_sub(runner.core().counters.executed);
        control.report(steps)?;
        let stop = if left == 0 {
            Fault::StepLimit(limit).into()
        } else {
            runner.run(steps + steps_within(left).min(SLICE))
        };
        console.write(&mem::take(&mut runner.core().output))?;
        let fault = match stop {
            Stop::Paused => continue,
            Stop::Exited => return Ok(()),
            Stop::Faulted(fault) => fault,
            Stop::NeedsInput(wanted) => match console.read(wanted) {
                Ok(value) => {
                    runner.core().input = Some(value);
                    continue;
                }
                Err(why) => Fault::Input(why),
            },
        };
        return Err(Error::from(explain(&fault, program, runner.position())));
    }
}
