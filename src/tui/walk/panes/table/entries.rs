//! What the table holds for each statement. The state has only the latest descriptors, so the
//! earlier ones are found by replay.

use crate::explain::Scene;
use crate::ir::{Reg, Role, Var};
use crate::trace::{Event, GeneratorStep, LineId, Phase};

/// The address descriptor is shown for no more names than this.
const MOST_NAMES: usize = 40;

/// One statement's rows.
#[derive(Default)]
pub struct Entry {
    pub stmt: usize,
    pub code: Vec<Instruction>,
    pub registers: Vec<Contents>,
    pub addresses: Vec<Address>,
}

pub struct Instruction {
    pub text: String,
    pub role: Role,
    /// Whether the current event emitted it.
    pub is_new: bool,
}

/// A row of the register descriptor.
pub struct Contents {
    pub reg: Reg,
    pub names: String,
}

/// A row of the address descriptor.
pub struct Address {
    pub var: Var,
    pub places: String,
}

/// Replays the statements that are within about `height` of `line`.
pub fn near(scene: Scene, line: usize, height: usize) -> Vec<Entry> {
    let trace = scene.trace;
    let mut entries: Vec<Entry> = Vec::new();
    let Some(first) = first_step(scene, line, height) else {
        return entries;
    };
    let mut cursor = trace.at(first);
    while cursor.step() < scene.step && entries.len() <= 2 * height && cursor.forward(trace) {
        let then = Scene::new(scene.build, scene.unit, &cursor);
        if let Some(stmt) = then.event().and_then(begun_statement) {
            entries.push(Entry {
                stmt,
                ..Entry::default()
            });
        }
        let Some(entry) = entries.last_mut() else {
            continue;
        };
        if let Some(Event::Generator(GeneratorStep::Emit { line, .. })) = then.event() {
            entry.add_code(then, line, scene.step);
        }
        let next = trace.event(then.step + 1);
        if then.step == scene.step || next.and_then(begun_statement).is_some() {
            entry.note_descriptors(then);
        }
    }
    entries
}

/// The step before the first statement to replay.
fn first_step(scene: Scene, line: usize, height: usize) -> Option<usize> {
    if !matches!(scene.state.phase(), Phase::Generate | Phase::Done) {
        return None;
    }
    let anchor = line.min(scene.state.generator().statement);
    let first = anchor.saturating_sub(height);
    let is_far_enough = |&event: &Event| begun_statement(event).is_some_and(|stmt| stmt <= first);
    scene.trace.events()[..scene.step]
        .iter()
        .rposition(is_far_enough)
}

fn begun_statement(event: Event) -> Option<usize> {
    match event {
        Event::Generator(GeneratorStep::Statement { stmt }) => Some(stmt.index()),
        _ => None,
    }
}

impl Entry {
    /// Adds the instructions of a line that was emitted `then`.
    fn add_code(&mut self, then: Scene, line: LineId, current_step: usize) {
        let allocation = then.build.allocation(then.unit);
        let role = allocation.map_or(Role::Own, |allocation| allocation.lines[line.index()].role);
        let is_new = then.step == current_step;
        for text in then.code_of(line.index()) {
            self.code.push(Instruction { text, role, is_new });
        }
    }

    fn note_descriptors(&mut self, then: Scene) {
        for (reg, names) in then.register_descriptor() {
            self.registers.push(Contents { reg, names });
        }
        let holds = &then.state.generator().holds;
        let mut held: Vec<Var> = holds.iter().take(MOST_NAMES).map(|held| held.var).collect();
        held.sort_unstable();
        held.dedup();
        for var in held {
            let places = then.address_descriptor(var);
            self.addresses.push(Address { var, places });
        }
    }
}
