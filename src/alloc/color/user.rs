//! The user at the wheel. `--pick` names nodes to remove or merge first, and `--choose` answers the
//! decision of one step. An answer that the algorithm could have given is taken, and any other is
//! refused with the reason.

use std::sync::Arc;

use super::bias::Holders;
use super::objection::Objection;
use super::{Coalescing, Colorer, Switches, WorkingGraph, conservative};
use crate::alloc::Registers;
use crate::ir::sets::Set;
use crate::ir::{Class, Function, Reg, Var};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::words::list;
use crate::trace::{CopyId, Recorder, Removal, RoundId, SimplifyStep, Status};

pub(super) struct User {
    /// The picks whose names this function has, and that have not had their turn.
    picks: std::vec::IntoIter<Pick>,
    /// Whether a pick has merged two nodes. From then on a name stands for the node that it is in.
    has_merged: bool,
}

/// One item of `--pick`: `x`, `x+y`, or `x/y` for the node that those have become.
#[derive(Clone, Copy)]
enum Pick {
    Remove(Var),
    Merge(Var, Var),
    RemoveMerged(Var, Var),
}

impl Pick {
    fn find(function: &Function, text: &str) -> Option<Self> {
        if let Some(node) = function.find(text) {
            return Some(Self::Remove(node));
        }
        if let Some((a, b)) = text.split_once('+') {
            let (a, b) = (function.find(a)?, function.find(b)?);
            return (a != b && is_copied(function, a) && is_copied(function, b))
                .then_some(Self::Merge(a, b));
        }
        let names: Vec<Var> = text
            .split('/')
            .map(|name| function.find(name))
            .collect::<Option<_>>()?;
        let are_copied = names.iter().all(|&var| is_copied(function, var));
        are_copied.then(|| Self::RemoveMerged(names[0], names[names.len() - 1]))
    }
}

/// Whether a name is a side of some copy. A merge is not meant for a function in which it is not.
fn is_copied(function: &Function, var: Var) -> bool {
    let of_code = function.stmts.iter().filter_map(|stmt| stmt.op.as_copy());
    let of_graph = function
        .graph
        .iter()
        .flat_map(|graph| graph.copies.iter().copied());
    of_code
        .chain(of_graph)
        .any(|(dst, src)| dst == var || src == var)
}

impl User {
    pub fn new(recorder: &Recorder, switches: &Switches) -> Self {
        let mut picks = Vec::new();
        if recorder.state().round() == RoundId::FIRST {
            let function = recorder.function();
            picks.extend(
                switches
                    .pick
                    .iter()
                    .filter_map(|text| Pick::find(function, text)),
            );
        }
        Self {
            picks: picks.into_iter(),
            has_merged: false,
        }
    }

