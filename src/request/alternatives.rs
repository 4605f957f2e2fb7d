//! By how much each assumption changes the answer: the text is read the other way too, and the two
//! graphs are compared.

use std::sync::Arc;

use super::Source;
use crate::front::Options;
use crate::ir::Program;
use crate::pipeline::{Build, Settings};
use crate::support::control::Control;
use crate::support::words::count;

/// A longer text is no exercise, and reading it again would be felt.
const MOST_BYTES: usize = 16 << 10;

/// What an exercise asks of the first graphs of a program.
#[derive(Clone, Copy, PartialEq)]
struct Measure {
    /// The fewest that color them all, if the search has settled that.
    registers: Option<usize>,
    edges: usize,
}

/// Puts the figures into the notes of a program that was read from `source` with `options`.
pub fn weigh(program: &mut Program, source: &Source, options: &Options, settings: &Settings) {
    if program.alternatives.is_empty() || source.bytes.len() > MOST_BYTES {
        return;
    }
    let Some(now) = measure(program.clone(), settings) else {
        return;
    };
    for alternative in &program.alternatives {
        let mut options = options.clone();
        options.take(alternative);
        let other = source
            .read(&options)
            .program
            .ok()
            .and_then(|other| measure(other, settings));
        let plain = alternative.note(None);
        if let Some(then) = other.filter(|&then| then != now)
            && let Some(note) = program.notes.iter_mut().find(|note| **note == plain)
        {
            *note = alternative.note(Some(&difference(now, then)));
        }
    }
}

fn measure(program: Program, settings: &Settings) -> Option<Measure> {
    let build =
        Build::graphs_only(Arc::new(program), settings.clone(), &Control::default()).ok()?;
    let mut measure = Measure {
        registers: Some(0),
        edges: 0,
    };
    for unit in build.own_units() {
        let bound = unit.bound();
        let least = (bound.at_least == bound.enough).then_some(bound.enough);
        measure.registers = measure.registers.zip(least).map(|(a, b)| a.max(b));
        measure.edges += unit
            .trace
            .at(unit.trace.last_step())
            .state()
            .coloring()
            .edges;
    }
    Some(measure)
}

/// `1 register, not 2, and 0 edges, not 1`
fn difference(now: Measure, then: Measure) -> String {
    let mut parts = Vec::new();
    if let Some((now, then)) = now.registers.zip(then.registers)
        && now != then
    {
        parts.push(format!("{}, not {now}", count(then, "register")));
    }
    if now.edges != then.edges || parts.is_empty() {
        parts.push(format!("{}, not {}", count(then.edges, "edge"), now.edges));
    }
    parts.join(", and ")
}
