//! Printing the answers of a program that has no output of its own.

use super::{Convention, Element, Select, Value};
use crate::ir::Answer;
use crate::target::Why;

/// `results` are the places of the entry function's results.
pub fn print_answers(
    asm: &mut dyn Select,
    convention: &Convention,
    answers: &[(String, Answer)],
    mut results: Vec<Value>,
) {
    asm.draft().site.why = Why::Ending;
    rescue(asm, convention, &mut results);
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

/// Printing destroys the first argument register and the result register, in which `tuned` may have
/// left results. This moves them to safety.
fn rescue(asm: &mut dyn Select, convention: &Convention, results: &mut [Value]) {
    let destroyed = [convention.arguments[0], convention.result].map(Value::Register);
    for (endangered, refuge) in destroyed.into_iter().zip(asm.refuges()) {
        if results.contains(&endangered) {
            asm.load(refuge, endangered);
        }
        for result in results.iter_mut() {
            if *result == endangered {
                *result = Value::Register(refuge);
            }
        }
    }
}
