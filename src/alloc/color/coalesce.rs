//! Conservative coalescing: merge the two sides of a copy only if that cannot make the graph harder
//! to color.
//!
//! A neighbor is *significant* if it has k neighbors or more, for the others will be simplified
//! away. Briggs: the merged node has fewer than k significant neighbors. George: each significant
//! neighbor of one side interferes with the other side already.

use std::cmp::Reverse;

use super::Coalescing;
use super::simplify::Simplifier;
use crate::ir::Var;
use crate::support::error::{Error, Result};
use crate::support::words::list;
use crate::trace::CopyId;
use crate::trace::{CopyState, Event, SimplifyStep, Status, Test};

/// Past this many neighbors, Briggs's count stops as soon as the test has failed.
const COUNTED: usize = 100;

/// The neighbors that make both tests fail.
#[derive(Default)]
struct Objection {
    significant: Vec<Var>,
    all: bool,
    blockers: Vec<Var>,
}

impl Simplifier<'_, '_> {
    pub fn sides(&self, copy: CopyId) -> (Var, Var) {
        let copy = self.recorder.round().copies[copy];
        (
            self.recorder.state().coloring().find(copy.dst),
            self.recorder.state().coloring().find(copy.src),
        )
    }

    fn is_register(&self, node: Var) -> bool {
        self.status(node) == Status::Precolored
    }

    fn interferes(&self, a: Var, b: Var) -> bool {
        (self.is_register(a) && self.is_register(b)) || self.graph.has(a, b)
    }

    /// Whether nothing can ever merge the two: they interfere, or one is a reserved register.
    fn is_constrained(&self, a: Var, b: Var) -> bool {
        self.interferes(a, b)
            || [a, b]
                .iter()
                .any(|&side| self.status(side) == Status::Absent)
    }

    pub fn retry(&mut self, copy: CopyId) {
        if self.is_open(copy) && !std::mem::replace(&mut self.queued[copy], true) {
            self.untried.push((self.depth[copy], Reverse(copy)));
        }
    }

    /// Tries again the copies that were refused on account of `node`.
    pub fn wake(&mut self, node: Var) {
        while let Some(copy) = self.watchers[node.index()].pop() {
            self.retry(copy);
        }
    }

    /// Settles a copy without merging anything.
    pub fn close(&mut self, copy: CopyId, event: Event) {
        let (dst, src) = self.sides(copy);
        self.recorder.emit(event);
        for side in [dst, src] {
            self.open[side.index()] -= 1;
            if self.open[side.index()] == 0 {
                self.file(side);
            }
        }
    }

    pub fn coalesce(&mut self, copy: CopyId) {
        let (a, b) = self.sides(copy);
        if !self.is_open(copy) {
        } else if a == b {
            self.close(copy, Event::Simplify(SimplifyStep::Redundant { copy }));
        } else if self.is_constrained(a, b) {
            self.close(copy, Event::Simplify(SimplifyStep::Constrained { copy }));
        } else {
            match self.test(a, b) {
                Ok(test) => self.merge(copy, a, b, test),
                Err(objection) => self.refuse(copy, [a, b], objection),
            }
        }
    }

    pub fn coalesce_chosen(&mut self, a: Var, b: Var) -> Result<()> {
        let function = self.recorder.function().clone();
        let pair = format!("{} and {}", function.name_of(a), function.name_of(b));
        let joins =
            |&copy: &CopyId| self.is_open(copy) && [(a, b), (b, a)].contains(&self.sides(copy));
        let refusal = match self.copies_of[a.index()].iter().copied().find(joins) {
            _ if self.switches.coalesce == Coalescing::None => {
                "coalescing is switched off".to_owned()
            }
            _ if a == b => format!("{pair} are one node already"),
            None => format!("no copy that is still open joins {pair}"),
            Some(_) if self.is_constrained(a, b) => {
                format!("{pair} interfere, so they can never share a register")
            }
            Some(copy) => match self.test(a, b) {
                Ok(test) => {
                    self.merge(copy, a, b, test);
                    return Ok(());
                }
                Err(mut objection) => {
                    objection.significant.append(&mut objection.blockers);
                    objection.significant.sort_unstable();
                    objection.significant.dedup();
                    let names = list(
                        objection
                            .significant
                            .iter()
                            .map(|&var| function.name_of(var)),
                    );
                    format!(
                        "merging {pair} is not safe now, because of the significant neighbors {names}"
                    )
                }
            },
        };
        Err(Error::usage(refusal))
    }

