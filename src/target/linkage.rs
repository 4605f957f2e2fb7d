//! How each function is entered and left, whatever the machine.
//!
//! An entry function that nothing calls is the program itself. Otherwise start-up code calls it
//! like any other.

use crate::ir::Program;
use crate::runtime::Exit;

#[derive(Clone, Copy, Debug)]
pub struct Linkage {
    pub function: usize,
    /// Whether it is the program itself, and so saves nothing and exits instead of returning.
    pub is_start: bool,
    /// Whether any caller takes a value from it.
    pub valued: bool,
}

impl Linkage {
    /// By function.
    pub fn of_all(program: &Program) -> Vec<Self> {
        let usage = program.usage();
        let linkage = |function: usize| Self {
            function,
            is_start: function == program.entry && !usage[function].called,
            valued: usage[function].valued,
        };
        (0..program.functions.len()).map(linkage).collect()
    }

    /// The entry function's, and then the others in order.
    pub fn entry_first(program: &Program) -> Vec<Self> {
        let mut all = Self::of_all(program);
        all[..=program.entry].rotate_right(1);
        all
    }

    /// What the function hands back. A caller that expects a value gets `zero` if there is none.
    pub fn returned<V>(self, exit: Exit<V>, zero: V) -> Option<V> {
        match exit {
            Exit::Value(value) => Some(value),
            _ if self.valued => Some(zero),
            _ => None,
        }
    }

    /// For the entry function: whether the start-up code prints what it returns.
    pub fn has_printed_result(self, program: &Program) -> bool {
        !self.is_start && self.valued && program.answers.is_some()
    }
}
