//! The user's place in one recording, kept so that it can be found in the next.

use crate::explain::Scene;
use crate::ir::{Function, Program, Var};
use crate::trace::{RoundId, Segment, Trace};

pub struct Bookmark {
    function: String,
    /// The selected name.
    name: Option<String>,
    step: usize,
    /// The phase and round that the step is in.
    segment: Option<Segment>,
    is_at_end: bool,
}

impl Bookmark {
    pub fn new(scene: Scene, selected: Option<Var>) -> Self {
        let trace = scene.trace;
        let mut segments = trace.segments().iter();
        Self {
            function: scene.build.program.functions[scene.unit].name.clone(),
            name: selected.and_then(|var| final_name(trace, var)),
            step: scene.step,
            segment: segments
                .rfind(|segment| segment.first <= scene.step)
                .copied(),
            is_at_end: scene.step == trace.last_step(),
        }
    }

    /// The function of the same name, or else the entry.
    pub fn function_in(&self, program: &Program) -> usize {
        let mut functions = program.own().iter();
        let same = functions.position(|function| function.name == self.function);
        same.unwrap_or(program.entry)
    }

    pub fn name_in(&self, function: &Function) -> Option<Var> {
        function.find(self.name.as_ref()?)
    }

    /// The step that is as far into the same phase of the same round. Without such a phase it is
    /// the start for the first round, and the end for a later one.
    pub fn step_in(&self, trace: &Trace) -> usize {
        if self.is_at_end {
            return trace.last_step();
        }
        let Some(old) = self.segment else {
            return 0;
        };
        let segments = trace.segments();
        let is_same = |new: &Segment| new.phase == old.phase && new.round == old.round;
        match segments.iter().position(is_same) {
            Some(at) => {
                let next = segments.get(at + 1);
                let last = next.map_or(trace.last_step(), |next| next.first - 1);
                (segments[at].first + self.step - old.first).min(last)
            }
            None if old.round == RoundId::FIRST => 0,
            None => trace.last_step(),
        }
    }
}

/// What a variable is called in the last version of the code.
fn final_name(trace: &Trace, var: Var) -> Option<String> {
    let function = &trace.facts().versions.last()?.function;
    Some(function.vars.get(var)?.name.to_string())
}
