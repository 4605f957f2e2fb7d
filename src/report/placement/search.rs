//! The search for a good placement. It moves one node at a time, and at first also takes a move
//! that makes things a little worse, so that it can get out of a tangle. Its dice are seeded, so a
//! graph always gets the same placement.

use fastrand::Rng;

use super::flaws::Judge;
use super::geometry::Label;
use super::{Canvas, Placement, Sketch};

/// How often the search begins afresh.
const ATTEMPTS: u64 = 4;

/// How a search cools down.
struct Schedule {
    /// How often each node is tried somewhere else.
    sweeps: u32,
    /// How much worse the first moves may make things.
    tolerance: f64,
    /// How far they may go, as a part of the canvas.
    reach: f64,
}

const UNTANGLING: Schedule = Schedule {
    sweeps: 220,
    tolerance: 30.0,
    reach: 1.0,
};
const TOUCHING_UP: Schedule = Schedule {
    sweeps: 70,
    tolerance: 2.0,
    reach: 0.2,
};

pub fn from_scratch(sketch: &Sketch, canvas: Canvas) -> Placement {
    let judge = judge(sketch, canvas);
    let mut best: Option<(f64, Vec<Label>)> = None;
    for seed in 0..ATTEMPTS {
        let mut rng = Rng::with_seed(seed);
        let mut labels = Vec::new();
        for &width in &sketch.widths {
            let (column, row) = (rng.u16(..canvas.columns), rng.u16(..canvas.rows));
            labels.push(Label::at(column.into(), row.into(), width, canvas));
        }
        improve(&judge, &mut labels, canvas, &UNTANGLING, &mut rng);
        let penalty = judge.overall(&labels);
        if best.as_ref().is_none_or(|(least, _)| penalty < *least) {
            best = Some((penalty, labels));
        }
    }
    let labels = best.map_or(Vec::new(), |(_, labels)| labels);
    Placement { canvas, labels }
}

pub fn stretched(sketch: &Sketch, old: &Placement, canvas: Canvas) -> Placement {
    // The outermost nodes go to the edges of the canvas.
    let scaled = |at: fn(&Label) -> i32, label: &Label, margin: u16, cells: u16| {
        let first = old.labels.iter().map(at).min().unwrap_or(0);
        let last = old.labels.iter().map(at).max().unwrap_or(0);
        let room = i32::from(cells) - 1 - 2 * i32::from(margin);
        match last - first {
            0 => i32::from(cells / 2),
            span => i32::from(margin) + (2 * (at(label) - first) * room + span) / (2 * span),
        }
    };
    let mut labels = Vec::new();
    for (label, &width) in old.labels.iter().zip(&sketch.widths) {
        let column = scaled(|label| label.middle_column(), label, 3, canvas.columns);
        let row = scaled(|label| label.first.row, label, 0, canvas.rows);
        labels.push(Label::at(column, row, width, canvas));
    }
    let judge = judge(sketch, canvas).without_pull();
    improve(
        &judge,
        &mut labels,
        canvas,
        &TOUCHING_UP,
        &mut Rng::with_seed(0),
    );
    center(&mut labels, canvas);
    Placement { canvas, labels }
}

/// Leaves as many empty rows above the labels as below them.
fn center(labels: &mut [Label], canvas: Canvas) {
    let rows = || labels.iter().map(|label| label.first.row);
    let above = rows().min().unwrap_or(0);
    let below = i32::from(canvas.rows) - 1 - rows().max().unwrap_or(0);
    for label in labels {
        label.first.row += (below - above) / 2;
    }
}

fn judge(sketch: &Sketch, canvas: Canvas) -> Judge<'_> {
    Judge::new(sketch, f64::from(canvas.columns) * f64::from(canvas.rows))
}

fn improve(
    judge: &Judge,
    labels: &mut [Label],
    canvas: Canvas,
    schedule: &Schedule,
    rng: &mut Rng,
) {
    // A node's penalty is worked out once for this many tries.
    const TRIES: u32 = 4;
    let rounds = schedule.sweeps / TRIES;
    for round in 0..rounds {
        let heat = f64::from(rounds - 1 - round) / f64::from(rounds);
        let reach = |cells: u16| (f64::from(cells) * schedule.reach * heat) as i32 + 1;
        let (across, down) = (reach(canvas.columns) + 1, reach(canvas.rows));
        for node in 0..labels.len() {
            let mut penalty = judge.around(node, labels);
            for _ in 0..TRIES {
                let old = labels[node];
                let column = old.middle_column() + rng.i32(-across..=across);
                let row = old.first.row + rng.i32(-down..=down);
                labels[node] = Label::at(column, row, old.width as u16, canvas);
                let new = judge.around(node, labels);
                if new < penalty + schedule.tolerance * heat * heat * rng.f64() {
                    penalty = new;
                } else {
                    labels[node] = old;
                }
            }
        }
    }
}
