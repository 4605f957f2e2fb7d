//! The bottom row: the keys that work, and what the stepper is doing.

use ratatui::layout::Rect;

use crate::tui::draw::{Pen, take, width_of};
use crate::tui::keys::{self, Hint};
use crate::tui::place::View;
use crate::tui::theme::Theme;

/// A key and its words.
struct Entry {
    key: String,
    words: &'static str,
    /// The lowest is dropped first.
    rank: u8,
}

/// Writes a status at the right of `at`, and takes that part off it.
pub fn status(pen: &mut Pen, at: &mut Rect, status: &str) {
    pen.put_last(at, &format!(" {status} "), pen.theme.changed);
}

pub fn view_keys(pen: &mut Pen, at: Rect, view: View) {
    draw(pen, at, entries(view, &pen.theme));
}

pub fn overlay_keys(pen: &mut Pen, at: Rect, hints: &[Hint]) {
    let entry = |hint: &Hint| Entry {
        key: hint.key.to_owned(),
        words: hint.words,
        rank: 0,
    };
    draw(pen, at, hints.iter().map(entry).collect());
}

fn entries(view: View, theme: &Theme) -> Vec<Entry> {
    let mut entries = Vec::new();
    for binding in keys::bindings(view) {
        let Some(footer) = binding.footer else {
            continue;
        };
        let key = theme.spell(&binding.short_label()).into_owned();
        if !is_misleading(view, &key) {
            entries.push(Entry {
                key,
                words: footer.word,
                rank: footer.rank,
            });
        }
    }
    entries
}

/// Whether a key that works everywhere does not do in this view what its word says.
fn is_misleading(view: View, key: &str) -> bool {
    matches!((view, key), (View::Run, "x") | (View::Compare, "c" | "a"))
}

/// Draws as many entries as fit. Of those of one rank, the last is dropped first.
fn draw(pen: &mut Pen, mut at: Rect, mut entries: Vec<Entry>) {
    let gap = if at.width >= 100 { 1 } else { 0 };
    let width = |entry: &Entry| width_of(&entry.key) + width_of(entry.words) + 2 + gap;
    while entries.iter().map(width).sum::<u16>() > at.width + gap {
        let positions = (0..entries.len()).rev();
        let Some(least) = positions.min_by_key(|&index| entries[index].rank) else {
            break;
        };
        entries.remove(least);
    }
    for Entry { key, words, .. } in entries {
        pen.put(&mut at, &format!(" {key} "), pen.theme.accent);
        pen.put(&mut at, words, pen.theme.muted);
        take(&mut at, gap);
    }
}
