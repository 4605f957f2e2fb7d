//! The current frame, and under it those of the callers.

use super::value;
use crate::alloc::Panes;
use crate::exec::{Execution, FIRST_SP};
use crate::target::{Frame, Why};
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet};

/// A word of the stack.
struct Word<'a> {
    address: u32,
    name: &'a str,
}

/// A call under way.
struct Call<'a> {
    function: usize,
    frame: &'a Frame,
    /// The stack pointer at its entry.
    sp: u32,
}

/// It has no more than some `rows`, the innermost call first.
pub fn panel(pen: &Pen, rows: usize, machine: &Execution) -> Panel {
    let build = pen.scene.build;
    let theme = pen.theme;
    let deepest = own_depth(machine);
    let floor = floor(machine);
    let mut sheet = Sheet::new(
        theme,
        [
            Column::code("").at_least(10),
            Column::number("").at_least(value::WIDTH),
        ],
    );
    for depth in (0..=deepest).rev().take(rows) {
        let Some(call) = Call::at(machine, depth).filter(|_| sheet.len() < rows) else {
            continue;
        };
        let is_current = depth == deepest;
        let name = &build.program.functions[call.function].name;
        sheet.add(
            [Phrase::new(name, theme.accent_if(is_current, theme.muted))],
            None,
        );
        let mut words: Vec<Word> = call.slots(floor).take(rows).collect();
        let is_running = depth == machine.core.calls.len();
        if is_running && build.settings.allocator.panes == Panes::StackMachine {
            words.extend(call.pushed(floor).take(rows));
        }
        let (name_style, value_style) = if is_current {
            (theme.plain, theme.strong)
        } else {
            (theme.muted, theme.muted)
        };
        for Word { address, name } in words {
            let value = value::written(machine.core.memory.peek(address));
            sheet.add(
                [
                    Phrase::new(format!(" {name}"), name_style),
                    Phrase::new(value, value_style),
                ],
                None,
            );
        }
    }
    Panel::new(format!("Stack, depth {deepest}"), sheet)
}

/// The depth of the innermost call that is not the library's, where a run may wait for input.
fn own_depth(machine: &Execution) -> usize {
    let (listing, calls) = (&machine.code.listing, &machine.core.calls);
    if !listing.is_library(machine.pc) {
        return calls.len();
    }
    let last_own = calls
        .iter()
        .rposition(|call| !listing.is_library(call.from as usize));
    last_own.unwrap_or(0)
}

/// The words of the frames of so many `calls`, the innermost first.
pub fn values(machine: &Execution, calls: usize) -> Vec<i32> {
    let mut values = Vec::new();
    for call in (0..=machine.core.calls.len())
        .rev()
        .take(calls)
        .filter_map(|depth| Call::at(machine, depth))
    {
        values.extend(
            call.slots(floor(machine))
                .map(|word| machine.core.memory.peek(word.address)),
        );
    }
    values
}

/// The address below which the stack holds nothing yet.
fn floor(machine: &Execution) -> u32 {
    let pointer = machine.code.stack_floor();
    pointer.and_then(|sp| machine.register(sp)).unwrap_or(0) as u32
}

impl<'a> Call<'a> {
    /// The call at a depth, unless that is the code which starts the program.
    fn at(machine: &'a Execution, depth: usize) -> Option<Self> {
        let listing = &machine.code.listing;
        let calls = &machine.core.calls;
        let inst = calls
            .get(depth)
            .map_or(machine.pc, |call| call.from as usize);
        let site = listing.sites.get(inst)?;
        let frame = &listing.frames[site.function];
        if !frame.insts.contains(&inst) && site.why != Why::Fault {
            return None;
        }
        let sp = if depth == 0 {
            FIRST_SP
        } else {
            calls[depth - 1].sp
        };
        Some(Self {
            function: site.function,
            frame,
            sp,
        })
    }

    fn address(&self, offset: i32) -> u32 {
        if self.frame.record.is_some() {
            offset as u32
        } else {
            self.sp.wrapping_add_signed(offset)
        }
    }

    /// The words of its frame that exist so far.
    fn slots(&self, floor: u32) -> impl Iterator<Item = Word<'a>> {
        let words = self.frame.slots.iter().map(|slot| Word {
            address: self.address(slot.offset),
            name: &slot.name,
        });
        words.filter(move |word| word.address >= floor)
    }

    /// The stack machines push values below their records.
    fn pushed(&self, floor: u32) -> impl Iterator<Item = Word<'a>> {
        let last = self.frame.slots.last();
        let lowest = last.map_or(0, |slot| self.address(slot.offset));
        let words = (1..).map(move |nth| Word {
            address: lowest.wrapping_sub(4 * nth),
            name: "pushed",
        });
        words.take_while(move |word| word.address > floor)
    }
}
