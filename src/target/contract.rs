//! A machine's calling convention, as the checker holds the code to it.

use crate::runtime::Register;

/// A register, or a word of some frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Register(Register),
    /// By its offset from the stack pointer at the function's entry.
    Stack(i32),
    /// By its address.
    Fixed(i32),
}

impl Place {
    /// The word this many bytes above. A register stays where it is.
    pub fn plus(self, bytes: i32) -> Self {
        match self {
            Self::Register(_) => self,
            Self::Stack(offset) => Self::Stack(offset.wrapping_add(bytes)),
            Self::Fixed(address) => Self::Fixed(address.wrapping_add(bytes)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Down,
    Up,
}

/// Something that a callee finds on entry.
#[derive(Clone, Copy, Debug)]
pub enum Handed {
    InRegister(Register),
    /// This many bytes above the callee's base: its static record, or else the stack pointer.
    InRecord(i32),
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub stack_pointer: Register,
    pub growth: Growth,
    pub callee_saved: Vec<Register>,
    /// What the code may write besides the k registers and its frame, for use within one statement.
    pub scratch: Vec<Place>,
    /// The registers of the first arguments. The others follow one another from `first_in_record`.
    pub arguments: &'static [Register],
    pub first_in_record: i32,
    pub return_address: Handed,
    pub result: Place,
    /// On a stack machine: the register that a caller pushes before the arguments. The callee pops
    /// them all, and restores it.
    pub frame_pointer: Option<Register>,
    /// The words that have a value when the program starts.
    pub preset: Vec<(Place, i32)>,
}

impl Contract {
    pub fn argument(&self, position: usize) -> Handed {
        match self.arguments.get(position) {
            Some(&register) => Handed::InRegister(register),
            None => Handed::InRecord(self.bytes_of_arguments(position)),
        }
    }

    /// How far above a callee's base this many arguments end.
    pub fn bytes_of_arguments(&self, count: usize) -> i32 {
        self.first_in_record + 4 * count.saturating_sub(self.arguments.len()) as i32
    }
}

impl Handed {
    /// Where it is for a callee with this base.
    pub fn at(self, base: Place) -> Place {
        match self {
            Self::InRegister(register) => Place::Register(register),
            Self::InRecord(offset) => base.plus(offset),
        }
    }
}
