//! What an allocator knows at one step, and the one function that changes it. It is flat, so that a
//! checkpoint is a few block copies.

use fixedbitset::FixedBitSet;

use super::{Descriptor, Event, Facts, Phase};
use crate::ir::sets::Set;
use crate::ir::{Class, Reg, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Absent,
    InGraph,
    Precolored,
    Stacked,
    Merged,
    Colored,
    Spilled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub status: Status,
    reg: u16,
    /// Its neighbors that are still in the graph; once it is removed, those it had then.
    pub degree: u32,
    /// How many of its edges have been built.
    pub built: u32,
    /// The neighbors that it had when it was pushed.
    pub neighbors: Set,
    /// The node that it was merged into, or itself.
    alias: Var,
    /// The names of a merged node form a ring.
    next: Var,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyState {
    Pending,
    Refused,
    Coalesced,
    Constrained,
    Frozen,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub phase: Phase,
    pub round: usize,
    pub version: usize,
    /// Steps of the translation so far.
    pub translated: usize,
    /// Leaders, blocks with their edges, loops and described statements found so far.
    pub leaders: usize,
    pub connected: usize,
    pub loops: usize,
    pub described: usize,
    pub sweep: u32,
    /// The first statement that a backward sweep or scan has reached.
    pub swept_to: usize,
    pub settled: bool,
    pub live_in: Vec<Set>,
    pub live_out: Vec<Set>,
    pub at_entry: Set,
    pub edges: u32,
    pub nodes: Vec<Node>,
    pub copies: Vec<CopyState>,
    /// The select stack; for linear scan, the active list.
    pub stack: Vec<Var>,
    pub spilled: Vec<Var>,
    /// How far a diff, the intervals, the packing or the generated code has got.
    pub progress: usize,
    /// The statement that the generator is at.
    pub statement: usize,
    /// The register descriptors, sorted.
    pub holds: Vec<(Reg, Var)>,
    /// With `holds`, the address descriptors: the names whose memory is out of date.
    pub stale: FixedBitSet,
}

impl State {
    pub fn node(&self, var: Var) -> &Node {
        &self.nodes[var.index()]
    }

    /// The node that a name is part of now.
    pub fn find(&self, mut var: Var) -> Var {
        while self.node(var).alias != var {
            var = self.node(var).alias;
        }
        var
    }

    /// The names that a node stands for, itself first.
    pub fn members(&self, node: Var) -> impl Iterator<Item = Var> {
        std::iter::successors(Some(node), move |&var| {
            Some(self.node(var).next).filter(|&next| next != node)
        })
    }

    pub fn register(&self, var: Var) -> Option<Reg> {
        self.nodes.get(var.index())?;
        let node = self.node(self.find(var));
        matches!(node.status, Status::Colored | Status::Precolored)
            .then_some(Reg::new(node.reg.into()))
    }

    pub fn held_by(&self, reg: Reg) -> impl Iterator<Item = Var> {
        let first = self.holds.partition_point(|&(other, _)| other < reg);
        self.holds[first..]
            .iter()
            .take_while(move |&&(other, _)| other == reg)
            .map(|&(_, var)| var)
    }

    pub fn holders(&self, var: Var) -> impl Iterator<Item = Reg> {
        self.holds
            .iter()
            .filter(move |&&(_, other)| other == var)
            .map(|&(reg, _)| reg)
    }

    pub fn is_stale(&self, var: Var) -> bool {
        self.stale.contains(var.index())
    }

    /// Becomes a copy of `other`, reusing the large allocations.
    pub fn restore(&mut self, other: &Self) {
        macro_rules! reuse {
            ($($large:ident),*) => {
                $(let mut $large = std::mem::take(&mut self.$large); $large.clone_from(&other.$large);)*
                *self = Self { $($large,)* ..*other };
            };
        }
        reuse!(
            live_in, live_out, nodes, copies, stack, spilled, holds, stale
        );
    }

    #[inline]
    pub fn apply(&mut self, event: &Event, facts: &Facts) {
        if let Some(phase) = event.phase().filter(|&phase| phase != self.phase) {
            (self.phase, self.progress) = (phase, 0);
        }
        match *event {
            Event::Translate { step } => self.translated = step as usize + 1,
            Event::Pass { version, .. } | Event::Rewrite { version } => {
                (self.version, self.progress) = (version as usize, 0);
            }
            Event::Change { new: stmt, .. } | Event::Insert { stmt } => {
                self.progress = stmt.index() + 1
            }
            Event::Round { round } => self.begin_round(round as usize, facts),
            Event::Leader { block } => self.leaders = block.index() + 1,
            Event::Successors { block } => self.connected = block.index() + 1,
            Event::Loop { index } => self.loops = index.index() + 1,
            Event::Describe { stmt } => self.described = stmt.index() + 1,
            Event::Sweep { number } => self.sweep = number,
            Event::Live {
                stmt,
                live_in,
                live_out,
                ..
            } => {
                (self.live_in[stmt.index()], self.live_out[stmt.index()]) = (live_in, live_out);
                self.swept_to = self.swept_to.min(stmt.index());
            }
            Event::Settled { at_entry } => (self.at_entry, self.settled) = (at_entry, true),
            Event::Nodes => self.add_nodes(facts),
            Event::Edge { a, b, .. } => {
                self.edges += 1;
                self.join(a, b);
            }
            Event::Crosses { var, registers, .. } => facts.pool[registers]
                .iter()
                .for_each(|&other| self.join(var, other)),
            Event::Related { .. } => self.copies.push(CopyState::Pending),
            Event::Push {
                node, neighbors, ..
            } => {
                self.remove(node, Status::Stacked, &facts.pool[neighbors]);
                self.nodes[node.index()].neighbors = neighbors;
                self.stack.push(node);
            }
            Event::Discard { node, neighbors } => {
                self.remove(node, Status::Spilled, &facts.pool[neighbors]);
                self.spilled.push(node);
            }
            Event::Coalesce {
                copy,
                keep,
                gone,
                shared,
                degree,
                ..
            } => {
                self.copies[copy as usize] = CopyState::Coalesced;
                self.remove(gone, Status::Merged, &facts.pool[shared]);
                let (after_keep, after_gone) = (self.node(keep).next, self.node(gone).next);
                self.nodes[keep.index()] = Node {
                    degree,
                    next: after_gone,
                    ..*self.node(keep)
                };
                self.nodes[gone.index()] = Node {
                    alias: keep,
                    next: after_keep,
                    ..*self.node(gone)
                };
            }
            Event::Refuse { copy, .. } => self.copies[copy as usize] = CopyState::Refused,
            Event::Constrained { copy } => self.copies[copy as usize] = CopyState::Constrained,
            Event::Redundant { copy } => self.copies[copy as usize] = CopyState::Coalesced,
            Event::Frozen { copy } => self.copies[copy as usize] = CopyState::Frozen,
            Event::Color { node, reg, .. } => {
                self.stack.pop();
                self.color(node, reg);
            }
            Event::NoColor { node, .. } => {
                self.stack.pop();
                self.spill(node);
            }
            Event::Interval { .. } => {
                if self.progress == 0 {
                    self.add_nodes(facts);
                }
                self.progress += 1;
            }
            Event::Expire { var, .. } => self.stack.retain(|&active| active != var),
            Event::Take { var, reg, .. } => self.activate(var, reg, facts),
            Event::Evict { var, victim, .. } => {
                if let Some(reg) = self.register(victim) {
                    self.stack.retain(|&active| active != victim);
                    self.activate(var, reg, facts);
                }
                self.spill(victim);
            }
            Event::NextUse { .. } | Event::Pack { .. } | Event::Need { .. } => self.progress += 1,
            Event::Statement { stmt } => self.statement = stmt.index(),
            Event::Emit { line, .. } | Event::Generate { line, .. } => {
                self.progress = line as usize + 1
            }
            Event::Descriptor(change) => self.describe(change),
            Event::Built
            | Event::Freeze { .. }
            | Event::Candidate { .. }
            | Event::GetReg { .. } => {}
            Event::Spill { .. }
            | Event::Split { .. }
            | Event::Weigh { .. }
            | Event::Finished
            | Event::Checked { .. } => {}
        }
    }

    fn begin_round(&mut self, round: usize, facts: &Facts) {
        (self.round, self.version) = (round, facts.rounds[round].version);
        let length = facts.versions[self.version].function.stmts.len();
        let known = if round == 0 { 0 } else { usize::MAX };
        (self.leaders, self.connected, self.loops, self.described) = (known, known, known, known);
        (
            self.sweep,
            self.swept_to,
            self.settled,
            self.edges,
            self.at_entry,
        ) = (0, length, false, 0, Set::default());
        for sets in [&mut self.live_in, &mut self.live_out] {
            sets.clear();
            sets.resize(length, Set::default());
        }
        self.nodes.clear();
        self.copies.clear();
        self.stack.clear();
        self.spilled.clear();
    }

    fn add_nodes(&mut self, facts: &Facts) {
        let function = &facts.versions[self.version].function;
        let absent = |var: Var| Node {
            status: Status::Absent,
            reg: 0,
            degree: 0,
            built: 0,
            neighbors: Set::default(),
            alias: var,
            next: var,
        };
        self.nodes.extend(function.all_vars().map(absent));
        for &var in &facts.rounds[self.round].nodes {
            let node = &mut self.nodes[var.index()];
            (node.status, node.reg) = match function.class(var) {
                Class::Named(reg) | Class::Hidden(reg) => (Status::Precolored, reg.raw() as u16),
                Class::Reserved => (Status::Absent, 0),
                _ => (Status::InGraph, 0),
            };
        }
    }

    /// A reserved register takes no color from its neighbors, so its edges add nothing to a degree.
    fn join(&mut self, a: Var, b: Var) {
        let counts = self.node(a).status != Status::Absent && self.node(b).status != Status::Absent;
        for end in [a, b] {
            self.nodes[end.index()].degree += u32::from(counts);
            self.nodes[end.index()].built += 1;
        }
    }

    fn remove(&mut self, node: Var, status: Status, losers: &[Var]) {
        self.nodes[node.index()].status = status;
        for loser in losers {
            self.nodes[loser.index()].degree = self.node(*loser).degree.saturating_sub(1);
        }
    }

    fn color(&mut self, node: Var, reg: Reg) {
        self.nodes[node.index()] = Node {
            status: Status::Colored,
            reg: reg.raw() as u16,
            ..*self.node(node)
        };
    }

    fn spill(&mut self, node: Var) {
        self.nodes[node.index()].status = Status::Spilled;
        self.spilled.push(node);
    }

    /// The active list is sorted by the ends of the intervals.
    fn activate(&mut self, var: Var, reg: Reg, facts: &Facts) {
        self.color(var, reg);
        let end = |var: Var| facts.rounds[self.round].intervals[var.index()].end;
        let position = self
            .stack
            .partition_point(|&active| end(active) <= end(var));
        self.stack.insert(position, var);
    }

    fn describe(&mut self, change: Descriptor) {
        use Descriptor::*;
        self.holds.retain(|&(reg, var)| match change {
            Loaded(target, _) => reg != target,
            Computed(target, name) => reg != target && var != name,
            Shared(_, name) | Written(name) | Freed(name) => var != name,
            Stored(_) => true,
            Cleared => false,
        });
        if let Loaded(reg, var) | Computed(reg, var) | Shared(reg, var) = change {
            self.holds.insert(
                self.holds.partition_point(|&entry| entry < (reg, var)),
                (reg, var),
            );
        }
        match change {
            Computed(_, var) | Shared(_, var) => self.stale.grow_and_insert(var.index()),
            Stored(var) | Written(var) | Freed(var) if self.is_stale(var) => {
                self.stale.remove(var.index())
            }
            Cleared => self.stale.clear(),
            _ => {}
        }
    }
}
