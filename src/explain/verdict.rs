//! How few registers a graph can do with, and whether a spill was forced.

use super::Scene;
use crate::analysis::bound::{Bound, Fit};
use crate::ir::Var;
use crate::trace::{RoundId, Status};

impl Scene<'_> {
    /// How many edges join a name to a register that a call destroys.
    pub(super) fn call_edges(&self) -> usize {
        let coloring = self.state.coloring();
        let ends: usize = coloring.nodes.iter().map(|node| node.built as usize).sum();
        ends / 2 - coloring.edges
    }

    /// Whether a register that the program does not name has an edge.
    fn is_narrowed_by_calls(&self) -> bool {
        let has_edges =
            |&var: &Var| self.is_hidden(var) && self.state.coloring().node(var).built > 0;

        self.round().has_precolored && self.round().nodes.iter().any(has_edges)
    }

    /// What is known of the fewest registers that the first round's graph can do with.
    pub(super) fn minimum(&self) -> String {
        if self.state.round() != RoundId::FIRST {
            return format!("Now remove its nodes, with {}.", self.limit());
        }
        let Bound {
            ref clique,
            at_least,
            enough,
        } = *self.bound();
        let members = self.names(clique);
        let needs = if self.is_narrowed_by_calls() {
            "Calls aside, it needs"
        } else {
            "It needs"
        };
        if enough <= 1 && self.is_narrowed_by_calls() {
            "Calls aside, one register is enough.".into()
        } else if enough <= 1 {
            "One register is enough.".into()
        } else if at_least < enough {
            format!(
                "{needs} from {at_least} to {enough} registers: {members} all interfere, and the \
                 search ran out of budget."
            )
        } else if at_least == clique.len() {
            format!(
                "{needs} exactly {enough} registers: {members} all interfere, and {enough} suffice."
            )
        } else {
            format!(
                "{needs} exactly {enough} registers: the largest clique found has {}, but a full \
                 search rules out {}.",
                clique.len(),
                enough - 1
            )
        }
    }

    /// Whether this round had to spill something, and if not, why it spills `var`.
    pub(super) fn verdict(&self, var: Var) -> String {
        let limit = self.limit_is();
        let is_first = self.state.round() == RoundId::FIRST;
        let Bound {
            at_least, enough, ..
        } = *self.bound();
        if is_first && at_least > self.trace.k() {
            let least = if at_least < enough { "at least " } else { "" };
            return format!(
                "A spill was forced: the graph needs {least}{at_least} registers and {limit}."
            );
        }
        let fewest = if is_first && !self.is_narrowed_by_calls() {
            enough.min(self.trace.k())
        } else {
            self.trace.k()
        };
        let possible = format!("this graph can be colored with {fewest}");
        match self.build.units[self.unit].fit(self.state.round()) {
            Fit::Clique(clique) => format!(
                "A spill was forced: {}, and {limit}.",
                self.all_interfere(clique)
            ),
            Fit::RuledOut => format!(
                "A spill was forced: a full search finds no coloring of this graph, as {limit}."
            ),
            Fit::Unknown => {
                "Whether a spill was forced is unknown: the search ran out of budget.".into()
            }
            Fit::Fits => match self.left_free_for(var) {
                Some(register) => format!(
                    "The heuristic was unlucky: {possible}. Pessimism caused the spill: its \
                     neighbors \
                     have left {register} free."
                ),
                None if self.is_steered() => format!("The order was unlucky: {possible}."),
                None => format!("The heuristic was unlucky: {possible}."),
            },
        }
    }

    /// `a, b and c all interfere`
    fn all_interfere(&self, clique: &[Var]) -> String {
        let (registers, names): (Vec<Var>, Vec<Var>) =
            clique.iter().partition(|&&var| self.is_hidden(var));
        match (self.names(&names), self.names(&registers)) {
            (names, _) if registers.is_empty() => format!("{names} all interfere"),
            (name, destroyed) if names.len() == 1 => {
                format!("{name} is live across calls that destroy {destroyed}")
            }
            (names, destroyed) => {
                format!("{names} all interfere and are live across calls that destroy {destroyed}")
            }
        }
    }

    /// Whether the user has had a say in the order.
    fn is_steered(&self) -> bool {
        let settings = &self.build.settings;
        !settings.choices.is_empty() || !settings.switches.pick.is_empty()
    }

    /// A register that select would have found for a name that was spilled without trying.
    fn left_free_for(&self, var: Var) -> Option<&str> {
        let coloring = self.state.coloring();
        let node = coloring.node(coloring.find(var));
        let was_discarded =
            self.build.settings.switches.pessimistic && node.status == Status::Spilled;
        let held = self.holders(node.neighbors);
        let mut registers = self.trace.facts().registers.indices();
        let free = registers.find(|&reg| held.iter().all(|holder| holder.reg != reg))?;
        was_discarded.then(|| self.register(free))
    }
}
