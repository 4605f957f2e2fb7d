//! What every layer may use. Nothing here knows what a program is.

pub mod control;
pub mod error;
pub mod indices;
pub mod limits;
pub mod named;
pub mod words;
