//! Names for the operands that an instruction cannot take as they are.
//!
//! `p[i] := 5` needs one register for the address and one for the 5. The machine has one scratch
//! register, and borrows its result register for the other. When `tuned` keeps values there too,
//! the 5 must be a name like any other.

use crate::ir::{Address, Class, Op, Operand, Role, Var};
use crate::optimize::Rewriting;
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

pub fn name_operands(recorder: &mut Recorder) -> Result<bool> {
    let function = recorder.function().clone();
    let mut rewriting = Rewriting::new(&function);
    for (at, stmt) in function.stmts.iter().enumerate() {
        let editor = &mut rewriting.editor;
        editor.begin(at);
        let mut op = stmt.op.clone();
        let Some(operand) = second_to_build(&mut op) else {
            editor.keep(at);
            continue;
        };
        let dst = editor.fresh(format!("value_{}", function.number(at)), Class::Ordinary);
        let src = std::mem::replace(operand, Operand::Var(dst));
        editor.insert(at, Op::Copy { dst, src }, Role::Own);
        rewriting.replace(at, op, Some(dst));
    }
    rewriting.record(recorder, Pass::Operands)
}

/// An operand that must be built in a register while the scratch register may be busy.
fn second_to_build(op: &mut Op<Var>) -> Option<&mut Operand<Var>> {
    match op {
        Op::Store { to, src, .. } if must_be_built(*src) && !is_near(*to) => Some(src),
        Op::Branch { lhs, rhs, .. } => {
            let is_decided = lhs.constant().is_some() && rhs.constant().is_some();
            (must_be_built(*lhs) && rhs.var().is_none() && !is_decided).then_some(lhs)
        }
        _ => None,
    }
}

fn must_be_built(operand: Operand<Var>) -> bool {
    operand.var().is_none() && operand.constant() != Some(0)
}

/// Whether an address is a small offset from a name or from static data, which any machine reaches
/// in one instruction.
fn is_near(address: Address<Var>) -> bool {
    let is_small = |index: i32| (0..256).contains(&index);
    matches!(address.base, Operand::Var(_) | Operand::Static(_))
        && address.index.constant().is_some_and(is_small)
}
