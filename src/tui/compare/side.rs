//! One side of a comparison: an allocator's code for the function, and its score.

use std::sync::Arc;

use super::holdings::{Holdings, Notes};
use crate::explain::Scene;
use crate::pipeline::Build;
use crate::pipeline::compare::{self, Answers, Rows, Score};
use crate::report::contest::Contestant;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::support::named::Named;

pub struct Side {
    pub build: Arc<Build>,
    pub score: Score,
    pub rows: Rows,
    /// By statement of the input, unless it is gone or the allocator keeps no names in registers.
    pub holdings: Vec<Option<Holdings>>,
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
        let mut notes = Notes::new(rows.statements.len());
        build.units[unit].trace.replay(|cursor| {
            notes.note(Scene::new(&build, unit, cursor));
            control.report(cursor.step() as u64)
        })?;
        Ok(Self {
            build,
            score,
            rows,
            holdings: notes.all,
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
