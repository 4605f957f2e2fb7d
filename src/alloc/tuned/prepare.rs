//! The passes that run before `tuned` colors.

use rustc_hash::{FxHashMap, FxHashSet};

use super::jumps;
use crate::alloc::Registers;
use crate::analysis::frame_region::FrameRegion;
use crate::analysis::liveness::Liveness;
use crate::ir::{Address, BinOp, BlockId, Class, Form, Op, Operand, Rel, Role, UnOp, Var};
use crate::optimize::{Fate, REPEATS, Rewriting, Writes, each_statement, local, webs};
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

/// Returns the names that `wrap` split off.
pub fn prepare(
    recorder: &mut Recorder,
    registers: &Registers,
    is_called: bool,
) -> Result<FxHashSet<Var>> {
    if registers.result().is_some() {
        name_arguments(recorder)?;
    }
    for repeat in 0..REPEATS {
        let mut changed = webs::rename(recorder, Pass::Webs, |_, _| true)?;
        changed |= constants(recorder)? | local::copies(recorder)? | local::algebra(recorder)?;
        changed |= fuse(recorder)? | local::dead(recorder)?;
        // Copying blocks comes once the first passes have made them short, and only once.
        changed |= jumps::straighten(recorder, repeat == 1)?;
        if !changed && repeat > 0 {
            break;
        }
    }
    if is_called {
        wrap(recorder)
    } else {
        Ok(FxHashSet::default())
    }
}

/// `param x` becomes a copy to a name, which can then be given the argument's own register.
fn name_arguments(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let mut rewriting = Rewriting::new(&function);
    let names: Vec<Var> = (1..=function.staged())
        .map(|depth| {
            rewriting
                .editor
                .fresh(format!("arg{depth}"), Class::Ordinary)
        })
        .collect();
    for (at, stmt) in function.stmts.iter().enumerate() {
        rewriting.editor.begin(at);
        let mut op = match stmt.op {
            Op::Arg { depth, src, .. } => Op::Copy {
                dst: names[depth.index()],
                src,
            },
            ref other => other.clone(),
        };
        op.operands_mut(|operand| {
            if let Operand::Staged(depth) = *operand {
                *operand = Operand::Var(names[depth.index()]);
            }
        });
        if op == stmt.op {
            _ = rewriting.editor.keep(at)
        } else {
            rewriting.replace(at, op, None)
        }
    }
    rewriting.record(recorder, Pass::Arguments)
}

/// Rematerialization: a name that only ever holds one constant is replaced by it, and needs no
/// register.
fn constants(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let mut value: FxHashMap<Var, Option<Operand<Var>>> = FxHashMap::default();
    value.extend(
        Liveness::of(&function, recorder.control())?
            .at_entry()
            .iter()
            .map(|&var| (var, None)),
    );
    for stmt in &function.stmts {
        let Some(var) = stmt.op.def() else { continue };
        let constant = match stmt.op {
            Op::Copy { src, .. }
                if src.var().is_none() && function.class(var) == Class::Ordinary =>
            {
                Some(src)
            }
            _ => None,
        };
        value
            .entry(var)
            .and_modify(|known| *known = known.filter(|_| *known == constant))
            .or_insert(constant);
    }
    each_statement(recorder, Pass::Constants, |_, op, _| {
        let (mut op, mut about) = (op.clone(), None);
        op.operands_mut(|operand| {
            if let Some(&Some(constant)) = operand.var().and_then(|var| value.get(&var)) {
                (about, *operand) = (operand.var(), constant);
            }
        });
        Fate::Replace(op, about)
    })
}

