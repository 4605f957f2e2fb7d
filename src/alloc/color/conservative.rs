//! The two tests that show a merge to be safe: it cannot make the graph harder to color.
//!
//! A neighbor is *significant* if it has k neighbors or more, for the others will be simplified
//! away.

use super::{Coalescing, WorkingGraph};
use crate::ir::Var;
use crate::trace::Test;

/// Briggs: a and b can be merged if the merged node has fewer than k significant neighbors.
fn briggs(graph: &WorkingGraph, a: Var, b: Var) -> Option<Test> {
    let mut significant = 0;
    for _ in significant_neighbors(graph, a, b).chain(registers_without_edges(graph, a, b)) {
        significant += 1;
        if significant == graph.k {
            return None;
        }
    }
    Some(Test::Briggs(significant as u32))
}

/// George: a can be merged into b if each neighbor of a interferes with b already, or is not
/// significant.
fn george(graph: &WorkingGraph, a: Var, b: Var) -> Option<Test> {
    let is_safe = graph.adjacent(a).all(|t| is_harmless(graph, t, b));
    is_safe.then_some(Test::George(a))
}

/// Whether `t` can do no harm by becoming a neighbor of `b`.
pub fn is_harmless(graph: &WorkingGraph, t: Var, b: Var) -> bool {
    !graph.is_significant(t) || graph.interferes(t, b)
}

/// The neighbors of a or b that are significant once the two are merged. A neighbor of both loses
/// an edge in the merge, and is listed once.
pub fn significant_neighbors(graph: &WorkingGraph, a: Var, b: Var) -> impl Iterator<Item = Var> {
    let falls_short = move |t: Var| graph.degree(t) == graph.k && graph.edges.has(t, b);
    let of_a = graph
        .adjacent(a)
        .filter(move |&t| graph.is_significant(t) && !falls_short(t));
    let of_b_alone = graph
        .adjacent(b)
        .filter(move |&t| graph.is_significant(t) && !graph.edges.has(t, a));
    of_a.chain(of_b_alone)
}

/// If a side is a register: all the other registers, which are its neighbors.
pub fn other_registers(graph: &WorkingGraph, a: Var, b: Var) -> impl Iterator<Item = Var> {
    let has_register = graph.is_precolored(a) || graph.is_precolored(b);
    let nodes = if has_register {
        &graph.recorder.round().nodes[..]
    } else {
        &[]
    };
    nodes
        .iter()
        .copied()
        .filter(move |&t| graph.is_precolored(t) && t != a && t != b)
}

/// Those of them that no edge joins to either side.
fn registers_without_edges(graph: &WorkingGraph, a: Var, b: Var) -> impl Iterator<Item = Var> {
    other_registers(graph, a, b).filter(move |&t| !graph.edges.has(t, a) && !graph.edges.has(t, b))
}

/// The first test that allows a and b to be merged: Briggs's, then George's from each side.
pub fn allows(graph: &WorkingGraph, mode: Coalescing, a: Var, b: Var) -> Option<Test> {
    if asks_briggs(graph, mode, a, b)
        && let Some(test) = briggs(graph, a, b)
    {
        return Some(test);
    }
    for (side, other) in [(a, b), (b, a)] {
        if asks_george(graph, mode, side)
            && let Some(test) = george(graph, side, other)
        {
            return Some(test);
        }
    }
    None
}

/// A register has too many neighbors for Briggs's test to be of use, so its copies are George's if
/// he may be asked.
pub fn asks_briggs(graph: &WorkingGraph, mode: Coalescing, a: Var, b: Var) -> bool {
    match mode {
        Coalescing::Briggs => true,
        Coalescing::Both => !graph.is_precolored(a) && !graph.is_precolored(b),
        Coalescing::George | Coalescing::None => false,
    }
}

/// George examines the neighbors of one side, which must not be a register.
pub fn asks_george(graph: &WorkingGraph, mode: Coalescing, side: Var) -> bool {
    matches!(mode, Coalescing::George | Coalescing::Both) && !graph.is_precolored(side)
}
