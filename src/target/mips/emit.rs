//! From allocations to MIPS.
//!
//! The first four arguments travel in `$a0` to `$a3` and the rest on the stack; the result comes
//! back in `$v0`. An entry function that nothing calls is `main` itself. Otherwise `main` calls it.

use super::assembler::Assembler;
use super::registers::*;
use crate::alloc::{Allocation, Arrival, Loc, Registers};
use crate::ir::{Address, Answer, BinOp, FuncId, Op, Operand, Program, Shown, Usage, Var};
use crate::runtime::Register;
use crate::support::error::{Error, Result};
use crate::target::load_store::frame::{Layout, Placed, Save};
use crate::target::load_store::moves::{assign, parallel, pass_arguments};
use crate::target::load_store::shrink_wrap::{Framing, shrink_wrap};
use crate::target::load_store::{Element, Select, Value};
use crate::target::parallel::Move;
use crate::target::{Code, Mark};
use crate::target::{Jumps, Site, Why, labels_by_line};
use crate::target::{Linkage, walk::Walk};

/// The machine register of each of the allocator's.
fn machine_registers(registers: &Registers) -> Result<Vec<Register>> {
    let k = registers.k();
    CONVENTION.assign(registers).map(|assigned| assigned.raw).ok_or_else(|| {
        let by_caller = registers.caller_saved.raw[..k].iter().filter(|&&by_caller| by_caller).count();
        Error::usage(format!(
            "MIPS has 18 registers for values, 10 caller-saved and 8 callee-saved, and this asks for {by_caller} and {}; \
             lower -k, change --callee-saved, or use --target two-address",
            k - by_caller
        ))
    })
}

pub fn emit(program: &Program, allocations: &[&Allocation], registers: &Registers) -> Result<Code> {
    let machine = machine_registers(registers)?;
    let (mut assembler, usage) = (
        Assembler::new(program, &CONVENTION, &[A0, A1, V0, SP, RA]),
        program.usage(),
    );
    if usage[program.entry].called {
        start(&mut assembler, program, usage[program.entry]);
    }
    let assigned = machine.iter().copied().collect();
    let linkages = Linkage::of_all(program);
    let others = (0..allocations.len()).filter(|&index| index != program.entry);
    for index in std::iter::once(program.entry).chain(others) {
        let allocation = allocations[index];
        let labels = labels_by_line(allocation);
        let is_start = index == program.entry && !usage[index].called;
        let walk = Walk::over(allocation);
        let placed = Placed {
            allocation,
            linkage: linkages[index],
            convention: &CONVENTION,
            registers: &assigned,
        };
        let layout = Layout::of(placed, &walk);
        let prefix = if allocations.len() == 1 {
            "L_".to_owned()
        } else {
            format!("L{}_", index + 1)
        };
        let marks = allocation
            .function
            .labels
            .iter()
            .map(|label| assembler.draft.listing.mark(&prefix, &label.name))
            .collect();
        assembler.draft.listing.frames[index].slots = layout.slots(placed);
        let (asm, machine, usage, passed) =
            (&mut assembler, &machine[..], usage[index], Vec::new());
        let wrapped = (allocation.shrink_wrapped && !is_start && layout.size > 0)
            .then(|| shrink_wrap(placed, &walk))
            .flatten();
        Emitter {
            asm,
            program,
            allocation,
            machine,
            layout,
            marks,
            usage,
            is_start,
            framed: wrapped.is_none(),
            passed,
        }
        .function(index, &labels, wrapped);
        assembler.flush(Some(index));
    }
    Ok(assembler.finish(machine.into()))
}

fn start(asm: &mut Assembler, program: &Program, usage: Usage) {
    asm.draft.describe(
        Why::Startup,
        format!("call {}", program.functions[program.entry].name),
    );
    if program.args.len() > 4 {
        asm.move_stack_pointer(-8 * (program.args.len() as i32 - 4));
    }
    let args: Vec<Value> = program.args.iter().copied().map(Value::given).collect();
    pass_arguments(asm, &CONVENTION, &args);
    asm.call(FuncId::new(program.entry));
    if usage.valued && program.answers.is_some() {
        asm.draft.describe(Why::Ending, "print the result");
        asm.print_result(Value::Register(V0));
    }
    asm.exit();
    asm.flush(None);
}

struct Emitter<'a> {
    asm: &'a mut Assembler,
    program: &'a Program,
    allocation: &'a Allocation,
    machine: &'a [Register],
    layout: Layout,
    marks: Vec<Mark>,
    usage: Usage,
    /// Whether the function is `main` itself, and so exits instead of returning.
    is_start: bool,
    /// Whether the frame exists at the line at hand.
    framed: bool,
    /// By depth: where the value that a `param` set aside is.
    passed: Vec<Value>,
}

