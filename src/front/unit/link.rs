//! Turns a unit into a program: its entry, what is live at exit, its inputs and their values. Every
//! guess is noted.

use std::sync::Arc;

use super::{Unit, calls, doubts, inputs, results, statics};
use crate::ir::{Function, Program};
use crate::support::error::{Error, Result};
use crate::support::limits;

pub fn link(mut unit: Unit) -> Result<Program> {
    unit.check()?;
    check_length(&unit.functions)?;
    let is_main = |function: &Function| function.name == "main";
    let main = unit.functions.iter().position(is_main);
    let entry = main.unwrap_or(0);

    let registers = doubts::registers(&mut unit);
    check_registers(&registers)?;
    calls::read_registers(&mut unit, &registers);
    let answers = results::keep_live(&mut unit, entry);
    let args = inputs::arguments(&mut unit, entry)?;
    inputs::find(&mut unit, entry)?;
    inputs::compare_live_in(&mut unit, entry)?;
    statics::settle(&mut unit)?;
    inputs::note_values(&mut unit);
    doubts::constants(&mut unit, entry);

    let has_own_main = main.is_some() && main != unit.fragment && unit.symbols.assembly.is_none();
    let prints_answers = !has_own_main && !results::prints(&unit.functions);
    // The registers that carry arguments are rarely all that a machine has.
    let least_k = if unit.returns_in_registers { 3 } else { 0 };
    let symbols = Arc::new(unit.symbols);
    for function in &mut unit.functions {
        function.symbols = symbols.clone();
    }
    Ok(Program {
        functions: unit.functions.into_iter().map(Arc::new).collect(),
        symbols,
        entry,
        fragment: unit.fragment,
        library: unit.library,
        args,
        answers: prints_answers.then_some(answers),
        cannot_run: unit.cannot_run,
        notes: unit.notes,
        alternatives: unit.alternatives,
        k: u16::try_from(registers.len().max(least_k))
            .ok()
            .filter(|&k| k > 0),
        registers,
        caller_saved: unit.options.caller_saved.clone(),
        ..Program::default()
    })
}

/// The refusal of a program that passes `limits::STATEMENTS`.
pub fn too_long() -> Error {
    Error::program(format!(
        "the program has more statements than the limit of {}",
        limits::STATEMENTS
    ))
}

fn check_length(functions: &[Function]) -> Result<()> {
    if functions.is_empty() {
        return Err(Error::program("the file has no statements"));
    }
    let statements: usize = functions.iter().map(|function| function.stmts.len()).sum();
    if statements > limits::STATEMENTS {
        return Err(too_long());
    }
    Ok(())
}

fn check_registers(registers: &[String]) -> Result<()> {
    let limit = usize::from(limits::REGISTERS);
    for (position, name) in registers.iter().enumerate() {
        if position >= limit || registers[..position].contains(name) {
            return Err(Error::program(format!(
                "the registers are up to {limit} different names; `{name}` is one too many"
            )));
        }
    }
    Ok(())
}
