//! Sentences for simplify, coalesce, freeze and the spill candidate.

use crate::explain::Scene;
use crate::ir::Var;
use crate::ir::sets::Set;
use crate::support::words::{count, list};
use crate::trace::{CopyId, Heuristic, Removal, SimplifyStep, Status, Test};

pub fn sentence(scene: &Scene, step: SimplifyStep) -> String {
    let k = scene.trace.k();
    match step {
        SimplifyStep::Push {
            node,
            neighbors,
            why,
        } => push(scene, node, neighbors, why),
        SimplifyStep::Coalesce {
            copy, keep, test, ..
        } => coalesce(scene, copy, keep, test),
        SimplifyStep::Refuse {
            copy,
            significant,
            all,
            blockers,
        } => format!(
            "Do not coalesce {} yet.{}{}",
            pair(scene, copy),
            briggs_objects(scene, significant, all),
            george_objects(scene, blockers)
        ),
        SimplifyStep::Constrained { copy } => format!(
            "The copy between {} must stay: their nodes interfere, so they cannot share a \
             register.",
            pair(scene, copy)
        ),
        SimplifyStep::Redundant { copy } => format!(
            "{} are one node already, so this copy vanishes too.",
            pair(scene, copy)
        ),
        SimplifyStep::Freeze { node } => format!(
            "Freeze {}: nothing can be simplified, and no copy passes the tests. Its degree is \
             {}, under k = {k}, so giving up its copies lets it go.",
            scene.node(node),
            scene.state.coloring().node(node).degree
        ),
        SimplifyStep::Frozen { copy } => format!(
            "The copy between {} will not be coalesced. It still vanishes if they happen to get \
             the same register.",
            pair(scene, copy)
        ),
        SimplifyStep::Candidate { node, rivals, by } => candidate(scene, node, rivals, by),
        SimplifyStep::Discard { node, neighbors } => format!(
            "Spill {} at once, pessimistically: it has {}, and k is {k}.",
            scene.node(node),
            counted(scene, neighbors)
        ),
    }
}

fn push(scene: &Scene, node: Var, neighbors: Set, why: Removal) -> String {
    let by = match why {
        Removal::Picked => ", as --pick says",
        Removal::Chosen => ", as you chose",
        Removal::LowDegree | Removal::Candidate => "",
    };
    let (k, node, counted) = (scene.trace.k(), scene.node(node), counted(scene, neighbors));
    if scene.members(neighbors).len() < k {
        format!(
            "Simplify: push {node}{by}. It has {counted}, fewer than k = {k}, so it is sure to \
             get a register."
        )
    } else {
        format!(
            "Push {node} optimistically{by}. It has {counted}, but two of them may yet share a \
             register."
        )
    }
}

fn coalesce(scene: &Scene, copy: CopyId, keep: Var, test: Test) -> String {
    let k = scene.trace.k();
    let why = match test {
        Test::Briggs(significant) => format!(
            "Briggs: it has {} of degree {k} or more, fewer than k = {k}",
            count(significant, "neighbor")
        ),
        Test::George(side) => format!(
            "George: each neighbor of {} interferes with the other side already, or has degree \
             under {k}",
            scene.name(side)
        ),
    };
    let merged = scene.state.coloring().node(keep);
    let degree = if merged.status == Status::Precolored {
        "precolored".into()
    } else {
        format!("degree {}", merged.degree)
    };
    format!(
        "Coalesce {} into {} ({degree}). Safe by {why}.",
        pair(scene, copy),
        scene.node(keep)
    )
}

/// Nothing, if Briggs was not asked.
fn briggs_objects(scene: &Scene, significant: Set, all: bool) -> String {
    let k = scene.trace.k();
    let number = match scene.members(significant).len() {
        0 => return String::new(),
        listed => listed.max(k),
    };
    let at_least = if all { "" } else { "at least " };
    format!(
        " Briggs: merged, they have {at_least}{number} neighbors of degree {k} or more ({}).",
        nodes(scene, significant)
    )
}

/// Nothing, if George was not asked.
fn george_objects(scene: &Scene, blockers: Set) -> String {
    let (have, interfere) = match scene.members(blockers) {
        [] => return String::new(),
        [_] => ("has", "interferes"),
        _ => ("have", "interfere"),
    };
    let (k, blockers) = (scene.trace.k(), nodes(scene, blockers));
    format!(" George: {blockers} {have} degree {k} or more and {interfere} with one side only.")
}

fn candidate(scene: &Scene, node: Var, rivals: Set, by: Option<Heuristic>) -> String {
    let stuck = format!(
        "Stuck: every node has {} or more neighbors.",
        scene.trace.k()
    );
    let Some(heuristic) = by else {
        return format!(
            "{stuck} You chose {} as the spill candidate.",
            scene.node(node)
        );
    };
    let measure = match heuristic {
        Heuristic::Cost => "the lowest cost/degree",
        Heuristic::MostNeighbors => "the most neighbors",
        Heuristic::FewestNeighbors => "the fewest neighbors",
        Heuristic::FewestUses => "the fewest uses and definitions",
    };
    format!(
        "{stuck} The spill candidate is {}, with {measure}: {}. Next: {}.",
        scene.node(node),
        scene.figure(node, heuristic),
        scene.figures(scene.members(rivals), heuristic)
    )
}

/// The two sides of a copy.
fn pair(scene: &Scene, copy: CopyId) -> String {
    let copy = scene.round().copies[copy];
    scene.names(&[copy.dst, copy.src])
}

fn nodes(scene: &Scene, set: Set) -> String {
    list(scene.members(set).iter().map(|&node| scene.node(node)))
}

/// `2 neighbors (a and b)`
fn counted(scene: &Scene, neighbors: Set) -> String {
    match scene.members(neighbors).len() {
        0 => "no neighbors left".into(),
        degree => format!(
            "{} ({})",
            count(degree, "neighbor"),
            nodes(scene, neighbors)
        ),
    }
}
