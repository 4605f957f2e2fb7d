//! The executor of the textbook machine. Each operand in memory counts as a load or a store.

use std::sync::Arc;

use crate::runtime::{Activation, Core, FRAMES_START, Fault, Register, Stop};
use crate::target::textbook::{Image, Inst, Mode, SP};
use crate::target::{Body, Code, Why};

#[derive(Clone, Debug)]
pub struct Cpu {
    pub registers: Vec<Option<i32>>,
    /// The operands of the last `CMP`.
    compared: (i32, i32),
    /// By instruction: its address in bytes.
    addresses: Arc<[i32]>,
    last_call: Option<usize>,
}

impl Cpu {
    pub fn new(image: &Image, core: &mut Core) -> Self {
        for &(address, value) in &image.init {
            core.memory
                .word(address as u32)
                .into_iter()
                .for_each(|word| *word = value);
        }
        let addresses = image
            .insts
            .iter()
            .scan(0, |next, inst| {
                Some(std::mem::replace(next, *next + 4 * inst.cost() as i32))
            })
            .collect();
        Self {
            registers: vec![None; SP.index() + 1],
            compared: (0, 0),
            addresses,
            last_call: None,
        }
    }

    fn register(&self, number: Register) -> Result<i32, Fault> {
        self.registers[number.index()].ok_or_else(|| Fault::Uninitialized {
            register: format!("R{}", number.index()),
            destroyed_by: self.last_call,
        })
    }

    /// The word that a mode names, and whether it is a word of a frame named directly.
    fn word<'a>(
        &self,
        core: &'a mut Core,
        mode: &Mode,
        stores: bool,
    ) -> Result<&'a mut i32, Fault> {
        let (address, in_frame) = match *mode {
            Mode::Absolute(ref word) => (word.value, word.value >= FRAMES_START),
            Mode::Indexed(ref word, base) => {
                (word.value.wrapping_add(self.register(base)?), base == SP)
            }
            Mode::Indirect(base) => (self.register(base)?, base == SP),
            Mode::IndirectIndexed(ref word, base) => (
                *self.word(core, &Mode::Indexed(word.value.into(), base), false)?,
                false,
            ),
            Mode::IndirectAbsolute(ref word) => (
                *self.word(core, &Mode::Absolute(word.value.into()), false)?,
                false,
            ),
            Mode::Register(_) | Mode::Literal(_) | Mode::Here(_) => return Err(Fault::Unmapped(0)),
        };
        *if stores {
            &mut core.counters.stores
        } else {
            &mut core.counters.loads
        } += 1;
        core.counters.frame_accesses += u64::from(in_frame);
        core.memory.word(address as u32)
    }

    fn get(&self, core: &mut Core, mode: &Mode) -> Result<i32, Fault> {
        match mode {
            Mode::Register(number) => self.register(*number),
            Mode::Literal(word) => Ok(word.value),
            _ => self.word(core, mode, false).copied(),
        }
    }

    fn set(&mut self, core: &mut Core, mode: &Mode, value: i32) -> Result<(), Fault> {
        match mode {
            Mode::Register(number) => self.registers[number.index()] = Some(value),
            _ => *self.word(core, mode, true)? = value,
        }
        Ok(())
    }

    pub fn run(
        &mut self,
        code: &Code,
        core: &mut Core,
        pc: &mut usize,
        until: u64,
        mut stops: impl FnMut(usize, usize, usize) -> bool,
    ) -> Stop {
        let Body::Textbook(image) = &code.body else {
            return Stop::Exited;
        };
        while core.steps < until {
            let counters = core.counters;
            let next = match self.step(code, image, core, *pc) {
                Ok(next) => next,
                Err(stop) => {
                    core.counters = counters;
                    return stop;
                }
            };
            core.steps += 1;
            core.counters.executed += 1;
            if stops(std::mem::replace(pc, next), next, core.calls.len())
                || core.exited
                || core.has_batch()
            {
                break;
            }
        }
        if core.exited {
            Stop::Exited
        } else {
            Stop::Paused
        }
    }

    fn forget_caller_saved(&mut self, image: &Image) {
        self.registers
            .iter_mut()
            .zip(&image.caller_saved)
            .filter(|pair| *pair.1)
            .for_each(|pair| *pair.0 = None);
    }

    /// Runs one instruction, and says which comes next.
    fn step(
        &mut self,
        code: &Code,
        image: &Image,
        core: &mut Core,
        pc: usize,
    ) -> Result<usize, Stop> {
        let target = |mark: &crate::target::Mark| code.listing.target(*mark);
        let (dst, value) = match image.insts.get(pc).ok_or(Fault::BadJump(pc as u32))? {
            Inst::Move {
                dst,
                src: Mode::Here(bytes),
            } => (dst, self.addresses[pc] + bytes),
            Inst::Move {
                dst,
                src: Mode::Register(saved),
            } if code.listing.sites[pc].why == Why::Save => {
                (dst, self.registers[saved.index()].unwrap_or(0))
            }
            Inst::Move { dst, src } => (dst, self.get(core, src)?),
            Inst::Unary { op, dst, src } => (dst, op.eval(self.get(core, src)?)),
            Inst::Binary { op, dst, lhs, rhs } => (
                dst,
                op.eval(self.get(core, lhs)?, self.get(core, rhs)?)
                    .ok_or(Fault::DivisionByZero)?,
            ),
            Inst::Read(dst) => (dst, core.read()?),
            Inst::Alloc { dst, bytes } => {
                let bytes = self.get(core, bytes)?;
                (dst, core.memory.allocate(bytes)?)
            }
            Inst::Compare(lhs, rhs) => {
                self.compared = (self.get(core, lhs)?, self.get(core, rhs)?);
                return Ok(pc + 1);
            }
            Inst::JumpIf(rel, mark) => {
                return Ok(if rel.holds(self.compared.0, self.compared.1) {
                    target(mark)
                } else {
                    pc + 1
                });
            }
            Inst::Goto(mark) => return Ok(target(mark)),
            Inst::Call(mark) => {
                core.calls.push(Activation {
                    from: pc as u32,
                    sp: self.registers[SP.index()].unwrap_or(0) as u32,
                });
                self.forget_caller_saved(image);
                return Ok(target(mark));
            }
            Inst::Return(word) => {
                let address = self.get(core, word)?;
                let next = self
                    .addresses
                    .binary_search(&address)
                    .map_err(|_| Fault::BadJump(address as u32))?;
                self.last_call = core.calls.pop().map(|call| call.from as usize);
                self.forget_caller_saved(image);
                return Ok(next);
            }
            Inst::Print(value, shown, end) => {
                let value = self.get(core, value)?;
                core.print(value, *shown, *end)?;
                return Ok(pc + 1);
            }
            Inst::Halt => {
                core.exited = true;
                return Ok(pc);
            }
        };
        self.set(core, dst, value)?;
        Ok(pc + 1)
    }
}
