//! Emitted code, running on the processor that its machine provides.

use std::sync::Arc;

use super::Runner;
use crate::ir::WrittenId;
use crate::runtime::{Core, Processor, Register, Stop, Watcher};
use crate::target::Code;

/// The whole state of a run, so a clone is a checkpoint.
#[derive(Clone, Debug)]
pub struct Execution {
    pub code: Arc<Code>,
    pub core: Core,
    /// The instruction that runs next.
    pub pc: usize,
    processor: Box<dyn Processor>,
}

impl Execution {
    pub fn new(code: Arc<Code>) -> Self {
        let mut core = Core::new(&code.data);
        let processor = code.processor(&mut core);
        Self {
            code,
            core,
            pc: 0,
            processor,
        }
    }

    /// Runs, and counts in `hits` how often each instruction does.
    pub fn run_counting(&mut self, until: u64, hits: &mut [u64]) -> Stop {
        if self.core.exited {
            return Stop::Exited;
        }
        self.processor
            .run_counting(&mut self.core, &mut self.pc, until, hits)
    }

    pub(super) fn run_with(&mut self, until: u64, watcher: Option<Watcher>) -> Stop {
        if self.core.exited {
            return Stop::Exited;
        }
        self.processor
            .run(&mut self.core, &mut self.pc, until, watcher)
    }

    /// The instruction that runs next, or the user's call that has led into the library.
    pub fn own_pc(&self) -> usize {
        let calls = self.core.calls.iter().rev().map(|call| call.from as usize);
        let mut outward = [self.pc].into_iter().chain(calls);
        outward
            .find(|&inst| !self.code.listing.is_library(inst))
            .unwrap_or(self.pc)
    }

    /// The value of a machine register, unless it is uninitialized.
    pub fn register(&self, register: Register) -> Option<i32> {
        self.processor.register(register)
    }
}

impl Runner for Execution {
    fn run(&mut self, until: u64) -> Stop {
        self.run_with(until, None)
    }

    fn core(&mut self) -> &mut Core {
        &mut self.core
    }

    fn position(&self) -> (usize, Option<WrittenId>) {
        let sites = &self.code.listing.sites;
        let here = sites.get(self.own_pc());
        let call = self
            .core
            .calls
            .last()
            .and_then(|call| sites.get(call.from as usize));
        // A fault in a prologue is blamed on the call.
        let statement = [here, call]
            .into_iter()
            .flatten()
            .find(|site| site.written.is_some());
        match statement.or(here).or(call) {
            Some(site) => (site.function, site.written),
            None => (0, None),
        }
    }
}
