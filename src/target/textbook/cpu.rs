//! The processor of the textbook machine. Each operand in memory counts as a load or a store.

use std::sync::Arc;

use super::image::Image;
use super::inst::Inst;
use super::mode::{Mode, SP, register_name};
use crate::runtime::{Activation, Core, Executed, Fault, Processor, Register, Stop, Watcher};
use crate::target::{Code, Why};

/// What a run does not change.
#[derive(Debug)]
struct Loaded {
    image: Arc<Image>,
    code: Arc<Code>,
    /// By instruction: its address in bytes.
    addresses: Vec<i32>,
}

/// The operands of a `CMP`.
#[derive(Clone, Copy, Debug, Default)]
struct Compared {
    lhs: i32,
    rhs: i32,
}

#[derive(Clone, Debug)]
pub struct Cpu {
    program: Arc<Loaded>,
    registers: Vec<Option<i32>>,
    compared: Compared,
    /// The call that has returned last.
    last_call: Option<usize>,
}

impl Processor for Cpu {
    fn run(
        &mut self,
        core: &mut Core,
        pc: &mut usize,
        until: u64,
        mut watcher: Option<Watcher>,
    ) -> Stop {
        let program = self.program.clone();
        while core.steps < until {
            let counters = core.counters;
            let done = *pc;
            match self.step(&program, core, done) {
                Ok(next) => *pc = next,
                Err(stop) => {
                    core.counters = counters;
                    return stop;
                }
            }
            core.steps += 1;
            core.counters.executed += 1;
            let executed = Executed {
                at: done,
                next: *pc,
                depth: core.calls.len(),
            };
            let is_stopped = watcher.as_mut().is_some_and(|stops| stops(executed));
            if is_stopped || core.exited || core.has_batch() {
                break;
            }
        }
        core.paused_or_exited()
    }

    fn register(&self, register: Register) -> Option<i32> {
        self.registers[register.index()]
    }

    fn duplicate(&self) -> Box<dyn Processor> {
        Box::new(self.clone())
    }
}

impl Cpu {
    /// Also puts the program's inputs in memory.
    pub fn new(image: Arc<Image>, code: Arc<Code>, core: &mut Core) -> Self {
        for input in &image.inputs {
            if let Ok(word) = core.memory.word(input.address as u32) {
                *word = input.value;
            }
        }
        let addresses = image.addresses();
        Self {
            program: Arc::new(Loaded {
                image,
                code,
                addresses,
            }),
            registers: vec![None; SP.index() + 1],
            compared: Compared::default(),
            last_call: None,
        }
    }

    /// Runs one instruction, and says which comes next.
    fn step(&mut self, program: &Loaded, core: &mut Core, pc: usize) -> Result<usize, Stop> {
        let listing = &program.code.listing;
        let inst = program
            .image
            .insts
            .get(pc)
            .ok_or(Fault::BadJump(pc as u32))?;
        match inst {
            Inst::JumpIf(rel, mark) if rel.holds(self.compared.lhs, self.compared.rhs) => {
                Ok(listing.target(*mark))
            }
            Inst::Goto(mark) => Ok(listing.target(*mark)),
            Inst::Call(mark) => {
                self.call(program, core, pc);
                Ok(listing.target(*mark))
            }
            Inst::CallThrough(word) => {
                let address = self.get(core, word)?;
                let Some(callee) = program
                    .code
                    .data
                    .entries
                    .position(|&entry| entry == address)
                else {
                    return Err(Fault::BadCall(address as u32).into());
                };
                self.call(program, core, pc);
                Ok(listing.target(listing.entries[callee]))
            }
            Inst::Return(word) => {
                let address = self.get(core, word)?;
                let Ok(next) = program.addresses.binary_search(&address) else {
                    return Err(Fault::BadJump(address as u32).into());
                };
                self.last_call = core.calls.pop().map(|call| call.from as usize);
                self.forget_caller_saved(&program.image);
                Ok(next)
            }
            Inst::Fault(message) => {
                let message = self.get(core, message)?;
                Err(core.reported(message).into())
            }
            Inst::Halt(value) => {
                let counters = core.counters;
                core.returned = value.as_ref().and_then(|value| self.get(core, value).ok());
                core.counters = counters;
                core.exit();
                Ok(pc)
            }
            _ => {
                self.perform(program, core, pc)?;
                Ok(pc + 1)
            }
        }
    }

    fn call(&mut self, program: &Loaded, core: &mut Core, pc: usize) {
        let sp = self.register(SP).unwrap_or(0) as u32;
        core.calls.push(Activation {
            from: pc as u32,
            sp,
        });
        self.forget_caller_saved(&program.image);
    }

