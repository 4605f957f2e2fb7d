//! Coloring plus what production compilers add.
//!
//! First the code is prepared so that fewer values want registers. Then come the rounds of `color`,
//! with three differences: costs follow estimated frequencies, select listens to the calling
//! convention, and a name that gets no register is cut into smaller live ranges step by step
//! instead of being spilled everywhere at once.

mod fuse;
mod jumps;
mod plan;
mod prepare;
mod split;
mod wrap;

use super::color::{self, Hints, Wish};
use super::{Allocation, Registers, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::support::named::Spelling;
use crate::trace::Phase;

use crate::ir::{Function, Op, Operand, Reg, Var};
use crate::support::error::Result;
use crate::trace::Recorder;

pub static TUNED: Allocator = Allocator {
    spelling: Spelling::new("tuned", "Coloring plus what production compilers add"),
    rank: 6,
    method: Method::OnCode {
        allocate,
        on_bare_graph: Some(color::color_bare_graph),
    },
    phases: &[
        Phase::Blocks,
        Phase::Liveness,
        Phase::Build,
        Phase::Simplify,
        Phase::Select,
        Phase::Rewrite,
    ],
    cost_model: CostModel::Frequency,
    register_use: RegisterUse::PrecoloredAndPassing,
    panes: Panes::Graph,
};

fn allocate(recorder: &mut Recorder, problem: &Problem) -> Result<Allocation> {
    let Problem {
        registers,
        is_called,
        ..
    } = *problem;
    let wrapped = prepare::prepare(recorder, problem)?;
    spill::narrow_stores(recorder)?;
    let base = recorder.version();
    let mut splitter = split::Splitter::new(&base, recorder)?;
    if splitter.weigh_calls(recorder, registers, is_called) {
        splitter.rewrite(recorder)?;
    }
    loop {
        let graph = color::build(recorder, problem)?;
        let version = recorder.version();
        let (function, flow) = (&version.function, version.flow());
        let frequency = problem.cost_model.weights(function, flow);
        let apart = function
            .all_vars()
            .filter(|&var| wrapped.contains(&splitter.owner(var)))
            .collect();
        let hints = Hints {
            wishes: wishes(function, registers, &frequency),
            frequency,
            apart,
            thrifty: true,
        };
        let failed = color::color(recorder, graph, problem, &hints)?;
        if failed.is_empty() {
            let allocation = Allocation::from_registers(base.function.clone(), recorder);
            return Ok(Allocation {
                shrink_wrapped: true,
                ..allocation
            });
        }
        splitter.cut_finer(recorder, &failed);
        splitter.rewrite(recorder)?;
    }
}

/// The argument and result registers in which each name would save a move.
fn wishes(
    function: &Function,
    registers: &Registers,
    frequency: &[f64],
) -> rustc_hash::FxHashMap<Var, Vec<Wish>> {
    let mut wanted: rustc_hash::FxHashMap<Var, Vec<Wish>> = Default::default();
    let mut wish = |var: Option<Var>, reg: Option<Reg>, weight: f64| {
        if let Some((var, reg)) = var.zip(reg) {
            wanted.entry(var).or_default().push(Wish { reg, weight });
        }
    };
    for (position, &param) in function.params.iter().enumerate() {
        wish(Some(param), registers.argument(position), 1.0);
    }
    for (stmt, &weight) in function.stmts.iter().zip(frequency) {
        let (passed, returned): (&[Operand<Var>], Option<Var>) = match &stmt.op {
            Op::Call { dst, args, .. } => (args, *dst),
            Op::Print { src, .. } => (std::slice::from_ref(src), None),
            Op::Alloc { dst, size, .. } => (std::slice::from_ref(size), Some(*dst)),
            Op::Read { dst } => (&[], Some(*dst)),
            Op::Return(Some(src)) => (&[], src.var()),
            _ => continue,
        };
        passed
            .iter()
            .enumerate()
            .for_each(|(position, arg)| wish(arg.var(), registers.argument(position), weight));
        wish(returned, registers.result(), weight);
    }
    wanted
}
