//! The program that a command works on.

use std::sync::Arc;

use super::args::Job;
use super::console::warn;
use super::flags::Flags;
use crate::exec::overflow;
use crate::front::options::{Guess, Options};
use crate::ir::Program;
use crate::pipeline::{Build, Settings};
use crate::request::Source;
use crate::support::control::Control;
use crate::support::error::Result;

/// A file that has been read.
pub struct Input<'a> {
    pub program: Arc<Program>,
    /// The file's name without its folders.
    pub title: &'a str,
    /// The functions to show: the one that `--function` names, or all.
    pub units: Vec<usize>,
    pub flags: &'a Flags,
    /// Nothing cancels a command, but the work asks.
    pub control: Control,
}

impl Job {
    /// Reads the file and runs `command` on it. An error comes back with its source lines drawn in.
    pub fn with_input<T>(&self, command: impl FnOnce(&Input) -> Result<T>) -> Result<T> {
        self.with_guess(Guess::Results, command)
    }

    /// The same for a command that prints the names which are live at exit. Scripts read those, so
    /// its guess is all of them.
    pub fn with_all_live<T>(&self, command: impl FnOnce(&Input) -> Result<T>) -> Result<T> {
        self.with_guess(Guess::All, command)
    }

    fn with_guess<T>(&self, guess: Guess, command: impl FnOnce(&Input) -> Result<T>) -> Result<T> {
        let source = Source::open(&self.file)?;
        let options = Options {
            guess,
            ..self.flags.options()
        };
        let read = source.read_for(&options, &self.flags.settings(None));
        let outcome = read.program.and_then(|program| {
            say_warning(program.overflow.as_deref());
            let units = match &self.flags.function {
                Some(name) => vec![program.find(name)?],
                None => (0..program.own().len()).collect(),
            };
            command(&Input {
                program: Arc::new(program),
                title: source.title(),
                units,
                flags: &self.flags,
                control: Control::default(),
            })
        });
        outcome.map_err(|error| error.with_source(&source.name, &read.text))
    }
}

impl Input<'_> {
    pub fn build(&self, settings: Settings) -> Result<Build> {
        Build::new(self.program.clone(), settings, &self.control)
    }

    /// After a run: the warning of an overflow, which is said now if it came too late to be seen at
    /// once.
    pub fn overflow(&self) -> Option<String> {
        self.program.overflow.clone().or_else(|| {
            let late = overflow::warning(&self.program, self.flags.max_steps);
            say_warning(late.as_deref());
            late
        })
    }

    /// Allocates as the flags say, and says what was assumed.
    pub fn build_with_notes(&self, k: Option<u16>) -> Result<Build> {
        let build = self.build(self.flags.settings(k))?;
        say_notes(&build.notes());
        Ok(build)
    }
}

fn say_warning(warning: Option<&str>) {
    if let Some(warning) = warning {
        warn(&format!("warning: {warning}"));
    }
}

pub fn say_notes(notes: &[String]) {
    for note in notes {
        warn(&format!("note: {note}"));
    }
}
