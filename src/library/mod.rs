//! The library's public face: just enough to allocate and to drive the stepper without a terminal.

mod arguments;
mod program;
mod stepper;

pub use program::Program;
pub use stepper::Stepper;
