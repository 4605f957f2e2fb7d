//! Runs instructions by their deeds.
//!
//! The homes of each call lie where other code has its stack. The program's own stack, or for a
//! machine whose addresses count from 0 all of its memory, begins at `FRAMES_START`.

use std::sync::Arc;

use super::evaluate::{apply, signed, unsigned};
use super::{Action, Given, Home};
use crate::ir::assembly::{Applied, Cell, Deed, Location, Sequel, Term};
use crate::ir::{Operand, Shown, Var};
use crate::runtime::{
    Activation, Core, Executed, FIRST_SP, FRAMES_START, Fault, Processor, Register, Stop, Watcher,
};
use crate::support::limits;
use crate::support::words::printable;
use crate::target::Code;

/// The bytes of the program's own stack.
const STACK: u32 = 1 << 20;
const STACK_START: u32 = FRAMES_START as u32;
/// The room between the stack pointer and the frame pointer at the start, which code that has no
/// prologue takes for granted.
const FIRST_FRAME: u32 = 4096;

impl Home {
    /// Where in the frame the home at this position is. Each has room for 64 bits.
    pub(super) fn offset(position: usize) -> i32 {
        -8 * (position as i32 + 1)
    }
}

/// What a deed changes, once all operands have been read.
enum Change {
    Home(Home, u8, i128),
    Memory(u32, u8, i128),
    Output(String),
}

#[derive(Clone, Debug)]
pub struct Cpu {
    given: Arc<Given>,
    code: Arc<Code>,
    registers: Vec<Option<i64>>,
    /// The homes of the innermost call lie below this address. Above it are the callee-saved
    /// registers of its caller.
    frame: u32,
}

impl Cpu {
    pub(super) fn new(given: Arc<Given>, code: Arc<Code>, core: &mut Core) -> Self {
        let mut cpu = Self {
            registers: vec![None; given.names.len()],
            given: given.clone(),
            code,
            frame: FIRST_SP,
        };
        let origin = if given.assembly.flat_memory.is_some() {
            0
        } else {
            STACK_START
        };
        // The stack pointer is listed before the frame pointer.
        let mut top = origin + STACK;
        for (position, real) in given.assembly.registers.iter().enumerate() {
            if real.points_to_stack {
                cpu.registers[position] = Some(top.into());
                top += FIRST_FRAME;
            }
        }
        // The reader has seen to it that these addresses exist, and so do the first homes.
        for &(address, value) in given.assembly.flat_memory.iter().flatten() {
            let _ = store(core, STACK_START + address, 4, value.into());
        }
        let _ = cpu.receive(core, &given.arguments);
        let _ = cpu.receive(core, &given.routines[given.entry].inputs);
        cpu
    }

    fn receive(&mut self, core: &mut Core, inputs: &[(Home, Operand<Var>)]) -> Result<(), Fault> {
        for &(home, input) in inputs {
            let value = match input {
                Operand::Static(id) => self.code.data.address(id),
                other => other.constant().unwrap_or(0),
            };
            self.put(core, home, value.into())?;
        }
        Ok(())
    }

    fn get(&self, core: &mut Core, home: Home) -> Result<i128, Fault> {
        match home {
            Home::Register(register) => Ok(self.registers[register.index()].unwrap_or(0).into()),
            Home::Frame(position) => load(
                core,
                self.frame.wrapping_add_signed(Home::offset(position)),
                8,
            ),
        }
    }

    fn put(&mut self, core: &mut Core, home: Home, value: i128) -> Result<(), Fault> {
        match home {
            Home::Register(register) => self.registers[register.index()] = Some(value as i64),
            Home::Frame(position) => store(
                core,
                self.frame.wrapping_add_signed(Home::offset(position)),
                8,
                value,
            )?,
        }
        Ok(())
    }

    /// Where in `Core::memory` the program's address of so many bytes is.
    fn locate(&self, address: i128, bytes: u8) -> Result<u32, Fault> {
        let address = unsigned(address, self.given.assembly.word);
        let address = u32::try_from(address).map_err(|_| Fault::Unmapped(address as u32))?;
        if self.given.assembly.aligns && !address.is_multiple_of(bytes.min(4).into()) {
            return Err(Fault::Unaligned(address));
        }
        match self.given.assembly.flat_memory {
            Some(_) if address < limits::FLAT_BYTES => Ok(STACK_START + address),
            None if (STACK_START - STACK..STACK_START).contains(&address) => {
                Err(Fault::Limit("stack overflow past 1 MiB"))
            }
            None if address < STACK_START + 2 * STACK => Ok(address),
            _ => Err(Fault::Unmapped(address)),
        }
    }

