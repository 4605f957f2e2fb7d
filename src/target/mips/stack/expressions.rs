//! The code for each kind of node, which leaves the node's value in the accumulator.

use super::generator::{ACCUMULATOR, Generator, push};
use crate::alloc::Temporaries;
use crate::ir::tree::{Kind, Storage};
use crate::ir::{BinOp, FuncId, NodeId, Shown};
use crate::runtime::{Exit, Register};
use crate::target::load_store::{Select, Value};
use crate::target::mips::inst::{Inst, Memory};
use crate::target::mips::registers::{A0, FP, T1, T2, V1};
use crate::trace::Deed;

/// What an assignment changes.
#[derive(Clone, Copy)]
enum Place {
    Variable(Storage),
    /// The element whose address is in a register.
    Element(Register),
}

impl Generator<'_, '_> {
    pub fn generate(&mut self, id: NodeId) {
        let children = &self.tree[id].children;
        match self.tree[id].kind {
            Kind::Number(value) => self.load(id, Value::Const(value)),
            Kind::Scalar(storage) => {
                self.begin(id, Deed::Load);
                let home = self.home(storage);
                self.asm.push(Inst::Lw(A0, home));
            }
            Kind::Array(Storage::Global(data)) => self.load(id, Value::Static(data)),
            Kind::Array(Storage::Local(position)) => {
                self.begin(id, Deed::Load);
                self.asm
                    .add_constant(A0, FP, self.record.offsets[position], V1);
            }
            Kind::Index { stride, element } => {
                self.element_address(id, stride);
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
                self.operands(id, Deed::Operate);
                self.asm.binary(A0, op, Value::Register(T1), ACCUMULATOR);
                self.drop_kept();
            }
            Kind::And | Kind::Or => self.choose(id, id),
            Kind::If | Kind::Choose => self.choose(id, children[0]),
            Kind::Assign(op) => self.assign(id, op),
            Kind::Step { op, after } => {
                self.step(id, op);
                self.asm.push(Inst::Move(A0, if after { T1 } else { T2 }));
            }
            Kind::Block | Kind::Comma => {
                for &child in children {
                    self.generate(child);
                }
            }
            Kind::Call(callee) => self.call(id, callee),
            Kind::Print => {
                self.generate(children[0]);
                self.begin(id, Deed::System);
                self.asm.print(ACCUMULATOR, Shown::Number, Some('\n'));
            }
            Kind::Read => {
                self.begin(id, Deed::System);
                self.asm.read(A0);
            }
            Kind::Loop { .. } => self.repeat(id),
            Kind::Break | Kind::Continue => self.jump_in_loop(id),
            Kind::Return => self.return_from(id),
        }
    }

    /// A line that puts a value in the accumulator.
    pub fn load(&mut self, id: NodeId, value: Value) {
        self.begin(id, Deed::Load);
        self.asm.load(A0, value);
    }

    /// Evaluates a node's two children, and begins a line with the first in `$t1` and the second in
    /// the accumulator. The first has yet to be popped.
    pub fn operands(&mut self, id: NodeId, deed: Deed) {
        self.generate(self.tree[id].children[0]);
        self.keep(id);
        self.generate(self.tree[id].children[1]);
        self.fetch_kept(id, deed);
    }

    /// Leaves the address of an element in the accumulator.
    fn element_address(&mut self, id: NodeId, stride: u32) {
        self.operands(id, Deed::Operate);
        let stride = Value::Const(stride as i32);
        self.asm.binary(A0, BinOp::Mul, ACCUMULATOR, stride);
        self.asm
            .binary(A0, BinOp::Add, Value::Register(T1), ACCUMULATOR);
        self.drop_kept();
    }

    fn word_of(&mut self, place: Place) -> Memory {
        match place {
            Place::Variable(storage) => self.home(storage),
            Place::Element(address) => Memory::at(address, 0),
        }
    }

    /// `target = value`, or `target op= value`.
    fn assign(&mut self, id: NodeId, op: Option<BinOp>) {
        let target = self.tree[id].children[0];
        let value = self.tree[id].children[1];
        if let Kind::Scalar(storage) = self.tree[target].kind {
            self.generate(value);
            self.begin(id, Deed::Assign);
            self.store(Place::Variable(storage), op);
        } else {
            self.element_address(target, 4);
            self.keep(id);
            self.generate(value);
            self.fetch_kept(id, Deed::Assign);
            self.store(Place::Element(T1), op);
            self.drop_kept();
        }
    }

    /// Stores the accumulator, combined first with what is there if there is an operator.
    fn store(&mut self, place: Place, op: Option<BinOp>) {
        if let Some(op) = op {
            let word = self.word_of(place);
            self.asm.push(Inst::Lw(T2, word));
            self.asm.binary(A0, op, Value::Register(T2), ACCUMULATOR);
        }
        // The operation may have used the scratch register, so the word is reached afresh.
        let word = self.word_of(place);
        self.asm.push(Inst::Sw(A0, word));
    }

    /// `++` or `--`. It leaves the old value in `$t1` and the new one in `$t2`.
    fn step(&mut self, id: NodeId, op: BinOp) {
        let target = self.tree[id].children[0];
        let place = if let Kind::Scalar(storage) = self.tree[target].kind {
            Place::Variable(storage)
        } else {
            self.element_address(target, 4);
            Place::Element(A0)
        };
        self.begin(id, Deed::Assign);
        let word = self.word_of(place);
        self.asm.push(Inst::Lw(T1, word));
        self.asm
            .binary(T2, op, Value::Register(T1), Value::Const(1));
        self.asm.push(Inst::Sw(T2, word));
    }

    /// The caller begins the callee's record: its own `$fp`, and the arguments last to first.
    fn call(&mut self, id: NodeId, callee: FuncId) {
        match self.temporaries {
            Temporaries::Pushed => self.push_arguments(id),
            Temporaries::InFrame => self.keep_and_push_arguments(id),
        }
        self.begin(id, Deed::Call);
        self.asm.call(callee);
    }

    fn push_link(&mut self, id: NodeId) {
        self.begin(id, Deed::Link);
        push(self.asm, FP);
    }

    fn push_arguments(&mut self, id: NodeId) {
        self.push_link(id);
        for &arg in self.tree[id].children.iter().rev() {
            self.generate(arg);
            self.begin(id, Deed::Push);
            push(self.asm, A0);
        }
    }

    /// Nothing is pushed until all arguments are known: the first is then in the accumulator, and
    /// the others wait in temporaries.
    fn keep_and_push_arguments(&mut self, id: NodeId) {
        let Some((&first, others)) = self.tree[id].children.split_first() else {
            self.push_link(id);
            return;
        };
        let waiting_before = self.waiting;
        for &arg in others.iter().rev() {
            self.generate(arg);
            self.keep(id);
        }
        self.generate(first);
        self.push_link(id);
        for number in waiting_before + 1..=self.waiting {
            self.begin(id, Deed::Push);
            let temporary = self.temporary(number);
            self.asm.push(Inst::Lw(T1, temporary));
            push(self.asm, T1);
        }
        self.waiting = waiting_before;
        self.begin(id, Deed::Push);
        push(self.asm, A0);
    }

    fn return_from(&mut self, id: NodeId) {
        let mut value = None;
        if let Some(&child) = self.tree[id].children.first() {
            self.generate(child);
            value = Some(ACCUMULATOR);
        }
        self.leave(id, Exit::by_return(value, self.function));
    }
}
