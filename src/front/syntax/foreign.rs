//! The languages that people paste and rastep does not read, so that a refusal can name them.

use super::sample::LINES;
use crate::front::text::lex::span;
use crate::support::error::{Diagnostic, Error};

const WHAT_IS_READ: &str = "it reads three-address code such as `t1 = a + b`, quadruples, \
                            Bril text, a C subset, the def language and bare graphs";

const TIGER: &[&str] = &[
    "#start_function",
    "assign,",
    "add,",
    "mult,",
    "breq,",
    "brgeq,",
    "array_load,",
];

/// The refusal for a text that did not parse because it is in a language we do not read.
pub fn foreign(text: &str) -> Option<Error> {
    for line in text.lines().map(str::trim).take(LINES) {
        if let Some(language) = language(line) {
            let why = format!("this looks like {language}, which rastep does not read yet");
            let error = Diagnostic::at(span(text, line), why);
            return Some(error.help(WHAT_IS_READ).into());
        }
    }
    None
}

/// The language that a line gives away.
fn language(line: &str) -> Option<&'static str> {
    let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    let has = |marks: &[&str]| marks.iter().any(|mark| line.contains(mark));
    if starts(&["//", "# ", "/*"]) {
        None
    } else if starts(&["define ", "; ModuleID", "target triple"])
        || (starts(&["%"]) && has(&[" i32"]))
    {
        Some("LLVM IR")
    } else if starts(TIGER) {
        Some("Tiger-IR")
    } else if has(&["=>", "⇒"]) && has(&[" r", "load"]) {
        Some("ILOC")
    } else if starts(&["\"functions\"", "{\"functions\""]) {
        Some("Bril's JSON form")
    } else if starts(&[".text", ".globl", "addiu $", "lw $", "li $"]) {
        Some("assembly")
    } else {
        None
    }
}
