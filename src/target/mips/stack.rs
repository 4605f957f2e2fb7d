//! The accumulator stack machine, generated straight from the syntax tree.
//!
//! Every expression leaves its value in `$a0` and the stack as it found it. For `e1 + e2`, the
//! value of e1 waits while e2 is computed: pushed on the stack, or, in the `frame` variant, in one
//! of NT temporaries at fixed offsets.
//!
//! The activation record, from high addresses to low: the caller's `$fp`, the arguments last to
//! first, `$ra` (where `$fp` points), the local variables, the temporaries.

use super::addressing::Sweep;
use super::assembler::Assembler;
use super::inst::*;
use super::registers::*;
use crate::alloc::Temporaries;
use crate::ir::Rel;
use crate::ir::tree::{Kind, Routine, Storage, Tree};
use crate::ir::{Answer, BinOp, Function, NodeId, Program, Shown, UnOp, Usage, WrittenId};
use crate::runtime::Register;
use crate::support::error::Result;
use crate::target::load_store::{Convention, Select, Value};
use crate::target::{Code, Mark};
use crate::target::{Site, Slot, Why};
use crate::trace::{Deed, LineId, Recorder, StackStep};

/// A function leaves its value in the accumulator.
static STACK_CONVENTION: Convention = Convention {
    result: A0,
    ..CONVENTION
};
const ACCUMULATOR: Value = Value::Register(A0);

/// Generates all functions, each with its own recorder.
pub fn emit(
    program: &Program,
    tree: &Tree,
    temporaries: Temporaries,
    recorders: &mut [Recorder],
) -> Result<Code> {
    let fixed_temporaries = temporaries == Temporaries::InFrame;
    let (mut asm, usage) = (
        Assembler::new(program, &STACK_CONVENTION, &[A0, T1, FP, SP, RA]),
        program.usage(),
    );
    asm.draft.describe(
        Why::Startup,
        format!("call {}", program.functions[program.entry].name),
    );
    asm.push(Inst::Move(FP, SP));
    push(&mut asm, FP);
    for &arg in program.args.iter().rev() {
        asm.load(A0, Value::given(arg));
        push(&mut asm, A0);
    }
    asm.push(Inst::Jal(asm.entries[program.entry]));
    if usage[program.entry].called && usage[program.entry].valued && program.answers.is_some() {
        asm.print_result(ACCUMULATOR);
    }
    asm.exit();
    asm.flush(None);
    for (index, recorder) in recorders.iter_mut().enumerate() {
        let (routine, function, usage) = (
            &tree.routines[index],
            &*program.functions[index],
            usage[index],
        );
        let (offsets, loops) = Default::default();
        let is_start = index == program.entry && !usage.called;
        let (lines, reserved, temporaries, waiting) = (0, 0, 0, 0);
        let asm = &mut asm;
        let mut generator = Generator {
            asm,
            recorder,
            program,
            tree,
            routine,
            function,
            usage,
            is_start,
            fixed_temporaries,
            offsets,
            reserved,
            temporaries,
            waiting,
            loops,
            lines,
        };
        generator.routine(index);
        recorder.check()?;
        asm.flush(Some(index));
    }
    Ok(asm.finish(Default::default()))
}

fn on_stack(base: Register, offset: i32) -> Memory {
    Memory::in_frame(base, offset)
}

fn push(asm: &mut Assembler, register: Register) {
    asm.push(Inst::Sw(register, on_stack(SP, 0)));
    asm.push(Inst::Immediate(Alu::Addu, SP, SP, -4));
}

struct Generator<'a, 'c> {
    asm: &'a mut Assembler,
    recorder: &'a mut Recorder<'c>,
    program: &'a Program,
    tree: &'a Tree,
    routine: &'a Routine,
    function: &'a Function,
    usage: Usage,
    is_start: bool,
    fixed_temporaries: bool,
    /// By symbol: where it is, from `$fp`.
    offsets: Vec<i32>,
    /// The bytes of the record below `$ra`, and where in them the temporaries begin.
    reserved: i32,
    temporaries: i32,
    /// How many values are waiting.
    waiting: i32,
    /// The `continue` and `break` labels of the loops around.
    loops: Vec<[Mark; 2]>,
    lines: usize,
}

