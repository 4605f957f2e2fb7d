//! The library's public face: just enough to allocate and to drive the stepper without a terminal.

use std::sync::Arc;

use crate::ir;
use crate::pipeline::{Draft, Settings};
use crate::request::Source;
use crate::support::control::Control;
use crate::support::control::with_deep_stack;
use crate::support::error;
use crate::support::limits;
use crate::tui::{App, Launch};

fn source(text: &str) -> Source {
    Source {
        argument: "-".into(),
        name: "<text>".into(),
        path: None,
        bytes: text.as_bytes().into(),
    }
}

fn settings(k: u16) -> Result<Settings, String> {
    let is_valid = (1..=limits::REGISTERS).contains(&k);
    is_valid
        .then(|| Settings {
            k: Some(k),
            ..Settings::default()
        })
        .ok_or(format!("k is from 1 to {}", limits::REGISTERS))
}

/// A program in any syntax that rastep reads. Errors are the messages that the command line prints.
///
/// ```
/// let program = rastep::Program::parse("b = a + 2\nreturn b")?;
/// assert!(program.color(2)? > 0);
/// # Ok::<(), String>(())
/// ```
pub struct Program(Arc<ir::Program>);

impl Program {
    pub fn parse(text: &str) -> Result<Self, String> {
        let input = with_deep_stack(|| source(text).read(&Default::default()))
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
        for index in 0..self.0.functions.len() {
            let draft = Draft::record(&self.0, index, settings, problem, &control)?;
            steps += draft.recorder.finish()?.last_step();
        }
        Ok(steps)
    }
}

/// The stepper on a screen in memory.
pub struct Stepper(App);

impl Stepper {
    pub fn open(text: &str, k: u16, columns: u16, rows: u16) -> Result<Self, String> {
        let launch = Launch {
            source: Some(source(text)),
            settings: settings(k)?,
            max_steps: limits::STEPS,
            ..Launch::default()
        };
        let app = with_deep_stack(|| App::open(launch, (columns, rows)))
            .map_err(|error| error.to_string())?;
        app.map(Self).map_err(|error| error.render("", ""))
    }

    pub fn steps(&self) -> usize {
        self.0.steps()
    }

    pub fn seek(&mut self, step: usize) {
        self.0.go(step);
    }

    /// Presses keys by name, as `rastep svg --keys` does.
    pub fn press(&mut self, keys: &str) -> Result<(), String> {
        self.0
            .type_keys(keys)
            .map_err(|error| error.summary().to_owned())
    }

    /// Draws the screen, and returns its rows.
    pub fn draw(&self) -> Vec<String> {
        let screen = self.0.screen();
        screen
            .content
            .chunks(screen.area.width.max(1).into())
            .map(|row| row.iter().map(|cell| cell.symbol()).collect())
            .collect()
    }
}
