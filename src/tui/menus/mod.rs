//! What the menus, texts and prompts offer. Each is a function of what it shows.

mod choice;
mod lists;
mod notes;
mod options;
mod spills;
mod why;

pub use choice::{alternatives, nearest_choice, outcome};
pub use lists::{exports, functions, names_to_follow, names_to_select, pasted, samples};
pub use notes::{notes, step_question};
pub use options::{inputs_question, options};
pub use why::questions;
