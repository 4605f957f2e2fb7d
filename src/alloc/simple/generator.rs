//! The code for each kind of statement, and what it does to the descriptors.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lines;
use crate::alloc::{Loc, Operands, Problem, Registers};
use crate::ir::flow::Block;
use crate::ir::{Function, Op, Reg, Var};
use crate::support::error::Result;
use crate::trace::{
    Descriptor, GeneratorState, GeneratorStep, Holding, NextUse, Purpose, Recorder,
};

pub struct Generator<'a, 'c> {
    pub recorder: &'a mut Recorder<'c>,
    pub registers: &'a Registers,
    pub function: &'a Function,
    pub lines: Lines,
    machine: Operands,
    /// The next use of each name met so far in the block, as of the end of the current statement.
    next: FxHashMap<Var, NextUse>,
    /// The current statement's operands, whose values must survive until it has run.
    pub operands: Vec<Var>,
    /// The registers that it has taken already.
    pub locked: Vec<Reg>,
}

impl<'a, 'c> Generator<'a, 'c> {
    pub fn new(
        recorder: &'a mut Recorder<'c>,
        problem: &Problem<'a>,
        function: &'a Arc<Function>,
    ) -> Self {
        Self {
            recorder,
            registers: problem.registers,
            function,
            lines: Lines::new(function),
            machine: problem.operands,
            next: FxHashMap::default(),
            operands: Vec::new(),
            locked: Vec::new(),
        }
    }

    pub fn block(&mut self, block: &Block) -> Result<()> {
        self.next.clear();
        for _ in block.stmts.clone() {
            self.statement()?;
        }
        // Before a jump, what is live has been stored already.
        if !self.op().ends_block() {
            self.store_all(self.descriptors().holds.clone(), Purpose::BlockEnd);
        }
        self.lines.end_block();
        Ok(())
    }

    pub fn descriptors(&self) -> &GeneratorState {
        self.recorder.state().generator()
    }

    /// The position of the current statement.
    pub fn at(&self) -> usize {
        self.descriptors().statement
    }

