//! Straightens control flow: a jump to a jump goes to the end of the chain, a jump to a short test
//! or return becomes a copy of it, and code that cannot be reached goes.

use std::ops::Range;

use crate::ir::flow::Flow;
use crate::ir::{Function, Label, Op, Role, Var};
use crate::optimize::Rewriting;
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

/// The most statements worth copying to save a jump.
const SHORT: usize = 4;

pub fn straighten(recorder: &mut Recorder, may_copy: bool) -> Result<bool> {
    let version = recorder.version();
    let (function, flow) = (&version.function, version.flow());
    let mut rewriting = Rewriting::new(function);
    for (at, stmt) in function.stmts.iter().enumerate() {
        rewriting.editor.begin(at);
        let block = flow.block_at(at);
        if !block.reachable {
            rewriting.note(at, None);
            continue;
        }
        let mut op = stmt.op.clone();
        op.retarget(|label| thread(function, label));
        let copied = match op {
            _ if !may_copy || at != block.last() => None,
            Op::Jump(label) => short_tail(function, flow, function.target(label))
                .filter(|tail| !tail.contains(&at)),
            // A return that two paths share would make both of them build a frame.
            _ if !op.ends_block() => short_tail(function, flow, at + 1)
                .filter(|tail| matches!(function.stmts[tail.end - 1].op, Op::Return(_))),
            _ => None,
        };
        match copied {
            None if op == stmt.op => _ = rewriting.editor.keep(at),
            None => rewriting.replace(at, op, None),
            Some(tail) => {
                if !op.ends_block() {
                    rewriting.editor.keep(at);
                }
                rewriting.note(at, None);
                for original in tail.clone() {
                    let mut op = function.stmts[original].op.clone();
                    if let Op::Branch {
                        otherwise: missing @ None,
                        ..
                    } = &mut op
                    {
                        *missing = Some(rewriting.editor.label(tail.end));
                    }
                    rewriting.editor.insert(original, op, Role::Own);
                }
            }
        }
    }
    rewriting.record(recorder, Pass::Jumps)
}

/// The first statement from `at` on that does something.
fn skip_idle(function: &Function, at: usize) -> usize {
    let idle = function.stmts[at..]
        .iter()
        .take(16)
        .take_while(|stmt| matches!(stmt.op, Op::Label(_) | Op::Nop));
    at + idle.count()
}

fn thread(function: &Function, mut label: Label) -> Label {
    for _ in 0..8 {
        match function
            .stmts
            .get(skip_idle(function, function.target(label)))
            .map(|stmt| &stmt.op)
        {
            Some(&Op::Jump(next)) => label = next,
            _ => break,
        }
    }
    label
}

/// The statements from `at` to the test or return that ends their block, if they are few and
/// harmless to copy.
fn short_tail(function: &Function, flow: &Flow, at: usize) -> Option<Range<usize>> {
    let start = skip_idle(function, at);
    function.stmts.get(start)?;
    let tail = start..flow.block_at(start).stmts.end;
    let (last, rest) = function.stmts[tail.clone()].split_last()?;
    let harmless = |op: &Op<Var>| op.is_pure() || matches!(op, Op::Load { .. });
    let fits = tail.len() <= SHORT && rest.iter().all(|stmt| harmless(&stmt.op));
    (fits && matches!(last.op, Op::Branch { .. } | Op::Return(_))).then_some(tail)
}
