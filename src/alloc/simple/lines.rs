//! The code that a statement-by-statement generator has emitted so far.

use std::sync::Arc;

use crate::alloc::{Allocation, Line, Loc, transfer};
use crate::ir::{Function, Op, Reg, Role, StmtId, Var};
use crate::support::error::Result;
use crate::trace::{Descriptor, GeneratorStep, LineId, Purpose, Recorder};

pub struct Lines {
    function: Arc<Function>,
    lines: Vec<Line>,
    /// The first line of each statement begun.
    starts: Vec<usize>,
    block_ended: bool,
}

impl Lines {
    pub fn new(function: &Arc<Function>) -> Self {
        Self {
            function: function.clone(),
            lines: Vec::new(),
            starts: Vec::new(),
            block_ended: false,
        }
    }

    pub fn begin(&mut self, recorder: &mut Recorder, at: usize) -> Result<()> {
        self.starts.push(self.lines.len());
        recorder.emit(GeneratorStep::Statement {
            stmt: StmtId::new(at),
        });
        if std::mem::take(&mut self.block_ended) && !recorder.state().generator().holds.is_empty() {
            recorder.emit(GeneratorStep::Descriptor(Descriptor::Cleared));
        }
        recorder.check()
    }

    /// The next statement begins a block, and so finds the registers empty.
    pub fn end_block(&mut self) {
        self.block_ended = true;
    }

    fn emit(&mut self, recorder: &mut Recorder, op: Op<Loc>, role: Role, purpose: Purpose) {
        recorder.emit(GeneratorStep::Emit {
            line: LineId::new(self.lines.len()),
            purpose,
        });
        self.lines.push(Line {
            op,
            stmt: StmtId::new(self.starts.len() - 1),
            role,
        });
    }

    pub fn own(&mut self, recorder: &mut Recorder, op: Op<Loc>) {
        self.emit(recorder, op, Role::Own, Purpose::Statement);
    }

    pub fn load(&mut self, recorder: &mut Recorder, reg: Reg, var: Var) {
        self.bring(recorder, reg, var, Loc::Slot(var));
    }

    pub fn bring(&mut self, recorder: &mut Recorder, reg: Reg, var: Var, from: Loc) {
        self.emit(
            recorder,
            transfer(Loc::Reg(reg), from),
            Role::Reload,
            Purpose::Operand(var),
        );
        recorder.emit(GeneratorStep::Descriptor(Descriptor::Loaded(reg, var)));
    }

    pub fn store(&mut self, recorder: &mut Recorder, reg: Reg, var: Var, purpose: Purpose) {
        self.emit(
            recorder,
            transfer(Loc::Slot(var), Loc::Reg(reg)),
            Role::Spill,
            purpose,
        );
        recorder.emit(GeneratorStep::Descriptor(Descriptor::Stored(var)));
    }

    /// The allocation, in which every value arrives and leaves in its home. The caller gives the
    /// homes their cells.
    pub fn finish(mut self) -> Allocation {
        self.starts.push(self.lines.len());
        Allocation {
            labels: self
                .function
                .labels
                .iter()
                .map(|label| self.starts[label.at.index()])
                .collect(),
            entry: self
                .function
                .arrivals()
                .map(|var| (var, Loc::Slot(var)))
                .collect(),
            exit: self
                .function
                .results
                .iter()
                .map(|&var| Loc::Slot(var))
                .collect(),
            cells: Vec::new(),
            shrink_wrapped: false,
            lines: self.lines,
            reference: self.function.clone(),
            function: self.function,
        }
    }
}
