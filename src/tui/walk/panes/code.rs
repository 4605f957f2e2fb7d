//! The code, with a bar for each live range and the register pressure.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;

use crate::explain::Scene;
use crate::ir::{Class, Var};
use crate::support::words::count;
use crate::tui::draw::{Hit, Pen, extent, row, take, take_right, width_of, window};
use crate::tui::theme::Theme;

/// A name is cut to this many columns above its bar.
const LANE: u16 = 5;

fn has_live_sets(scene: Scene) -> bool {
    scene.state.liveness().settled && scene.round().version == scene.state.version()
}

/// The names that are live or written somewhere in the `height` lines around the cursor.
pub fn names_in_view(pen: &Pen, height: u16) -> Vec<Var> {
    let scene = pen.scene;
    let function = scene.function();
    let mut names: Vec<Var> = Vec::new();
    if !has_live_sets(scene) {
        return names;
    }
    let flow = scene.flow();
    let shown = window(pen.line, function.stmts.len(), height);
    for at in shown.clone() {
        if at == shown.start || at == flow.blocks[flow.block_of(at)].stmts.start {
            let live = scene.members(scene.state.liveness().live_in[at]);
            names.extend(live.iter().take(64));
        }
        if let Some(var) = function.stmts[at].op.def()
            && function.class(var) != Class::Memory
        {
            names.push(var);
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}

fn lane_width(scene: Scene, var: Var) -> u16 {
    width_of(scene.name(var)).min(LANE) + 1
}

/// The width that shows all text and all bars.
pub fn wanted_width(pen: &Pen, height: u16) -> u16 {
    let scene = pen.scene;
    let length = scene.function().stmts.len();
    // A long function scrolls, and its pane must not change its width as it does.
    if length + 3 > usize::from(height) {
        return u16::MAX;
    }
    let names = names_in_view(pen, height - 3);
    let lanes: u16 = names
        .iter()
        .take(100)
        .map(|&var| lane_width(scene, var))
        .sum();
    pen.statement_width(&(0..length)) + lanes + 12
}

pub fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let length = scene.function().stmts.len();
    let shown = window(pen.line, length, area.height.saturating_sub(3));
    let inside = area.inner(Margin::new(1, 1));
    let numbers = pen.number_width(&shown);
    let longest = pen.statement_width(&shown);
    let free = inside.width.saturating_sub(numbers + 2 + 4);
    let least_text = longest.min((free / 2).max(12));

    let names = names_in_view(pen, shown.len() as u16);
    let wanted = names.len();
    let lanes = choose_lanes(pen, names, free.saturating_sub(least_text + 1));
    let title = format!("Code{}", extent(&shown, length));
    let legend = legend(&pen.theme, wanted - lanes.len());
    pen.pane(area, &title, &legend);

    let bars: u16 = lanes.iter().map(|&var| lane_width(scene, var)).sum();
    let text_width = numbers + 3 + free.saturating_sub(bars + 1).min(longest + 2);
    let mut header = row(inside, 0);
    take(&mut header, text_width);
    headings(pen, header, &lanes, inside.height);
    for (index, stmt) in shown.enumerate() {
        let mut at = row(inside, index + 1);
        let mut text = take(&mut at, text_width);
        take_right(&mut text, 1);
        let style = pen.put_gutter(
            &mut text,
            numbers,
            stmt,
            &scene.number(stmt),
            pen.focus.stmt,
        );
        pen.put_statement(text, stmt, style);
        if has_live_sets(scene) {
            for &var in &lanes {
                bar(pen, take(&mut at, lane_width(scene, var)), var, stmt);
            }
            pressure(pen, at, stmt);
        }
    }
}

/// The names at issue get a bar first, then those live at the cursor, then the rest while there is
/// room.
fn choose_lanes(pen: &Pen, mut names: Vec<Var>, mut room: u16) -> Vec<Var> {
    let scene = pen.scene;
    let pool = &scene.trace.facts().pool;
    let live_out = &scene.state.liveness().live_out;
    let at_cursor = live_out.get(pen.line).copied().unwrap_or_default();
    names.sort_by_key(|&var| (!is_at_issue(pen, var), !pool.has(at_cursor, var)));
    let mut lanes = Vec::new();
    for var in names {
        if let Some(left) = room.checked_sub(lane_width(scene, var)) {
            room = left;
            lanes.push(var);
        }
    }
    lanes.sort_unstable();
    lanes
}

fn is_at_issue(pen: &Pen, var: Var) -> bool {
    pen.is_focused(var) || pen.is_selected(var)
}

/// The top of a bar, where its name is set.
fn top_of_bar(theme: &Theme) -> &'static str {
    if theme.ascii { "o" } else { "┬" }
}

/// The foot of a bar, at the last use.
fn foot_of_bar(theme: &Theme) -> &'static str {
    if theme.ascii { "'" } else { "┴" }
}

fn legend(theme: &Theme, hidden: usize) -> String {
    if hidden > 0 {
        return format!("{} not shown  ! over k", count(hidden, "bar"));
    }
    let top = top_of_bar(theme);
    let foot = foot_of_bar(theme);
    format!("{top} set  {foot} last use  ! over k")
}

/// The color of a name's register, once it has one.
fn ink(pen: &Pen, var: Var) -> Option<Style> {
    Some(pen.theme.ink(pen.scene.state.register(var)?))
}

/// The name above each bar. A click anywhere in the `height` rows of its lane selects it.
fn headings(pen: &mut Pen, mut at: Rect, lanes: &[Var], height: u16) {
    let scene = pen.scene;
    let theme = pen.theme;
    for &var in lanes {
        let mut lane = take(&mut at, lane_width(scene, var));
        pen.clickable(Rect { height, ..lane }, Hit::Name(var));
        take_right(&mut lane, 1);
        let style = ink(pen, var).unwrap_or(theme.muted).patch(theme.strong);
        pen.put(&mut lane, scene.name(var), pen.style_of(var, style));
    }
    if has_live_sets(scene) {
        pen.put(&mut at, "live", theme.muted);
    }
}

/// The piece of a name's bar that is beside one statement.
fn bar(pen: &mut Pen, mut at: Rect, var: Var, stmt: usize) {
    let scene = pen.scene;
    let theme = &pen.theme;
    let pool = &scene.trace.facts().pool;
    let is_live_in = pool.has(scene.state.liveness().live_in[stmt], var);
    let is_live_out = pool.has(scene.state.liveness().live_out[stmt], var);
    let is_set = scene.function().stmts[stmt].op.def() == Some(var);
    let mark = if is_live_in && is_set {
        "┼"
    } else if is_live_in && is_live_out {
        "│"
    } else if is_live_in {
        foot_of_bar(theme)
    } else if is_live_out {
        top_of_bar(theme)
    } else if is_set {
        "·"
    } else {
        " "
    };
    let style = match ink(pen, var) {
        Some(ink) => ink,
        None if is_at_issue(pen, var) => theme.strong,
        None => theme.muted,
    };
    pen.put(&mut at, mark, style);
}

/// How many names are live at a statement.
fn pressure(pen: &mut Pen, mut at: Rect, stmt: usize) {
    let scene = pen.scene;
    let live_in = scene.members(scene.state.liveness().live_in[stmt]);
    let live_out = scene.members(scene.state.liveness().live_out[stmt]);
    let pressure = live_in.len().max(live_out.len());
    if pressure > scene.trace.k() {
        pen.put(&mut at, &format!("{pressure:>2}!"), pen.theme.bad);
    } else {
        pen.put(&mut at, &format!("{pressure:>2}"), pen.theme.muted);
    }
}