    /// Takes the next step as the user says, if the user has said. Returns whether that is so.
    #[inline]
    pub fn steers(&mut self, colorer: &mut Colorer) -> Result<bool> {
        // Once the graph is empty, the next choice is that of a register.
        if colorer.graph.state().remaining > 0
            && let Some(answer) = colorer.graph.recorder.choice()
        {
            take_answer(colorer, &answer)?;
            return Ok(true);
        }
        while let Some(pick) = self.picks.next() {
            if self.takes(colorer, pick)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A node that has left the graph is passed over, and two names that are one node remove it.
    fn takes(&mut self, colorer: &mut Colorer, pick: Pick) -> Result<bool> {
        let find = |var: Var| colorer.graph.state().find(var);
        let node = match pick {
            Pick::Remove(var) if self.has_merged => find(var),
            Pick::Remove(var) => var,
            Pick::Merge(a, b) | Pick::RemoveMerged(a, b) if find(a) == find(b) => find(a),
            Pick::RemoveMerged(a, b) => {
                let function = colorer.graph.recorder.function();
                let (a, b) = (function.name_of(a), function.name_of(b));
                return refuse(format!(
                    "--pick takes {a} and {b} for one node, but has not merged them; `{a}+{b}` does"
                ));
            }
            Pick::Merge(a, b) => {
                self.has_merged = true;
                return merge_picked(colorer, a, b).map(|()| true);
            }
        };
        let is_there = colorer.graph.has(node);
        if is_there {
            colorer.remove(node, Removal::Picked);
        }
        Ok(is_there)
    }
}

fn merge_picked(colorer: &mut Colorer, a: Var, b: Var) -> Result<()> {
    let function = colorer.graph.recorder.function().clone();
    let mut merge = || {
        let a = node_named(&colorer.graph, function.name_of(a))?;
        let b = node_named(&colorer.graph, function.name_of(b))?;
        coalesce(colorer, a, b)
    };
    merge().map_err(|error| {
        let (a, b) = (function.name_of(a), function.name_of(b));
        Error::usage(format!(
            "--pick cannot merge `{a}+{b}` in {}: {}",
            function.name,
            error.summary()
        ))
    })
}

fn refuse<T>(reason: String) -> Result<T> {
    Err(Error::usage(reason))
}

/// `x` removes a node, and `x+y` coalesces two.
fn take_answer(colorer: &mut Colorer, answer: &str) -> Result<()> {
    let is_name = colorer.graph.recorder.function().find(answer).is_some();
    match answer.split_once('+') {
        Some((a, b)) if !is_name => {
            let a = node_named(&colorer.graph, a)?;
            let b = node_named(&colorer.graph, b)?;
            coalesce(colorer, a, b)
        }
        _ => remove(colorer, answer),
    }
}

fn node_named(graph: &WorkingGraph, name: &str) -> Result<Var> {
    match graph.recorder.function().find(name) {
        Some(var) if graph.status(var) != Status::Absent => Ok(graph.state().find(var)),
        _ => refuse(format!("{name} is not a node of the graph")),
    }
}

/// Any node of low degree may go. Another may be the spill candidate, if simplify is stuck.
fn remove(colorer: &mut Colorer, name: &str) -> Result<()> {
    let graph = &colorer.graph;
    let node = node_named(graph, name)?;
    if graph.is_precolored(node) {
        return refuse(format!(
            "{name} is precolored, so it never leaves the graph"
        ));
    }
    if !graph.has(node) {
        return refuse(format!("{name} has left the graph already"));
    }
    if !graph.is_significant(node) {
        colorer.remove(node, Removal::Chosen);
        return Ok(());
    }
    if !graph.can_spill(node) {
        return refuse(format!(
            "{name} is a spill temporary, so spilling it again would gain nothing"
        ));
    }
    let function = graph.recorder.function();
    let is_easy = |&other: &Var| graph.has(other) && !graph.is_significant(other);
    if let Some(easy) = function.all_vars().find(is_easy) {
        return refuse(format!(
            "{name} has {} neighbors, not fewer than k = {}, and simplify is not stuck: {} has {}",
            graph.degree(node),
            graph.k,
            function.name_of(easy),
            graph.degree(easy)
        ));
    }
    colorer.graph.recorder.emit(SimplifyStep::Candidate {
        node,
        rivals: Set::default(),
        by: None,
    });
    colorer.remove(node, Removal::Candidate);
    Ok(())
}

/// Any open copy may be coalesced, if it passes a test.
fn coalesce(colorer: &mut Colorer, a: Var, b: Var) -> Result<()> {
    let (graph, mode) = (&colorer.graph, colorer.switches.coalesce);
    let function = graph.recorder.function();
    let pair = format!("{} and {}", function.name_of(a), function.name_of(b));
    if mode == Coalescing::None {
        return refuse("coalescing is switched off".to_owned());
    }
    if a == b {
        return refuse(format!("{pair} are one node already"));
    }
    let joins =
        |&&copy: &&CopyId| graph.is_open(copy) && [(a, b), (b, a)].contains(&graph.sides(copy));
    let Some(&copy) = colorer.moves.of_node(a).iter().find(joins) else {
        return refuse(format!("no copy that is still open joins {pair}"));
    };
    if graph.are_constrained(a, b) {
        return refuse(format!(
            "{pair} interfere, so they can never share a register"
        ));
    }
    let Some(test) = conservative::allows(graph, mode, a, b) else {
        let objectors = Objection::to(graph, mode, a, b).into_names();
        let names = list(objectors.iter().map(|&var| function.name_of(var)));
        return refuse(format!(
            "merging {pair} is not safe now, because of the significant neighbors {names}"
        ));
    };
    colorer.combine(copy, a, b, test);
    Ok(())
}

/// The register that the user gives the node on top of the stack, if the user gives one.
#[inline]
pub fn register_for(
    node: Var,
    recorder: &mut Recorder,
    registers: &Registers,
    holders: &Holders,
) -> Result<Option<Reg>> {
    let Some(answer) = recorder.choice() else {
        return Ok(None);
    };
    let reg = registers.chosen(&answer)?;
    let Some(neighbor) = holders[reg] else {
        return Ok(Some(reg));
    };
    let function = recorder.function();
    let why = match function.class(neighbor) {
        Class::Hidden(_) => "it is live across a call, which destroys that register".to_owned(),
        _ => format!("its neighbor {} has it", function.name_of(neighbor)),
    };
    refuse(format!(
        "{} cannot have {answer}: {why}",
        function.name_of(node)
    ))
}

/// Fails unless each item of `--pick` is a node that can be removed or a pair of nodes, in one
/// function at least.
pub fn check_picks(
    functions: &[Arc<Function>],
    registers: &Registers,
    names: &[String],
) -> Result<()> {
    for (position, name) in names.iter().enumerate() {
        let is_merge = |function: &Arc<Function>| {
            matches!(
                Pick::find(function, name),
                Some(Pick::Merge(..) | Pick::RemoveMerged(..))
            )
        };
        if functions.iter().any(is_merge) {
            continue;
        }
        if names[..position].contains(name) {
            return refuse(format!("--pick names `{name}` twice"));
        }
        if registers.precolored.contains(name) {
            return refuse(format!(
                "--pick names `{name}`, which is precolored and never leaves the graph"
            ));
        }
        if functions
            .iter()
            .all(|function| function.find(name).is_none())
        {
            let known = functions.iter().flat_map(|function| &function.vars);
            let is_unknown = |part: &&str| {
                !part.is_empty()
                    && functions
                        .iter()
                        .all(|function| function.find(part).is_none())
            };
            let unknown = name.split(['+', '/']).find(is_unknown);
            if unknown.is_none() && name.contains(['+', '/']) {
                return refuse(format!(
                    "--pick cannot merge `{name}`: no copy joins two such names in one function"
                ));
            }
            let name = unknown.unwrap_or(name);
            let problem = format!("--pick names `{name}`, which is not a node of the graph");
            let problem = Diagnostic::new(problem).suggest(name, known.map(|info| &*info.name));
            return Err(Error::misuse(problem));
        }
    }
    Ok(())
}
