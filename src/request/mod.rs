//! What the user asks for, in the terms that the command line and the stepper share.

mod samples;
mod source;

pub use samples::{SAMPLES, Sample};
pub use source::Source;
