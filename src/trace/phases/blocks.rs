//! Finding the blocks, the flow graph and the loops.

use crate::ir::{BlockId, LoopId};

/// One finding about the flow of control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlockStep {
    /// A block is found, by its leader.
    Leader {
        block: BlockId,
    },
    /// A block gets its edges.
    Successors {
        block: BlockId,
    },
    Loop {
        id: LoopId,
    },
}

impl BlockStep {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Leader { .. } => "leader",
            Self::Successors { .. } => "successors",
            Self::Loop { .. } => "loop",
        }
    }
}

/// How many blocks, blocks with their edges, and loops have been found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BlockState {
    pub leaders: usize,
    pub connected: usize,
    pub loops: usize,
}

impl BlockState {
    /// Only the first round spells these steps out. Later ones know everything from their start.
    pub(in crate::trace) const ALL_FOUND: Self = Self {
        leaders: usize::MAX,
        connected: usize::MAX,
        loops: usize::MAX,
    };

    pub(in crate::trace) fn apply(&mut self, step: BlockStep) {
        match step {
            BlockStep::Leader { block } => self.leaders = block.index() + 1,
            BlockStep::Successors { block } => self.connected = block.index() + 1,
            BlockStep::Loop { id } => self.loops = id.index() + 1,
        }
    }
}