impl Generator<'_, '_> {
    /// Begins a line of instructions that do one thing for a node.
    fn begin(&mut self, node: NodeId, deed: Deed) {
        self.recorder.emit(StackStep::Generate {
            node,
            line: LineId::new(self.lines),
            deed,
        });
        let last = self.function.stmts.len().checked_sub(1);
        let written = last.map(|last| self.tree.statement_of[node].raw().min(last as u32));
        let why = match deed {
            Deed::Enter(_) | Deed::Leave => Why::Frame,
            Deed::Push | Deed::Keep(_) => Why::Spill,
            _ => Why::Own,
        };
        let note = if why == Why::Own {
            self.tree.caption(node, self.routine, &self.program.symbols)
        } else {
            String::new()
        };
        self.asm.draft.site = Site {
            function: self.asm.draft.site.function,
            written: written.map(WrittenId::from_raw),
            line: self.lines,
            why,
            note,
        };
        self.asm.statement = written.unwrap_or(0) + 1;
        self.lines += 1;
    }

    fn label(&mut self, name: &str) -> Mark {
        self.asm.draft.listing.mark("L_", name)
    }

    /// NT: how many values wait at once while a node is evaluated.
    fn need(&mut self, id: NodeId) -> u32 {
        let node = &self.tree[id];
        let waits_for = |position: usize| match node.kind {
            Kind::Binary(_) | Kind::Index { .. } => position,
            Kind::Assign(_) if !matches!(self.tree[node.children[0]].kind, Kind::Scalar(_)) => {
                position
            }
            Kind::Call(_) => node.children.len() - 1 - position,
            _ => 0,
        };
        let waiting: Vec<usize> = (0..node.children.len()).map(waits_for).collect();
        let temporaries = node
            .children
            .iter()
            .zip(waiting)
            .map(|(&child, waiting)| self.need(child) + waiting as u32)
            .max();
        temporaries.into_iter().for_each(|temporaries| {
            self.recorder.emit(StackStep::Need {
                node: id,
                temporaries,
            })
        });
        temporaries.unwrap_or(0)
    }

    fn routine(&mut self, index: usize) {
        let (routine, body) = (self.routine, self.routine.body);
        let mut slots = vec![
            Slot {
                offset: 4 * routine.params as i32 + 4,
                name: "caller's $fp".into(),
            },
            Slot {
                offset: 0,
                name: "saved $ra".into(),
            },
        ];
        for (position, symbol) in routine.symbols.iter().enumerate() {
            self.reserved += if position < routine.params {
                0
            } else {
                symbol.bytes.unwrap_or(4) as i32
            };
            self.offsets.push(if position < routine.params {
                4 * position as i32 + 4
            } else {
                -self.reserved
            });
            slots.push(Slot {
                offset: self.offsets[position],
                name: symbol.name.clone() + if symbol.bytes.is_some() { "[0]" } else { "" },
            });
        }
        self.temporaries = self.reserved;
        for number in 1..=if self.fixed_temporaries {
            self.need(body)
        } else {
            0
        } {
            self.reserved += 4;
            slots.push(Slot {
                offset: -self.reserved,
                name: format!("temporary {number}"),
            });
        }
        slots.sort_by_key(|slot| -slot.offset);
        self.asm.draft.listing.frames[index].slots = slots;
        self.asm.draft.site.function = index;
        self.asm.place(self.asm.entries[index]);
        let words = 2 + routine.params as u32 + self.reserved as u32 / 4;
        self.begin(body, Deed::Enter(words));
        self.asm.draft.site.note = format!("an activation record of {words} words");
        self.asm.push(Inst::Move(FP, SP));
        self.asm.push(Inst::Sw(RA, on_stack(SP, 0)));
        self.asm.add_constant(SP, SP, -4 - self.reserved, V1);
        for (position, symbol) in routine.symbols.iter().enumerate() {
            if let Some(bytes) = symbol.bytes.filter(|_| !self.is_start) {
                self.asm.clear(
                    self.offsets[position] + self.reserved + 4,
                    bytes as i32,
                    Sweep {
                        cursor: T1,
                        end: T2,
                    },
                );
            }
        }
        let inputs: rustc_hash::FxHashMap<&str, _> = self
            .function
            .inputs
            .iter()
            .map(|&(var, value)| (self.function.name_of(var), value))
            .collect();
        for (position, symbol) in routine.symbols.iter().enumerate() {
            if let Some(&value) = inputs.get(symbol.name.as_str()) {
                self.asm.load(A0, Value::given(value));
                let home = self.home(Storage::Local(position));
                self.asm.push(Inst::Sw(A0, home));
            }
        }
        self.generate(body);
        if self.tree[body].kind != Kind::Return {
            self.leave(body, false, true);
        }
    }

