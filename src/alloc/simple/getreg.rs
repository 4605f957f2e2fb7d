//! `getreg`: which register a name should go to.

use std::cmp::Reverse;

use super::Generator;
use crate::alloc::{Loc, spill};
use crate::ir::{Op, Reg, StmtId, Var};
use crate::support::error::{Error, Result};
use crate::trace::{GeneratorStep, GetReg, NextUse, Purpose, Rejected};

/// How many of the registers that were not taken are recorded.
const MOST_REJECTED: usize = 4;

/// Which values in a register must be kept when it is taken.
#[derive(Clone, Copy)]
enum Keep {
    /// Those wanted after the statement: its operands are read before its result is written.
    Later,
    /// Its operands too, but for the one that is about to be moved there.
    OperandsBut(Option<Var>),
}

/// A register, and the rule that gives it.
#[derive(Clone, Copy)]
struct Answer {
    reg: Reg,
    rule: GetReg,
}

impl Answer {
    fn by(rule: GetReg, reg: Option<Reg>) -> Option<Self> {
        Some(Self { reg: reg?, rule })
    }
}

impl Generator<'_, '_> {
    /// A register that holds `var`: the one it is in, else an empty one, else the cheapest to
    /// evict.
    pub fn operand_register(&mut self, var: Var) -> Result<Reg> {
        if let Loc::Reg(reg) = self.place(var) {
            self.recorder.emit(GeneratorStep::GetReg {
                var,
                reg: Some(reg),
                rule: GetReg::Held,
                rejected: None,
            });
            return Ok(reg);
        }
        let keep = Keep::OperandsBut(None);
        let answer = self.empty().or_else(|| self.cheapest(keep));
        let reg = self.decide_register(var, answer, keep)?;
        self.lines.load(self.recorder, reg, var);
        self.locked.push(reg);
        Ok(reg)
    }

    /// The second edition's register for a result: its own, else an operand's that is done with,
    /// else an empty one, else the cheapest to evict.
    pub fn result_register(&mut self, x: Var) -> Result<Reg> {
        self.locked.clear();
        let answer = Answer::by(GetReg::Held, self.sole_holder(x))
            .or_else(|| self.operands.iter().find_map(|&y| self.done_with(y)))
            .or_else(|| self.empty())
            .or_else(|| self.cheapest(Keep::Later));
        self.decide_register(x, answer, Keep::Later)
    }

    /// The first edition's four rules for the place L where `x := y op z` is computed.
    pub fn place_for_result(&mut self, x: Var, y: Option<Var>) -> Result<Loc> {
        let keep = Keep::OperandsBut(y);
        let needs_register = match self.op() {
            Op::Load { .. } | Op::AddressOf { .. } => true,
            Op::Binary { rhs, .. } => rhs.var() == Some(x),
            _ => false,
        };
        // 1. The register of y, if it holds nothing else and y is not needed afterwards.
        let spent = y.filter(|&y| !self.outlives(y));
        let mut answer = spent.and_then(|y| Answer::by(GetReg::Operand(y), self.sole_holder(y)));
        // 2. An empty register.
        answer = answer.or_else(|| self.empty());
        // 3. If x has a next use, or the operator needs a register, an occupied one.
        if self.has_next_use(x) || needs_register {
            answer = answer.or_else(|| self.cheapest(keep));
        }
        // 4. The memory of x.
        Ok(self.decide(x, answer, keep)?.map_or(Loc::Slot(x), Loc::Reg))
    }

    /// A register that holds `var` and nothing else.
    fn sole_holder(&self, var: Var) -> Option<Reg> {
        let descriptors = self.descriptors();
        descriptors
            .holders(var)
            .find(|&reg| descriptors.held_by(reg).eq([var]))
    }

    /// A register of operand `y` in which nothing is read again or must be stored.
    fn done_with(&self, y: Var) -> Option<Answer> {
        let is_done = |&reg: &Reg| {
            self.next_use_in(reg, Keep::Later).is_none() && self.stores(reg, Keep::Later).is_empty()
        };
        Answer::by(
            GetReg::Operand(y),
            self.descriptors().holders(y).find(is_done),
        )
    }

    fn is_empty(&self, reg: Reg) -> bool {
        self.descriptors().held_by(reg).next().is_none()
    }

