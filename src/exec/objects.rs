//! The objects of a running program, found by their headers, and what the next instruction does
//! with them.

use super::Execution;
use crate::ir::classes::{Classes, TABLE, TAG};
use crate::ir::{BinOp, ClassId, FuncId};
use crate::target::{Effect, Expr};

/// An object is searched for so many words back from a word in it.
const LARGEST: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Object {
    pub class: ClassId,
    /// The address of its first word.
    pub start: u32,
    /// The table of the header that it is reached by.
    pub table: usize,
}

/// What an instruction has to do with objects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Touch {
    /// It loads or stores the word at this position.
    Word(Object, usize),
    /// It loads a slot.
    Slot {
        class: ClassId,
        table: usize,
        position: usize,
    },
    /// It jumps through a pointer.
    Jump(FuncId),
}

impl Execution {
    /// The object that has a header at this address.
    pub fn object_at(&self, classes: &Classes, address: u32) -> Option<Object> {
        if address < self.code.data.end || !address.is_multiple_of(4) {
            return None;
        }
        let word = |offset: u32| self.core.memory.peek(address.wrapping_add(offset));
        let position = usize::try_from(word(TAG)).ok()?.checked_sub(1)?;
        let tables = &classes.0.raw.get(position)?.tables;
        let table = tables
            .iter()
            .position(|table| self.code.data.address(table.data) == word(TABLE))?;
        Some(Object {
            class: ClassId::new(position),
            start: address - tables[table].offset,
            table,
        })
    }

    pub fn next_touch(&self, classes: &Classes) -> Option<Touch> {
        self.code.listing.sites.get(self.pc)?;
        self.code
            .effects(self.pc)
            .iter()
            .find_map(|effect| match effect {
                Effect::CallThrough(address) => {
                    let address = self.peek(address)?;
                    self.code
                        .data
                        .entries
                        .position(|&entry| entry == address)
                        .map(Touch::Jump)
                }
                Effect::Set { dst, value } => {
                    [value, dst].into_iter().find_map(|side| match side {
                        Expr::Word(address) => self.touch_at(classes, self.peek(address)? as u32),
                        _ => None,
                    })
                }
                _ => None,
            })
    }

    fn touch_at(&self, classes: &Classes, address: u32) -> Option<Touch> {
        if address >= self.code.data.end {
            let object = (0..LARGEST)
                .find_map(|back| self.object_at(classes, address.checked_sub(4 * back)?))?;
            let position = (address - object.start) as usize / 4;
            return (position < classes[object.class].words.len())
                .then_some(Touch::Word(object, position));
        }
        for (class, laid_out) in classes.0.iter_enumerated() {
            for (table, own) in laid_out.tables.iter().enumerate() {
                let position =
                    address.wrapping_sub(self.code.data.addresses[own.data]) as usize / 4;
                if position < own.slots.len() {
                    return Some(Touch::Slot {
                        class,
                        table,
                        position,
                    });
                }
            }
        }
        None
    }

    /// The value of an address that an instruction is about to compute.
    fn peek(&self, expr: &Expr) -> Option<i32> {
        match expr {
            Expr::Register(register) => self.register(*register),
            Expr::Const(value) => Some(*value),
            Expr::Word(address) => Some(self.core.memory.peek(self.peek(address)? as u32)),
            Expr::Binary(BinOp::Add, sides) => {
                Some(self.peek(&sides[0])?.wrapping_add(self.peek(&sides[1])?))
            }
            _ => None,
        }
    }
}
