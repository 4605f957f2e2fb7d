//! Select: pop each node and give it a register that none of its neighbors has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Switches;
use crate::alloc::Registers;
use crate::ir::{Reg, Var};
use crate::support::error::{Error, Result};
use crate::trace::CopyId;
use crate::trace::{Event, Preference, Recorder, SelectStep};

/// What `tuned` knows and the textbook does not.
#[derive(Default)]
pub struct Hints {
    /// Registers in which a name would save a move, and how often that move runs.
    pub wanted: FxHashMap<Var, Vec<(Reg, f64)>>,
    /// How often each statement runs; empty counts them all once.
    pub frequency: Vec<f64>,
    /// Parts of a live range that were split off on purpose, and must not be merged back.
    pub apart: FxHashSet<Var>,
    /// Whether to leave callee-saved registers, which cost a save, for last.
    pub thrifty: bool,
}

/// The neighbors that a node had when it was pushed are just those that get their registers before
/// it.
pub(super) fn select(
    recorder: &mut Recorder,
    registers: &Registers,
    switches: &Switches,
    hints: &Hints,
    copies_of: &[Vec<CopyId>],
) -> Result<()> {
    let mut order: Vec<Reg> = registers.all().collect();
    order.sort_by_key(|&reg| hints.thrifty && registers.survives_calls(reg));
    let mut holder: Vec<Option<Var>> = vec![None; registers.len()];
    let mut votes: Vec<(Reg, f64, Preference)> = Vec::new();
    while let Some(&node) = recorder.state().coloring().stack.last() {
        let neighbors = recorder.state().coloring().node(node).neighbors;
        holder.fill(None);
        for &neighbor in &recorder.pool()[neighbors] {
            if let Some(reg) = recorder.state().register(neighbor) {
                holder[reg.index()] = Some(neighbor);
            }
        }
        let is_free = |reg: Reg| holder[reg.index()].is_none();
        let choice = if let Some(answer) = recorder.choice() {
            let reg = registers.chosen(&answer)?;
            if let Some(neighbor) = holder[reg.index()] {
                return Err(taken(recorder, node, neighbor, &answer));
            }
            Some((reg, Preference::Chosen))
        } else {
            votes.clear();
            if !switches.no_bias {
                gather(recorder, hints, node, &copies_of[node.index()], &mut votes);
            }
            let favorite = votes
                .iter()
                .filter(|vote| is_free(vote.0))
                .reduce(|best, vote| if vote.1 > best.1 { vote } else { best });
            let lowest = || {
                order
                    .iter()
                    .find(|&&reg| is_free(reg))
                    .map(|&reg| (reg, Preference::Lowest))
            };
            favorite.map(|vote| (vote.0, vote.2)).or_else(lowest)
        };
        recorder.emit(match choice {
            Some((reg, why)) => Event::Select(SelectStep::Color {
                node,
                reg,
                neighbors,
                why,
            }),
            None => Event::Select(SelectStep::NoColor { node, neighbors }),
        });
    }
    Ok(())
}

/// Adds up, for each register, the moves that would vanish if `node` got it.
fn gather(
    recorder: &Recorder,
    hints: &Hints,
    node: Var,
    copies: &[CopyId],
    votes: &mut Vec<(Reg, f64, Preference)>,
) {
    let state = recorder.state();
    let mut vote = |reg: Reg, weight: f64, why: Preference| match votes
        .iter_mut()
        .find(|vote| vote.0 == reg)
    {
        Some(vote) => vote.1 += weight,
        None => votes.push((reg, weight, why)),
    };
    for &copy in copies {
        let copy = recorder.round().copies[copy];
        let partner = if state.coloring().find(copy.dst) == node {
            copy.src
        } else {
            copy.dst
        };
        let weight = copy
            .stmt
            .and_then(|at| hints.frequency.get(at.index()))
            .copied()
            .unwrap_or(1.0);
        state
            .register(partner)
            .into_iter()
            .for_each(|reg| vote(reg, weight, Preference::Partner(partner)));
    }
    if !hints.wanted.is_empty() {
        let wishes = state
            .coloring()
            .members(node)
            .filter_map(|member| hints.wanted.get(&member))
            .flatten();
        wishes.for_each(|&(reg, weight)| vote(reg, weight, Preference::Convention));
    }
}

fn taken(recorder: &Recorder, node: Var, neighbor: Var, register: &str) -> Error {
    let function = recorder.function();
    let (name, other) = (function.name_of(node), function.name_of(neighbor));
    Error::usage(match function.class(neighbor) {
        crate::ir::Class::Hidden(_) => {
            format!(
                "{name} cannot have {register}: it is live across a call, which destroys that register"
            )
        }
        _ => format!("{name} cannot have {register}: its neighbor {other} has it"),
    })
}