impl Emitter<'_> {
    fn function(
        &mut self,
        index: usize,
        labels: &[Vec<crate::ir::Label>],
        wrapped: Option<Vec<Framing>>,
    ) {
        let allocation = self.allocation;
        self.asm.draft.site = Site {
            function: index,
            ..Site::default()
        };
        if !self.is_start {
            self.asm.place(self.asm.entry(FuncId::new(index)));
        }
        if self.framed {
            self.build_frame();
        }
        self.receive();
        let mut absorbed = None;
        for (at, here) in labels.iter().enumerate() {
            here.iter()
                .for_each(|label| self.asm.place(self.marks[label.index()]));
            let Some(line) = allocation.lines.get(at).filter(|_| absorbed != Some(at)) else {
                continue;
            };
            if let Some(wrapped) = &wrapped {
                self.framed = wrapped[at] != Framing::Outside;
                if wrapped[at] == Framing::Opens {
                    self.asm.draft.site = Site {
                        function: index,
                        line: at,
                        ..Site::default()
                    };
                    self.build_frame();
                }
            }
            self.asm.draft.site = Site::of(allocation, index, at);
            self.asm
                .set_statement(allocation.function.number(line.stmt.index()));
            let jumps = Jumps::at(allocation, labels, at);
            absorbed = jumps.absorbed;
            self.line(at, &line.op, &jumps);
        }
        if allocation
            .lines
            .last()
            .is_none_or(|line| line.op.falls_through())
            || !labels[allocation.lines.len()].is_empty()
        {
            self.asm.draft.site = Site {
                function: index,
                line: allocation.lines.len(),
                why: Why::Frame,
                ..Site::default()
            };
            self.leave(None, true);
        }
    }

    fn build_frame(&mut self) {
        self.asm.draft.describe(
            if self.is_start {
                Why::Startup
            } else {
                Why::Frame
            },
            format!("a frame of {} bytes", self.layout.size),
        );
        if self.layout.size > 0 {
            self.asm.move_stack_pointer(-self.layout.size);
        }
        for &Save { register, offset } in &self.layout.saves {
            self.asm
                .draft
                .describe(Why::Save, format!("save {}", name(register)));
            self.asm.store_slot(offset, Value::Register(register));
        }
        // The stack is still all zeros when the program starts.
        if let Some(&first) = self.layout.locals.first().filter(|_| !self.is_start) {
            self.asm
                .draft
                .describe(Why::Frame, "clear the local arrays");
            self.asm.clear_frame(first, self.layout.local_bytes);
        }
    }

    fn receive(&mut self) {
        let reference = &self.allocation.reference;
        let base = if self.framed { self.layout.size } else { 0 };
        let param = |(position, &var): (usize, &Var)| {
            (
                var,
                if self.is_start {
                    Value::given(self.program.args[position])
                } else {
                    Value::argument(&CONVENTION, position, base)
                },
            )
        };
        let sources = reference.params.iter().enumerate().map(param).chain(
            reference
                .inputs
                .iter()
                .map(|&(var, value)| (var, Value::given(value))),
        );
        let sources: rustc_hash::FxHashMap<Var, Value> = sources.collect();
        let moves: Vec<Move<Value>> = self
            .allocation
            .entry
            .iter()
            .map(|&Arrival { var, loc }| Move {
                dst: self.place(loc),
                src: sources[&var],
            })
            .collect();
        let names = crate::support::words::list(
            self.allocation
                .entry
                .iter()
                .map(|entry| reference.name_of(entry.var)),
        );
        self.asm.draft.describe(
            if self.is_start {
                Why::Startup
            } else {
                Why::Frame
            },
            format!("receive {names}"),
        );
        parallel(self.asm, &CONVENTION, &moves);
    }

    fn place(&self, loc: Loc) -> Value {
        match loc {
            Loc::Reg(reg) => Value::Register(self.machine[reg.index()]),
            Loc::Slot(var) => Value::Slot(self.layout.home(self.allocation, var)),
        }
    }

    fn value(&self, operand: Operand<Loc>) -> Value {
        match operand {
            Operand::Var(loc) => self.place(loc),
            Operand::Const(value) | Operand::Named(_, value) => Value::Const(value),
            Operand::Static(id) => Value::Static(id),
            Operand::Local(id) => Value::InFrame(self.layout.locals[id.index()]),
            Operand::Staged(depth) => self
                .passed
                .get(depth.index())
                .copied()
                .unwrap_or(Value::Const(0)),
        }
    }

    fn assign(&mut self, dst: Value, src: Value) {
        assign(self.asm, dst, src);
    }

    fn element(&self, address: Address<Loc>) -> Element {
        Element {
            base: self.value(address.base),
            index: self.value(address.index),
            scale: address.scale(),
        }
    }

    fn line(&mut self, at: usize, op: &Op<Loc>, jumps: &Jumps) {
        // Only a copy or a call can have a home as its destination.
        let dst = if let Some(Value::Register(register)) = op.def().map(|loc| self.place(loc)) {
            register
        } else {
            V1
        };
        match *op {
            Op::Label(_) | Op::Nop | Op::Jump(_) => {}
            Op::Copy { dst, src } => self.assign(self.place(dst), self.value(src)),
            Op::Unary { op, src, .. } => self.asm.unary(dst, op, self.value(src)),
            Op::Binary { op, lhs, rhs, .. } => {
                self.asm.binary(dst, op, self.value(lhs), self.value(rhs))
            }
            Op::Load { from, .. } => self.asm.load_element(dst, self.element(from)),
            Op::Store { to, src } => self.asm.store_element(self.element(to), self.value(src)),
            Op::AddressOf { of, .. } => self.address_of(dst, of),
            Op::Branch { rel, lhs, rhs, .. } => {
                if let Some((label, negated)) = jumps.branch {
                    self.asm.branch(
                        if negated { rel.negated() } else { rel },
                        self.value(lhs),
                        self.value(rhs),
                        self.marks[label.index()],
                    );
                }
            }
            Op::Arg { depth, src, .. } => {
                let place = self.layout.direct[at]
                    .map_or(Value::Slot(self.layout.staged(depth)), |position| {
                        Value::argument(&CONVENTION, position, 0)
                    });
                self.assign(place, self.value(src));
                self.passed
                    .resize(self.passed.len().max(depth.index() + 1), place);
                self.passed[depth.index()] = place;
            }
            Op::Call {
                dst,
                callee,
                ref args,
            } => {
                let args: Vec<Value> = args.iter().map(|&arg| self.value(arg)).collect();
                pass_arguments(self.asm, &CONVENTION, &args);
                self.asm.call(callee);
                dst.into_iter()
                    .for_each(|dst| self.assign(self.place(dst), Value::Register(V0)));
            }
            Op::Return(value) => self.leave(
                value.map(|value| self.value(value)),
                self.allocation.reference.results_at_return,
            ),
            Op::Print { src, shown, end } => self.asm.print(self.value(src), shown, end),
            Op::Read { .. } => self.asm.read(dst),
            Op::Alloc { size, words, .. } => {
                if words {
                    self.asm
                        .binary(A0, BinOp::Shl, self.value(size), Value::Const(2))
                } else {
                    self.asm.load(A0, self.value(size))
                }
                self.asm.allocate(dst, Value::Register(A0));
            }
            Op::Halt if self.is_start => self.leave(None, true),
            Op::Halt => self.asm.exit(),
        }
        jumps
            .jump
            .into_iter()
            .for_each(|label| self.asm.jump(self.marks[label.index()]));
    }

    fn address_of(&mut self, dst: Register, of: Address<Loc>) {
        let (base, index) = (self.value(of.base), self.value(of.index));
        match (index, base) {
            (Value::Const(index), _) => self.asm.binary(
                dst,
                BinOp::Add,
                base,
                Value::Const(index.wrapping_mul(of.scale())),
            ),
            _ if of.scale() == 1 => self.asm.binary(dst, BinOp::Add, base, index),
            (_, Value::Register(_)) => {
                self.asm.binary(V1, BinOp::Shl, index, Value::Const(2));
                self.asm.binary(dst, BinOp::Add, base, Value::Register(V1));
            }
            _ => {
                self.asm.binary(dst, BinOp::Shl, index, Value::Const(2));
                self.asm.binary(dst, BinOp::Add, Value::Register(dst), base);
            }
        }
    }

    fn leave(&mut self, value: Option<Value>, with_results: bool) {
        if self.is_start {
            return self.end_program(value, with_results);
        }
        value
            .or(self.usage.valued.then_some(Value::Const(0)))
            .into_iter()
            .for_each(|value| self.asm.load(V0, value));
        if self.framed {
            self.asm.draft.site.why = Why::Frame;
            self.layout
                .saves
                .iter()
                .for_each(|&Save { register, offset }| {
                    self.asm.load(register, Value::Slot(offset))
                });
            if self.layout.size > 0 {
                self.asm.move_stack_pointer(self.layout.size);
            }
        }
        self.asm.return_to_caller();
    }

    fn end_program(&mut self, value: Option<Value>, with_results: bool) {
        match (&self.program.answers, value) {
            (Some(_), Some(value)) => self.asm.print_result(value),
            (Some(answers), None) if with_results => {
                // Printing destroys `$a0` and `$v0`, in which `tuned` may have left results.
                let mut results: Vec<Value> = self
                    .allocation
                    .exit
                    .iter()
                    .map(|&loc| self.place(loc))
                    .collect();
                self.asm.draft.site.why = Why::Ending;
                for (endangered, refuge) in [A0, V0].into_iter().zip(self.asm.refuges()) {
                    if results.contains(&Value::Register(endangered)) {
                        self.asm.load(refuge, Value::Register(endangered));
                        results
                            .iter_mut()
                            .filter(|value| **value == Value::Register(endangered))
                            .for_each(|value| *value = Value::Register(refuge));
                    }
                }
                for (position, (name, answer)) in answers.iter().enumerate() {
                    self.asm.announce(position, name);
                    match *answer {
                        Answer::Result(result) => self.asm.load(A0, results[result]),
                        Answer::Static(id) => self.asm.load_element(A0, Element::of_static(id)),
                    }
                    self.asm
                        .print(Value::Register(A0), Shown::Number, Some('\n'));
                }
            }
            _ => {}
        }
        self.asm.exit();
    }
}
