//! The input: its text, what was assumed about it, and its growing translation.

use ratatui::layout::{Margin, Rect};

use crate::explain::Scene;
use crate::ir::tree::{Translated, Tree};
use crate::support::error::Span;
use crate::trace::VersionId;
use crate::tui::draw::{Pen, extent, row, take_bottom, take_right, take_top, width_of, window};
use crate::tui::recorded::Recording;

const WELCOME: &str = "Press `→` to step, `]` for the next phase, `w` to ask why, `?` for help.";

/// Takes the right of a wide area for the assumptions, and the bottom of a narrow one.
pub fn assumptions(pen: &mut Pen, area: &mut Rect) {
    let Rect { width, height, .. } = *area;
    let notes = notes(pen.scene);
    let is_wide = width >= 130;
    let place = if is_wide {
        take_right(area, width * 3 / 10)
    } else {
        let rows: usize = notes
            .iter()
            .map(|note| pen.wrap(note, width - 4).len())
            .sum();
        take_bottom(area, (rows as u16 + 2).min(height / 2))
    };
    let inside = pen.pane(place, "Assumptions", "i: all of them");
    let mut inside = inside.inner(Margin::new(1, 0));
    for note in notes {
        pen.put_prose(&mut inside, &note, pen.theme.plain);
        if is_wide {
            take_top(&mut inside, 1);
        }
    }
}

fn notes(scene: Scene) -> Vec<String> {
    let mut notes = scene.build.reading_and_notes();
    let functions = scene.build.units.len();
    if functions > 1 {
        let name = &scene.build.program.functions[scene.unit].name;
        notes.push(format!(
            "This is {name}, one of {functions} functions; `F` chooses another."
        ));
    }
    notes.push(WELCOME.to_owned());
    notes
}

/// The text, with the part that the event comes from marked. It scrolls to the `cursor` if it has
/// one, and else to that part.
pub fn text(pen: &mut Pen, area: Rect, recording: &Recording, cursor: Option<usize>) {
    let theme = pen.theme;
    let span = pen.scene.source_span().unwrap_or_default();
    let marked_line = recording.line_of(span.start);
    let length = recording.line_starts.len();
    let anchor = cursor.unwrap_or(marked_line);
    let shown = window(anchor, length, area.height.saturating_sub(2));
    let title = format!("{}{}", recording.title(), extent(&shown, length));
    let inside = pen.pane(area, &title, "");
    let numbers = width_of(&shown.end.to_string()).max(2);

    // A marked part that would be off the right edge scrolls the text sideways.
    let before = recording
        .text
        .get(recording.line_starts[marked_line]..span.start);
    let column = before.map_or(0, |before| before.chars().count());
    let room = usize::from(inside.width.saturating_sub(numbers + 2));
    let shift = (column + span.len().min(12)).saturating_sub(room);

    for (index, line) in shown.enumerate() {
        let mut at = row(inside, index);
        let style = theme.active_if(cursor == Some(line), theme.muted);
        pen.right(&mut at, numbers, &(line + 1).to_string(), style);
        let start = recording.line_starts[line];
        let marked = span.start.saturating_sub(start)..span.end.saturating_sub(start);
        line_of_text(pen, at, recording.line(line), marked, shift);
    }
}

/// Writes a line without its first `shift` characters. `marked` counts bytes from its start.
fn line_of_text(pen: &mut Pen, mut at: Rect, line: &str, marked: Span, shift: usize) {
    let theme = pen.theme;
    let first_shown = line.char_indices().nth(shift);
    let start = first_shown.map_or(line.len(), |(offset, _)| offset);
    let mut from = marked.start.clamp(start, line.len());
    let to = marked.end.clamp(start, line.len());
    if to > from {
        from = to - line[from..to].trim_start().len();
    }
    let style = if is_comment(line) {
        theme.muted
    } else {
        theme.plain
    };
    let parts = [
        (&line[start..from], style),
        (&line[from..to], theme.changed),
        (&line[to..], style),
    ];
    for (part, style) in parts {
        let part: String = part.chars().take(600).collect();
        pen.put(&mut at, &part, style);
    }
}

fn is_comment(line: &str) -> bool {
    let marks = ["//", "# ", "/*", ";"];
    marks.iter().any(|mark| line.trim_start().starts_with(mark))
}

/// The statements that the translation has emitted so far.
pub fn translation(pen: &mut Pen, area: Rect, tree: &Tree) {
    let scene = pen.scene;
    let theme = pen.theme;
    let version = &scene.trace.facts().versions[VersionId::new(0)];
    let length = emitted(scene, tree);
    let stmts = &scene.function().stmts;
    let current = pen.focus.stmt.map(|at| stmts[at].written.index());
    let anchor = current.unwrap_or(length);
    let shown = window(anchor, length, area.height.saturating_sub(2));
    let inside = pen.pane(area, "Three-address code", "");
    let numbers = width_of(&length.to_string()).max(2);
    for (index, stmt) in shown.enumerate() {
        let mut at = row(inside, index);
        pen.right(&mut at, numbers, &(stmt + 1).to_string(), theme.muted);
        let style = theme.changed_if(current == Some(stmt), theme.plain);
        pen.put(&mut at, &version.labelled(stmt), style);
    }
}

/// How many statements there are so far.
fn emitted(scene: Scene, tree: &Tree) -> usize {
    let steps = &tree.routines[scene.unit].steps[..scene.state.code().translated];
    for (_, step) in steps.iter().rev() {
        if let Translated::Statement(stmt) = step {
            return stmt.index() + 1;
        }
    }
    0
}
