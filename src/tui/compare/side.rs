//! One side of a comparison: an allocator's code for the function, and its score.

use std::sync::Arc;

use crate::explain::Scene;
use crate::ir::sets::Set;
use crate::ir::{Reg, Var};
use crate::pipeline::Build;
use crate::pipeline::compare::{self, Answers, Rows, Score};
use crate::report::contest::Contestant;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::support::named::Named;
use crate::support::words::join;
use crate::trace::{DoneStep, Event, GeneratorStep};

pub struct Side {
    pub build: Arc<Build>,
    pub score: Score,
    pub rows: Rows,
    /// By statement of the input: what the registers hold after it.
    pub states: Vec<String>,
}

impl Side {
    /// Runs the program for at most `limit` instructions, and replays one function's allocation.
    pub fn new(
        build: Arc<Build>,
        unit: usize,
        limit: u64,
        answers: Answers,
        control: &Control,
    ) -> Result<Self> {
        let score = compare::score(&build, limit, answers, control)?;
        let rows = Rows::of(&build, unit)?;
        let mut states = vec![String::new(); rows.statements.len()];
        build.units[unit].trace.replay(|cursor| {
            note_states(Scene::new(&build, unit, cursor), &mut states);
            control.report(cursor.step() as u64)
        })?;
        Ok(Self {
            build,
            score,
            rows,
            states,
        })
    }

    /// The allocator's name.
    pub fn name(&self) -> &'static str {
        self.build.settings.allocator.name()
    }

    pub fn contestant(&self) -> Contestant<'_> {
        Contestant {
            build: &self.build,
            score: &self.score,
        }
    }

    /// What ended its run early, if anything did.
    pub fn fault(&self) -> Option<&str> {
        self.score.run.as_ref()?.fault.as_deref()
    }

    /// How often an instruction ran, if the code can run.
    pub fn hits(&self, inst: usize) -> Option<u64> {
        Some(self.score.run.as_ref()?.hits[inst])
    }

    /// How often a statement's accesses to the frame run; without a run, how many it has.
    pub fn traffic(&self, written: usize) -> u64 {
        let Ok(code) = self.build.compared() else {
            return 0;
        };
        let insts = self.rows.statements[written].iter().copied();
        let accesses = insts.filter(|&inst| code.uses_frame(inst));
        accesses.map(|inst| self.hits(inst).unwrap_or(1)).sum()
    }
}

/// Notes what the registers hold after each statement for which this step settles it.
fn note_states(scene: Scene, states: &mut [String]) {
    let stmts = &scene.function().stmts;
    let state = scene.state;
    if ends_generated_statement(scene) {
        let stmt = &stmts[state.generator().statement];
        states[stmt.written.index()] = described_registers(scene);
    } else if scene.event() == Some(Event::Done(DoneStep::Finished)) && state.is_assigning() {
        for (stmt, &live) in stmts.iter().zip(&state.liveness().live_out) {
            states[stmt.written.index()] = assigned_registers(scene, live);
        }
    }
}

fn ends_generated_statement(scene: Scene) -> bool {
    let is_within = matches!(
        scene.event(),
        Some(Event::Generator(
            GeneratorStep::Statement { .. }
                | GeneratorStep::Emit { .. }
                | GeneratorStep::Descriptor(_)
        ))
    );
    let is_last = matches!(
        scene.trace.event(scene.step + 1),
        Some(Event::Generator(GeneratorStep::Statement { .. }) | Event::Done(DoneStep::Finished))
    );
    is_within && is_last
}

/// The register descriptor in one line.
fn described_registers(scene: Scene) -> String {
    let descriptor = scene.register_descriptor().into_iter();
    let held = descriptor.map(|(reg, names)| format!("{} {names}", scene.machine_register(reg)));
    join(held, "  ")
}

/// The registers of some live names in one line.
fn assigned_registers(scene: Scene, live: Set) -> String {
    let mut held: Vec<(Reg, Var)> = Vec::new();
    for &var in scene.members(live).iter().take(24) {
        if let Some(reg) = scene.state.register(var) {
            held.push((reg, var));
        }
    }
    held.sort_unstable();
    let describe = |(reg, var)| format!("{} {}", scene.machine_register(reg), scene.name(var));
    join(held.into_iter().map(describe), "  ")
}
