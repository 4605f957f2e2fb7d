//! From the nodes that got no register to the names that go to memory.

use super::WorkingGraph;
use crate::alloc::spill;
use crate::ir::{Class, Var};
use crate::support::error::Result;

/// All the names of each such node. A spill temporary cannot be spilled, so if a node has nothing
/// else, its cheapest neighbor goes for it.
pub fn names_to_spill(graph: &WorkingGraph) -> Result<Vec<Var>> {
    let function = graph.recorder.function();
    let costs = &graph.recorder.round().costs;
    let can_spill = |&var: &Var| function.class(var) == Class::Ordinary;
    let mut names: Vec<Var> = Vec::new();
    for &node in &graph.state().spilled {
        let members = || graph.state().members(node);
        if members().any(|var| can_spill(&var)) {
            names.extend(members().filter(can_spill));
        } else {
            let neighbors = members()
                .flat_map(|var| graph.edges.neighbors(var))
                .copied();
            let cheapest = neighbors
                .filter(can_spill)
                .min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
            names.extend(cheapest);
        }
    }
    if names.is_empty()
        && let Some(&hopeless) = graph.state().spilled.first()
    {
        return Err(spill::stuck(function, hopeless, graph.k));
    }
    names.sort_unstable();
    names.dedup();
    Ok(names)
}
