//! How hard a placement is to read: a penalty for each thing that leads the eye astray.

use super::geometry::{Label, Point};
use super::{Link, Sketch};

const TOUCHING: f64 = 300.0;
const THROUGH_A_LABEL: f64 = 25.0;
/// A line so short that little of it shows between its labels.
const STUB: f64 = 15.0;
/// Two lines that leave a node in nearly the same direction.
const NARROW_ANGLE: f64 = 9.0;
const CROWDING: f64 = 10.0;
const CROSSING: f64 = 5.0;
const NEAR_A_LABEL: f64 = 3.0;
const LONG: f64 = 0.35;
/// A line that is neither level nor upright is a staircase of dots.
const SLANT: f64 = 0.3;

/// What a link counts for that only a merge makes, and that is seen for a few steps.
const LATER: f64 = 0.4;

/// Judges the placements of one graph on one canvas.
pub struct Judge<'a> {
    sketch: &'a Sketch,
    /// The distance between two nodes when all are spread evenly.
    spacing: f64,
    /// What the length of a line counts for.
    pull: f64,
}

impl<'a> Judge<'a> {
    pub fn new(sketch: &'a Sketch, cells: f64) -> Self {
        let spacing = (8.0 * cells / sketch.widths.len().max(1) as f64).sqrt();
        Self {
            sketch,
            spacing,
            pull: LONG,
        }
    }

    /// Short lines help to untangle a graph. After that they would only make it shrink.
    pub fn without_pull(self) -> Self {
        Self { pull: 0.0, ..self }
    }

    /// The penalties that depend on where one node is.
    pub fn around(&self, node: usize, labels: &[Label]) -> f64 {
        let mut penalty = 0.0;
        for (other, label) in labels.iter().enumerate() {
            if other != node {
                penalty += self.two_labels(&labels[node], label);
            }
        }
        for link in &self.sketch.links {
            penalty += if link.ends_at(node) {
                self.line(link, labels)
            } else {
                weight(link) * line_and_label(link, labels[node], labels)
            };
        }
        penalty
    }

    /// A measure of the whole, by which placements can be ranked.
    pub fn overall(&self, labels: &[Label]) -> f64 {
        (0..labels.len())
            .map(|node| self.around(node, labels))
            .sum()
    }

    fn two_labels(&self, a: &Label, b: &Label) -> f64 {
        if a.touches(b) {
            return TOUCHING;
        }
        let lack = (1.0 - (a.middle() - b.middle()).length() / self.spacing).max(0.0);
        CROWDING * lack * lack
    }

    /// The penalties of one link, alone and with the labels and the other links.
    fn line(&self, link: &Link, labels: &[Label]) -> f64 {
        let (a, b) = (labels[link.a], labels[link.b]);
        let way = b.middle() - a.middle();
        let length = way.length() / self.spacing;
        let mut penalty = self.pull * length * length;
        if way.x.abs() < f64::from(a.width + b.width + 6) && way.y.abs() < 7.0 {
            penalty += STUB;
        }
        if way.x != 0.0 && way.y != 0.0 {
            penalty += SLANT;
        }
        for (node, &label) in labels.iter().enumerate() {
            if !link.ends_at(node) {
                penalty += line_and_label(link, label, labels);
            }
        }
        penalty *= weight(link);
        for other in &self.sketch.links {
            if other.is_seen_with(link) {
                penalty += weight(link).min(weight(other)) * two_lines(link, other, labels);
            }
        }
        penalty
    }
}

fn weight(link: &Link) -> f64 {
    if link.stages.start == 0 { 1.0 } else { LATER }
}

fn line_and_label(link: &Link, label: Label, labels: &[Label]) -> f64 {
    let distance = label.distance_to(labels[link.a].middle(), labels[link.b].middle());
    if distance <= 0.3 {
        THROUGH_A_LABEL
    } else {
        NEAR_A_LABEL * (1.0 - distance / 3.5).max(0.0)
    }
}

fn two_lines(link: &Link, other: &Link, labels: &[Label]) -> f64 {
    let at = |node: usize| labels[node].middle();
    let (shared, end) = match (other.ends_at(link.a), other.ends_at(link.b)) {
        (true, true) => return 0.0,
        (true, false) => (link.a, link.b),
        (false, true) => (link.b, link.a),
        (false, false) if cross(link, other, labels) => {
            // The flatter a crossing, the easier it is to take the wrong way out of it.
            let cosine = cosine(at(link.b) - at(link.a), at(other.b) - at(other.a));
            return CROSSING * (1.0 + cosine * cosine * cosine * cosine);
        }
        (false, false) => return 0.0,
    };
    let other_end = if other.a == shared { other.b } else { other.a };
    let cosine = cosine(at(end) - at(shared), at(other_end) - at(shared));
    // From nothing at 25 degrees to all of it at none.
    let narrowness = ((cosine - 0.9) * 10.0).max(0.0);
    NARROW_ANGLE * narrowness * narrowness
}

fn cosine(a: Point, b: Point) -> f64 {
    a.dot(b) / (a.dot(a) * b.dot(b)).sqrt().max(1.0)
}

/// Whether each line has the two ends of the other on different sides of it.
fn cross(link: &Link, other: &Link, labels: &[Label]) -> bool {
    let parts = |line: &Link, ends: &Link| {
        let from = labels[line.a].middle();
        let way = labels[line.b].middle() - from;
        let side = |node: usize| way.cross(labels[node].middle() - from);
        side(ends.a) * side(ends.b) < 0.0
    };
    parts(link, other) && parts(other, link)
}

pub fn crossings(sketch: &Sketch, labels: &[Label]) -> usize {
    let first: Vec<&Link> = sketch
        .links
        .iter()
        .filter(|link| link.stages.start == 0)
        .collect();
    let mut crossings = 0;
    for (index, link) in first.iter().enumerate() {
        let crosses = |other: &&&Link| {
            !other.ends_at(link.a) && !other.ends_at(link.b) && cross(link, other, labels)
        };
        crossings += first[..index].iter().filter(crosses).count();
    }
    crossings
}
