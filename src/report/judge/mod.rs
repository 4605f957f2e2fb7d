//! Judges a coloring that somebody else made, against the first round's graph.

mod room;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::explain::Scene;
use crate::ir::{Class, StmtId, Var};
use crate::pipeline::Build;
use crate::support::error::{Error, Result};
use crate::support::words::{count, list};
use crate::trace::{BuildStep, Event, RoundId};

/// What a person may write for a name that gets no register.
const SPILLED: [&str; 6] = ["spill", "spilled", "mem", "memory", "m", "-"];

/// Names that are given a register that they cannot have.
#[derive(Serialize)]
pub struct Conflict {
    pub names: Vec<String>,
    pub register: String,
    /// `None` where no statement causes it, as at entry.
    pub statement: Option<u32>,
    pub reason: String,
}

#[derive(Default, Serialize)]
pub struct Verdict {
    pub schema: u32,
    pub valid: bool,
    pub function: String,
    pub registers_used: usize,
    pub conflicts: Vec<Conflict>,
    /// Names that have no register and are not marked as spilled.
    pub missing: Vec<String>,
    pub spilled: Vec<String>,
    /// Everything that is wrong, in words, the conflicts included.
    pub problems: Vec<String>,
    /// What is valid in the graph, and would not be enough for the code.
    pub warnings: Vec<String>,
}

impl Verdict {
    pub fn text(&self) -> String {
        if self.valid {
            let registers = count(self.registers_used, "register");
            let mut text = format!(
                "Valid: no two names that interfere share a register. It uses {registers}.\n"
            );
            for warning in &self.warnings {
                text += &format!("Warning: {warning}\n");
            }
            return text;
        }
        let problems = count(self.problems.len(), "problem");
        format!(
            "Not valid: {problems}.\n  - {}\n",
            self.problems.join("\n  - ")
        )
    }
}

/// `name=register`, as the user wrote it.
pub struct Assignment {
    name: String,
    register: String,
}

/// Reads `a=r1,b=r2,c=spill`.
pub fn assignments(text: &str) -> Result<Vec<Assignment>> {
    let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let read = |part: &str| match part.split_once(['=', ':']) {
        Some((name, register)) if !name.is_empty() && !register.is_empty() => Ok(Assignment {
            name: name.to_owned(),
            register: register.to_owned(),
        }),
        _ => Err(Error::usage(format!(
            "--assign takes NAME=REGISTER pairs such as a=r1,b=r2, and `{part}` is not one"
        ))),
    };
    let parts = tight.split([',', ' ', ';', '\n']);
    parts.filter(|part| !part.is_empty()).map(read).collect()
}

/// `build` is any coloring of the program; only its graph is used. Registers may have any names,
/// such as `red`; if the user stated k, there may be no more than k of them.
pub fn judge(build: &Build, unit: usize, given: &[Assignment], k_is_stated: bool) -> Verdict {
    let trace = &build.units[unit].trace;
    let built = trace
        .steps()
        .find(|&(_, event)| event == BuildStep::Built.into());
    let cursor = trace.at(built.map_or(0, |(step, _)| step));
    let mut judge = Judge::new(Scene::new(build, unit, &cursor), k_is_stated);
    for assignment in given {
        judge.assign(assignment);
    }
    judge.find_missing();
    judge.count_registers();
    for (step, event) in trace.steps().take(cursor.step()) {
        if let Event::Build(built) = event {
            judge.check_edges(step, built);
        }
    }
    judge.verdict.valid = judge.verdict.problems.is_empty();
    if judge.verdict.valid {
        let k = if k_is_stated {
            trace.k()
        } else {
            judge.verdict.registers_used
        };
        judge.verdict.warnings = room::warnings(judge.scene, &judge.chosen, k);
    }
    judge.verdict
}

struct Judge<'a> {
    /// Where the graph has just been built.
    scene: Scene<'a>,
    k_is_stated: bool,
    nodes: BTreeMap<&'a str, Var>,
    /// The register of each node that has been assigned, or `None` if it is spilled.
    chosen: BTreeMap<Var, Option<String>>,
    verdict: Verdict,
}

