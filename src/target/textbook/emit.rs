//! From allocations to the textbook machine.
//!
//! A caller writes the arguments and the return address into the callee's record. A result comes
//! back in the word `.result`. What the address modes cannot express in one instruction goes
//! through the words `.temp1` to `.temp3`, so no register is kept back.

use super::frame::{Record, forbid_recursion, spelled};
use super::*;
use crate::alloc::{Allocation, Arrival, Loc};
use crate::ir::data::Data;
use crate::ir::print::literal;
use crate::ir::{Address, Answer, Op, Operand, Program, StaticId, StaticKind, Usage, Var};
use crate::support::error::Result;
use crate::target::{Code, Frame, Jumps, Site, Why, labels_by_line};

struct Emitter<'a> {
    program: &'a Program,
    allocations: &'a [&'a Allocation],
    usage: Vec<Usage>,
    records: Vec<Record>,
    entries: Vec<Mark>,
    data: Data,
    image: Image,
    listing: Listing,
    site: Site,
}

pub fn emit(job: &Job, style: Style) -> Result<Code> {
    let Job {
        program,
        allocations,
        registers,
        frames,
    } = *job;
    if frames == Frames::Static {
        forbid_recursion(program)?;
    }
    let (usage, mut listing, mut next) = (program.usage(), Listing::default(), FRAMES_START + 16);
    let record = |(index, allocation): (usize, &&Allocation)| {
        let called = index != program.entry || usage[index].called;
        let record = Record::of(
            allocation,
            registers,
            called,
            (frames == Frames::Static || !called).then_some(next),
        );
        next = next
            .saturating_add(record.start.map_or(0, |_| record.size))
            .min(FRAMES_START + crate::support::limits::STACK_BYTES as i32);
        record
    };
    let records: Vec<Record> = allocations.iter().enumerate().map(record).collect();
    listing.frames = records
        .iter()
        .map(|record| Frame {
            insts: 0..0,
            slots: record.slots(),
            is_static: record.start.is_some(),
        })
        .collect();
    let entries = program
        .symbols
        .functions
        .iter()
        .map(|name| listing.mark("", name))
        .collect();
    let image = Image {
        style,
        caller_saved: registers
            .all()
            .filter(|&reg| !registers.survives_calls(reg))
            .map(register)
            .collect(),
        insts: Vec::new(),
        inputs: Vec::new(),
    };
    let site = Site::start_of(program.entry);
    let mut this = Emitter {
        program,
        allocations,
        usage,
        records,
        entries,
        data: Data::of(program),
        image,
        listing,
        site,
    };
    if this.records.iter().any(|record| record.start.is_none()) {
        this.assign(
            Mode::Register(SP),
            Mode::Literal(Word::named(next, "stackstart")),
        );
    }
    if this.usage[program.entry].called {
        let args: Vec<Mode> = program.args.iter().map(|&arg| this.given(arg)).collect();
        this.call(program.entry, args, 0);
        this.site.why = Why::Ending;
        if this.usage[program.entry].valued && program.answers.is_some() {
            this.push(Inst::Print(own_word(0), Shown::Number, Some('\n')));
        }
        this.push(Inst::Halt);
    }
    let others = (0..allocations.len()).filter(|&index| index != program.entry);
    std::iter::once(program.entry)
        .chain(others)
        .for_each(|index| this.function(index));
    Ok(Code {
        instructions: std::sync::Arc::new(this.image),
        registers: registers.all().map(register).collect(),
        listing: this.listing,
        data: this.data,
    })
}

/// `.result`, or one of the three scratch words.
fn own_word(index: i32) -> Mode {
    let name = if index == 0 {
        ".result".to_owned()
    } else {
        format!(".temp{index}")
    };
    Mode::Absolute(Word {
        value: FRAMES_START + 4 * index,
        name: Some(name.into()),
    })
}

/// The memory that the word in `pointer` points to, if one mode can say so.
fn through(pointer: &Mode) -> Option<Mode> {
    match pointer.clone() {
        Mode::Register(register) => Some(Mode::Indirect(register)),
        Mode::Literal(word) => Some(Mode::Absolute(word)),
        Mode::Absolute(word) => Some(Mode::IndirectAbsolute(word)),
        Mode::Indexed(word, register) => Some(Mode::IndirectIndexed(word, register)),
        _ => None,
    }
}

