//! Collects the textbook machine's instructions, in either style.
//!
//! What the address modes cannot express in one instruction goes through the words `.temp1` to
//! `.temp3`, so no register is kept back.

use super::image::Image;
use super::inst::Inst;
use super::mode::{Mode, Style, Word, spelled};
use crate::ir::print::literal;
use crate::ir::{BinOp, Operand, StaticId, StaticKind, UnOp, Var};
use crate::runtime::FRAMES_START;
use crate::target::{Draft, Place};

/// The words that the code keeps for itself, before the first record.
#[derive(Clone, Copy)]
pub enum Own {
    /// What a function returns.
    Result,
    /// For a first operand, or an address.
    Temp1,
    /// For a second operand, or an index.
    Temp2,
    /// For a result that would overwrite its second operand, or the pointer of a call.
    Temp3,
}

impl Own {
    pub const ALL: [Self; 4] = [Self::Result, Self::Temp1, Self::Temp2, Self::Temp3];
    /// Where the records begin.
    pub const END: i32 = FRAMES_START + 16;

    pub fn place(self) -> Place {
        Place::Fixed(self.address().value)
    }

    fn address(self) -> Word {
        match self {
            Self::Result => Word::named(FRAMES_START, ".result"),
            Self::Temp1 => Word::named(FRAMES_START + 4, ".temp1"),
            Self::Temp2 => Word::named(FRAMES_START + 8, ".temp2"),
            Self::Temp3 => Word::named(FRAMES_START + 12, ".temp3"),
        }
    }

    pub fn word(self) -> Mode {
        Mode::Absolute(self.address())
    }

    /// The memory that the word points to.
    pub fn pointee(self) -> Mode {
        Mode::IndirectAbsolute(self.address())
    }
}

pub struct Assembler {
    pub draft: Draft,
    pub image: Image,
}

impl Assembler {
    pub fn push(&mut self, inst: Inst) {
        let site = self.draft.next_site();
        self.draft.listing.add(site);
        self.image.insts.push(inst);
    }

    /// A move, unless it would change nothing.
    pub fn assign(&mut self, dst: Mode, src: Mode) {
        if dst != src {
            self.push(Inst::Move { dst, src });
        }
    }

    /// `dst := dst op amount`
    pub fn adjust(&mut self, op: BinOp, dst: Mode, amount: i32) {
        self.binary(op, dst.clone(), dst, Mode::number(amount));
    }

    /// `dst := lhs op rhs`, in as many instructions as the style takes.
    pub fn binary(&mut self, op: BinOp, dst: Mode, lhs: Mode, rhs: Mode) {
        if self.image.style == Style::ThreeAddress || dst == lhs {
            self.push(Inst::Binary { op, dst, lhs, rhs });
        } else if dst != rhs {
            self.assign(dst.clone(), lhs);
            self.binary(op, dst.clone(), dst, rhs);
        } else if let Some(mirrored) = op.mirrored() {
            self.binary(mirrored, dst, rhs, lhs);
        } else if op == BinOp::Sub {
            // `x := y - x` is `-x + y`.
            self.push(Inst::Unary {
                op: UnOp::Neg,
                dst: dst.clone(),
                src: rhs,
            });
            self.binary(BinOp::Add, dst.clone(), dst, lhs);
        } else {
            // Moving y to x first would overwrite x before it is read.
            self.binary(op, Own::Temp3.word(), lhs, rhs);
            self.assign(dst, Own::Temp3.word());
        }
    }

    /// The address of static data, by its name or its text.
    pub fn address_of(&self, id: StaticId) -> Word {
        let item = &self.draft.data.items[id];
        let name = if item.kind == StaticKind::Text {
            literal(&item.name)
        } else {
            spelled(&item.name)
        };
        Word::named(self.draft.data.address(id), &name)
    }

    /// The value that an argument of the program or an input is given.
    pub fn given(&self, value: Operand<Var>) -> Word {
        match value {
            Operand::Static(id) => self.address_of(id),
            _ => value.constant().unwrap_or(0).into(),
        }
    }
}
