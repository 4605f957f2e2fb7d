//! Transformations of the code before allocation, each recorded change by change. `--optimize` runs
//! the local ones of the course notes; `tuned` runs some of them too.

pub mod interchange;
pub mod local;
pub mod webs;

use std::sync::Arc;

use crate::analysis::liveness::Liveness;
use crate::ir::{Editor, Function, Op, StmtId, Var, looks_temporary};
use crate::support::error::Result;
use crate::trace::{Pass, Recorder, TransformStep};

/// One transformation can open the way for another, but seldom for long.
pub const REPEATS: usize = 6;

pub fn optimize(recorder: &mut Recorder) -> Result<()> {
    for _ in 0..REPEATS {
        let changed = local::algebra(recorder)?
            | local::common(recorder)?
            | local::copies(recorder)?
            | local::dead(recorder)?;
        if !changed {
            break;
        }
    }
    webs::rename(recorder, Pass::Rename, |function, var| {
        looks_temporary(function.name_of(var))
    })?;
    for _ in 0..REPEATS {
        if !interchange::interchange(recorder)? {
            break;
        }
    }
    Ok(())
}

/// An editor that also notes each change, for the trace.
pub struct Rewriting<'a> {
    pub editor: Editor<'a>,
    changes: Vec<(usize, usize, Option<Var>)>,
}

impl<'a> Rewriting<'a> {
    pub fn new(old: &'a Function) -> Self {
        Self {
            editor: Editor::new(old),
            changes: Vec::new(),
        }
    }

    /// Notes that the next statement added comes of a change to old statement `at`.
    pub fn note(&mut self, at: usize, about: Option<Var>) {
        self.changes.push((at, self.editor.new.stmts.len(), about));
    }

    pub fn replace(&mut self, at: usize, op: Op<Var>, about: Option<Var>) {
        self.note(at, about);
        self.editor.put(at, op);
    }

    /// Makes the new code current if anything changed, and says whether it did.
    pub fn record(self, recorder: &mut Recorder, pass: Pass) -> Result<bool> {
        if self.changes.is_empty() {
            return Ok(false);
        }
        let edited = self.editor.finish();
        let function = Arc::new(edited.function);
        let pressure = |function: &Arc<Function>| {
            Liveness::of(function, recorder.control()).map(|facts| facts.pressure() as u32)
        };
        let before = match recorder.state().code().pressure {
            Some(known) => known,
            None => pressure(recorder.function())?,
        };
        let after = pressure(&function)?;

        let version = recorder.add_version(function, edited.from);
        recorder.emit(TransformStep::Pass {
            version,
            pass,
            before,
            after,
        });
        for (old, new, about) in self.changes {
            recorder.emit(TransformStep::Change {
                pass,
                old: StmtId::new(old),
                new: StmtId::new(new),
                about,
            });
        }
        Ok(true)
    }
}

/// What becomes of one statement.
pub enum Fate {
    Keep,
    Replace(Op<Var>, Option<Var>),
    Delete,
}

/// Runs a pass that looks at the statements in order. `fate` is told whether the statement begins a
/// block.
pub fn each_statement(
    recorder: &mut Recorder,
    pass: Pass,
    mut fate: impl FnMut(usize, &Op<Var>, bool) -> Fate,
) -> Result<bool> {
    let version = recorder.version();
    let (function, flow) = (&version.function, version.flow());
    let mut rewriting = Rewriting::new(function);
    for (at, stmt) in function.stmts.iter().enumerate() {
        rewriting.editor.begin(at);
        match fate(at, &stmt.op, flow.block_at(at).stmts.start == at) {
            Fate::Replace(op, about) if op != stmt.op => rewriting.replace(at, op, about),
            Fate::Delete => rewriting.note(at, stmt.op.def()),
            _ => _ = rewriting.editor.keep(at),
        }
    }
    rewriting.record(recorder, pass)
}

/// When each variable was last written, for passes that ask whether an earlier statement's operands
/// still hold.
pub struct Writes {
    /// One past the position of the last write; 0 for none.
    last: Vec<usize>,
    block_start: usize,
}

impl Writes {
    pub fn new(function: &Function) -> Self {
        Self {
            last: vec![0; function.vars.len()],
            block_start: 0,
        }
    }

    pub fn arrive(&mut self, at: usize, begins_block: bool) {
        if begins_block {
            self.block_start = at;
        }
    }

    pub fn leave(&mut self, at: usize, op: &Op<Var>) {
        op.def()
            .into_iter()
            .for_each(|var| self.last[var.index()] = at + 1);
    }

    /// The statement of this block that gave `var` its value.
    pub fn definition(&self, var: Var) -> Option<usize> {
        self.last[var.index()]
            .checked_sub(1)
            .filter(|&at| at >= self.block_start)
    }

    /// Whether `op`, at position `at`, would read the same values now. A precolored name is never
    /// relied on.
    pub fn unchanged(&self, function: &Function, op: &Op<Var>, at: usize) -> bool {
        let mut same = at >= self.block_start;
        op.uses(|var| same &= self.last[var.index()] <= at);
        op.mentions(|var| same &= function.class(var) == crate::ir::Class::Ordinary);
        same
    }
}
