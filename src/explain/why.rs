//! Answers to "why" about a variable and a line, each with the step that decided it.

use std::collections::VecDeque;

use super::Scene;
use crate::ir::{Role, StmtId, Var};
use crate::support::words::{count, join, list};
use crate::trace::{
    BuildStep, Event, GeneratorStep, LivenessStep, RoundId, ScanStep, SelectStep, SimplifyStep,
    SpillStep,
};

/// How many interferences are answered at once.
const EDGES: usize = 40;

pub struct Answer {
    pub question: String,
    pub answer: String,
    pub step: Option<usize>,
}

impl Scene<'_> {
    fn decided(&self, question: String, step: usize) -> Answer {
        Answer {
            question,
            answer: self.at(step, |scene| scene.sentence()),
            step: Some(step),
        }
    }

    /// What can be asked about `var` and about `line`, a statement of the current code.
    pub fn answers(&self, var: Option<Var>, line: Option<usize>) -> Vec<Answer> {
        let mut answers = Vec::new();
        let stmt = line.filter(|&at| at < self.function().stmts.len());
        if !self.trace.facts().next_use.is_empty() || self.trace.facts().rounds.is_empty() {
            answers.extend(stmt.into_iter().flat_map(|at| self.why_emitted(at)));
        } else {
            answers.extend(stmt.and_then(|at| self.why_inserted(at)));
        }
        let Some(var) = var.filter(|_| !self.trace.facts().rounds.is_empty()) else {
            return answers;
        };
        answers.extend(self.why_spilled(self.function().root(var)));
        answers.extend(self.why_candidate(var));
        if self.round().version == self.state.version() {
            answers.extend(self.why_colored(var));
            answers.extend(stmt.and_then(|at| self.why_live(var, at)));
            answers.extend(self.why_interfering(var));
        }
        answers
    }

    fn why_live(&self, var: Var, at: usize) -> Option<Answer> {
        let (function, pool, name) = (self.function(), &self.trace.facts().pool, self.name(var));
        self.trace
            .steps_of(self.state.round())
            .find(|(_, event)| matches!(event, Event::Liveness(LivenessStep::Settled { .. })))?;
        let is_read = |at: usize| {
            function
                .stmts
                .get(at)
                .map_or(function.results.contains(&var), |_| {
                    self.reads(at).contains(&var)
                })
        };
        let (mut queue, mut came_from) = (VecDeque::from([at]), rustc_hash::FxHashMap::default());
        let mut read_at = None;
        while let Some(here) = queue.pop_front().filter(|_| read_at.is_none()) {
            for next in function.successors(here) {
                if !came_from.contains_key(&next) && read_at.is_none() {
                    came_from.insert(next, here);
                    read_at = is_read(next).then_some(next);
                    queue.extend(
                        function
                            .stmts
                            .get(next)
                            .filter(|_| !self.writes(next).contains(&var))
                            .map(|_| next),
                    );
                }
            }
        }
        let Some(end) = read_at else {
            let answer = format!("No path from there reads {name} before writing it again.");
            return Some(Answer {
                question: format!("Why is {name} not live after {}?", self.number(at)),
                answer,
                step: None,
            });
        };
        let mut path = vec![end, came_from[&end]];
        while path[path.len() - 1] != at {
            path.push(came_from[&path[path.len() - 1]]);
        }
        let mut stops: Vec<String> = path.iter().rev().map(|&at| self.number(at)).collect();
        if stops.len() > 14 {
            stops.splice(7..stops.len() - 6, ["…".to_owned()]);
        }
        let reader = if end == function.stmts.len() {
            "the exit, where it is live".to_owned()
        } else {
            format!("`{}`, which reads it", function.text(end))
        };
        let became_live = |&(_, event): &(usize, Event)| matches!(event, Event::Liveness(LivenessStep::Live { stmt, live_out, .. }) if stmt.index() == at && pool.has(live_out, var));
        Some(Answer {
            question: format!("Why is {name} live after {}?", self.number(at)),
            answer: format!(
                "The path {} reaches {reader}, and nothing on the way writes {name}.",
                stops.join(" → ")
            ),
            step: self
                .trace
                .steps_of(self.state.round())
                .find(became_live)
                .map(|found| found.0),
        })
    }

    fn why_interfering(&self, var: Var) -> Vec<Answer> {
        let answer = |(step, event): (usize, Event)| match event {
            Event::Build(BuildStep::Edge { a, b, stmt, cause }) if a == var || b == var => {
                Some(Answer {
                    question: format!(
                        "Why do {} and {} interfere?",
                        self.name(var),
                        self.name(if a == var { b } else { a })
                    ),
                    answer: format!("Because {}.", self.cause(a, b, stmt, cause)),
                    step: Some(step),
                })
            }
            Event::Build(BuildStep::Crosses { var: crossing, .. }) if crossing == var => {
                Some(self.decided(
                    format!("Why must {} avoid some registers?", self.name(var)),
                    step,
                ))
            }
            _ => None,
        };
        self.trace
            .steps_of(self.state.round())
            .filter_map(answer)
            .take(EDGES)
            .collect()
    }

    fn why_colored(&self, var: Var) -> Option<Answer> {
        let (last, _) = self
            .trace
            .steps_of(self.state.round())
            .rev()
            .find(|(_, event)| {
                matches!(
                    event,
                    Event::Select(SelectStep::Color { .. }) | Event::Scan(ScanStep::Take { .. })
                )
            })?;
        let node = self.at(last, |scene| scene.state.coloring().find(var));
        self.trace
            .steps_of(self.state.round())
            .find_map(|(step, event)| match event {
                Event::Select(SelectStep::Color {
                    node: colored, reg, ..
                })
                | Event::Scan(ScanStep::Take {
                    var: colored, reg, ..
                }) if colored == node => Some(self.decided(
                    format!("Why does {} get {}?", self.name(var), self.register(reg)),
                    step,
                )),
                _ => None,
            })
    }

    /// The first round that sends a part of `root` to memory: the cost table, and the neighbors'
    /// registers.
    pub fn why_spilled(&self, root: Var) -> Option<Answer> {
        let question = format!("Why is {} spilled?", self.name(root));
        let sends = |&(_, event): &(usize, Event), function: &crate::ir::Function| matches!(event, Event::Spill(SpillStep::Spill { var }) | Event::Spill(SpillStep::Split { var, .. }) if function.root(var) == root);
        let in_round = |round: RoundId| {
            Some((
                round,
                self.trace
                    .steps_of(round)
                    .find(|step| sends(step, self.trace.function_of(round)))?,
            ))
        };
        let Some((
            round,
            (
                spill_step,
                Event::Spill(SpillStep::Spill { var }) | Event::Spill(SpillStep::Split { var, .. }),
            ),
        )) = self.trace.facts().rounds.indices().find_map(in_round)
        else {
            let before_rounds = self
                .trace
                .events()
                .iter()
                .take(self.trace.facts().rounds[0].start);
            let split = before_rounds
                .zip(1..)
                .find(|(event, _)| matches!(event, Event::Spill(SpillStep::Split { var, .. }) if self.function().root(*var) == root))?;
            return Some(self.decided(question, split.1 - 1));
        };
        let node = self.at(spill_step, |scene| scene.state.coloring().find(var));
        let (mut parts, mut decisive) = (Vec::new(), spill_step);
        for (step, event) in self.trace.steps_of(round) {
            match event {
                Event::Simplify(SimplifyStep::Candidate {
                    node: candidate, ..
                }) if candidate == node => {
                    parts.push(self.at(step, |scene| scene.cost_table(node)))
                }
                Event::Simplify(SimplifyStep::Push {
                    node: pushed,
                    why: crate::trace::Removal::Picked,
                    ..
                }) if pushed == node => parts.push(self.at(step, |scene| scene.sentence())),
                Event::Select(SelectStep::NoColor { node: failed, .. })
                | Event::Simplify(SimplifyStep::Discard { node: failed, .. })
                | Event::Scan(ScanStep::Evict { victim: failed, .. })
                    if failed == node =>
                {
                    parts.push(self.at(step, |scene| scene.sentence()));
                    decisive = step;
                }
                _ => {}
            }
        }
        parts.push(self.at(spill_step, |scene| scene.sentence()));
        Some(Answer {
            question,
            answer: parts.join(" "),
            step: Some(decisive),
        })
    }

    /// The choice that put `var` at risk, which is where a different one can be made.
    pub fn why_candidate(&self, var: Var) -> Option<Answer> {
        let chosen =
            self.trace.events().iter().zip(1..).find(
                |(event, _)| matches!(event, Event::Simplify(SimplifyStep::Candidate { node, .. }) if *node == var),
            )?;
        let mut answer = self.decided(
            format!("Why was {} the spill candidate?", self.name(var)),
            chosen.1,
        );
        answer.answer += " Jump there and press d to choose another.";
        Some(answer)
    }

    /// Where a node's cost comes from: ` (1 mention in a loop, 2 outside)`.
    fn mentions(&self, node: Var) -> String {
        let mut counts = [0, 0];
        for (at, stmt) in self.function().stmts.iter().enumerate() {
            stmt.op.mentions(|var| {
                counts[usize::from(self.flow().depth(at) > 0)] +=
                    usize::from(self.state.coloring().find(var) == node)
            });
        }
        if counts == [0, 0] {
            String::new()
        } else {
            format!(
                " ({} in loops, {} outside)",
                count(counts[1], "mention"),
                counts[0]
            )
        }
    }

    fn cost_table(&self, node: Var) -> String {
        let heuristic = self.build.settings.switches.spill;
        let rows = self
            .candidates(heuristic)
            .into_iter()
            .map(|other| format!("{} {}", self.node(other), self.figure(other, heuristic)));
        let measure =
            ["cost/degree", "degree", "degree", "uses and definitions"][heuristic as usize];
        let (name, mentions) = (self.node(node), self.mentions(node));
        format!(
            "Simplify was stuck and {name} became the candidate{mentions}. By {measure}: {}.",
            list(rows)
        )
    }

    fn why_inserted(&self, at: usize) -> Option<Answer> {
        let stmt = &self.function().stmts[at];
        let (dst, src) = stmt.op.as_copy().filter(|_| stmt.role != Role::Own)?;
        let (kind, home) = if stmt.role == Role::Reload {
            ("load", src)
        } else {
            ("store", dst)
        };
        let spilled = self.why_spilled(self.function().root(home))?;
        let answer = format!(
            "Statement {} needs {}, which lives in memory. {}",
            self.number(at),
            self.name(home),
            spilled.answer
        );
        Some(Answer {
            question: format!("Why does this {kind} exist?"),
            answer,
            step: spilled.step,
        })
    }

    /// For the statement-by-statement generators: each instruction of a statement, with the
    /// `getreg` behind it.
    fn why_emitted(&self, at: usize) -> Vec<Answer> {
        let events = self
            .trace
            .events()
            .iter()
            .zip(1..)
            .skip_while(|(event, _)| {
                **event
                    != Event::Generator(GeneratorStep::Statement {
                        stmt: StmtId::new(at),
                    })
            });
        let (mut answers, mut getreg) = (Vec::new(), None);
        for (event, step) in events.skip(1).take_while(|(event, _)| {
            !matches!(event, Event::Generator(GeneratorStep::Statement { .. }))
        }) {
            match *event {
                Event::Generator(GeneratorStep::GetReg { .. }) => getreg = Some(step),
                Event::Generator(GeneratorStep::Emit { line, .. })
                    if !self.code_of(line.index()).is_empty() =>
                {
                    let reasons = getreg
                        .into_iter()
                        .chain([step])
                        .map(|step| self.at(step, |scene| scene.sentence()));
                    let question =
                        format!("Why is there `{}`?", self.code_of(line.index()).join("; "));
                    answers.push(Answer {
                        question,
                        answer: join(reasons, " "),
                        step: getreg.or(Some(step)),
                    });
                }
                _ => {}
            }
        }
        answers
    }
}
