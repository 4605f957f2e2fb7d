//! What a two-address machine asks of an allocation.
//!
//! `x := y - z` is `MOV y, x` and then `SUB z, x`. So x must not be where z is, and the move is not
//! needed if x is where y is.

use crate::ir::{BinOp, Class, Op, Role, Var};
use crate::optimize::Rewriting;
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

/// No register can keep the two x of `x := y / x` apart, so the result gets a name of its own. A
/// subtraction needs none: it is `-x + y`.
pub fn separate_results(recorder: &mut Recorder) -> Result<()> {
    let old = recorder.function().clone();
    let mut rewriting = Rewriting::new(&old);
    for (at, stmt) in old.stmts.iter().enumerate() {
        rewriting.editor.begin(at);
        if let Some((x, z)) = stmt.op.result_and_second()
            && x == z
            && old.class(x) == Class::Ordinary
            && !matches!(stmt.op, Op::Binary { op: BinOp::Sub, .. })
        {
            let result = rewriting
                .editor
                .fresh(format!("result_{}", old.number(at)), Class::Ordinary);
            rewriting.replace(at, stmt.op.map(|var| var, |_| result), Some(result));
            rewriting.editor.insert(at, Op::copy(x, result), Role::Own);
        } else {
            rewriting.editor.keep(at);
        }
    }
    rewriting.record(recorder, Pass::TwoAddress)?;
    Ok(())
}

/// The result of an operation, and each operand in whose register it can be computed with no move.
pub fn in_place(op: &Op<Var>) -> Vec<(Var, Var)> {
    let Op::Binary { dst, op, lhs, rhs } = *op else {
        return Vec::new();
    };
    let second = rhs.var().filter(|_| op.mirrored().is_some());
    let operands = lhs.var().into_iter().chain(second);
    operands.map(|operand| (dst, operand)).collect()
}
