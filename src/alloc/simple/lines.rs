//! The code that a statement-by-statement generator has emitted so far.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::alloc::{Allocation, Arrival, Line, Loc};
use crate::ir::{Cell, Function, Op, Reg, Role, StmtId, Var};
use crate::support::error::Result;
use crate::trace::{Descriptor, GeneratorStep, LineId, Purpose, Recorder};

pub struct Lines {
    function: Arc<Function>,
    lines: Vec<Line>,
    /// The first line of each statement begun.
    starts: IndexVec<StmtId, usize>,
    block_ended: bool,
}

impl Lines {
    pub fn new(function: &Arc<Function>) -> Self {
        Self {
            function: function.clone(),
            lines: Vec::new(),
            starts: IndexVec::new(),
            block_ended: false,
        }
    }

    /// Turns to the next statement.
    pub fn begin(&mut self, recorder: &mut Recorder) -> Result<()> {
        let stmt = self.starts.push(self.lines.len());
        recorder.emit(GeneratorStep::Statement { stmt });
        if self.block_ended {
            self.block_ended = false;
            Self::clear_registers(recorder);
        }
        recorder.check()
    }

    /// The next statement begins a block, and so finds the registers empty.
    pub fn end_block(&mut self) {
        self.block_ended = true;
    }

    /// Forgets what the registers hold, if they hold anything.
    pub fn clear_registers(recorder: &mut Recorder) {
        if !recorder.state().generator().holds.is_empty() {
            recorder.emit(GeneratorStep::Descriptor(Descriptor::Cleared));
        }
    }

    fn emit(&mut self, recorder: &mut Recorder, op: Op<Loc>, role: Role, purpose: Purpose) {
        let line = LineId::new(self.lines.len());
        recorder.emit(GeneratorStep::Emit { line, purpose });
        let stmt = self.starts.last_idx();
        self.lines.push(Line { op, stmt, role });
    }

    /// Emits the statement itself.
    pub fn own(&mut self, recorder: &mut Recorder, op: Op<Loc>) {
        self.emit(recorder, op, Role::Own, Purpose::Statement);
    }

    /// Loads a name from its home.
    pub fn load(&mut self, recorder: &mut Recorder, reg: Reg, var: Var) {
        self.bring(recorder, reg, var, Loc::Slot(var));
    }

    /// Copies a name into `reg` from wherever it is.
    pub fn bring(&mut self, recorder: &mut Recorder, reg: Reg, var: Var, from: Loc) {
        let op = Op::copy(Loc::Reg(reg), from);
        self.emit(recorder, op, Role::Reload, Purpose::Operand(var));
        recorder.emit(GeneratorStep::Descriptor(Descriptor::Loaded(reg, var)));
    }

    pub fn store(&mut self, recorder: &mut Recorder, reg: Reg, var: Var, purpose: Purpose) {
        let op = Op::copy(Loc::Slot(var), Loc::Reg(reg));
        self.emit(recorder, op, Role::Spill, purpose);
        recorder.emit(GeneratorStep::Descriptor(Descriptor::Stored(var)));
    }

    /// The allocation, in which every value arrives and leaves in its home. `cells` gives the homes
    /// their words.
    pub fn finish(
        mut self,
        cells: impl FnOnce(&Allocation) -> IndexVec<Var, Option<Cell>>,
    ) -> Allocation {
        self.starts.push(self.lines.len());
        let function = self.function;
        let at_home = |var: Var| Arrival {
            var,
            loc: Loc::Slot(var),
        };
        let mut allocation = Allocation {
            labels: function
                .labels
                .iter()
                .map(|label| self.starts[label.at])
                .collect(),
            entry: function.arrivals().map(at_home).collect(),
            exit: function.results.iter().map(|&var| Loc::Slot(var)).collect(),
            cells: IndexVec::new(),
            shrink_wrapped: false,
            lines: self.lines,
            reference: function.clone(),
            function,
        };
        allocation.cells = cells(&allocation);
        allocation
            .entry
            .retain(|arrival| allocation.cells[arrival.var].is_some());
        allocation
    }
}
