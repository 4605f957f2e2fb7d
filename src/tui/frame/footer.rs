//! The bottom row: the keys that work, and what the stepper is doing.

use ratatui::layout::Rect;

use crate::tui::draw::{Pen, take, width_of};
use crate::tui::keys::{self, Action, Hint};
use crate::tui::place::View;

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
    draw(pen, at, entries(pen, view));
}

pub fn overlay_keys(pen: &mut Pen, at: Rect, hints: &[Hint]) {
    let entry = |hint: &Hint| Entry {
        key: hint.key.to_owned(),
        words: hint.words,
        rank: 0,
    };
    draw(pen, at, hints.iter().map(entry).collect());
}

fn entries(pen: &Pen, view: View) -> Vec<Entry> {
    let mut entries = Vec::new();
    for binding in keys::bindings(view) {
        if let Some(footer) = binding.footer
            && let Some(words) = words(pen, view, binding.keys[0].action, footer.word)
        {
            let key = pen.theme.spell(&binding.short_label()).into_owned();
            entries.push(Entry {
                key,
                words,
                rank: footer.rank,
            });
        }
    }
    entries
}

/// What a key does on this very screen, unless that is nothing or not what its `usual` word says.
fn words(pen: &Pen, view: View, action: Action, usual: &'static str) -> Option<&'static str> {
    let has_functions = pen.scene.build.own_units().len() > 1;
    match action {
        Action::Mode if view.shows_trace() => pen.next_mode,
        Action::Show(other) if other == view => None,
        Action::Allocator if view == View::Compare => None,
        Action::RunToFunction if !has_functions => None,
        Action::Functions if !has_functions || view == View::Run => None,
        _ => Some(usual),
    }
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
