//! The choices in a trace and their alternatives. Whether an alternative is legal is for the
//! allocator to say, when it is run again with that choice.

use super::Scene;
use crate::ir::{Reg, Var};
use crate::support::words::count;
use crate::trace::CopyId;
use crate::trace::{
    CopyState, Event, GeneratorStep, GetReg, Removal, ScanStep, SelectStep, SimplifyStep, Status,
    Trace,
};

/// How many nodes are offered at once.
const OFFERED: usize = 200;

pub struct Alternative {
    /// As `--choose` takes it.
    pub answer: String,
    pub description: String,
}

pub struct Decision {
    pub question: String,
    /// The allocator's own answer, if it can be given as one.
    pub own: Option<String>,
    pub alternatives: Vec<Alternative>,
}

/// Whether the allocator would take a choice at `step`.
pub fn is_choice(trace: &Trace, step: usize) -> bool {
    match trace.event(step) {
        Some(Event::Simplify(SimplifyStep::Push { why, .. })) => why != Removal::Candidate,
        Some(Event::Generator(GeneratorStep::GetReg { rule, .. })) => {
            !matches!(rule, GetReg::Held | GetReg::Fixed)
        }
        Some(
            Event::Simplify(SimplifyStep::Coalesce { .. })
            | Event::Simplify(SimplifyStep::Refuse { .. })
            | Event::Simplify(SimplifyStep::Freeze { .. })
            | Event::Simplify(SimplifyStep::Candidate { .. }),
        ) => true,
        Some(
            Event::Select(SelectStep::Color { .. })
            | Event::Scan(ScanStep::Take { .. })
            | Event::Scan(ScanStep::Evict { .. }),
        ) => true,
        _ => false,
    }
}

impl Scene<'_> {
    /// The decision that the next step makes, as it looks before it is made.
    pub fn decision(&self) -> Option<Decision> {
        let event = self
            .trace
            .event(self.step + 1)
            .filter(|_| is_choice(self.trace, self.step + 1))?;
        let registers = |describe: &dyn Fn(Reg) -> String| {
            let each = |reg: Reg| Alternative {
                answer: self.register(reg).into(),
                description: describe(reg),
            };
            (0..self.trace.k()).map(Reg::new).map(each).collect()
        };
        let holder = |found: Option<Var>| match found {
            Some(var) if self.is_hidden(var) => "destroyed by a call".to_owned(),
            Some(var) => format!("held by {}", self.name(var)),
            None => "free".into(),
        };
        let named = |var: Var| Some(self.name(var).to_owned());
        let (question, own, alternatives) = match event {
            Event::Select(SelectStep::Color {
                node,
                reg,
                neighbors,
                ..
            }) => {
                let holders = self.holders(neighbors);
                let describe = |reg: Reg| {
                    holder(
                        holders
                            .iter()
                            .find(|holder| holder.reg == reg)
                            .map(|holder| holder.var),
                    )
                };
                (
                    format!("Which register does {} get?", self.node(node)),
                    Some(self.register(reg).into()),
                    registers(&describe),
                )
            }
            Event::Scan(ScanStep::Take { var, reg, .. }) => {
                let describe = |reg: Reg| {
                    holder(
                        self.state
                            .scan()
                            .active
                            .iter()
                            .copied()
                            .find(|&active| self.state.register(active) == Some(reg)),
                    )
                };
                (
                    format!("Which register does {} take?", self.name(var)),
                    Some(self.register(reg).into()),
                    registers(&describe),
                )
            }
            Event::Scan(ScanStep::Evict { var, victim, .. }) => {
                let each = |&var: &Var| Alternative {
                    answer: self.name(var).into(),
                    description: format!(
                        "ends at {}",
                        self.point(self.round().intervals.of[var].end)
                    ),
                };
                (
                    format!(
                        "No register is free for {}. Which name is spilled?",
                        self.name(var)
                    ),
                    named(victim),
                    self.state
                        .scan()
                        .active
                        .iter()
                        .chain([&var])
                        .map(each)
                        .collect(),
                )
            }
            Event::Generator(GeneratorStep::GetReg { var, reg, .. }) => {
                let held = |reg: Reg| {
                    self.state
                        .generator()
                        .held_by(reg)
                        .map(|var| self.name(var))
                        .collect::<Vec<_>>()
                };
                let describe = |reg: Reg| {
                    format!(
                        "{} {}",
                        self.machine_register(reg),
                        if held(reg).is_empty() {
                            "is empty".into()
                        } else {
                            format!("holds {}", held(reg).join(", "))
                        }
                    )
                };
                (
                    format!("Which register does getreg give {}?", self.name(var)),
                    reg.map(|reg| self.register(reg).into()),
                    registers(&describe),
                )
            }
            _ => {
                let own = match event {
                    Event::Simplify(SimplifyStep::Push { node, .. })
                    | Event::Simplify(SimplifyStep::Candidate { node, .. }) => named(node),
                    Event::Simplify(SimplifyStep::Coalesce { copy, .. }) => Some(self.merger(copy)),
                    _ => None,
                };
                let may_merge =
                    self.build.settings.switches.coalesce != crate::alloc::color::Coalescing::None;
                let alternatives = self.removals(may_merge);
                let merges = alternatives
                    .iter()
                    .any(|alternative| alternative.description.starts_with("coalesce"));
                (
                    format!(
                        "Which node leaves the graph next{}?",
                        if merges {
                            ", or which two merge (a+b)"
                        } else {
                            ""
                        }
                    ),
                    own,
                    alternatives,
                )
            }
        };
        Some(Decision {
            question,
            own,
            alternatives,
        })
    }

    fn merger(&self, copy: CopyId) -> String {
        let copy = self.round().copies[copy];
        format!("{}+{}", self.name(copy.dst), self.name(copy.src))
    }

    fn removals(&self, may_merge: bool) -> Vec<Alternative> {
        let heuristic = self.build.settings.switches.spill;
        let removal = |node: Var| {
            let degree = self.state.coloring().node(node).degree as usize;
            let description = match degree < self.trace.k() {
                true => format!("simplify: {}", count(degree, "neighbor")),
                false => format!(
                    "spill candidate: {degree} neighbors, {}",
                    self.figure(node, heuristic)
                ),
            };
            Alternative {
                answer: self.name(node).into(),
                description,
            }
        };
        let nodes = self
            .round()
            .nodes
            .iter()
            .copied()
            .filter(|&node| self.state.coloring().node(node).status == Status::InGraph);
        let open = self.state.coloring().copies.indices().filter(|&copy| {
            may_merge
                && matches!(
                    self.state.coloring().copies[copy],
                    CopyState::Pending | CopyState::Refused
                )
        });
        let merge = |copy: CopyId| Alternative {
            answer: self.merger(copy),
            description: "coalesce the two sides of this copy".into(),
        };
        nodes
            .take(OFFERED)
            .map(removal)
            .chain(open.take(OFFERED).map(merge))
            .collect()
    }
}
