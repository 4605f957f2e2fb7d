//! The Dragon book's simple code generator.
//!
//! It takes one block at a time, with all registers empty at its start. The register descriptor
//! says which names each register holds, and the address descriptor where each name's current value
//! is. A value stays in its register until the register is needed, a call comes, or the block ends.

mod getreg;
mod lines;

use rustc_hash::FxHashMap;

pub use lines::Lines;

use super::{Allocation, Loc, Operands, Registers, pack, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::analysis::liveness;
use crate::analysis::next_use;
use crate::ir::flow::Flow;
use crate::ir::{Function, Op, Operand, Reg, Var, looks_temporary};
use crate::support::error::Result;
use crate::support::named::Spelling;
use crate::trace::Phase;
use crate::trace::{Descriptor, Purpose, Recorder};
use crate::trace::{GeneratorStep, Holding, NextUse};

pub static SIMPLE: Allocator = Allocator {
    spelling: Spelling::new(
        "simple",
        "The per-block generator driven by register and address descriptors",
    ),
    rank: 3,
    method: Method::OnCode {
        allocate,
        on_bare_graph: None,
    },
    phases: &[
        Phase::Blocks,
        Phase::Liveness,
        Phase::NextUse,
        Phase::Pack,
        Phase::Generate,
    ],
    cost_model: CostModel::LoopDepth,
    register_use: RegisterUse::AsOnTheMachine,
    panes: Panes::Descriptors,
};

struct Generator<'a, 'c> {
    recorder: &'a mut Recorder<'c>,
    registers: &'a Registers,
    function: &'a Function,
    lines: Lines,
    at: usize,
    /// The next use of each name met so far in the block, as of the end of the current statement.
    next: FxHashMap<Var, NextUse>,
    /// The current statement's operands, whose values must survive until it has run.
    operands: Vec<Var>,
    /// The registers that it has taken already.
    locked: Vec<Reg>,
}

/// With `real_liveness` off, every name but a block's own temporaries is taken to be live at the
/// block's end.
fn allocate(recorder: &mut Recorder, problem: &Problem) -> Result<Allocation> {
    let Problem {
        registers,
        operands: machine,
        real_liveness,
        ..
    } = *problem;
    if machine == Operands::InRegisters {
        spill::narrow_stores(recorder)?;
    }
    let version = recorder.version();
    let (function, flow) = (&version.function, version.flow());
    recorder.begin_round();
    if real_liveness {
        liveness::record(recorder)?
    } else {
        liveness::record_flow(recorder, flow)
    }

    let temporaries = block_temporaries(function, flow);
    let mut is_result = vec![false; function.vars.len()];
    function
        .results
        .iter()
        .for_each(|var| is_result[var.index()] = true);
    let mut is_local = vec![false; function.vars.len()];
    temporaries
        .iter()
        .for_each(|&(_, _, var)| is_local[var.index()] = !is_result[var.index()]);

    for block in &flow.blocks {
        let last = &function.stmts[block.last()].op;
        let known = recorder.pool()[recorder.state().liveness().live_out[block.last()]].to_vec();
        let live_at_end = |var: Var| match last {
            Op::Return(_) | Op::Halt => {
                is_result[var.index()] && function.leaves_with_results(last)
            }
            _ if real_liveness => known.binary_search(&var).is_ok(),
            _ if block.succs.is_empty() => is_result[var.index()],
            _ => !is_local[var.index()],
        };
        next_use::record(recorder, function, block.stmts.clone(), live_at_end);
    }
    let end = 2 * function.stmts.len() as u32 + 1;
    let until_exit = |(start, last, var): pack::Lifetime| {
        (start, if is_result[var.index()] { end } else { last }, var)
    };
    let packed = pack::first_fit(temporaries.into_iter().map(until_exit).collect());
    packed
        .iter()
        .for_each(|&(var, cell)| recorder.emit(GeneratorStep::Pack { var, cell }));

    let (lines, next) = (Lines::new(function), FxHashMap::default());
    let mut generator = Generator {
        recorder,
        registers,
        function,
        lines,
        at: 0,
        next,
        operands: Vec::new(),
        locked: Vec::new(),
    };
    for block in &flow.blocks {
        generator.next.clear();
        for at in block.stmts.clone() {
            generator.statement(at, machine, at == block.last())?;
        }
    }
    let mut allocation = generator.lines.finish();
    allocation.cells = cells(&allocation, &packed);
    allocation
        .entry
        .retain(|(var, _)| allocation.cells[var.index()].is_some());
    Ok(allocation)
}

/// The temporaries that are written and then read within one block, with their lifetimes.
fn block_temporaries(function: &Function, flow: &Flow) -> Vec<pack::Lifetime> {
    let mut seen: Vec<Option<(u32, u32, bool)>> = vec![None; function.vars.len()];
    for (at, stmt) in function.stmts.iter().enumerate() {
        let mut mention = |var: Var, position: u32, writes: bool| {
            let (first, _, local) = seen[var.index()].unwrap_or((position, position, writes));
            seen[var.index()] = Some((
                first,
                position,
                local && flow.block_of((first as usize - 1) / 2) == flow.block_of(at),
            ));
        };
        stmt.op.uses(|var| mention(var, 2 * at as u32 + 1, false));
        stmt.op
            .def()
            .into_iter()
            .for_each(|var| mention(var, 2 * at as u32 + 2, true));
    }
    function.arrivals().for_each(|var| seen[var.index()] = None);
    // A result that is written in a loop lives around it, so only the last block's can be packed.
    let last_block = flow
        .blocks
        .last()
        .filter(|block| block.succs.is_empty())
        .map_or(u32::MAX, |block| 2 * block.stmts.start as u32);
    for var in &function.results {
        seen[var.index()] = seen[var.index()].filter(|&(first, _, _)| first > last_block);
    }
    let lifetime = |var: Var| {
        seen[var.index()]
            .filter(|seen| seen.2)
            .map(|(first, last, _)| (first, last, var))
    };
    function
        .all_vars()
        .filter(|&var| looks_temporary(function.name_of(var)))
        .filter_map(lifetime)
        .collect()
}

/// A frame word for each home in use: one for each location of the packed temporaries, and one for
/// every other name.
fn cells(allocation: &Allocation, packed: &[(Var, u32)]) -> Vec<Option<u32>> {
    let location: FxHashMap<Var, u32> = packed.iter().copied().collect();
    let mut words: FxHashMap<Result<u32, Var>, u32> = FxHashMap::default();
    let mut cells = vec![None; allocation.function.vars.len()];
    let mut assign = |loc: Loc| {
        if let Loc::Slot(var) = loc {
            let next = words.len() as u32;
            cells[var.index()] = Some(
                *words
                    .entry(location.get(&var).copied().ok_or(var))
                    .or_insert(next),
            );
        }
    };
    allocation
        .lines
        .iter()
        .for_each(|line| line.op.mentions(&mut assign));
    allocation.exit.iter().copied().for_each(assign);
    cells
}

impl Generator<'_, '_> {
    fn describe(&mut self, change: Descriptor) {
        self.recorder.emit(GeneratorStep::Descriptor(change));
    }

    fn next_use(&self, var: Var) -> NextUse {
        self.next.get(&var).copied().unwrap_or(NextUse::Live)
    }

    /// Whether the value that `var` has before this statement is wanted after it.
    fn outlives(&self, var: Var) -> bool {
        self.next_use(var) != NextUse::Dead && self.function.stmts[self.at].op.def() != Some(var)
    }

    /// Where a name is, a register if possible.
    fn place(&self, var: Var) -> Loc {
        self.recorder
            .state()
            .generator()
            .holders(var)
            .next()
            .map_or(Loc::Slot(var), Loc::Reg)
    }

    fn statement(&mut self, at: usize, machine: Operands, ends_block: bool) -> Result<()> {
        let op = &self.function.stmts[at].op;
        self.lines.begin(self.recorder, at)?;
        (self.at, self.operands) = (at, op.used());
        self.locked.clear();
        self.next
            .extend(self.recorder.facts().next_use[at].iter().rev().copied());
        if op.is_call() {
            self.store_live(Purpose::BeforeCall);
        } else if op.ends_block() {
            self.store_live(Purpose::BlockEnd);
        }
        match (op.as_copy(), machine) {
            (Some((x, y)), _) => self.copy(x, y, machine)?,
            _ if op.is_call() => self.call(op)?,
            (_, Operands::InRegisters) => self.load_store(op)?,
            (_, Operands::Anywhere) => self.memory_operands(op)?,
        }
        for var in std::mem::take(&mut self.operands)
            .into_iter()
            .chain(op.def())
        {
            if self.next_use(var) == NextUse::Dead && self.place(var) != Loc::Slot(var) {
                self.describe(Descriptor::Freed(var));
            }
        }
        if ends_block {
            let live = self.recorder.state().generator().holds.clone();
            self.store_all(
                live.into_iter().filter(|_| !op.ends_block()),
                Purpose::BlockEnd,
            );
            self.lines.end_block();
        }
        Ok(())
    }

    /// Stores each name whose value is wanted later and is only in a register.
    fn store_live(&mut self, purpose: fn(Var) -> Purpose) {
        let live: Vec<Holding> = self
            .recorder
            .state()
            .generator()
            .holds
            .iter()
            .copied()
            .filter(|held| self.outlives(held.var))
            .collect();
        self.store_all(live, purpose);
    }

    fn store_all(&mut self, held: impl IntoIterator<Item = Holding>, purpose: fn(Var) -> Purpose) {
        for Holding { reg, var } in held {
            if self.recorder.state().generator().is_stale(var) {
                self.lines.store(self.recorder, reg, var, purpose(var));
            }
        }
    }

    /// `x := y` needs no instruction once y is in a register: that register then holds both.
    fn copy(&mut self, x: Var, y: Var, machine: Operands) -> Result<()> {
        let in_memory = self.place(y) == Loc::Slot(y);
        if in_memory
            && (x == y
                || (machine == Operands::Anywhere && !matches!(self.next_use(x), NextUse::At(_))))
        {
            self.lines.own(
                self.recorder,
                Op::Copy {
                    dst: Loc::Slot(x),
                    src: Operand::Var(Loc::Slot(y)),
                },
            );
            self.describe(Descriptor::Written(x));
            return Ok(());
        }
        let reg = self.operand_register(y)?;
        self.lines.own(
            self.recorder,
            Op::Copy {
                dst: Loc::Reg(reg),
                src: Operand::Var(Loc::Reg(reg)),
            },
        );
        if x != y {
            self.describe(Descriptor::Shared(reg, x));
        }
        Ok(())
    }

    /// Everything live is in memory by now, and no descriptor survives the call.
    fn call(&mut self, op: &Op<Var>) -> Result<()> {
        let placed = op.map(|var| self.place(var), |_| Loc::Reg(Reg::new(0)));
        self.lines.own(self.recorder, placed);
        self.describe(Descriptor::Cleared);
        op.def()
            .into_iter()
            .for_each(|x| self.describe(Descriptor::Computed(Reg::new(0), x)));
        Ok(())
    }

    /// The second edition: a register for each operand, and one for the result.
    fn load_store(&mut self, op: &Op<Var>) -> Result<()> {
        self.locked = self
            .operands
            .iter()
            .filter_map(|&var| self.recorder.state().generator().holders(var).next())
            .collect();
        for var in self.operands.clone() {
            self.operand_register(var)?;
        }
        let result = op.def().map(|x| self.result_register(x)).transpose()?;
        self.operate(op, result.map(Loc::Reg), None);
        Ok(())
    }

    /// The first edition: `x := y op z` moves y to the place L that `getreg` picks, and computes
    /// there.
    fn memory_operands(&mut self, op: &Op<Var>) -> Result<()> {
        let first = match *op {
            Op::Binary { lhs: first, .. } | Op::Unary { src: first, .. } => first.var(),
            Op::Load { from: address, .. } | Op::Store { to: address, .. } => {
                address.index.var().or(address.base.var())
            }
            _ => None,
        };
        let (x, y) = match (op, first) {
            (Op::Store { .. }, Some(index)) => (None, Some((index, self.operand_register(index)?))),
            _ => match op
                .def()
                .map(|x| self.place_for_result(x, first))
                .transpose()?
            {
                Some(Loc::Reg(reg)) => (
                    Some(Loc::Reg(reg)),
                    first.and_then(|y| self.bring(y, reg, op)),
                ),
                other => (other, None),
            },
        };
        self.operate(op, x, y);
        Ok(())
    }

    /// Moves the first operand into the result's register, unless it is an index that some register
    /// holds already.
    fn bring(&mut self, y: Var, reg: Reg, op: &Op<Var>) -> Option<(Var, Reg)> {
        match self.place(y) {
            _ if self
                .recorder
                .state()
                .generator()
                .held_by(reg)
                .any(|held| held == y) => {}
            Loc::Reg(_) if matches!(op, Op::Load { .. }) => return None,
            from => self.lines.bring(self.recorder, reg, y, from),
        }
        Some((y, reg))
    }

    /// Emits the statement itself, and only then updates the descriptors of its result.
    fn operate(&mut self, op: &Op<Var>, result: Option<Loc>, pinned: Option<(Var, Reg)>) {
        let place = |var: Var| {
            pinned
                .filter(|pin| pin.0 == var)
                .map_or_else(|| self.place(var), |pin| Loc::Reg(pin.1))
        };
        let placed = op.map(place, |x| result.unwrap_or(Loc::Slot(x)));
        self.lines.own(self.recorder, placed);
        match (op.def(), result) {
            (Some(x), Some(Loc::Reg(reg))) => self.describe(Descriptor::Computed(reg, x)),
            (Some(x), _) => self.describe(Descriptor::Written(x)),
            (None, _) => {}
        }
    }
}
