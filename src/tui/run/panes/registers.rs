//! The machine's registers, each with its value and the names that it holds.

use ratatui::layout::Rect;

use super::value;
use crate::exec::Execution;
use crate::ir::Var;
use crate::pipeline::{Build, Checked};
use crate::support::words::join;
use crate::target::{Site, Watched, Why};
use crate::tui::draw::{Pen, row, take_top};

/// Of a machine with more registers, only those that have a value are shown.
const FEW: usize = 12;

/// Takes the rows that it needs from the top of `area`.
pub fn draw(pen: &mut Pen, area: &mut Rect, machine: &Execution) {
    let theme = pen.theme;
    let mut registers = machine.code.watched_registers();
    if registers.len() > FEW {
        registers.retain(|watched| machine.register(watched.number).is_some());
    }
    let held = held_names(pen.scene.build, machine);
    let last_written = last_written(machine);
    let rows = (registers.len() as u16 + 2).min(area.height * 3 / 5);
    let inside = pen.pane(take_top(area, rows), "Registers", "? has no value");
    for (index, Watched { name, number, reg }) in registers.into_iter().enumerate() {
        let mut at = row(inside, index);
        let style = reg.map_or(theme.muted, |reg| theme.chip(reg));
        pen.cell(&mut at, 3, &name, style);
        let Some(value) = machine.register(number) else {
            pen.right(&mut at, value::WIDTH, "?", theme.muted);
            continue;
        };
        let style = theme.changed_if(last_written == Some(name), theme.plain);
        pen.right(&mut at, value::WIDTH, &value::written(value), style);
        if let (Some(reg), Some(held)) = (reg, &held) {
            pen.put(&mut at, &held[reg.index()], theme.strong);
        }
    }
}

/// The register that the instruction above the next one writes.
fn last_written(machine: &Execution) -> Option<String> {
    if machine.core.steps == 0 {
        return None;
    }
    machine.code.written_register(machine.pc.checked_sub(1)?)
}

/// By register of the allocator: the names that the checker has shown it to hold here.
fn held_names(build: &Build, machine: &Execution) -> Option<Vec<String>> {
    let code = &machine.code;
    let site = code.listing.sites.get(machine.pc)?;
    if site.written.is_none() && site.why != Why::Ending {
        return None;
    }
    let Checked { allocation, proof } = build.units[site.function].result.as_ref()?;
    let mut held = proof.held(allocation, &build.registers, site.line);
    // Partway through a line, what it writes or restores no longer holds what it held before the
    // line.
    for inst in (0..machine.pc).rev() {
        if !is_same_line(&code.listing.sites[inst], site) {
            break;
        }
        if let Some(name) = code.written_register(inst)
            && let Some(reg) = code.register_named(&name)
        {
            held[reg.index()].clear();
        }
    }
    let names = |vars: Vec<Var>| {
        let shown = vars.into_iter().rev().take(4);
        join(shown.map(|var| allocation.reference.name_of(var)), " ")
    };
    Some(held.into_iter().map(names).collect())
}

fn is_same_line(a: &Site, b: &Site) -> bool {
    a.function == b.function && a.line == b.line && a.written == b.written
}