    fn value(&self, core: &mut Core, applied: &Applied<Home>, term: &Term) -> Result<i128, Stop> {
        Ok(match term {
            &Term::Number(number) => number.into(),
            &Term::Address(id) => self.code.data.address(id).into(),
            Term::Content(Cell { location, bytes }) => {
                let whole = match location {
                    Location::Memory(address) => {
                        let address = self.locate(self.value(core, applied, address)?, *bytes)?;
                        load(core, address, *bytes)?
                    }
                    register => self.get(core, home_of(applied, register))?,
                };
                signed(whole, *bytes)
            }
            Term::Apply(operation, parts) => {
                let mut operands = [0; 3];
                for (operand, part) in operands.iter_mut().zip(parts) {
                    *operand = self.value(core, applied, part)?;
                }
                apply(*operation, operands)?
            }
            Term::Input => core.read()?.into(),
            Term::Allocate(size) => {
                let size = self.value(core, applied, size)?;
                core.memory.allocate(size.try_into().unwrap_or(-1))?.into()
            }
        })
    }

    /// Runs the instruction `at`, and returns the next.
    fn step(&mut self, core: &mut Core, given: &Given, at: usize) -> Result<usize, Stop> {
        match &given.steps[at].action {
            Action::Own(applied, targets) => self.perform(core, applied, targets, at),
            &Action::Move { to, from } => {
                let value = self.get(core, from)?;
                self.put(core, to, value)?;
                Ok(at + 1)
            }
            Action::End => Ok(self.leave(core, at, false)?),
        }
    }

    fn perform(
        &mut self,
        core: &mut Core,
        applied: &Applied<Home>,
        targets: &[usize],
        at: usize,
    ) -> Result<usize, Stop> {
        let mut next = match (applied.instruction.sequel, targets.last()) {
            (Sequel::Jump, Some(&target)) => target,
            _ => at + 1,
        };
        let mut changes = Vec::new();
        let mut callee = None;
        for deed in &applied.instruction.deeds {
            match deed {
                Deed::Set(Cell { location, bytes }, term) => {
                    let value = self.value(core, applied, term)?;
                    changes.push(match location {
                        Location::Memory(address) => {
                            let address =
                                self.locate(self.value(core, applied, address)?, *bytes)?;
                            load(core, address, *bytes)?;
                            Change::Memory(address, *bytes, value)
                        }
                        register => Change::Home(home_of(applied, register), *bytes, value),
                    });
                }
                Deed::JumpIf(test) if self.value(core, applied, test)? != 0 => next = targets[0],
                Deed::JumpIf(_) => {}
                Deed::Print(term, shown, end) => {
                    let value = self.value(core, applied, term)?;
                    let mut text = match shown {
                        Shown::Text => core.memory.text(value as u32)?,
                        Shown::Char => char::from(value as u8).to_string(),
                        Shown::Number | Shown::Bool => value.to_string(),
                    };
                    text.extend(end);
                    changes.push(Change::Output(text));
                }
                Deed::PrintCharacter(term) => {
                    let code = self.value(core, applied, term)? as u8;
                    changes.push(Change::Output(printable(&char::from(code).to_string())));
                }
                &Deed::Call(function) => callee = Some(function.index()),
            }
        }
        for change in changes {
            self.change(core, change)?;
        }
        Ok(match (applied.instruction.sequel, callee) {
            (_, Some(function)) => self.enter(core, at, function)?,
            (Sequel::Return, _) => self.leave(core, at, true)?,
            (Sequel::Halt, _) => self.end(core, at, false)?,
            _ => next,
        })
    }

    /// Writing one or two bytes of a register keeps the others, and writing four clears them.
    fn change(&mut self, core: &mut Core, change: Change) -> Result<(), Fault> {
        match change {
            Change::Home(home, bytes, value) => {
                let old = if bytes < 4 { self.get(core, home)? } else { 0 };
                self.put(
                    core,
                    home,
                    old - unsigned(old, bytes) + unsigned(value, bytes),
                )?;
            }
            Change::Memory(address, bytes, value) => store(core, address, bytes, value)?,
            Change::Output(text) => core.output += &text,
        }
        Ok(())
    }

    /// The bytes from the frame of the function that has instruction `at` to that of its callee.
    fn frame_bytes(&self, at: usize) -> u32 {
        let routine = &self.given.routines[self.code.listing.sites[at].function];
        8 * (routine.homes + self.given.callee_saved.len() + 1) as u32
    }

