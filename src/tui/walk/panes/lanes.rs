//! The bars of the live ranges, side by side. Each name has a lane of its own if there is room.
//! If not, bars that do not overlap share a lane, and each has its name at its top.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::{Class, Var};
use crate::tui::draw::{Pen, width_of};

/// Of a larger live set, only the first names and those at issue get a bar.
const MOST_LIVE: usize = 64;

/// A stretch of statements in which a name is live or written.
#[derive(Clone)]
pub struct Bar {
    pub var: Var,
    pub stmts: Range<usize>,
    /// That of its name, and a space.
    width: u16,
}

#[derive(Default)]
pub struct Lane {
    pub bars: Vec<Bar>,
    pub width: u16,
}

#[derive(Default)]
pub struct Lanes {
    pub lanes: Vec<Lane>,
    pub are_shared: bool,
    /// The bars for which there is no room.
    pub hidden: Vec<Bar>,
}

/// The bars beside some statements, in the order of their tops.
pub fn bars(pen: &Pen, stmts: Range<usize>) -> Vec<Bar> {
    let scene = pen.scene;
    let (function, liveness) = (scene.function(), scene.state.liveness());
    let mut bars: Vec<Bar> = Vec::new();
    let mut latest: FxHashMap<Var, usize> = FxHashMap::default();
    for at in stmts {
        let live_in = liveness.live_in[at];
        let first = scene.members(live_in).iter().take(MOST_LIVE);
        let is_large = scene.members(live_in).len() > MOST_LIVE;
        let at_issue = pen.focus.vars.iter().chain(&pen.selected);
        let at_issue =
            at_issue.filter(|&&var| is_large && scene.trace.facts().pool.has(live_in, var));
        // What is live after a statement is live before it or written by it.
        let written = scene.writes(at);
        let is_shown = |&&var: &&Var| function.class(var) != Class::Memory && !scene.is_hidden(var);
        for &var in first.chain(at_issue).chain(&written).filter(is_shown) {
            match latest.get(&var) {
                Some(&index) if bars[index].stmts.end >= at => bars[index].stmts.end = at + 1,
                _ => {
                    latest.insert(var, bars.len());
                    let width = width_of(&pen.theme.spell(scene.name(var))).min(200) + 1;
                    bars.push(Bar {
                        var,
                        stmts: at..at + 1,
                        width,
                    });
                }
            }
        }
    }
    bars
}

impl Lane {
    fn add(&mut self, bar: Bar) {
        self.width = self.width.max(bar.width);
        self.bars.push(bar);
    }

    fn is_free_for(&self, bar: &Bar) -> bool {
        let is_apart =
            |own: &Bar| own.stmts.end <= bar.stmts.start || bar.stmts.end <= own.stmts.start;
        self.bars.iter().rev().all(is_apart)
    }

    pub fn bar_at(&self, stmt: usize) -> Option<&Bar> {
        self.bars.iter().find(|bar| bar.stmts.contains(&stmt))
    }
}

impl Lanes {
    /// A lane for each name, in the order of the names.
    pub fn separate(bars: &[Bar]) -> Self {
        let mut by_name: BTreeMap<Var, Lane> = BTreeMap::new();
        for bar in bars {
            by_name.entry(bar.var).or_default().add(bar.clone());
        }
        Self {
            lanes: by_name.into_values().collect(),
            ..Self::default()
        }
    }

    /// Each bar in turn takes the free lane that suits it best, while there is `room`.
    pub fn shared(bars: &[Bar], mut room: u16) -> Self {
        let mut all = Self {
            are_shared: true,
            ..Self::default()
        };
        for bar in bars {
            let growth = |lane: &Lane| bar.width.saturating_sub(lane.width);
            let has_name = |lane: &Lane| lane.bars.iter().any(|own| own.var == bar.var);
            let free = all
                .lanes
                .iter_mut()
                .filter(|lane| growth(lane) <= room && lane.is_free_for(bar));
            if let Some(lane) = free.min_by_key(|lane| (growth(lane), !has_name(lane), lane.width))
            {
                room -= growth(lane);
                lane.add(bar.clone());
            } else if bar.width <= room {
                room -= bar.width;
                all.lanes.push(Lane {
                    bars: vec![bar.clone()],
                    width: bar.width,
                });
            } else {
                all.hidden.push(bar.clone());
            }
        }
        all
    }

    /// Those that fit in `room`: first the bars at issue, then those at the cursor.
    pub fn chosen(pen: &Pen, mut bars: Vec<Bar>, room: u16) -> Self {
        bars.sort_by_cached_key(|bar| {
            let distance = bar.stmts.start.saturating_sub(pen.line)
                + pen.line.saturating_sub(bar.stmts.end - 1);
            (
                !pen.is_focused(bar.var) && !pen.is_selected(bar.var),
                distance,
            )
        });
        Self::shared(&bars, room)
    }

    pub fn width(&self) -> u16 {
        self.lanes
            .iter()
            .fold(0, |width, lane| (width + lane.width).min(10_000))
    }
}
