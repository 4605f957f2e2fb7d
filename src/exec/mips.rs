//! The MIPS executor. Instructions are decoded once, with their addresses resolved and with masks
//! of the registers that they read and write, so that a read of an uninitialized register costs one
//! test.

use std::sync::Arc;

use crate::ir::{Rel, Shown};
use crate::runtime::{Activation, Core, FIRST_SP, Fault, Stop};
use crate::target::mips::{A0, Alu, Half, Image, Inst, RA, Register, SP, V0, ZERO, name};
use crate::target::{Code, Why};

const TEXT_START: u32 = 0x0040_0000;
/// `lo` and `hi` follow the 32 registers.
const LO: Register = Register::new(32);
const HI: Register = Register::new(33);

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// These compute on `s` and `t + immediate`, where one of the two is zero.
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Nor,
    Less,
    Below,
    Left,
    Right,
    Load,
    Store,
    Divide,
    IfLess,
    IfAtMost,
    IfGreater,
    IfAtLeast,
    IfEqual,
    IfUnequal,
    Call,
    Return,
    System,
    Trap,
}

#[derive(Clone, Copy, Debug)]
struct Decoded {
    kind: Kind,
    d: Register,
    s: Register,
    t: Register,
    words: u8,
    frame: bool,
    immediate: i32,
    reads: u32,
    writes: u32,
}

#[derive(Clone, Debug)]
pub struct Cpu {
    program: Arc<[Decoded]>,
    /// Indexed by a byte, which needs no bounds check.
    registers: Box<[i32; 256]>,
    valid: u32,
    /// What is still valid after a call, and after a return.
    kept: [u32; 2],
    last_call: Option<usize>,
}

fn mask(registers: impl IntoIterator<Item = Register>) -> u32 {
    registers.into_iter().fold(0, |mask, register| {
        mask | 1_u32.checked_shl(register.number().into()).unwrap_or(0)
    })
}

fn decode(code: &Code, inst: Inst, why: Why) -> Decoded {
    let arithmetic = |op: Alu| {
        use Kind::*;
        [Add, Sub, Mul, And, Or, Xor, Nor, Less, Below, Left, Right][op as usize]
    };
    let address = |memory: crate::target::mips::Memory| {
        memory
            .label
            .map_or(0, |id| code.data.address(id))
            .wrapping_add(memory.offset)
    };
    let target = |mark: crate::target::Mark| code.listing.target(mark) as i32;
    let (kind, d, s, t, immediate) = match inst {
        _ if why == Why::Fault => (Kind::Trap, ZERO, ZERO, ZERO, 0),
        Inst::Alu(op, d, s, t) => (arithmetic(op), d, s, t, 0),
        Inst::Immediate(op, d, s, value) => (arithmetic(op), d, s, ZERO, value),
        Inst::Li(d, value) => (Kind::Add, d, ZERO, ZERO, value.into()),
        Inst::Lui(d, value) => (Kind::Add, d, ZERO, ZERO, i32::from(value) << 16),
        Inst::La(d, id) => (Kind::Add, d, ZERO, ZERO, code.data.address(id)),
        Inst::Move(d, s) => (Kind::Add, d, s, ZERO, 0),
        Inst::Lw(d, memory) => (Kind::Load, d, memory.base, ZERO, address(memory)),
        Inst::Sw(t, memory) => (Kind::Store, ZERO, memory.base, t, address(memory)),
        Inst::Div(s, t) => (Kind::Divide, ZERO, s, t, 0),
        Inst::From(half, d) => (
            Kind::Add,
            d,
            if half == Half::Hi { HI } else { LO },
            ZERO,
            0,
        ),
        Inst::To(half, s) => (
            Kind::Add,
            if half == Half::Hi { HI } else { LO },
            s,
            ZERO,
            0,
        ),
        Inst::Branch(rel, s, t, mark) => {
            let kind = match rel {
                Rel::Lt => Kind::IfLess,
                Rel::Le => Kind::IfAtMost,
                Rel::Gt => Kind::IfGreater,
                Rel::Ge => Kind::IfAtLeast,
                Rel::Eq => Kind::IfEqual,
                Rel::Ne => Kind::IfUnequal,
            };
            (kind, ZERO, s, t, target(mark))
        }
        Inst::J(mark) => (Kind::IfEqual, ZERO, ZERO, ZERO, target(mark)),
        Inst::Jal(mark) => (Kind::Call, RA, ZERO, ZERO, target(mark)),
        Inst::Return => (Kind::Return, ZERO, RA, ZERO, 0),
        Inst::Syscall => (Kind::System, ZERO, V0, ZERO, 0),
    };
    let frame = inst.uses_frame();
    // A callee saves a register without knowing whether the caller has put anything in it.
    let reads = if why == Why::Save {
        mask([s])
    } else {
        mask([s, t])
    };
    Decoded {
        kind,
        d,
        s,
        t,
        words: inst.words(&code.data) as u8,
        frame,
        immediate,
        reads,
        writes: mask([d]),
    }
}

impl Cpu {
    pub fn new(code: &Code, image: &Image) -> Self {
        let program = image
            .insts
            .iter()
            .zip(&code.listing.sites)
            .map(|(&inst, site)| decode(code, inst, site.why))
            .collect();
        let mut registers = Box::new([0; 256]);
        registers[SP.index()] = FIRST_SP as i32;
        let kept = [
            mask(image.convention.kept_by_call()),
            mask(image.convention.kept_by_return()),
        ];
        Self {
            program,
            registers,
            valid: mask([ZERO, SP]),
            kept,
            last_call: None,
        }
    }

