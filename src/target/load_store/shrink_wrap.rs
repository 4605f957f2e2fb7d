//! Shrink-wrapping: building a frame only on the paths that need one.

use super::frame::Placed;
use crate::alloc::{Line, Loc};
use crate::analysis::frame_region::FrameRegion;
use crate::ir::Op;
use crate::ir::flow::Flow;
use crate::target::walk::Walk;

/// How a line stands to the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Outside,
    /// The frame is built just before it.
    Opens,
    Inside,
}

/// The framing of each line, or `None` if the frame is needed from the start.
pub fn shrink_wrap(placed: Placed, walk: &Walk) -> Option<Vec<Framing>> {
    let allocation = placed.allocation;
    let lines = &allocation.lines;
    let arrives_in_frame = allocation
        .entry
        .iter()
        .any(|arrival| is_in_frame(placed, arrival.loc));
    if walk.is_target(lines.len()) || arrives_in_frame || !allocation.function.locals.is_empty() {
        return None;
    }
    let flow = Flow::of(&allocation.function);
    let needy = (0..lines.len()).filter(|&at| needs_frame(placed, &lines[at]));
    let region = FrameRegion::around(&flow, needy);
    if !region.spares_entry() {
        return None;
    }
    let framing = |at: usize| {
        let block = flow.block_of(at);
        if !region.contains(block) {
            Framing::Outside
        } else if flow.blocks[block].stmts.start == at && region.opens_at(block) {
            Framing::Opens
        } else {
            Framing::Inside
        }
    };
    Some((0..lines.len()).map(framing).collect())
}

/// Whether a location is a word of the frame, or a register that must be saved there.
fn is_in_frame(placed: Placed, loc: Loc) -> bool {
    match loc {
        Loc::Reg(reg) => placed.convention.is_callee_saved(placed.registers[reg]),
        Loc::Slot(_) => true,
    }
}

fn needs_frame(placed: Placed, line: &Line) -> bool {
    let mut needs = matches!(line.op, Op::Call { .. } | Op::Arg { .. });
    line.op.mentions(|loc| needs |= is_in_frame(placed, loc));
    needs
}
