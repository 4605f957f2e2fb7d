//! For tests: the states that the allocator itself goes through, to hold a replay against.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::State;

/// By the name of a function: its recorder's state after each event.
pub type Witnessed = BTreeMap<String, Vec<State>>;

thread_local! {
    static WITNESSED: RefCell<Option<Witnessed>> = const { RefCell::new(None) };
}

/// Runs `work`, and also returns the states of what it records.
pub fn watch<T>(work: impl FnOnce() -> T) -> (T, Witnessed) {
    WITNESSED.set(Some(Witnessed::new()));
    let result = work();
    (result, WITNESSED.take().unwrap_or_default())
}

pub(super) fn see(function: &str, state: &State) {
    WITNESSED.with_borrow_mut(|witnessed| {
        if let Some(witnessed) = witnessed {
            witnessed
                .entry(function.to_owned())
                .or_default()
                .push(state.clone());
        }
    });
}
