//! `getreg`: which register a name should go to.

use std::cmp::Reverse;

use super::Generator;
use crate::alloc::{Loc, spill};
use crate::ir::{Op, Reg, StmtId, Var};
use crate::support::error::{Error, Result};
use crate::trace::{GeneratorStep, NextUse};
use crate::trace::{GetReg, Purpose, Rejected};

/// Which values in a register must be kept when it is taken.
#[derive(Clone, Copy)]
enum Keep {
    /// Those wanted after the statement: its operands are read before its result is written.
    Later,
    /// Its operands too, but for the one that is about to be moved there.
    OperandsBut(Option<Var>),
}

impl Generator<'_, '_> {
    fn names_in(&self, reg: Reg) -> Vec<Var> {
        self.recorder.state().generator().held_by(reg).collect()
    }

    /// The names that must be stored before `reg` is overwritten: those that are wanted and are
    /// nowhere else.
    fn stores(&self, reg: Reg, keep: Keep) -> Vec<Var> {
        let state = self.recorder.state();
        let is_operand = |var: Var| matches!(keep, Keep::OperandsBut(moved) if moved != Some(var) && self.operands.contains(&var));
        let only_here = |var: Var| {
            state.generator().is_stale(var)
                && state.generator().holders(var).all(|holder| holder == reg)
        };
        state
            .generator()
            .held_by(reg)
            .filter(|&var| (self.outlives(var) || is_operand(var)) && only_here(var))
            .collect()
    }

    fn next_use_in(&self, reg: Reg, keep: Keep) -> Option<StmtId> {
        let next = |var: Var| match self.next_use(var) {
            _ if matches!(keep, Keep::OperandsBut(_)) && self.operands.contains(&var) => {
                Some(StmtId::new(self.at))
            }
            NextUse::At(stmt) if self.outlives(var) => Some(stmt),
            _ => None,
        };
        self.recorder
            .state()
            .generator()
            .held_by(reg)
            .filter_map(next)
            .min()
    }

    fn empty(&self) -> Option<(Reg, GetReg)> {
        self.registers
            .all()
            .find(|&reg| {
                self.recorder
                    .state()
                    .generator()
                    .held_by(reg)
                    .next()
                    .is_none()
            })
            .map(|reg| (reg, GetReg::Empty))
    }

    /// The register that needs the fewest stores, and among those the one whose next use is
    /// furthest.
    fn cheapest(&self, keep: Keep) -> Option<(Reg, GetReg)> {
        let price = |&reg: &Reg| {
            (
                self.stores(reg, keep).len(),
                Reverse(
                    self.next_use_in(reg, keep)
                        .map_or(usize::MAX, StmtId::index),
                ),
            )
        };
        let reg = self
            .registers
            .all()
            .filter(|reg| !self.locked.contains(reg))
            .min_by_key(price)?;
        Some((reg, GetReg::Evict(self.stores(reg, keep).len() as u32)))
    }

    /// Records the answer, or the user's in its place, and stores what would be lost.
    fn decide(
        &mut self,
        var: Var,
        answer: Option<(Reg, GetReg)>,
        keep: Keep,
    ) -> Result<Option<Reg>> {
        let answer = match self.recorder.choice() {
            Some(name) => match self.registers.chosen(&name)? {
                reg if self.locked.contains(&reg) => {
                    return Err(Error::usage(format!(
                        "{name} holds another operand of this statement, which would be lost"
                    )));
                }
                reg => Some((reg, GetReg::Chosen)),
            },
            None => answer,
        };
        let (reg, rule) = answer.map_or((None, GetReg::Memory), |(reg, rule)| (Some(reg), rule));
        let occupied = |&other: &Reg| {
            Some(other) != reg
                && self
                    .recorder
                    .state()
                    .generator()
                    .held_by(other)
                    .next()
                    .is_some()
        };
        let reject = |reg: Reg| {
            let stores = (!self.locked.contains(&reg)).then(|| self.stores(reg, keep).len());
            Rejected {
                reg,
                stores,
                next_use: self.next_use_in(reg, keep),
            }
        };
        let compared = matches!(rule, GetReg::Empty | GetReg::Evict(_) | GetReg::Memory);
        let rejected = self
            .registers
            .all()
            .filter(|_| compared)
            .filter(occupied)
            .take(4)
            .map(reject)
            .collect();
        let rejected = self.recorder.add_rejected(rejected);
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

    fn decide_register(
        &mut self,
        var: Var,
        answer: Option<(Reg, GetReg)>,
        keep: Keep,
    ) -> Result<Reg> {
        self.decide(var, answer, keep)?
            .ok_or_else(|| spill::too_few(self.function, self.at, self.registers.len()))
    }

    /// A register that holds `var`: the one it is in, else an empty one, else the cheapest to
    /// evict.
    pub(super) fn operand_register(&mut self, var: Var) -> Result<Reg> {
        if let Loc::Reg(reg) = self.place(var) {
            let rejected = None;
            self.recorder.emit(GeneratorStep::GetReg {
                var,
                reg: Some(reg),
                rule: GetReg::Held,
                rejected,
            });
            return Ok(reg);
        }
        let keep = Keep::OperandsBut(None);
        let reg = self.decide_register(var, self.empty().or_else(|| self.cheapest(keep)), keep)?;
        self.lines.load(self.recorder, reg, var);
        self.locked.push(reg);
        Ok(reg)
    }

    /// The second edition's register for a result: its own, else an operand's that is done with,
    /// else as above.
    pub(super) fn result_register(&mut self, x: Var) -> Result<Reg> {
        self.locked.clear();
        let state = self.recorder.state();
        let own = state
            .generator()
            .holders(x)
            .find(|&reg| self.names_in(reg) == [x])
            .map(|reg| (reg, GetReg::Held));
        let done_with = |reg: Reg| {
            self.next_use_in(reg, Keep::Later).is_none() && self.stores(reg, Keep::Later).is_empty()
        };
        let of_operand = |&y: &Var| {
            state
                .generator()
                .holders(y)
                .find(|&reg| done_with(reg))
                .map(|reg| (reg, GetReg::Operand(y)))
        };
        let answer = own
            .or_else(|| self.operands.iter().find_map(of_operand))
            .or_else(|| self.empty());
        self.decide_register(
            x,
            answer.or_else(|| self.cheapest(Keep::Later)),
            Keep::Later,
        )
    }

    /// The first edition's four rules for the place L where `x := y op z` is computed.
    pub(super) fn place_for_result(&mut self, x: Var, y: Option<Var>) -> Result<Loc> {
        let op = &self.function.stmts[self.at].op;
        let keep = Keep::OperandsBut(y);
        let spent = |y: Var| {
            self.recorder
                .state()
                .generator()
                .holders(y)
                .find(|&reg| self.names_in(reg) == [y] && !self.outlives(y))
        };
        let reads_itself_second = matches!(op, Op::Binary { rhs, .. } if rhs.var() == Some(x));
        let needs_register =
            matches!(op, Op::Load { .. } | Op::AddressOf { .. }) || reads_itself_second;
        let answer = y
            .and_then(|y| Some((spent(y)?, GetReg::Operand(y))))
            .or_else(|| self.empty())
            .or_else(|| {
                self.cheapest(keep)
                    .filter(|_| needs_register || matches!(self.next_use(x), NextUse::At(_)))
            });
        Ok(self.decide(x, answer, keep)?.map_or(Loc::Slot(x), Loc::Reg))
    }
}
