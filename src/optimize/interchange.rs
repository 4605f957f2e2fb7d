//! Interchanges adjacent independent statements where fewer names are then live between them.

use super::Rewriting;
use crate::analysis::liveness::Liveness;
use crate::ir::{Class, Function, Op, Var};
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

pub fn interchange(recorder: &mut Recorder) -> Result<bool> {
    let function = &recorder.function().clone();
    let liveness = Liveness::of(function, recorder.control())?;
    let mut is_labelled = vec![false; function.stmts.len() + 1];
    for label in &function.labels {
        is_labelled[label.at.index()] = true;
    }
    let pays_to_pass = |held: usize, next: usize| {
        let (first, second) = (&function.stmts[held].op, &function.stmts[next].op);
        let after = liveness.after(next);
        !is_labelled[next]
            && independent(function, first, second)
            && live_before(first, after) < live_before(second, after)
    };
    let mut rewriting = Rewriting::new(function);
    // The held statement sinks past the next one for as long as that pays.
    let mut held = 0;
    for next in 1..=function.stmts.len() {
        rewriting.editor.begin(next - 1);
        if next < function.stmts.len() && pays_to_pass(held, next) {
            rewriting.note(held, None);
            rewriting.editor.keep(next);
        } else {
            rewriting.editor.keep(held);
            held = next;
        }
    }
    rewriting.record(recorder, Pass::Interchange)
}

/// How many names are live before `op`, if these are live `after` it.
fn live_before(op: &Op<Var>, after: &[Var]) -> usize {
    let stays = |var: &Var| after.binary_search(var).is_ok() && op.def() != Some(*var);
    after.iter().filter(|var| stays(var)).count()
        + op.used().iter().filter(|var| !stays(var)).count()
}

/// Whether the two do the same in either order.
fn independent(function: &Function, first: &Op<Var>, second: &Op<Var>) -> bool {
    let is_movable = |op: &Op<Var>| op.is_pure() && !matches!(op, Op::Load { .. });
    let is_fixed = |op: &Op<Var>| op.ends_block() || matches!(op, Op::Label(_));
    let mut free =
        (is_movable(first) || is_movable(second)) && !is_fixed(first) && !is_fixed(second);
    for (writer, other) in [(first, second), (second, first)] {
        other.mentions(|var| {
            free &= writer.def() != Some(var) && function.class(var) == Class::Ordinary
        });
    }
    free
}
