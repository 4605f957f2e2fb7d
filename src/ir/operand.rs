//! What an operation reads: a variable, a constant or an address.

use super::{ConstId, Depth, FuncId, LocalId, StaticId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand<V> {
    Var(V),
    Const(i32),
    /// A constant that is shown by its name, with its value.
    Named(ConstId, i32),
    /// The address of static data.
    Static(StaticId),
    /// The address of memory in the frame.
    Local(LocalId),
    /// The address of a function.
    Function(FuncId),
    /// The value that an earlier `param` statement set aside, by its depth in the pile of such
    /// values.
    Staged(Depth),
}

impl<V: Copy> Operand<V> {
    pub fn var(self) -> Option<V> {
        if let Self::Var(var) = self {
            Some(var)
        } else {
            None
        }
    }

    pub fn constant(self) -> Option<i32> {
        if let Self::Const(value) | Self::Named(_, value) = self {
            Some(value)
        } else {
            None
        }
    }

    pub fn map<W>(self, change: impl FnOnce(V) -> W) -> Operand<W> {
        match self {
            Self::Var(var) => Operand::Var(change(var)),
            Self::Const(value) => Operand::Const(value),
            Self::Named(name, value) => Operand::Named(name, value),
            Self::Static(id) => Operand::Static(id),
            Self::Local(id) => Operand::Local(id),
            Self::Function(id) => Operand::Function(id),
            Self::Staged(depth) => Operand::Staged(depth),
        }
    }
}

/// What a call jumps to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee<V> {
    Direct(FuncId),
    /// The function whose address this is.
    Through(Operand<V>),
}

/// How an address is written. Only `Words` changes its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// `a[i]`, where `i` counts bytes.
    Bytes,
    /// `a[i]`, where `i` counts four-byte elements.
    Words,
    /// `M[p + 4]`
    Memory,
    /// `*(p + 4)`
    Pointer,
    /// `x`, for a variable that lives in memory.
    Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address<V> {
    pub base: Operand<V>,
    pub index: Operand<V>,
    pub form: Form,
}

impl<V: Copy> Address<V> {
    pub fn at(base: Operand<V>, form: Form) -> Self {
        Self {
            base,
            index: Operand::Const(0),
            form,
        }
    }

    pub fn scale(&self) -> i32 {
        if self.form == Form::Words { 4 } else { 1 }
    }
}