    /// Runs an instruction that goes on to the next.
    fn perform(&mut self, program: &Loaded, core: &mut Core, pc: usize) -> Result<(), Stop> {
        match &program.image.insts[pc] {
            Inst::Move { dst, src } => {
                let value = match *src {
                    Mode::Here(bytes) => program.addresses[pc] + bytes,
                    // A callee saves a register without knowing whether it has a value.
                    Mode::Register(saved) if program.code.listing.sites[pc].why == Why::Save => {
                        self.register(saved).unwrap_or(0)
                    }
                    _ => self.get(core, src)?,
                };
                self.set(core, dst, value)?;
            }
            Inst::Load { width, dst, src } => {
                let address = self.address(core, src)?;
                let value = core.memory.load(address, *width)?;
                core.counters.loads += 1;
                self.set(core, dst, value)?;
            }
            Inst::Store { width, dst, src } => {
                let (value, address) = (self.get(core, src)?, self.address(core, dst)?);
                core.memory.store(address, *width, value)?;
                core.counters.stores += 1;
            }
            Inst::Receive { dst, into } => {
                let address = self.get(core, into)?;
                let count = core.receive(address as u32)?;
                self.set(core, dst, count)?;
            }
            Inst::Unary { op, dst, src } => {
                let value = op.eval(self.get(core, src)?);
                self.set(core, dst, value)?;
            }
            Inst::Binary { op, dst, lhs, rhs } => {
                let value = op.eval(self.get(core, lhs)?, self.get(core, rhs)?);
                self.set(core, dst, value.ok_or(Fault::DivisionByZero)?)?;
            }
            Inst::Read(dst) => {
                let value = core.read()?;
                self.set(core, dst, value)?;
            }
            Inst::Alloc { dst, bytes } => {
                let bytes = self.get(core, bytes)?;
                let address = core.memory.allocate(bytes)?;
                self.set(core, dst, address)?;
            }
            Inst::Compare(lhs, rhs) => {
                self.compared = Compared {
                    lhs: self.get(core, lhs)?,
                    rhs: self.get(core, rhs)?,
                };
            }
            Inst::Print(value, shown, end) => {
                let value = self.get(core, value)?;
                core.print(value, *shown, *end)?;
            }
            Inst::JumpIf(..)
            | Inst::Goto(_)
            | Inst::Call(_)
            | Inst::CallThrough(_)
            | Inst::Return(_)
            | Inst::Halt(_)
            | Inst::Fault(_) => {}
        }
        Ok(())
    }

    fn forget_caller_saved(&mut self, image: &Image) {
        for register in &image.caller_saved {
            self.registers[register.index()] = None;
        }
    }

    fn read(&self, register: Register) -> Result<i32, Fault> {
        self.register(register).ok_or_else(|| Fault::Uninitialized {
            register: register_name(register),
            destroyed_by: self.last_call,
        })
    }

    /// The word of memory that a mode names.
    fn word<'a>(&self, core: &'a mut Core, mode: &Mode) -> Result<&'a mut i32, Fault> {
        let address = self.address(core, mode)?;
        core.memory.word(address)
    }

    /// The address of the memory that a mode names, which is about to be reached.
    fn address(&self, core: &mut Core, mode: &Mode) -> Result<u32, Fault> {
        let address = match mode {
            Mode::Absolute(address) => address.value,
            Mode::Indexed(offset, base) => offset.value.wrapping_add(self.read(*base)?),
            Mode::Indirect(base) => self.read(*base)?,
            Mode::IndirectIndexed(offset, base) => {
                self.get(core, &Mode::Indexed(offset.value.into(), *base))?
            }
            Mode::IndirectAbsolute(address) => {
                self.get(core, &Mode::Absolute(address.value.into()))?
            }
            Mode::Register(_) | Mode::Literal(_) | Mode::Here(_) | Mode::Entry(..) => {
                return Err(Fault::Unmapped(0));
            }
        };
        core.counters.frame_accesses += u64::from(mode.is_in_frame());
        Ok(address as u32)
    }

    fn get(&self, core: &mut Core, mode: &Mode) -> Result<i32, Fault> {
        match mode {
            Mode::Register(register) => self.read(*register),
            Mode::Literal(word) => Ok(word.value),
            Mode::Entry(mark, _) => {
                Ok(self.program.addresses[self.program.code.listing.target(*mark)])
            }
            _ => {
                core.counters.loads += 1;
                self.word(core, mode).copied()
            }
        }
    }

    fn set(&mut self, core: &mut Core, mode: &Mode, value: i32) -> Result<(), Fault> {
        if let Mode::Register(register) = mode {
            self.registers[register.index()] = Some(value);
        } else {
            core.counters.stores += 1;
            *self.word(core, mode)? = value;
        }
        Ok(())
    }
}
