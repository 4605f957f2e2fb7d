//! Each register with the names that have it.

use ratatui::layout::Size;

use crate::explain::Scene;
use crate::ir::{Class, Reg, Var};
use crate::tui::draw::{Column, GLUE, Panel, Pen, Phrase, Sheet, window};

/// In a larger graph, only the names near the cursor or at issue are listed.
pub const LISTED: usize = 300;

pub fn panel(pen: &Pen, room: Size) -> Panel {
    fitting(room, |temporaries| whole(pen, temporaries))
}

/// Whether the names that spilling has made are listed one by one.
#[derive(Clone, Copy, PartialEq)]
pub enum Temporaries {
    Listed,
    Counted,
}

/// A panel that lists them if there is room.
pub fn fitting(room: Size, panel: impl Fn(Temporaries) -> Panel) -> Panel {
    let listed = panel(Temporaries::Listed);
    if listed.least_height(room.width) <= room.height {
        listed
    } else {
        panel(Temporaries::Counted)
    }
}

fn whole(pen: &Pen, temporaries: Temporaries) -> Panel {
    let mut sheet = Sheet::new(pen.theme, [Column::label(""), Column::words("")]);
    add_rows(pen, &mut sheet, temporaries);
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

/// Adds a row for each register.
pub fn add_rows(pen: &Pen, sheet: &mut Sheet, temporaries: Temporaries) {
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
    for (reg, mut names) in facts.registers.indices().zip(held) {
        let star = if has_calls(scene) && !facts.caller_saved[reg] {
            "*"
        } else {
            ""
        };
        let all = names.len();
        let is_temporary =
            |&var: &Var| scene.function().class(var) == Class::Temporary && !pen.is_at_issue(var);
        if temporaries == Temporaries::Counted
            && names.iter().filter(|var| is_temporary(var)).count() > 2
        {
            names.retain(|var| !is_temporary(var));
        }
        let counted = match all - names.len() {
            0 => String::new(),
            more => format!("+{more}{GLUE}temporaries"),
        };
        let names = pen.names(&names, |var| pen.style_of(var, pen.theme.plain));
        let names = Phrase::joined([names, Phrase::new(counted, pen.theme.muted)], " ");
        sheet.add([pen.register(reg).then(star, pen.theme.muted), names], None);
    }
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
