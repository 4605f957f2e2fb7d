//! Chaitin-Briggs graph coloring with George and Appel's iterated coalescing.
//!
//! A node with fewer than k neighbors can always be colored, whatever they get. So remove such
//! nodes one by one, then put them back in reverse order and give each a register that its
//! neighbors lack. A node that finds none is spilled to memory, and everything runs again on the
//! rewritten code.

mod coalesce;
mod select;
mod simplify;

use std::sync::Arc;

pub use select::Hints;

use super::{Allocation, Registers, spill};
use super::{Allocator, Method, Panes, Problem, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::analysis::{interference, liveness};
use crate::ir::graph::Graph;
use crate::ir::{Class, Function, Op, Var};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::named::{Named, Spelling};
use crate::trace::{Heuristic, Recorder, Status};
use crate::trace::{Phase, SpillStep};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coalescing {
    #[default]
    Both,
    Briggs,
    George,
    None,
}

impl Named for Coalescing {
    const ALL: &'static [Self] = &[Self::Both, Self::Briggs, Self::George, Self::None];

    fn spelling(self) -> Spelling {
        match self {
            Self::Both => Spelling::new("both", "Briggs's test, then George's"),
            Self::Briggs => Spelling::new(
                "briggs",
                "The merged node has fewer than k significant neighbors",
            ),
            Self::George => Spelling::new(
                "george",
                "Each significant neighbor of one side interferes with the other already",
            ),
            Self::None => Spelling::new("none", "Keep every copy"),
        }
    }
}

/// The details in which courses differ.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Switches {
    pub interference: interference::Rule,
    pub coalesce: Coalescing,
    pub spill: Heuristic,
    pub pessimistic: bool,
    pub no_bias: bool,
    pub pick: Vec<String>,
}

pub static COLOR: Allocator = Allocator {
    spelling: Spelling::new(
        "color",
        "Chaitin-Briggs graph coloring with iterated coalescing",
    ),
    rank: 5,
    method: Method::OnCode {
        allocate,
        on_bare_graph: Some(color_bare_graph),
    },
    phases: &[
        Phase::Blocks,
        Phase::Liveness,
        Phase::Build,
        Phase::Simplify,
        Phase::Select,
        Phase::Rewrite,
    ],
    cost_model: CostModel::LoopDepth,
    register_use: RegisterUse::Precolored,
    panes: Panes::Graph,
};

fn allocate(recorder: &mut Recorder, problem: &Problem) -> Result<Allocation> {
    spill::narrow_stores(recorder)?;
    let reference = recorder.function().clone();
    loop {
        let graph = build(recorder, problem)?;
        let spilled = color(recorder, graph, problem, &Hints::default())?;
        if spilled.is_empty() {
            return Ok(Allocation::from_registers(reference, recorder));
        }
        spill::rewrite(recorder, &spilled);
    }
}

/// A bare graph has no code to rewrite, so it gets one round.
pub fn color_bare_graph(recorder: &mut Recorder, problem: &Problem) -> Result<()> {
    let graph = build(recorder, problem)?;
    for var in color(recorder, graph, problem, &Hints::default())? {
        recorder.emit(SpillStep::Spill { var });
    }
    Ok(())
}

/// Begins a round: liveness, then the interference graph and the spill costs.
pub fn build(recorder: &mut Recorder, problem: &Problem) -> Result<Graph> {
    let Problem {
        registers,
        switches,
        ..
    } = *problem;
    recorder.begin_round();
    let version = recorder.version();
    let function = &version.function;
    if function.graph.is_none() {
        liveness::record(recorder)?;
    }
    let model = match (problem.cost_model, switches.spill) {
        (CostModel::LoopDepth, Heuristic::FewestUses) => CostModel::Unweighted,
        (model, _) => model,
    };
    recorder.begin_graph(nodes(function), model.costs(function, version.flow()));

    let destroyed_by = |op: Op<Var>| -> Vec<Var> {
        let is_destroyed = |class: Class| matches!(class, Class::Named(reg) | Class::Hidden(reg) if registers.destroys(&op, reg));
        function
            .all_vars()
            .filter(|&var| is_destroyed(function.class(var)))
            .collect()
    };
    let by_call = destroyed_by(Op::Call {
        dst: None,
        callee: crate::ir::FuncId::new(0),
        args: Vec::new(),
    });
    let by_system = destroyed_by(Op::Read { dst: Var::new(0) });
    let destroys = |op: &Op<Var>| match op {
        Op::Call { .. } => &by_call[..],
        Op::Print { .. } | Op::Read { .. } | Op::Alloc { .. } => &by_system[..],
        _ => &[],
    };
    interference::record(recorder, switches.interference, &destroys)
}