impl<'a> Judge<'a> {
    /// The precolored nodes have their registers from the start.
    fn new(scene: Scene<'a>, k_is_stated: bool) -> Self {
        let mut chosen = BTreeMap::new();
        for &var in &scene.round().nodes {
            if let Some(reg) = scene.state.register(var) {
                chosen.insert(var, Some(scene.register(reg).to_owned()));
            }
        }
        let visible = scene.trace.visible(RoundId::FIRST);
        Self {
            scene,
            k_is_stated,
            nodes: visible.map(|var| (scene.name(var), var)).collect(),
            chosen,
            verdict: Verdict {
                schema: 1,
                function: scene.function().name.clone(),
                ..Verdict::default()
            },
        }
    }

    /// A register in our own spelling if it is one of ours, and `None` for a spill.
    fn canonical(&self, register: &str) -> Option<String> {
        let lower = register.to_lowercase();
        if SPILLED.contains(&lower.as_str()) {
            return None;
        }
        let own = self.scene.build.registers.find(register);
        Some(own.map_or(lower, |reg| self.scene.register(reg).to_owned()))
    }

    fn assign(&mut self, Assignment { name, register }: &Assignment) {
        let register = self.canonical(register);
        let Some(&var) = self.nodes.get(name.as_str()) else {
            self.verdict
                .problems
                .push(format!("{name} is not a node of the graph."));
            return;
        };
        let first = self.chosen.entry(var).or_insert(register.clone());
        if *first != register {
            let first = first.as_deref().unwrap_or("a spill");
            self.verdict
                .problems
                .push(format!("{name} has {first} already."));
        } else if register.is_none() {
            self.verdict.spilled.push(name.clone());
        }
    }

    fn find_missing(&mut self) {
        for (&name, var) in &self.nodes {
            if !self.chosen.contains_key(var)
                && self.scene.function().class(*var) != Class::Reserved
            {
                self.verdict.missing.push(name.to_owned());
            }
        }
        if !self.verdict.missing.is_empty() {
            let names = list(&self.verdict.missing);
            self.verdict.problems.push(format!(
                "No register is given for {names}; write NAME=spill for a name that is spilled."
            ));
        }
    }

    fn count_registers(&mut self) {
        let visible = self
            .chosen
            .iter()
            .filter(|&(&var, _)| !self.scene.is_hidden(var));
        let used: BTreeSet<&String> = visible.flat_map(|(_, register)| register).collect();
        self.verdict.registers_used = used.len();
        if !self.k_is_stated {
            return;
        }
        let k = self.scene.trace.k();
        let is_past_k = |name: &&&String| {
            let number = name
                .strip_prefix('r')
                .and_then(|digits| digits.parse::<usize>().ok());
            number > Some(k) && self.scene.build.registers.find(name).is_none()
        };
        if used.len() > k {
            let registers = count(used.len(), "register");
            self.verdict
                .problems
                .push(format!("It uses {registers}, and k is {k}."));
        } else if let Some(name) = used.iter().find(is_past_k) {
            self.verdict
                .problems
                .push(format!("{name} is not one of the {k} registers."));
        }
    }

    fn register_of(&self, var: Var) -> Option<&String> {
        self.chosen.get(&var)?.as_ref()
    }

    /// Which registers a call destroys is known only if k is.
    fn check_edges(&mut self, step: usize, built: BuildStep) {
        let share = |a: Var, b: Var| self.register_of(a) == self.register_of(b);
        match built {
            BuildStep::Edge { a, b, cause } if share(a, b) => {
                self.conflict(step, &[a, b], cause.definition());
            }
            BuildStep::Crosses {
                var,
                stmt,
                registers,
            } if self.k_is_stated => {
                let destroyed = self.scene.members(registers);
                if destroyed.iter().any(|&other| share(var, other)) {
                    self.conflict(step, &[var], Some(stmt));
                }
            }
            _ => {}
        }
    }

    /// Notes that `step` forbids the register that the names have, if they have one.
    fn conflict(&mut self, step: usize, vars: &[Var], stmt: Option<StmtId>) {
        let Some(register) = self.register_of(vars[0]).cloned() else {
            return;
        };
        let scene = Scene { step, ..self.scene };
        let reason = scene.sentence();
        let verb = if vars.len() == 1 { "have" } else { "share" };
        let problem = format!("{} cannot {verb} {register}. {reason}", scene.names(vars));
        self.verdict.problems.push(problem);
        let mut names: Vec<String> = vars.iter().map(|&var| scene.name(var).to_owned()).collect();
        names.sort();
        self.verdict.conflicts.push(Conflict {
            names,
            register,
            statement: stmt.map(|stmt| scene.function().number(stmt.index())),
            reason,
        });
    }
}
