//! Values that the user chooses by name, such as an allocator or a spill heuristic.

/// How a value is written on the command line, and what the help says of it.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub name: &'static str,
    pub help: &'static str,
    /// Other names that are accepted and not shown.
    pub aliases: &'static [&'static str],
}

impl Spelling {
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            help,
            aliases: &[],
        }
    }

    pub const fn or(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }
}

/// A type whose values a flag or a menu offers.
pub trait Named: Copy + PartialEq + 'static {
    /// Every value, in the order in which they are offered.
    const ALL: &'static [Self];

    fn spelling(self) -> Spelling;

    fn name(self) -> &'static str {
        self.spelling().name
    }

    /// The value that goes by this name or alias.
    fn named(name: &str) -> Option<Self> {
        let goes_by =
            |spelling: Spelling| spelling.name == name || spelling.aliases.contains(&name);
        Self::ALL
            .iter()
            .copied()
            .find(|value| goes_by(value.spelling()))
    }
}
