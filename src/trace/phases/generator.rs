//! The generators that go statement by statement: next uses, `getreg`, and the descriptors.

use fixedbitset::FixedBitSet;

use crate::ir::{Cell, Reg, StmtId, Var};
use crate::trace::state::refill;
use crate::trace::{LineId, RejectedId};

/// Preparing a block, and then generating its code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GeneratorStep {
    /// The backward scan attaches next uses to a statement.
    NextUse {
        stmt: StmtId,
    },
    /// A temporary gets a location.
    Pack {
        var: Var,
        cell: Cell,
    },
    /// The generator turns to a statement.
    Statement {
        stmt: StmtId,
    },
    /// The answer of `getreg` for a name; without a register, its home in memory.
    GetReg {
        var: Var,
        reg: Option<Reg>,
        rule: GetReg,
        rejected: Option<RejectedId>,
    },
    /// A line of code is emitted.
    Emit {
        line: LineId,
        purpose: Purpose,
    },
    Descriptor(Descriptor),
}

impl GeneratorStep {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::NextUse { .. } => "next-use",
            Self::Pack { .. } => "pack",
            Self::Statement { .. } => "statement",
            Self::GetReg { .. } => "get-reg",
            Self::Emit { .. } => "emit",
            Self::Descriptor(_) => "descriptor",
        }
    }
}

/// Where a name is read next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextUse {
    At(StmtId),
    /// Not read again in the block, but live at its end.
    Live,
    Dead,
}

/// What is attached to one statement: its destination first, then its other operands.
pub type Attached = Vec<(Var, NextUse)>;

/// A register that `getreg` looked at and did not take.
#[derive(Clone, Debug)]
pub struct Rejected {
    pub reg: Reg,
    /// How many stores it would need, or `None` if this statement is using it.
    pub stores: Option<usize>,
    pub next_use: Option<StmtId>,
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
    /// The name is in memory too.
    Stored(Var),
    /// The name has a new value, which is only in memory.
    Written(Var),
    /// The name is dead, and leaves its registers.
    Freed(Var),
    /// All registers are empty.
    Cleared,
}

impl Descriptor {
    /// The name whose places change.
    pub fn name(self) -> Option<Var> {
        match self {
            Self::Loaded(_, var) | Self::Computed(_, var) | Self::Shared(_, var) => Some(var),
            Self::Stored(var) | Self::Written(var) | Self::Freed(var) => Some(var),
            Self::Cleared => None,
        }
    }
}

/// Why the generator emits a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Statement,
    /// To load an operand.
    Operand(Var),
    /// These store a name: because its register is taken, the block ends, a call comes, or the
    /// naive generator stores every result.
    Eviction(Var),
    BlockEnd(Var),
    BeforeCall(Var),
    Result(Var),
}

impl Purpose {
    /// The name that the line loads or stores.
    pub fn name(self) -> Option<Var> {
        match self {
            Self::Statement => None,
            Self::Operand(var)
            | Self::Eviction(var)
            | Self::BlockEnd(var)
            | Self::BeforeCall(var)
            | Self::Result(var) => Some(var),
        }
    }
}

/// A register holds a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Holding {
    pub reg: Reg,
    pub var: Var,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct GeneratorState {
    /// The statement that the generator is at.
    pub statement: usize,
    /// The register descriptors, sorted.
    pub holds: Vec<Holding>,
    /// With `holds`, the address descriptors: the names whose memory is out of date.
    stale: FixedBitSet,
}

impl GeneratorState {
    /// The names that a register holds.
    pub fn held_by(&self, reg: Reg) -> impl Iterator<Item = Var> {
        let first = self.holds.partition_point(|held| held.reg < reg);
        let own = self.holds[first..]
            .iter()
            .take_while(move |held| held.reg == reg);
        own.map(|held| held.var)
    }

    /// The registers that hold a name.
    pub fn holders(&self, var: Var) -> impl Iterator<Item = Reg> {
        self.holds
            .iter()
            .filter(move |held| held.var == var)
            .map(|held| held.reg)
    }

    /// Whether a name's home in memory lacks its current value.
    pub fn is_stale(&self, var: Var) -> bool {
        self.stale.contains(var.index())
    }

    pub(in crate::trace) fn apply(&mut self, step: GeneratorStep) {
        match step {
            GeneratorStep::Statement { stmt } => self.statement = stmt.index(),
            GeneratorStep::Descriptor(change) => self.describe(change),
            GeneratorStep::NextUse { .. }
            | GeneratorStep::Pack { .. }
            | GeneratorStep::GetReg { .. }
            | GeneratorStep::Emit { .. } => {}
        }
    }

    fn describe(&mut self, change: Descriptor) {
        match change {
            Descriptor::Loaded(reg, var) => {
                self.holds.retain(|held| held.reg != reg);
                self.hold(reg, var);
            }
            Descriptor::Computed(reg, var) => {
                self.holds.retain(|held| held.reg != reg && held.var != var);
                self.hold(reg, var);
                self.stale.grow_and_insert(var.index());
            }
            Descriptor::Shared(reg, var) => {
                self.holds.retain(|held| held.var != var);
                self.hold(reg, var);
                self.stale.grow_and_insert(var.index());
            }
            Descriptor::Stored(var) => self.refresh(var),
            Descriptor::Written(var) | Descriptor::Freed(var) => {
                self.holds.retain(|held| held.var != var);
                self.refresh(var);
            }
            Descriptor::Cleared => {
                self.holds.clear();
                self.stale.clear();
            }
        }
    }

    fn hold(&mut self, reg: Reg, var: Var) {
        let new = Holding { reg, var };
        let position = self.holds.partition_point(|&held| held < new);
        self.holds.insert(position, new);
    }

    fn refresh(&mut self, var: Var) {
        if self.is_stale(var) {
            self.stale.remove(var.index());
        }
    }

    /// Becomes a copy of `other`, reusing the large allocations.
    pub(in crate::trace) fn restore(&mut self, other: &Self) {
        *self = Self {
            holds: refill(&mut self.holds, &other.holds),
            stale: refill(&mut self.stale, &other.stale),
            ..*other
        };
    }
}
