//! Live-range splitting. Each name has a cut, from none to one at every statement; each round
//! rewrites the same base code by the plans for those cuts, and a name that still gets no register
//! moves on to the next finer cut.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{Plan, Planner};
use crate::alloc::{Registers, spill};
use crate::analysis::frame_region::FrameRegion;
use crate::analysis::liveness::Liveness;
use crate::ir::flow::Flow;
use crate::ir::{Class, Edited, Editor, Op, Operand, Role, StmtId, Var, VarInfo};
use crate::optimize::webs;
use crate::support::error::Result;
use crate::trace::{Cut, Recorder, SpillStep, TransformStep, Version};

/// Identifies a statement from one round to the next: its base statement, its side of that, and
/// what it moves.
type Key = (usize, u8, Option<Var>);

pub struct Splitter<'a> {
    base: &'a Version,
    planner: Planner<'a>,
    plans: BTreeMap<Var, (Cut, Plan)>,
    crosses_call: Vec<bool>,
    /// For each variable of the current code, the base variable that it is a part of.
    owners: Vec<Var>,
    positions: FxHashMap<Key, StmtId>,
}

impl<'a> Splitter<'a> {
    pub fn new(base: &'a Version, recorder: &Recorder) -> Result<Self> {
        let function = &base.function;
        let planner = Planner::new(
            function,
            base.flow(),
            Liveness::of(function, recorder.control())?,
        );
        let mut crosses_call = vec![false; function.vars.len()];
        for (at, stmt) in function
            .stmts
            .iter()
            .enumerate()
            .filter(|(_, stmt)| stmt.op.is_call())
        {
            planner
                .liveness
                .after(at)
                .iter()
                .for_each(|&var| crosses_call[var.index()] |= stmt.op.def() != Some(var));
        }
        let positions = (0..function.stmts.len())
            .map(|at| ((at, 2, None), StmtId::new(at)))
            .collect();
        Ok(Self {
            base,
            planner,
            plans: BTreeMap::new(),
            crosses_call,
            owners: function.all_vars().collect(),
            positions,
        })
    }

    pub fn owner(&self, var: Var) -> Var {
        self.owners[var.index()]
    }

    fn cut(&mut self, recorder: &mut Recorder, var: Var, shown: Var, cut: Cut) {
        recorder.emit(SpillStep::Split { var: shown, cut });
        self.plans.insert(var, (cut, self.planner.plan(var, cut)));
    }

    /// Cuts at calls each name for which that is no dearer than saving a callee-saved register.
    /// Says whether any is.
    pub fn weigh_calls(
        &mut self,
        recorder: &mut Recorder,
        registers: &Registers,
        is_called: bool,
    ) -> bool {
        let (function, flow) = (&self.base.function, self.base.flow());
        let framed = FrameRegion::around(
            flow,
            (0..function.stmts.len()).filter(|&at| function.stmts[at].op.is_call()),
        );
        let opened: f64 = flow
            .blocks
            .indices()
            .filter(|&block| framed.opens_at(block))
            .map(|block| self.planner.frequency[block])
            .sum();
        let callee = match () {
            _ if !registers.all().any(|reg| registers.survives_calls(reg)) => f64::INFINITY,
            _ if !is_called => return false,
            _ if framed.has_entry() => 2.0,
            _ => 2.0 * opened,
        };
        for var in function
            .all_vars()
            .filter(|&var| function.class(var) == Class::Ordinary)
        {
            if self.crosses_call[var.index()] {
                let around = self.planner.cost(&self.planner.plan(var, Cut::Calls));
                recorder.emit(TransformStep::Weigh {
                    var,
                    around: around as f32,
                    callee: callee as f32,
                });
                if around as f32 <= callee as f32 {
                    self.cut(recorder, var, var, Cut::Calls);
                }
            }
        }
        !self.plans.is_empty()
    }

    pub fn cut_finer(&mut self, recorder: &mut Recorder, failed: &[Var]) {
        let owners: BTreeMap<Var, Var> = failed
            .iter()
            .map(|&part| (self.owner(part), part))
            .collect();
        for (var, part) in owners {
            let cut = match self.plans.get(&var).map_or(Cut::Whole, |entry| entry.0) {
                Cut::Whole if self.crosses_call[var.index()] => Cut::Calls,
                Cut::Whole | Cut::Calls if self.spans_foreign_loop(var) => Cut::Loops,
                Cut::Whole | Cut::Calls | Cut::Loops => Cut::Blocks,
                Cut::Blocks | Cut::Statements => Cut::Statements,
            };
            self.cut(recorder, var, part, cut);
        }
    }

