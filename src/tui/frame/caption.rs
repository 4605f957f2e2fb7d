//! The rows under the panes, for the sentence, a message or a prompt. Each function here takes the
//! rows that it needs off the bottom of an area.

use ratatui::layout::{Margin, Rect};

use crate::tui::draw::{Pen, take_bottom, take_top};
use crate::tui::effect::Message;
use crate::tui::place::View;
use crate::tui::recorded::Recording;

const MOST_ROWS: u16 = 5;

pub fn message(pen: &mut Pen, area: &mut Rect, view: View, message: &Message) {
    let needed = rows_of(pen, *area, &message.text);
    let mut rows = take_rows(area, view, needed);
    pen.put_prose(&mut rows, &message.text, pen.theme.tone(message.tone));
}

/// A prompt's line, under the `feedback` on the last answer. That is cut before the line is.
pub fn prompt(pen: &mut Pen, area: &mut Rect, view: View, line: &str, feedback: Option<&Message>) {
    let line_rows = rows_of(pen, *area, line);
    let feedback_rows = feedback.map_or(0, |feedback| rows_of(pen, *area, &feedback.text));
    let needed = line_rows.saturating_add(feedback_rows);
    let mut rows = take_rows(area, view, needed);
    if let Some(feedback) = feedback {
        let mut top = take_top(&mut rows, needed.min(MOST_ROWS).saturating_sub(line_rows));
        let style = pen.theme.tone(feedback.tone).not_bold();
        pen.put_prose(&mut top, &feedback.text, style);
    }
    pen.put_prose(&mut rows, line, pen.theme.strong);
}

/// The line of the source that the statement or instruction under the cursor came from.
pub fn origin(pen: &mut Pen, area: &mut Rect, recording: &Recording, line: usize) {
    let mut at = take_bottom(area, 1);
    pen.put(&mut at, &format!(" line {}: ", line + 1), pen.theme.muted);
    pen.put(&mut at, recording.line(line).trim(), pen.theme.copy);
}

fn rows_of(pen: &Pen, area: Rect, text: &str) -> u16 {
    pen.wrap(text, area.width - 2).len() as u16
}

/// At least as many rows as most sentences of a view need, so that the panes keep their size.
fn take_rows(area: &mut Rect, view: View, needed: u16) -> Rect {
    let usual = if view.shows_trace() {
        if area.width < 120 { 3 } else { 2 }
    } else if area.width < 140 {
        2
    } else {
        1
    };
    take_bottom(area, needed.clamp(usual, MOST_ROWS)).inner(Margin::new(1, 0))
}
