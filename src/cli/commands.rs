//! What each command does.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::Arc;

use super::args::{Formatted, Plain, RegisterCounts, Rich, Tabular};
use super::console::{self, Stdio, print, print_json};
use super::input::{Input, say_notes};
use crate::alloc::Allocator;
use crate::exec::interpreter::Interpreter;
use crate::exec::{self, Execution, Runner, Wanted};
use crate::front;
use crate::pipeline::compare::{self, Entry};
use crate::pipeline::{Build, Settings};
use crate::report::{self, comparison, judge};
use crate::request::{SAMPLES, Sample};
use crate::support::error::{Blame, Diagnostic, Error, Result};
use crate::support::named::Named;
use crate::support::words::printable;
use crate::target::{Target, given};

pub fn report(input: &Input, k: Option<u16>, format: Rich) -> Result<()> {
    let build = input.build(input.flags.settings(k))?;
    // A report has the assumptions in it, but not the flags that change them.
    say_notes(&build.notes());
    let solution = || report::solution::write(&build, &input.units, input.title);
    match format {
        Rich::Json => print_json(&report::json::report(&build, &input.units)?),
        Rich::Dot => print(&report::dot::write(&build, &input.units)?),
        Rich::Text => print(&solution()?.text()),
        Rich::Markdown => print(&solution()?.markdown()),
        Rich::Latex => print(&report::latex::write(&solution()?)),
    }
}

pub fn trace(input: &Input, k: Option<u16>, format: Plain) -> Result<()> {
    let build = input.build_with_notes(k)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let as_json = format == Plain::Json;
    console::written(report::trace(&build, &input.units, as_json, &mut out))?;
    console::written(out.flush())
}

pub fn emit(input: &Input, k: Option<u16>) -> Result<()> {
    let build = input.build_with_notes(k)?;
    let program = &build.program;
    if program.is_graph() {
        return Err(Error::program(
            "a bare graph has no code to emit; `rastep report` shows its coloring",
        ));
    }
    if build.settings.target == Target::Tac {
        // With the library's functions, the whole is a program that can run.
        let mut units = input.units.clone();
        if input.flags.function.is_none() {
            units.extend(program.own().len()..program.functions.len());
        }
        return print(&three_address_code(&build, &units));
    }
    // Code that calls an undefined function is right once that is supplied; code for 0.5 or `...`
    // can never be.
    let is_number = |name: &String| {
        let unsigned = name.trim_start_matches(['#', '$', '-']);
        unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.')
    };
    if program.symbols.constants.iter().any(is_number) {
        program.can_run()?;
    }
    let code = build.code()?;
    say_notes(code.advice().as_slice());
    let (title, allocator, k) = (input.title, build.settings.allocator.name(), build.k());
    print(&code.text(&format!(
        "{title}, allocated by rastep with -a {allocator} -k {k}"
    )))
}

/// The functions with their registers. A stack machine has none, so it gives the program as read.
fn three_address_code(build: &Build, units: &[usize]) -> String {
    let mut text = build.program.declarations();
    for &unit in units {
        let Some(allocation) = build.allocation(unit) else {
            return build.program.listing();
        };
        text += &allocation.listing(&build.registers, build.program.fragment == Some(unit));
    }
    text
}

pub fn run(input: &Input, k: Option<u16>, format: Plain) -> Result<()> {
    let program = &input.program;
    program.can_run()?;
    let mut cost = None;
    let mut runner: Box<dyn Runner> = if input.flags.settings(k).target == Target::Tac {
        say_notes(&program.notes);
        match program.assembly() {
            Some(assembly) => Box::new(Execution::new(Arc::new(given::unallocated(
                program, assembly,
            )))),
            None => Box::new(Interpreter::new(program)),
        }
    } else {
        let build = input.build_with_notes(k)?;
        cost = build.cost();
        Box::new(Execution::new(build.code()?.clone()))
    };
    let mut console = Stdio {
        kept: (format == Plain::Json).then(String::new),
    };
    let limit = input.flags.max_steps;
    let outcome = exec::drive(
        runner.as_mut(),
        program,
        limit,
        &mut console,
        &input.control,
    );
    let was_cut_short = matches!(&outcome, Err(error) if error.blame == Blame::Cancelled);
    let overflow = if was_cut_short {
        None
    } else {
        input.overflow()
    };
    if let Some(output) = console.kept {
        let fault = outcome.as_ref().err().map(Error::summary);
        let mut json = report::json::run(&output, runner.core().counters, cost, fault);
        let implied = (program.ends_with_zero && outcome.is_ok()).then_some(0);
        json["returned"] = runner.core().returned.or(implied).into();
        if let Some(overflow) = overflow {
            json["overflow"] = overflow.into();
        }
        print_json(&json)?;
    }
    outcome
}

