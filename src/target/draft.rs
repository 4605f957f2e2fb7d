//! Code while it is being emitted: all of it but the machine's own instructions.

use std::mem;
use std::sync::Arc;

use index_vec::IndexVec;

use super::{Code, Contract, Frame, Instructions, Listing, Site, Why};
use crate::ir::data::Data;
use crate::ir::{Program, Reg};
use crate::runtime::Register;

pub struct Draft {
    pub listing: Listing,
    pub data: Data,
    /// Where the next instruction comes from.
    pub site: Site,
}

impl Draft {
    /// Begins with the start-up code.
    pub fn new(program: &Program) -> Self {
        let mut listing = Listing::default();
        listing.frames = vec![Frame::default(); program.functions.len()];
        listing.own_functions = program.own().len();
        Self {
            listing,
            data: Data::of(program),
            site: Site::start_of(program.entry),
        }
    }

    /// Says what the next instructions are for.
    pub fn describe(&mut self, why: Why, note: impl Into<String>) {
        self.site.why = why;
        self.site.note = note.into();
    }

    /// The site of one more instruction. Only the first gets the note.
    pub fn next_site(&mut self) -> Site {
        let note = mem::take(&mut self.site.note);
        Site {
            note,
            ..self.site.clone()
        }
    }

    /// Gives each function its address, now that its place among the instructions is known.
    pub fn locate_functions(&mut self, address_of: impl Fn(usize) -> i32) {
        let entries = self.listing.entries.iter();
        self.data.entries = entries
            .map(|&entry| address_of(self.listing.target(entry)))
            .collect();
    }

    /// `registers` has the machine register of each of the allocator's.
    pub fn finish(
        self,
        instructions: impl Instructions + 'static,
        registers: IndexVec<Reg, Register>,
        contract: Contract,
    ) -> Code {
        Code {
            instructions: Arc::new(instructions),
            registers,
            contract,
            listing: self.listing,
            data: self.data,
        }
    }
}
