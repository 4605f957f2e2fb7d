//! What is live where the entry function ends: the names that the user lists, or else a guess.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use super::body::add_var;
use crate::ir::{Answer, Function, Op, StaticKind, Var, looks_temporary};
use crate::support::words::{list, natural};

/// Guessing that more names than this are live at exit would only make the graph enormous.
const MOST_GUESSED: usize = 1000;

/// Whether the program has output of its own.
pub fn prints(functions: &[Function]) -> bool {
    functions
        .iter()
        .flat_map(|function| &function.stmts)
        .any(|stmt| matches!(stmt.op, Op::Print { .. }))
}

/// Makes the names that are live at exit the results of the entry function. Returns where the value
/// of each is at the end.
pub fn keep_live(unit: &mut Unit, entry: usize) -> Vec<(String, Answer)> {
    let names = match &unit.options.live_out {
        Some(names) => names.clone(),
        None if unit.fragment == Some(entry) && can_end(&unit.functions[entry]) => {
            guess(unit, entry)
        }
        None => Vec::new(),
    };
    let vars = unit.functions[entry].vars.iter();
    let vars: FxHashMap<Arc<str>, Var> = vars.map(|info| (info.name.clone(), info.root)).collect();
    let mut seen = FxHashSet::default();
    let mut answers = Vec::new();
    for name in names {
        let var = vars.get(name.as_str()).copied();
        if seen.insert(name.clone())
            && let Some(answer) = keep(unit, entry, &name, var)
        {
            answers.push((name, answer));
        }
    }
    unit.functions[entry].results_at_return = unit.options.live_out.is_some();
    answers
}

/// Whether it halts or runs off its end anywhere.
fn can_end(function: &Function) -> bool {
    let end = function.stmts.len();
    let leaves = |at: usize| function.successors(at).any(|next| next == end);
    (0..end).any(|at| function.stmts[at].op == Op::Halt || leaves(at))
}

/// Every name that the fragment assigns, but for those that look like temporaries.
fn guess(unit: &mut Unit, fragment: usize) -> Vec<String> {
    let function = &unit.functions[fragment];
    let defined = function.stmts.iter().filter_map(|stmt| stmt.op.def());
    let mut names: Vec<&str> = defined.map(|var| function.name_of(var)).collect();
    for &id in &unit.assigned_statics {
        names.push(&unit.symbols.statics[id].name);
    }
    names.retain(|name| !looks_temporary(name));
    names.sort_by(|a, b| natural(a, b));
    names.dedup();
    if names.len() > MOST_GUESSED && prints(&unit.functions) {
        unit.notes.push(format!(
            "The program prints its own output, so its {} names are not all kept to its end.",
            names.len()
        ));
        names.clear();
    }
    unit.notes.push(format!(
        "Live at exit, a guess: {} (--live-out changes that).",
        list(&names)
    ));
    names.into_iter().map(String::from).collect()
}

/// Keeps one name to the end; `var` is its variable, if the code has one. An array or a constant
/// gives no answer.
fn keep(unit: &mut Unit, entry: usize, name: &str, var: Option<Var>) -> Option<Answer> {
    if var.is_none()
        && let Some(id) = unit.known_static(name)
    {
        let is_scalar = unit.symbols.statics[id].kind == StaticKind::Scalar;
        return is_scalar.then_some(Answer::Static(id));
    }
    let is_constant = unit.symbols.constants.iter().any(|known| known == name);
    let locals = &unit.functions[entry].locals;
    if is_constant || locals.iter().any(|local| local.name == name) {
        unit.note(format!(
            "{name} is listed as live at exit, but never needs a register."
        ));
        return None;
    }
    if var.is_none() {
        unit.note(format!(
            "{name} is listed as live at exit but the code never mentions it, \
             so it is live throughout."
        ));
    }
    let function = &mut unit.functions[entry];
    let var = var.unwrap_or_else(|| add_var(function, name));
    function.results.push(var);
    Some(Answer::Result(function.results.len() - 1))
}
