//! The phases that the timeline shows.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Start,
    /// Classes get their words and their dispatch tables.
    Layout,
    Translate,
    Optimize,
    Blocks,
    Liveness,
    Build,
    Simplify,
    Select,
    Rewrite,
    Intervals,
    Scan,
    NextUse,
    /// Temporaries get their places in the frame.
    Pack,
    Generate,
    Done,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Layout => "layout",
            Self::Translate => "translate",
            Self::Optimize => "transform",
            Self::Blocks => "blocks",
            Self::Liveness => "liveness",
            Self::Build => "build",
            Self::Simplify => "simplify",
            Self::Select => "select",
            Self::Rewrite => "rewrite",
            Self::Intervals => "intervals",
            Self::Scan => "scan",
            Self::NextUse => "next-use",
            Self::Pack => "pack",
            Self::Generate => "generate",
            Self::Done => "done",
        }
    }
}
