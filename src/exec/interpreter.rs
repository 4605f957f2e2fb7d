//! The interpreter of three-address code: what a program means before any allocator has touched it.

use super::Runner;
use crate::ir::data::Data;
use crate::ir::{Address, Answer, Function, Op, Operand, Program, Shown, Usage, Var, WrittenId};
use crate::runtime::{Core, FIRST_SP, Fault, Stop};
use crate::support::limits::STACK_BYTES;

struct Frame {
    function: usize,
    at: usize,
    /// Where its variables begin among the values; the values that `param` sets aside follow them.
    base: usize,
    /// Where its local arrays begin.
    sp: u32,
}

pub struct Interpreter<'a> {
    program: &'a Program,
    data: Data,
    entry: Usage,
    /// By function: how many values a frame has, and the offset of each local array and of their
    /// end.
    shapes: Vec<(usize, Vec<u32>)>,
    core: Core,
    values: Vec<i32>,
    frame: Frame,
    callers: Vec<Frame>,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        let shape = |function: &std::sync::Arc<Function>| {
            let ends = function.locals.iter().scan(0, |end, local| {
                Some(std::mem::replace(end, *end + local.bytes) + local.bytes)
            });
            (
                function.vars.len() + function.staged(),
                std::iter::once(0).chain(ends).collect(),
            )
        };
        let data = Data::of(program);
        let (core, shapes, entry) = (
            Core::new(&data),
            program.functions.iter().map(shape).collect(),
            program.usage()[program.entry],
        );
        let frame = Frame {
            function: program.entry,
            at: 0,
            base: 0,
            sp: FIRST_SP,
        };
        let mut this = Self {
            program,
            data,
            entry,
            shapes,
            core,
            values: Vec::new(),
            frame,
            callers: Vec::new(),
        };
        let args: Vec<i32> = program.args.iter().map(|&arg| this.value(arg)).collect();
        // A frame is at most half the stack, so the first one fits.
        let _ = this.enter(program.entry, &args);
        this.callers.clear();
        this
    }

    fn function(&self) -> &'a Function {
        &self.program.functions[self.frame.function]
    }

    fn value(&self, operand: Operand<Var>) -> i32 {
        match operand {
            Operand::Var(var) => self.values[self.frame.base + var.index()],
            Operand::Const(value) | Operand::Named(_, value) => value,
            Operand::Static(id) => self.data.address(id),
            Operand::Local(id) => {
                (self.frame.sp + self.shapes[self.frame.function].1[id.index()]) as i32
            }
            Operand::Staged(depth) => {
                self.values[self.frame.base + self.function().vars.len() + depth.index()]
            }
        }
    }

    fn address(&self, address: Address<Var>) -> u32 {
        self.value(address.base)
            .wrapping_add(self.value(address.index).wrapping_mul(address.scale())) as u32
    }

    fn enter(&mut self, index: usize, args: &[i32]) -> Result<(), Fault> {
        let (function, (values, offsets)) = (&self.program.functions[index], &self.shapes[index]);
        let (base, sp) = (
            self.values.len(),
            self.frame.sp - offsets[offsets.len() - 1],
        );
        if base + values + 8 * self.callers.len() > STACK_BYTES as usize {
            return Err(Fault::StackOverflow);
        }
        for address in (sp..self.frame.sp).step_by(4) {
            *self.core.memory.word(address)? = 0;
        }
        self.values.resize(base + values, 0);
        function
            .params
            .iter()
            .zip(args)
            .for_each(|(param, &arg)| self.values[base + param.index()] = arg);
        function
            .inputs
            .iter()
            .for_each(|&(var, value)| self.values[base + var.index()] = self.value(value));
        self.callers.push(std::mem::replace(
            &mut self.frame,
            Frame {
                function: index,
                at: 0,
                base,
                sp,
            },
        ));
        Ok(())
    }

    fn leave(&mut self, value: Option<i32>, with_results: bool) -> Result<(), Fault> {
        let Some(caller) = self.callers.pop() else {
            return self.end(value, with_results);
        };
        self.values
            .truncate(std::mem::replace(&mut self.frame, caller).base);
        if let Some(dst) = self.function().stmts[self.frame.at].op.def() {
            self.values[self.frame.base + dst.index()] = value.unwrap_or(0);
        }
        self.frame.at += 1;
        Ok(())
    }

    /// An entry function that is also called can only hand back a value, like any other.
    fn end(&mut self, value: Option<i32>, with_results: bool) -> Result<(), Fault> {
        self.core.exited = true;
        let Some(answers) = &self.program.answers else {
            return Ok(());
        };
        if let Some(value) = value.or((self.entry.called && self.entry.valued).then_some(0)) {
            return self.core.print(value, Shown::Number, Some('\n'));
        }
        for (name, answer) in answers
            .iter()
            .filter(|_| with_results && !self.entry.called)
        {
            let value = match *answer {
                Answer::Result(position) => {
                    self.value(Operand::Var(self.function().results[position]))
                }
                Answer::Static(id) => *self.core.memory.word(self.data.address(id) as u32)?,
            };
            self.core.output += &format!("{name} = {value}\n");
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Stop> {
        let function = self.function();
        let Some(stmt) = function.stmts.get(self.frame.at) else {
            return Ok(self.leave(None, true)?);
        };
        let mut next = self.frame.at + 1;
        let mut result = 0;
        match stmt.op {
            Op::Label(_) | Op::Nop => {}
            Op::Copy { src, .. } => result = self.value(src),
            Op::Unary { op, src, .. } => result = op.eval(self.value(src)),
            Op::Binary { op, lhs, rhs, .. } => {
                result = op
                    .eval(self.value(lhs), self.value(rhs))
                    .ok_or(Fault::DivisionByZero)?
            }
            Op::Load { from, .. } => {
                result = *self.core.memory.word(self.address(from))?;
                self.core.counters.loads += 1;
            }
            Op::Store { to, src } => {
                *self.core.memory.word(self.address(to))? = self.value(src);
                self.core.counters.stores += 1;
            }
            Op::AddressOf { of, .. } => result = self.address(of) as i32,
            Op::Jump(label) => next = function.target(label),
            Op::Branch {
                rel,
                lhs,
                rhs,
                then,
                otherwise,
            } => {
                let taken = if rel.holds(self.value(lhs), self.value(rhs)) {
                    Some(then)
                } else {
                    otherwise
                };
                next = taken.map_or(next, |label| function.target(label));
            }
            Op::Arg { depth, src, .. } => {
                self.values[self.frame.base + function.vars.len() + depth.index()] = self.value(src)
            }
            Op::Call {
                callee, ref args, ..
            } => {
                return Ok(self.enter(
                    callee.index(),
                    &args.iter().map(|&arg| self.value(arg)).collect::<Vec<_>>(),
                )?);
            }
            Op::Return(value) => {
                return Ok(self.leave(
                    value.map(|value| self.value(value)),
                    function.results_at_return,
                )?);
            }
            Op::Print { src, shown, end } => self.core.print(self.value(src), shown, end)?,
            Op::Read { .. } => result = self.core.read()?,
            Op::Alloc { size, words, .. } => {
                result = self
                    .core
                    .memory
                    .allocate(self.value(size).wrapping_mul(if words { 4 } else { 1 }))?
            }
            Op::Halt if self.callers.is_empty() && !self.entry.called => {
                return Ok(self.end(None, true)?);
            }
            Op::Halt => self.core.exited = true,
        }
        stmt.op
            .def()
            .into_iter()
            .for_each(|dst| self.values[self.frame.base + dst.index()] = result);
        self.frame.at = next;
        Ok(())
    }
}

impl Runner for Interpreter<'_> {
    fn run(&mut self, until: u64) -> Stop {
        while !self.core.exited && self.core.steps < until && !self.core.has_batch() {
            let is_statement = self.frame.at < self.function().stmts.len();
            if let Err(stop) = self.step() {
                return stop;
            }
            self.core.steps += u64::from(is_statement);
            self.core.counters.executed = self.core.steps;
        }
        self.core.paused_or_exited()
    }

    fn core(&mut self) -> &mut Core {
        &mut self.core
    }

    fn position(&self) -> (usize, Option<WrittenId>) {
        (
            self.frame.function,
            self.function()
                .stmts
                .get(self.frame.at)
                .map(|stmt| stmt.written),
        )
    }
}
