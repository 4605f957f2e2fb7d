//! Running programs: the interpreter, which is the reference for what a program means, and the two
//! machines. None of them does I/O: each stops when it wants input or has output to hand over.

mod drive;
mod faults;
pub mod interpreter;
mod mips;
pub mod rewind;
mod textbook;

use std::sync::Arc;

pub use drive::{Console, drive};
pub use faults::explain;

pub use crate::runtime::{Core, Counters, FIRST_SP, Stop};

use crate::ir::WrittenId;
use crate::target::{Body, Code};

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
