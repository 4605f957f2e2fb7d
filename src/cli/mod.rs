//! The commands. Results go to standard output, notes and errors to standard error.

mod args;
mod console;
mod flags;
mod values;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::Arc;

use args::{Cli, Command, Formatted, Job, Plain, Rich, Screen, Tabular};
use clap::{CommandFactory, Parser};
use console::{print, warn};
use serde_json::json;

use crate::alloc::Allocator;
use crate::exec::interpreter::Interpreter;
use crate::exec::{self, Execution, Runner};
use crate::ir::Program;
use crate::pipeline::compare;
use crate::pipeline::{Build, Settings};
use crate::report::{self, judge};
use crate::request::{SAMPLES, Source};
use crate::support::control::Control;
use crate::support::control::with_deep_stack;
use crate::support::error::{Blame, Diagnostic, Error, Result};
use crate::support::named::Named;
use crate::support::words::count;
use crate::target::Target;
use crate::tui;
use flags::Flags;

/// Runs the command line of this process.
pub fn main() -> color_eyre::Result<ExitCode> {
    let cli = Cli::parse();
    Ok(with_deep_stack(move || {
        let mut session = Session::default();
        match session.command(cli) {
            Ok(status) => status,
            Err(error) if error.blame == Blame::Cancelled => ExitCode::SUCCESS,
            Err(error) => {
                warn(&error.render(&session.name, &session.text));
                ExitCode::from(if error.blame == Blame::Usage { 2 } else { 1 })
            }
        }
    })?)
}

/// The input at hand, kept for error messages.
#[derive(Default)]
struct Session {
    name: String,
    title: String,
    text: String,
    control: Control,
}

fn pretty(value: &impl serde::Serialize) -> Result<()> {
    print(
        &(serde_json::to_string(value).map_err(|error| Error::program(error.to_string()))? + "\n"),
    )
}

/// The functions to show: the one that `--function` names, or all.
fn units(program: &Program, flags: &Flags) -> Result<Vec<usize>> {
    match &flags.function {
        Some(name) => program.find(name).map(|unit| vec![unit]),
        None => Ok((0..program.functions.len()).collect()),
    }
}

fn launch(source: Option<Source>, flags: &Flags, k: Option<u16>, screen: &Screen) -> tui::Launch {
    let mono = screen.mono || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let (options, settings, function) =
        (flags.options(), flags.settings(k), flags.function.clone());
    tui::Launch {
        source,
        options,
        settings,
        function,
        step: screen.step,
        view: screen.view,
        ascii: screen.ascii,
        mono,
        max_steps: flags.max_steps,
    }
}

