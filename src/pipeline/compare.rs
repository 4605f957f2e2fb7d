//! Scores allocators on the same program and the same inputs.

use std::hash::Hasher;
use std::sync::Arc;

use crate::alloc::Allocator;
use crate::exec::{self, Console, Core, Counters, Execution, Runner, Stop, Wanted};
use crate::ir::{Program, Role, WrittenId};
use crate::pipeline::{Build, Settings};
use crate::support::control::Control;
use crate::support::error::{Blame, Error, Result};
use crate::target::{Code, Part, Target, Why};

/// How much of each run's output is kept to show. All of it is compared.
const KEPT_OUTPUT: usize = 1 << 20;

/// Gives the n-th number of the input, the same to every run.
pub type Answers<'a> = &'a mut dyn FnMut(usize, Wanted) -> Result<i32, String>;

#[derive(Clone, Debug)]
pub struct Run {
    /// Of the program's own instructions: no start-up, result printing or final halt.
    pub counters: Counters,
    pub output: String,
    digest: u64,
    pub fault: Option<String>,
    /// By instruction: how often it ran.
    pub hits: Vec<u64>,
}

#[derive(Clone, Debug)]
pub struct Score {
    /// Machine instructions of the program's own statements.
    pub size: u64,
    /// The static cost on the textbook machine.
    pub cost: Option<u64>,
    /// Loads and stores that the allocator added, those of inputs and results included.
    pub transfers: Option<usize>,
    pub run: Option<Run>,
}

pub struct Entry {
    pub allocator: &'static Allocator,
    pub k: u16,
    pub score: Result<Score>,
}

struct Profiled {
    machine: Execution,
    hits: Vec<u64>,
}

impl Runner for Profiled {
    fn run(&mut self, until: u64) -> Stop {
        self.machine.run_counting(until, &mut self.hits)
    }

    fn core(&mut self) -> &mut Core {
        &mut self.machine.core
    }

    fn position(&self) -> (usize, Option<WrittenId>) {
        self.machine.position()
    }
}

struct Capture<'a> {
    answers: Answers<'a>,
    reads: usize,
    output: String,
    digest: std::hash::DefaultHasher,
}

impl Console for Capture<'_> {
    fn read(&mut self, wanted: Wanted) -> Result<i32, String> {
        self.reads += 1;
        (self.answers)(self.reads - 1, wanted)
    }

    fn write(&mut self, output: &str) -> Result<()> {
        self.digest.write(output.as_bytes());
        self.output.extend(
            output
                .chars()
                .take(KEPT_OUTPUT.saturating_sub(self.output.len())),
        );
        Ok(())
    }
}

fn run(
    code: &Arc<Code>,
    program: &Program,
    limit: u64,
    answers: Answers,
    control: &Control,
) -> Result<Run> {
    let mut runner = Profiled {
        machine: Execution::new(code.clone()),
        hits: vec![0; code.listing.sites.len()],
    };
    let mut console = Capture {
        answers,
        reads: 0,
        output: String::new(),
        digest: Default::default(),
    };
    let fault = match exec::drive(&mut runner, program, limit, &mut console, control) {
        Err(error) if error.blame == Blame::Cancelled => return Err(error),
        outcome => outcome.err().map(|error| error.summary().to_owned()),
    };
    let mut counters = Counters::default();
    for index in code.own() {
        counters.add(code.counts(index), runner.hits[index]);
    }
    Ok(Run {
        counters,
        output: console.output,
        digest: console.digest.finish(),
        fault,
        hits: runner.hits,
    })
}

pub fn score(build: &Build, limit: u64, answers: Answers, control: &Control) -> Result<Score> {
    let code = build.compared()?;
    let on_textbook_machine = || {
        let settings = Settings {
            target: Target::TWO_ADDRESS,
            choices: Vec::new(),
            ..build.settings.clone()
        };
        Build::new(build.program.clone(), settings, control)
            .ok()?
            .code()
            .ok()?
            .cost()
    };
    let transfers = |unit: usize| {
        build
            .allocation(unit)
            .map(|allocation| allocation.count(Role::Reload) + allocation.count(Role::Spill))
    };
    let sites = code.listing.sites.iter();
    let at_ends = sites
        .filter(|site| matches!(site.why, Why::Input | Why::Result))
        .count();
    let added: Option<usize> = (0..build.units.len()).map(transfers).sum();
    let can_run = build.program.can_run().is_ok();
    Ok(Score {
        size: code.size(),
        cost: code.cost().or_else(on_textbook_machine),
        transfers: added.map(|added| added + at_ends),
        run: can_run
            .then(|| run(code, &build.program, limit, answers, control))
            .transpose()?,
    })
}

