//! Turns a unit into a program: its entry, what is live at exit, its inputs and their values. Every
//! guess is noted.

use std::sync::Arc;

use crate::analysis::liveness::Liveness;
use crate::front::unit::Unit;
use crate::ir::*;
use crate::support::control::Control;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::limits;
use crate::support::words::{count, list};

/// Arrays of unstated size share this many bytes, which SPIM has room for without flags.
const UNSIZED_TOTAL: u32 = 768 << 10;
const UNSIZED_EACH: (u32, u32) = (4 << 10, 256 << 10);

/// Guessing that more names than this are live at exit would only make the graph enormous.
const MOST_GUESSED: usize = 1000;

fn prints(functions: &[Function]) -> bool {
    functions
        .iter()
        .flat_map(|function| &function.stmts)
        .any(|stmt| matches!(stmt.op, Op::Print { .. }))
}

pub fn link(mut unit: Unit) -> Result<Program> {
    Error::check(std::mem::take(&mut unit.errors))?;
    if unit.functions.is_empty() {
        return Err(Error::program("the file has no statements"));
    }
    if unit
        .functions
        .iter()
        .map(|function| function.stmts.len())
        .sum::<usize>()
        > limits::STATEMENTS
    {
        return Err(too_long());
    }
    let main = unit
        .functions
        .iter()
        .position(|function| function.name == "main");
    let entry = main.unwrap_or(0);
    let mut answers = results(&mut unit, entry);
    let args = arguments(&mut unit, entry)?;
    inputs(&mut unit, entry)?;
    statics(&mut unit)?;
    if prints(&unit.functions) || (main.is_some() && main != unit.fragment) {
        answers = None;
    }
    if !unit.defaulted.is_empty() {
        let values = list(
            unit.defaulted
                .iter()
                .map(|(name, value)| format!("{name} = {value}")),
        );
        unit.notes.push(format!(
            "Inputs with no value given: {values} (--set {}=… changes that).",
            unit.defaulted[0].0
        ));
    }
    let unused: Vec<&String> = unit
        .options
        .set
        .iter()
        .map(|setting| &setting.0)
        .filter(|name| !unit.given.contains(*name))
        .collect();
    if !unused.is_empty() {
        unit.notes.push(format!(
            "--set has no effect on {}: not an input of this program.",
            list(unused)
        ));
    }
    let registers = unit.options.registers.clone().unwrap_or_default();
    if let Some(twice) = registers
        .iter()
        .enumerate()
        .find(|&(at, name)| at >= usize::from(limits::REGISTERS) || registers[..at].contains(name))
    {
        return Err(Error::program(format!(
            "the registers are up to {} different names; `{}` is one too many",
            limits::REGISTERS,
            twice.1
        )));
    }
    let symbols = Arc::new(unit.symbols);
    Ok(Program {
        functions: unit
            .functions
            .into_iter()
            .map(|function| {
                Arc::new(Function {
                    symbols: symbols.clone(),
                    ..function
                })
            })
            .collect(),
        symbols,
        entry,
        fragment: unit.fragment,
        args,
        answers,
        cannot_run: unit.cannot_run,
        notes: unit.notes,
        k: (!registers.is_empty()).then_some(registers.len() as u16),
        registers,
        caller_saved: unit.options.caller_saved.clone(),
        ..Program::default()
    })
}

pub fn too_long() -> Error {
    Error::program(format!(
        "the program has more statements than the limit of {}",
        limits::STATEMENTS
    ))
}

