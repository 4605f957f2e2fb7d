//! The sentence of each event: what happened and why, with the numbers. This file has translation,
//! the passes, the analyses and the ending.

use super::Scene;
use crate::ir::NodeId;

use crate::ir::flow::Leads;
use crate::ir::tree::{Kind, Translated};
use crate::ir::{Role, StmtId, Var};
use crate::support::words::{count, list};
use crate::trace::{
    BlockStep, BuildStep, Cause, DoneStep, Event, LivenessStep, Node, Pass, RewriteStep, RoundId,
    Status, TransformStep,
};

impl Scene<'_> {
    pub fn sentence(&self) -> String {
        let Some(event) = self.event() else {
            return self.opening();
        };
        let (function, flow) = (self.function(), || self.flow());
        match event {
            Event::Translate { node, made } => self.translation(node, made),
            Event::Transform(TransformStep::Pass { pass, before, after, .. }) => format!("{} Most names live at once: {before} before, {after} after.", purpose(pass)),
            Event::Transform(TransformStep::Change { pass, old, new, about }) => self.change(pass, old.index(), new.index(), about),
            Event::Round(RoundId::FIRST) if function.graph.is_some() => "The graph is given, so there is no liveness to compute.".into(),
            Event::Round(RoundId::FIRST) => {
                format!("First, cut the {} into basic blocks. Each block begins at a leader.", count(function.stmts.len(), "statement"))
            }
            Event::Round(round) => {
                format!("Round {}: the code has changed, so start again with liveness on its {}.", round.number(), count(function.stmts.len(), "statement"))
            }
            Event::Blocks(BlockStep::Leader { block }) => {
                let block_at = &flow().blocks[block];
                let why = match block_at.leads {
                    Leads::First => "it is the first".to_owned(),
                    Leads::Target(from) => format!("statement {} jumps to it", self.number(from)),
                    Leads::AfterJump => format!("it follows `{}`, which ends a block", function.text(block_at.stmts.start - 1)),
                };
                format!("Statement {} is a leader: {why}. It begins block B{}.", self.number(block_at.stmts.start), block.number())
            }
            Event::Blocks(BlockStep::Successors { block }) => {
                let from = &flow().blocks[block];
                let ways = from.succs.iter().map(|next| format!("B{}", next.number())).chain(from.exits.then(|| "the exit".into()));
                let unreachable = if from.reachable { "" } else { " No path from the entry reaches it." };
                format!("B{} ends with `{}`, so it leads to {}.{unreachable}", block.number(), function.text(from.last()), list(ways))
            }
            Event::Blocks(BlockStep::Loop { id: index }) => {
                let found = &flow().loops[index];
                let members = if flow().blocks.len() > 200 { count(found.blocks, "block") } else { list(flow().blocks_in(index).map(|block| format!("B{}", block.number()))) };
                let side = if found.side_entry { " It has a second entry." } else { "" };
                let (latch, header, depth) = (found.latch.number(), found.header.number(), found.depth);
                format!("B{latch} leads back to B{header}, which makes a loop of {members}. At depth {depth}, a use there weighs 10^{depth}.{side}")
            }
            Event::Liveness(LivenessStep::Describe { stmt }) => {
                let (at, (reads, writes)) = (stmt.index(), (self.reads(stmt.index()), self.writes(stmt.index())));
                let (gen_set, kill, succ) = (self.braces(&reads), self.braces(&writes), self.successors(at).join(", "));
                format!("`{}` reads gen = {gen_set} and writes kill = {kill}. Next may come succ = {{{succ}}}.", function.text(at))
            }
            Event::Liveness(LivenessStep::Sweep { number: 1 }) => "Sweep 1: all sets start empty. Go from the last statement to the first, out before in.".into(),
            Event::Liveness(LivenessStep::Sweep { number }) => format!("Sweep {number}: sweep {} changed something, so go through again. Only changes are shown.", number - 1),
            Event::Liveness(LivenessStep::Live { stmt, live_in, live_out, old_in, old_out }) => {
                let (at, (reads, writes)) = (stmt.index(), (self.reads(stmt.index()), self.writes(stmt.index())));
                let (number, out, live) = (self.number(at), self.braces(self.members(live_out)), self.braces(self.members(live_in)));
                let source = match &self.successors(at)[..] {
                    [] => "nothing follows".to_owned(),
                    next => next.iter().map(|next| if next == "exit" { "live at exit".into() } else { format!("in[{next}]") }).collect::<Vec<_>>().join(" ∪ "),
                };
                let gained = if self.state.liveness().sweep > 1 { format!(" gains {} and", self.names(&self.added(old_out, live_out))) } else { String::new() };
                let same = if self.state.liveness().sweep > 1 && self.added(old_in, live_in).is_empty() { ", as before" } else { "" };
                format!("out[{number}]{gained} is {out} ({source}). in[{number}] = gen {} ∪ (out − kill {}) = {live}{same}.", self.braces(&reads), self.braces(&writes))
            }
            Event::Liveness(LivenessStep::Settled { at_entry }) => {
                format!("Sweep {} changed nothing, so the sets are final. Live at entry: {}.", self.state.liveness().sweep, self.names(self.members(at_entry)))
            }
            Event::Build(BuildStep::Nodes) => {
                format!("Build the interference graph on {}. An edge joins two names that cannot share a register.", count(self.trace.visible(self.state.round()).count(), "node"))
            }
            Event::Build(BuildStep::Edge { a, b, stmt, cause }) => format!("Edge {} – {}: {}.", self.name(a), self.name(b), self.cause(a, b, stmt.index(), cause)),
            Event::Build(BuildStep::Crosses { var, stmt, registers }) => {
                let what = if self.is_call(stmt) { "a call, which destroys the caller-saved" } else { "a system call, which uses" };
                let (name, registers) = (self.name(var), self.names(self.members(registers)));
                format!("{name} is live across {}: {what} {registers}. So {name} interferes with each of those.", self.statement(stmt.index()))
            }
            Event::Build(BuildStep::Related { copy }) => {
                let copy = self.round().copies[copy];
                let place = copy.stmt.map_or("The graph has a copy".into(), |at| format!("Statement {} is a copy", self.number(at.index())));
                format!("{place}: if {} and {} get the same register, it vanishes.", self.name(copy.dst), self.name(copy.src))
            }
            Event::Build(BuildStep::Built) => format!("The graph is built, with {}. {}", count(self.state.coloring().edges, "edge"), self.minimum()),
            Event::Rewrite(RewriteStep::Rewrite { .. }) => "Rewrite the code: a name in memory is loaded into a short-lived one before it is read, and stored after it is written.".into(),
            Event::Rewrite(RewriteStep::Insert { stmt }) => match (function.stmts[stmt.index()].role, function.stmts[stmt.index()].op.as_copy()) {
                (Role::Reload, Some((dst, src))) => {
                    format!("Insert `{}` at statement {}: {} is in memory, and is needed in a register, as {}.", function.text(stmt.index()), function.number(stmt.index()), self.name(src), self.name(dst))
                }
                (_, copy) => {
                    let name = copy.map_or("", |(home, _)| self.name(home));
                    format!("Insert `{}` at statement {}: the new value of {name} must reach its home in memory.", function.text(stmt.index()), function.number(stmt.index()))
                }
            },
            Event::Done(DoneStep::Finished) => self.ending(),
            Event::Done(DoneStep::Checked { reads }) => {
                format!("The checker passed: on every path, each of the {} finds its value where it looks. This holds for all inputs.", count(reads as usize, "read"))
            }
            _ => self.coloring(event).or_else(|| self.generating(event)).unwrap_or_default(),
        }
    }

    fn opening(&self) -> String {
        let (function, k) = (self.function(), count(self.k(), "register"));
        match (&function.graph, self.build.settings.allocator) {
            (Some(_), _) => format!("A bare graph, to be colored with {k}."),
            (_, allocator) if allocator.needs_source() => {
                "The stack machine computes everything in one accumulator.".into()
            }
            _ => format!(
                "{} and {}, to be fitted into {k}.",
                count(function.stmts.len(), "statement"),
                count(
                    function
                        .all_vars()
                        .filter(|&var| !self.is_hidden(var))
                        .count(),
                    "name"
                )
            ),
        }
    }

    pub(super) fn cause(&self, a: Var, b: Var, at: usize, cause: Cause) -> String {
        let (a, b) = (self.name(a), self.name(b));
        match cause {
            Cause::Defined => format!(
                "{} defines {a} while {b} is live after it",
                self.statement(at) + ","
            ),
            Cause::Dead => format!(
                "{} writes {a}; nothing reads that, but it still overwrites a register while {b} is live",
                self.statement(at) + ","
            ),
            Cause::Entry => "both are live at entry, so they arrive together".into(),
            Cause::Unreached => format!("both are live before {}", self.statement(at)),
            Cause::Registers => "they are different registers".into(),
            Cause::Given => "it is given".into(),
        }
    }

    /// What is known of the fewest registers that the first round's graph can do with.
    pub fn minimum(&self) -> String {
        if self.state.round() > 0 {
            return format!("Now remove its nodes, with k = {}.", self.trace.k());
        }
        let bound = self.bound();
        let clique = format!("{} all interfere", self.names(&bound.clique));
        match (bound.at_least, bound.enough) {
            (0..=1, 0..=1) => "One register is enough.".into(),
            (least, enough) if least < enough => {
                format!(
                    "It needs from {least} to {enough} registers: {clique}, and the search ran out of budget."
                )
            }
            (least, _) if least == bound.clique.len() => {
                format!("It needs exactly {least} registers: {clique}, and {least} suffice.")
            }
            (least, _) => format!(
                "It needs exactly {least} registers: the largest clique found has {}, but a full search rules out {}.",
                bound.clique.len(),
                least - 1
            ),
        }
    }

    /// Whether the first round's spills were forced.
    pub fn verdict(&self) -> String {
        let (bound, k) = (self.bound(), self.trace.k());
        let constrains = |node: &Node| node.status == Status::Precolored && node.built > 0;
        match () {
            _ if self.state.round() > 0 => {
                "The spills before it did not relieve the pressure enough.".into()
            }
            _ if bound.at_least > k => {
                format!(
                    "A spill was forced: the graph needs {} registers and k is {k}.",
                    bound.at_least
                )
            }
            _ if bound.enough > k => format!(
                "Whether a spill was forced is unknown: the graph needs from {} to {} registers.",
                bound.at_least, bound.enough
            ),
            _ if self.state.coloring().nodes.iter().any(constrains) => format!(
                "The names alone would fit in {}, but calls or precolored nodes narrow the choice.",
                bound.enough
            ),
            _ => format!(
                "The heuristic was unlucky: this graph can be colored with {}.",
                bound.enough
            ),
        }
    }

    fn ending(&self) -> String {
        let Some(allocation) = self.build.allocation(self.unit) else {
            return match (self.build.code(), &self.state.coloring().spilled[..]) {
                (Ok(code), _) => format!(
                    "Done: {}.",
                    count(code.listing.frames[self.unit].insts.len(), "instruction")
                ),
                (_, []) => "Done: every node has a register.".into(),
                (_, spilled) => {
                    format!(
                        "Done: {} spilled. A bare graph has no code to rewrite.",
                        count(spilled.len(), "node")
                    )
                }
            };
        };
        let (loads, stores) = (
            count(allocation.count(Role::Reload), "load"),
            count(allocation.count(Role::Spill), "store"),
        );
        let rounds = self.trace.facts().rounds.len();
        let after = if rounds > 1 {
            format!(" after {rounds} rounds")
        } else {
            String::new()
        };
        let cost = self
            .build
            .code()
            .ok()
            .and_then(|code| code.cost())
            .filter(|_| self.build.units.len() == 1)
            .map(|cost| format!(" The code costs {cost}."));
        let (used, copies) = (
            count(allocation.registers_used().len(), "register"),
            count(allocation.copies_removed(), "copy"),
        );
        format!(
            "Done{after}: {used} used, {loads} and {stores} added, {copies} removed.{}",
            cost.unwrap_or_default()
        )
    }

    fn translation(&self, node: NodeId, step: Translated) -> String {
        let Some(tree) = &self.build.program.tree else {
            return String::new();
        };
        let (routine, function) = (&tree.routines[self.unit], self.function());

        let caption = tree.caption(node, routine, &function.symbols);
        match step {
            Translated::Temporary(var) => {
                format!(
                    "The `{caption}` node gets a new temporary, {}, for its value.",
                    self.name(var)
                )
            }
            Translated::Label(label) => format!(
                "The `{caption}` node makes a new label, {}, to be placed when its code is reached.",
                function.labels[label.index()].name
            ),
            Translated::Statement(at) => {
                use crate::ir::Op;
                let why = match (&function.stmts[at.index()].op, tree[node].kind) {
                    (Op::Branch { .. }, _) => "a condition jumps to its true label when it holds",
                    (Op::Jump(_), Kind::Loop { .. }) => "the loop goes back to its test",
                    (Op::Jump(_), Kind::Break) => "it leaves the loop",
                    (Op::Jump(_), Kind::Continue) => "it goes on to the loop's next pass",
                    (Op::Jump(_), Kind::If | Kind::Choose) => {
                        "the first branch jumps over the second"
                    }
                    (Op::Jump(_), _) => "control goes here when the test has not jumped",
                    (Op::Binary { .. }, Kind::Index { .. }) => {
                        "an index becomes an offset in bytes"
                    }
                    (Op::Load { .. }, _) => "the value is in memory",
                    (Op::Copy { .. } | Op::Store { .. }, _) => "the value goes to its destination",
                    _ => "its operands are ready",
                };
                format!(
                    "For the `{caption}` node, emit `{}`: {why}.",
                    function.text(at.index())
                )
            }
        }
    }

    fn change(&self, pass: Pass, old: usize, new: usize, about: Option<Var>) -> String {
        let (function, before) = (self.function(), self.previous());
        let (was, name) = (before.text(old), about.map_or("it", |var| self.name(var)));
        let now = function
            .stmts
            .get(new)
            .map(|_| function.text(new))
            .unwrap_or_default();
        let kept = self.version().from.get(new) == Some(&Some(StmtId::new(old)));
        let why = match pass {
            Pass::Interchange => {
                return format!(
                    "`{now}` moves above `{was}`: they are independent, and fewer names are then live between them."
                );
            }
            Pass::Wrap => {
                return format!(
                    "Insert `{now}`: {name} must survive calls only from here on, so the other paths save nothing."
                );
            }
            Pass::Jumps
                if !self.trace.facts().versions[self.state.version() - 1]
                    .flow()
                    .is_reachable(old) =>
            {
                "nothing can reach it".to_owned()
            }
            Pass::Jumps if !kept => {
                return format!(
                    "After `{was}` comes a short test or return, so that is copied here and no jump is needed."
                );
            }
            Pass::Jumps => "it jumped to another jump".into(),
            Pass::Narrow => {
                format!("it read three names at once, so its address goes to {name} first")
            }
            Pass::Algebra => "that is known without computing".into(),
            Pass::Common => format!("{name} has that value already"),
            Pass::Dead => format!("nothing reads this value of {name}"),
            Pass::Rename | Pass::Webs => {
                format!("this value has nothing to do with the name's others, so it is {name}")
            }
            Pass::Arguments => "a named value can be given the argument's own register".into(),
            Pass::Constants => {
                format!("{name} is always that constant, which is cheaper to rebuild than to keep")
            }
            Pass::Copies => format!("{name} is only a copy"),
            Pass::Fuse => format!("one instruction does both, so {name} needs no register"),
        };
        if kept {
            format!("`{was}` becomes `{now}`: {why}.")
        } else {
            format!("`{was}` goes: {why}.")
        }
    }
}

fn purpose(pass: Pass) -> &'static str {
    match pass {
        Pass::Narrow => {
            "A store such as p[i] := x reads three registers, more than k, so it is split in two."
        }
        Pass::Algebra => {
            "Algebraic identities: fold constants, and drop operations such as x + 0 and x * 1."
        }
        Pass::Common => "Common subexpressions: reuse a value that the block has computed already.",
        Pass::Dead => "Dead code: remove what computes a value that nothing reads.",
        Pass::Rename => "Rename temporaries, so that each value has a name of its own.",
        Pass::Interchange => {
            "Interchange adjacent independent statements where that lowers the pressure."
        }
        Pass::Arguments => "Turn each param into a copy, which coloring can then remove.",
        Pass::Webs => "Webs: a name that holds unrelated values in turn becomes several names.",
        Pass::Constants => {
            "Rematerialize constants: use the constant itself wherever its name is read."
        }
        Pass::Copies => "Copy propagation: read the original instead of its copy.",
        Pass::Fuse => "Fuse a comparison with its branch, and an offset with its load or store.",
        Pass::Jumps => "Straighten the jumps.",
        Pass::Wrap => "Shrink-wrap: keep the paths that make no call free of saves.",
    }
}