    /// Whether a cut around loops differs from one around calls.
    fn spans_foreign_loop(&self, var: Var) -> bool {
        self.planner.plan(var, Cut::Loops) != self.planner.lazy(var, Cut::Calls)
    }

    /// Makes the base code with all the plans carried out the recorder's current code.
    pub fn rewrite(&mut self, recorder: &mut Recorder) -> Result<()> {
        let (mut function, keys) = self.carry_out();
        let base_vars = self.base.function.vars.len();
        self.owners = self
            .base
            .function
            .all_vars()
            .chain(self.plans.keys().copied())
            .collect();
        for (&var, _) in self
            .plans
            .iter()
            .filter(|(_, entry)| entry.0 == Cut::Statements)
        {
            function.vars[var].class = Class::Temporary;
        }
        let function = Arc::new(function);
        let is_cut = |var: Var| var.index() < base_vars && self.plans.contains_key(&var);
        let webs::Separated { rewriting, parents } =
            webs::separate(&function, &Flow::of(&function), is_cut, recorder.control())?;
        self.owners = parents
            .into_iter()
            .map(|parent| self.owner(parent))
            .collect();
        let from = keys
            .iter()
            .map(|key| self.positions.get(key).copied())
            .collect();
        self.positions = keys.into_iter().zip((0..).map(StmtId::new)).collect();
        spill::show_rewrite(
            recorder,
            Edited {
                function: rewriting.editor.finish().function,
                from,
            },
        );
        Ok(())
    }

    fn carry_out(&self) -> (crate::ir::Function, Vec<Key>) {
        let base = &*self.base.function;
        let mut editor = Editor::new(base);
        // Sides: 0 reload before, 1 store before, 2 the statement, 3 store after, 4 reload after.
        let mut keys: Vec<Key> = (0..base.stmts.len()).map(|at| (at, 2, None)).collect();
        let mut homes: FxHashMap<Var, Var> = FxHashMap::default();
        let mut at_entry: Vec<Key> = Vec::new();
        let arrivals: rustc_hash::FxHashSet<Var> = base.arrivals().collect();
        for (&var, (_, plan)) in &self.plans {
            let home = Var::new(editor.new.vars.len());
            editor.new.vars.push(VarInfo {
                class: Class::Memory,
                ..base.vars[var].clone()
            });
            homes.insert(var, home);
            for (side, list) in [
                (0, &plan.reload_before),
                (1, &plan.store_before),
                (3, &plan.store_after),
                (4, &plan.reload_after),
            ] {
                keys.extend(list.iter().map(|&at| (at, side, Some(var))));
            }
            if plan.stored_at_entry && !plan.arrives_at_home && arrivals.contains(&var) {
                editor.insert(
                    0,
                    Op::Copy {
                        dst: home,
                        src: Operand::Var(var),
                    },
                    Role::Spill,
                );
                at_entry.push((usize::MAX, 1, Some(var)));
            }
        }
        let new = &mut editor.new;
        for var in new
            .params
            .iter_mut()
            .chain(new.inputs.iter_mut().map(|input| &mut input.0))
        {
            *var = self
                .plans
                .get(var)
                .filter(|entry| entry.1.arrives_at_home)
                .map_or(*var, |_| homes[var]);
        }
        new.results
            .iter_mut()
            .for_each(|var| *var = homes.get(var).copied().unwrap_or(*var));
        keys.sort_unstable();
        for &(at, side, moved) in &keys {
            editor.begin(at);
            let from_home = |var: Var| {
                let passed = self
                    .plans
                    .get(&var)
                    .filter(|entry| entry.1.passed_from_home.binary_search(&at).is_ok());
                passed.map_or(var, |_| homes[&var])
            };
            match (side, moved) {
                (0 | 4, Some(var)) => editor.insert(
                    at,
                    Op::Copy {
                        dst: var,
                        src: Operand::Var(homes[&var]),
                    },
                    Role::Reload,
                ),
                (_, Some(var)) => editor.insert(
                    at,
                    Op::Copy {
                        dst: homes[&var],
                        src: Operand::Var(var),
                    },
                    Role::Spill,
                ),
                (_, None) => editor.put(at, base.stmts[at].op.map(from_home, |var| var)),
            };
        }
        at_entry.extend(keys);
        (editor.finish().function, at_entry)
    }
}
