//! The temporaries that live within one block, and so can share their homes.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::alloc::pack::{Lifetime, Mentions};
use crate::alloc::{Allocation, Loc};
use crate::ir::flow::Flow;
use crate::ir::{Cell, Function, Point, Var, looks_temporary};

/// The temporaries that are written and then read within one block, with their lifetimes.
pub fn of_blocks(function: &Function, flow: &Flow) -> Vec<Lifetime> {
    let mut seen: IndexVec<Var, Option<Mentions>> = index_vec![None; function.vars.len()];
    for (at, stmt) in function.stmts.iter().enumerate() {
        let block = flow.block_of(at).index();
        stmt.op
            .uses(|var| Mentions::note_read(&mut seen[var], at, Some(block)));
        if let Some(var) = stmt.op.def() {
            Mentions::note_write(&mut seen[var], at, block);
        }
    }
    for var in function.arrivals() {
        seen[var] = None;
    }
    // A result that is written in a loop lives around it, so only the last block's can be packed.
    let last_block = flow.blocks.last().filter(|block| block.succs.is_empty());
    for &var in &function.results {
        seen[var] = match (seen[var], last_block) {
            (Some(mentions), Some(block))
                if mentions.first >= Point::reading(block.stmts.start) =>
            {
                Some(Mentions {
                    last: Point::reading(function.stmts.len()),
                    ..mentions
                })
            }
            _ => None,
        };
    }
    let mut lifetimes = Vec::new();
    for (var, mentions) in seen.into_iter_enumerated() {
        if let Some(Mentions {
            first,
            last,
            only_in: Some(_),
        }) = mentions
            && looks_temporary(function.name_of(var))
        {
            lifetimes.push(Lifetime { first, last, var });
        }
    }
    lifetimes
}

/// What a word of the frame is set aside for.
#[derive(PartialEq, Eq, Hash)]
enum Home {
    /// One location of the packed temporaries.
    Shared(Cell),
    Own(Var),
}

/// A frame word for each home in use, in the order in which the code mentions them.
pub fn cells(allocation: &Allocation, packed: &[(Var, Cell)]) -> IndexVec<Var, Option<Cell>> {
    let location: FxHashMap<Var, Cell> = packed.iter().copied().collect();
    let mut words: FxHashMap<Home, Cell> = FxHashMap::default();
    let mut cells = index_vec![None; allocation.function.vars.len()];
    let mut assign = |loc: Loc| {
        if let Loc::Slot(var) = loc {
            let home = location
                .get(&var)
                .map_or(Home::Own(var), |&cell| Home::Shared(cell));
            let next = Cell::new(words.len());
            cells[var] = Some(*words.entry(home).or_insert(next));
        }
    };
    for line in &allocation.lines {
        line.op.mentions(&mut assign);
    }
    for &loc in &allocation.exit {
        assign(loc);
    }
    cells
}