    fn test(&self, a: Var, b: Var) -> Result<Test, Objection> {
        let mut objection = Objection::default();
        let mode = self.switches.coalesce;
        // A register has too many neighbors for Briggs's test to be of use, so it is George's if he
        // may be asked.
        if mode == Coalescing::Briggs
            || (mode == Coalescing::Both && !self.is_register(a) && !self.is_register(b))
        {
            (objection.significant, objection.all) = self.significant(a, b);
            if objection.significant.len() < self.k as usize {
                return Ok(Test::Briggs(objection.significant.len() as u32));
            }
        }
        for (examined, other) in [(a, b), (b, a)] {
            if mode != Coalescing::Briggs && !self.is_register(examined) {
                match self
                    .adjacent(examined)
                    .find(|&t| self.degree(t) >= self.k && !self.interferes(t, other))
                {
                    None => return Ok(Test::George(examined)),
                    Some(blocker) => objection.blockers.push(blocker),
                }
            }
        }
        Err(objection)
    }

    /// The significant neighbors that the merged node would have, and whether that is all of them.
    fn significant(&self, a: Var, b: Var) -> (Vec<Var>, bool) {
        let k = self.k;
        // A neighbor of both loses an edge in the merge.
        let of_a = self
            .adjacent(a)
            .filter(|&t| self.degree(t) > k || (self.degree(t) == k && !self.graph.has(t, b)));
        let of_b = self
            .adjacent(b)
            .filter(|&t| self.degree(t) >= k && !self.graph.has(t, a));
        let all = self.graph.neighbors(a).len() + self.graph.neighbors(b).len() <= COUNTED;
        let mut found: Vec<Var> = of_a
            .chain(of_b)
            .take(if all { COUNTED } else { k as usize })
            .collect();
        if self.is_register(a) || self.is_register(b) {
            found.extend(
                self.recorder
                    .round()
                    .nodes
                    .iter()
                    .filter(|&&t| self.is_register(t) && t != a && t != b),
            );
            found.sort_unstable();
            found.dedup();
        }
        (found, all)
    }

    /// Only a change to a side or to one of the objectors can change the answer. The first refusal
    /// is recorded.
    fn refuse(&mut self, copy: CopyId, sides: [Var; 2], objection: Objection) {
        let objectors = objection
            .significant
            .iter()
            .filter(|&&t| !self.is_register(t))
            .take(self.k as usize);
        let watched: Vec<Var> = objectors
            .chain(&objection.blockers)
            .chain(&sides)
            .copied()
            .collect();
        watched
            .into_iter()
            .for_each(|node| self.watchers[node.index()].push(copy));
        if self.recorder.state().coloring().copies[copy] == CopyState::Pending {
            let (significant, blockers) = (
                self.recorder.set(&objection.significant),
                self.recorder.set(&objection.blockers),
            );
            self.recorder.emit(SimplifyStep::Refuse {
                copy,
                significant,
                all: objection.all,
                blockers,
            });
        }
    }

    fn merge(&mut self, copy: CopyId, a: Var, b: Var, test: Test) {
        let rank = |node: Var| {
            (
                self.is_register(node),
                self.size[node.index()],
                Reverse(node),
            )
        };
        let (keep, gone) = if rank(a) > rank(b) { (a, b) } else { (b, a) };
        let (shared, gained): (Vec<Var>, Vec<Var>) =
            self.adjacent(gone).partition(|&t| self.interferes(t, keep));
        let degree = self.recorder.state().coloring().node(keep).degree + gained.len() as u32;
        let set = self.recorder.set(&shared);
        self.recorder.emit(SimplifyStep::Coalesce {
            copy,
            keep,
            gone,
            shared: set,
            degree,
            test,
        });
        gained.into_iter().for_each(|t| _ = self.graph.add(t, keep));

        let (kept, lost) = (keep.index(), gone.index());
        let copies = std::mem::take(&mut self.copies_of[lost]);
        self.copies_of[kept].extend(copies);
        self.open[kept] = self.open[kept] + self.open[lost] - 2;
        self.size[kept] += self.size[lost];
        self.remaining -= 1;
        // The temporaries in a node stay in registers when it is spilled, so they add nothing to
        // its cost.
        let finite = [self.cost[kept], self.cost[lost]]
            .into_iter()
            .filter(|cost| cost.is_finite());
        self.cost[kept] = finite
            .reduce(|sum, cost| sum + cost)
            .unwrap_or(f64::INFINITY);
        shared.into_iter().for_each(|t| self.lowered(t));
        self.wake(gone);
        self.wake(keep);
        self.file(keep);
    }
}
