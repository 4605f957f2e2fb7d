//! What the panes work out once for a round, because it takes all of the round's steps to know.

use std::cell::RefCell;
use std::hash::Hash;
use std::sync::Arc;

use ratatui::layout::Size;
use rustc_hash::FxHashMap;

use super::panes::{Drawing, Plan, widest_label, widest_set};
use crate::explain::Scene;
use crate::trace::RoundId;

/// The drawings of more sizes than this are not kept, as a window is resized.
const MOST_DRAWINGS: usize = 32;

/// It belongs to one function of one recording.
#[derive(Default)]
pub struct Memo {
    plans: Known<RoundId, Option<Arc<Plan>>>,
    drawings: Known<(RoundId, Size), Option<Arc<Drawing>>>,
    labels: Known<RoundId, u16>,
    sets: Known<RoundId, u16>,
}

type Known<Key, Value> = RefCell<FxHashMap<Key, Value>>;

fn recall<Key: Eq + Hash, Value: Clone>(
    known: &Known<Key, Value>,
    key: Key,
    work: impl FnOnce() -> Value,
) -> Value {
    known.borrow_mut().entry(key).or_insert_with(work).clone()
}

impl Memo {
    pub fn plan(&self, scene: Scene) -> Option<Arc<Plan>> {
        recall(&self.plans, scene.state.round(), || {
            Plan::of(scene).map(Arc::new)
        })
    }

    pub fn drawing(&self, scene: Scene, plan: &Plan, room: Size) -> Option<Arc<Drawing>> {
        if self.drawings.borrow().len() > MOST_DRAWINGS {
            self.drawings.take();
        }
        recall(&self.drawings, (scene.state.round(), room), || {
            plan.drawing(room).map(Arc::new)
        })
    }

    pub fn widest_label(&self, scene: Scene) -> u16 {
        recall(&self.labels, scene.state.round(), || widest_label(scene))
    }

    pub fn widest_set(&self, scene: Scene) -> u16 {
        recall(&self.sets, scene.state.round(), || widest_set(scene))
    }
}
