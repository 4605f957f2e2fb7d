//! Running programs: the interpreter, which is the reference for what a program means, and the two
//! machines. None of them does I/O: each stops when it wants input or has output to hand over.

pub mod interpreter;
mod memory;
mod mips;
pub mod rewind;
mod textbook;

use std::sync::Arc;

pub use memory::{FIRST_SP, Memory};

use crate::ir::data::Data;
use crate::ir::{Program, Shown, WrittenId};
use crate::support::control::Control;
use crate::support::error::{Diagnostic, Error, Result};
use crate::target::{Body, Code};

/// A run pauses when this much output is waiting.
const OUTPUT_BATCH: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    DivisionByZero,
    Unaligned(u32),
    Unmapped(u32),
    StackOverflow,
    OutOfMemory(i32),
    /// A register with no value, and the instruction that destroyed it, if it ever had one.
    Uninitialized(String, Option<usize>),
    BadJump(u32),
    StepLimit(u64),
    Input(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// It can go on.
    Paused,
    NeedsInput,
    Exited,
    /// The instruction at fault has not run, and the state is as it was before it.
    Faulted(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Faulted(fault)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Counters {
    pub executed: u64,
    pub loads: u64,
    pub stores: u64,
    pub frame_accesses: u64,
}

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Activation {
    /// The instruction that made it.
    pub from: u32,
    /// The stack pointer on entry.
    pub sp: u32,
}

/// What the interpreter and the machines have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Core {
    pub memory: Memory,
    pub counters: Counters,
    /// Instructions as they are listed, a pseudo-instruction counting once.
    pub steps: u64,
    pub output: String,
    /// The answer for the next `read`, and how many have been taken.
    pub input: Option<i32>,
    pub reads: usize,
    pub calls: Vec<Activation>,
    pub exited: bool,
}

impl Core {
    fn new(data: &Data) -> Self {
        let (counters, output, calls) = Default::default();
        Self {
            memory: Memory::new(data),
            counters,
            steps: 0,
            output,
            input: None,
            reads: 0,
            calls,
            exited: false,
        }
    }

    fn read(&mut self) -> Result<i32, Stop> {
        let value = self.input.take().ok_or(Stop::NeedsInput)?;
        self.reads += 1;
        Ok(value)
    }

    fn print(&mut self, value: i32, shown: Shown, end: Option<char>) -> Result<(), Fault> {
        self.output += &match shown {
            Shown::Number => value.to_string(),
            Shown::Bool => (value != 0).to_string(),
            Shown::Text => self.memory.text(value as u32)?,
        };
        self.output.extend(end);
        Ok(())
    }

    fn has_batch(&self) -> bool {
        self.output.len() >= OUTPUT_BATCH
    }
}

pub trait Runner {
    /// Runs until `until` steps have been taken in all, or something stops it sooner.
    fn run(&mut self, until: u64) -> Stop;

    fn core(&mut self) -> &mut Core;

    /// The function and the statement of the input that it is at.
    fn position(&self) -> (usize, Option<WrittenId>);
}

#[derive(Clone, Debug)]
enum Cpu {
    Mips(mips::Cpu),
    Textbook(textbook::Cpu),
}

/// Emitted code, running.
#[derive(Clone, Debug)]
pub struct Execution {
    pub code: Arc<Code>,
    pub core: Core,
    pub pc: usize,
    cpu: Cpu,
}

impl Execution {
    pub fn new(code: Arc<Code>) -> Self {
        let mut core = Core::new(&code.data);
        let cpu = match &code.body {
            Body::Mips(image) => Cpu::Mips(mips::Cpu::new(&code, image)),
            Body::Textbook(image) => Cpu::Textbook(textbook::Cpu::new(image, &mut core)),
        };
        Self {
            code,
            core,
            pc: 0,
            cpu,
        }
    }

    /// After each instruction, `stops` is told which it was, which comes next and how deep the
    /// calls are.
    pub fn run_watched(
        &mut self,
        until: u64,
        stops: impl FnMut(usize, usize, usize) -> bool,
    ) -> Stop {
        match &mut self.cpu {
            _ if self.core.exited => Stop::Exited,
            Cpu::Mips(cpu) => cpu.run(&mut self.core, &mut self.pc, until, stops),
            Cpu::Textbook(cpu) => cpu.run(&self.code, &mut self.core, &mut self.pc, until, stops),
        }
    }

    /// A machine register by its number, unless it is uninitialized.
    pub fn register(&self, number: usize) -> Option<i32> {
        match &self.cpu {
            Cpu::Mips(cpu) => cpu.register(number),
            Cpu::Textbook(cpu) => cpu.registers[number],
        }
    }
}

impl Runner for Execution {
    fn run(&mut self, until: u64) -> Stop {
        self.run_watched(until, |_, _, _| false)
    }

    fn core(&mut self) -> &mut Core {
        &mut self.core
    }

    fn position(&self) -> (usize, Option<WrittenId>) {
        // A fault in a prologue is blamed on the call.
        let call = self.core.calls.last().map(|call| call.from as usize);
        let mut sites = [Some(self.pc), call]
            .into_iter()
            .flatten()
            .filter_map(|at| self.code.listing.sites.get(at));
        let site = sites
            .clone()
            .find(|site| site.written.is_some())
            .or(sites.next());
        site.map_or((0, None), |site| (site.function, site.written))
    }
}

/// The world outside a run.
pub trait Console {
    /// The next number, or why there is none.
    fn read(&mut self) -> Result<i32, String>;

    fn write(&mut self, output: &str) -> Result<()>;
}

/// Runs to the end. A fault is an error that names the statement.
pub fn drive(
    runner: &mut dyn Runner,
    program: &Program,
    limit: u64,
    console: &mut dyn Console,
    control: &Control,
) -> Result<()> {
    loop {
        let core = runner.core();
        let (steps, left) = (core.steps, limit.saturating_sub(core.counters.executed));
        control.report(steps)?;
        // An instruction counts as three at most, so a third of what is left cannot pass the limit
        // by much.
        let stop = if left == 0 {
            Fault::StepLimit(limit).into()
        } else {
            runner.run(steps + (left / 3).clamp(1, 1 << 22))
        };
        console.write(&std::mem::take(&mut runner.core().output))?;
        let fault = match stop {
            Stop::Paused => continue,
            Stop::Exited => return Ok(()),
            Stop::Faulted(fault) => fault,
            Stop::NeedsInput => match console.read() {
                Ok(value) => {
                    runner.core().input = Some(value);
                    continue;
                }
                Err(why) => Fault::Input(why),
            },
        };
        return Err(Error::from(explain(&fault, program, runner.position())));
    }
}

pub fn explain(
    fault: &Fault,
    program: &Program,
    (function, written): (usize, Option<WrittenId>),
) -> Diagnostic {
    const POINTER_HELP: &str = "if an input is an address, give it memory, as in --set p=0,0,0";
    let (cause, help) = match *fault {
        Fault::DivisionByZero => ("division by zero".to_owned(), None),
        Fault::Unaligned(address) | Fault::Unmapped(address) => {
            let data = Data::of(program);
            let problem = if matches!(fault, Fault::Unaligned(_)) {
                "unaligned"
            } else {
                "unmapped"
            };
            match data.near(address) {
                Some(id) => {
                    let item = &data.items[id];
                    let start = data.addresses[id];
                    let help = if address % 4 == 0 {
                        "`global a[BYTES]` gives an array its size"
                    } else {
                        "indices count bytes; --index words makes them count elements"
                    };
                    (
                        format!(
                            "{problem} access at byte {} of {}, which has {} bytes",
                            address.wrapping_sub(start) as i32,
                            item.name,
                            item.bytes
                        ),
                        Some(help),
                    )
                }
                None => (
                    format!("{problem} access at address {address:#x}"),
                    (address < 0x10000).then_some(POINTER_HELP),
                ),
            }
        }
        Fault::StackOverflow => (
            format!(
                "stack overflow past {} MiB",
                crate::support::limits::STACK_BYTES >> 20
            ),
            Some("does the recursion end?"),
        ),
        Fault::OutOfMemory(bytes) => (
            format!(
                "cannot allocate {bytes} bytes; the heap's limit is {} MiB",
                crate::support::limits::DATA_BYTES >> 20
            ),
            None,
        ),
        Fault::Uninitialized(ref register, Some(call)) => (
            format!(
                "{register} is read, but it is caller-saved and has had no value since the call at instruction {}",
                call + 1
            ),
            None,
        ),
        Fault::Uninitialized(ref register, None) => {
            (format!("{register} is read before it has a value"), None)
        }
        Fault::BadJump(address) => (
            format!("return to {address:#x}, which is no instruction"),
            Some("a store past the end of a local array can do this"),
        ),
        Fault::StepLimit(limit) => (
            format!("the step limit of {limit} is reached"),
            Some("if the loop does end, raise --max-steps"),
        ),
        Fault::Input(ref why) => (why.clone(), None),
    };
    let function = &program.functions[function];
    let at = written.and_then(|written| {
        function
            .stmts
            .iter()
            .position(|stmt| stmt.written == written)
    });
    let within = if program.functions.len() > 1 {
        format!(" of `{}`", function.name)
    } else {
        String::new()
    };
    let diagnostic = match at {
        Some(at) => function.blame(
            at,
            format!(
                "run-time fault in statement {}{within}: {cause}",
                function.number(at)
            ),
        ),
        None => Diagnostic::new(format!("run-time fault in `{}`: {cause}", function.name)),
    };
    Diagnostic {
        help: help.map(String::from),
        ..diagnostic
    }
}
