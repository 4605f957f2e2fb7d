//! Transformations within a block: algebraic identities, common subexpressions, copies and dead
//! code.

use rustc_hash::FxHashMap;

use super::{Fate, Writes, each_statement};
use crate::analysis::liveness::Liveness;
use crate::ir::{BinOp, Class, Op, Operand, Var};
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

pub fn algebra(recorder: &mut Recorder) -> Result<bool> {
    each_statement(recorder, Pass::Algebra, |_, op, _| {
        let copy = |dst: Var, src: Operand<Var>| match src {
            Operand::Var(same) if same == dst => Fate::Delete,
            _ => Fate::Replace(Op::Copy { dst, src }, None),
        };
        match *op {
            Op::Copy { dst, src } => copy(dst, src),
            Op::Unary {
                dst,
                op,
                src: Operand::Const(value),
            } => copy(dst, Operand::Const(op.eval(value))),
            Op::Binary { dst, op, lhs, rhs } => {
                identity(op, lhs, rhs).map_or(Fate::Keep, |src| copy(dst, src))
            }
            Op::Branch {
                rel,
                lhs: Operand::Const(lhs),
                rhs: Operand::Const(rhs),
                then,
                otherwise,
            } => {
                let taken = if rel.holds(lhs, rhs) {
                    Some(then)
                } else {
                    otherwise
                };
                taken.map_or(Fate::Delete, |label| Fate::Replace(Op::Jump(label), None))
            }
            _ => Fate::Keep,
        }
    })
}

/// The value of `lhs op rhs`, if it needs no computing.
fn identity(op: BinOp, lhs: Operand<Var>, rhs: Operand<Var>) -> Option<Operand<Var>> {
    use {BinOp::*, Operand::Const};
    Some(match (lhs, op, rhs) {
        (Const(lhs), _, Const(rhs)) => Const(op.eval(lhs, rhs)?),
        (x, Add | Sub | Or | Xor | Shl | Shr, Const(0)) | (Const(0), Add | Or | Xor, x) => x,
        (x, Mul | Div, Const(1)) | (Const(1), Mul, x) => x,
        (_, Mul | And, Const(0)) | (Const(0), Mul | And, _) | (_, Rem, Const(1)) => Const(0),
        (x, Sub | Xor, y) if x == y => Const(0),
        _ => return None,
    })
}

pub fn common(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let mut writes = Writes::new(&function);
    let mut computed: FxHashMap<Op<Var>, usize> = FxHashMap::default();
    let mut last_store = 0;
    each_statement(recorder, Pass::Common, |at, op, begins_block| {
        writes.arrive(at, begins_block);
        let mut fate = Fate::Keep;
        if let (
            Op::Unary { dst, .. }
            | Op::Binary { dst, .. }
            | Op::Load { dst, .. }
            | Op::AddressOf { dst, .. },
            true,
        ) = (op, writes.unchanged(&function, op, at))
        {
            let expression = op.map(|var| var, |_| Var::new(0));
            let mirrored = match expression {
                Op::Binary { dst, op, lhs, rhs } => op.mirrored().map(|op| Op::Binary {
                    dst,
                    op,
                    lhs: rhs,
                    rhs: lhs,
                }),
                _ => None,
            };
            let holder = |key: &Op<Var>| {
                let earlier = *computed.get(key)?;
                let holder = function.stmts[earlier]
                    .op
                    .def()
                    .filter(|&holder| writes.definition(holder) == Some(earlier))?;
                let memory_same = !matches!(op, Op::Load { .. }) || last_store <= earlier;
                (memory_same && writes.unchanged(&function, op, earlier)).then_some(holder)
            };
            match holder(&expression).or_else(|| mirrored.as_ref().and_then(holder)) {
                Some(holder) => {
                    fate = Fate::Replace(
                        Op::Copy {
                            dst: *dst,
                            src: Operand::Var(holder),
                        },
                        Some(holder),
                    )
                }
                None => _ = computed.insert(expression, at),
            }
        }
        if matches!(op, Op::Store { .. } | Op::Call { .. }) {
            last_store = at + 1;
        }
        writes.leave(at, op);
        fate
    })
}

/// After `x := y`, reads of x in the block read y instead, which may leave the copy dead.
pub fn copies(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let mut writes = Writes::new(&function);
    let mut rewritten: Vec<Op<Var>> = Vec::new();
    each_statement(recorder, Pass::Copies, |at, op, begins_block| {
        writes.arrive(at, begins_block);
        let (mut op, mut about) = (op.clone(), None);
        op.operands_mut(|operand| {
            let earlier = operand.var().and_then(|var| writes.definition(var));
            if let Some((earlier, copy @ &Op::Copy { dst, src })) =
                earlier.map(|earlier| (earlier, &rewritten[earlier]))
                && writes.unchanged(&function, copy, earlier)
            {
                (*operand, about) = (src, Some(dst));
            }
        });
        writes.leave(at, &op);
        rewritten.push(op.clone());
        Fate::Replace(op, about)
    })
}

/// Removes what computes a value that nobody reads. It is the only effect, so a division that may
/// fault stays.
pub fn dead(recorder: &mut Recorder) -> Result<bool> {
    let version = recorder.version();
    let function = &version.function;
    let liveness = Liveness::of(function, recorder.control())?;
    let mut is_dead = vec![false; function.stmts.len()];
    for block in &version.flow().blocks {
        let mut live: rustc_hash::FxHashSet<Var> =
            liveness.after(block.last()).iter().copied().collect();
        if function.leaves_with_results(&function.stmts[block.last()].op) {
            live.extend(&function.results);
        }
        for at in block.stmts.clone().rev() {
            let op = &function.stmts[at].op;
            let unread = op
                .def()
                .is_some_and(|var| !live.remove(&var) && function.class(var) == Class::Ordinary);
            is_dead[at] = unread && op.is_pure();
            op.uses(|var| live.extend((!is_dead[at]).then_some(var)));
        }
    }
    each_statement(recorder, Pass::Dead, |at, _, _| {
        if is_dead[at] {
            Fate::Delete
        } else {
            Fate::Keep
        }
    })
}
