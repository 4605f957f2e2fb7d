//! How the Run view lays out its panes, and its sentence.

mod code;
mod console;
mod registers;
mod stack;
mod value;

use ratatui::layout::Rect;

use super::state::Running;
use crate::exec::{self, Runner, Stop};
use crate::ir::Program;
use crate::target::{Site, Why};
use crate::tui::draw::{Pen, take, take_bottom, take_right};
use crate::tui::effect::Message;
use crate::tui::theme::Tone;

/// Statements and instructions side by side, the registers, the stack and the output.
pub fn view(pen: &mut Pen, mut area: Rect, running: &Running) {
    let Some(run) = running.rewinder() else {
        let error = pen.scene.build.runnable().err();
        let why = error.as_ref().map_or("", |error| error.summary());
        pen.notice(area, "Run", &format!("There is nothing to run: {why}."));
        return;
    };
    let machine = &run.machine;
    let Rect { width, height, .. } = area;
    let mut side = take_right(&mut area, (width * 3 / 10).clamp(25, 44));
    let mut bottom = take_bottom(&mut area, (height / 4).max(5));
    console::counters(pen, take_right(&mut bottom, 24), machine);
    console::output(pen, bottom, machine);
    let statements_width = (area.width * 9 / 20).min(48);
    code::statements(pen, take(&mut area, statements_width), running, machine);
    code::instructions(pen, area, running, machine);
    registers::draw(pen, &mut side, machine);
    stack::draw(pen, side, machine);
}

/// Where the run stands, and what comes next.
pub fn sentence(running: &Running, program: &Program) -> Message {
    let Some(run) = running.rewinder() else {
        return Message::new(Tone::Plain, "");
    };
    let machine = &run.machine;
    let steps = run.steps();
    match (&run.stop, machine.code.listing.sites.get(machine.pc)) {
        (Stop::Faulted(fault), _) => {
            let diagnostic = exec::explain(fault, program, machine.position());
            let fault = diagnostic.message;
            let help = diagnostic.help.map(|help| format!("; {help}"));
            let help = help.unwrap_or_default();
            Message::new(Tone::Bad, format!("A {fault}{help}. ← goes back."))
        }
        (Stop::Exited, _) | (_, None) => {
            let ended = format!("The program has ended after {steps} steps.");
            Message::new(Tone::Good, ended + " ← goes back, Home starts over.")
        }
        _ if running.is_busy() => {
            Message::new(Tone::Plain, format!("Running: {steps} steps so far."))
        }
        (_, Some(site)) => {
            let stopped = if running.is_at_breakpoint() {
                "Breakpoint. "
            } else {
                ""
            };
            let next = machine.code.instruction(machine.pc);
            let purpose = purpose(site, program);
            let text = format!("{stopped}After {steps} steps, next is `{next}`, {purpose}.");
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
