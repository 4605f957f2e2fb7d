//! C gives no value to a function that runs off its end, and compilers differ in what comes of it.

use crate::ir::flow::Flow;
use crate::ir::{Callee, Function, Op, Program};
use crate::support::words::list;

/// Names the functions whose value is used, and that may end without a `return`.
pub fn note_missing(program: &mut Program) {
    let mut names = Vec::new();
    for (function, usage) in program.own().iter().zip(program.usage()) {
        if usage.valued && function.name != "main" && may_run_off(function) {
            names.push(format!("`{}`", function.name));
        }
    }
    if !names.is_empty() {
        program.notes.push(format!(
            "Some path through {} has no `return`. There the value is 0, though C leaves it open.",
            list(names)
        ));
    }
}

fn may_run_off(function: &Function) -> bool {
    let (flow, end) = (Flow::of(function), function.stmts.len());
    let ends_program = |at: usize| match function.stmts[at].op {
        Op::Call {
            callee: Callee::Direct(id),
            ..
        } => ["exit", "abort"].contains(&function.symbols.functions[id].as_str()),
        _ => false,
    };
    let runs_off = |at: usize| function.successors(at).any(|next| next == end) && !ends_program(at);
    end == 0
        || flow
            .order
            .iter()
            .any(|&block| runs_off(flow.blocks[block].last()))
}