/// The names that need a register: those that the code mentions and that are not in memory.
pub fn nodes(function: &Function) -> Vec<Var> {
    let mut mentioned = vec![function.graph.is_some(); function.vars.len()];
    function
        .stmts
        .iter()
        .for_each(|stmt| stmt.op.mentions(|var| mentioned[var.index()] = true));
    function
        .params
        .iter()
        .chain(&function.results)
        .for_each(|var| mentioned[var.index()] = true);
    let is_node = |&var: &Var| match function.class(var) {
        Class::Memory => false,
        Class::Named(_) | Class::Hidden(_) => true,
        _ => mentioned[var.index()],
    };
    function.all_vars().filter(is_node).collect()
}

/// Simplifies and selects. Returns the names to spill, which is none if every node got a register.
pub fn color(
    recorder: &mut Recorder,
    graph: Graph,
    problem: &Problem,
    hints: &Hints,
) -> Result<Vec<Var>> {
    let Problem {
        registers,
        switches,
        ..
    } = *problem;
    let function = recorder.function().clone();
    let picks = if recorder.state().round() == 0 {
        picks(&function, recorder, &switches.pick)
    } else {
        Vec::new()
    };
    let mut simplifier = simplify::Simplifier::new(recorder, graph, switches, hints);
    simplifier.run(&picks)?;
    let (graph, copies_of) = simplifier.finish();
    select::select(recorder, registers, switches, hints, &copies_of)?;
    victims(recorder, &function, &graph)
}

/// The nodes of `--pick` that this function has.
fn picks(function: &Function, recorder: &Recorder, names: &[String]) -> Vec<Var> {
    let in_graph = |&var: &Var| recorder.state().coloring().node(var).status == Status::InGraph;
    names
        .iter()
        .filter_map(|name| function.find(name))
        .filter(in_graph)
        .collect()
}

/// Fails unless each name of `--pick` is a node that can be removed, in one function at least.
pub fn check_picks(
    functions: &[Arc<Function>],
    registers: &Registers,
    names: &[String],
) -> Result<()> {
    for (position, name) in names.iter().enumerate() {
        let problem = if names[..position].contains(name) {
            Diagnostic::new(format!("--pick names `{name}` twice"))
        } else if registers.precolored.contains(name) {
            Diagnostic::new(format!(
                "--pick names `{name}`, which is precolored and never leaves the graph"
            ))
        } else if functions
            .iter()
            .all(|function| function.find(name).is_none())
        {
            let known = functions
                .iter()
                .flat_map(|function| &function.vars)
                .map(|info| &*info.name);
            Diagnostic::new(format!(
                "--pick names `{name}`, which is not a node of the graph"
            ))
            .suggest(name, known)
        } else {
            continue;
        };
        return Err(Error::misuse(problem));
    }
    Ok(())
}

/// The names in the nodes that got no register. A spill temporary cannot be spilled, so a neighbor
/// goes for it.
fn victims(recorder: &Recorder, function: &Function, graph: &Graph) -> Result<Vec<Var>> {
    let (state, costs) = (recorder.state(), &recorder.round().costs);
    let can_spill = |&var: &Var| function.class(var) == Class::Ordinary;
    let mut victims: Vec<Var> = Vec::new();
    let mut hopeless = None;
    for &node in &state.coloring().spilled {
        let before = victims.len();
        victims.extend(state.coloring().members(node).filter(can_spill));
        if victims.len() == before {
            let neighbors = state
                .coloring()
                .members(node)
                .flat_map(|member| graph.neighbors(member))
                .copied();
            let cheapest = neighbors
                .filter(can_spill)
                .min_by(|a, b| costs[a.index()].total_cmp(&costs[b.index()]));
            hopeless = hopeless.or(cheapest.is_none().then_some(node));
            victims.extend(cheapest);
        }
    }
    victims.sort_unstable();
    victims.dedup();
    match hopeless {
        Some(node) if victims.is_empty() => Err(spill::stuck(
            function,
            node,
            recorder.facts().registers.len(),
        )),
        _ => Ok(victims),
    }
}
