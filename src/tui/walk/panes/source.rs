//! The input: its text, what was assumed about it, and its growing translation.

use ratatui::layout::{Rect, Size};

use crate::explain::Scene;
use crate::front::Options;
use crate::ir::Assumption;
use crate::ir::tree::{Translated, Tree};
use crate::support::error::Span;
use crate::trace::VersionId;
use crate::tui::draw::{Column, Hit, Panel, Pen, Phrase, SHORT, Sheet, window};
use crate::tui::keys::{self, Action};
use crate::tui::recorded::Recording;
use crate::tui::theme::Theme;

/// Of a longer line, only this many bytes around the marked part are shown.
const LONGEST_LINE: usize = 240;

const WELCOME: &str = "Press `→` to step, `]` for the next phase, `w` to ask why, `?` for help.";

pub fn assumptions(pen: &Pen, recording: &Recording) -> Panel {
    let theme = pen.theme;
    let mut sheet = Sheet::new(theme, [Column::label(""), Column::words("")]);
    for note in notes(pen.scene, &recording.request.options) {
        let text = pen.prose(&note, theme.plain);
        sheet.add([Phrase::new("•", theme.muted), text], None);
    }
    Panel::new("Assumptions", sheet).legend("i: all of them")
}

/// Those that a key changes come first, each with its key.
fn notes(scene: Scene, options: &Options) -> Vec<String> {
    let mut notes = scene.build.reading_and_notes();
    let mut changeable = Vec::new();
    for assumption in Assumption::ALL {
        let key = keys::name_of(Action::Assume(assumption));
        let mut alternatives = scene.build.program.alternatives.iter();
        let alternative = alternatives.find(|each| each.assumption == assumption);
        let position = alternative.and_then(|each| {
            notes
                .iter()
                .position(|note| note.starts_with(&each.assumed))
        });
        let note = position.map(|position| notes.remove(position));
        changeable.extend(match (note, options.clone().forget(assumption)) {
            (Some(note), false) => Some(format!("{note} Press `{key}` for that.")),
            (Some(note), true) => Some(format!("{note} `{key}` goes back.")),
            (None, true) => Some(format!(
                "{} is set, and `{key}` takes it back.",
                assumption.flag()
            )),
            (None, false) => None,
        });
    }
    notes.splice(0..0, changeable);
    let functions = scene.build.own_units().len();
    if functions > 1 {
        let name = &scene.build.program.functions[scene.unit].name;
        notes.push(format!(
            "This is {name}, one of {functions} functions. `F` lists them, and `s` finds the \
             spills of all."
        ));
    }
    notes.push(WELCOME.to_owned());
    notes
}

/// The text, with the part that the event comes from marked. It scrolls to the `cursor` if it has
/// one, and else to that part.
///
/// All other panes count statements, so their numbers stand beside those of the lines.
pub fn text(pen: &Pen, room: Size, recording: &Recording, cursor: Option<usize>) -> Panel {
    let theme = pen.theme;
    let span = pen.scene.source_span().unwrap_or_default();
    let length = recording.line_starts.len();
    let anchor = cursor.unwrap_or(recording.line_of(span.start));
    let near = window(anchor, length, room.height.max(SHORT as u16));
    let has_statements = pen.scene.function().graph.is_none();
    let columns = [
        Column::number("line"),
        Column::number(if has_statements { "stmt" } else { "" }),
        Column::code("").ruled(),
    ];
    let mut sheet = Sheet::new(theme, columns);
    for line in near.clone() {
        let start = recording.line_starts[line];
        let marked = span.start.saturating_sub(start)..span.end.saturating_sub(start);
        let cells = [
            Phrase::new(
                (line + 1).to_string(),
                theme.active_if(cursor == Some(line), theme.muted),
            ),
            Phrase::new(
                statements_on(pen.scene, recording, line),
                theme.accent.not_bold(),
            ),
            line_of_text(&theme, recording.line(line), marked),
        ];
        sheet.add(cells, cursor.map(|_| Hit::Line(line)));
    }
    Panel::new(recording.title(), sheet).part_of(near.start, length, anchor)
}

/// The numbers of the function's statements that begin on a line: `4`, or `4–6`.
fn statements_on(scene: Scene, recording: &Recording, line: usize) -> String {
    let Some(statements) = recording.statements_on(scene.unit, line) else {
        return String::new();
    };
    let written = &scene.build.program.functions[scene.unit].written;
    let (first, last) = (
        written[*statements.start()].number,
        written[*statements.end()].number,
    );
    if first == last {
        first.to_string()
    } else {
        format!("{first}–{last}")
    }
}

/// `marked` counts bytes from the start of the line.
fn line_of_text(theme: &Theme, line: &str, marked: Span) -> Phrase {
    let boundary = |at: usize| {
        (0..=at.min(line.len()))
            .rfind(|&at| line.is_char_boundary(at))
            .unwrap_or(0)
    };
    let is_far = line.len() > LONGEST_LINE && marked.start < line.len() && !marked.is_empty();
    let start = if is_far {
        boundary(marked.start.saturating_sub(LONGEST_LINE / 4))
    } else {
        0
    };
    let end = boundary(start + LONGEST_LINE);
    let to = marked.end.clamp(start, end);
    let from = to - line[marked.start.clamp(start, to)..to].trim_start().len();
    let style = if is_comment(line) {
        theme.muted
    } else {
        theme.plain
    };
    Phrase::new(if start > 0 { "…" } else { "" }, theme.muted)
        .then(&line[start..from], style)
        .then(&line[from..to], theme.changed)
        .then(line[to..end].trim_end(), style)
        .then(if end < line.len() { "…" } else { "" }, theme.muted)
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
    let below_top = |first: usize| first + usize::from(area.height.saturating_sub(2) / 2);
    let anchor = pen.scroll.map(below_top).or(current).unwrap_or(length);
    let near = window(anchor, length, area.height);
    let mut sheet = Sheet::new(theme, [Column::number("").at_least(2), Column::code("")]);
    for stmt in near.clone() {
        let style = theme.changed_if(current == Some(stmt), theme.plain);
        let number = Phrase::new((stmt + 1).to_string(), theme.accent.not_bold());
        sheet.add([number, Phrase::new(version.labelled(stmt), style)], None);
    }
    Panel::new("Three-address code", sheet)
        .part_of(near.start, length, anchor)
        .draw(pen, area);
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
