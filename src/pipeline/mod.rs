//! The driver: from a program and the settings to traces, checked allocations and machine code.

mod build;
pub mod compare;
mod record;
mod settings;

pub use build::Build;
pub use record::{Checked, Draft};
pub use settings::Settings;
