//! The rounds and phases, and how far the step is through them.

use std::ops::Range;

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::trace::{Phase, Segment};
use crate::tui::draw::{Hit, Pen, width_of};

/// A phase, or a round whose phases are folded away.
struct Stretch {
    label: String,
    steps: Range<usize>,
}

/// The rounds whose phases are shown.
#[derive(Clone, Copy, PartialEq)]
enum Unfolded {
    All,
    Current,
    /// The same, and the rounds on either side of it are folded into one.
    CurrentAlone,
}

pub fn draw(pen: &mut Pen, mut at: Rect) {
    let step = pen.scene.step;
    let width = usize::from(at.width);
    let stretches = fitting(pen.scene, width);
    let mut all = stretches.iter();
    let current = all.position(|stretch| stretch.steps.contains(&step));
    let current = current.unwrap_or(0);
    // If they are still too many, the first ones give way to the current one and the next two.
    let wanted_end = (current + 3).min(stretches.len());
    let first = (0..current)
        .find(|&first| total_width(&stretches[first..wanted_end]) < width)
        .unwrap_or(current.saturating_sub(1));
    let spare = width.saturating_sub(total_width(&stretches) + 1);
    let count = stretches.len().max(1);
    pen.put(&mut at, if first > 0 { "◀" } else { "│" }, pen.theme.muted);
    for (index, stretch) in stretches[first..].iter().enumerate() {
        let padding = spare / count + usize::from(index < spare % count);
        draw_stretch(pen, &mut at, stretch, padding);
        let next = stretches.get(first + index + 1);
        if next.is_some_and(|next| width_of(&next.label) + 2 > at.width) {
            pen.put(&mut at, "▶", pen.theme.muted);
            break;
        }
        pen.put(&mut at, "│", pen.theme.muted);
    }
}

fn draw_stretch(pen: &mut Pen, at: &mut Rect, stretch: &Stretch, padding: usize) {
    let Stretch { label, steps } = stretch;
    let step = pen.scene.step;
    let style = if steps.contains(&step) {
        pen.theme.accent
    } else if steps.end <= step {
        pen.theme.plain
    } else {
        pen.theme.muted
    };
    let width = usize::from(width_of(label)) + padding;
    let place = pen.put(at, &format!("{label:^width$}"), style);
    if steps.contains(&step) {
        let done = step + 1 - steps.start;
        let width = (usize::from(place.width) * done).div_ceil(steps.len()) as u16;
        let filled = Rect { width, ..place };
        pen.buffer.set_style(filled, pen.theme.active.not_bold());
    }
    pen.clickable(place, Hit::Steps(steps.clone()));
}

fn total_width(stretches: &[Stretch]) -> usize {
    let with_rule = |stretch: &Stretch| usize::from(width_of(&stretch.label)) + 1;
    stretches.iter().map(with_rule).sum()
}

/// To fit, the other rounds fold.
fn fitting(scene: Scene, width: usize) -> Vec<Stretch> {
    for unfolded in [Unfolded::All, Unfolded::Current] {
        let stretches = stretches(scene, unfolded);
        if total_width(&stretches) < width {
            return stretches;
        }
    }
    stretches(scene, Unfolded::CurrentAlone)
}

fn stretches(scene: Scene, unfolded: Unfolded) -> Vec<Stretch> {
    let segments = scene.trace.segments();
    let rounds = &scene.trace.facts().rounds;
    let is_shown = |segment: &Segment| {
        let is_near = segment.round == scene.state.round() || segment.phase == Phase::Done;
        unfolded == Unfolded::All || is_near
    };
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut first_folded = 0;
    for (index, segment) in segments.iter().enumerate() {
        let next = segments.get(index + 1);
        let steps = segment.first..next.map_or(scene.trace.last_step() + 1, |next| next.first);
        let begins_round = rounds.len() > 1 && rounds[segment.round].start + 1 == segment.first;
        let round = segment.round.number();
        if is_shown(segment) {
            let mut label = segment.phase.name().to_owned();
            if begins_round {
                label = format!("round {round}: {label}");
            }
            stretches.push(Stretch { label, steps });
        } else if let Some(last) = stretches.last_mut()
            && !is_shown(&segments[index - 1])
            && (round == first_folded || !begins_round || unfolded == Unfolded::CurrentAlone)
        {
            last.steps.end = steps.end;
            if round != first_folded {
                last.label = format!("rounds {first_folded}–{round}");
            }
        } else {
            first_folded = round;
            let label = format!("round {round}");
            stretches.push(Stretch { label, steps });
        }
    }
    stretches
}
