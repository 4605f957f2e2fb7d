//! Packs names into shared memory locations: each takes the first location that holds no live name.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Allocation, Loc};
use crate::ir::Var;

/// A name, with the first and last position at which it matters.
pub type Lifetime = (u32, u32, Var);

/// The location of each name, in the order in which the lifetimes begin.
pub fn first_fit(mut lifetimes: Vec<Lifetime>) -> Vec<(Var, u32)> {
    lifetimes.sort_unstable();
    let mut busy: BinaryHeap<Reverse<(u32, u32)>> = BinaryHeap::new();
    let mut free: BinaryHeap<Reverse<u32>> = BinaryHeap::new();
    let place = |(start, end, var): Lifetime| {
        while let Some(&Reverse((_, cell))) = busy.peek().filter(|next| next.0.0 < start) {
            busy.pop();
            free.push(Reverse(cell));
        }
        let cell = free.pop().map_or(busy.len() as u32, |cell| cell.0);
        busy.push(Reverse((end, cell)));
        (var, cell)
    };
    lifetimes.into_iter().map(place).collect()
}

/// A frame word for each home that the lines mention.
///
/// A home matters from its first mention to its last. Unless it is written and then read within one
/// block, a backward jump can carry it further, so its lifetime takes in the whole of any loop that
/// it begins or ends in.
pub fn homes(allocation: &Allocation) -> Vec<Option<u32>> {
    let lines = &allocation.lines;
    let end = 2 * lines.len() as u32 + 1;
    let mut starts_block = vec![false; lines.len() + 1];
    let mut loops: Vec<(u32, u32)> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        starts_block[at + 1] |= line.op.ends_block();
        for target in line.op.targets().map(|label| allocation.target(label)) {
            starts_block[target] = true;
            loops.extend((target <= at).then_some((2 * target as u32 + 1, 2 * at as u32 + 2)));
        }
    }
    loops.sort_unstable();
    loops.dedup_by(|next, kept| {
        let overlaps = next.0 <= kept.1;
        kept.1 = if overlaps { kept.1.max(next.1) } else { kept.1 };
        overlaps
    });
    let around = |position: u32| {
        let found = loops.get(loops.partition_point(|range| range.1 < position));
        found
            .copied()
            .filter(|range| range.0 <= position)
            .unwrap_or((position, position))
    };

    // For each home: its first and last mention, and the block that it is local to.
    let mut seen: Vec<Option<(u32, u32, Option<usize>)>> =
        vec![None; allocation.function.vars.len()];
    let mut mention = |loc: Loc, position: u32, block: Option<usize>, writes: bool| {
        if let Loc::Slot(var) = loc {
            let (first, _, local) =
                seen[var.index()].unwrap_or((position, 0, block.filter(|_| writes)));
            seen[var.index()] = Some((first, position, local.filter(|_| local == block)));
        }
    };
    let mut block = 0;
    for (at, line) in lines.iter().enumerate() {
        block += usize::from(starts_block[at]);
        line.op
            .uses(|loc| mention(loc, 2 * at as u32 + 1, Some(block), false));
        line.op
            .def()
            .into_iter()
            .for_each(|loc| mention(loc, 2 * at as u32 + 2, Some(block), true));
    }
    allocation
        .exit
        .iter()
        .for_each(|&loc| mention(loc, end, None, false));
    for &(_, loc) in &allocation.entry {
        if let Loc::Slot(var) = loc {
            seen[var.index()] = seen[var.index()].map(|(_, last, _)| (0, last, None));
        }
    }

    let lifetime = |var: Var| match seen[var.index()]? {
        (first, last, Some(_)) => Some((first, last, var)),
        (first, last, None) => Some((around(first).0, around(last).1, var)),
    };
    let mut cells = vec![None; seen.len()];
    for (var, cell) in first_fit(
        allocation
            .function
            .all_vars()
            .filter_map(lifetime)
            .collect(),
    ) {
        cells[var.index()] = Some(cell);
    }
    cells
}
