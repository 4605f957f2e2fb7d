//! Shrink-wrapping: the blocks that run inside a frame when only some of them need one.
//!
//! The frame is built on the way into the region and stays until the function returns. So the
//! region has everything that it reaches, and none of its blocks is entered both from inside and
//! from outside.

use index_vec::{IndexVec, index_vec};

use crate::ir::BlockId;
use crate::ir::flow::Flow;

pub struct FrameRegion<'a> {
    flow: &'a Flow,
    inside: IndexVec<BlockId, bool>,
}

impl<'a> FrameRegion<'a> {
    /// The smallest region that has the statements at these positions.
    pub fn around(flow: &'a Flow, stmts: impl IntoIterator<Item = usize>) -> Self {
        let mut inside = index_vec![false; flow.blocks.len()];
        let mut joined = index_vec![false; flow.blocks.len()];
        let reachable = stmts.into_iter().filter(|&at| flow.is_reachable(at));
        let mut work: Vec<BlockId> = reachable.map(|at| flow.block_of(at)).collect();
        while let Some(block) = work.pop() {
            if inside[block] {
                continue;
            }
            inside[block] = true;
            for &next in &flow.blocks[block].succs {
                if !joined[next] {
                    joined[next] = true;
                    work.push(next);
                    work.extend(flow.reachable_preds(next));
                }
            }
        }
        Self { flow, inside }
    }

    pub fn contains(&self, block: BlockId) -> bool {
        self.inside[block]
    }

    /// Whether the frame is needed from the start.
    pub fn has_entry(&self) -> bool {
        self.inside.first() == Some(&true)
    }

    /// Whether the function has code, and begins without a frame.
    pub fn spares_entry(&self) -> bool {
        self.inside.first() == Some(&false)
    }

    /// Whether control comes into the region at `block`, which is not the entry.
    pub fn opens_at(&self, block: BlockId) -> bool {
        let preds = &self.flow.blocks[block].preds;
        self.inside[block] && !self.has_entry() && preds.iter().all(|&pred| !self.inside[pred])
    }
}
