//! Playing: a step forward on every beat.

use std::time::Duration;

use super::direction::Direction;

/// Steps a second.
const SPEEDS: [u32; 7] = [1, 2, 3, 6, 12, 30, 60];

pub struct Player {
    is_playing: bool,
    /// A position in `SPEEDS`.
    speed: usize,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            is_playing: false,
            speed: 2,
        }
    }
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn play(&mut self) {
        self.is_playing = true;
    }

    /// Stops, and says whether it was playing.
    pub fn pause(&mut self) -> bool {
        std::mem::take(&mut self.is_playing)
    }

    pub fn change_speed(&mut self, direction: Direction) {
        self.speed = direction.moved(self.speed, 1).min(SPEEDS.len() - 1);
    }

    pub fn steps_a_second(&self) -> u32 {
        SPEEDS[self.speed]
    }

    /// The time from one step to the next.
    pub fn beat(&self) -> Duration {
        Duration::from_secs(1) / self.steps_a_second()
    }
}
