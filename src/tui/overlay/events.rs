//! The list of a function's events, which can be searched.

use std::sync::Arc;
use std::time::Duration;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use super::input::{Key, Reply, Then};
use super::popup::popup;
use crate::explain::Scene;
use crate::pipeline::Build;
use crate::support::control::Control;
use crate::support::error::Result;
use crate::support::words::count;
use crate::trace::{Cursor, Trace};
use crate::tui::draw::{Hit, Pen, row, take_bottom, width_of, window};
use crate::tui::effect::Effect;
use crate::tui::job::Job;

pub struct EventList {
    query: String,
    /// The steps that match, unless all do.
    matches: Option<Vec<usize>>,
    search: Option<Job<Vec<usize>>>,
    /// A position in the list.
    selected: usize,
}

impl EventList {
    /// A list of some steps, or of all, with the one at `step` or else the next selected.
    pub fn new(matches: Option<Vec<usize>>, step: usize) -> Self {
        let selected = match &matches {
            Some(steps) => {
                let earlier = steps.partition_point(|&other| other < step);
                earlier.min(steps.len().saturating_sub(1))
            }
            None => step.saturating_sub(1),
        };
        Self {
            query: String::new(),
            matches,
            search: None,
            selected,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.search.is_some()
    }

    /// Takes the result of the search, waiting for it no longer than `patience`.
    pub fn work(&mut self, patience: Duration) {
        if let Some(search) = &self.search
            && let Some(found) = search.wait(patience)
        {
            self.matches = found.ok();
            self.search = None;
            self.selected = 0;
        }
    }

    fn length(&self, trace: &Trace) -> usize {
        self.matches.as_ref().map_or(trace.last_step(), Vec::len)
    }

    /// The step at a position in the list.
    fn step(&self, index: usize) -> Option<usize> {
        match &self.matches {
            Some(steps) => steps.get(index).copied(),
            None => Some(index + 1),
        }
    }

    pub fn press(&mut self, key: Key, build: &Arc<Build>, unit: usize) -> Reply {
        if key.code == KeyCode::Enter {
            return self.take();
        }
        if key.edits(&mut self.query) {
            self.start_search(build, unit);
        } else {
            let length = self.length(&build.units[unit].trace);
            key.moves(&mut self.selected, length);
        }
        Reply::Stay(Then::Nothing)
    }

    pub fn paste(&mut self, text: &str, build: &Arc<Build>, unit: usize) {
        self.query += text;
        self.start_search(build, unit);
    }

    fn start_search(&mut self, build: &Arc<Build>, unit: usize) {
        let build = build.clone();
        let query = self.query.to_lowercase();
        self.search = Some(Job::start(move |control| {
            search(&build, unit, &query, control)
        }));
    }

    /// A click selects an event, and a second one goes to it.
    pub fn click(&mut self, index: usize) -> Reply {
        if index == self.selected {
            return self.take();
        }
        self.selected = index;
        Reply::Stay(Then::Nothing)
    }

    fn take(&self) -> Reply {
        match self.step(self.selected) {
            Some(step) => Reply::Close(Then::Do(Effect::Jump(step))),
            None => Reply::Stay(Then::Nothing),
        }
    }

    /// The sentences are made by replay, which starts from `cursor` if that is near.
    pub fn draw(&self, pen: &mut Pen, area: Rect, cursor: &Cursor) {
        let scene = pen.scene;
        let theme = pen.theme;
        let length = self.length(scene.trace);
        let legend = match &self.search {
            Some(search) => format!("searching: step {}", search.progress()),
            None => count(length, "event"),
        };
        let mut inside = popup(pen, area, u16::MAX, usize::MAX, "Events", &legend);
        pen.put_row(
            &mut inside,
            &format!("Search: {}█", self.query),
            theme.strong,
        );
        let mut below = take_bottom(&mut inside, 4);
        let numbers = width_of(&scene.trace.last_step().to_string());
        let mut cursor = cursor.clone();
        for (line, index) in window(self.selected, length, inside.height).enumerate() {
            let Some(step) = self.step(index) else {
                break;
            };
            cursor.seek(scene.trace, step);
            let sentence = Scene::new(scene.build, scene.unit, &cursor).sentence();
            let is_selected = index == self.selected;
            let mut at = row(inside, line);
            pen.clickable(at, Hit::Item(index));
            let style = theme.active_if(is_selected, theme.muted);
            pen.right(&mut at, numbers, &cursor.step().to_string(), style);
            pen.cell(&mut at, 9, cursor.state().phase().name(), theme.muted);
            let style = theme.active_if(is_selected, theme.plain);
            pen.put(&mut at, &sentence.replace('`', ""), style);
            if is_selected {
                pen.paragraph(&mut below, &pen.prose(&sentence, theme.strong), 0);
            }
        }
    }
}

/// The steps whose phase and sentence contain `query`, which is in lower case.
fn search(build: &Build, unit: usize, query: &str, control: &Control) -> Result<Vec<usize>> {
    let mut steps = Vec::new();
    build.units[unit].trace.replay(|cursor| {
        let phase = cursor.state().phase().name();
        let sentence = Scene::new(build, unit, cursor).sentence();
        if format!("{phase} {sentence}").to_lowercase().contains(query) {
            steps.push(cursor.step());
        }
        control.report(cursor.step() as u64)
    })?;
    Ok(steps)
}
