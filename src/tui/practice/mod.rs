//! Practice: the user predicts each step before it is shown.

mod question;
mod score;

pub use question::{Judgment, end_of_phase, judge, next_question, pose};
pub use score::Practice;