    fn empty(&self) -> Option<Answer> {
        Answer::by(
            GetReg::Empty,
            self.registers.all().find(|&reg| self.is_empty(reg)),
        )
    }

    /// The register that needs the fewest stores, and among those the one whose next use is
    /// furthest.
    fn cheapest(&self, keep: Keep) -> Option<Answer> {
        let price = |&reg: &Reg| {
            let next_use = self
                .next_use_in(reg, keep)
                .map_or(usize::MAX, StmtId::index);
            (self.stores(reg, keep).len(), Reverse(next_use))
        };
        let unlocked = self
            .registers
            .all()
            .filter(|reg| !self.locked.contains(reg));
        let reg = unlocked.min_by_key(price)?;
        let rule = GetReg::Evict(self.stores(reg, keep).len() as u32);
        Some(Answer { reg, rule })
    }

    /// The names that must be stored before `reg` is overwritten: those that are wanted and are
    /// nowhere else.
    fn stores(&self, reg: Reg, keep: Keep) -> Vec<Var> {
        let descriptors = self.descriptors();
        let is_wanted = |var: Var| match keep {
            Keep::OperandsBut(moved) if moved != Some(var) && self.operands.contains(&var) => true,
            _ => self.outlives(var),
        };
        let only_here = |var: Var| {
            descriptors.is_stale(var) && descriptors.holders(var).all(|holder| holder == reg)
        };
        descriptors
            .held_by(reg)
            .filter(|&var| is_wanted(var) && only_here(var))
            .collect()
    }

    /// The first statement that reads one of the names in `reg`.
    fn next_use_in(&self, reg: Reg, keep: Keep) -> Option<StmtId> {
        let next = |var: Var| match (keep, self.next_use(var)) {
            (Keep::OperandsBut(_), _) if self.operands.contains(&var) => {
                Some(StmtId::new(self.at()))
            }
            (_, NextUse::At(stmt)) if self.outlives(var) => Some(stmt),
            _ => None,
        };
        self.descriptors().held_by(reg).filter_map(next).min()
    }

    fn decide_register(&mut self, var: Var, answer: Option<Answer>, keep: Keep) -> Result<Reg> {
        let reg = self.decide(var, answer, keep)?;
        reg.ok_or_else(|| spill::too_few(self.function, self.at(), self.registers.len()))
    }

    /// Records the answer, or the user's in its place, and stores what would be lost.
    fn decide(&mut self, var: Var, answer: Option<Answer>, keep: Keep) -> Result<Option<Reg>> {
        let answer = self.chosen()?.or(answer);
        let reg = answer.map(|answer| answer.reg);
        let rule = answer.map_or(GetReg::Memory, |answer| answer.rule);
        let rejected = match rule {
            GetReg::Empty | GetReg::Evict(_) | GetReg::Memory => {
                self.recorder.add_rejected(self.rejected(reg, keep))
            }
            _ => None,
        };
        self.recorder.emit(GeneratorStep::GetReg {
            var,
            reg,
            rule,
            rejected,
        });
        if let Some(reg) = reg {
            for lost in self.stores(reg, keep) {
                self.lines
                    .store(self.recorder, reg, lost, Purpose::Eviction(lost));
            }
        }
        Ok(reg)
    }

    /// The user's own register for this step, if there is one.
    fn chosen(&mut self) -> Result<Option<Answer>> {
        let Some(name) = self.recorder.choice() else {
            return Ok(None);
        };
        let reg = self.registers.chosen(&name)?;
        if self.locked.contains(&reg) {
            return Err(Error::usage(format!(
                "{name} holds another operand of this statement, which would be lost"
            )));
        }
        Ok(Answer::by(GetReg::Chosen, Some(reg)))
    }

    /// What the occupied registers other than the one `taken` would have cost.
    fn rejected(&self, taken: Option<Reg>, keep: Keep) -> Vec<Rejected> {
        let is_rival = |&reg: &Reg| Some(reg) != taken && !self.is_empty(reg);
        let reject = |reg: Reg| Rejected {
            reg,
            stores: (!self.locked.contains(&reg)).then(|| self.stores(reg, keep).len()),
            next_use: self.next_use_in(reg, keep),
        };
        self.registers
            .all()
            .filter(is_rival)
            .take(MOST_REJECTED)
            .map(reject)
            .collect()
    }
}
