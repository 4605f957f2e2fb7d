//! Places for the nodes, on an ellipse.

use std::f64::consts::TAU;

use ratatui::layout::Rect;

/// A point of the ellipse, with each coordinate between -1 and 1.
struct Point {
    x: f64,
    y: f64,
}

/// Places for `count` labels of a width, clockwise from the top, or `None` if they would touch.
pub fn places(area: Rect, count: usize, label: u16) -> Option<Vec<Rect>> {
    let across = f64::from(area.width.checked_sub(label)?);
    let down = f64::from(area.height.checked_sub(1)?);
    // A cell is about twice as tall as it is wide, and a few nodes need not fill a large pane.
    let wide = across.min(3.2 * down).min(14.0 * count as f64);
    let tall = down.min(1.1 * across).min(5.0 * count as f64);
    let place = |point: Point| {
        let x = ((across + point.x * wide) / 2.0).round() as u16;
        let y = ((down + point.y * tall) / 2.0).round() as u16;
        Rect::new(area.x + x, area.y + y, label, 1)
    };
    for spread in [by_angle, by_row] {
        let places: Vec<Rect> = (0..count)
            .map(|index| place(spread(index, count)))
            .collect();
        if are_apart(&places) {
            return Some(places);
        }
    }
    None
}

/// At equal angles. Four make a square rather than a diamond.
fn by_angle(index: usize, count: usize) -> Point {
    let turn = if count == 4 { 0.5 } else { 0.0 };
    let (sin, cos) = (TAU * (index as f64 + turn) / count as f64).sin_cos();
    Point { x: sin, y: -cos }
}

/// At equal heights, down the right side and up the left.
fn by_row(index: usize, count: usize) -> Point {
    let half = count.div_ceil(2);
    let is_right = index < half;
    let row = if is_right { index } else { count - 1 - index };
    let last_row = half.max(2) - 1;
    let y = 2.0 * row as f64 / last_row as f64 - 1.0;
    let reach = (1.0 - 0.8 * y * y).sqrt();
    let x = if is_right { reach } else { -reach };
    Point { x, y }
}

/// Whether there is a column between any two places in a row.
fn are_apart(places: &[Rect]) -> bool {
    for (index, place) in places.iter().enumerate() {
        for earlier in &places[..index] {
            let with_margin = Rect {
                x: earlier.x.saturating_sub(1),
                width: earlier.width + 2,
                ..*earlier
            };
            if place.intersects(with_margin) {
                return false;
            }
        }
    }
    true
}
