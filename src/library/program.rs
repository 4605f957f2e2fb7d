//! Reading a program and coloring it.

use std::sync::Arc;

use super::arguments::{settings, source};
use crate::front::Options;
use crate::ir;
use crate::pipeline::{Draft, Settings};
use crate::support::control::{Control, with_deep_stack};
use crate::support::error;

/// A program in any syntax that rastep reads. Errors are the messages that the command line prints.
///
/// ```
/// let program = rastep::Program::parse("b = a + 2\nreturn b")?;
/// assert!(program.color(2)? > 0);
/// # Ok::<(), String>(())
/// ```
pub struct Program(Arc<ir::Program>);

impl Program {
    /// Reads `text`, and tells its syntax from what it holds.
    pub fn parse(text: &str) -> Result<Self, String> {
        let input = with_deep_stack(|| source(text).read(&Options::default()))
            .map_err(|error| error.to_string())?;
        input
            .program
            .map(|program| Self(Arc::new(program)))
            .map_err(|error| error.render("<text>", &input.text))
    }

    /// Colors every function with `k` registers, recording each decision, and returns how many were
    /// recorded.
    pub fn color(&self, k: u16) -> Result<usize, String> {
        let settings = settings(k)?;
        self.record(&settings)
            .map_err(|error| error.summary().to_owned())
    }

    fn record(&self, settings: &Settings) -> error::Result<usize> {
        let control = Control::default();
        let registers = settings.registers(&self.0)?;
        let problem = settings.problem(&registers);
        let mut steps = 0;
        for index in 0..self.0.own().len() {
            let draft = Draft::record(&self.0, index, settings, problem, &control)?;
            steps += draft.recorder.finish()?.last_step();
        }
        Ok(steps)
    }
}
