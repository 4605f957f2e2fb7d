//! Judges a coloring that somebody else made, against the first round's graph.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::explain::Scene;
use crate::ir::{Class, Var};
use crate::pipeline::Build;
use crate::support::error::{Error, Result};
use crate::support::words::{count, list};
use crate::trace::{BuildStep, Cause, Cursor, Event, RoundId};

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
}

/// `a=r1,b=r2,c=spill`
pub fn assignments(text: &str) -> Result<Vec<(String, String)>> {
    let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let pair = |part: &str| match part.split_once(['=', ':']) {
        Some((name, register)) if !name.is_empty() && !register.is_empty() => {
            Ok((name.to_owned(), register.to_owned()))
        }
        _ => Err(Error::usage(format!(
            "--assign takes NAME=REGISTER pairs such as a=r1,b=r2, and `{part}` is not one"
        ))),
    };
    tight
        .split([',', ' ', ';', '\n'])
        .filter(|part| !part.is_empty())
        .map(pair)
        .collect()
}

/// `build` is any coloring of the program; only its graph is used. Registers may have any names,
/// such as `red`; if the user stated k, there may be no more than k of them.
pub fn judge(build: &Build, unit: usize, given: &[(String, String)], k_is_stated: bool) -> Verdict {
    let trace = &build.units[unit].trace;
    let built = trace
        .steps_of(RoundId::FIRST)
        .find(|step| step.1 == Event::Build(BuildStep::Built))
        .map_or(0, |step| step.0);
    let cursor: Cursor = trace.at(built);
    let (scene, k) = (Scene::new(build, unit, &cursor), trace.k());
    let function = scene.function();
    let mut verdict = Verdict {
        schema: 1,
        function: function.name.clone(),
        ..Verdict::default()
    };
    let nodes: BTreeMap<&str, Var> = trace
        .visible(RoundId::FIRST)
        .map(|var| (function.name_of(var), var))
        .collect();
    let canonical = |name: &str| {
        build
            .registers
            .find(name)
            .map_or(name.to_lowercase(), |reg| trace.register(reg).to_owned())
    };
    let fixed = |&var: &Var| {
        Some((
            var,
            Some(trace.register(cursor.state().register(var)?).to_owned()),
        ))
    };
    let mut chosen: BTreeMap<Var, Option<String>> =
        scene.round().nodes.iter().filter_map(fixed).collect();
    for (name, register) in given {
        let register = (!["spill", "spilled", "mem", "memory", "m", "-"]
            .contains(&register.to_lowercase().as_str()))
        .then(|| canonical(register));
        match nodes
            .get(name.as_str())
            .map(|&var| chosen.entry(var).or_insert(register.clone()))
        {
            None => verdict
                .problems
                .push(format!("{name} is not a node of the graph.")),
            Some(earlier) if *earlier != register => verdict.problems.push(format!(
                "{name} has {} already.",
                earlier.as_deref().unwrap_or("a spill")
            )),
            Some(_) => verdict
                .spilled
                .extend(register.is_none().then(|| name.clone())),
        }
    }
    let is_missing = |&(_, var): &(&&str, &Var)| {
        !chosen.contains_key(var) && function.class(*var) != Class::Reserved
    };
    verdict.missing = nodes
        .iter()
        .filter(is_missing)
        .map(|(name, _)| name.to_string())
        .collect();
    if !verdict.missing.is_empty() {
        verdict.problems.push(format!(
            "No register is given for {}; write NAME=spill for a name that is spilled.",
            list(&verdict.missing)
        ));
    }
    let used: std::collections::BTreeSet<&String> = chosen
        .iter()
        .filter(|entry| !scene.is_hidden(*entry.0))
        .filter_map(|entry| entry.1.as_ref())
        .collect();
    verdict.registers_used = used.len();
    let past_k = used.iter().find(|name| {
        name.strip_prefix('r')
            .and_then(|digits| digits.parse::<usize>().ok())
            .is_some_and(|number| number > k)
            && build.registers.find(name).is_none()
    });
    match past_k {
        _ if !k_is_stated => {}
        _ if used.len() > k => verdict.problems.push(format!(
            "It uses {}, and k is {k}.",
            count(used.len(), "register")
        )),
        Some(name) => verdict
            .problems
            .push(format!("{name} is not one of the {k} registers.")),
        None => {}
    }

    let register_of = |var: Var| chosen.get(&var).cloned().flatten();
    for (step, event) in trace
        .steps_of(RoundId::FIRST)
        .take_while(|step| step.0 <= built)
    {
        let (names, register, stmt) = match event {
            Event::Build(BuildStep::Edge { a, b, stmt, cause })
                if register_of(a) == register_of(b) =>
            {
                (
                    vec![a, b],
                    register_of(a),
                    matches!(cause, Cause::Defined | Cause::Dead).then_some(stmt),
                )
            }
            Event::Build(BuildStep::Crosses {
                var,
                stmt,
                registers,
            }) if k_is_stated
                && scene
                    .members(registers)
                    .iter()
                    .any(|&other| register_of(other) == register_of(var)) =>
            {
                (vec![var], register_of(var), Some(stmt))
            }
            _ => continue,
        };
        let Some(register) = register else { continue };
        let reason = Scene { step, ..scene }.sentence();
        let verb = if names.len() == 1 {
            "cannot have"
        } else {
            "cannot share"
        };
        verdict.problems.push(format!(
            "{} {verb} {register}. {reason}",
            scene.names(&names)
        ));
        let mut names: Vec<String> = names
            .into_iter()
            .map(|var| scene.name(var).to_owned())
            .collect();
        names.sort();
        verdict.conflicts.push(Conflict {
            names,
            register,
            statement: stmt.map(|at| function.number(at.index())),
            reason,
        });
    }
    Verdict {
        valid: verdict.problems.is_empty(),
        ..verdict
    }
}
