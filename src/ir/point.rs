//! Points between and inside statements, for lifetimes that are intervals.

/// A statement reads at one point and writes at the next, so a name that it reads last can share
/// its place with the one that it writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point(u32);

impl Point {
    /// Before the first statement.
    pub const ENTRY: Self = Self(0);

    /// Where statement `at` reads its operands. Past the last statement, that is the exit.
    pub fn reading(at: usize) -> Self {
        Self(2 * at as u32 + 1)
    }

    /// Where statement `at` writes its result.
    pub fn writing(at: usize) -> Self {
        Self(2 * at as u32 + 2)
    }

    /// The statement that it is in, unless it is the entry.
    pub fn statement(self) -> Option<usize> {
        Some(self.0.checked_sub(1)? as usize / 2)
    }

    /// Its place on an axis that begins at the entry and has two points for each statement.
    pub fn offset(self) -> u32 {
        self.0
    }
}
