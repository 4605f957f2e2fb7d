//! Poletto and Sarkar's linear scan.
//!
//! Each name gets one interval, from the first point where it is live to the last. Visit the
//! intervals by their starts, keeping those that hold a register in the active list. When none is
//! free, spill the interval that ends last. Spill code needs registers too, so the scan runs again
//! on the rewritten code.

use super::{Allocation, Registers, color, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::analysis::liveness;
use crate::ir::{Class, Reg, Var};
use crate::support::error::{Error, Result};
use crate::support::named::Spelling;
use crate::trace::Phase;
use crate::trace::{Event, Interval, Recorder};

pub static LINEAR_SCAN: Allocator = Allocator {
    spelling: Spelling::new("linear-scan", "Poletto and Sarkar's linear scan"),
    rank: 4,
    method: Method::OnCode {
        allocate,
        on_bare_graph: None,
    },
    phases: &[
        Phase::Blocks,
        Phase::Liveness,
        Phase::Intervals,
        Phase::Scan,
        Phase::Rewrite,
    ],
    cost_model: CostModel::LoopDepth,
    register_use: RegisterUse::Numbered,
    panes: Panes::Intervals,
};

fn allocate(recorder: &mut Recorder, problem: &Problem) -> Result<Allocation> {
    let registers = problem.registers;
    spill::narrow_stores(recorder)?;
    let reference = recorder.function().clone();
    loop {
        recorder.begin_round();
        liveness::record(recorder)?;
        let order = intervals(recorder);
        for var in order {
            expire(recorder, var);
            place(recorder, registers, var)?;
            recorder.check()?;
        }
        if recorder.state.spilled.is_empty() {
            return Ok(Allocation::from_registers(reference, recorder));
        }
        let spilled = recorder.state.spilled.clone();
        spill::rewrite(recorder, &spilled);
    }
}

/// Records the intervals, and returns their names in the order of the scan.
fn intervals(recorder: &mut Recorder) -> Vec<Var> {
    let function = recorder.function().clone();
    let mut intervals = vec![
        Interval {
            start: u32::MAX,
            end: 0,
            crosses_call: false
        };
        function.vars.len()
    ];
    let mut cover = |var: Var, position: u32, crosses_call: bool| {
        let old = intervals[var.index()];
        intervals[var.index()] = Interval {
            start: old.start.min(position),
            end: old.end.max(position),
            crosses_call: old.crosses_call || crosses_call,
        };
    };
    let (pool, state) = (recorder.pool(), &recorder.state);
    pool[state.at_entry]
        .iter()
        .for_each(|&var| cover(var, 0, false));
    for (at, stmt) in function.stmts.iter().enumerate() {
        let (reads, defined) = (2 * at as u32 + 1, stmt.op.def());
        pool[state.live_in[at]]
            .iter()
            .for_each(|&var| cover(var, reads, false));
        pool[state.live_out[at]]
            .iter()
            .for_each(|&var| cover(var, reads + 1, stmt.op.is_call() && Some(var) != defined));
        defined
            .into_iter()
            .for_each(|var| cover(var, reads + 1, false));
    }
    let mut order = color::nodes(&function);
    order.retain(|var| intervals[var.index()].start != u32::MAX);
    order.sort_by_key(|var| intervals[var.index()].start);
    recorder.round_mut().intervals = intervals;
    recorder.round_mut().nodes.clone_from(&order);
    order
        .iter()
        .for_each(|&var| recorder.emit(Event::Interval { var }));
    order
}

fn interval(recorder: &Recorder, var: Var) -> Interval {
    recorder.round().intervals[var.index()]
}

fn expire(recorder: &mut Recorder, by: Var) {
    while let Some(&var) = recorder
        .state
        .stack
        .first()
        .filter(|&&var| interval(recorder, var).end < interval(recorder, by).start)
    {
        recorder.emit(Event::Expire { var, by });
    }
}

fn place(recorder: &mut Recorder, registers: &Registers, var: Var) -> Result<()> {
    let (answer, function) = (recorder.choice(), recorder.function().clone());
    let state = &recorder.state;
    let suits = |reg: Reg| !interval(recorder, var).crosses_call || registers.survives_calls(reg);
    let mut holder: Vec<Option<Var>> = vec![None; registers.len()];
    state.stack.iter().for_each(|&active| {
        state
            .register(active)
            .into_iter()
            .for_each(|reg| holder[reg.index()] = Some(active))
    });
    let free = registers
        .all()
        .find(|&reg| suits(reg) && holder[reg.index()].is_none());
    let rivals = state
        .stack
        .iter()
        .copied()
        .filter(|&active| state.register(active).is_some_and(suits));
    let mut spillable = rivals
        .chain([var])
        .filter(|&other| function.class(other) == Class::Ordinary);
    let name = function.name_of(var);
    let event = match (free, answer) {
        (Some(reg), None) => Event::Take {
            var,
            reg,
            chosen: false,
        },
        (Some(_), Some(answer)) => match registers.chosen(&answer)? {
            reg if !suits(reg) => {
                return Err(Error::usage(format!(
                    "{name} is live across a call, which destroys {answer}"
                )));
            }
            reg => match holder[reg.index()] {
                Some(active) => {
                    return Err(Error::usage(format!(
                        "{answer} is not free: {} is active",
                        function.name_of(active)
                    )));
                }
                None => Event::Take {
                    var,
                    reg,
                    chosen: true,
                },
            },
        },
        (None, None) => match spillable.max_by_key(|&other| interval(recorder, other).end) {
            Some(victim) => Event::Evict {
                var,
                victim,
                chosen: false,
            },
            None => return Err(spill::stuck(&function, var, registers.len())),
        },
        (None, Some(answer)) => match spillable.find(|&other| function.name_of(other) == answer) {
            Some(victim) => Event::Evict {
                var,
                victim,
                chosen: true,
            },
            None => {
                return Err(Error::usage(format!(
                    "spill {name}, or an active name whose register it can use; {answer} is neither"
                )));
            }
        },
    };
    recorder.emit(event);
    Ok(())
}
