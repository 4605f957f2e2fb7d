//! A position in a trace. Going back restores the checkpoint before the goal and replays from
//! there.

use super::{State, Trace};

/// About this many states are kept, evenly spaced.
const CHECKPOINTS: usize = 96;

#[derive(Clone, Debug, Default)]
pub struct Cursor {
    step: usize,
    state: State,
}

impl Trace {
    /// How many of the last round's copies have both sides in one register at the end.
    pub fn copies_in_one_register(&self) -> usize {
        let Some(round) = self.facts().rounds.last() else {
            return 0;
        };
        let end = self.at(self.last_step());
        let sides = round
            .copies
            .iter()
            .map(|copy| [copy.dst, copy.src].map(|var| end.state().register(var)));
        sides
            .filter(|[dst, src]| dst.is_some() && dst == src)
            .count()
    }

    fn spacing(&self) -> usize {
        (self.events.len() / CHECKPOINTS).max(64)
    }

    pub(super) fn checkpoints(&self) -> &[State] {
        self.checkpoints.get_or_init(|| {
            let mut cursor = Cursor::default();
            let take = |step: usize| {
                cursor.replay(self, step);
                cursor.state.clone()
            };
            (0..=self.events.len())
                .step_by(self.spacing())
                .map(take)
                .collect()
        })
    }

    /// A cursor at `step`.
    pub fn at(&self, step: usize) -> Cursor {
        let mut cursor = Cursor::default();
        cursor.seek(self, step);
        cursor
    }

    /// Visits every step in order, with the state after its event.
    pub fn replay<E>(&self, mut visit: impl FnMut(&Cursor) -> Result<(), E>) -> Result<(), E> {
        let mut cursor = Cursor::default();
        while cursor.forward(self) {
            visit(&cursor)?;
        }
        Ok(())
    }
}

impl Cursor {
    pub fn step(&self) -> usize {
        self.step
    }

    /// The state after that many events.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Takes one step, unless the trace is at its end.
    pub fn forward(&mut self, trace: &Trace) -> bool {
        let more = self.step < trace.events.len();
        self.replay(trace, self.step + usize::from(more));
        more
    }

    /// Goes to `step`, or to the end if that is past it.
    pub fn seek(&mut self, trace: &Trace, step: usize) {
        let step = step.min(trace.events.len());
        if step < self.step || step - self.step > trace.spacing() {
            let checkpoint = step / trace.spacing();
            self.state.restore(&trace.checkpoints()[checkpoint]);
            self.step = checkpoint * trace.spacing();
        }
        self.replay(trace, step);
    }

    /// Goes forward to `step` without checkpoints.
    pub fn replay(&mut self, trace: &Trace, step: usize) {
        for event in &trace.events[self.step..step] {
            self.state.apply(event, &trace.facts);
        }
        self.step = step;
    }
}