    fn home(&mut self, storage: Storage) -> Memory {
        match storage {
            Storage::Global(id) => Memory::labelled(id, 0),
            Storage::Local(position) => self
                .asm
                .reach(Memory::in_frame(FP, self.offsets[position]), V1),
        }
    }

    fn leave(&mut self, node: NodeId, has_value: bool, with_results: bool) {
        self.begin(node, Deed::Leave);
        if self.is_start {
            return self.end_program(has_value, with_results);
        }
        if !has_value && self.usage.valued {
            self.asm.load(A0, Value::Const(0));
        }
        self.asm.load(RA, Value::Slot(4 + self.reserved));
        self.asm.add_constant(
            SP,
            SP,
            4 * self.routine.params as i32 + 8 + self.reserved,
            V1,
        );
        self.asm.push(Inst::Lw(FP, on_stack(SP, 0)));
        self.asm.push(Inst::Return);
    }

    fn end_program(&mut self, has_value: bool, with_results: bool) {
        if has_value && self.program.answers.is_some() {
            self.asm.print_result(ACCUMULATOR);
        }
        let symbols: rustc_hash::FxHashMap<&str, usize> = self
            .routine
            .symbols
            .iter()
            .map(|symbol| symbol.name.as_str())
            .zip(0..)
            .collect();
        for (position, (name, answer)) in self
            .program
            .answers
            .iter()
            .flatten()
            .enumerate()
            .filter(|_| with_results && !has_value)
        {
            self.asm.announce(position, name);
            let storage = if let Answer::Static(id) = *answer {
                Some(Storage::Global(id))
            } else {
                symbols.get(name.as_str()).map(|&at| Storage::Local(at))
            };
            match storage.map(|storage| self.home(storage)) {
                Some(home) => self.asm.push(Inst::Lw(A0, home)),
                // A name that is listed as live at exit and never mentioned keeps its input value.
                None => self
                    .function
                    .inputs
                    .iter()
                    .filter(|input| self.function.name_of(input.0) == name)
                    .for_each(|input| self.asm.load(A0, Value::given(input.1))),
            }
            self.asm.print(ACCUMULATOR, Shown::Number, Some('\n'));
        }
        self.asm.exit();
    }

    fn temporary(&mut self, number: i32) -> Memory {
        self.asm
            .reach(Memory::in_frame(FP, -self.temporaries - 4 * number), V1)
    }

    /// Lets the accumulator's value wait.
    fn keep(&mut self, node: NodeId) {
        self.waiting += 1;
        if self.fixed_temporaries {
            self.begin(node, Deed::Keep(self.waiting as u32));
            let temporary = self.temporary(self.waiting);
            self.asm.push(Inst::Sw(A0, temporary));
        } else {
            self.begin(node, Deed::Push);
            push(self.asm, A0);
        }
    }

    /// Fetches the value that has waited least into `$t1`, lets `operate` use it, and pops it.
    fn with_kept(&mut self, node: NodeId, deed: Deed, operate: impl FnOnce(&mut Assembler)) {
        self.begin(node, deed);
        let kept = if self.fixed_temporaries {
            self.temporary(self.waiting)
        } else {
            on_stack(SP, 4)
        };
        let why = std::mem::replace(&mut self.asm.draft.site.why, Why::Reload);
        self.asm.push(Inst::Lw(T1, kept));
        self.asm.draft.site.why = why;
        operate(self.asm);
        self.waiting -= 1;
        if !self.fixed_temporaries {
            self.asm.push(Inst::Immediate(Alu::Addu, SP, SP, 4));
        }
    }

    fn both(&mut self, id: NodeId) {
        self.generate(self.tree[id].children[0]);
        self.keep(id);
        self.generate(self.tree[id].children[1]);
    }

