//! The machine's registers, each with its value and the names that it holds.

use super::value;
use crate::exec::Execution;
use crate::ir::Var;
use crate::pipeline::{Build, Checked};
use crate::support::words::join;
use crate::target::{Site, Watched, Why};
use crate::tui::draw::{Column, GLUE, Panel, Pen, Phrase, Sheet};
use crate::tui::run::state::Running;

/// A register without a value has a row only if the allocator has no more than the first number,
/// and it is not past the second among those of the convention.
const FEW: usize = 7;
const USUAL: usize = 6;

pub fn panel(pen: &Pen, running: &Running, machine: &Execution) -> Panel {
    let theme = pen.theme;
    let registers = machine.code.watched_registers();
    let own = machine.code.registers.len();
    let has_many = own > FEW;
    let held = held_names(pen.scene.build, machine);
    let mut sheet = Sheet::new(
        theme,
        [
            Column::label(""),
            Column::number("").at_least(value::WIDTH),
            Column::words(""),
        ],
    );
    for (position, Watched { name, number, reg }) in registers.into_iter().enumerate() {
        let mut label = Phrase::new(&name, reg.map_or(theme.muted, |reg| theme.chip(reg)));
        if let Some(reg) = reg
            && pen.scene.build.registers.names[reg] != name
        {
            label = label.then(
                format!("{GLUE}{}", pen.scene.build.registers.names[reg]),
                theme.ink(reg).not_bold(),
            );
        }
        let Some(value) = machine.register(number) else {
            if !has_many && position < own + USUAL {
                sheet.add([label, Phrase::new("?", theme.muted)], None);
            }
            continue;
        };
        let style = theme.changed_if(running.has_changed(position, Some(value)), theme.plain);
        let names = reg
            .zip(held.as_ref())
            .map_or("", |(reg, held)| &held[reg.index()]);
        sheet.add(
            [
                label,
                Phrase::new(value::written(value), style),
                Phrase::new(names, theme.strong),
            ],
            None,
        );
    }
    Panel::new("Registers", sheet)
        .legend(if has_many {
            "those with a value"
        } else {
            "? has no value"
        })
        .or_running()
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
