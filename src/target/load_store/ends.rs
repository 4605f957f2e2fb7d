//! Where the inputs of the program itself wait to be loaded, and its results to be printed.

use rustc_hash::FxHashMap;

use super::Value;
use super::frame::Placed;
use crate::alloc::Loc;
use crate::ir::{Reg, Var};
use crate::target::boundary::{Leaving, leavings};
use crate::target::{Boundary, Why};

#[derive(Default)]
pub struct Ends {
    /// The offset of each input that is loaded from the frame into a register.
    pub inputs: FxHashMap<Var, i32>,
    /// By result: where it is printed from, unless that is where the allocation leaves it.
    pub refuges: Vec<Option<Refuge>>,
}

#[derive(Clone, Copy)]
pub struct Refuge {
    pub place: Value,
    /// What the move there counts as, unless the value is there already.
    pub moved: Option<Why>,
}

impl Ends {
    /// `new_word` takes a word of the frame.
    pub fn of(placed: Placed, new_word: impl FnMut() -> i32) -> Self {
        match placed.boundary {
            _ if !placed.linkage.is_start => Self::default(),
            Boundary::Anywhere => Self::in_place(placed, new_word),
            Boundary::InMemory => Self::in_memory(placed, new_word),
        }
    }

    /// Printing needs the argument and result registers, in which `tuned` may have left results.
    /// Such a result moves to one of the k that holds none, or else to the frame.
    fn in_place(placed: Placed, mut new_word: impl FnMut() -> i32) -> Self {
        let exit = &placed.allocation.exit;
        let is_passing = |reg: Reg| placed.convention.is_passing(placed.registers[reg]);
        let all = placed.registers.indices();
        let mut free = all.filter(|&reg| !is_passing(reg) && !exit.contains(&Loc::Reg(reg)));
        let mut ends = Self::default();
        for &loc in exit {
            let is_endangered = matches!(loc, Loc::Reg(reg) if is_passing(reg));
            ends.refuges.push(is_endangered.then(|| Refuge {
                place: match free.next() {
                    Some(reg) => Value::Register(placed.registers[reg]),
                    None => Value::Slot(new_word()),
                },
                moved: Some(Why::Ending),
            }));
        }
        ends
    }

    fn in_memory(placed: Placed, mut new_word: impl FnMut() -> i32) -> Self {
        let mut ends = Self::default();
        for arrival in &placed.allocation.entry {
            if let Loc::Reg(_) = arrival.loc {
                ends.inputs.insert(arrival.var, new_word());
            }
        }
        for leaving in leavings(placed.allocation) {
            let refuge = |offset: i32, moved: Option<Why>| Refuge {
                place: Value::Slot(offset),
                moved,
            };
            ends.refuges.push(match leaving {
                Leaving::AtHome => None,
                Leaving::AsItCame(var) => Some(refuge(ends.inputs[&var], None)),
                Leaving::Stored => Some(refuge(new_word(), Some(Why::Result))),
            });
        }
        ends
    }
}
