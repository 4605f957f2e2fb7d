//! A choice is part of the input: the allocator runs again with it, and alone judges it.

use std::fmt;

/// The user's own answer at the decision that makes step `step`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// `None` is the entry function.
    pub function: Option<String>,
    pub step: usize,
    pub answer: String,
}

/// As `--choose` takes it.
impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(name) = &self.function {
            write!(out, "{name}:")?;
        }
        write!(out, "{}={}", self.step, self.answer)
    }
}
