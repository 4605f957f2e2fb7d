//! The rows under the panes: the line of the source, the sentence, a message or a prompt, and the
//! timeline. The panes keep their size if that is at all possible, so a long caption first takes
//! the row of the timeline.

use ratatui::layout::{Margin, Rect};

use super::timeline;
use crate::tui::draw::{Pen, Phrase, take_bottom, take_top};
use crate::tui::place::View;
use crate::tui::recorded::Recording;
use crate::tui::theme::Theme;

/// What is written under the panes, from the top.
#[derive(Default)]
pub struct Caption {
    /// The line of the source that the cursor's statement came from.
    pub origin: Option<Phrase>,
    /// What became of the last answer.
    pub feedback: Option<Phrase>,
    pub text: Phrase,
}

/// Of a line of the source, no more rows than this are shown.
const ORIGIN_ROWS: u16 = 2;

pub fn origin(theme: &Theme, recording: &Recording, line: usize) -> Phrase {
    let text: String = recording.line(line).trim().chars().take(500).collect();
    Phrase::new(format!("line {}: ", line + 1), theme.muted).then(text, theme.copy)
}

/// Takes the rows that it needs off the bottom of `area`.
pub fn draw(pen: &mut Pen, area: &mut Rect, view: View, caption: &Caption) {
    let width = area.width - 2;
    let rows_of = |phrase: &Phrase| phrase.height(width, 0).min(100) as u16;
    let origin = caption.origin.as_ref().map_or(0, rows_of).min(ORIGIN_ROWS);
    let text = rows_of(&caption.text);
    let needed = origin + caption.feedback.as_ref().map_or(0, rows_of) + text;
    let mut usual = usual_rows(view, area.width) + origin.min(1);
    if view.shows_trace() {
        if needed > usual {
            usual += 1;
        } else {
            timeline::draw(pen, take_bottom(area, 1));
        }
    }
    let taken = needed.min(area.height / 2).max(usual);
    pen.lost_rows = taken - usual;

    let mut rows = take_bottom(area, taken).inner(Margin::new(1, 0));
    if let Some(phrase) = &caption.origin {
        pen.paragraph(&mut take_top(&mut rows, origin), phrase, 0);
    }
    // The feedback is cut before the question is.
    if let Some(phrase) = &caption.feedback {
        let height = rows_of(phrase).min(rows.height.saturating_sub(text));
        pen.paragraph(&mut take_top(&mut rows, height), phrase, 0);
    }
    pen.paragraph(&mut rows, &caption.text, 0);
}

/// As many as most sentences of a view need.
fn usual_rows(view: View, width: u16) -> u16 {
    if view.shows_trace() {
        if width < 120 { 3 } else { 2 }
    } else if width < 140 {
        2
    } else {
        1
    }
}
