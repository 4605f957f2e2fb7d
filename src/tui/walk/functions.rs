//! Which function of a program is worth looking at.

use crate::explain::Scene;
use crate::pipeline::Build;
use crate::trace::{Event, LivenessStep, Trace};
use crate::tui::direction::Direction;
use crate::tui::effect::Effect;

/// What a function has to show.
pub struct Figures {
    pub statements: usize,
    pub names: usize,
    /// The most names live at once before any spill, if the allocator computes liveness.
    pub pressure: Option<usize>,
    pub spills: usize,
}

impl Figures {
    pub fn of(build: &Build, unit: usize) -> Self {
        let function = &build.program.functions[unit];
        let trace = &build.units[unit].trace;
        let pool = &trace.facts().pool;
        let second_round = trace
            .facts()
            .rounds
            .get(1)
            .map_or(trace.last_step(), |round| round.start);
        let mut pressure = None;
        for event in &trace.events()[..second_round] {
            if let Event::Liveness(LivenessStep::Live {
                live_in, live_out, ..
            }) = *event
            {
                pressure = pressure.max(Some(pool[live_in].len().max(pool[live_out].len())));
            }
        }
        Self {
            statements: function.stmts.len(),
            names: function.vars.len(),
            pressure,
            spills: spills(trace).count(),
        }
    }
}

/// The steps at which a name loses or is denied its register.
pub fn spills(trace: &Trace) -> impl DoubleEndedIterator<Item = usize> {
    trace
        .steps()
        .filter(|(_, event)| event.is_spill())
        .map(|(step, _)| step)
}

/// The function with the most spills, and of those the one with the most steps. The entry wins a
/// tie, and wins outright when it has the layout of the classes.
pub fn most_to_see(build: &Build) -> usize {
    if build.program.classes.is_some() {
        return build.program.entry;
    }
    let interest = |&unit: &usize| {
        let trace = &build.units[unit].trace;
        (
            spills(trace).count(),
            trace.last_step(),
            unit == build.program.entry,
        )
    };
    (0..build.own_units().len())
        .max_by_key(interest)
        .unwrap_or(build.program.entry)
}

/// The nearest other function that has a spill, with its first or last one. After the last function
/// comes the first.
pub fn other_spill(scene: Scene, direction: Direction) -> Option<Effect> {
    let functions = scene.build.own_units().len();
    for distance in 1..functions {
        let unit = match direction {
            Direction::Forward => (scene.unit + distance) % functions,
            Direction::Back => (scene.unit + functions - distance) % functions,
        };
        let mut steps = spills(&scene.build.units[unit].trace);
        let step = match direction {
            Direction::Forward => steps.next(),
            Direction::Back => steps.next_back(),
        };
        if let Some(step) = step {
            return Some(Effect::JumpInto { unit, step });
        }
    }
    None
}
