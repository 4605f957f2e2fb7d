//! The checker of machine code: proves, for all inputs, that the emitted instructions do what the
//! statements say.
//!
//! It runs the instructions on terms in place of numbers. Each name has a term too, and a register
//! or a frame word *holds* a name when the two terms are the same. At `x := y - z`, the statement's
//! instructions must leave the term `y - z` somewhere, and that place then holds x. A load, a
//! store, a print, a call and a return must each happen once, with the right terms, and a branch
//! must test the right term and land on the right statement. After each statement the scratch
//! places are forgotten. Where paths meet, a place holds a name if it does on both.
//!
//! It knows a machine only by what its instructions do (`Effect`) and by its convention
//! (`Contract`). It sees no allocation, and shares no code with liveness, the allocators or the
//! emitters. `docs/checker.md` says what it leaves to the tests.

mod calls;
mod clearing;
mod convention;
mod deeds;
mod lockstep;
mod part;
mod path;
mod state;
mod subject;
mod term;
mod wanted;

use lockstep::Lockstep;
use subject::{Subject, Whole};

use crate::ir::{Function, Program};
use crate::support::error::Result;
use crate::target::{Code, Frame, Place};

/// Holds the code against `functions`, which are the program's as the allocator was given them.
pub fn check(code: &Code, program: &Program, functions: &[&Function]) -> Result<()> {
    let no_frame = Frame::default();
    let whole = whole(code, program, &no_frame)?;
    let usage = program.usage();
    let entry = program.entry;
    for id in program.pointed_to() {
        if let Some(frame) = code.listing.frames.get(id.index())
            && frame.record.is_some()
        {
            return start_up(whole, &no_frame).reject(
                frame.insts.start,
                "a pointer cannot reach its static record",
            );
        }
    }
    if usage[entry].called {
        let start_up = start_up(whole, &no_frame);
        Lockstep::new(&start_up, functions[entry], usage[entry].valued).check_start_up()?;
    }
    for (index, function) in functions.iter().enumerate() {
        let frame = &code.listing.frames[index];
        let mut subject = if index == entry && !usage[entry].called {
            Subject::at_start(whole, frame, 0..frame.insts.end)
        } else {
            Subject::called(whole, index)
        };
        subject.place_arrays(&function.locals.raw)?;
        Lockstep::new(&subject, function, usage[index].valued).check_function()?;
    }
    Ok(())
}

/// Holds a stack machine's code to its calling convention.
pub fn check_convention(code: &Code, program: &Program) -> Result<()> {
    let no_frame = Frame::default();
    let whole = whole(code, program, &no_frame)?;
    let labelled = convention::labelled(code);
    convention::check(&start_up(whole, &no_frame), &labelled)?;
    for index in 0..program.functions.len() {
        convention::check(&Subject::called(whole, index), &labelled)?;
    }
    Ok(())
}

/// The instructions before those of any function.
fn start_up<'a>(whole: Whole<'a>, no_frame: &'a Frame) -> Subject<'a> {
    let frames = whole.code.listing.frames.iter();
    let end = frames.map(|frame| frame.insts.start).min();
    Subject::at_start(whole, no_frame, 0..end.unwrap_or(0))
}

/// The static records must lie one after another, past the scratch words.
fn whole<'a>(code: &'a Code, program: &'a Program, no_frame: &'a Frame) -> Result<Whole<'a>> {
    let mut whole = Whole {
        code,
        program,
        records_end: 0,
    };
    for &place in &code.contract.scratch {
        if let Place::Fixed(address) = place {
            whole.records_end = whole.records_end.max(address + 4);
        }
    }
    for frame in &code.listing.frames {
        if let Some(record) = &frame.record {
            if record.start < whole.records_end {
                return start_up(whole, no_frame)
                    .reject(frame.insts.start, "its record overlaps another");
            }
            whole.records_end = record.end;
        }
    }
    Ok(whole)
}
