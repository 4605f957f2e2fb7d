//! Coalesce: merge the two sides of a copy into one node, so that the copy vanishes.

use super::graph::Merger;
use super::objection::Objection;
use super::{Colorer, conservative};
use crate::ir::Var;
use crate::trace::{CopyId, CopyState, SimplifyStep, Test};

impl Colorer<'_, '_> {
    /// Tries a copy from the worklist.
    pub(super) fn coalesce(&mut self, copy: CopyId) {
        // It may have been settled since it was put there.
        if !self.graph.is_open(copy) {
            return;
        }
        let (a, b) = self.graph.sides(copy);
        if a == b {
            self.close(copy, SimplifyStep::Redundant { copy });
        } else if self.graph.are_constrained(a, b) {
            self.close(copy, SimplifyStep::Constrained { copy });
        } else if let Some(test) = conservative::allows(&self.graph, self.switches.coalesce, a, b) {
            self.combine(copy, a, b, test);
        } else {
            self.refuse(copy, a, b);
        }
    }

    /// Merges the two sides of a copy that has passed `test`.
    pub(super) fn combine(&mut self, copy: CopyId, a: Var, b: Var, test: Test) {
        let Merger { keep, gone, shared } = self.graph.merge(copy, a, b, test);
        self.moves.combine(keep, gone);
        for neighbor in shared {
            self.degree_decremented(neighbor);
        }
        self.moves.enable(gone, &self.graph);
        self.moves.enable(keep, &self.graph);
        self.add_to_worklist(keep);
    }

    /// The merge is not safe yet, so the copy waits until a side changes, or a neighbor that stood
    /// in the way. Only its first refusal is recorded.
    fn refuse(&mut self, copy: CopyId, a: Var, b: Var) {
        let objection = Objection::to(&self.graph, self.switches.coalesce, a, b);
        self.moves
            .wait(copy, objection.objectors(&self.graph).chain([a, b]));
        if self.graph.state().copies[copy] == CopyState::Pending {
            let recorder = &mut *self.graph.recorder;
            let event = SimplifyStep::Refuse {
                copy,
                significant: recorder.set(&objection.significant),
                all: objection.is_complete,
                blockers: recorder.set(&objection.blockers),
            };
            recorder.emit(event);
        }
    }
}