    pub fn register(&self, number: usize) -> Option<i32> {
        (self.valid >> number & 1 == 1).then(|| self.registers[number])
    }

    #[cold]
    fn uninitialized(&self, reads: u32) -> Stop {
        let register = (reads & !self.valid).trailing_zeros();
        let by_call = self.last_call.filter(|_| self.kept[1] >> register & 1 == 0);
        Fault::Uninitialized {
            register: name(Register::new(register as u16)).into(),
            destroyed_by: by_call,
        }
        .into()
    }

    pub fn run(
        &mut self,
        core: &mut Core,
        position: &mut usize,
        until: u64,
        mut stops: impl FnMut(usize, usize, usize) -> bool,
    ) -> Stop {
        let program = self.program.clone();
        let (mut pc, mut steps, mut counters) = (*position, core.steps, core.counters);
        let mut until = until;
        let stop = loop {
            if steps >= until {
                break if core.exited {
                    Stop::Exited
                } else {
                    Stop::Paused
                };
            }
            let Some(inst) = program.get(pc) else {
                break Fault::BadJump(TEXT_START + 4 * pc as u32).into();
            };
            if inst.reads & !self.valid != 0 {
                break self.uninitialized(inst.reads);
            }
            let (s, t) = (
                self.registers[inst.s.index()],
                self.registers[inst.t.index()],
            );
            let (operand, mut next) = (t.wrapping_add(inst.immediate), pc + 1);
            let mut branch = |taken: bool| {
                if taken {
                    next = inst.immediate as usize;
                }
                0
            };
            let value = match inst.kind {
                Kind::Add => s.wrapping_add(operand),
                Kind::Sub => s.wrapping_sub(operand),
                Kind::Mul => s.wrapping_mul(operand),
                Kind::And => s & operand,
                Kind::Or => s | operand,
                Kind::Xor => s ^ operand,
                Kind::Nor => !(s | operand),
                Kind::Less => i32::from(s < operand),
                Kind::Below => i32::from((s as u32) < operand as u32),
                Kind::Left => s.wrapping_shl(operand as u32),
                Kind::Right => s.wrapping_shr(operand as u32),
                Kind::Load => match core.memory.word(s.wrapping_add(inst.immediate) as u32) {
                    Ok(word) => {
                        counters.loads += 1;
                        counters.frame_accesses += u64::from(inst.frame);
                        *word
                    }
                    Err(fault) => break fault.into(),
                },
                Kind::Store => match core.memory.word(s.wrapping_add(inst.immediate) as u32) {
                    Ok(word) => {
                        counters.stores += 1;
                        counters.frame_accesses += u64::from(inst.frame);
                        *word = t;
                        0
                    }
                    Err(fault) => break fault.into(),
                },
                Kind::Divide => {
                    // As in SPIM, a division with no result leaves `lo` and `hi` alone.
                    if let Some(quotient) = s.checked_div(t) {
                        self.registers[LO.index()] = quotient;
                        self.registers[HI.index()] = s.wrapping_sub(quotient.wrapping_mul(t));
                    }
                    0
                }
                Kind::IfLess => branch(s < t),
                Kind::IfAtMost => branch(s <= t),
                Kind::IfGreater => branch(s > t),
                Kind::IfAtLeast => branch(s >= t),
                Kind::IfEqual => branch(s == t),
                Kind::IfUnequal => branch(s != t),
                Kind::Call
                    if core.calls.len() > crate::support::limits::STACK_BYTES as usize / 4 =>
                {
                    break Fault::StackOverflow.into();
                }
                Kind::Call => {
                    core.calls.push(Activation {
                        from: pc as u32,
                        sp: self.registers[SP.index()] as u32,
                    });
                    self.valid &= self.kept[0];
                    branch(true);
                    (TEXT_START + 4 * (pc as u32 + 1)) as i32
                }
                Kind::Return => match core
                    .calls
                    .pop_if(|call| s as u32 == TEXT_START + 4 * (call.from + 1))
                {
                    Some(call) => {
                        (next, self.last_call) = (call.from as usize + 1, Some(call.from as usize));
                        self.valid &= self.kept[1];
                        0
                    }
                    None => break Fault::BadJump(s as u32).into(),
                },
                Kind::System => match self.system(core, s) {
                    Ok(()) if core.exited || core.has_batch() => {
                        (until, next) = (0, if core.exited { pc } else { next });
                        0
                    }
                    Ok(()) => 0,
                    Err(stop) => break stop,
                },
                Kind::Trap => break Fault::DivisionByZero.into(),
            };
            // What has no destination writes its zero to `$zero`.
            self.registers[inst.d.index()] = value;
            self.valid |= inst.writes;
            counters.executed += u64::from(inst.words);
            steps += 1;
            if stops(std::mem::replace(&mut pc, next), next, core.calls.len()) {
                until = 0;
            }
        };
        (*position, core.steps, core.counters) = (pc, steps, counters);
        stop
    }

    #[inline(never)]
    fn system(&mut self, core: &mut Core, service: i32) -> Result<(), Stop> {
        let argument = if matches!(service, 5 | 10) {
            0
        } else {
            self.register(A0.index())
                .ok_or_else(|| self.uninitialized(mask([A0])))?
        };
        match service {
            1 => core.print(argument, Shown::Number, None)?,
            4 => core.print(argument, Shown::Text, None)?,
            5 => self.registers[V0.index()] = core.read()?,
            9 => self.registers[V0.index()] = core.memory.allocate(argument)?,
            11 => core.output.push(char::from(argument as u8)),
            _ => core.exited = true,
        }
        Ok(())
    }
}
