//! Cells, labels and lines. Distances are in dots, of which a cell has two across and four down, so
//! that they are the same in both directions.

use std::ops::Sub;

use super::Canvas;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Cell {
    pub column: i32,
    pub row: i32,
}

impl Cell {
    pub(super) fn is_on(self, canvas: Canvas) -> bool {
        (0..canvas.columns.into()).contains(&self.column)
            && (0..canvas.rows.into()).contains(&self.row)
    }
}

/// A place, or the way from one place to another.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

impl Point {
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` turns one way from it, and negative if the other.
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn cell(self) -> Cell {
        Cell {
            column: (self.x / 2.0).floor() as i32,
            row: (self.y / 4.0).floor() as i32,
        }
    }
}

/// The cells that a node's label may take.
#[derive(Clone, Copy, PartialEq)]
pub struct Label {
    pub first: Cell,
    pub width: i32,
}

impl Label {
    /// As near to a middle column and a row as the canvas allows.
    pub(super) fn at(column: i32, row: i32, width: u16, canvas: Canvas) -> Self {
        let width = i32::from(width);
        let first = Cell {
            column: (column - width / 2).clamp(0, i32::from(canvas.columns) - width),
            row: row.clamp(0, i32::from(canvas.rows) - 1),
        };
        Self { first, width }
    }

    pub(super) fn middle_column(self) -> i32 {
        self.first.column + self.width / 2
    }

    /// Where its lines meet.
    pub fn middle(self) -> Point {
        Point {
            x: f64::from(2 * self.middle_column()) + 0.5,
            y: f64::from(4 * self.first.row) + 1.9,
        }
    }

    pub fn covers(self, cell: Cell) -> bool {
        cell.row == self.first.row && (0..self.width).contains(&(cell.column - self.first.column))
    }

    /// Whether there is no free column between the two.
    pub(super) fn touches(&self, other: &Self) -> bool {
        self.first.row == other.first.row
            && self.first.column <= other.first.column + other.width
            && other.first.column <= self.first.column + self.width
    }

    /// How far it is from the straight line between two points; not positive if they meet.
    pub(super) fn distance_to(self, from: Point, to: Point) -> f64 {
        let half = Point {
            x: f64::from(self.width),
            y: 2.0,
        };
        let center = Point {
            x: f64::from(2 * self.first.column) + half.x,
            y: self.middle().y,
        };
        let way = to - from;
        // They are apart if there is a gap sideways, up and down, or across the line.
        let sideways = (2.0 * center.x - from.x - to.x).abs() / 2.0 - way.x.abs() / 2.0 - half.x;
        let upright = (2.0 * center.y - from.y - to.y).abs() / 2.0 - way.y.abs() / 2.0 - half.y;
        let reach = half.x * way.y.abs() + half.y * way.x.abs();
        let across = (way.cross(center - from).abs() - reach) / way.length().max(1.0);
        sideways.max(upright).max(across)
    }
}

/// A line from the middle of one label to that of another.
#[derive(Clone, Copy)]
pub struct Curve {
    from: Point,
    to: Point,
    /// How far its middle is from straight.
    pub bend: f64,
}

impl Curve {
    pub(super) fn new(from: Label, to: Label, bend: f64) -> Self {
        Self {
            from: from.middle(),
            to: to.middle(),
            bend,
        }
    }

    /// The way from its start to its end.
    pub fn way(&self) -> Point {
        self.to - self.from
    }

    /// The point that both handles of a cubic curve of about this shape go to.
    pub fn control(&self) -> Point {
        let way = self.way();
        let out = self.bend * 4.0 / 3.0 / way.length().max(1.0);
        Point {
            x: self.from.x + way.x / 2.0 - way.y * out,
            y: self.from.y + way.y / 2.0 + way.x * out,
        }
    }

    /// Its points, one dot apart.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let way = self.way();
        let steps = (way.x.abs().max(way.y.abs()) + self.bend.abs())
            .ceil()
            .max(1.0);
        let bend = self.bend / way.length().max(1.0);
        let from = self.from;
        (0..=steps as u32).map(move |step| {
            let along = f64::from(step) / steps;
            let out = 4.0 * along * (1.0 - along) * bend;
            Point {
                x: from.x + way.x * along - way.y * out,
                y: from.y + way.y * along + way.x * out,
            }
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.points().map(Point::cell)
    }
}