    pub fn op(&self) -> &'a Op<Var> {
        &self.function.stmts[self.at()].op
    }

    pub fn next_use(&self, var: Var) -> NextUse {
        self.next.get(&var).copied().unwrap_or(NextUse::Live)
    }

    /// Whether the block reads `var` again after this statement.
    pub fn has_next_use(&self, var: Var) -> bool {
        matches!(self.next_use(var), NextUse::At(_))
    }

    /// Whether the value that `var` has before this statement is wanted after it.
    pub fn outlives(&self, var: Var) -> bool {
        self.next_use(var) != NextUse::Dead && self.op().def() != Some(var)
    }

    /// Where a name is, a register if possible.
    pub fn place(&self, var: Var) -> Loc {
        let holder = self.descriptors().holders(var).next();
        holder.map_or(Loc::Slot(var), Loc::Reg)
    }

    fn describe(&mut self, change: Descriptor) {
        self.recorder.emit(GeneratorStep::Descriptor(change));
    }

    /// Generates the next statement.
    fn statement(&mut self) -> Result<()> {
        self.lines.begin(self.recorder)?;
        let op = self.op();
        self.operands = op.used();
        self.locked.clear();

        let attached = &self.recorder.facts().next_use[self.at()];
        self.next.extend(attached.iter().copied());

        if op.ends_block() {
            self.store_live(Purpose::BlockEnd);
        }
        if let Some((x, y)) = op.as_copy() {
            self.copy(x, y)?;
        } else if op.is_call() {
            self.call();
        } else if self.machine == Operands::InRegisters {
            self.with_operands_in_registers()?;
        } else {
            self.with_operands_anywhere()?;
        }
        for var in op.used().into_iter().chain(op.def()) {
            if self.next_use(var) == NextUse::Dead && self.place(var) != Loc::Slot(var) {
                self.describe(Descriptor::Freed(var));
            }
        }
        Ok(())
    }

    /// Stores each name whose value is wanted later and is only in a register.
    fn store_live(&mut self, purpose: fn(Var) -> Purpose) {
        let mut live = self.descriptors().holds.clone();
        live.retain(|held| self.outlives(held.var));
        self.store_all(live, purpose);
    }

    fn store_all(&mut self, holdings: Vec<Holding>, purpose: fn(Var) -> Purpose) {
        for Holding { reg, var } in holdings {
            if self.descriptors().is_stale(var) {
                self.lines.store(self.recorder, reg, var, purpose(var));
            }
        }
    }

    /// `x := y` needs no instruction once y is in a register: that register then holds both.
    fn copy(&mut self, x: Var, y: Var) -> Result<()> {
        let needs_no_register =
            x == y || (self.machine == Operands::Anywhere && !self.has_next_use(x));
        if self.place(y) == Loc::Slot(y) && needs_no_register {
            self.lines
                .own(self.recorder, Op::copy(Loc::Slot(x), Loc::Slot(y)));
            self.describe(Descriptor::Written(x));
            return Ok(());
        }
        let reg = self.operand_register(y)?;
        self.lines
            .own(self.recorder, Op::copy(Loc::Reg(reg), Loc::Reg(reg)));
        if x != y {
            self.describe(Descriptor::Shared(reg, x));
        }
        Ok(())
    }

    /// No descriptor survives a call, so the first register is free for its result.
    fn call(&mut self) {
        self.store_live(Purpose::BeforeCall);
        let first = Reg::new(0);
        let placed = self.op().map(|var| self.place(var), |_| Loc::Reg(first));
        self.lines.own(self.recorder, placed);
        self.describe(Descriptor::Cleared);
        if let Some(x) = self.op().def() {
            self.describe(Descriptor::Computed(first, x));
        }
    }

    /// The second edition: a register for each operand, and one for the result.
    fn with_operands_in_registers(&mut self) -> Result<()> {
        for var in self.operands.clone() {
            if let Loc::Reg(reg) = self.place(var) {
                self.locked.push(reg);
            }
        }
        for var in self.operands.clone() {
            self.operand_register(var)?;
        }
        let result = match self.op().def() {
            Some(x) => Some(Loc::Reg(self.result_register(x)?)),
            None => None,
        };
        self.operate(result, None);
        Ok(())
    }

    /// The first edition: `x := y op z` moves y to the place L that `getreg` picks, and computes
    /// there. A store has no result, and wants only its index in a register.
    fn with_operands_anywhere(&mut self) -> Result<()> {
        let op = self.op();
        let y = op.leading_operand();
        let mut result = None;
        let mut moved = None;
        if let Some(x) = op.def() {
            result = Some(self.place_for_result(x, y)?);
            if let (Some(Loc::Reg(reg)), Some(y)) = (result, y) {
                moved = self.bring(y, reg);
            }
        } else if let Some(var) = y {
            let reg = self.operand_register(var)?;
            moved = Some(Holding { reg, var });
        }
        self.operate(result, moved);
        Ok(())
    }

    /// Moves the first operand into the result's register, unless it is an index that some register
    /// holds already.
    fn bring(&mut self, y: Var, reg: Reg) -> Option<Holding> {
        let is_there = self.descriptors().held_by(reg).any(|held| held == y);
        if !is_there {
            let from = self.place(y);
            if matches!((self.op(), from), (Op::Load { .. }, Loc::Reg(_))) {
                return None;
            }
            self.lines.bring(self.recorder, reg, y, from);
        }
        Some(Holding { reg, var: y })
    }

    /// Emits the statement itself, and only then updates the descriptors of its result. An operand
    /// that was `moved` is read from there.
    fn operate(&mut self, result: Option<Loc>, moved: Option<Holding>) {
        let place = |var: Var| match moved {
            Some(moved) if moved.var == var => Loc::Reg(moved.reg),
            _ => self.place(var),
        };
        let placed = self.op().map(place, |x| result.unwrap_or(Loc::Slot(x)));
        self.lines.own(self.recorder, placed);
        match (self.op().def(), result) {
            (Some(x), Some(Loc::Reg(reg))) => self.describe(Descriptor::Computed(reg, x)),
            (Some(x), _) => self.describe(Descriptor::Written(x)),
            (None, _) => {}
        }
    }
}
