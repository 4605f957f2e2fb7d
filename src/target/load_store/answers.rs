//! Printing the answers of a program that has no output of its own.

use super::{Convention, Element, Select, Value};
use crate::ir::Answer;
use crate::target::Why;

/// `results` are the places of the entry function's results, which printing spares.
pub fn print_answers(
    asm: &mut dyn Select,
    convention: &Convention,
    answers: &[(String, Answer)],
    results: &[Value],
) {
    asm.draft().site.why = Why::Ending;
    let argument = convention.arguments[0];
    for (position, (name, answer)) in answers.iter().enumerate() {
        asm.announce(position, name);
        match *answer {
            Answer::Result(result) => asm.load(argument, results[result]),
            Answer::Static(id) => asm.load_element(argument, Element::of_static(id)),
        }
        asm.print_result(Value::Register(argument));
    }
}
