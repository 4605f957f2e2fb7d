//! Every decision that an allocator can make. An event holds ids and the numbers behind the
//! decision; its sentence is made when it is shown.

use crate::ir::sets::Set;
use crate::ir::{BlockId, LoopId, NodeId, Reg, StmtId, Var};
use crate::support::named::{Named, Spelling};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Start,
    Translate,
    Optimize,
    Blocks,
    Liveness,
    Build,
    Simplify,
    Select,
    Rewrite,
    Intervals,
    Scan,
    NextUse,
    Pack,
    Generate,
    Done,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Translate => "translate",
            Self::Optimize => "transform",
            Self::Blocks => "blocks",
            Self::Liveness => "liveness",
            Self::Build => "build",
            Self::Simplify => "simplify",
            Self::Select => "select",
            Self::Rewrite => "rewrite",
            Self::Intervals => "intervals",
            Self::Scan => "scan",
            Self::NextUse => "next-use",
            Self::Pack => "pack",
            Self::Generate => "generate",
            Self::Done => "done",
        }
    }
}

/// Why two names interfere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The first is defined while the second is live.
    Defined,
    /// The same, though nothing reads that definition.
    Dead,
    Entry,
    /// Both are live where unreachable code begins.
    Unreached,
    Registers,
    Given,
}

/// Why a node leaves the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Removal {
    LowDegree,
    Picked,
    Chosen,
    Candidate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// With the number of significant neighbors that the merged node has.
    Briggs(u32),
    /// With the node whose neighbors were examined.
    George(Var),
}

/// How a spill candidate is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heuristic {
    #[default]
    Cost,
    MostNeighbors,
    FewestNeighbors,
    FewestUses,
}

impl Named for Heuristic {
    const ALL: &'static [Self] = &[
        Self::Cost,
        Self::MostNeighbors,
        Self::FewestNeighbors,
        Self::FewestUses,
    ];

    fn spelling(self) -> Spelling {
        match self {
            Self::Cost => Spelling::new(
                "cost",
                "Uses and definitions, weighted 10^loop depth, over degree",
            ),
            Self::MostNeighbors => Spelling::new("most-neighbors", "The highest degree"),
            Self::FewestNeighbors => Spelling::new("fewest-neighbors", "The lowest degree"),
            Self::FewestUses => {
                Spelling::new("fewest-uses", "The fewest uses and definitions, unweighted")
            }
        }
    }
}

impl Heuristic {
    /// The node with the lowest score is the candidate.
    pub fn score(self, cost: f64, degree: u32) -> f64 {
        match self {
            _ if cost.is_infinite() => f64::INFINITY,
            Self::Cost => cost / f64::from(degree.max(1)),
            Self::MostNeighbors => f64::from(u32::MAX - degree),
            Self::FewestNeighbors => f64::from(degree),
            Self::FewestUses => cost,
        }
    }
}

/// Why select takes one free register rather than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Lowest,
    Partner(Var),
    /// The calling convention wants the value there.
    Convention,
    Chosen,
}

/// A change to the code before allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Narrow,
    Algebra,
    Common,
    Dead,
    Rename,
    Interchange,
    Arguments,
    Webs,
    Constants,
    Copies,
    Fuse,
    Jumps,
    Wrap,
}

/// How finely `tuned` has cut a live range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut {
    #[default]
    Whole,
    Calls,
    Loops,
    Blocks,
    Statements,
}

/// Which rule of `getreg` gave the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GetReg {
    /// The name is there already.
    Held,
    /// The register of this operand, which is not needed there afterwards.
    Operand(Var),
    Empty,
    /// With the number of stores that it takes.
    Evict(u32),
    /// No register: the result goes straight to memory.
    Memory,
    /// The naive generator always takes the same ones.
    Fixed,
    Chosen,
}

/// A change to the register and address descriptors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descriptor {
    /// The register holds only this name, which is still wherever it was.
    Loaded(Reg, Var),
    /// The register holds only this name, which is nowhere else.
    Computed(Reg, Var),
    /// The register holds this name too, which is nowhere else.
    Shared(Reg, Var),
    Stored(Var),
    /// The name has a new value, which is only in memory.
    Written(Var),
    /// The name is dead, and leaves its registers.
    Freed(Var),
    Cleared,
}

/// Why the generator emits a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Statement,
    Operand(Var),
    Eviction(Var),
    BlockEnd(Var),
    BeforeCall(Var),
    Result(Var),
}

