//! The walk over an allocation that every emitter makes: its labels and its lines, without the
//! jumps that lead to the very next instruction.

use super::{Part, Site, Why};
use crate::alloc::{Allocation, Loc};
use crate::ir::{Label, Op, Role};

/// What an emitter does at each point of the walk.
pub trait Emit {
    /// Puts a label before the next instruction.
    fn label(&mut self, label: Label);

    /// Begins the line `site.line`.
    fn begin(&mut self, site: Site);

    /// Emits an operation of that line. A branch has only its `then`: a second target follows as a
    /// jump.
    fn operation(&mut self, op: &Op<Loc>);

    /// Leaves the function where control runs off its end.
    fn run_off(&mut self, site: Site);
}

pub struct Walk<'a> {
    allocation: &'a Allocation,
    /// By line, and for the end: the labels before it that something jumps to.
    labels: Vec<Vec<Label>>,
    /// By line: whether the emitter builds the frame before it.
    has_prologue: Vec<bool>,
    /// By line: what its instructions are a part of.
    parts: Vec<Part>,
}

impl<'a> Walk<'a> {
    pub fn over(allocation: &'a Allocation) -> Self {
        let mut labels = vec![Vec::new(); allocation.lines.len() + 1];
        for label in allocation.lines.iter().flat_map(|line| line.op.targets()) {
            let here = &mut labels[allocation.target(label)];
            if !here.contains(&label) {
                here.push(label);
            }
        }
        let mut parts = Vec::new();
        let mut statements = 0;
        for line in &allocation.lines {
            if line.role == Role::Own {
                parts.push(Part::Statement(statements));
                statements += 1;
            } else {
                parts.push(Part::Between);
            }
        }
        Self {
            allocation,
            labels,
            parts,
            has_prologue: vec![false; allocation.lines.len()],
        }
    }

    /// Notes that a line begins with the prologue. It then has instructions whatever its operation
    /// is, so the walk neither leaves it out nor falls through it in place of a jump.
    pub fn note_prologue(&mut self, at: usize) {
        self.has_prologue[at] = true;
    }

    /// Whether something jumps to a line, or to the end.
    pub fn is_target(&self, at: usize) -> bool {
        !self.labels[at].is_empty()
    }

    /// Takes an emitter through the body of `function`.
    pub fn run(&self, function: usize, emitter: &mut impl Emit) {
        let lines = &self.allocation.lines;
        let mut at = 0;
        while at < lines.len() {
            self.place_labels(at, emitter);
            emitter.begin(Site::of(self.allocation, function, at, self.parts[at]));
            at = self.line(at, emitter);
        }
        self.place_labels(at, emitter);
        let falls_off = lines.last().is_none_or(|line| line.op.falls_through());
        if falls_off || self.is_target(at) {
            emitter.run_off(Site {
                line: at,
                why: Why::Frame,
                part: Part::Statement(self.allocation.reference.stmts.len()),
                ..Site::start_of(function)
            });
        }
    }

    fn place_labels(&self, at: usize, emitter: &mut impl Emit) {
        for &label in &self.labels[at] {
            emitter.label(label);
        }
    }

    /// Emits a line, and says which is the next to emit.
    fn line(&self, at: usize, emitter: &mut impl Emit) -> usize {
        match self.allocation.lines[at].op {
            Op::Jump(label) => self.jump(label, at, emitter),
            Op::Branch {
                rel,
                lhs,
                rhs,
                then,
                otherwise,
            } => {
                let branch = |rel, then| Op::Branch {
                    rel,
                    lhs,
                    rhs,
                    then,
                    otherwise: None,
                };
                if let Some(other) = otherwise {
                    if self.follows(then, at) {
                        emitter.operation(&branch(rel.negated(), other));
                    } else {
                        emitter.operation(&branch(rel, then));
                        self.jump(other, at, emitter);
                    }
                } else if let Some(other) = self.jump_skipped(then, at) {
                    emitter.operation(&branch(rel.negated(), other));
                    return at + 2;
                } else {
                    emitter.operation(&branch(rel, then));
                }
            }
            ref op => emitter.operation(op),
        }
        at + 1
    }

    fn jump(&self, label: Label, at: usize, emitter: &mut impl Emit) {
        if !self.follows(label, at) {
            emitter.operation(&Op::Jump(label));
        }
    }

    /// Where the line after a branch jumps, if the branch to `then` only skips that line and
    /// nothing else leads to it. The opposite branch then does the work of both.
    fn jump_skipped(&self, then: Label, at: usize) -> Option<Label> {
        let next = at + 1;
        let Op::Jump(other) = self.allocation.lines.get(next)?.op else {
            return None;
        };
        let is_needed = self.is_target(next) || self.has_prologue[next];
        (!is_needed && self.follows(then, next)).then_some(other)
    }

    /// Whether no instruction lies between line `after` and a label.
    fn follows(&self, label: Label, after: usize) -> bool {
        let target = self.allocation.target(label);
        target > after && (after + 1..target).all(|at| self.is_empty(at))
    }

    /// Whether a line needs no instruction.
    fn is_empty(&self, at: usize) -> bool {
        let line = &self.allocation.lines[at];
        !self.has_prologue[at] && (line.vanishes() || matches!(line.op, Op::Label(_) | Op::Nop))
    }
}
