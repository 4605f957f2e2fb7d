//! Poletto and Sarkar's linear scan.
//!
//! Each name gets one interval, from the first point where it is live to the last. Visit the
//! intervals by their starts, keeping those that hold a register in the active list. When none is
//! free, spill the interval that ends last. Spill code needs registers too, so the scan runs again
//! on the rewritten code.

use index_vec::{IndexVec, index_vec};

use super::{Allocation, Allocator, Method, Panes, Problem, RegisterUse, Registers, color, spill};
use crate::analysis::cost::CostModel;
use crate::analysis::liveness;
use crate::ir::{Class, Point, Reg, Var};
use crate::support::error::{Error, Result};
use crate::support::named::Spelling;
use crate::trace::{Interval, Intervals, Phase, Recorder, ScanStep};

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
    spill::fit_to_machine(recorder, problem)?;
    let reference = recorder.function().clone();
    loop {
        recorder.begin_round();
        liveness::record(recorder)?;
        recorder.find_intervals(intervals(recorder, problem.is_two_address));
        for var in recorder.round().intervals.order.clone() {
            expire_old_intervals(recorder, var);
            let choice = recorder.choice();
            let scan = Scan::at(recorder, problem.registers, var);
            let step = match scan.first_free() {
                Some(reg) => scan.take_register(reg, choice)?,
                None => scan.spill_at_interval(choice)?,
            };
            recorder.emit(step);
            recorder.check()?;
        }
        let spilled = recorder.state().scan().spilled.clone();
        if spilled.is_empty() {
            return Ok(Allocation::from_registers(reference, recorder));
        }
        spill::rewrite_program(recorder, &spilled);
    }
}

/// Each name's interval, from the liveness of the recorder's current code.
fn intervals(recorder: &Recorder, is_two_address: bool) -> Intervals {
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
        // The z of `x := y - z` is still to be read when x's register is first written.
        if is_two_address && let Some((_, z)) = stmt.op.result_and_second() {
            cover(z, Point::writing(at), false);
        }
    }
    let mut order = color::nodes(function);
    order.retain(|&var| found[var].is_some());
    let of: IndexVec<Var, Interval> = found.into_iter().map(Option::unwrap_or_default).collect();
    order.sort_by_key(|&var| of[var].start);
    Intervals { order, of }
}

/// Frees the registers of the intervals that are over when that of `by` begins.
fn expire_old_intervals(recorder: &mut Recorder, by: Var) {
    let start = recorder.round().intervals.of[by].start;
    while let Some(&var) = recorder.state().scan().active.first()
        && recorder.round().intervals.of[var].end < start
    {
        recorder.emit(ScanStep::Expire { var, by });
    }
}

/// The scan as it comes to the interval of `var`.
struct Scan<'a, 'c> {
    recorder: &'a Recorder<'c>,
    registers: &'a Registers,
    var: Var,
    /// The active name in each register.
    holders: IndexVec<Reg, Option<Var>>,
}

impl<'a, 'c> Scan<'a, 'c> {
    fn at(recorder: &'a Recorder<'c>, registers: &'a Registers, var: Var) -> Self {
        let state = recorder.state().scan();
        let mut holders = index_vec![None; registers.len()];
        for &active in &state.active {
            if let Some(reg) = state.register(active) {
                holders[reg] = Some(active);
            }
        }
        Self {
            recorder,
            registers,
            var,
            holders,
        }
    }

    fn interval(&self, var: Var) -> Interval {
        self.recorder.round().intervals.of[var]
    }

    fn name(&self, var: Var) -> &str {
        self.recorder.function().name_of(var)
    }

    /// An interval that crosses a call needs a callee-saved register.
    fn suits(&self, reg: Reg) -> bool {
        !self.interval(self.var).crosses_call || self.registers.survives_calls(reg)
    }

    fn first_free(&self) -> Option<Reg> {
        self.registers
            .all()
            .find(|&reg| self.suits(reg) && self.holders[reg].is_none())
    }

    /// Takes the `free` register, or the one that the user chooses.
    fn take_register(&self, free: Reg, choice: Option<String>) -> Result<ScanStep> {
        let (var, chosen) = (self.var, choice.is_some());
        let mut reg = free;
        if let Some(answer) = choice {
            reg = self.registers.chosen(&answer)?;
            if !self.suits(reg) {
                let name = self.name(var);
                return Err(Error::usage(format!(
                    "{name} is live across a call, which destroys {answer}"
                )));
            }
            if let Some(active) = self.holders[reg] {
                let name = self.name(active);
                return Err(Error::usage(format!(
                    "{answer} is not free: {name} is active"
                )));
            }
        }
        Ok(ScanStep::Take { var, reg, chosen })
    }

    /// Spills the interval that ends last, or the one that the user chooses: this one, or an active
    /// one whose register it can use.
    fn spill_at_interval(&self, choice: Option<String>) -> Result<ScanStep> {
        let (var, chosen) = (self.var, choice.is_some());
        let (function, state) = (self.recorder.function(), self.recorder.state().scan());
        let is_rival = |&active: &Var| state.register(active).is_some_and(|reg| self.suits(reg));
        let rivals = state.active.iter().copied().filter(is_rival);
        let mut candidates = rivals
            .chain([var])
            .filter(|&other| function.class(other) == Class::Ordinary);
        let victim = match choice {
            None => candidates
                .max_by_key(|&other| self.interval(other).end)
                .ok_or_else(|| spill::stuck(function, var, self.registers.len()))?,
            Some(answer) => candidates.find(|&other| self.name(other) == answer).ok_or_else(|| {
                Error::usage(format!(
                    "spill {}, or an active name whose register it can use; {answer} is neither",
                    self.name(var)
                ))
            })?,
        };
        Ok(ScanStep::Evict {
            var,
            victim,
            chosen,
        })
    }
}
