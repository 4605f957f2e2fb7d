//! The spill rewrite. A spilled name lives in memory; each statement that mentions it gets a
//! temporary of its own, loaded just before and stored just after. These tiny live ranges are never
//! spilled again.

use std::sync::Arc;

use crate::ir::{Address, Class, Edited, Editor, Form, Function, Op, Operand, Role, StmtId, Var};
use crate::support::error::{Error, Result};
use crate::trace::{Pass, Recorder, RewriteStep, SpillStep};

/// Records the spills, rewrites the code and makes the new version current.
pub fn rewrite_program(recorder: &mut Recorder, spilled: &[Var]) {
    spilled
        .iter()
        .for_each(|&var| recorder.emit(SpillStep::Spill { var }));
    let old = recorder.function().clone();
    let mut editor = Editor::new(&old);
    let mut is_spilled = vec![false; old.vars.len()];
    for &var in spilled {
        is_spilled[var.index()] = true;
        editor.new.vars[var].class = Class::Memory;
    }
    let mut temporaries: Vec<(Var, Var)> = Vec::new();
    for (at, stmt) in old.stmts.iter().enumerate() {
        editor.begin(at);
        let mut touched = false;
        stmt.op.mentions(|var| touched |= is_spilled[var.index()]);
        if !touched {
            editor.keep(at);
            continue;
        }
        let mut op = stmt.op.clone();
        temporaries.clear();
        // Arguments are passed one at a time, straight from their homes.
        if !op.is_call() {
            op.operands_mut(|operand| {
                let Some(var) = operand.var().filter(|var| is_spilled[var.index()]) else {
                    return;
                };
                let known = temporaries
                    .iter()
                    .find(|pair| pair.0 == var)
                    .map(|pair| pair.1);
                *operand = Operand::Var(known.unwrap_or_else(|| {
                    let temporary = editor.part_of(var, at, Class::Temporary);
                    editor.insert(
                        at,
                        Op::Copy {
                            dst: temporary,
                            src: Operand::Var(var),
                        },
                        Role::Reload,
                    );
                    temporaries.push((var, temporary));
                    temporary
                }));
            });
        }
        let store = op
            .def_mut()
            .filter(|var| is_spilled[var.index()])
            .map(|dst| {
                let known = temporaries
                    .iter()
                    .find(|pair| pair.0 == *dst)
                    .map(|pair| pair.1);
                let temporary = known.unwrap_or_else(|| editor.part_of(*dst, at, Class::Temporary));
                Op::Copy {
                    dst: std::mem::replace(dst, temporary),
                    src: Operand::Var(temporary),
                }
            });
        let position = editor.put(at, op);
        editor.new.stmts[position].verbatim = false;
        if let Some(store) = store {
            editor.insert(at, store, Role::Spill);
        }
    }
    show_rewrite(recorder, editor.finish());
}

/// Makes `edited` the current code, with an event for each load and store that is new in it.
pub fn show_rewrite(recorder: &mut Recorder, edited: Edited) {
    let inserted: Vec<usize> = (0..edited.from.len())
        .filter(|&at| edited.from[at].is_none())
        .collect();
    let version = recorder.add_version(Arc::new(edited.function), edited.from);
    recorder.emit(RewriteStep::Rewrite { version });
    inserted.into_iter().for_each(|at| {
        recorder.emit(RewriteStep::Insert {
            stmt: StmtId::new(at),
        })
    });
}

/// `p[i] := x` reads three registers at once. With fewer than three, its address is computed first.
pub fn narrow_stores(recorder: &mut Recorder) -> Result<()> {
    let old = recorder.function().clone();
    let is_wide = |op: &Op<Var>| matches!(op, Op::Store { .. }) && op.used().len() > 2;
    if recorder.facts().registers.len() > 2 || !old.stmts.iter().any(|stmt| is_wide(&stmt.op)) {
        return Ok(());
    }
    let mut change = crate::optimize::Rewriting::new(&old);
    for (at, stmt) in old.stmts.iter().enumerate() {
        change.editor.begin(at);
        match stmt.op {
            Op::Store { to, src } if is_wide(&stmt.op) => {
                let dst = change
                    .editor
                    .fresh(format!("addr_{}", old.number(at)), Class::Ordinary);
                change
                    .editor
                    .insert(at, Op::AddressOf { dst, of: to }, Role::Own);
                change.replace(
                    at,
                    Op::Store {
                        to: Address::at(Operand::Var(dst), Form::Pointer),
                        src,
                    },
                    Some(dst),
                );
            }
            _ => _ = change.editor.keep(at),
        }
    }
    change.record(recorder, Pass::Narrow).map(drop)
}

/// The error for a statement that reads more names at once than there are registers.
pub fn too_few(function: &Function, at: usize, k: usize) -> Error {
    let written = &function.written[function.stmts[at].written];
    let (number, text) = (written.number, &written.text);
    let error = match k {
        1 => function
            .blame(at, format!("statement {number}, `{text}`, needs two registers at once, and k is 1"))
            .help("try -k 2"),
        _ => function
            .blame(
                at,
                format!(
                    "statement {number}, `{text}`, needs a register while the program's own hold all that are left"
                ),
            )
            .help("a precolored name is never spilled: copy it to an ordinary name, or raise k"),
    };
    error.into()
}

/// The error for a spill temporary that cannot get a register.
pub fn stuck(function: &Function, temporary: Var, k: usize) -> Error {
    let mentions = |at: &usize| {
        let mut found = false;
        function.stmts[*at]
            .op
            .mentions(|var| found |= var == temporary);
        found
    };
    too_few(
        function,
        (0..function.stmts.len()).find(mentions).unwrap_or(0),
        k,
    )
}
