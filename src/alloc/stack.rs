//! The stack machines. They allocate no registers, so all of their work is the machine's.

use super::{Allocator, Method, Panes, RegisterUse};
use crate::analysis::cost::CostModel;
use crate::support::named::Spelling;
use crate::trace::Phase;

/// Where a stack machine keeps a value that waits for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Temporaries {
    Pushed,
    /// At fixed offsets.
    InFrame,
}

pub static STACK: Allocator = Allocator {
    spelling: Spelling::new("stack", "The accumulator stack machine (source input only)"),
    rank: 0,
    method: Method::OnSyntaxTree(Temporaries::Pushed),
    phases: &[Phase::Generate],
    cost_model: CostModel::LoopDepth,
    register_use: RegisterUse::Numbered,
    panes: Panes::StackMachine,
};

pub static FRAME: Allocator = Allocator {
    spelling: Spelling::new(
        "frame",
        "The same with temporaries at fixed frame offsets (source input only)",
    ),
    rank: 1,
    method: Method::OnSyntaxTree(Temporaries::InFrame),
    phases: &[Phase::Pack, Phase::Generate],
    ..STACK
};
