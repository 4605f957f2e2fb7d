//! Machine code. Each instruction remembers the statement that it came from.
//!
//! A machine is a folder here and an entry in `Target::ALL`. It describes itself as a `Machine`,
//! and what it emits implements `Instructions`, which also makes its processor. A machine whose
//! operands are in registers builds on `load_store`.

mod code;
mod draft;
mod instructions;
mod linkage;
mod listing;
mod load_store;
mod machine;
mod mips;
mod parallel;
mod site;
mod textbook;
mod walk;

pub use code::{Code, Watched};
use draft::Draft;
use instructions::Instructions;
use linkage::Linkage;
pub use listing::{Frame, Listing, Mark, Row, Slot};
pub use machine::{Frames, Job, Machine, Target};
pub use site::{Site, Why};

use crate::alloc::Allocation;

/// The labels that stand before each line, among those that something jumps to.
fn labels_by_line(allocation: &Allocation) -> Vec<Vec<crate::ir::Label>> {
    let mut labels = vec![Vec::new(); allocation.lines.len() + 1];
    for label in allocation.lines.iter().flat_map(|line| line.op.targets()) {
        let here = &mut labels[allocation.target(label)];
        if !here.contains(&label) {
            here.push(label);
        }
    }
    labels
}

/// What is left of a line's jumps when those to the very next instruction are dropped.
struct Jumps {
    /// The conditional jump, and whether its test is negated.
    branch: Option<(crate::ir::Label, bool)>,
    jump: Option<crate::ir::Label>,
    /// A later line, a plain jump, that this one has taken over.
    absorbed: Option<usize>,
}

impl Jumps {
    fn at(allocation: &Allocation, labels: &[Vec<crate::ir::Label>], at: usize) -> Self {
        use crate::ir::Op;
        let lines = &allocation.lines;
        let is_empty = |line: &crate::alloc::Line| {
            line.vanishes() || matches!(line.op, Op::Label(_) | Op::Nop)
        };
        let follows = |label, after: usize| {
            let target = allocation.target(label);
            target > after && lines[after + 1..target].iter().all(is_empty)
        };
        let (then, otherwise, absorbed) =
            match (&lines[at].op, lines.get(at + 1).map(|next| &next.op)) {
                (
                    &Op::Branch {
                        then,
                        otherwise: None,
                        ..
                    },
                    Some(&Op::Jump(other)),
                ) if labels[at + 1].is_empty() && follows(then, at + 1) => {
                    (Some(then), Some(other), Some(at + 1))
                }
                (
                    &Op::Branch {
                        then, otherwise, ..
                    },
                    _,
                ) => (Some(then), otherwise, None),
                (op, _) => (None, op.targets().next(), None),
            };
        match (then, otherwise) {
            (Some(then), Some(otherwise)) if follows(then, absorbed.unwrap_or(at)) => Self {
                branch: Some((otherwise, true)),
                jump: None,
                absorbed,
            },
            _ => Self {
                branch: then.map(|then| (then, false)),
                jump: otherwise.filter(|&label| !follows(label, at)),
                absorbed,
            },
        }
    }
}
