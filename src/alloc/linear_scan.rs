//! Poletto and Sarkar's linear scan.
//!
//! Each name gets one interval, from the first point where it is live to the last. Visit the
//! intervals by their starts, keeping those that hold a register in the active list. When none is
//! free, spill the interval that ends last. Spill code needs registers too, so the scan runs again
//! on the rewritten code.

use index_vec::{IndexVec, index_vec};

use super::{Allocation, Registers, color, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::analysis::liveness;
use crate::ir::{Class, Point, Reg, Var};
use crate::support::error::{Error, Result};
use crate::support::named::Spelling;
use crate::trace::Intervals;
use crate::trace::{Event, Interval, Recorder};
use crate::trace::{Phase, ScanStep};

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
        recorder.find_intervals(intervals(recorder));
        for var in recorder.round().intervals.order.clone() {
            expire(recorder, var);
            place(recorder, registers, var)?;
            recorder.check()?;
        }
        if recorder.state().scan().spilled.is_empty() {
            return Ok(Allocation::from_registers(reference, recorder));
        }
        let spilled = recorder.state().scan().spilled.clone();
        spill::rewrite_program(recorder, &spilled);
    }
}

/// Each name's interval, from the liveness of the recorder's current code.
fn intervals(recorder: &Recorder) -> Intervals {
    let function = recorder.function();
    let (pool, liveness) = (recorder.pool(), recorder.state().liveness());
    let mut found: IndexVec<Var, Option<Interval>> = index_vec![None; function.vars.len()];
    // The points come in order, so the first begins an interval and each later one extends it.
    let mut cover = |var: Var, point: Point, crosses_call: bool| {
        let interval = found[var].get_or_insert(Interval {
            start: point,
            end: point,
            crosses_call,
        });
        interval.end = point;
        interval.crosses_call |= crosses_call;
    };
    for &var in &pool[liveness.at_entry] {
        cover(var, Point::ENTRY, false);
    }
    for (at, stmt) in function.stmts.iter().enumerate() {
        let defined = stmt.op.def();
        for &var in &pool[liveness.live_in[at]] {
            cover(var, Point::reading(at), false);
        }
        for &var in &pool[liveness.live_out[at]] {
            cover(
                var,
                Point::writing(at),
                stmt.op.is_call() && Some(var) != defined,
            );
        }
        if let Some(var) = defined {
            cover(var, Point::writing(at), false);
        }
    }
    let mut order = color::nodes(function);
    order.retain(|&var| found[var].is_some());
    let of: IndexVec<Var, Interval> = found.into_iter().map(Option::unwrap_or_default).collect();
    order.sort_by_key(|&var| of[var].start);
    Intervals { order, of }
}

fn interval(recorder: &Recorder, var: Var) -> Interval {
    recorder.round().intervals.of[var]
}

fn expire(recorder: &mut Recorder, by: Var) {
    while let Some(&var) = recorder
        .state()
        .scan()
        .active
        .first()
        .filter(|&&var| interval(recorder, var).end < interval(recorder, by).start)
    {
        recorder.emit(ScanStep::Expire { var, by });
    }
}

fn place(recorder: &mut Recorder, registers: &Registers, var: Var) -> Result<()> {
    let (answer, function) = (recorder.choice(), recorder.function().clone());
    let state = recorder.state();
    let suits = |reg: Reg| !interval(recorder, var).crosses_call || registers.survives_calls(reg);
    let mut holder: Vec<Option<Var>> = vec![None; registers.len()];
    state.scan().active.iter().for_each(|&active| {
        state
            .register(active)
            .into_iter()
            .for_each(|reg| holder[reg.index()] = Some(active))
    });
    let free = registers
        .all()
        .find(|&reg| suits(reg) && holder[reg.index()].is_none());
    let rivals = state
        .scan()
        .active
        .iter()
        .copied()
        .filter(|&active| state.register(active).is_some_and(suits));
    let mut spillable = rivals
        .chain([var])
        .filter(|&other| function.class(other) == Class::Ordinary);
    let name = function.name_of(var);
    let event = match (free, answer) {
        (Some(reg), None) => Event::Scan(ScanStep::Take {
            var,
            reg,
            chosen: false,
        }),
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
                None => Event::Scan(ScanStep::Take {
                    var,
                    reg,
                    chosen: true,
                }),
            },
        },
        (None, None) => match spillable.max_by_key(|&other| interval(recorder, other).end) {
            Some(victim) => Event::Scan(ScanStep::Evict {
                var,
                victim,
                chosen: false,
            }),
            None => return Err(spill::stuck(&function, var, registers.len())),
        },
        (None, Some(answer)) => match spillable.find(|&other| function.name_of(other) == answer) {
            Some(victim) => Event::Scan(ScanStep::Evict {
                var,
                victim,
                chosen: true,
            }),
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