impl Session {
    fn command(&mut self, cli: Cli) -> Result<ExitCode> {
        match cli.command {
            None if std::io::stdout().is_terminal() => {
                let source = cli.file.as_deref().map(Source::open).transpose()?;
                return tui::run(launch(source, &cli.flags, cli.k.k, &cli.screen));
            }
            None => match cli.file {
                Some(file) => self.report(Formatted {
                    k: cli.k,
                    format: Rich::Text,
                    job: Job {
                        file,
                        flags: cli.flags,
                    },
                }),
                None => samples(None),
            },
            Some(Command::Report(report)) => self.report(report),
            Some(Command::Trace(Formatted { k, format, job })) => {
                let build = self.build(&job, job.flags.settings(k.k), true)?;
                let mut out = std::io::BufWriter::new(std::io::stdout().lock());
                console::written(
                    report::trace(
                        &build,
                        &units(&build.program, &job.flags)?,
                        format == Plain::Json,
                        &mut out,
                    )
                    .and_then(|()| std::io::Write::flush(&mut out)),
                )
            }
            Some(Command::Emit { k, job }) => self.emit(&job, k.k),
            Some(Command::Run(run)) => self.run(run),
            Some(Command::Compare {
                k,
                against,
                format,
                job,
            }) => self.compare(&job, k.map(|counts| counts.0), against, format),
            Some(Command::Check { assign, rest }) => return self.check(rest, &assign.join(",")),
            Some(Command::Svg {
                k,
                size,
                keys,
                light,
                screen,
                job,
            }) => print(&tui::picture(
                launch(Some(Source::open(&job.file)?), &job.flags, k.k, &screen),
                size,
                &keys,
                light,
            )?),
            Some(Command::Samples { name }) => samples(name),
            Some(Command::Completions { shell }) => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "rastep", &mut script);
                print(&String::from_utf8_lossy(&script))
            }
            Some(Command::Man) => console::written(
                clap_mangen::Man::new(Cli::command()).render(&mut std::io::stdout()),
            ),
        }
        .map(|()| ExitCode::SUCCESS)
    }

    fn read(&mut self, job: &Job) -> Result<Arc<Program>> {
        let source = Source::open(&job.file)?;
        let input = source.read(&job.flags.options());
        (self.title, self.name, self.text) = (source.title().to_owned(), source.name, input.text);
        let program = input.program?;
        units(&program, &job.flags)?;
        Ok(Arc::new(program))
    }

    fn build(&mut self, job: &Job, settings: Settings, with_notes: bool) -> Result<Build> {
        let build = Build::new(self.read(job)?, settings, &self.control)?;
        build
            .notes()
            .iter()
            .filter(|_| with_notes)
            .for_each(|note| warn(&format!("note: {note}")));
        Ok(build)
    }

    fn report(&mut self, Formatted { k, format, job }: Formatted<Rich>) -> Result<()> {
        // A report has the notes in it, so on a terminal they are not said twice.
        let build = self.build(
            &job,
            job.flags.settings(k.k),
            !std::io::stdout().is_terminal(),
        )?;
        let units = units(&build.program, &job.flags)?;
        let solution = || report::solution::write(&build, &units, &self.title);
        match format {
            Rich::Json => pretty(&report::json::report(&build, &units)?),
            Rich::Dot => print(&report::dot::write(&build, &units)?),
            Rich::Text => print(&solution()?.text()),
            Rich::Markdown => print(&solution()?.markdown()),
            Rich::Latex => print(&report::latex::write(&solution()?)),
        }
    }

    fn emit(&mut self, job: &Job, k: Option<u16>) -> Result<()> {
        let build = self.build(job, job.flags.settings(k), true)?;
        let program = &build.program;
        if program.is_graph() {
            return Err(Error::program(
                "a bare graph has no code to emit; `rastep report` shows its coloring",
            ));
        }
        if build.settings.target == Target::Tac {
            let listing = |unit: usize| {
                Some(
                    build
                        .allocation(unit)?
                        .listing(&build.registers, program.fragment == Some(unit)),
                )
            };
            let functions: Option<String> = units(program, &job.flags)?
                .into_iter()
                .map(listing)
                .collect();
            return print(&functions.map_or_else(
                || program.listing(),
                |functions| program.declarations() + &functions,
            ));
        }
        // Code that calls an undefined function is right once that is supplied; code for 0.5 can
        // never be.
        if program.symbols.constants.iter().any(|name| {
            name.trim_start_matches(['#', '$', '-'])
                .starts_with(|c: char| c.is_ascii_digit())
        }) {
            program.can_run()?;
        }
        let code = build.code()?;
        if let Some(advice) = code.advice() {
            warn(&format!("note: {advice}"));
        }
        print(&code.text(&format!(
            "{}, allocated by rastep with -a {} -k {}",
            self.title,
            build.settings.allocator.name(),
            build.k()
        )))
    }

    fn run(&mut self, Formatted { k, format, job }: Formatted<Plain>) -> Result<()> {
        let (program, settings) = (self.read(&job)?, job.flags.settings(k.k));
        program.can_run()?;
        let build = (settings.target != Target::Tac)
            .then(|| Build::new(program.clone(), settings, &self.control))
            .transpose()?;
        build
            .as_ref()
            .map_or(program.notes.clone(), Build::notes)
            .iter()
            .for_each(|note| warn(&format!("note: {note}")));
        let code = build.as_ref().map(Build::code).transpose()?;
        let mut runner: Box<dyn Runner> = match code {
            Some(code) => Box::new(Execution::new(code.clone())),
            None => Box::new(Interpreter::new(&program)),
        };
        let mut console = console::Stdio((format == Plain::Json).then(String::new));
        let outcome = exec::drive(
            runner.as_mut(),
            &program,
            job.flags.max_steps,
            &mut console,
            &self.control,
        );
        if let Some(output) = console.0 {
            let mut result = json!({ "schema": 1, "output": output });
            let extra = [
                (
                    "cost",
                    code.and_then(|code| code.cost()).map(|cost| json!(cost)),
                ),
                (
                    "fault",
                    outcome.as_ref().err().map(|error| json!(error.summary())),
                ),
            ];
            if let (Some(fields), serde_json::Value::Object(counters)) =
                (result.as_object_mut(), json!(runner.core().counters))
            {
                fields.extend(
                    counters.into_iter().chain(
                        extra
                            .into_iter()
                            .filter_map(|(name, value)| Some((name.to_owned(), value?))),
                    ),
                );
            }
            pretty(&result)?;
        }
        outcome
    }

    fn compare(
        &mut self,
        job: &Job,
        ks: Option<Vec<u16>>,
        against: &'static Allocator,
        format: Tabular,
    ) -> Result<()> {
        let program = self.read(job)?;
        program
            .notes
            .iter()
            .for_each(|note| warn(&format!("note: {note}")));
        let settings = job.flags.settings(ks.as_ref().map(|ks| ks[0]));
        let ks = ks.unwrap_or(vec![settings.k(&program)]);
        let runs: Vec<(&'static Allocator, u16)> = ks
            .iter()
            .flat_map(|&k| {
                compare::applicable(&program, settings.target).map(move |allocator| (allocator, k))
            })
            .collect();
        let mut numbers = Vec::new();
        let mut answers = |position: usize| {
            numbers.extend((position == numbers.len()).then(console::next_number));
            numbers[position].clone()
        };
        let entries = compare::table(
            &program,
            &settings,
            &runs,
            job.flags.max_steps,
            &mut answers,
            &self.control,
        )?;
        if let (true, Some(Err(error))) = (
            entries.iter().all(|entry| entry.score.is_err()),
            entries.first().map(|entry| &entry.score),
        ) {
            return Err(error.clone());
        }
        if format == Tabular::Json {
            pretty(&report::comparison::json(&entries))?;
        } else {
            let side = |settings: Settings| {
                Build::new(program.clone(), settings, &self.control)
                    .ok()
                    .filter(|_| ks.len() == 1)
            };
            let other = if against == settings.allocator {
                Allocator::COLOR
            } else {
                against
            };
            let sides = side(settings.varied(other, ks[0])).zip(side(settings));
            let document = report::comparison::document(
                &self.title,
                &entries,
                sides.as_ref().map(|(left, right)| [left, right]),
                &units(&program, &job.flags)?,
            )?;
            print(&if format == Tabular::Text {
                document.text()
            } else {
                document.markdown()
            })?;
        }
        let scores = || entries.iter().filter_map(|entry| entry.score.as_ref().ok());
        let faulted =
            scores().any(|score| score.run.as_ref().is_some_and(|run| run.fault.is_some()));
        if faulted || compare::same_output(scores()) == Some(false) {
            Err(Error::program(report::comparison::verdict(&entries)))
        } else {
            Ok(())
        }
    }

    fn check(
        &mut self,
        Formatted { k, format, job }: Formatted<Plain>,
        assign: &str,
    ) -> Result<ExitCode> {
        let given = judge::assignments(&crate::front::clean(assign))?;
        let program = self.read(&job)?;
        program
            .notes
            .iter()
            .for_each(|note| warn(&format!("note: {note}")));
        let unit = job
            .flags
            .function
            .as_ref()
            .map_or(Ok(program.entry), |name| program.find(name))?;
        let k_is_stated = k.k.or(program.k).is_some();
        let build = Build::graphs_only(program, job.flags.settings(k.k), &self.control)?;
        let verdict = judge::judge(&build, unit, &given, k_is_stated);
        let printed = match (format, verdict.valid) {
            (Plain::Json, _) => pretty(&verdict),
            (_, true) => print(&format!(
                "Valid: no two names that interfere share a register. It uses {}.\n",
                count(verdict.registers_used, "register")
            )),
            (_, false) => print(&format!(
                "Not valid: {}.\n  - {}\n",
                count(verdict.problems.len(), "problem"),
                verdict.problems.join("\n  - ")
            )),
        };
        match printed {
            Err(error) if error.blame != Blame::Cancelled => Err(error),
            _ => Ok(ExitCode::from(u8::from(!verdict.valid))),
        }
    }
}

fn samples(name: Option<String>) -> Result<()> {
    let Some(name) = name else {
        let lines: String = SAMPLES
            .iter()
            .map(|sample| format!("  sample:{:<12} {}\n", sample.name(), sample.summary()))
            .collect();
        return print(&format!(
            "Built-in samples; open one with `rastep sample:fib`, or print it with `rastep samples fib`:\n{lines}"
        ));
    };
    let name = crate::support::words::printable(name.trim_start_matches("sample:"));
    let unknown = || {
        Diagnostic::new(format!("there is no sample `{name}`"))
            .suggest(&name, SAMPLES.iter().map(|sample| sample.name()))
    };
    print(
        SAMPLES
            .iter()
            .find(|sample| sample.name() == name || sample.file == name)
            .ok_or_else(|| Error::misuse(unknown()))?
            .text,
    )
}
