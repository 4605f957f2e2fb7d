//! Sentences for simplify, coalesce, select, spilling and linear scan.

use super::Scene;
use crate::trace::CopyId;

use crate::ir::sets::Set;
use crate::ir::{Point, Reg, Var};
use crate::support::words::{count, decimal, list};
use crate::trace::{
    Cut, Event, Heuristic, Preference, Removal, ScanStep, SelectStep, SimplifyStep, SpillStep,
    Status, Test, TransformStep,
};

impl Scene<'_> {
    /// A node's spill cost: that of its names together.
    pub fn cost(&self, node: Var) -> f64 {
        let costs = self
            .state
            .coloring()
            .members(node)
            .map(|var| self.round().costs[var]);
        costs
            .filter(|cost| cost.is_finite())
            .reduce(|sum, cost| sum + cost)
            .unwrap_or(f64::INFINITY)
    }

    /// The figure by which a heuristic judges a node.
    pub fn figure(&self, node: Var, heuristic: Heuristic) -> String {
        let (cost, degree) = (self.cost(node), self.state.coloring().node(node).degree);
        match heuristic {
            _ if cost.is_infinite() => "(cannot be spilled)".into(),
            Heuristic::Cost => format!(
                "{}/{degree} = {}",
                decimal(cost),
                decimal(heuristic.score(cost, degree))
            ),
            Heuristic::FewestUses => decimal(cost),
            _ => degree.to_string(),
        }
    }

    /// One neighbor for each register that the neighbors hold.
    pub fn holders(&self, neighbors: Set) -> Vec<(Reg, Var)> {
        let mut holders: Vec<(Reg, Var)> = self
            .members(neighbors)
            .iter()
            .filter_map(|&var| Some((self.state.register(var)?, var)))
            .collect();
        holders.sort_by_key(|&(reg, var)| (reg, !self.is_hidden(var), var));
        holders.dedup_by_key(|holder| holder.0);
        holders
    }

    pub fn holdings(&self, neighbors: Set) -> String {
        let holding = |(reg, var): (Reg, Var)| match self.is_hidden(var) {
            true => format!("a call destroys {}", self.register(reg)),
            false if self.name(var) == self.register(reg) => {
                format!("{} is a neighbor itself", self.name(var))
            }
            false => format!("{} has {}", self.name(var), self.register(reg)),
        };
        list(self.holders(neighbors).into_iter().map(holding))
    }

    fn nodes(&self, set: Set) -> String {
        list(self.members(set).iter().map(|&node| self.node(node)))
    }

    fn pair(&self, copy: CopyId) -> String {
        let copy = self.round().copies[copy];
        format!("{} and {}", self.name(copy.dst), self.name(copy.src))
    }

    fn neighbors(&self, set: Set) -> String {
        match self.members(set).len() {
            0 => "no neighbors left".into(),
            degree => format!("{} ({})", count(degree, "neighbor"), self.nodes(set)),
        }
    }

    pub(super) fn coloring(&self, event: Event) -> Option<String> {
        let k = self.trace.k();
        Some(match event {
            Event::Simplify(SimplifyStep::Push {
                node,
                neighbors,
                why,
            }) => {
                let by = match why {
                    Removal::Picked => ", as --pick says",
                    Removal::Chosen => ", as you chose",
                    _ => "",
                };
                match self.members(neighbors).len() < k {
                    true => format!(
                        "Simplify: push {}{by}. It has {}, fewer than k = {k}, so it is sure to get a register.",
                        self.node(node),
                        self.neighbors(neighbors)
                    ),
                    false => format!(
                        "Push {} optimistically{by}. It has {}, but two of them may yet share a register.",
                        self.node(node),
                        self.neighbors(neighbors)
                    ),
                }
            }
            Event::Simplify(SimplifyStep::Coalesce {
                copy,
                keep,
                degree,
                test,
                ..
            }) => {
                let why = match test {
                    Test::Briggs(significant) => format!(
                        "Briggs: it has {} of degree {k} or more, fewer than k = {k}",
                        count(significant as usize, "neighbor")
                    ),
                    Test::George(side) => format!(
                        "George: each neighbor of {} interferes with the other side already, or has degree under {k}",
                        self.name(side)
                    ),
                };
                let degree = if self.state.coloring().node(keep).status == Status::Precolored {
                    "precolored".into()
                } else {
                    format!("degree {degree}")
                };
                format!(
                    "Coalesce {} into {} ({degree}). Safe by {why}.",
                    self.pair(copy),
                    self.node(keep)
                )
            }
            Event::Simplify(SimplifyStep::Refuse {
                copy,
                significant,
                all,
                blockers,
            }) => {
                let number = format!(
                    "{}{}",
                    if all { "" } else { "at least " },
                    self.members(significant).len().max(k)
                );
                let briggs = format!(
                    " Briggs: merged, they have {number} neighbors of degree {k} or more ({}).",
                    self.nodes(significant)
                );
                let george = match self.members(blockers) {
                    [] => String::new(),
                    [_] => format!(
                        " George: {} has degree {k} or more and interferes with one side only.",
                        self.nodes(blockers)
                    ),
                    _ => format!(
                        " George: {} have degree {k} or more and interfere with one side only.",
                        self.nodes(blockers)
                    ),
                };
                format!(
                    "Do not coalesce {} yet.{}{george}",
                    self.pair(copy),
                    if self.members(significant).is_empty() {
                        ""
                    } else {
                        &briggs
                    }
                )
            }
            Event::Simplify(SimplifyStep::Constrained { copy }) => format!(
                "The copy between {} must stay: their nodes interfere, so they cannot share a register.",
                self.pair(copy)
            ),
            Event::Simplify(SimplifyStep::Redundant { copy }) => {
                format!(
                    "{} are one node already, so this copy vanishes too.",
                    self.pair(copy)
                )
            }
            Event::Simplify(SimplifyStep::Freeze { node }) => {
                format!(
                    "Freeze {}: nothing can be simplified, and no copy passes the tests. Its degree is {}, under k = {k}, so giving up its copies lets it go.",
                    self.node(node),
                    self.state.coloring().node(node).degree
                )
            }
            Event::Simplify(SimplifyStep::Frozen { copy }) => format!(
                "The copy between {} will not be coalesced. It still vanishes if they happen to get the same register.",
                self.pair(copy)
            ),
            Event::Simplify(SimplifyStep::Candidate { node, rivals, by }) => {
                let stuck = format!("Stuck: every node has {k} or more neighbors.");
                let Some(heuristic) = by else {
                    return Some(format!(
                        "{stuck} You chose {} as the spill candidate.",
                        self.node(node)
                    ));
                };
                let measure = [
                    "the lowest cost/degree",
                    "the most neighbors",
                    "the fewest neighbors",
                    "the fewest uses and definitions",
                ][heuristic as usize];
                let others = list(self.members(rivals).iter().map(|&rival| {
                    format!("{} {}", self.node(rival), self.figure(rival, heuristic))
                }));
                format!(
                    "{stuck} The spill candidate is {}, with {measure}: {}. Next: {others}.",
                    self.node(node),
                    self.figure(node, heuristic)
                )
            }
            Event::Simplify(SimplifyStep::Discard { node, neighbors }) => format!(
                "Spill {} at once, pessimistically: it has {}, and k is {k}.",
                self.node(node),
                self.neighbors(neighbors)
            ),
            Event::Select(SelectStep::Color {
                node,
                reg,
                neighbors,
                why,
            }) => {
                let why = match why {
                    Preference::Lowest => "the first free one".to_owned(),
                    Preference::Partner(partner) => {
                        format!(
                            "like {}, so the copy between them vanishes",
                            self.name(partner)
                        )
                    }
                    Preference::Convention => {
                        "where the calling convention wants it, which saves a move".into()
                    }
                    Preference::Chosen => "as you chose".into(),
                };
                let (held, degree) = (self.holders(neighbors).len(), self.members(neighbors).len());
                let others = match held {
                    0 => "No neighbor has a register yet".to_owned(),
                    _ if degree >= k => {
                        format!(
                            "Lucky: its {degree} neighbors hold only {held} ({})",
                            self.holdings(neighbors)
                        )
                    }
                    _ => format!("Taken: {}", self.holdings(neighbors)),
                };
                format!(
                    "Select: pop {} and give it {}, {why}. {others}.",
                    self.node(node),
                    self.register(reg)
                )
            }
            Event::Select(SelectStep::NoColor { node, neighbors }) => format!(
                "Select: {} gets no register. All {k} are taken: {}.",
                self.node(node),
                self.holdings(neighbors)
            ),
            Event::Spill(SpillStep::Spill { var })
                if !self.build.settings.allocator.builds_graph() =>
            {
                format!("{} is spilled: it will live in memory.", self.name(var))
            }
            Event::Spill(SpillStep::Spill { var }) => format!(
                "{} is spilled: it will live in memory. {}",
                self.name(var),
                self.verdict()
            )
            .trim_end()
            .to_owned(),
            Event::Spill(SpillStep::Split { var, cut }) => {
                let how = match cut {
                    Cut::Whole | Cut::Calls => {
                        "around calls: it is kept in memory across them, and can have a caller-saved register between"
                    }
                    Cut::Loops => {
                        "around calls and the loops that do not mention it: it gives up its register there"
                    }
                    Cut::Blocks => {
                        "at every block: it is reloaded once in a block, and that reload serves all its uses there"
                    }
                    Cut::Statements => "at every statement, as the textbook spills",
                };
                let verdict = if self.state.coloring().nodes.is_empty() {
                    String::new()
                } else {
                    self.verdict()
                };
                format!("Split {} {how}. {verdict}", self.name(var))
                    .trim_end()
                    .to_owned()
            }
            Event::Transform(TransformStep::Weigh {
                var,
                around,
                callee,
            }) => {
                let (around, callee, name) = (f64::from(around), f64::from(callee), self.name(var));
                let choice = if around <= callee { "caller" } else { "callee" };
                format!(
                    "{name} is live across a call. Saving it there costs about {} accesses, a callee-saved register {}: {choice}-saved wins.",
                    decimal(around),
                    decimal(callee)
                )
            }
            _ => return self.scanning(event),
        })
    }

    /// The statement at one end of an interval.
    pub fn point(&self, point: Point) -> String {
        point
            .statement()
            .map_or("entry".into(), |at| self.number(at))
    }

    fn scanning(&self, event: Event) -> Option<String> {
        let interval = |var: Var| self.round().intervals.of[var];
        let span = |var: Var| {
            format!(
                "{} [{}, {}]",
                self.name(var),
                self.point(interval(var).start),
                self.point(interval(var).end)
            )
        };
        let crossing = |var: Var| {
            if interval(var).crosses_call {
                " It crosses a call, so only a callee-saved register will do."
            } else {
                ""
            }
        };
        Some(match event {
            Event::Scan(ScanStep::Interval { var }) => format!(
                "The interval of {}: from the first point where it is live to the last.{}",
                span(var),
                crossing(var)
            ),
            Event::Scan(ScanStep::Expire { var, by }) => {
                let reg = self
                    .state
                    .register(var)
                    .map_or("", |reg| self.register(reg));
                format!(
                    "Expire {}: it is over when {} begins, so {reg} is free again.",
                    span(var),
                    span(by)
                )
            }
            Event::Scan(ScanStep::Take { var, reg, chosen }) => {
                let why = if chosen {
                    "as you chose"
                } else {
                    "the first free one"
                };
                format!(
                    "{} takes {}, {why}. Active now: {} of {}.{}",
                    span(var),
                    self.register(reg),
                    self.state.scan().active.len(),
                    self.trace.k(),
                    crossing(var)
                )
            }
            Event::Scan(ScanStep::Evict {
                var,
                victim,
                chosen,
            }) => {
                let why = if chosen {
                    "you chose it"
                } else {
                    "it ends last"
                };
                match self.state.register(var) {
                    Some(reg) => format!(
                        "No register is free for {}. Spill {}, since {why}, and take its {}.",
                        span(var),
                        span(victim),
                        self.register(reg)
                    ),
                    None => format!(
                        "No register is free for {}. Spill it, since {why}.{}",
                        span(var),
                        crossing(var)
                    ),
                }
            }
            _ => return None,
        })
    }
}
