//! A function's stack frame. From the stack pointer up: outgoing arguments past the fourth, homes,
//! values set aside by `param`, saved registers, local arrays, and then the caller's outgoing
//! arguments.

use super::{CONVENTION, RA, Register};
use crate::alloc::{Allocation, Arrival, Line, Loc};
use crate::analysis::frame_region::FrameRegion;
use crate::ir::flow::Flow;
use crate::ir::{Op, Operand};
use crate::support::words::join;
use crate::target::Slot;

pub struct Layout {
    pub size: i32,
    /// By cell.
    homes: Vec<i32>,
    pub staged: i32,
    pub saves: Vec<(Register, i32)>,
    pub locals: Vec<i32>,
    pub local_bytes: i32,
    /// By line: the argument position that a `param` can go straight to.
    pub direct: Vec<Option<usize>>,
}

impl Layout {
    /// A function that is not `called` never returns, and so saves nothing.
    pub fn of(
        allocation: &Allocation,
        machine: &[Register],
        labelled: impl Fn(usize) -> bool,
        called: bool,
    ) -> Self {
        let lines = &allocation.lines;
        let direct = direct_arguments(lines, labelled);
        let passed = lines
            .iter()
            .map(|line| {
                if let Op::Call { args, .. } = &line.op {
                    Some(args.len())
                } else {
                    None
                }
            })
            .max()
            .flatten();
        let mut next = 4 * passed.unwrap_or(0).saturating_sub(4) as i32;
        let mut take = |bytes: i32| {
            next += bytes;
            next - bytes
        };

        // A parameter that arrives on the stack and lives in memory stays where it is.
        let mut arrives_at: Vec<Option<usize>> = vec![None; allocation.cell_count()];
        let position: rustc_hash::FxHashMap<_, _> = allocation
            .reference
            .params
            .iter()
            .zip(0..)
            .skip(4)
            .filter(|_| called)
            .collect();
        for Arrival { var, loc } in &allocation.entry {
            if let (Loc::Slot(home), Some(&position)) = (loc, position.get(var)) {
                allocation.cells[home.index()]
                    .into_iter()
                    .for_each(|cell| arrives_at[cell.index()] = Some(position));
            }
        }
        let own: Vec<i32> = arrives_at
            .iter()
            .map(|arrives| take(if arrives.is_none() { 4 } else { 0 }))
            .collect();
        let any_staged = lines
            .iter()
            .zip(&direct)
            .any(|(line, direct)| matches!(line.op, Op::Arg { .. }) && direct.is_none());
        let staged = take(if any_staged {
            4 * allocation.function.staged() as i32
        } else {
            0
        });
        let used = allocation
            .registers_used()
            .into_iter()
            .map(|reg| machine[reg.index()])
            .filter(|register| CONVENTION.is_callee_saved(*register));
        let saves = used
            .chain(passed.map(|_| RA))
            .filter(|_| called)
            .map(|register| (register, take(4)))
            .collect();
        let locals = allocation
            .function
            .locals
            .iter()
            .map(|local| take(local.bytes as i32))
            .collect();
        let local_bytes = allocation
            .function
            .locals
            .iter()
            .map(|local| local.bytes as i32)
            .sum();
        let size = (take(0) as u32).next_multiple_of(CONVENTION.frame_alignment) as i32;
        let homes = arrives_at
            .iter()
            .zip(own)
            .map(|(arrives, own)| arrives.map_or(own, |position| size + 4 * (position as i32 - 4)))
            .collect();
        Self {
            size,
            homes,
            staged,
            saves,
            locals,
            local_bytes,
            direct,
        }
    }

    pub fn home(&self, allocation: &Allocation, var: crate::ir::Var) -> i32 {
        allocation.cells[var.index()].map_or(0, |cell| self.homes[cell.index()])
    }

    /// The words of the frame by name, the highest first.
    pub fn slots(&self, allocation: &Allocation) -> Vec<Slot> {
        let function = &allocation.function;
        let mut sharers = vec![Vec::new(); self.homes.len()];
        for var in function.all_vars() {
            allocation.cells[var.index()]
                .into_iter()
                .for_each(|cell| sharers[cell.index()].push(function.name_of(var)));
        }
        let homes = self
            .homes
            .iter()
            .zip(sharers)
            .map(|(&offset, names)| (offset, join(names.iter().take(6), "/")));
        let saves = self
            .saves
            .iter()
            .map(|&(register, offset)| (offset, format!("saved {}", CONVENTION.name(register))));
        let locals = function
            .locals
            .iter()
            .zip(&self.locals)
            .flat_map(|(local, &start)| {
                let name = move |word: i32| {
                    if local.scalar {
                        local.name.clone()
                    } else {
                        format!("{}[{word}]", local.name)
                    }
                };
                (0..(local.bytes as i32 / 4).min(16))
                    .map(move |word| (start + 4 * word, name(word)))
            });
        let mut slots: Vec<Slot> = homes
            .chain(saves)
            .chain(locals)
            .map(|(offset, name)| Slot {
                offset: offset - self.size,
                name,
            })
            .collect();
        slots.sort_by_key(|slot| -slot.offset);
        slots
    }
}

/// A `param` goes straight to its argument's place if its call is the next one, in the same block.
fn direct_arguments(lines: &[Line], labelled: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let mut direct = vec![None; lines.len()];
    let mut positions = rustc_hash::FxHashMap::default();
    for (at, line) in lines.iter().enumerate().rev() {
        if line.op.ends_block()
            || labelled(at + 1)
            || matches!(
                line.op,
                Op::Call { .. } | Op::Print { .. } | Op::Alloc { .. } | Op::Read { .. }
            )
        {
            positions.clear();
        }
        let mut position = 0;
        line.op.operands(|operand| {
            if let Operand::Staged(depth) = *operand {
                positions.insert(depth, position);
            }
            position += 1;
        });
        if let Op::Arg { depth, .. } = line.op {
            direct[at] = positions.remove(&depth);
        }
    }
    direct
}

/// For each line of a shrink-wrapped function: whether it runs inside the frame, and whether the
/// frame is built there. `None` if the frame is needed from the start.
pub fn shrink_wrap(allocation: &Allocation, machine: &[Register]) -> Option<Vec<(bool, bool)>> {
    let (lines, flow) = (&allocation.lines, Flow::of(&allocation.function));
    let in_frame = |loc: Loc| !matches!(loc, Loc::Reg(reg) if !CONVENTION.is_callee_saved(machine[reg.index()]));
    let jumps_to_end = lines
        .iter()
        .flat_map(|line| line.op.targets())
        .any(|label| allocation.target(label) == lines.len());
    if jumps_to_end
        || allocation.entry.iter().any(|entry| in_frame(entry.loc))
        || !allocation.function.locals.is_empty()
    {
        return None;
    }
    let needs = |line: &Line| {
        let mut needs = matches!(line.op, Op::Call { .. } | Op::Arg { .. });
        line.op.mentions(|loc| needs |= in_frame(loc));
        needs
    };
    let framed = FrameRegion::around(&flow, (0..lines.len()).filter(|&at| needs(&lines[at])));
    let of_line = |at: usize| {
        let block = flow.block_of(at);
        (
            framed.contains(block),
            flow.blocks[block].stmts.start == at && framed.opens_at(block),
        )
    };
    framed
        .spares_entry()
        .then(|| (0..lines.len()).map(of_line).collect())
}
