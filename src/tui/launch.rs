//! What the command line asks of the stepper.

use super::place::View;
use super::recorded::Request;
use crate::front::Options;
use crate::pipeline::Settings;
use crate::request::{SAMPLES, Source};

/// What to open, and where.
#[derive(Default)]
pub struct Launch {
    /// Without one, the samples are offered.
    pub source: Option<Source>,
    pub options: Options,
    pub settings: Settings,
    pub function: Option<String>,
    pub step: Option<usize>,
    pub view: Option<View>,
    pub ascii: bool,
    pub mono: bool,
    /// How many instructions a run may execute.
    pub max_steps: u64,
}

impl Launch {
    /// What to record first.
    pub(super) fn request(&self) -> Request {
        Request {
            source: self.source.clone().unwrap_or_else(|| SAMPLES[0].source()),
            options: self.options.clone(),
            settings: self.settings.clone(),
        }
    }
}
