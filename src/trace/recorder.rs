//! The allocator's side of a trace: its state, and the only way to change it.

use std::sync::{Arc, OnceLock};

use index_vec::IndexVec;

use super::{Event, Facts, Round, Segment, State, Trace, Version};
use crate::ir::sets::{Pool, Set};
use crate::ir::{Class, Edited, Function, Reg, StmtId, Var};
use crate::support::control::Control;
use crate::support::error::{Error, Result};
use crate::support::limits;

/// The user's own answer at the decision that makes step `step`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub function: Option<String>,
    pub step: usize,
    pub answer: String,
}

/// As `--choose` takes it.
impl std::fmt::Display for Choice {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.function
            .iter()
            .try_for_each(|name| write!(out, "{name}:"))?;
        write!(out, "{}={}", self.step, self.answer)
    }
}

pub struct Recorder<'a> {
    pub state: State,
    pub facts: Facts,
    pub control: &'a Control,
    /// The register pressure of the current code, if a pass has just measured it.
    pub last_pressure: Option<u32>,
    events: Vec<Event>,
    segments: Vec<Segment>,
    recording: bool,
    /// The choices not yet taken, the earliest last.
    choices: Vec<Choice>,
}

impl<'a> Recorder<'a> {
    pub fn new(function: Arc<Function>, mut choices: Vec<Choice>, control: &'a Control) -> Self {
        choices.sort_by_key(|choice| std::cmp::Reverse(choice.step));
        let (state, facts) = Default::default();
        let mut recorder = Self {
            state,
            facts,
            control,
            last_pressure: None,
            events: Vec::new(),
            segments: Vec::new(),
            recording: true,
            choices,
        };
        recorder.add_shared(function, Vec::new());
        recorder
    }

    /// A recorder that applies events and forgets them.
    pub fn unrecorded(function: Arc<Function>, control: &'a Control) -> Self {
        Self {
            recording: false,
            ..Self::new(function, Vec::new(), control)
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, event: Event) {
        let before = self.state.phase;
        self.state.apply(&event, &self.facts);
        if self.recording {
            self.events.push(event);
            if self.state.phase != before {
                self.segments.push(Segment {
                    phase: self.state.phase,
                    round: self.state.round,
                    first: self.events.len(),
                });
            }
        }
    }

    /// Fails if the work has been cancelled or has grown past the limits.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.facts.pool.entries() > limits::SET_ENTRIES || self.events.len() > limits::EVENTS {
            return Err(self.too_large());
        }
        self.control.report(self.events.len() as u64)
    }

    #[cold]
    fn too_large(&self) -> Error {
        Error::program(format!(
            "`{}` is too large to record: the limits are {} steps and {} names in all live sets together. \
             If few names matter at its end, say which with --live-out",
            self.function().name,
            limits::EVENTS,
            limits::SET_ENTRIES
        ))
    }

    pub fn set(&mut self, members: &[Var]) -> Set {
        self.facts.pool.add(members)
    }

    pub fn pool(&self) -> &Pool {
        &self.facts.pool
    }

    pub fn version(&self) -> Arc<Version> {
        self.facts.versions[self.state.version].clone()
    }

    pub fn function(&self) -> &Arc<Function> {
        &self.facts.versions[self.state.version].function
    }

    /// Stores a version of the code; a `Pass` or `Rewrite` event then makes it current.
    pub fn add_version(&mut self, edited: Edited) -> u32 {
        self.add_shared(Arc::new(edited.function), edited.from)
    }

    pub fn add_shared(&mut self, function: Arc<Function>, from: Vec<Option<StmtId>>) -> u32 {
        let clobbered = self.clobbered(&function);
        self.facts.versions.push(Arc::new(Version {
            function,
            from,
            clobbered,
            flow: OnceLock::new(),
            index: OnceLock::new(),
        }));
        self.facts.versions.len() as u32 - 1
    }

    fn clobbered(&self, function: &Function) -> Vec<Var> {
        let saved_by_caller = |class: Class| matches!(class, Class::Named(reg) if self.facts.caller_saved.get(reg.index()) == Some(&true));
        function
            .all_vars()
            .filter(|&var| saved_by_caller(function.class(var)))
            .collect()
    }

    /// Names the registers. It comes before the first event.
    pub fn use_registers(
        &mut self,
        names: IndexVec<Reg, String>,
        caller_saved: IndexVec<Reg, bool>,
    ) {
        (self.facts.registers, self.facts.caller_saved) = (names, caller_saved);
        let function = self.function().clone();
        self.facts.versions.clear();
        self.add_shared(function, Vec::new());
    }

    pub fn begin_round(&mut self) {
        // Room for a few rounds at once saves copying the events as they grow.
        if self.recording && self.facts.rounds.is_empty() {
            self.events
                .reserve(96 * self.function().stmts.len().min(50_000));
        }
        self.facts.rounds.push(Round {
            version: self.state.version,
            start: self.events.len(),
            ..Round::default()
        });
        self.emit(Event::Round {
            round: self.facts.rounds.len() as u32 - 1,
        });
    }

    pub fn round(&self) -> &Round {
        &self.facts.rounds[self.state.round]
    }

    pub fn round_mut(&mut self) -> &mut Round {
        &mut self.facts.rounds[self.state.round]
    }

    /// The user's answer for the decision that the next event will record, if there is one.
    #[inline]
    pub fn choice(&mut self) -> Option<String> {
        self.choices
            .pop_if(|choice| choice.step == self.events.len() + 1)
            .map(|choice| choice.answer)
    }

    pub fn finish(self) -> Result<Trace> {
        if let Some(choice) = self.choices.last() {
            let name = &self.function().name;
            return Err(Error::usage(format!(
                "step {} of `{name}` is no choice, so `{}` cannot be taken there",
                choice.step, choice.answer
            )));
        }
        Ok(Trace {
            events: self.events,
            facts: self.facts,
            segments: self.segments,
            checkpoints: OnceLock::new(),
        })
    }

    pub fn into_facts(self) -> (Pool, State) {
        (self.facts.pool, self.state)
    }
}
