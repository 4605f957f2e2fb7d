//! The questions that can be asked at a step.

use rustc_hash::FxHashSet;

use super::spills::spilled;
use crate::explain::Scene;
use crate::explain::why::Answer;
use crate::ir::Var;
use crate::tui::effect::Effect;
use crate::tui::keys::Action;
use crate::tui::overlay::{Item, Menu, Pick};
use crate::tui::place::{Place, View};

pub fn questions(scene: Scene, place: Place, selected: Option<Var>) -> Menu {
    let is_on_code = place.view != View::Source && place.line < scene.function().stmts.len();
    let line = is_on_code.then_some(place.line);
    let mut answers = match selected {
        Some(var) => scene.answers(Some(var), line),
        None => general_answers(scene, line),
    };
    let mut in_memory = scene.why_in_memory();
    if selected.is_none() && !in_memory.is_empty() {
        // A small screen shows few questions, and the line of variables in memory points here.
        answers.insert(answers.len().min(1), in_memory.remove(0));
    }
    answers.extend(in_memory);
    let mut asked = FxHashSet::default();
    let mut items = Vec::new();
    for answer in answers {
        if asked.insert(answer.question.clone()) {
            items.push(item(answer));
        }
    }
    let select = Pick::Close(Effect::Act(Action::Select));
    let how = "Choose any name, then press w again. The arrows ↑ ↓ choose the line.";
    items.push(Item::new("Ask about another name", "", select).with_detail(how));
    Menu::new(Action::Why, "Why?", items)
}

/// With no name selected: about the line, about whatever spills, and about the names of the event
/// and of the line.
fn general_answers(scene: Scene, line: Option<usize>) -> Vec<Answer> {
    let function = scene.function();
    let mut subjects = scene.focus().vars;
    if let Some(line) = line {
        function.stmts[line].op.mentions(|var| subjects.push(var));
    }
    let exists = |var: &Var| var.index() < function.vars.len();
    let mut spills: Vec<Var> = spilled(scene.trace).filter(exists).take(6).collect();
    // The spill of the name at hand is asked about first.
    if let Some(&first) = subjects.first()
        && spills.contains(&first)
    {
        spills.insert(0, first);
    }

    let mut answers: Vec<Answer> = scene.why_merged().into_iter().collect();
    answers.extend(scene.answers(None, line));
    for var in spills {
        answers.extend(scene.why_spilled(function.root(var)));
        answers.extend(scene.why_candidate(var));
    }
    for var in subjects.into_iter().take(4) {
        answers.extend(scene.answers(Some(var), line));
    }
    answers
}

fn item(answer: Answer) -> Item {
    let (aside, pick) = match answer.step {
        Some(step) => (format!("step {step}"), Pick::Close(Effect::Jump(step))),
        None => (String::new(), Pick::Nothing),
    };
    Item::new(answer.question, aside, pick).with_detail(answer.answer)
}
