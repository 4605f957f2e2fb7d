//! The stack machines, which generate code from the syntax tree.

use crate::ir::NodeId;
use crate::trace::LineId;

/// Counting the temporaries, and then generating the code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StackStep {
    /// NT of a node: the temporaries that evaluating it needs.
    Need { node: NodeId, temporaries: u32 },
    /// A few of the stack machine's instructions, which form one line.
    Generate {
        node: NodeId,
        line: LineId,
        deed: Deed,
    },
}

impl StackStep {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Need { .. } => "need",
            Self::Generate { .. } => "generate",
        }
    }
}

/// What the stack machine does with a run of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    /// With the words of the activation record.
    Enter(u32),
    Leave,
    /// A value goes to the accumulator.
    Load,
    Push,
    /// With the number of the temporary.
    Keep(u32),
    Operate,
    Assign,
    Branch,
    /// The frame pointer is saved for a call.
    Link,
    Call,
    /// A system call.
    System,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StackState {
    /// How many lines have been generated.
    pub lines: usize,
}

impl StackState {
    pub(in crate::trace) fn apply(&mut self, step: StackStep) {
        match step {
            StackStep::Need { .. } => {}
            StackStep::Generate { line, .. } => self.lines = line.index() + 1,
        }
    }
}
