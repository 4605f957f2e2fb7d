//! Interchanges adjacent independent statements where fewer names are then live between them.

use super::Rewriting;
use crate::analysis::liveness::Liveness;
use crate::ir::{Class, Function, Op, Var};
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

pub fn interchange(recorder: &mut Recorder) -> Result<bool> {
    let version = recorder.version();
    let function = &version.function;
    let liveness = Liveness::of(function, recorder.control())?;
    let mut labelled = vec![false; function.stmts.len() + 1];
    function
        .labels
        .iter()
        .for_each(|label| labelled[label.at.index()] = true);
    let mut rewriting = Rewriting::new(function);
    // The held statement sinks past the next one for as long as that pays.
    let mut held = 0;
    for (next, &is_labelled) in labelled.iter().enumerate().skip(1) {
        rewriting.editor.begin(next - 1);
        let (first, second) = (
            &function.stmts[held].op,
            function.stmts.get(next).map(|stmt| &stmt.op),
        );
        let pays = |second: &Op<Var>| {
            live_before(first, liveness.after(next)) < live_before(second, liveness.after(next))
        };
        if second.is_some_and(|second| {
            !is_labelled && independent(function, first, second) && pays(second)
        }) {
            rewriting.note(held, None);
            rewriting.editor.keep(next);
        } else {
            rewriting.editor.keep(held);
            held = next;
        }
    }
    rewriting.record(recorder, Pass::Interchange)
}

fn live_before(op: &Op<Var>, after: &[Var]) -> usize {
    let stays = |var: &Var| after.binary_search(var).is_ok() && op.def() != Some(*var);
    after.iter().filter(|var| stays(var)).count()
        + op.used().iter().filter(|var| !stays(var)).count()
}

fn independent(function: &Function, first: &Op<Var>, second: &Op<Var>) -> bool {
    let movable = |op: &Op<Var>| op.is_pure() && !matches!(op, Op::Load { .. });
    let mut free = (movable(first) || movable(second))
        && ![first, second]
            .iter()
            .any(|op| op.ends_block() || matches!(op, Op::Label(_)));
    for (writer, other) in [(first, second), (second, first)] {
        other.mentions(|var| {
            free &= writer.def() != Some(var) && function.class(var) == Class::Ordinary
        });
    }
    free
}
