//! The step that a key goes to, or the words for why there is none.

use std::convert::Infallible;

use super::functions::spills;
use crate::explain::Scene;
use crate::ir::Var;
use crate::tui::direction::Direction;

pub fn edge(scene: Scene, direction: Direction) -> usize {
    match direction {
        Direction::Back => 0,
        Direction::Forward => scene.trace.last_step(),
    }
}

pub fn by_phases(scene: Scene, direction: Direction, times: usize) -> usize {
    let firsts = scene.trace.segments().iter().map(|segment| segment.first);
    among(firsts, scene.step, direction, times).unwrap_or(edge(scene, direction))
}

pub fn by_rounds(scene: Scene, direction: Direction, times: usize) -> Result<usize, String> {
    let rounds = &scene.trace.facts().rounds;
    let firsts = rounds.iter().map(|round| round.start + 1);
    among(firsts, scene.step, direction, times).ok_or_else(|| lacking("round", direction))
}

pub fn by_spills(scene: Scene, direction: Direction, times: usize) -> Result<usize, String> {
    among(spills(scene.trace), scene.step, direction, times)
        .ok_or_else(|| lacking("spill", direction))
}

/// Among the `steps` of a name that is being followed.
pub fn by_followed(
    scene: Scene,
    steps: Vec<usize>,
    direction: Direction,
    times: usize,
) -> Result<usize, String> {
    among(steps.into_iter(), scene.step, direction, times)
        .ok_or_else(|| lacking("event of this name", direction))
}

/// The `times`-th of some rising steps on one side of `here`, or the last there is.
fn among(
    steps: impl Iterator<Item = usize>,
    here: usize,
    direction: Direction,
    times: usize,
) -> Option<usize> {
    match direction {
        Direction::Forward => steps.filter(|&step| step > here).take(times).last(),
        Direction::Back => {
            let earlier: Vec<usize> = steps.take_while(|&step| step < here).collect();
            earlier.get(earlier.len().saturating_sub(times)).copied()
        }
    }
}

fn lacking(what: &str, direction: Direction) -> String {
    match direction {
        Direction::Back => format!("There is no earlier {what}."),
        Direction::Forward => format!("There is no later {what}."),
    }
}

/// The steps that concern a name or a part of it.
pub fn steps_about(scene: Scene, var: Var) -> Vec<usize> {
    let root = scene.function().root(var);
    let mut steps = Vec::new();
    let Ok(()) = scene.trace.replay::<Infallible>(|cursor| {
        let then = Scene::new(scene.build, scene.unit, cursor);
        let vars = then.focus().vars;
        if vars.iter().any(|&var| then.function().root(var) == root) {
            steps.push(cursor.step());
        }
        Ok(())
    });
    steps
}