    fn enter(&mut self, core: &mut Core, from: usize, function: usize) -> Result<usize, Fault> {
        let frame = self.frame.wrapping_sub(self.frame_bytes(from));
        load(core, frame, 8)?;
        for (position, register) in (0..).zip(&self.given.callee_saved) {
            let value = self.registers[register.index()].unwrap_or(0);
            store(core, frame + 8 * position, 8, value.into())?;
        }
        self.frame = frame;
        core.calls.push(Activation {
            from: from as u32,
            sp: frame,
        });
        let given = self.given.clone();
        self.receive(core, &given.routines[function].inputs)?;
        Ok(given.routines[function].start)
    }

    /// Returns to the caller, or ends the program if there is none.
    fn leave(&mut self, core: &mut Core, at: usize, returns: bool) -> Result<usize, Fault> {
        let Some(call) = core.calls.pop() else {
            return self.end(core, at, returns);
        };
        for (position, register) in (0..).zip(&self.given.callee_saved) {
            if let Some(value) = &mut self.registers[register.index()] {
                *value = load(core, self.frame + 8 * position, 8)? as i64;
            }
        }
        self.frame += self.frame_bytes(call.from as usize);
        Ok(call.from as usize + 1)
    }

    fn end(&mut self, core: &mut Core, at: usize, returns: bool) -> Result<usize, Fault> {
        core.exit();
        let answers = if returns {
            &self.given.at_return
        } else {
            &self.given.at_end
        };
        let is_in_entry = core.calls.is_empty();
        for answer in answers.iter().filter(|_| is_in_entry) {
            let value = signed(self.get(core, answer.home)?, answer.bytes);
            core.output += &match &answer.name {
                Some(name) => format!("{name} = {value}\n"),
                None => format!("{value}\n"),
            };
        }
        Ok(at)
    }
}

/// The home of a location that is not in memory.
fn home_of(applied: &Applied<Home>, location: &Location) -> Home {
    let home = match *location {
        Location::Name(side) => applied.name(side),
        Location::Apart(position) => Some(Home::Register(super::numbered(position))),
        Location::Memory(_) => None,
    };
    home.unwrap_or(Home::Frame(0))
}

/// So many bytes of memory, the least significant first.
fn load(core: &mut Core, address: u32, bytes: u8) -> Result<i128, Fault> {
    let mut value = 0;
    for (nth, word) in words(address, bytes).enumerate() {
        value |= i128::from(*core.memory.word(word)? as u32) << (32 * nth);
    }
    Ok(signed(value >> (8 * (address % 4)), bytes))
}

fn store(core: &mut Core, address: u32, bytes: u8, value: i128) -> Result<(), Fault> {
    let shift = 8 * (address % 4);
    for (nth, word) in words(address, bytes).enumerate() {
        let mask = (unsigned(-1, bytes) << shift >> (32 * nth)) as i32;
        let word = core.memory.word(word)?;
        *word = *word & !mask | (value << shift >> (32 * nth)) as i32 & mask;
    }
    Ok(())
}

/// The addresses of the words that have those bytes.
fn words(address: u32, bytes: u8) -> impl Iterator<Item = u32> {
    let count = (address % 4 + u32::from(bytes)).div_ceil(4);
    (0..count).map(move |nth| (address & !3).wrapping_add(4 * nth))
}

impl Processor for Cpu {
    fn run(
        &mut self,
        core: &mut Core,
        pc: &mut usize,
        until: u64,
        mut watcher: Option<Watcher>,
    ) -> Stop {
        let given = self.given.clone();
        while !core.exited && core.steps < until && !core.has_batch() {
            let at = *pc;
            match self.step(core, &given, at) {
                Ok(next) => *pc = next,
                Err(stop) => return stop,
            }
            core.steps += 1;
            core.counters.add(self.code.counts(at), 1);
            let executed = Executed {
                at,
                next: *pc,
                depth: core.calls.len(),
            };
            if watcher.as_mut().is_some_and(|watcher| watcher(executed)) {
                break;
            }
        }
        core.paused_or_exited()
    }

    /// A value of more than 32 bits cannot be shown.
    fn register(&self, register: Register) -> Option<i32> {
        let value = self.registers[register.index()]?;
        (i64::from(i32::MIN)..=i64::from(u32::MAX))
            .contains(&value)
            .then_some(value as i32)
    }

    fn duplicate(&self) -> Box<dyn Processor> {
        Box::new(self.clone())
    }
}
