//! The claims of the simple generator and of linear scan.

use std::collections::BTreeMap;

use super::Claim;
use super::plain::{self, Names};
use crate::ir::{Reg, Var};
use crate::trace::{Event, GeneratorStep, GetReg, ScanStep};

/// What the test knows of the function at hand.
#[derive(Default)]
pub struct Function {
    live_in: Vec<Names>,
    /// Linear scan's names that hold a register.
    active: BTreeMap<Var, Reg>,
}

impl Function {
    pub fn judge(&mut self, claim: &mut Claim) {
        match claim.scene.event().unwrap() {
            Event::Round(_) => {
                self.live_in = plain::live_in(claim.scene.function());
                self.active.clear();
            }
            Event::Generator(GeneratorStep::NextUse { stmt }) => {
                self.next_uses(claim, stmt.index())
            }
            Event::Generator(GeneratorStep::GetReg { var, reg, rule, .. }) => {
                getreg(claim, var, reg, rule)
            }
            Event::Scan(step) => self.scan(claim, step),
            _ => {}
        }
    }

    fn next_uses(&self, claim: &mut Claim, at: usize) {
        let (scene, function) = (claim.scene, claim.scene.function());
        let live = plain::live_out(function, &self.live_in, at);
        let mut names = Names::new();
        function.stmts[at].op.mentions(|var| _ = names.insert(var));
        let said = claim.text.rsplit("`: ").next().unwrap().to_owned();
        for &var in names.iter().take(if names.len() > 8 { 0 } else { 8 }) {
            let name = scene.name(var);
            let parts = said
                .trim_end_matches('.')
                .split(", ")
                .flat_map(|part| part.split(" and "));
            let about: Vec<&str> = parts
                .filter_map(|part| part.strip_prefix(&format!("{name} ")))
                .collect();
            claim.holds("next use", about.len() == 1);
            let mut later = at + 1..scene.flow().block_at(at).stmts.end;
            let mentions = |&next: &usize| {
                let op = &function.stmts[next].op;
                op.used().contains(&var) || op.def() == Some(var)
            };
            let next = later
                .find(mentions)
                .filter(|&next| function.stmts[next].op.used().contains(&var));
            match (next, about[0]) {
                (Some(next), said) => claim.holds(
                    "next use",
                    said == format!("is next used in {}", scene.number(next)),
                ),
                (None, "is dead") => claim.holds("dead", !live.contains(&var)),
                (None, "has no next use but is live") => claim.holds(
                    "live",
                    live.contains(&var) || function.results.contains(&var),
                ),
                (None, said) => {
                    claim.holds("assumed", said == "has no next use but counts as live")
                }
            }
        }
    }

    fn scan(&mut self, claim: &mut Claim, step: ScanStep) {
        let scene = claim.scene;
        let intervals = &scene.round().intervals.of;
        let suits = |var: Var, reg: Reg| {
            !intervals[var].crosses_call || scene.build.registers.survives_calls(reg)
        };
        let held: Vec<Reg> = self.active.values().copied().collect();
        let first_free = |var: Var| {
            let mut registers = scene.build.registers.all();
            registers.find(|&reg| suits(var, reg) && !held.contains(&reg))
        };
        match step {
            ScanStep::Interval { var } => self.interval(claim, var),
            ScanStep::Expire { var, by } => {
                claim.holds("interval", intervals[var].end < intervals[by].start);
                self.active.remove(&var);
            }
            ScanStep::Take { var, reg, .. } => {
                claim.holds("first free", first_free(var) == Some(reg));
                self.active.insert(var, reg);
                claim.says("active", &format!("Active now: {} of", self.active.len()));
            }
            ScanStep::Evict { var, victim, .. } => {
                claim.holds("none free", first_free(var).is_none());
                let all_are_held = self.active.len() == scene.trace.k();
                claim.holds(
                    "none free",
                    all_are_held || claim.text.starts_with("No callee-saved"),
                );
                let is_last = self
                    .active
                    .keys()
                    .chain([&var])
                    .all(|&other| intervals[other].end <= intervals[victim].end);
                claim.says_if("ends last", "of those that", !is_last);
                if let Some(reg) = self.active.remove(&victim) {
                    self.active.insert(var, reg);
                }
            }
        }
    }

    fn interval(&self, claim: &mut Claim, var: Var) {
        let (scene, function) = (claim.scene, claim.scene.function());
        let is_live_after = |at: usize| plain::live_out(function, &self.live_in, at).contains(&var);
        let is_written = |at: usize| function.stmts[at].op.def() == Some(var);
        let covers =
            |&at: &usize| self.live_in[at].contains(&var) || is_written(at) || is_live_after(at);
        let covered: Vec<usize> = (0..function.stmts.len()).filter(covers).collect();
        let start = if self.live_in[0].contains(&var) {
            "entry".to_owned()
        } else {
            scene.number(covered[0])
        };
        let end = covered
            .last()
            .map_or("entry".to_owned(), |&last| scene.number(last));
        claim.says("interval", &format!("{} [{start}, {end}]", scene.name(var)));
        let crosses = function
            .calls()
            .any(|at| is_live_after(at) && !is_written(at));
        claim.says_if("interval", "crosses a call", crosses);
    }
}

fn getreg(claim: &mut Claim, var: Var, reg: Option<Reg>, rule: GetReg) {
    let scene = claim.scene;
    let held = |reg: Reg| scene.state.generator().held_by(reg).collect::<Vec<Var>>();
    let none_is_empty = scene.build.registers.all().all(|reg| !held(reg).is_empty());
    match rule {
        GetReg::Held => claim.holds("held", held(reg.unwrap()).contains(&var)),
        GetReg::Operand(y) => claim.holds("held", held(reg.unwrap()).contains(&y)),
        GetReg::Empty => claim.holds("empty", held(reg.unwrap()).is_empty()),
        GetReg::Memory => claim.holds("none empty", none_is_empty),
        GetReg::Evict(stores) => {
            let is_store = |event: &&Event| {
                event.is_spill() || matches!(event, Event::Generator(GeneratorStep::Descriptor(_)))
            };
            let following = scene.trace.events()[scene.step..]
                .iter()
                .take_while(is_store);
            let stored = following.filter(|event| event.is_spill()).count();
            claim.holds("none empty", none_is_empty && stored == stores as usize);
        }
        GetReg::Fixed | GetReg::Chosen => {}
    }
}
