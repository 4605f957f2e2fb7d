//! The claims of a round up to its graph, and those of the passes before it.

use super::Claim;
use super::plain::{self, Graph, Names};
use crate::analysis::frequency::frequencies;
use crate::analysis::interference::Rule;
use crate::ir::{BinOp, Class, LoopId, Op, Operand, Var};
use crate::support::named::Named;
use crate::support::words::{count, decimal};
use crate::target::Target;
use crate::trace::{Cause, Heuristic, RoundId};

/// The graph of the current code, by the definition.
pub fn graph(claim: &Claim) -> Graph {
    let (scene, function) = (claim.scene, claim.scene.function());
    let mut graph = Graph::on(function, &scene.round().nodes);
    if let Some(given) = &function.graph {
        for &(a, b) in &given.edges {
            graph.join(a, b);
        }
        return graph;
    }
    let live_in = plain::live_in(function);
    let by_overlap = scene.build.settings.switches.interference == Rule::Overlap;
    for (at, live) in live_in.iter().enumerate() {
        if at == 0 || (by_overlap && at < function.stmts.len()) {
            for (&a, &b) in live.iter().flat_map(|a| live.iter().map(move |b| (a, b))) {
                graph.join(a, b);
            }
        }
    }
    for (at, stmt) in function.stmts.iter().enumerate() {
        let op = &stmt.op;
        let source = op.as_copy().map(|(_, src)| src).filter(|_| !by_overlap);
        for live in plain::live_out(function, &live_in, at) {
            if let Some(dst) = op.def().filter(|_| Some(live) != source) {
                graph.join(dst, live);
            }
            for (&register, &reg) in &graph.colors.clone() {
                if scene.build.registers.destroys(op, reg) && Some(live) != op.def() {
                    graph.join(live, register);
                }
            }
        }
        if let Op::Binary {
            dst,
            op,
            lhs,
            rhs: Operand::Var(z),
        } = *op
            && scene.build.settings.target == Target::TWO_ADDRESS
            && matches!(
                op,
                BinOp::Sub | BinOp::Div | BinOp::Rem | BinOp::Shl | BinOp::Shr
            )
            && ![Some(dst), Some(z)].contains(&lhs.var())
        {
            graph.join(dst, z);
        }
    }
    graph
}

pub fn live_sets(claim: &mut Claim) {
    let (scene, function) = (claim.scene, claim.scene.function());
    let live_in = plain::live_in(function);
    let recorded = scene.state.liveness().live_in.iter();
    let recorded = recorded.map(|&set| scene.members(set).iter().copied().collect::<Names>());
    claim.holds(
        "live sets",
        recorded.eq(live_in[..function.stmts.len()].iter().cloned()),
    );
    let at_entry: Vec<Var> = live_in[0].iter().copied().collect();
    claim.says(
        "live sets",
        &format!("Live at entry: {}.", scene.names(&at_entry)),
    );
}

pub fn edge(claim: &mut Claim, live_in: &[Names], a: Var, b: Var, cause: Cause) {
    let function = claim.scene.function();
    let is_true = match cause {
        Cause::Defined(stmt) | Cause::Dead(stmt) => {
            let live = plain::live_out(function, live_in, stmt.index());
            claim.says_if("edge", "nothing reads that", !live.contains(&a));
            function.stmts[stmt.index()].op.def() == Some(a) && live.contains(&b)
        }
        Cause::TwoAddress(stmt) => {
            let op = &function.stmts[stmt.index()].op;
            matches!(*op, Op::Binary { dst, rhs, .. } if dst == a && rhs.var() == Some(b))
        }
        Cause::Entry => live_in[0].contains(&a) && live_in[0].contains(&b),
        Cause::Unreached(stmt) => {
            live_in[stmt.index()].contains(&a) && live_in[stmt.index()].contains(&b)
        }
        Cause::Registers | Cause::Given => return,
    };
    claim.holds("edge", is_true);
}

pub fn built(claim: &mut Claim, graph: &Graph) {
    let scene = claim.scene;
    let recorded = scene.trace.graph(scene.state.round());
    let is_same = |(&node, edges): (&Var, &Names)| {
        *edges == recorded.neighbors(node).iter().copied().collect()
    };
    claim.holds("edge", graph.edges.iter().all(is_same));
    let names: Names = graph
        .edges
        .keys()
        .copied()
        .filter(|&var| !scene.is_hidden(var))
        .collect();
    let ends: usize = names
        .iter()
        .map(|name| graph.edges[name].intersection(&names).count())
        .sum();
    claim.says("edge", &format!("with {}", count(ends / 2, "edge")));
    if let Some(Ok(needed)) = claim
        .between("needs exactly ", " ")
        .map(str::parse::<usize>)
    {
        assert_eq!(scene.state.round(), RoundId::FIRST);
        let is_least = graph.is_colorable(&names, needed - 1) != Some(true);
        claim.holds(
            "minimum",
            is_least && graph.is_colorable(&names, needed) != Some(false),
        );
        let has_calls = graph
            .precolored
            .iter()
            .any(|register| !graph.edges[register].is_empty());
        claim.says_if("minimum", "Calls aside", has_calls);
    }
}

/// What one mention in statement `at` weighs.
pub fn weights(claim: &Claim) -> Vec<f64> {
    let (flow, settings) = (claim.scene.flow(), &claim.scene.build.settings);
    let guessed = frequencies(flow);
    let weight = |at: usize| match (settings.switches.spill, settings.allocator.name()) {
        (Heuristic::FewestUses, _) => 1.0,
        (_, "tuned") => guessed[flow.block_of(at)],
        _ => (0..flow.depth(at)).map(|_| 10.0).product(),
    };
    (0..claim.scene.function().stmts.len())
        .map(weight)
        .collect()
}

pub fn loop_weight(claim: &mut Claim, id: LoopId) {
    let flow = claim.scene.flow();
    let weight = weights(claim)[flow.blocks[flow.loops[id].header].stmts.start];
    let said = match claim.text.split_once("10^") {
        Some((_, power)) => decimal(10_f64.powi(power[..1].parse().unwrap())),
        None if claim.text.contains("every use weighs 1.") => "1".to_owned(),
        None => claim.between("use weighs ", " in").unwrap().to_owned(),
    };
    claim.holds("weight", said == decimal(weight));
}

/// A name that is said to need no register is no node of any round.
pub fn needs_no_register(claim: &mut Claim, var: Var) {
    let facts = claim.scene.trace.facts();
    let is_node = facts.rounds.iter().any(|round| round.nodes.contains(&var));
    let is_parameter = claim.scene.function().params.contains(&var);
    assert_eq!(claim.scene.function().class(var), Class::Ordinary);
    claim.holds("needs no register", !is_node || is_parameter);
}
