//! One function's way through the allocator.

use std::sync::Arc;

use super::Settings;
use crate::alloc::check::{self, Proof};
use crate::alloc::{Allocation, Method, Problem, Registers};
use crate::ir::{Function, Program};
use crate::optimize;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::trace::{Choice, Event, Recorder, Trace};

/// An allocation that the checker has passed.
#[derive(Debug)]
pub struct Checked {
    pub allocation: Allocation,
    pub proof: Proof,
}

/// One function's recording, and its result unless it is a bare graph or stack-machine code.
#[derive(Debug)]
pub struct Unit {
    pub trace: Trace,
    pub result: Option<Checked>,
}

/// A function whose allocator has run, and whose recording is still open.
pub struct Draft<'a> {
    pub recorder: Recorder<'a>,
    pub allocation: Option<Allocation>,
}

/// A recorder on `function`, with its precolored nodes if the allocator has those.
pub(super) fn recorder<'a>(
    function: &Arc<Function>,
    settings: &Settings,
    registers: &Registers,
    choices: Vec<Choice>,
    control: &'a Control,
) -> Recorder<'a> {
    let function = if settings.allocator.precolors() {
        registers.precolor(function)
    } else {
        function.clone()
    };
    let mut recorder = Recorder::new(function, choices, control);
    recorder.use_registers(registers.names.clone(), registers.caller_saved.clone());
    recorder
}

impl<'a> Draft<'a> {
    /// Records the translation, the transformations and the allocation of function `index`.
    pub fn record(
        program: &Program,
        index: usize,
        settings: &Settings,
        problem: Problem,
        control: &'a Control,
    ) -> Result<Self> {
        let function = &program.functions[index];
        let own = Registers::of_graph(function, settings.k);
        let problem = Problem {
            registers: own.as_ref().unwrap_or(problem.registers),
            ..problem
        };
        let is_for_it = |choice: &&Choice| match &choice.function {
            Some(name) => *name == function.name,
            None => index == program.entry,
        };
        let choices = settings.choices.iter().filter(is_for_it).cloned().collect();
        let mut recorder = recorder(function, settings, problem.registers, choices, control);
        if let Some(tree) = &program.tree {
            for step in 0..tree.routines[index].steps.len() as u32 {
                recorder.emit(Event::Translate { step });
            }
        }
        let allocation = match settings.allocator.method {
            Method::OnSyntaxTree(_) => None,
            Method::OnCode {
                on_bare_graph: Some(color),
                ..
            } if function.graph.is_some() => {
                color(&mut recorder, &problem)?;
                None
            }
            Method::OnCode { allocate, .. } => {
                if settings.optimize {
                    optimize::optimize(&mut recorder)?;
                }
                Some(allocate(&mut recorder, &problem)?)
            }
        };
        Ok(Self {
            recorder,
            allocation,
        })
    }
}

impl Unit {
    /// Checks the allocation, if there is one, and ends the recording.
    pub(super) fn finish(
        mut recorder: Recorder,
        allocation: Option<Allocation>,
        registers: &Registers,
    ) -> Result<Self> {
        recorder.emit(Event::Finished);
        let mut result = None;
        if let Some(allocation) = allocation {
            let proof = check::check(&allocation, registers)?;
            recorder.emit(Event::Checked {
                reads: proof.reads as u32,
            });
            result = Some(Checked { allocation, proof });
        }
        Ok(Self {
            trace: recorder.finish()?,
            result,
        })
    }
}
