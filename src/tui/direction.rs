//! Which way a key moves.

/// Back is also up, slower and fewer; forward is also down, faster and more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Back,
    Forward,
}

impl Direction {
    /// The position that is `by` away from `from`, or the nearest that a `usize` can hold.
    pub fn moved(self, from: usize, by: usize) -> usize {
        match self {
            Self::Back => from.saturating_sub(by),
            Self::Forward => from.saturating_add(by),
        }
    }

    /// The neighbor of `current` in a ring. What is not in the ring counts as its first.
    pub fn next_in<T: PartialEq + Copy>(self, ring: &[T], current: T) -> T {
        let at = ring.iter().position(|&each| each == current).unwrap_or(0);
        let by = match self {
            Self::Back => ring.len() - 1,
            Self::Forward => 1,
        };
        ring[(at + by) % ring.len()]
    }
}