    /// Jumps to `target` if the truth of a condition is `when`.
    fn test(&mut self, id: NodeId, when: bool, target: Mark) {
        let (children, sense) = (&self.tree[id].children, |rel: Rel| {
            if when { rel } else { rel.negated() }
        });
        match self.tree[id].kind {
            Kind::Unary(UnOp::Not) => self.test(children[0], !when, target),
            kind @ (Kind::And | Kind::Or) if (kind == Kind::Or) == when => children
                .iter()
                .for_each(|&child| self.test(child, when, target)),
            Kind::And | Kind::Or => {
                let decided = self.label("decided");
                self.test(children[0], !when, decided);
                self.test(children[1], when, target);
                self.asm.place(decided);
            }
            Kind::Binary(BinOp::Compare(rel)) => {
                self.both(id);
                self.with_kept(id, Deed::Branch, |_| ());
                self.asm
                    .branch(sense(rel), Value::Register(T1), ACCUMULATOR, target);
            }
            _ => {
                self.generate(id);
                self.begin(id, Deed::Branch);
                self.asm
                    .branch(sense(Rel::Ne), ACCUMULATOR, Value::Const(0), target);
            }
        }
    }

    fn jump(&mut self, id: NodeId, target: Mark) {
        self.begin(id, Deed::Branch);
        self.asm.push(Inst::J(target));
    }

    /// The false branch comes first, as in the notes.
    fn choose(&mut self, id: NodeId, test: NodeId, branch: impl Fn(&mut Self, bool)) {
        let (yes, end) = (self.label("true"), self.label("end"));
        self.test(test, true, yes);
        branch(self, false);
        self.jump(id, end);
        self.asm.place(yes);
        branch(self, true);
        self.asm.place(end);
    }

    /// Leaves the address of an element in the accumulator.
    fn element(&mut self, id: NodeId, stride: u32) {
        self.both(id);
        self.with_kept(id, Deed::Operate, |asm| {
            asm.binary(A0, BinOp::Mul, ACCUMULATOR, Value::Const(stride as i32));
            asm.push(Inst::Alu(Alu::Addu, A0, T1, A0));
        });
    }

    fn assign(&mut self, id: NodeId, op: Option<BinOp>) {
        let (target, value) = (self.tree[id].children[0], self.tree[id].children[1]);
        let store = move |asm: &mut Assembler, place: &dyn Fn(&mut Assembler) -> Memory| {
            if let Some(op) = op {
                let memory = place(asm);
                asm.push(Inst::Lw(T2, memory));
                asm.binary(A0, op, Value::Register(T2), ACCUMULATOR);
            }
            let memory = place(asm);
            asm.push(Inst::Sw(A0, memory));
        };
        match self.tree[target].kind {
            Kind::Scalar(storage) => {
                self.generate(value);
                self.begin(id, Deed::Assign);
                let offset = if let Storage::Local(position) = storage {
                    Err(self.offsets[position])
                } else {
                    Ok(self.home(storage))
                };
                store(self.asm, &|asm| {
                    offset.unwrap_or_else(|offset| asm.reach(Memory::in_frame(FP, offset), V1))
                });
            }
            _ => {
                self.element(target, 4);
                self.keep(id);
                self.generate(value);
                self.with_kept(id, Deed::Assign, |asm| store(asm, &|_| Memory::at(T1, 0)));
            }
        }
    }

    fn step(&mut self, id: NodeId, op: BinOp, after: bool) {
        let target = self.tree[id].children[0];
        let storage = if let Kind::Scalar(storage) = self.tree[target].kind {
            Some(storage)
        } else {
            None
        };
        if storage.is_none() {
            self.element(target, 4);
        }
        self.begin(id, Deed::Assign);
        let memory = storage.map_or(Memory::at(A0, 0), |storage| self.home(storage));
        self.asm.push(Inst::Lw(T1, memory));
        self.asm
            .binary(T2, op, Value::Register(T1), Value::Const(1));
        self.asm.push(Inst::Sw(T2, memory));
        self.asm.push(Inst::Move(A0, if after { T1 } else { T2 }));
    }