/// What the stack machine does with a run of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    /// With the words of the activation record.
    Enter(u32),
    Leave,
    Load,
    Push,
    /// With the number of the temporary.
    Keep(u32),
    Operate,
    Assign,
    Branch,
    Link,
    Call,
    System,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// A step of the translation from source.
    Translate {
        step: u32,
    },
    /// The code becomes a new version, with the register pressure before and after.
    Pass {
        version: u32,
        pass: Pass,
        before: u32,
        after: u32,
    },
    /// One change of that pass, by its positions in the old code and the new. `about` is a variable
    /// it concerns.
    Change {
        pass: Pass,
        old: StmtId,
        new: StmtId,
        about: Option<Var>,
    },

    Round {
        round: u32,
    },
    Leader {
        block: BlockId,
    },
    Successors {
        block: BlockId,
    },
    Loop {
        index: LoopId,
    },
    /// succ, gen and kill of a statement.
    Describe {
        stmt: StmtId,
    },
    Sweep {
        number: u32,
    },
    Live {
        stmt: StmtId,
        live_in: Set,
        live_out: Set,
        old_in: Set,
        old_out: Set,
    },
    Settled {
        at_entry: Set,
    },

    Nodes,
    Edge {
        a: Var,
        b: Var,
        stmt: StmtId,
        cause: Cause,
    },
    /// A name is live across a statement that destroys these registers.
    Crosses {
        var: Var,
        stmt: StmtId,
        registers: Set,
    },
    Related {
        copy: u32,
    },
    Built,

    Push {
        node: Var,
        neighbors: Set,
        why: Removal,
    },
    /// `keep` absorbs `gone`, and ends with this degree. `shared` were neighbors of both.
    Coalesce {
        copy: u32,
        keep: Var,
        gone: Var,
        shared: Set,
        degree: u32,
        test: Test,
    },
    /// Briggs found the `significant` neighbors, or at least those; George found the `blockers`.
    Refuse {
        copy: u32,
        significant: Set,
        all: bool,
        blockers: Set,
    },
    /// The two sides interfere, so the copy stays.
    Constrained {
        copy: u32,
    },
    /// The two sides are one node already.
    Redundant {
        copy: u32,
    },
    Freeze {
        node: Var,
    },
    Frozen {
        copy: u32,
    },
    /// Simplify is stuck. `rivals` are the next best; without a heuristic, the user chose.
    Candidate {
        node: Var,
        rivals: Set,
        by: Option<Heuristic>,
    },
    /// The pessimistic way out: spill it now.
    Discard {
        node: Var,
        neighbors: Set,
    },
    Color {
        node: Var,
        reg: Reg,
        neighbors: Set,
        why: Preference,
    },
    NoColor {
        node: Var,
        neighbors: Set,
    },

    Spill {
        var: Var,
    },
    /// `tuned` cuts a live range, or cuts it finer.
    Split {
        var: Var,
        cut: Cut,
    },
    /// `tuned` weighs saving a name around calls against a callee-saved register, in accesses per call.
    Weigh {
        var: Var,
        around: f32,
        callee: f32,
    },
    Rewrite {
        version: u32,
    },
    Insert {
        stmt: StmtId,
    },

    Interval {
        var: Var,
    },
    Expire {
        var: Var,
        by: Var,
    },
    Take {
        var: Var,
        reg: Reg,
        chosen: bool,
    },
    /// No register is free for `var`, so `victim` is spilled: itself, or the one whose register it
    /// takes.
    Evict {
        var: Var,
        victim: Var,
        chosen: bool,
    },

    NextUse {
        stmt: StmtId,
    },
    Pack {
        var: Var,
        cell: u32,
    },
    /// The generator turns to a statement.
    Statement {
        stmt: StmtId,
    },
    GetReg {
        var: Var,
        reg: Option<Reg>,
        rule: GetReg,
        rejected: u32,
    },
    Emit {
        line: u32,
        purpose: Purpose,
    },
    Descriptor(Descriptor),

    /// NT of a node: the temporaries that evaluating it needs.
    Need {
        node: NodeId,
        temporaries: u32,
    },
    /// A few of the stack machine's instructions, which form one line.
    Generate {
        node: NodeId,
        line: u32,
        deed: Deed,
    },

    Finished,
    /// The checker has passed this many reads.
    Checked {
        reads: u32,
    },
}

impl Event {
    /// The phase that the event begins or belongs to; `None` continues the current one.
    pub fn phase(&self) -> Option<Phase> {
        use Event::*;
        Some(match self {
            Translate { .. } => Phase::Translate,
            Pass { .. } | Change { .. } | Weigh { .. } => Phase::Optimize,
            Round { round: 0 } | Leader { .. } | Successors { .. } | Loop { .. } => Phase::Blocks,
            Round { .. } | Describe { .. } | Sweep { .. } | Live { .. } | Settled { .. } => {
                Phase::Liveness
            }
            Nodes | Edge { .. } | Crosses { .. } | Related { .. } | Built => Phase::Build,
            Push { .. }
            | Coalesce { .. }
            | Refuse { .. }
            | Constrained { .. }
            | Redundant { .. } => Phase::Simplify,
            Freeze { .. } | Frozen { .. } | Candidate { .. } | Discard { .. } => Phase::Simplify,
            Color { .. } | NoColor { .. } => Phase::Select,
            Spill { .. } | Split { .. } => return None,
            Rewrite { .. } | Insert { .. } => Phase::Rewrite,
            Interval { .. } => Phase::Intervals,
            Expire { .. } | Take { .. } | Evict { .. } => Phase::Scan,
            NextUse { .. } => Phase::NextUse,
            Pack { .. } | Need { .. } => Phase::Pack,
            Statement { .. } | GetReg { .. } | Emit { .. } | Descriptor(_) | Generate { .. } => {
                Phase::Generate
            }
            Finished | Checked { .. } => Phase::Done,
        })
    }

    /// The name of its kind in `trace` output.
    pub fn kind(&self) -> String {
        let debug = format!("{self:?}");
        let mut kind = String::new();
        for c in debug.chars().take_while(char::is_ascii_alphabetic) {
            if c.is_uppercase() && !kind.is_empty() {
                kind.push('-');
            }
            kind.push(c.to_ascii_lowercase());
        }
        kind
    }

    /// Whether it sends a value to memory for want of a register.
    pub fn is_spill(&self) -> bool {
        use Event::*;
        matches!(
            self,
            NoColor { .. }
                | Discard { .. }
                | Evict { .. }
                | Emit {
                    purpose: Purpose::Eviction(_),
                    ..
                }
        )
    }
}
