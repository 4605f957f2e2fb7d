//! The baseline: every name lives in memory. Each statement loads its operands, operates, and
//! stores its result.

use super::simple::Lines;
use super::{Allocation, Loc, Operands, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::ir::{Op, Reg, Var};
use crate::support::error::Result;
use crate::support::named::Spelling;
use crate::trace::{Descriptor, GetReg, Purpose, Recorder};
use crate::trace::{GeneratorStep, Phase};

pub static NAIVE: Allocator = Allocator {
    spelling: Spelling::new("naive", "Load, operate and store for each statement"),
    rank: 2,
    method: Method::OnCode {
        allocate,
        on_bare_graph: None,
    },
    phases: &[Phase::Generate],
    cost_model: CostModel::LoopDepth,
    register_use: RegisterUse::AsOnTheMachine,
    panes: Panes::Descriptors,
};

fn allocate(recorder: &mut Recorder, problem: &Problem) -> Result<Allocation> {
    let (registers, machine) = (problem.registers, problem.operands);
    if machine == Operands::InRegisters {
        spill::narrow_stores(recorder)?;
    }
    let function = recorder.function().clone();
    let mut lines = Lines::new(&function);

    let fixed = |recorder: &mut Recorder, var: Var, reg: Reg| {
        recorder.emit(GeneratorStep::GetReg {
            var,
            reg: Some(reg),
            rule: GetReg::Fixed,
            rejected: None,
        });
    };
    for (at, stmt) in function.stmts.iter().enumerate() {
        lines.begin(recorder, at)?;
        let op = &stmt.op;
        let loaded: Vec<Var> = match (machine, op) {
            (_, Op::Call { .. }) => Vec::new(),
            (Operands::InRegisters, _) => op.used(),
            (
                _,
                Op::Binary { lhs: first, .. }
                | Op::Unary { src: first, .. }
                | Op::Copy { src: first, .. },
            ) => first.var().into_iter().collect(),
            (_, Op::Load { from: address, .. } | Op::Store { to: address, .. }) => address
                .index
                .var()
                .or(address.base.var())
                .into_iter()
                .collect(),
            _ => Vec::new(),
        };
        if loaded.len() > registers.len() {
            return Err(spill::too_few(&function, at, registers.len()));
        }
        for (reg, &var) in registers.all().zip(&loaded) {
            fixed(recorder, var, reg);
            lines.load(recorder, reg, var);
        }
        let place = |var: Var| {
            loaded
                .iter()
                .position(|&other| other == var)
                .map_or(Loc::Slot(var), |at| Loc::Reg(Reg::new(at)))
        };
        op.def()
            .into_iter()
            .for_each(|var| fixed(recorder, var, Reg::new(0)));
        lines.own(recorder, op.map(place, |_| Loc::Reg(Reg::new(0))));
        if let Some(var) = op.def() {
            recorder.emit(GeneratorStep::Descriptor(Descriptor::Computed(
                Reg::new(0),
                var,
            )));
            lines.store(recorder, Reg::new(0), var, Purpose::Result(var));
        }
        if !recorder.state().generator().holds.is_empty() {
            recorder.emit(GeneratorStep::Descriptor(Descriptor::Cleared));
        }
    }
    let mut allocation = lines.finish();
    allocation.cells = super::pack::homes(&allocation);
    allocation
        .entry
        .retain(|(var, _)| allocation.cells[var.index()].is_some());
    Ok(allocation)
}
