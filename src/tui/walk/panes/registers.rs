//! Each register with the names that have it.

use ratatui::layout::Rect;

use super::code::names_in_view;
use crate::explain::Scene;
use crate::ir::{Reg, Var};
use crate::tui::draw::{Pen, row, take, widest, window};

/// In a larger graph, only the names on screen or at issue are listed.
pub const LISTED: usize = 300;

/// A row for each register and one for the spilled names, and the border.
pub fn wanted_height(scene: Scene) -> u16 {
    scene.trace.k() as u16 + 3
}

pub fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let state = scene.state;
    let theme = pen.theme;
    let has_calls = has_calls(scene);
    let legend = if has_calls { "* callee-saved" } else { "" };
    let inside = pen.pane(area, "Registers", legend);
    let names = listed_names(pen, area.height);
    let new = pen.focus.vars.clone();
    let focused = new.first().and_then(|&var| state.register(var));
    let anchor = focused.map_or(0, Reg::index);
    let shown = window(anchor, scene.trace.k(), inside.height.saturating_sub(1));
    let registers = shown.clone().map(Reg::new);
    let width = widest(registers.clone().map(|reg| scene.register(reg)));
    for (index, reg) in registers.enumerate() {
        let mut at = row(inside, index);
        pen.put(
            &mut take(&mut at, width),
            scene.register(reg),
            theme.chip(reg),
        );
        let is_starred = has_calls && !scene.trace.facts().caller_saved[reg];
        let star = if is_starred { "*" } else { " " };
        pen.put(&mut at, star, theme.muted);
        let held = those(&names, &new, |var| state.register(var) == Some(reg));
        pen.put_names(at, &held, &new, theme.plain);
    }
    let is_spilled = |var: Var| state.register(var).is_none() && state.is_spilled(var);
    let spilled = those(&names, &new, is_spilled);
    if !spilled.is_empty() {
        let mut at = row(inside, shown.len());
        pen.cell(&mut at, width, "✗", theme.bad);
        pen.put_names(at, &spilled, &new, theme.bad);
    }
}

/// Calls give the graph hidden nodes, which come last.
fn has_calls(scene: Scene) -> bool {
    let round = scene.trace.facts().rounds.get(scene.state.round());
    let last = round.and_then(|round| round.nodes.last());
    last.is_some_and(|&var| scene.is_hidden(var))
}

fn listed_names(pen: &Pen, height: u16) -> Vec<Var> {
    let scene = pen.scene;
    if !scene.state.is_assigning() {
        Vec::new()
    } else if scene.round().names().len() <= LISTED {
        scene.trace.visible(scene.state.round()).collect()
    } else {
        let mut names = names_in_view(pen, height);
        names.extend(&pen.focus.vars);
        names
    }
}

/// The names that pass a test, those in `new` first.
fn those(names: &[Var], new: &[Var], test: impl Fn(Var) -> bool) -> Vec<Var> {
    let mut passed: Vec<Var> = names.iter().copied().filter(|&var| test(var)).collect();
    passed.sort_by_key(|&var| (!new.contains(&var), var));
    passed.dedup();
    passed
}
