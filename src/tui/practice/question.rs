//! Which steps are asked about, in what words, and whether an answer is right.

use crate::explain::Scene;
use crate::explain::wheel::is_choice;
use crate::front::options::names;
use crate::ir::sets::Set;
use crate::support::words::list;
use crate::trace::{Event, LivenessStep};
use crate::tui::effect::{Asked, Effect, Question};
use crate::tui::place::{Place, View};

/// What an answer comes to.
pub enum Judgment {
    Right,
    /// With the reason.
    Wrong(String),
    /// It is not the allocator's own choice, and is right if the allocator accepts it. This is the
    /// answer as `--choose` takes it.
    ToBeTried(String),
}

/// The next step worth predicting: a choice, or a live set of the first round that the statement
/// affects.
pub fn next_question(scene: Scene) -> Option<usize> {
    (scene.step + 1..=scene.trace.last_step()).find(|&step| is_question(scene, step))
}

fn is_question(scene: Scene, step: usize) -> bool {
    let Some(Event::Liveness(LivenessStep::Live {
        live_in,
        live_out,
        old_in,
        ..
    })) = scene.trace.event(step)
    else {
        return is_choice(scene.trace, step);
    };
    let second_round = scene.trace.facts().rounds.get(1);
    let is_in_first_round = second_round.is_none_or(|round| step < round.start);
    is_in_first_round && live_in != old_in && scene.members(live_in) != scene.members(live_out)
}

/// The last step of the phase that the next step is in.
pub fn end_of_phase(scene: Scene) -> usize {
    let mut segments = scene.trace.segments().iter();
    let next = segments.find(|segment| segment.first > scene.step + 1);
    next.map_or(scene.trace.last_step(), |segment| segment.first - 1)
}

/// Asks about the next step, and shows the place that it is about.
pub fn pose(scene: Scene, place: &mut Place) -> Effect {
    let words = match scene.trace.event(scene.step + 1) {
        Some(Event::Liveness(LivenessStep::Live { stmt, live_out, .. })) => {
            place.view = View::Liveness;
            place.line = stmt.index();
            let sweep = scene.state.liveness().sweep;
            let number = scene.number(stmt.index());
            let out = scene.braces(scene.members(live_out));
            format!(
                "In sweep {sweep}, out[{number}] is {out} so far. What is in[{number}]? \
                 (names, or none)"
            )
        }
        _ => {
            place.view = View::Allocate;
            let decision = scene.decision();
            decision
                .map(|decision| decision.question)
                .unwrap_or_default()
        }
    };
    Effect::Ask(Question::new(Asked::Practice, words))
}

/// Judges an answer about the next step.
pub fn judge(scene: Scene, answer: &str) -> Judgment {
    let next = scene.trace.event(scene.step + 1);
    if let Some(Event::Liveness(LivenessStep::Live { live_in, .. })) = next {
        return judge_set(scene, answer, live_in);
    }
    if answer.is_empty() {
        return Judgment::Wrong("no answer was given".into());
    }
    let own = scene.decision().and_then(|decision| decision.own);
    if own.as_deref() == Some(answer) {
        Judgment::Right
    } else {
        Judgment::ToBeTried(answer.replace(' ', ""))
    }
}

fn judge_set(scene: Scene, answer: &str, set: Set) -> Judgment {
    let given = names(answer);
    let given: Vec<&str> = given.iter().map(String::as_str).collect();
    let live: Vec<&str> = scene
        .members(set)
        .iter()
        .map(|&var| scene.name(var))
        .collect();
    let missing = without(&live, &given);
    let extra = without(&given, &live);
    let mut faults = Vec::new();
    if !missing.is_empty() {
        faults.push(format!("it lacks {}", list(missing)));
    }
    if !extra.is_empty() {
        faults.push(format!("{} should not be there", list(extra)));
    }
    if faults.is_empty() {
        Judgment::Right
    } else {
        Judgment::Wrong(faults.join(", and "))
    }
}

fn without<'a>(names: &[&'a str], others: &[&str]) -> Vec<&'a str> {
    names
        .iter()
        .copied()
        .filter(|name| !others.contains(name))
        .collect()
}
