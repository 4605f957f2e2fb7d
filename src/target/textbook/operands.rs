//! The address mode for each operand of an allocation.

use super::assembler::{Assembler, Own};
use super::mode::{Mode, SP, Word, register};
use super::record::Record;
use crate::alloc::Loc;
use crate::ir::{Address, BinOp, Function, LocalId, Operand, Symbols};

/// The operands of one function. Those that no mode can express are computed first, with
/// instructions that go to `asm`.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub function: &'a Function,
    pub record: &'a Record,
    /// The names of the program's constants.
    pub symbols: &'a Symbols,
}

impl Operands<'_> {
    pub fn place(self, loc: Loc) -> Mode {
        match loc {
            Loc::Reg(reg) => Mode::Register(register(reg)),
            Loc::Slot(var) => self.record.home(var),
        }
    }

    /// An instruction's first operand.
    pub fn first(self, asm: &mut Assembler, operand: Operand<Loc>) -> Mode {
        self.value(asm, operand, Own::Temp1.word())
    }

    /// An instruction's second operand.
    pub fn second(self, asm: &mut Assembler, operand: Operand<Loc>) -> Mode {
        self.value(asm, operand, Own::Temp2.word())
    }

    /// An operand as a mode. The address of an array on the stack is computed into `spare` first.
    pub fn value(self, asm: &mut Assembler, operand: Operand<Loc>, spare: Mode) -> Mode {
        match operand {
            Operand::Var(loc) => self.place(loc),
            Operand::Const(value) => Mode::number(value),
            Operand::Named(id, value) => {
                Mode::Literal(Word::named(value, &self.symbols.constants[id]))
            }
            Operand::Static(id) => Mode::Literal(asm.address_of(id)),
            Operand::Function(id) => {
                let listing = &asm.draft.listing;
                Mode::Entry(
                    listing.entries[id],
                    listing.name(listing.entries[id]).into(),
                )
            }
            Operand::Staged(depth) => self.record.staged(depth),
            Operand::Local(id) => self.local(asm, id, spare),
        }
    }

    fn local(self, asm: &mut Assembler, id: LocalId, spare: Mode) -> Mode {
        let offset = self.record.locals[id];
        if let Some(address) = self.record.named(&self.function.locals[id].name, offset) {
            return Mode::Literal(address);
        }
        asm.binary(
            BinOp::Add,
            spare.clone(),
            Mode::Register(SP),
            Mode::number(offset),
        );
        spare
    }

    /// Computes an address into `dst`.
    pub fn compute(self, asm: &mut Assembler, dst: Mode, address: Address<Loc>) {
        let base = self.first(asm, address.base);
        let mut index = self.second(asm, address.index);
        if address.scale() > 1 {
            asm.binary(
                BinOp::Mul,
                Own::Temp2.word(),
                index,
                Mode::number(address.scale()),
            );
            index = Own::Temp2.word();
        }
        asm.binary(BinOp::Add, dst, base, index);
    }

    /// The word at an address.
    pub fn memory(self, asm: &mut Assembler, address: Address<Loc>) -> Mode {
        if let Some(mode) = self.in_one_mode(asm, address) {
            return mode;
        }
        self.compute(asm, Own::Temp1.word(), address);
        Own::Temp1.pointee()
    }

    /// The word at an address, if it takes no instruction to reach it.
    fn in_one_mode(self, asm: &mut Assembler, address: Address<Loc>) -> Option<Mode> {
        let constant = address.index.constant();
        let offset = constant.map(|index| index.wrapping_mul(address.scale()));
        if self.record.is_on_stack() {
            if let Operand::Local(id) = address.base {
                let offset = self.record.locals[id].wrapping_add(offset?);
                return Some(Mode::Indexed(offset.into(), SP));
            }
            if let Operand::Local(_) = address.index {
                return None;
            }
        }
        let base = self.first(asm, address.base);
        let index = self.second(asm, address.index);
        match (base, offset, index) {
            (pointer, Some(0), _) => pointer.pointee(),
            (Mode::Register(base), Some(offset), _) => Some(Mode::Indexed(offset.into(), base)),
            (Mode::Literal(base), Some(offset), _) => Some(Mode::Absolute(Word {
                value: base.value.wrapping_add(offset),
                name: base.name.map(|name| format!("{name}{offset:+}").into()),
            })),
            (Mode::Literal(base), None, Mode::Register(index)) if address.scale() == 1 => {
                Some(Mode::Indexed(base, index))
            }
            _ => None,
        }
    }
}
