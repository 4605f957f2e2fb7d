//! What a solution rests on, for a reader who has no command line.

use crate::alloc::Panes;
use crate::explain::Scene;
use crate::pipeline::Build;
use crate::support::words::join;
use crate::trace::Cursor;

/// The notes on the input without their hints at flags, and what the tables take for granted.
pub fn list(build: &Build) -> Vec<String> {
    let program = &build.program;
    let mut premises: Vec<String> = program
        .overflow
        .iter()
        .map(|overflow| format!("Warning: {overflow}"))
        .collect();
    premises.extend(build.notes().iter().filter_map(|note| without_flags(note)));

    let entry = &program.functions[program.entry];
    let is_said = premises
        .iter()
        .any(|premise| premise.starts_with("Live at exit"));
    if !entry.results.is_empty() && !is_said {
        premises.push(format!(
            "Live at exit: {}.",
            join(entry.results.iter().map(|&var| entry.name_of(var)), ", ")
        ));
    }
    // The table of descriptors has the machine's names for the registers, and the result does not.
    if build.settings.allocator.panes == Panes::Descriptors {
        let names = Scene::new(build, program.entry, &Cursor::default()).register_names();
        if !names.is_empty() {
            premises.push(format!("Registers: {}.", names.join(", ")));
        }
    }
    premises
}

/// A note names the flag that changes its guess in parentheses. One that has a flag anywhere else
/// is about nothing but that.
fn without_flags(note: &str) -> Option<String> {
    let mut text = note.to_owned();
    if let Some((before, hint)) = note.rsplit_once(" (--")
        && let Some((_, after)) = hint.rsplit_once(')')
    {
        text = format!("{before}{after}");
    }
    let is_about_a_flag =
        text.starts_with("--") || text.contains(" the flag") || text.contains("such lines");
    (!is_about_a_flag).then_some(text)
}
