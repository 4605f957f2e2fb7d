//! Why a merge was safe, with the neighbors that the tests looked at.

use std::collections::BTreeSet;

use super::Answer;
use crate::explain::Scene;
use crate::ir::Var;
use crate::support::words::list;
use crate::trace::{Event, SimplifyStep, Status};

impl Scene<'_> {
    /// `None` unless this step merges two nodes.
    pub fn why_merged(&self) -> Option<Answer> {
        let Event::Simplify(SimplifyStep::Coalesce { keep, gone, .. }) = self.event()? else {
            return None;
        };
        let before = self.step - 1;
        let [first, second] = self.at(before, |scene| [keep, gone].map(|node| scene.node(node)));
        let [of_first, of_second] = self.at(before, |scene| {
            [keep, gone].map(|node| scene.neighbors_with_degrees(node))
        });
        Some(Answer {
            question: format!("Why may {first} and {second} be merged?"),
            answer: format!(
                "The neighbors before the merge, with their degrees. Of {first}: {of_first}. \
                 Of {second}: {of_second}. {}",
                self.sentence()
            ),
            step: Some(before),
        })
    }

    /// `a (3) and r1 (a register)`, of those that are still in the graph.
    fn neighbors_with_degrees(&self, node: Var) -> String {
        let (coloring, graph) = (self.state.coloring(), self.trace.graph(self.state.round()));
        let names = coloring.members(node).flat_map(|var| graph.neighbors(var));
        let neighbors: BTreeSet<Var> = names.map(|&var| coloring.find(var)).collect();
        list(neighbors.into_iter().filter_map(|other| {
            let own = coloring.node(other);
            match own.status {
                Status::InGraph => Some(format!("{} ({})", self.node(other), own.degree)),
                Status::Precolored => Some(format!("{} (a register)", self.node(other))),
                _ => None,
            }
        }))
    }
}
