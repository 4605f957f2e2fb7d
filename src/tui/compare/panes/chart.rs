//! All allocators at this k, and the two sides' figures against k.

use ratatui::layout::Rect;

use super::score::{Measure, NAME, agreement, bar, memory_bar, scale, scope, written};
use crate::alloc::Allocator;
use crate::pipeline::compare::Entry;
use crate::support::named::Named;
use crate::tui::compare::state::Comparing;
use crate::tui::draw::{Pen, row, short, take, take_top, window};

const FIGURE: u16 = 8;

pub fn draw(pen: &mut Pen, mut area: Rect, comparing: &Comparing) {
    let Some(table) = comparing.table() else {
        let text = "Allocating and running each of them at each k.";
        pen.notice(area, "All allocators", text);
        return;
    };
    let k = pen.scene.build.k();
    let here: Vec<&Entry> = table.iter().filter(|entry| entry.k == k).collect();
    let board = if area.height < 16 {
        take(&mut area, 60)
    } else {
        take_top(&mut area, here.len() as u16 + 3)
    };
    all_allocators(pen, board, &here);

    let has_run = |entry: &Entry| figure(entry, Measure::Executed).is_some();
    let mut measures = Vec::new();
    if table.iter().any(has_run) {
        measures.extend([Measure::Memory, Measure::Executed]);
    }
    measures.extend([Measure::Size, Measure::Cost]);
    measures.truncate((area.width / 38).max(1).into());
    let width = area.width / measures.len() as u16;
    for measure in measures {
        against_k(
            pen,
            take(&mut area, width),
            table,
            comparing.allocators(),
            measure,
        );
    }
}

fn figure(entry: &Entry, measure: Measure) -> Option<u64> {
    measure.of(entry.score.as_ref().ok()?)
}

fn all_allocators(pen: &mut Pen, area: Rect, entries: &[&Entry]) {
    let theme = pen.theme;
    let scores = entries.iter().filter_map(|entry| entry.score.as_ref().ok());
    let verdict = agreement(scores).map_or("", |(words, _)| words);
    let title = format!(
        "All allocators at k={}  {}",
        pen.scene.build.k(),
        scope(pen.scene)
    );
    let inside = pen.pane(area, title.trim_end(), verdict);
    let mut header = row(inside, 0);
    take(&mut header, NAME + 1);
    for measure in Measure::ALL {
        pen.right(&mut header, FIGURE, measure.heading(), theme.muted);
    }
    let figures = |measure: Measure| entries.iter().map(move |entry| figure(entry, measure));
    let scale = scale(figures(Measure::Memory));
    for (index, entry) in entries.iter().enumerate() {
        let mut at = row(inside, index + 1);
        pen.cell(&mut at, NAME, entry.allocator.name(), theme.strong);
        let score = match &entry.score {
            Ok(score) => score,
            Err(error) => {
                pen.put(&mut at, error.summary(), theme.muted);
                continue;
            }
        };
        for measure in Measure::ALL {
            let own = measure.of(score);
            let is_best = own.is_some() && own == figures(measure).flatten().min();
            pen.right(
                &mut at,
                FIGURE,
                &written(own),
                theme.good_if(is_best, theme.plain),
            );
        }
        memory_bar(pen, at, score, scale);
    }
}

/// The two sides' figures at one k.
struct Rung {
    k: u16,
    left: Option<u64>,
    right: Option<u64>,
}

/// A row for each k, with the left side's bar growing leftward from it and the right side's
/// rightward.
fn against_k(
    pen: &mut Pen,
    area: Rect,
    table: &[Entry],
    [left, right]: [&'static Allocator; 2],
    measure: Measure,
) {
    let theme = pen.theme;
    let title = format!("{} against k", measure.title());
    let legend = format!("{} ◀ k ▶ {}", left.name(), right.name());
    let inside = pen.pane(area, &title, &legend);
    let mut rungs = Vec::new();
    for group in table.chunk_by(|a, b| a.k == b.k) {
        let of = |side| figure(group.iter().find(|entry| entry.allocator == side)?, measure);
        rungs.push(Rung {
            k: group[0].k,
            left: of(left),
            right: of(right),
        });
    }
    let scale = scale(rungs.iter().flat_map(|rung| [rung.left, rung.right]));
    let half = inside.width.saturating_sub(4) / 2;
    let bar = |figure: Option<u64>| bar(figure, scale, half.saturating_sub(5));
    let number = |figure: Option<u64>| figure.map_or("-".into(), short);
    let k = pen.scene.build.k();
    let current = rungs.iter().position(|rung| rung.k == k).unwrap_or(0);
    let shown = window(current, rungs.len(), inside.height);
    for (index, rung) in rungs[shown].iter().enumerate() {
        let mut at = row(inside, index);
        let text = format!("{} {}", number(rung.left), bar(rung.left));
        pen.right(&mut at, half, &text, theme.copy);
        let style = theme.active_if(rung.k == k, theme.strong);
        pen.right(&mut at, 2, &rung.k.to_string(), style);
        let text = format!("{} {}", bar(rung.right), number(rung.right));
        pen.put(&mut at, &text, theme.accent.not_bold());
    }
}
