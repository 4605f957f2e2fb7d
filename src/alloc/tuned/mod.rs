//! Coloring plus what production compilers add.
//!
//! First the code is prepared so that fewer values want registers. Then come the rounds of `color`,
//! with three differences: costs follow estimated frequencies, select listens to the calling
//! convention, and a name that gets no register is cut into smaller live ranges step by step
//! instead of being spilled everywhere at once.

mod jumps;
mod plan;
mod prepare;
mod split;

use super::color::{self, Hints, Switches};
use super::{Allocation, Registers, spill};
use crate::analysis::frequency::frequencies;
use crate::ir::{Function, Op, Operand, Reg, Var};
use crate::support::error::Result;
use crate::trace::Recorder;

/// `is_called` is false for a function that only starts the program, and so has no registers to
/// save.
pub fn allocate(
    recorder: &mut Recorder,
    registers: &Registers,
    switches: &Switches,
    is_called: bool,
) -> Result<Allocation> {
    let wrapped = prepare::prepare(recorder, registers, is_called)?;
    spill::narrow_stores(recorder)?;
    let base = recorder.version();
    let mut splitter = split::Splitter::new(&base, recorder)?;
    if splitter.weigh_calls(recorder, registers, is_called) {
        splitter.rewrite(recorder)?;
    }
    loop {
        let graph = color::build(recorder, registers, switches)?;
        let version = recorder.version();
        let (function, flow) = (&version.function, version.flow());
        let of_block = frequencies(flow);
        let frequency: Vec<f64> = (0..function.stmts.len())
            .map(|at| of_block[flow.block_of(at)])
            .collect();
        recorder.round_mut().costs = color::costs(function, |at| frequency[at]);
        let apart = function
            .all_vars()
            .filter(|&var| wrapped.contains(&splitter.owner(var)))
            .collect();
        let hints = Hints {
            wanted: wishes(function, registers, &frequency),
            frequency,
            apart,
            thrifty: true,
        };
        let failed = color::color(recorder, graph, registers, switches, &hints)?;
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
) -> rustc_hash::FxHashMap<Var, Vec<(Reg, f64)>> {
    let mut wanted: rustc_hash::FxHashMap<Var, Vec<(Reg, f64)>> = Default::default();
    let mut wish = |var: Option<Var>, reg: Option<Reg>, weight: f64| {
        if let Some((var, reg)) = var.zip(reg) {
            wanted.entry(var).or_default().push((reg, weight));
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
