//! Webs. Definitions that reach a common use must share a name; a name that holds unrelated values
//! in turn can be several names, each with a shorter life.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Rewriting;
use crate::analysis::liveness::Liveness;
use crate::ir::flow::Flow;
use crate::ir::{BlockId, Class, Function, Operand, Var};
use crate::support::control::Control;
use crate::support::error::Result;
use crate::trace::{Pass, Recorder};

/// Gives each web of the `chosen` variables a name of its own.
pub fn rename(
    recorder: &mut Recorder,
    pass: Pass,
    chosen: impl Fn(&Function, Var) -> bool,
) -> Result<bool> {
    let version = recorder.version();
    let function = &version.function;
    let eligible = |var: Var| function.class(var) == Class::Ordinary && chosen(function, var);
    separate(function, version.flow(), eligible, recorder.control())?
        .0
        .record(recorder, pass)
}

/// Disjoint sets of values. The first few stand for each variable's value at exit.
struct Values(Vec<usize>);

impl Values {
    fn fresh(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    fn find(&mut self, mut value: usize) -> usize {
        while self.0[value] != value {
            self.0[value] = self.0[self.0[value]];
            value = self.0[value];
        }
        value
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a] = b;
    }
}

/// The renamed code, and for each of its variables the one that it was a part of.
pub fn separate<'a>(
    function: &'a Arc<Function>,
    flow: &Flow,
    chosen: impl Fn(Var) -> bool,
    control: &Control,
) -> Result<(Rewriting<'a>, Vec<Var>)> {
    let liveness = Liveness::of(function, control)?;
    let mut values = Values((0..function.vars.len()).collect());
    let live_in = |block: BlockId| liveness.before(flow.blocks[block].stmts.start);
    let arriving: IndexVec<BlockId, Vec<usize>> = flow
        .blocks
        .indices()
        .map(|block| live_in(block).iter().map(|_| values.fresh()).collect())
        .collect();
    let defined: Vec<usize> = function.stmts.iter().map(|_| values.fresh()).collect();
    let mut current: Vec<usize> = (0..function.vars.len()).collect();
    let enter = |block: BlockId, current: &mut Vec<usize>| {
        live_in(block)
            .iter()
            .zip(&arriving[block])
            .for_each(|(var, &value)| current[var.index()] = value);
    };
    for (index, block) in flow.blocks.iter_enumerated() {
        enter(index, &mut current);
        for at in block.stmts.clone() {
            function.stmts[at]
                .op
                .def()
                .into_iter()
                .for_each(|var| current[var.index()] = defined[at]);
        }
        for &next in &block.succs {
            live_in(next)
                .iter()
                .zip(&arriving[next])
                .for_each(|(var, &value)| values.join(current[var.index()], value));
        }
        let last = &function.stmts[block.last()].op;
        if function.leaves_with_results(last)
            || function
                .successors(block.last())
                .any(|next| next == function.stmts.len())
        {
            function
                .results
                .iter()
                .for_each(|var| values.join(current[var.index()], var.index()));
        }
    }

    // The web that is live at entry keeps the name, or else the first in the text.
    let mut rewriting = Rewriting::new(function);
    let mut parents: Vec<Var> = function.all_vars().collect();
    let mut names: FxHashMap<usize, Var> = FxHashMap::default();
    let mut taken = vec![false; function.vars.len()];
    for (&var, &value) in liveness
        .at_entry()
        .iter()
        .zip(arriving.first().into_iter().flatten())
    {
        names.insert(values.find(value), var);
        taken[var.index()] = true;
    }
    let mut name = |rewriting: &mut Rewriting, var: Var, value: usize, at: usize| match chosen(var)
    {
        false => var,
        true => *names.entry(values.find(value)).or_insert_with(|| {
            if !std::mem::replace(&mut taken[var.index()], true) {
                return var;
            }
            parents.push(var);
            rewriting.editor.part_of(var, at, function.class(var))
        }),
    };
    for (index, block) in flow.blocks.iter_enumerated() {
        enter(index, &mut current);
        for at in block.stmts.clone() {
            rewriting.editor.begin(at);
            let (mut op, mut about) = (function.stmts[at].op.clone(), None);
            let mut rename = |var: &mut Var, value: usize| {
                let new = name(&mut rewriting, *var, value, at);
                about = Some(new).filter(|new| new != var).or(about);
                *var = new;
            };
            op.operands_mut(|operand| {
                if let Operand::Var(var) = operand {
                    rename(var, current[var.index()]);
                }
            });
            if let Some(var) = op.def_mut() {
                current[var.index()] = defined[at];
                rename(var, defined[at]);
            }
            if about.is_some() {
                rewriting.replace(at, op, about)
            } else {
                _ = rewriting.editor.keep(at)
            }
        }
    }
    for (position, &var) in function.results.iter().enumerate() {
        rewriting.editor.new.results[position] =
            names.get(&values.find(var.index())).copied().unwrap_or(var);
    }
    Ok((rewriting, parents))
}