/// The allocators that can take this program on this target.
pub fn applicable(
    program: &Program,
    target: Target,
) -> impl Iterator<Item = &'static Allocator> + use<> {
    let has_stack_machine = target.machine().stack_machine.is_some();
    let mut allocators = Allocator::ranked();
    allocators.retain(|allocator| {
        allocator.objection(program).is_none() && (has_stack_machine || !allocator.needs_source())
    });
    allocators.into_iter()
}

/// Scores each allocator at each k. One that fails, as some do at k = 1, gets its error in place of
/// a score.
pub fn table(
    program: &Arc<Program>,
    settings: &Settings,
    runs: &[(&'static Allocator, u16)],
    limit: u64,
    answers: Answers,
    control: &Control,
) -> Result<Vec<Entry>> {
    if program.is_graph() {
        return Err(Error::program("a bare graph has no code to compare"));
    }
    let entry = |&(allocator, k): &(&'static Allocator, u16)| {
        let is_own = allocator == settings.allocator && k == settings.k(program);
        let settings = if is_own {
            settings.clone()
        } else {
            settings.varied(allocator, k)
        };
        match Build::new(program.clone(), settings, control)
            .and_then(|build| score(&build, limit, answers, control))
        {
            Err(error) if error.blame == Blame::Cancelled => Err(error),
            score => Ok(Entry {
                allocator,
                k,
                score,
            }),
        }
    };
    runs.iter().map(entry).collect()
}

/// Whether all runs that finished printed the same; `None` if none did.
pub fn same_output<'a>(scores: impl IntoIterator<Item = &'a Score>) -> Option<bool> {
    let mut digests = scores
        .into_iter()
        .filter_map(|score| score.run.as_ref())
        .filter(|run| run.fault.is_none())
        .map(|run| run.digest);
    let first = digests.next()?;
    Some(digests.all(|digest| digest == first))
}

/// A function's own instructions, grouped as a comparison shows them.
#[derive(Default)]
pub struct Rows {
    /// The prologue, and the loads of the inputs.
    pub entry: Vec<usize>,
    /// By statement of the input.
    pub statements: Vec<Vec<usize>>,
    /// What follows the last statement: the stores of the results, and the epilogue.
    pub exit: Vec<usize>,
}

impl Rows {
    pub fn of(build: &Build, function: usize) -> Result<Self> {
        let code = build.compared()?;
        let mut rows = Self {
            statements: vec![Vec::new(); build.program.functions[function].written.len()],
            ..Self::default()
        };
        let sites = &code.listing.sites;
        let insts = code.listing.frames[function].insts.clone();
        // The stores between the last statement and the way out are those of the results.
        let end = build
            .allocation(function)
            .map(|allocation| Part::Statement(allocation.reference.stmts.len()));
        let is_before_end =
            |&index: &usize| sites[index].part != Part::Between && Some(sites[index].part) != end;
        let tail = insts.clone().rfind(is_before_end).filter(|_| end.is_some());
        // A late prologue goes with the statement that it comes before.
        let mut waiting = Vec::new();
        for index in insts.filter(|&index| sites[index].why.is_own()) {
            let site = &sites[index];
            match (site.written, site.part) {
                (Some(_), _) if tail.is_some_and(|tail| index > tail) => rows.exit.push(index),
                (Some(written), _) => {
                    waiting.push(index);
                    rows.statements[written.index()].append(&mut waiting);
                }
                (None, Part::Between) if site.why != Why::Input => waiting.push(index),
                (None, Part::Statement(_)) => rows.exit.push(index),
                (None, _) => rows.entry.push(index),
            }
        }
        rows.exit.splice(0..0, waiting);
        Ok(rows)
    }
}
