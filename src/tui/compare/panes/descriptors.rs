//! The two sides' registers and addresses after the statement under the cursor, with what it has
//! changed highlighted.

use super::code::Widths;
use crate::ir::{Reg, Var};
use crate::tui::compare::holdings::Holdings;
use crate::tui::compare::side::Side;
use crate::tui::draw::{Column, GLUE, Panel, Pen, Phrase, Sheet};

/// With `is_tall`, each register has a row of its own.
pub fn panel(pen: &Pen, sides: &[Side; 2], widths: Widths, is_tall: bool) -> Panel {
    let theme = pen.theme;
    let column = || Column::words("").ruled().exactly(widths.side);
    let mut sheet = Sheet::new(
        theme,
        [Column::label("").exactly(widths.first), column(), column()],
    );
    let heading = |text: &str| Phrase::new(text, theme.muted);
    let [left, right] = sides;
    let registers = left.build.registers.len();
    let mut legend = String::new();
    let has_registers = |side: &Side| {
        side.build
            .compared()
            .is_ok_and(|code| code.has_register(Reg::new(0)))
    };
    if is_tall
        && sides.iter().all(has_registers)
        && registers == right.build.registers.len()
        && registers == pen.scene.trace.k()
    {
        for reg in left.build.registers.all() {
            let cells = [left, right].map(|side| names_in(pen, side, pen.line, reg));
            sheet.add(
                [heading("register ").and(pen.register(reg))]
                    .into_iter()
                    .chain(cells),
                None,
            );
        }
    } else {
        let cells = [left, right].map(|side| all_registers(pen, side, pen.line));
        sheet.add([heading("registers")].into_iter().chain(cells), None);
        legend = pen.scene.register_names().join("  ");
    }
    let cells = [left, right].map(|side| addresses(pen, side));
    sheet.add([heading("addresses")].into_iter().chain(cells), None);

    let written = pen.scene.build.program.functions[pen.scene.unit]
        .written
        .get(pen.line);
    let title = written.map_or("Descriptors".into(), |written| {
        format!("Descriptors after statement {}", written.number)
    });
    Panel::new(title, sheet).legend(legend)
}

fn after(side: &Side, line: usize) -> Option<&Holdings> {
    side.holdings.get(line)?.as_ref()
}

/// Whether an entry is new with the statement under the cursor.
fn is_new(pen: &Pen, side: &Side, line: usize, has_it: impl Fn(&Holdings) -> bool) -> bool {
    let before = line.checked_sub(1).and_then(|before| after(side, before));
    line == pen.line && !has_it(before.unwrap_or(&Holdings::default()))
}

fn names_in(pen: &Pen, side: &Side, line: usize, reg: Reg) -> Phrase {
    let Some(holdings) = after(side, line) else {
        return Phrase::default();
    };
    let Some(entry) = holdings.registers.iter().find(|(held, _)| *held == reg) else {
        return Phrase::new("·", pen.theme.muted);
    };
    let is_new = is_new(pen, side, line, |before| before.registers.contains(entry));
    Phrase::new(&entry.1, pen.theme.changed_if(is_new, pen.theme.plain))
}

/// Those that hold something after the statement on a line, one after another.
pub fn all_registers(pen: &Pen, side: &Side, line: usize) -> Phrase {
    let (Some(holdings), Ok(code)) = (after(side, line), side.build.compared()) else {
        return Phrase::default();
    };
    if holdings.registers.is_empty() {
        return Phrase::new("all empty", pen.theme.muted);
    }
    let entry = |&(reg, _): &(Reg, String)| {
        Phrase::new(code.register_name(reg) + GLUE, pen.theme.ink(reg))
            .and(names_in(pen, side, line, reg))
    };
    Phrase::joined(holdings.registers.iter().map(entry), "  ")
}

fn addresses(pen: &Pen, side: &Side) -> Phrase {
    let theme = pen.theme;
    let Some(holdings) = after(side, pen.line) else {
        let is_removed = side.holdings.iter().take(100).any(Option::is_some);
        return Phrase::new(
            if is_removed {
                "the statement is gone"
            } else {
                "all in memory"
            },
            theme.muted,
        );
    };
    let entry = |entry: &(Var, String)| {
        // A name that was not listed was in memory.
        let was_so =
            |before: &Holdings| match before.addresses.iter().find(|(var, _)| *var == entry.0) {
                Some(old) => old == entry,
                None => entry.1.ends_with(" in mem"),
            };
        let has_moved = is_new(pen, side, pen.line, was_so);
        Phrase::new(
            entry.1.replace(' ', GLUE),
            theme.changed_if(has_moved, theme.plain),
        )
    };
    Phrase::joined(holdings.addresses.iter().map(entry), ", ")
}
