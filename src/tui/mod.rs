use crate::error::Result;
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum View {
    Run,
}
pub struct Launch {
    pub source: Option<crate::source::Source>,
    pub options: crate::front::Options,
    pub settings: crate::pipeline::Settings,
    pub function: Option<String>,
    pub step: Option<usize>,
    pub view: Option<View>,
    pub ascii: bool,
    pub mono: bool,
    pub max_steps: u64,
}
pub fn run(_: Launch) -> Result<std::process::ExitCode> {
    Err(crate::error::Error::usage("no screen"))
}
pub fn picture(_: Launch, _: (u16, u16), _: &str, _: bool) -> Result<String> {
    Err(crate::error::Error::usage("no screen"))
}