impl Emitter<'_> {
    fn record(&self) -> &Record {
        &self.records[self.site.function]
    }

    fn is_start(&self) -> bool {
        self.site.function == self.program.entry && !self.usage[self.site.function].called
    }

    fn push(&mut self, inst: Inst) {
        let note = std::mem::take(&mut self.site.note);
        self.image.insts.push(inst);
        self.listing.add(Site {
            note,
            ..self.site.clone()
        });
    }

    fn assign(&mut self, dst: Mode, src: Mode) {
        if dst != src {
            self.push(Inst::Move { dst, src });
        }
    }

    fn binary(&mut self, op: BinOp, dst: Mode, lhs: Mode, rhs: Mode) {
        match op.mirrored() {
            _ if self.image.style == Style::ThreeAddress || dst == lhs => {
                self.push(Inst::Binary { op, dst, lhs, rhs })
            }
            Some(op) if dst == rhs => self.binary(op, dst, rhs, lhs),
            // `x := y - x`: moving y to x first would overwrite x before it is read.
            None if dst == rhs => {
                self.binary(op, own_word(3), lhs, rhs);
                self.assign(dst, own_word(3));
            }
            _ => {
                self.assign(dst.clone(), lhs);
                self.push(Inst::Binary {
                    op,
                    lhs: dst.clone(),
                    dst,
                    rhs,
                });
            }
        }
    }

    fn address_of(&self, id: StaticId) -> Word {
        let item = &self.data.items[id.index()];
        let name = if item.kind == StaticKind::Text {
            literal(&item.name)
        } else {
            spelled(&item.name)
        };
        Word {
            value: self.data.address(id),
            name: Some(name.into()),
        }
    }

    fn given(&self, value: Operand<Var>) -> Mode {
        Mode::Literal(if let Operand::Static(id) = value {
            self.address_of(id)
        } else {
            value.constant().unwrap_or(0).into()
        })
    }

    fn place(&self, loc: Loc) -> Mode {
        match loc {
            Loc::Reg(reg) => Mode::Register(register(reg)),
            Loc::Slot(var) => self.record().word(self.record().homes[&var], 0),
        }
    }

    /// An operand as a mode. The address of an array on the stack is computed into `spare` first.
    fn value(&mut self, operand: Operand<Loc>, spare: Mode) -> Mode {
        match operand {
            Operand::Var(loc) => self.place(loc),
            Operand::Const(value) => Mode::Literal(value.into()),
            Operand::Named(id, value) => Mode::Literal(Word {
                value,
                name: Some(self.program.symbols.constants[id].as_str().into()),
            }),
            Operand::Static(id) => Mode::Literal(self.address_of(id)),
            Operand::Staged(depth) => self.record().word(self.record().staged + depth.index(), 0),
            Operand::Local(id) => {
                let (name, offset) = (
                    &self.allocations[self.site.function].function.locals[id].name,
                    self.record().locals[id.index()],
                );
                self.record()
                    .named(name, offset)
                    .map(Mode::Literal)
                    .unwrap_or_else(|| {
                        self.binary(
                            BinOp::Add,
                            spare.clone(),
                            Mode::Register(SP),
                            Mode::Literal(offset.into()),
                        );
                        spare
                    })
            }
        }
    }

    /// Computes an address into `dst`.
    fn compute(&mut self, dst: Mode, address: Address<Loc>) {
        let (base, mut index) = (
            self.value(address.base, own_word(1)),
            self.value(address.index, own_word(2)),
        );
        if address.scale() > 1 {
            self.binary(
                BinOp::Mul,
                own_word(2),
                index,
                Mode::Literal(address.scale().into()),
            );
            index = own_word(2);
        }
        self.binary(BinOp::Add, dst, base, index);
    }

    fn memory(&mut self, address: Address<Loc>) -> Mode {
        let offset = address
            .index
            .constant()
            .map(|index| index.wrapping_mul(address.scale()));
        let is_plain = |operand: Operand<Loc>| {
            !matches!(operand, Operand::Local(_)) || self.record().start.is_some()
        };
        let direct = match (address.base, offset) {
            (Operand::Local(id), Some(offset)) if !is_plain(address.base) => Some(Mode::Indexed(
                self.record().locals[id.index()].wrapping_add(offset).into(),
                SP,
            )),
            _ if !is_plain(address.base) || !is_plain(address.index) => None,
            _ => match (
                self.value(address.base, own_word(1)),
                offset,
                self.value(address.index, own_word(2)),
            ) {
                (pointer, Some(0), _) => through(&pointer),
                (Mode::Register(base), Some(offset), _) => Some(Mode::Indexed(offset.into(), base)),
                (Mode::Literal(base), Some(offset), _) => Some(Mode::Absolute(Word {
                    value: base.value.wrapping_add(offset),
                    name: base.name.map(|name| format!("{name}{offset:+}").into()),
                })),
                (Mode::Literal(base), None, Mode::Register(index)) if address.scale() == 1 => {
                    Some(Mode::Indexed(base, index))
                }
                _ => None,
            },
        };
        direct.unwrap_or_else(|| {
            self.compute(own_word(1), address);
            through(&own_word(1)).unwrap_or(Mode::Indirect(SP))
        })
    }

    fn call(&mut self, callee: usize, args: Vec<Mode>, own_size: i32) {
        args.into_iter()
            .enumerate()
            .for_each(|(position, arg)| self.pass(callee, position, arg, own_size));
        let on_stack = own_size > 0
            && self
                .records
                .get(callee)
                .is_some_and(|record| record.start.is_none());
        let adjust = |this: &mut Self, op: BinOp| {
            if on_stack {
                this.binary(
                    op,
                    Mode::Register(SP),
                    Mode::Register(SP),
                    Mode::Literal(own_size.into()),
                );
            }
        };
        adjust(self, BinOp::Add);
        let dst = self
            .records
            .get(callee)
            .map_or(Mode::Indirect(SP), |record| record.word(0, 0));
        self.push(Inst::Move {
            src: Mode::Here(4 * (4 + dst.cost() as i32)),
            dst,
        });
        self.push(Inst::Call(self.entries[callee]));
        adjust(self, BinOp::Sub);
    }

    fn pass(&mut self, callee: usize, position: usize, arg: Mode, own_size: i32) {
        match self.records.get(callee) {
            Some(_) if position >= self.allocations[callee].reference.params.len() => {}
            Some(record) => self.assign(record.word(1 + position, own_size), arg),
            None => self.assign(
                Mode::Indexed((own_size + 4 + 4 * position as i32).into(), SP),
                arg,
            ),
        }
    }

    fn function(&mut self, index: usize) {
        let (allocation, first) = (self.allocations[index], self.image.insts.len());
        let labels = labels_by_line(allocation);
        let label = |label: &crate::ir::LabelInfo| {
            self.listing.mark(
                if label.name.starts_with(|c: char| c.is_ascii_digit()) {
                    "L"
                } else {
                    ""
                },
                &label.name,
            )
        };
        let marks: Vec<Mark> = allocation.function.labels.iter().map(label).collect();
        self.site = Site {
            function: index,
            ..Site::default()
        };
        if !self.is_start() {
            self.listing.place(self.entries[index]);
            self.enter();
        }
        self.receive();
        let mut absorbed = None;
        for (at, here) in labels.iter().enumerate() {
            here.iter()
                .for_each(|label| self.listing.place(marks[label.index()]));
            let Some(line) = allocation.lines.get(at).filter(|_| absorbed != Some(at)) else {
                continue;
            };
            self.site = Site::of(allocation, index, at);
            let jumps = Jumps::at(allocation, &labels, at);
            absorbed = jumps.absorbed;
            self.line(&line.op);
            if let (&Op::Branch { rel, .. }, Some((label, negated))) = (&line.op, jumps.branch) {
                self.push(Inst::JumpIf(
                    if negated { rel.negated() } else { rel },
                    marks[label.index()],
                ));
            }
            jumps
                .jump
                .into_iter()
                .for_each(|label| self.push(Inst::Goto(marks[label.index()])));
        }
        if allocation
            .lines
            .last()
            .is_none_or(|line| line.op.falls_through())
            || !labels[allocation.lines.len()].is_empty()
        {
            self.site = Site {
                function: index,
                line: allocation.lines.len(),
                why: Why::Frame,
                ..Site::default()
            };
            self.leave(None, true);
        }
        self.listing.frames[index].insts = first..self.image.insts.len();
    }

    fn enter(&mut self) {
        self.site.why = Why::Save;
        for (reg, word) in self.record().saves.clone() {
            self.assign(self.record().word(word, 0), Mode::Register(register(reg)));
        }
        self.site.why = Why::Frame;
        if let Some(&first) = self.record().locals.first() {
            let (cursor, end, again) = (own_word(1), own_word(2), self.listing.mark("clear", ""));
            let start = self.value(Operand::Local(crate::ir::LocalId::new(0)), cursor.clone());
            self.assign(cursor.clone(), start);
            self.binary(
                BinOp::Add,
                end.clone(),
                cursor.clone(),
                Mode::Literal((self.record().size - first).into()),
            );
            self.listing.place(again);
            through(&cursor)
                .into_iter()
                .for_each(|word| self.assign(word, Mode::Literal(0.into())));
            self.binary(BinOp::Add, cursor.clone(), cursor.clone(), Mode::number(4));
            self.push(Inst::Compare(cursor, end));
            self.push(Inst::JumpIf(Rel::Ne, again));
        }
    }

    /// The inputs of a program are in memory when it starts, as the book has them.
    fn receive(&mut self) {
        let allocation = self.allocations[self.site.function];
        let (reference, is_start) = (&allocation.reference, self.is_start());
        let args = (0..reference.params.len())
            .map(|position| is_start.then(|| self.program.args[position]));
        let values = args.chain(reference.inputs.iter().map(|input| Some(input.1)));
        let arrivals: rustc_hash::FxHashMap<Var, _> =
            reference.arrivals().zip((1..).zip(values)).collect();
        for &Arrival { var, loc } in &allocation.entry {
            let (word, value) = (
                self.record().word(arrivals[&var].0, 0),
                arrivals[&var].1.map(|value| self.given(value)),
            );
            let src = match (&word, value) {
                (Mode::Absolute(address), Some(Mode::Literal(value))) if is_start => {
                    self.image.inputs.push(Input {
                        address: address.value,
                        value: value.value,
                    });
                    word
                }
                (_, value) => value.unwrap_or(word),
            };
            self.site.note = format!("receive {}", reference.name_of(var));
            self.assign(self.place(loc), src);
        }
    }

    fn line(&mut self, op: &Op<Loc>) {
        let dst = op.def().map_or(own_word(3), |loc| self.place(loc));
        let first = |this: &mut Self, operand: Operand<Loc>| this.value(operand, own_word(1));
        match *op {
            Op::Label(_) | Op::Nop | Op::Jump(_) => {}
            Op::Copy { src, .. } => {
                let src = self.value(src, dst.clone());
                self.assign(dst, src);
            }
            Op::Unary { op, src, .. } => {
                let src = first(self, src);
                self.push(Inst::Unary { op, dst, src });
            }
            Op::Binary { op, lhs, rhs, .. } => {
                let (lhs, rhs) = (first(self, lhs), self.value(rhs, own_word(2)));
                self.binary(op, dst, lhs, rhs);
            }
            Op::Load { from, .. } => {
                let src = self.memory(from);
                self.push(Inst::Move { dst, src });
            }
            Op::Store { to, src } => {
                let (dst, src) = (self.memory(to), self.value(src, own_word(2)));
                self.push(Inst::Move { dst, src });
            }
            Op::AddressOf { of, .. } => self.compute(dst, of),
            Op::Branch { lhs, rhs, .. } => {
                let compare = Inst::Compare(first(self, lhs), self.value(rhs, own_word(2)));
                self.push(compare);
            }
            Op::Arg { depth, src, .. } => {
                let (dst, src) = (first(self, Operand::Staged(depth)), first(self, src));
                self.assign(dst, src);
            }
            Op::Call {
                dst: result,
                callee,
                ref args,
            } => {
                let own_size = if self.record().start.is_none() {
                    self.record().size
                } else {
                    0
                };
                for (position, &arg) in args.iter().enumerate() {
                    let arg = first(self, arg);
                    self.pass(callee.index(), position, arg, own_size);
                }
                self.call(callee.index(), Vec::new(), own_size);
                result
                    .into_iter()
                    .for_each(|_| self.assign(dst.clone(), own_word(0)));
            }
            Op::Return(value) => {
                let value = value.map(|value| first(self, value));
                self.leave(
                    value,
                    self.allocations[self.site.function]
                        .reference
                        .results_at_return,
                );
            }
            Op::Print { src, shown, end } => {
                let src = first(self, src);
                self.push(Inst::Print(src, shown, end));
            }
            Op::Read { .. } => self.push(Inst::Read(dst)),
            Op::Alloc { size, words, .. } => {
                let mut bytes = first(self, size);
                if words {
                    self.binary(BinOp::Mul, own_word(1), bytes, Mode::number(4));
                    bytes = own_word(1);
                }
                self.push(Inst::Alloc { dst, bytes });
            }
            Op::Halt if self.is_start() => self.leave(None, true),
            Op::Halt => self.push(Inst::Halt),
        }
    }

    fn leave(&mut self, value: Option<Mode>, with_results: bool) {
        let index = self.site.function;
        if !self.is_start() {
            value
                .or(self.usage[index].valued.then(|| Mode::Literal(0.into())))
                .into_iter()
                .for_each(|value| self.assign(own_word(0), value));
            self.site.why = Why::Frame;
            for (reg, word) in self.record().saves.clone() {
                self.assign(Mode::Register(register(reg)), self.record().word(word, 0));
            }
            return self.push(Inst::Return(self.record().word(0, 0)));
        }
        self.site.why = Why::Ending;
        match (&self.program.answers, value) {
            (Some(_), Some(value)) => self.push(Inst::Print(value, Shown::Number, Some('\n'))),
            (Some(answers), None) if with_results => {
                for (position, (_, answer)) in answers.iter().enumerate() {
                    self.push(Inst::Print(
                        Mode::Literal(self.address_of(self.data.answer(position))),
                        Shown::Text,
                        None,
                    ));
                    let value = match *answer {
                        Answer::Result(result) => self.place(self.allocations[index].exit[result]),
                        Answer::Static(id) => Mode::Absolute(self.address_of(id)),
                    };
                    self.push(Inst::Print(value, Shown::Number, Some('\n')));
                }
            }
            _ => {}
        }
        self.push(Inst::Halt);
    }
}
