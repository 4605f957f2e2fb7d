//! Where a value is, in terms that every load/store machine has.

use super::Convention;
use crate::ir::{FuncId, Operand, StaticId, Var, Width};
use crate::runtime::Register;

/// A value that an instruction is to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Register(Register),
    Const(i32),
    /// The address of static data.
    Static(StaticId),
    /// The address of a function.
    Function(FuncId),
    /// The address this far above the stack pointer.
    InFrame(i32),
    /// The word there.
    Slot(i32),
}

impl Value {
    /// The value that an argument of the program or an input is given.
    pub fn given(value: Operand<Var>) -> Self {
        match value {
            Operand::Static(id) => Self::Static(id),
            _ => Self::Const(value.constant().unwrap_or(0)),
        }
    }

    /// Where argument `position` goes, if the stack arguments begin `base` bytes above the stack
    /// pointer.
    pub fn argument(convention: &Convention, position: usize, base: i32) -> Self {
        match convention.stack_offset(position) {
            Some(offset) => Self::Slot(base + offset),
            None => Self::Register(convention.arguments[position]),
        }
    }
}

/// The memory at `base + index * scale`. The scale is 1 or 4.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    pub base: Value,
    pub index: Value,
    pub scale: i32,
    pub width: Width,
}

impl Element {
    /// The first word of static data.
    pub fn of_static(id: StaticId) -> Self {
        Self {
            base: Value::Static(id),
            index: Value::Const(0),
            scale: 1,
            width: Width::Word,
        }
    }
}
