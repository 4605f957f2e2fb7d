//! A program's machine code, as the rest of rastep sees it on any machine.

use std::ops::Range;
use std::sync::Arc;

use index_vec::IndexVec;

use super::{Contract, Effect, Instructions, Listing, Row};
use crate::ir::Reg;
use crate::ir::data::Data;
use crate::ir::print::label_line;
use crate::runtime::{Core, Counters, Processor, Register};
use crate::support::words::{base_letter, spell_symbols};

/// The most characters of a comment.
const COMMENT_LENGTH: usize = 100;

/// A machine register that the Run view shows.
pub struct Watched {
    pub name: String,
    /// As `Execution::register` takes it.
    pub number: Register,
    /// Which of the allocator's it is.
    pub reg: Option<Reg>,
}

#[derive(Clone, Debug)]
pub struct Code {
    pub(super) instructions: Arc<dyn Instructions>,
    /// The machine register of each of the allocator's.
    pub registers: IndexVec<Reg, Register>,
    pub contract: Contract,
    pub listing: Listing,
    pub data: Data,
}

impl Code {
    /// An instruction as the assembler reads it.
    pub fn instruction(&self, index: usize) -> String {
        self.instructions.text(index, &self.listing)
    }

    /// What an instruction does.
    pub fn effects(&self, index: usize) -> Vec<Effect> {
        self.instructions.effects(index, &self.data)
    }

    /// What the code calls a register of the machine.
    pub fn name_of(&self, register: Register) -> String {
        self.instructions.register_name(register)
    }

    /// The instructions of the program's own statements: no start-up, result printing or final
    /// halt.
    pub fn own(&self) -> impl Iterator<Item = usize> {
        let sites = self.listing.sites.iter().enumerate();
        sites
            .filter(|(_, site)| site.why.is_own())
            .map(|(index, _)| index)
    }

    /// What running an instruction once adds to the counters.
    pub fn counts(&self, index: usize) -> Counters {
        self.instructions.counts(index)
    }

    /// Whether an instruction reads or writes a word of a frame.
    pub fn uses_frame(&self, index: usize) -> bool {
        self.counts(index).frame_accesses > 0
    }

    /// Whether an instruction writes to memory.
    pub fn stores(&self, index: usize) -> bool {
        self.counts(index).stores > 0
    }

    /// The name of the register that an instruction writes.
    pub fn written_register(&self, index: usize) -> Option<String> {
        let register = self.instructions.written_register(index)?;
        Some(self.instructions.register_name(register))
    }

    /// Which of the allocator's registers goes by this name in the code.
    pub fn register_named(&self, name: &str) -> Option<Reg> {
        let register = self.instructions.register_named(name)?;
        self.registers.position(|&own| own == register)
    }

    /// The code of a stack machine has none of the allocator's registers.
    pub fn has_register(&self, reg: Reg) -> bool {
        self.registers.get(reg).is_some()
    }

    /// What the code calls one of the allocator's registers.
    pub fn register_name(&self, reg: Reg) -> String {
        self.instructions.register_name(self.registers[reg])
    }

    /// The registers worth watching in a run: the allocator's, then those of the convention.
    pub fn watched_registers(&self) -> Vec<Watched> {
        let watch = |number: Register, reg: Option<Reg>| Watched {
            name: self.instructions.register_name(number),
            number,
            reg,
        };
        let mut watched = Vec::new();
        for (reg, &register) in self.registers.iter_enumerated() {
            watched.push(watch(register, Some(reg)));
        }
        for &register in self.instructions.watched() {
            if !self.registers.contains(&register) {
                watched.push(watch(register, None));
            }
        }
        watched
    }

    /// The stack pointer, if the words below it are free.
    pub fn stack_floor(&self) -> Option<Register> {
        self.instructions.stack_floor()
    }

    /// What the user must know to run the file elsewhere.
    pub fn advice(&self) -> Option<String> {
        self.instructions.advice(&self.data)
    }

    /// How many machine instructions the program's own statements take.
    pub fn size(&self) -> u64 {
        self.own().map(|index| self.counts(index).executed).sum()
    }

    /// The textbook's static cost.
    pub fn cost(&self) -> Option<u64> {
        self.instructions.cost(self)
    }

    /// The instructions that some lines of a function became.
    pub fn of_lines(&self, function: usize, lines: Range<usize>) -> impl Iterator<Item = usize> {
        let sites = &self.listing.sites;
        let insts = &self.listing.frames[function].insts;
        let first = |line: usize| {
            insts.start + sites[insts.clone()].partition_point(|site| site.line < line)
        };
        (first(lines.start)..first(lines.end)).filter(|&index| sites[index].written.is_some())
    }

    /// A processor at the start of a run, with whatever memory must hold by then put in `core`.
    pub fn processor(self: &Arc<Self>, core: &mut Core) -> Box<dyn Processor> {
        self.instructions.clone().processor(self, core)
    }

    /// The whole file.
    pub fn text(&self, title: &str) -> String {
        let mut text = format!("{} {}\n", self.instructions.comment(), one_line(title));
        text += &self.instructions.header(self);
        for &row in &self.listing.rows {
            text += &match row {
                Row::Mark(mark) => label_line(self.listing.name(mark)),
                Row::Inst(index) => self.commented(index),
            };
        }
        text + &self.instructions.footer(self)
    }

    /// The line of the file that has an instruction.
    fn commented(&self, index: usize) -> String {
        let instruction = self.instruction(index);
        let note = &self.listing.sites[index].note;
        if note.is_empty() {
            return format!("    {instruction}\n");
        }
        let comment = self.instructions.comment();
        format!("    {instruction:<27} {comment} {}\n", one_line(note))
    }
}

/// Text that is safe in a comment. SPIM hangs on a byte past ASCII, even there.
fn one_line(text: &str) -> String {
    let safe = |c: char| if c.is_control() { ' ' } else { base_letter(c) };
    spell_symbols(text)
        .chars()
        .take(COMMENT_LENGTH)
        .map(safe)
        .collect()
}
