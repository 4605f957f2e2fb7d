//! Styles by role. The colors are mid-tones that read on dark and on light backgrounds, so the
//! terminal's own background is never asked for. The monochrome theme has no color at all, only
//! bold, dim, underline and reverse.

use std::borrow::Cow;

use ratatui::style::{Color, Style};

use crate::ir::Reg;
use crate::support::words::{base_letter, spell_symbols};

/// The colors of the registers, which repeat.
const REGISTERS: [u8; 8] = [32, 166, 28, 133, 30, 136, 161, 62];

/// What kind of news some words are.
#[derive(Clone, Copy)]
pub enum Tone {
    Plain,
    Good,
    Bad,
}

#[derive(Clone, Copy)]
pub struct Theme {
    mono: bool,
    /// Whether the screen is to have only ASCII characters.
    pub ascii: bool,
    pub plain: Style,
    pub strong: Style,
    pub muted: Style,
    pub accent: Style,
    pub good: Style,
    pub bad: Style,
    /// A copy from one name to another.
    pub copy: Style,
    /// What the last event changed.
    pub changed: Style,
    /// The active tab, the chosen item, the cursor.
    pub active: Style,
    /// The name that the user has selected.
    pub selected: Style,
}

impl Theme {
    pub fn new(mono: bool, ascii: bool) -> Self {
        let plain = Style::new();
        let pick = |color: Style, without: Style| if mono { without } else { color };
        let ink = |index: u8| plain.fg(Color::Indexed(index));
        Self {
            mono,
            ascii,
            plain,
            strong: plain.bold(),
            muted: pick(ink(244), plain.dim()),
            accent: pick(ink(32).bold(), plain.bold()),
            good: pick(ink(29).bold(), plain.bold()),
            bad: pick(ink(167).bold(), plain.bold()),
            copy: pick(ink(133), plain),
            changed: pick(
                ink(16).bg(Color::Indexed(221)).bold(),
                plain.reversed().bold(),
            ),
            active: pick(ink(231).bg(Color::Indexed(25)).bold(), plain.reversed()),
            selected: pick(
                ink(16).bg(Color::Indexed(152)).underlined(),
                plain.underlined().bold(),
            ),
        }
    }

    pub fn tone(&self, tone: Tone) -> Style {
        match tone {
            Tone::Plain => self.plain,
            Tone::Good => self.good,
            Tone::Bad => self.bad,
        }
    }

    pub fn changed_if(&self, is_changed: bool, otherwise: Style) -> Style {
        if is_changed { self.changed } else { otherwise }
    }

    pub fn active_if(&self, is_active: bool, otherwise: Style) -> Style {
        if is_active { self.active } else { otherwise }
    }

    pub fn accent_if(&self, stands_out: bool, otherwise: Style) -> Style {
        if stands_out { self.accent } else { otherwise }
    }

    pub fn good_if(&self, is_good: bool, otherwise: Style) -> Style {
        if is_good { self.good } else { otherwise }
    }

    /// A name that the sentence gives as a reason. One that has a color of its own keeps it.
    pub fn cited(&self, own: Style) -> Style {
        let has_color = own.fg.is_some() && own.fg != self.muted.fg;
        let style = if has_color { own } else { self.accent };
        style.bold().not_dim().underlined()
    }

    /// The loads and stores that allocation adds.
    pub fn traffic(&self) -> Style {
        self.bad.not_bold()
    }

    /// A register's color, for text and lines.
    pub fn ink(&self, reg: Reg) -> Style {
        if self.mono {
            self.plain
        } else {
            self.plain.fg(color_of(reg)).bold()
        }
    }

    /// The same color as a background.
    pub fn chip(&self, reg: Reg) -> Style {
        if self.mono {
            self.strong
        } else {
            self.strong.fg(Color::Indexed(231)).bg(color_of(reg))
        }
    }

    /// In ASCII mode, spells out the symbols whose meaning one character would lose.
    pub fn spell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.ascii && !text.is_ascii() {
            spell_symbols(text).into()
        } else {
            text.into()
        }
    }
}

fn color_of(reg: Reg) -> Color {
    Color::Indexed(REGISTERS[reg.index() % REGISTERS.len()])
}

/// The one ASCII character that stands for a symbol.
pub fn to_ascii(symbol: char) -> char {
    let lookalikes = [
        ("─━╌–−", '-'),
        ("│▏┆", '|'),
        ("▸▶►", '>'),
        ("◀◄", '<'),
        ("▼↓", 'v'),
        ("▲↑", '^'),
        ("█■", '#'),
        ("●•†", '*'),
        ("·░", '.'),
        ("…", '~'),
        ("\u{a0}", ' '),
        ("✗×", 'x'),
        ("∪", 'U'),
        ("“”", '"'),
        ("↻", '@'),
        ("↕", '~'),
    ];
    for (symbols, lookalike) in lookalikes {
        if symbols.contains(symbol) {
            return lookalike;
        }
    }
    let draws_a_box = ('\u{2500}'..='\u{257f}').contains(&symbol);
    if draws_a_box {
        '+'
    } else {
        base_letter(symbol)
    }
}
