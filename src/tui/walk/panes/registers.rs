//! Each register with the names that have it.

use crate::explain::Scene;
use crate::ir::{Reg, Var};
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet, window};

/// In a larger graph, only the names near the cursor or at issue are listed.
pub const LISTED: usize = 300;

pub fn panel(pen: &Pen) -> Panel {
    let mut sheet = sheet(pen);
    let state = pen.scene.state;
    let names = listed_names(pen);
    let is_spilled = |&var: &Var| state.register(var).is_none() && state.is_spilled(var);
    let spilled: Vec<Var> = names.into_iter().filter(is_spilled).collect();
    if !spilled.is_empty() {
        let names = pen.names(&spilled, |var| pen.style_of(var, pen.theme.bad));
        sheet.add([Phrase::new("✗", pen.theme.bad), names], None);
    }
    let focused = pen.focus.vars.first().and_then(|&var| state.register(var));
    let panel = Panel::new("Registers", sheet).legend(legend(pen.scene));
    panel.showing(focused.map_or(0, Reg::index)).or_running()
}

/// A row for each register.
pub fn sheet(pen: &Pen) -> Sheet {
    let scene = pen.scene;
    let facts = scene.trace.facts();
    let mut held: Vec<Vec<Var>> = vec![Vec::new(); scene.trace.k()];
    for var in listed_names(pen) {
        if let Some(reg) = scene.state.register(var)
            && scene.name(var) != scene.register(reg)
        {
            held[reg.index()].push(var);
        }
    }
    let mut sheet = Sheet::new(pen.theme, [Column::label(""), Column::words("")]);
    for (reg, names) in facts.registers.indices().zip(held) {
        let star = if has_calls(scene) && !facts.caller_saved[reg] {
            "*"
        } else {
            ""
        };
        let names = pen.names(&names, |var| pen.style_of(var, pen.theme.plain));
        sheet.add([pen.register(reg).then(star, pen.theme.muted), names], None);
    }
    sheet
}

pub fn legend(scene: Scene) -> &'static str {
    if has_calls(scene) {
        "* callee-saved"
    } else {
        ""
    }
}

/// Calls give the graph hidden nodes, which come last.
fn has_calls(scene: Scene) -> bool {
    let round = scene.trace.facts().rounds.get(scene.state.round());
    let last = round.and_then(|round| round.nodes.last());
    last.is_some_and(|&var| scene.is_hidden(var))
}

fn listed_names(pen: &Pen) -> Vec<Var> {
    let scene = pen.scene;
    if !scene.state.is_assigning() {
        return Vec::new();
    }
    if scene.round().names().len() <= LISTED {
        return scene.trace.visible(scene.state.round()).collect();
    }
    let mut names: Vec<Var> = pen
        .focus
        .vars
        .iter()
        .chain(&pen.focus.cited)
        .copied()
        .collect();
    let stmts = &scene.function().stmts;
    for stmt in &stmts[window(pen.line, stmts.len(), 24)] {
        stmt.op.mentions(|var| names.push(var));
    }
    names.retain(|&var| !scene.is_hidden(var));
    names.sort_unstable();
    names.dedup();
    names
}