/// Folds a comparison into the branch that tests it, and a constant offset into the load or store
/// that uses it.
fn fuse(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let liveness = Liveness::of(&function, recorder.control())?;
    let mut writes = Writes::new(&function);
    each_statement(recorder, Pass::Fuse, |at, op, begins_block| {
        writes.arrive(at, begins_block);
        let source = |operand: Operand<Var>| {
            let earlier = writes.definition(operand.var()?)?;
            Some(&function.stmts[earlier].op).filter(|op| writes.unchanged(&function, op, earlier))
        };
        let (mut op, mut about) = (op.clone(), None);
        match &mut op {
            Op::Branch {
                rel: rel @ (Rel::Eq | Rel::Ne),
                lhs: lhs @ Operand::Var(_),
                rhs: rhs @ Operand::Const(0),
                ..
            } if lhs
                .var()
                .is_some_and(|flag| !liveness.is_live_after(at, flag)) =>
            {
                let sense = |test: Rel| {
                    if *rel == Rel::Ne {
                        test
                    } else {
                        test.negated()
                    }
                };
                about = lhs.var();
                match source(*lhs) {
                    Some(&Op::Binary {
                        op: BinOp::Compare(test),
                        lhs: a,
                        rhs: b,
                        ..
                    }) => (*rel, *lhs, *rhs) = (sense(test), a, b),
                    Some(&Op::Unary {
                        op: UnOp::Not, src, ..
                    }) => (*rel, *lhs) = (sense(Rel::Eq), src),
                    _ => {}
                }
            }
            Op::Load { from: address, .. } | Op::Store { to: address, .. }
                if address.index == Operand::Const(0) =>
            {
                about = address.base.var();
                match source(address.base) {
                    Some(&Op::AddressOf {
                        of:
                            of @ Address {
                                index: Operand::Const(_),
                                ..
                            },
                        ..
                    }) => *address = of,
                    Some(&Op::Binary {
                        op: BinOp::Add,
                        lhs: base,
                        rhs: index @ Operand::Const(_),
                        ..
                    }) => {
                        *address = Address {
                            base,
                            index,
                            form: Form::Pointer,
                        };
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        writes.leave(at, &op);
        Fate::Replace(op, about)
    })
}

/// Shrink-wrapping. Where some paths make no call, the names that must survive calls are copied on
/// the way into the others, so that callee-saved registers are needed, and saved, only there.
fn wrap(recorder: &mut Recorder) -> Result<FxHashSet<Var>> {
    let version = recorder.version();
    let (function, flow) = (&version.function, version.flow());
    let calls = || (0..function.stmts.len()).filter(|&at| function.stmts[at].op.is_call());
    let framed = FrameRegion::around(flow, calls());
    if !framed.spares_entry() || !function.results.is_empty() {
        return Ok(FxHashSet::default());
    }
    let liveness = Liveness::of(function, recorder.control())?;
    let crossing: FxHashSet<Var> = calls().flat_map(|at| liveness.after(at)).copied().collect();
    let entering = |block: BlockId| {
        let live = if framed.opens_at(block) {
            liveness.before(flow.blocks[block].stmts.start)
        } else {
            &[]
        };
        live.iter()
            .copied()
            .filter(|var| crossing.contains(var) && function.class(*var) == Class::Ordinary)
    };
    let mut rewriting = Rewriting::new(function);
    let mut inside: FxHashMap<Var, Var> = FxHashMap::default();
    for (index, block) in flow.blocks.iter_enumerated() {
        for var in entering(index) {
            inside.entry(var).or_insert_with(|| {
                rewriting
                    .editor
                    .part_of(var, block.stmts.start, Class::Ordinary)
            });
        }
    }
    for (index, block) in flow.blocks.iter_enumerated() {
        let rename = |var: Var| {
            inside
                .get(&var)
                .copied()
                .filter(|_| framed.contains(index))
                .unwrap_or(var)
        };
        let mut copies = entering(index);
        for at in block.stmts.clone() {
            rewriting.editor.begin(at);
            let op = function.stmts[at].op.map(rename, rename);
            let is_label = matches!(op, Op::Label(_)) && at != block.last();
            for var in copies.by_ref().take(if is_label { 0 } else { usize::MAX }) {
                rewriting.note(at, Some(var));
                rewriting.editor.insert(
                    at,
                    Op::Copy {
                        dst: rename(var),
                        src: Operand::Var(var),
                    },
                    Role::Own,
                );
            }
            rewriting.editor.put(at, op);
        }
    }
    rewriting.record(recorder, Pass::Wrap)?;
    Ok(inside.into_values().collect())
}