fn results(unit: &mut Unit, entry: usize) -> Option<Vec<(String, Answer)>> {
    let function = &unit.functions[entry];
    let length = function.stmts.len();
    let ends = (0..length).any(|at| {
        function.stmts[at].op == Op::Halt || function.successors(at).any(|next| next == length)
    });
    let names: Vec<String> = match &unit.options.live_out {
        Some(names) => names.clone(),
        None if unit.fragment == Some(entry) && ends => {
            let assigned = function
                .stmts
                .iter()
                .filter_map(|stmt| stmt.op.def())
                .map(|var| function.name_of(var));
            let in_memory = unit
                .assigned_statics
                .iter()
                .map(|&id| unit.symbols.statics[id].name.as_str());
            let mut names: Vec<&str> = assigned
                .chain(in_memory)
                .filter(|name| !looks_temporary(name))
                .collect();
            names.sort_by(|a, b| crate::support::words::natural(a, b));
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
        None => Vec::new(),
    };
    let mut known: rustc_hash::FxHashMap<Arc<str>, Var> = function
        .vars
        .iter()
        .map(|info| (info.name.clone(), info.root))
        .collect();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut answers = Vec::new();
    for name in names.into_iter().filter(|name| seen.insert(name.clone())) {
        let data = unit
            .known_static(&name)
            .filter(|_| !known.contains_key(&*name));
        if let Some(id) = data {
            answers.extend(
                (unit.symbols.statics[id].kind == StaticKind::Scalar)
                    .then_some((name, Answer::Static(id))),
            );
            continue;
        }
        if unit.symbols.constants.contains(&name)
            || unit.functions[entry]
                .locals
                .iter()
                .any(|local| local.name == name)
        {
            unit.note(format!(
                "{name} is listed as live at exit, but never needs a register."
            ));
            continue;
        }
        if !known.contains_key(&*name) {
            unit.note(format!(
                "{name} is listed as live at exit but the code never mentions it, so it is live throughout."
            ));
        }
        let function = &mut unit.functions[entry];
        let var = *known.entry(name.as_str().into()).or_insert_with(|| {
            let root = Var::new(function.vars.len());
            function.vars.push(VarInfo {
                name: name.as_str().into(),
                class: Class::Ordinary,
                root,
            });
            root
        });
        answers.push((name, Answer::Result(function.results.len())));
        function.results.push(var);
    }
    unit.functions[entry].results_at_return = unit.options.live_out.is_some();
    Some(answers)
}

fn arguments(unit: &mut Unit, entry: usize) -> Result<Vec<Operand<Var>>> {
    let (function, options) = (&unit.functions[entry], unit.options);
    let names: Vec<String> = function
        .params
        .iter()
        .map(|&param| function.name_of(param).to_owned())
        .collect();
    if options.args.len() > names.len() {
        let (takes, given) = (count(names.len(), "argument"), options.args.len());
        return Err(Error::usage(match unit.fragment == Some(entry) {
            true => "this program is a fragment and takes no arguments; give its inputs values with --set NAME=VALUE"
                .to_owned(),
            false => format!("`{}` takes {takes}, not {given}", function.name),
        }));
    }
    let value = |(position, name): (usize, &String)| {
        let preset = options
            .default_args
            .get(position)
            .filter(|_| options.value_of(name).is_none());
        options
            .args
            .get(position)
            .or(preset)
            .map_or_else(|| unit.input(name), |&value| Operand::Const(value))
    };
    Ok(names.iter().enumerate().map(value).collect())
}

fn inputs(unit: &mut Unit, entry: usize) -> Result<()> {
    let mut values: rustc_hash::FxHashMap<String, Operand<Var>> = Default::default();
    let others = (0..unit.functions.len()).filter(|&index| index != entry);
    for index in std::iter::once(entry).chain(others) {
        let function = Arc::new(std::mem::take(&mut unit.functions[index]));
        let live = Liveness::of(&function, &Control::default())?
            .at_entry()
            .to_vec();
        let mut function = Arc::unwrap_or_clone(function);
        let params: rustc_hash::FxHashSet<Var> = function.params.iter().copied().collect();
        for var in live.into_iter().filter(|var| !params.contains(var)) {
            let name = function.name_of(var);
            let value = *values
                .entry(name.to_owned())
                .or_insert_with(|| unit.input(name));
            let is_slip = |other: &&str| {
                !other.ends_with(char::is_numeric) && strsim::osa_distance(name, other) == 1
            };
            let candidates = function
                .stmts
                .iter()
                .take(200)
                .filter_map(|stmt| stmt.op.def())
                .map(|def| function.name_of(def));
            if let Some(meant) = candidates
                .take_while(|_| (3..30).contains(&name.len()))
                .find(is_slip)
            {
                unit.note(format!("{name} is read before it is written, so it is an input. Is it a slip for {meant}?"));
            }
            if index != entry {
                unit.note(format!(
                    "`{}` may read {name} before writing it. Names are local to a function, so it is an input there.",
                    function.name
                ));
            }
            function.inputs.push((var, value));
        }
        unit.functions[index] = function;
    }
    Ok(())
}

fn statics(unit: &mut Unit) -> Result<()> {
    let open: Vec<String> = unit
        .symbols
        .statics
        .iter()
        .filter(|data| data.kind == StaticKind::Unsized)
        .map(|data| data.name.clone())
        .collect();
    let each =
        (UNSIZED_TOTAL / open.len().max(1) as u32).clamp(UNSIZED_EACH.0, UNSIZED_EACH.1) & !1023;
    for data in unit
        .symbols
        .statics
        .iter_mut()
        .filter(|data| data.kind != StaticKind::Text)
    {
        if let Some(values) = unit.options.value_of(&data.name) {
            unit.given.insert(data.name.clone());
            data.init = values.to_vec();
        }
        if data.kind == StaticKind::Unsized {
            data.bytes = each.max(4 * data.init.len() as u32);
        } else if 4 * data.init.len() > data.bytes as usize {
            return Err(Error::usage(format!(
                "`{}` has room for {}, and is given {}",
                data.name,
                count(data.bytes as usize / 4, "value"),
                data.init.len()
            )));
        }
    }
    if !open.is_empty() {
        unit.notes.push(format!(
            "Static arrays of {} KiB, zero unless --set fills them: {}.",
            each >> 10,
            list(&open)
        ));
    }
    let total: u64 = unit
        .symbols
        .statics
        .iter()
        .map(|data| u64::from(data.bytes) + 2048)
        .sum();
    let frame = |function: &Function| {
        function
            .locals
            .iter()
            .map(|local| u64::from(local.bytes))
            .sum::<u64>()
    };
    match unit
        .functions
        .iter()
        .find(|function| frame(function) > (limits::STACK_BYTES / 2).into())
    {
        Some(function) => Err(Diagnostic::new(format!(
            "the arrays of `{}` pass the limit of {} MiB for one frame",
            function.name,
            limits::STACK_BYTES >> 21
        ))
        .into()),
        None if total > (limits::DATA_BYTES / 2).into() => Err(Error::program(format!(
            "the static data passes the limit of {} MiB",
            limits::DATA_BYTES >> 21
        ))),
        None => Ok(()),
    }
}
