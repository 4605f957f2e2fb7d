//! The figures behind coloring's decisions: spill costs, who holds which register, and whether a
//! spill was forced.

use super::Scene;
use crate::analysis::bound::Bound;
use crate::ir::sets::Set;
use crate::ir::{Reg, StmtId, Var};
use crate::support::words::{decimal, list};
use crate::trace::{Cause, Heuristic, Holding, Node, RoundId, Status};

impl Scene<'_> {
    /// A node's spill cost: that of its names together, spill temporaries aside.
    pub fn cost(&self, node: Var) -> f64 {
        let costs = self
            .state
            .coloring()
            .members(node)
            .map(|var| self.round().costs[var]);
        let total = costs
            .filter(|cost| cost.is_finite())
            .reduce(|sum, cost| sum + cost);
        total.unwrap_or(f64::INFINITY)
    }

    /// The figure by which a heuristic judges a node.
    pub fn figure(&self, node: Var, heuristic: Heuristic) -> String {
        let cost = self.cost(node);
        let degree = self.state.coloring().node(node).degree;
        match heuristic {
            _ if cost.is_infinite() => "(cannot be spilled)".into(),
            Heuristic::Cost => {
                let score = heuristic.score(cost, degree);
                format!("{}/{degree} = {}", decimal(cost), decimal(score))
            }
            Heuristic::FewestUses => decimal(cost),
            Heuristic::MostNeighbors | Heuristic::FewestNeighbors => degree.to_string(),
        }
    }

    /// `a 3/4 = 0.75 and b 2/2 = 1`
    pub(super) fn figures(&self, nodes: &[Var], heuristic: Heuristic) -> String {
        list(
            nodes
                .iter()
                .map(|&node| format!("{} {}", self.node(node), self.figure(node, heuristic))),
        )
    }

    /// The nodes that are still to be removed or merged.
    pub(super) fn nodes_in_graph(&self) -> impl Iterator<Item = Var> {
        let nodes = self.round().nodes.iter().copied();
        nodes.filter(|&node| self.state.coloring().node(node).status == Status::InGraph)
    }

    /// The nodes still in the graph, the best spill candidate first.
    pub fn candidates(&self, heuristic: Heuristic) -> Vec<Var> {
        let score =
            |node: Var| heuristic.score(self.cost(node), self.state.coloring().node(node).degree);
        let mut scored: Vec<(f64, Var)> = self
            .nodes_in_graph()
            .map(|node| (score(node), node))
            .collect();
        scored.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        scored.into_iter().map(|(_, node)| node).collect()
    }

    /// One neighbor for each register that the neighbors hold: the register itself, if it is one.
    pub(super) fn holders(&self, neighbors: Set) -> Vec<Holding> {
        let mut holders = Vec::new();
        for &var in self.members(neighbors) {
            if let Some(reg) = self.state.register(var) {
                holders.push(Holding { reg, var });
            }
        }
        holders.sort_by_key(|held| (held.reg, !self.is_hidden(held.var), held.var));
        holders.dedup_by_key(|held| held.reg);
        holders
    }

    /// `a has r1 and a call destroys r2`
    pub fn holdings(&self, neighbors: Set) -> String {
        list(
            self.holders(neighbors)
                .iter()
                .map(|held| self.holding(held.reg, held.var)),
        )
    }

    fn holding(&self, reg: Reg, var: Var) -> String {
        let (register, name) = (self.register(reg), self.name(var));
        if self.is_hidden(var) {
            format!("a call destroys {register}")
        } else if name == register {
            format!("{name} is a neighbor itself")
        } else {
            format!("{name} has {register}")
        }
    }

    /// Why two names interfere, as a clause.
    pub(super) fn cause(&self, a: Var, b: Var, cause: Cause) -> String {
        let (a, b) = (self.name(a), self.name(b));
        let statement = |stmt: StmtId| self.statement(stmt.index());
        match cause {
            Cause::Defined(stmt) => format!(
                "{}, defines {a} while {b} is live after it",
                statement(stmt)
            ),
            Cause::Dead(stmt) => format!(
                "{}, writes {a}; nothing reads that, but it still overwrites a register while {b} \
                 is live",
                statement(stmt)
            ),
            Cause::TwoAddress(stmt) => format!(
                "with two addresses, {}, moves its first operand to {a}'s register while {b} is \
                 still to be read",
                statement(stmt)
            ),
            Cause::Entry => "both are live at entry, so they arrive together".into(),
            Cause::Unreached(stmt) => format!("both are live before {}", statement(stmt)),
            Cause::Registers => "they are different registers".into(),
            Cause::Given => "it is given".into(),
        }
    }

    /// What is known of the fewest registers that the first round's graph can do with.
    pub fn minimum(&self) -> String {
        if self.state.round() != RoundId::FIRST {
            return format!("Now remove its nodes, with k = {}.", self.trace.k());
        }
        let Bound {
            ref clique,
            at_least,
            enough,
        } = *self.bound();
        let members = self.names(clique);
        if enough <= 1 {
            "One register is enough.".into()
        } else if at_least < enough {
            format!(
                "It needs from {at_least} to {enough} registers: {members} all interfere, and the \
                 search ran out of budget."
            )
        } else if at_least == clique.len() {
            format!(
                "It needs exactly {enough} registers: {members} all interfere, and {enough} \
                 suffice."
            )
        } else {
            format!(
                "It needs exactly {enough} registers: the largest clique found has {}, but a full \
                 search rules out {}.",
                clique.len(),
                enough - 1
            )
        }
    }

    /// Whether the first round's spills were forced.
    pub fn verdict(&self) -> String {
        if self.state.round() != RoundId::FIRST {
            return "The spills before it did not relieve the pressure enough.".into();
        }
        let k = self.trace.k();
        let Bound {
            at_least, enough, ..
        } = *self.bound();
        let constrains = |node: &Node| node.status == Status::Precolored && node.built > 0;
        if at_least > k {
            format!("A spill was forced: the graph needs {at_least} registers and k is {k}.")
        } else if enough > k {
            format!(
                "Whether a spill was forced is unknown: the graph needs from {at_least} to \
                 {enough} registers."
            )
        } else if self.state.coloring().nodes.iter().any(constrains) {
            format!(
                "The names alone would fit in {enough}, but calls or precolored nodes narrow the \
                 choice."
            )
        } else {
            format!("The heuristic was unlucky: this graph can be colored with {enough}.")
        }
    }
}
