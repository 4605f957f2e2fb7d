//! How the Run view lays out its panes, and its sentence.

mod code;
mod console;
mod objects;
mod registers;
mod stack;
mod value;

use ratatui::layout::Rect;

use super::state::Running;
use crate::exec::rewind::Rewinder;
use crate::exec::{self, Runner, Stop};
use crate::ir::Program;
use crate::support::words::count;
use crate::target::{Site, Why};
use crate::tui::draw::{Pen, take, take_bottom, take_right, take_top};
use crate::tui::effect::Message;
use crate::tui::place::Pane;
use crate::tui::theme::Tone;

/// The width of a pane in which nearly every instruction is whole.
const INSTRUCTIONS: u16 = 28;

/// Statements and instructions side by side, the registers, the stack and the output.
pub fn view(pen: &mut Pen, mut area: Rect, running: &Running) {
    let Some(run) = running.rewinder() else {
        let error = pen.scene.build.runnable().err();
        let why = error.as_ref().map_or("", |error| error.summary());
        pen.notice(
            area,
            "Run",
            &format!(
                "There is nothing to run: {}.",
                why.trim_start_matches("this program cannot run: ")
            ),
        );
        return;
    };
    let machine = &run.machine;
    let Rect { width, height, .. } = area;
    let mut objects = pen
        .scene
        .build
        .program
        .classes
        .as_ref()
        .map(|classes| objects::panel(pen, machine, classes));
    if let Some(objects) = objects.take_if(|_| width >= 140) {
        objects.draw(pen, take_right(&mut area, 34));
    }
    let mut side = take_right(&mut area, (width / 4).clamp(27, 40).min(width * 2 / 5));
    let registers = registers::panel(pen, running, machine);
    let table = registers.height(side.width);
    let rows = if table + 4 <= height && objects.is_none() {
        table
    } else {
        registers.least_height(side.width)
    };
    registers.draw(pen, take_top(&mut side, rows));
    // On a narrow screen the objects matter more than the stack.
    if let Some(objects) = objects {
        let rows = if side.height >= 24 {
            side.height - 8
        } else {
            side.height
        };
        objects.draw(pen, take_top(&mut side, rows));
    }
    if side.height >= 3 {
        stack::panel(pen, side.height.into(), machine)
            .without_extent()
            .draw(pen, side);
    }

    let mut bottom = take_bottom(&mut area, (height / 4).max(5));
    console::counters(
        pen,
        take_right(&mut bottom, 28.min(area.width - 10)),
        machine,
    );
    console::output(pen, bottom.width, machine).draw(pen, bottom);

    let statements = code::statements(pen, area.height, running, machine);
    let spare = area.width.saturating_sub(INSTRUCTIONS);
    if spare >= 16 {
        statements.draw(
            pen,
            take(&mut area, spare.min(statements.width().max(width / 4))),
        );
    }
    code::instructions(pen, area.as_size(), running, machine).draw(pen, area);
}

/// The panes that can be zoomed.
pub fn panes(running: &Running, program: &Program) -> Vec<Pane> {
    let mut panes = vec![
        Pane::Instructions,
        Pane::Code,
        Pane::Registers,
        Pane::Stack,
        Pane::Output,
    ];
    if program.classes.is_some() {
        panes.insert(3, Pane::Objects);
    }
    if running.rewinder().is_none() {
        panes.clear();
    }
    panes
}

/// One of those, alone.
pub fn zoomed(pen: &mut Pen, area: Rect, running: &Running, pane: Pane) {
    let Some(Rewinder { machine, .. }) = running.rewinder() else {
        return;
    };
    let panel = match (pane, &pen.scene.build.program.classes) {
        (Pane::Instructions, _) => code::instructions(pen, area.as_size(), running, machine),
        (Pane::Code, _) => code::statements(pen, area.height, running, machine),
        (Pane::Registers, _) => registers::panel(pen, running, machine),
        (Pane::Stack, _) => stack::panel(pen, 500, machine),
        (Pane::Objects, Some(classes)) => objects::panel(pen, machine, classes),
        _ => console::output(pen, area.width, machine),
    };
    panel.draw(pen, area);
}

/// Where the run stands, and what comes next.
pub fn sentence(running: &Running, program: &Program) -> Message {
    let Some(run) = running.rewinder() else {
        return Message::new(Tone::Plain, "");
    };
    let machine = &run.machine;
    let executed = count(run.executed(), "instruction");
    match (&run.stop, machine.code.listing.sites.get(machine.pc)) {
        (Stop::Faulted(fault), _) => {
            let diagnostic = exec::explain(fault, program, machine.position());
            let fault = diagnostic.message;
            let help = diagnostic.help.map(|help| format!("; {help}"));
            let help = help.unwrap_or_default();
            Message::new(Tone::Bad, format!("A {fault}{help}. ← goes back."))
        }
        (Stop::Exited, _) | (_, None) => {
            let ended = match machine.core.returned.filter(|_| program.answers.is_none()) {
                Some(value) => {
                    format!("The program has ended after {executed}, with the value {value}.")
                }
                None => format!("The program has ended after {executed}."),
            };
            Message::new(Tone::Good, ended + " ← goes back, Home starts over.")
        }
        _ if running.is_busy() => Message::new(Tone::Plain, format!("Running: {executed} so far.")),
        (_, Some(site)) => {
            let stopped = if running.is_at_breakpoint() {
                "Breakpoint. "
            } else {
                ""
            };
            let next = machine.code.instruction(machine.pc);
            let purpose = purpose(site, program);
            let mut text = format!("{stopped}After {executed}, next is `{next}`, {purpose}.");
            if let Some(more) = objects::sentence(machine, program) {
                text += &format!(" {more}");
            }
            if let parts @ 2.. = machine.code.counts(machine.pc).executed {
                text += &format!(" It is assembled to {parts} instructions.");
            }
            Message::new(Tone::Plain, text)
        }
    }
}

/// What an instruction is there for.
fn purpose(site: &Site, program: &Program) -> String {
    let number = match site.written {
        Some(written) => program.functions[site.function].written[written].number,
        None => 0,
    };
    match site.why {
        Why::Own | Why::Copy | Why::Fault => format!("for statement {number}"),
        Why::Reload => format!("a load that statement {number} needs"),
        Why::Spill => format!("a store at statement {number}"),
        Why::Frame => "to enter or leave the function".into(),
        Why::Input => "to load an input of the program".into(),
        Why::Result => "to store a result of the program".into(),
        Why::Save => "to save a register that the caller counts on".into(),
        Why::Startup => "to start the program".into(),
        Why::Ending => "to print the result and stop".into(),
    }
}
