//! What says where the user is, and what asks where to go.

use crate::explain::Scene;
use crate::tui::effect::{Asked, Question};
use crate::tui::place::View;
use crate::tui::recorded::Request;

/// The `errors` of the saved file, how the input was read with every guess, and the command line
/// for this screen.
pub fn notes(scene: Scene, request: &Request, errors: Option<&str>) -> String {
    let errors = errors.map_or(String::new(), |errors| format!("{errors}\n\n"));
    let notes = scene.build.reading_and_notes().join("\n");
    let mut command = request.command_line();
    let program = &scene.build.program;
    if scene.unit != program.entry {
        let name = shlex::try_quote(&program.functions[scene.unit].name).unwrap_or_default();
        command += &format!(" --function {name}");
    }
    let step = scene.step;
    format!("{errors}{notes}\n\nTo open this screen again:\n{command} --step {step}")
}

pub fn step_question(scene: Scene, view: View) -> Question {
    let words = match view {
        View::Run => "Go to where how many instructions have been executed?".to_owned(),
        _ => format!("Go to which step, 0 to {}?", scene.trace.last_step()),
    };
    Question::new(Asked::Step, words)
}