pub fn compare(
    input: &Input,
    ks: Option<RegisterCounts>,
    against: &'static Allocator,
    format: Tabular,
) -> Result<()> {
    say_notes(&input.program.notes);
    let ks = ks.map(|RegisterCounts(ks)| ks);
    let settings = input.flags.settings(ks.as_ref().map(|ks| ks[0]));
    let ks = ks.unwrap_or(vec![settings.k(&input.program)]);
    let entries = score_all(input, &settings, &ks)?;
    input.overflow();
    if format == Tabular::Json {
        print_json(&comparison::json(&entries))?;
    } else {
        let mut sides = None;
        if let [k] = ks[..] {
            let other = if against == settings.allocator {
                Allocator::COLOR
            } else if input.program.assembly().is_some() && against == Allocator::SIMPLE {
                Allocator::LINEAR_SCAN
            } else {
                against
            };
            sides = input
                .build(settings.varied(other, k))
                .ok()
                .zip(input.build(settings).ok());
        }
        let sides = sides.as_ref().map(|(left, right)| [left, right]);
        let document = comparison::document(input.title, &entries, sides, &input.units)?;
        print(&if format == Tabular::Text {
            document.text()
        } else {
            document.markdown()
        })?;
    }
    if !comparison::all_agree(&entries) {
        return Err(Error::program(comparison::verdict(&entries)));
    }
    Ok(())
}

/// Scores every allocator that applies at each k. It fails if all of them do.
fn score_all(input: &Input, settings: &Settings, ks: &[u16]) -> Result<Vec<Entry>> {
    let mut runs = Vec::new();
    for &k in ks {
        let allocators = compare::applicable(&input.program, settings.target);
        runs.extend(allocators.map(|allocator| (allocator, k)));
    }
    // Standard input is read once, as far as any run needs it.
    let mut numbers = Vec::new();
    let mut answers = |position: usize, wanted: Wanted| {
        if position == numbers.len() {
            numbers.push(console::next_input(wanted));
        }
        numbers[position].clone()
    };
    let limit = input.flags.max_steps;
    let entries = compare::table(
        &input.program,
        settings,
        &runs,
        limit,
        &mut answers,
        &input.control,
    )?;
    if entries.iter().all(|entry| entry.score.is_err())
        && let Some(Entry {
            score: Err(error), ..
        }) = entries.first()
    {
        return Err(error.clone());
    }
    Ok(entries)
}

/// The exit status is the verdict, even if nobody reads the output.
pub fn check(args: &Formatted<Plain>, assign: &str) -> Result<ExitCode> {
    let given = judge::assignments(&front::clean(assign))?;
    let verdict = args.job.with_input(|input| {
        let program = &input.program;
        say_notes(&program.notes);
        let unit = match &input.flags.function {
            Some(name) => program.find(name)?,
            None => program.entry,
        };
        let k_is_stated = args.k.k.or(program.k).is_some();
        let build = Build::graphs_only(
            program.clone(),
            input.flags.settings(args.k.k),
            &input.control,
        )?;
        Ok(judge::judge(&build, unit, &given, k_is_stated))
    })?;
    let printed = match args.format {
        Plain::Json => print_json(&verdict),
        Plain::Text => print(&verdict.text()),
    };
    match printed {
        Err(error) if error.blame != Blame::Cancelled => Err(error),
        _ => Ok(ExitCode::from(u8::from(!verdict.valid))),
    }
}

/// Prints one sample, or lists them all.
pub fn samples(name: Option<&str>) -> Result<()> {
    let Some(name) = name else {
        let mut text =
            "Built-in samples; open one with `rastep sample:fib`, or print it with `rastep \
             samples fib`:\n"
                .to_owned();
        for sample in SAMPLES {
            text += &format!("  sample:{:<12} {}\n", sample.name(), sample.summary());
        }
        return print(&text);
    };
    let name = printable(name.trim_start_matches("sample:"));
    let Some(sample) = Sample::find(&name) else {
        let unknown = Diagnostic::new(format!("there is no sample `{name}`"));
        return Err(Error::misuse(
            unknown.suggest(&name, SAMPLES.iter().map(Sample::name)),
        ));
    };
    print(sample.text)
}
