//! What an allocator knows at one step, and the one function that changes it.
//!
//! The parts are private and are lent out for reading only, and `apply` is private to the trace.
//! So an event is the only way to change a state. Each part is flat, so that a checkpoint is a few
//! block copies.

use super::phases::*;
use super::{Event, Facts, Phase, RoundId, VersionId};
use crate::ir::{Reg, Var};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    phase: Phase,
    round: RoundId,
    code: CodeState,
    blocks: BlockState,
    liveness: LivenessState,
    coloring: ColoringState,
    scan: ScanState,
    generator: GeneratorState,
    stack_machine: StackState,
}

impl State {
    pub fn phase(&self) -> Phase {
        self.phase
    }

    pub fn round(&self) -> RoundId {
        self.round
    }

    pub fn code(&self) -> &CodeState {
        &self.code
    }

    pub fn blocks(&self) -> &BlockState {
        &self.blocks
    }

    pub fn liveness(&self) -> &LivenessState {
        &self.liveness
    }

    pub fn coloring(&self) -> &ColoringState {
        &self.coloring
    }

    pub fn scan(&self) -> &ScanState {
        &self.scan
    }

    pub fn generator(&self) -> &GeneratorState {
        &self.generator
    }

    pub fn stack_machine(&self) -> &StackState {
        &self.stack_machine
    }

    /// The current version of the code.
    pub fn version(&self) -> VersionId {
        self.code.version
    }

    /// Whether this round has come to the names that it gives one register each.
    pub fn is_assigning(&self) -> bool {
        !self.coloring.nodes.is_empty() || !self.scan.outcomes.is_empty()
    }

    /// The register that this round has given a name, by coloring or by scanning.
    pub fn register(&self, var: Var) -> Option<Reg> {
        self.coloring
            .register(var)
            .or_else(|| self.scan.register(var))
    }

    /// Whether this round has found no register for a name.
    pub fn is_spilled(&self, var: Var) -> bool {
        let node = self.coloring.nodes.get(self.coloring.find(var));
        node.is_some_and(|node| node.status == Status::Spilled)
            || self.scan.outcomes.get(var) == Some(&Outcome::Spilled)
    }

    /// The allocator and every replay go through here. Inlined where the kind of event is known,
    /// it comes down to one arm.
    #[inline(always)]
    pub(super) fn apply(&mut self, event: &Event, facts: &Facts) {
        if let Some(phase) = event.phase() {
            self.phase = phase;
        }
        match *event {
            Event::Translate { .. } => self.code.translated += 1,
            Event::Transform(step) => self.code.transform(step),
            Event::Round(round) => self.begin_round(round, facts),
            Event::Blocks(step) => self.blocks.apply(step),
            Event::Liveness(step) => self.liveness.apply(step),
            Event::Build(step) => self.coloring.build(step, facts, self.round),
            Event::Simplify(step) => self.coloring.simplify(step, &facts.pool),
            Event::Select(step) => self.coloring.select(step),
            Event::Rewrite(step) => self.code.rewrite(step),
            Event::Scan(step) => self.scan.apply(step, &facts.rounds[self.round].intervals),
            Event::Generator(step) => self.generator.apply(step),
            Event::Stack(step) => self.stack_machine.apply(step),
            Event::Layout(_) | Event::Spill(_) | Event::Done(_) => {}
        }
    }

    fn begin_round(&mut self, round: RoundId, facts: &Facts) {
        let is_first = round == RoundId::FIRST;
        self.round = round;
        self.blocks = if is_first {
            BlockState::default()
        } else {
            BlockState::ALL_FOUND
        };
        self.liveness = LivenessState::starting(facts.function_of(round).stmts.len(), is_first);
        self.coloring.restore(&ColoringState::default());
        self.scan.restore(&ScanState::default());
    }

    /// Becomes a copy of `other`, reusing the large allocations.
    pub(super) fn restore(&mut self, other: &Self) {
        let Self {
            phase,
            round,
            code,
            blocks,
            liveness,
            coloring,
            scan,
            generator,
            stack_machine,
        } = other;
        self.phase = *phase;
        self.round = *round;
        self.code = *code;
        self.blocks = *blocks;
        self.liveness.restore(liveness);
        self.coloring.restore(coloring);
        self.scan.restore(scan);
        self.generator.restore(generator);
        self.stack_machine = *stack_machine;
    }
}

/// A copy of `other`, made in the memory that `old` had.
pub(super) fn refill<T: Clone + Default>(old: &mut T, other: &T) -> T {
    let mut copy = std::mem::take(old);
    copy.clone_from(other);
    copy
}
