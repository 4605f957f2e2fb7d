//! Where the walk stands: the function, the step and the selected name.

use super::bookmark::Bookmark;
use super::functions::{most_to_see, other_spill};
use super::lines::{follow_event, lines, natural_view};
use super::memo::Memo;
use super::navigate;
use super::panes::Graph;
use crate::explain::Scene;
use crate::ir::Var;
use crate::pipeline::Build;
use crate::trace::Cursor;
use crate::tui::direction::Direction;
use crate::tui::effect::Effect;
use crate::tui::keys::Action;
use crate::tui::place::{Place, View};
use crate::tui::recorded::{Reason, Recording};

pub struct Walk {
    /// The function, by its position in the program.
    unit: usize,
    cursor: Cursor,
    selected: Option<Var>,
    /// Whether a step goes to the next event of the selected name.
    is_following: bool,
    /// How often the user has asked for the graph's next form.
    graph_turns: usize,
    memo: Memo,
}

impl Walk {
    /// At the start of a function.
    pub fn new(unit: usize) -> Self {
        Self {
            unit,
            cursor: Cursor::default(),
            selected: None,
            is_following: false,
            graph_turns: 0,
            memo: Memo::default(),
        }
    }

    pub fn scene<'a>(&'a self, build: &'a Build) -> Scene<'a> {
        Scene::new(build, self.unit, &self.cursor)
    }

    pub fn unit(&self) -> usize {
        self.unit
    }

    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    pub fn selected(&self) -> Option<Var> {
        self.selected
    }

    /// The selected name, if it is being followed.
    pub fn followed(&self) -> Option<Var> {
        if self.is_following {
            self.selected
        } else {
            None
        }
    }

    pub(super) fn memo(&self) -> &Memo {
        &self.memo
    }

    pub(super) fn graph(&self) -> Graph<'_> {
        Graph {
            memo: &self.memo,
            turns: self.graph_turns,
        }
    }

    /// Starts over in another function.
    pub fn open_function(&mut self, unit: usize) {
        *self = Self::new(unit);
    }

    /// Selects a name, or none, and stops following.
    pub fn select(&mut self, var: Option<Var>) {
        self.selected = var;
        self.is_following = false;
    }

    pub fn follow(&mut self, var: Var) {
        self.selected = Some(var);
        self.is_following = true;
    }

    /// Starts or stops following the selected name.
    pub fn toggle_following(&mut self) {
        self.is_following = !self.is_following;
    }

    /// A click selects a name, and a second one lets it go unless it is being followed.
    pub fn click(&mut self, var: Var) {
        if self.selected == Some(var) && !self.is_following {
            self.selected = None;
        } else {
            self.selected = Some(var);
        }
    }

    /// Goes to a step. A view that the user has chosen stays until the phase asks for another.
    pub fn go(&mut self, step: usize, recording: &Recording, place: &mut Place) {
        let build = &recording.build;
        let before = natural_view(self.scene(build));
        let is_fresh = self.cursor.step() == 0 || place.view == View::Source;
        self.cursor.seek(&build.units[self.unit].trace, step);
        // A name that a rewrite adds does not exist before it.
        let names = self.scene(build).function().vars.len();
        if self.selected.is_none_or(|var| var.index() >= names) {
            self.select(None);
        }
        if place.view.shows_trace() {
            let scene = self.scene(build);
            if is_fresh || natural_view(scene) != before {
                place.view = natural_view(scene);
            }
            follow_event(scene, recording, place);
        }
    }

    /// Puts the cursor on the line that the event is about.
    pub fn show(&self, recording: &Recording, place: &mut Place) {
        follow_event(self.scene(&recording.build), recording, place);
    }

    /// Handles an action of the walk's own. `count` is the number that was typed before it.
    pub fn act(
        &mut self,
        action: Action,
        count: Option<usize>,
        recording: &Recording,
        place: &mut Place,
    ) -> Option<Effect> {
        let scene = self.scene(&recording.build);
        let times = count.unwrap_or(1).max(1);
        let goal = match action {
            Action::Mode => {
                self.graph_turns += 1;
                return None;
            }
            Action::Step(direction) => match self.followed_steps(&recording.build) {
                Some(steps) => navigate::by_followed(scene, steps, direction, times),
                None => Ok(direction.moved(scene.step, times)),
            },
            Action::Phase(direction) => Ok(navigate::by_phases(scene, direction, times)),
            Action::Round(direction) => navigate::by_rounds(scene, direction, times),
            Action::Spill(direction) => {
                let here = navigate::by_spills(scene, direction, times);
                if here.is_err()
                    && let Some(elsewhere) = other_spill(scene, direction)
                {
                    return Some(elsewhere);
                }
                here
            }
            Action::Edge(direction) => Ok(navigate::edge(scene, direction)),
            Action::GoTo => Ok(count?),
            _ => return None,
        };
        match goal {
            Ok(step) => {
                self.go(step, recording, place);
                None
            }
            Err(why) => Some(Effect::refuse(why)),
        }
    }

    pub fn move_line(
        &mut self,
        direction: Direction,
        by: usize,
        recording: &Recording,
        place: &mut Place,
    ) {
        let scene = self.scene(&recording.build);
        let lines = lines(scene, recording, place.view);
        place.move_line(direction, by, lines);
        // A bare graph has no lines, so the cursor goes from node to node.
        if place.view == View::Allocate && scene.function().graph.is_some() && lines > 0 {
            self.selected = Some(Var::new(place.line));
        }
    }

    /// The steps that concern the name that is being followed, if one is.
    pub fn followed_steps(&self, build: &Build) -> Option<Vec<usize>> {
        Some(navigate::steps_about(self.scene(build), self.followed()?))
    }

    /// Leaves the `old` build, and finds the same function, name and step in a new recording.
    pub fn carry_over(
        &mut self,
        old: &Build,
        recording: &Recording,
        reason: Reason,
        place: &mut Place,
    ) {
        let bookmark = Bookmark::new(self.scene(old), self.selected);
        let build = &recording.build;
        self.unit = match reason {
            Reason::Opened => most_to_see(build),
            _ => bookmark.function_in(&build.program),
        };
        self.selected = bookmark.name_in(&build.program.functions[self.unit]);
        self.cursor = Cursor::default();
        self.memo = Memo::default();
        let step = match reason {
            Reason::Choice(step) | Reason::Answer(step) => step,
            Reason::Opened => 0,
            Reason::Settings | Reason::Saved => bookmark.step_in(&build.units[self.unit].trace),
        };
        self.go(step, recording, place);
    }
}
