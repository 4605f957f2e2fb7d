//! A node's label: its name, and its degree, its register or what else has become of it.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::edges::{Pair, is_hot};
use crate::explain::Scene;
use crate::ir::Var;
use crate::trace::{BuildStep, Event, Status};
use crate::tui::draw::{Hit, Pen, take, widest, width_of};

/// A name is cut to this many columns.
const NAME: u16 = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Center,
}

/// The width that suits the labels of some nodes at every step.
pub fn width(scene: Scene, nodes: &[Var]) -> u16 {
    let names = nodes.iter().map(|&node| width_of(scene.name(node)));
    let name = names.max().unwrap_or(1).min(NAME);
    let register = widest(&scene.trace.facts().registers).clamp(2, 4);
    name + 1 + register
}

pub fn draw(pen: &mut Pen, place: Rect, node: Var, align: Align) {
    let name = pen.scene.name(node);
    let (note, style) = note(pen, node);
    let room = place.width.saturating_sub(width_of(&note).min(3));
    let name_width = width_of(name).min(room);
    let width = name_width + width_of(&note);
    let mut at = place;
    if align == Align::Center {
        take(&mut at, place.width.saturating_sub(width) / 2);
    }
    let covered = Rect {
        width: width.min(at.width),
        ..at
    };
    for position in covered.positions() {
        pen.buffer[position].reset();
    }
    let name_style = name_style(pen, node, style);
    pen.put(&mut take(&mut at, name_width), name, name_style);
    pen.put(&mut at, &note, style);
    pen.clickable(place, Hit::Name(node));
}

/// What follows the name, and its style.
fn note(pen: &Pen, node: Var) -> (String, Style) {
    let scene = pen.scene;
    let theme = &pen.theme;
    let coloring = scene.state.coloring();
    let status = coloring.node(node).status;
    if let Some(reg) = scene.state.register(node) {
        let register = scene.register(reg);
        if status == Status::Precolored && register == scene.name(node) {
            return (String::new(), theme.chip(reg));
        }
        return (format!(" {register}"), theme.chip(reg));
    }
    match status {
        Status::Merged => (format!("={}", scene.name(coloring.find(node))), theme.copy),
        Status::Spilled => (" ✗".into(), theme.bad),
        Status::Stacked => (" ↓".into(), theme.muted),
        Status::Absent => (String::new(), theme.muted),
        _ => (format!("·{}", coloring.node(node).degree), theme.plain),
    }
}

fn name_style(pen: &Pen, node: Var, note_style: Style) -> Style {
    let is_built = pen.scene.event() == Some(Event::Build(BuildStep::Built));
    if is_built && is_hot(pen, Pair::new(node, node)) {
        pen.theme.changed
    } else if pen.scene.state.coloring().node(node).status == Status::InGraph {
        pen.style_of(node, pen.theme.strong)
    } else {
        pen.style_of(node, note_style)
    }
}