    fn call(&mut self, id: NodeId, callee: Mark) {
        let args = &self.tree[id].children;
        if self.fixed_temporaries {
            for (position, &arg) in args.iter().enumerate().rev() {
                self.generate(arg);
                if position > 0 {
                    self.keep(id);
                }
            }
        }
        self.begin(id, Deed::Link);
        push(self.asm, FP);
        for (position, &arg) in args.iter().enumerate().rev() {
            let waited = self.fixed_temporaries && position > 0;
            if !self.fixed_temporaries {
                self.generate(arg);
            }
            self.begin(id, Deed::Push);
            if waited {
                let temporary = self.temporary(self.waiting + 1 - position as i32);
                self.asm.push(Inst::Lw(T1, temporary));
            }
            push(self.asm, if waited { T1 } else { A0 });
        }
        self.waiting -= if self.fixed_temporaries {
            args.len().saturating_sub(1) as i32
        } else {
            0
        };
        self.begin(id, Deed::Call);
        self.asm.push(Inst::Jal(callee));
    }

    fn repeat(&mut self, id: NodeId, test_first: bool) {
        let children = &self.tree[id].children;
        let (top, next, end) = (self.label("loop"), self.label("next"), self.label("done"));
        self.asm.place(top);
        if test_first {
            self.test(children[0], false, end);
        }
        self.loops.push([next, end]);
        self.generate(children[1]);
        self.loops.pop();
        self.asm.place(next);
        children
            .get(2)
            .into_iter()
            .for_each(|&step| self.generate(step));
        if test_first {
            self.jump(id, top)
        } else {
            self.test(children[0], true, top)
        }
        self.asm.place(end);
    }

    fn load(&mut self, id: NodeId, emit: impl FnOnce(&mut Self)) {
        self.begin(id, Deed::Load);
        emit(self);
    }

    fn generate(&mut self, id: NodeId) {
        let children = &self.tree[id].children;
        match self.tree[id].kind {
            Kind::Number(value) => self.load(id, |this| this.asm.load(A0, Value::Const(value))),
            Kind::Scalar(storage) => self.load(id, |this| {
                let home = this.home(storage);
                this.asm.push(Inst::Lw(A0, home));
            }),
            Kind::Array(Storage::Global(data)) => {
                self.load(id, |this| this.asm.load(A0, Value::Static(data)))
            }
            Kind::Array(Storage::Local(position)) => self.load(id, |this| {
                this.asm.add_constant(A0, FP, this.offsets[position], V1)
            }),
            Kind::Index { stride, element } => {
                self.element(id, stride);
                if element {
                    self.asm.push(Inst::Lw(A0, Memory::at(A0, 0)));
                }
            }
            Kind::Unary(op) => {
                self.generate(children[0]);
                self.begin(id, Deed::Operate);
                self.asm.unary(A0, op, ACCUMULATOR);
            }
            Kind::Binary(op) => {
                self.both(id);
                self.with_kept(id, Deed::Operate, |asm| {
                    asm.binary(A0, op, Value::Register(T1), ACCUMULATOR)
                });
            }
            Kind::And | Kind::Or => self.choose(id, id, |this, holds| {
                this.load(id, |this| this.asm.load(A0, Value::Const(holds.into())))
            }),
            Kind::If | Kind::Choose => {
                self.choose(id, children[0], |this, holds| {
                    children
                        .get(if holds { 1 } else { 2 })
                        .into_iter()
                        .for_each(|&branch| this.generate(branch))
                });
            }
            Kind::Assign(op) => self.assign(id, op),
            Kind::Step { op, after } => self.step(id, op, after),
            Kind::Block | Kind::Comma => children.iter().for_each(|&child| self.generate(child)),
            Kind::Call(callee) => self.call(id, self.asm.entries[callee.index()]),
            Kind::Print => {
                self.generate(children[0]);
                self.begin(id, Deed::System);
                self.asm.print(ACCUMULATOR, Shown::Number, Some('\n'));
            }
            Kind::Read => {
                self.begin(id, Deed::System);
                self.asm.system(super::spim::service::READ_INT);
                self.asm.push(Inst::Move(A0, V0));
            }
            Kind::Loop { test_first } => self.repeat(id, test_first),
            kind @ (Kind::Break | Kind::Continue) => self.jump(
                id,
                self.loops[self.loops.len() - 1][usize::from(kind == Kind::Break)],
            ),
            Kind::Return => {
                children.iter().for_each(|&value| self.generate(value));
                self.leave(id, !children.is_empty(), self.function.results_at_return);
            }
        }
    }
}
