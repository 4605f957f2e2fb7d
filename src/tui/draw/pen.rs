//! The pen: it writes borders and text into the buffer, and notes the places that answer to the
//! mouse.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};
use textwrap::{Options, WordSeparator, WordSplitter};
use unicode_width::UnicodeWidthChar;

use super::geometry::{row, take, take_right, take_top, width_of};
use super::phrase::{GLUE, Phrase};
use crate::explain::{Focus, Scene};
use crate::ir::Var;
use crate::tui::place::View;
use crate::tui::theme::Theme;

/// What a click lands on.
#[derive(Clone, Debug)]
pub enum Hit {
    Tab(View),
    /// A stretch of the timeline.
    Steps(Range<usize>),
    Name(Var),
    /// A line of the main pane.
    Line(usize),
    /// A row of a menu or of the event list.
    Item(usize),
}

/// A place that answers to the mouse.
pub struct Spot {
    pub area: Rect,
    pub hit: Hit,
}

impl Spot {
    /// The step at a column, if this is a stretch of the timeline.
    pub fn step_at(&self, column: u16) -> Option<usize> {
        let Hit::Steps(steps) = &self.hit else {
            return None;
        };
        let along = usize::from(column - self.area.x);
        let last_column = usize::from(self.area.width - 1).max(1);
        Some(steps.start + along * (steps.len() - 1) / last_column)
    }
}

/// What practice hides, because it would give the answer away.
#[derive(Clone, Copy, PartialEq)]
pub enum Veil {
    Nothing,
    /// The spill costs.
    Costs,
    /// The live sets of this statement and of those before it.
    SetsUpTo(usize),
}

/// Besides the means to draw, it holds what every pane highlights.
pub struct Pen<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
    pub scene: Scene<'a>,
    /// What the scene's event is about.
    pub focus: Focus,
    /// The line of the main pane that the cursor is on.
    pub line: usize,
    /// The name that the user has selected.
    pub selected: Option<Var>,
    pub veil: Veil,
    /// Whether one pane has the whole screen.
    pub is_zoomed: bool,
    /// The first row of a zoomed pane, once the user has scrolled it.
    pub scroll: Option<usize>,
    /// The first row that the last panel showed.
    pub first_shown: usize,
    /// The rows that a long caption has taken from the panes.
    pub lost_rows: u16,
    /// What `m` would show in place of the graph on screen, for the footer.
    pub next_mode: Option<&'static str>,
    /// In the order of drawing, so a later one lies over an earlier.
    pub spots: Vec<Spot>,
}

impl Pen<'_> {
    pub fn clickable(&mut self, area: Rect, hit: Hit) {
        self.spots.push(Spot { area, hit });
    }

    /// Draws a border with a title above and a legend below, and returns the inside. Both are made
    /// of parts between double spaces, of which the last go if they do not fit.
    pub fn pane(&mut self, area: Rect, title: &str, legend: &str) -> Rect {
        let theme = &self.theme;
        let room = area.width.saturating_sub(4);
        let first_part = title.split("  ").next().unwrap_or("");
        let title = self
            .parts_within(title, room.saturating_sub(1))
            .unwrap_or(first_part);
        let legend = self.parts_within(legend, room).unwrap_or("");
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme.muted)
            .title_bottom(self.border_label(legend, theme.muted).right_aligned());
        let inside = block.inner(area);
        block.render(area, self.buffer);
        if !title.is_empty() {
            let mut top = row(area, 0).inner(Margin::new(1, 0));
            self.put(
                &mut top,
                &format!(" {} ", title.replace("  ", " · ")),
                self.theme.accent.not_dim(),
            );
        }
        inside
    }

    fn parts_within<'t>(&self, mut text: &'t str, room: u16) -> Option<&'t str> {
        while width_of(&self.theme.spell(text)) > room {
            text = text.rsplit_once("  ")?.0;
        }
        Some(text)
    }

    fn border_label(&self, text: &str, style: Style) -> Line<'static> {
        if text.is_empty() {
            Line::styled("", style)
        } else {
            Line::styled(format!(" {} ", self.theme.spell(text)), style)
        }
    }

    /// A pane with nothing but an explanation.
    pub fn notice(&mut self, area: Rect, title: &str, text: &str) {
        let mut inside = self.pane(area, title, "").inner(Margin::new(1, 0));
        take_top(&mut inside, 1);
        self.paragraph(&mut inside, &self.prose(text, self.theme.plain), 0);
    }

    /// Writes at the left of `at` and moves its left edge past the text. What does not fit ends in
    /// `…`. Returns the place that the text took.
    pub fn put(&mut self, at: &mut Rect, text: &str, style: Style) -> Rect {
        let text = self.theme.spell(text);
        let place = take(at, width_of(&text));
        if place.is_empty() {
            return place;
        }
        let room = usize::from(place.width);
        let (end, _) = self
            .buffer
            .set_stringn(place.x, place.y, &text, room, style);
        if width_of(text.trim_end()) > place.width {
            let last = if self.is_wide(end.saturating_sub(2), place.y) {
                end - 2
            } else {
                place.right() - 1
            };
            self.buffer
                .set_string(last.max(place.x), place.y, "…", style);
        }
        place
    }

    /// Whether the character in a cell takes two columns.
    fn is_wide(&self, x: u16, y: u16) -> bool {
        let cell = self.buffer.cell((x, y));
        let symbol = cell.and_then(|cell| cell.symbol().chars().next());
        symbol.and_then(char::width) == Some(2)
    }

    /// Writes at the right of `at`, and moves its right edge past the text.
    pub fn put_last(&mut self, at: &mut Rect, text: &str, style: Style) {
        self.put(&mut take_right(at, width_of(text)), text, style);
    }

    /// Writes in the top row of `area`, and moves its top past it.
    pub fn put_row(&mut self, area: &mut Rect, text: &str, style: Style) {
        self.put(&mut take_top(area, 1), text, style);
    }

    /// Writes in a column of its own, and leaves a space after it.
    pub fn cell(&mut self, at: &mut Rect, width: u16, text: &str, style: Style) {
        self.put(&mut take(at, width), text, style);
        take(at, 1);
    }

    /// As `cell`, but aligned to the right.
    pub fn right(&mut self, at: &mut Rect, width: u16, text: &str, style: Style) {
        let text = &self.theme.spell(text);
        take(at, width.saturating_sub(width_of(text)));
        self.cell(at, width.min(width_of(text)), text, style);
    }

    /// Breaks a text into lines at its spaces.
    pub fn wrap(&self, text: &str, width: u16) -> Vec<String> {
        let options = Options::new(usize::from(width).max(1))
            .word_splitter(WordSplitter::NoHyphenation)
            .word_separator(WordSeparator::AsciiSpace);
        textwrap::wrap(&self.theme.spell(text), options)
            .into_iter()
            .map(String::from)
            .collect()
    }

    /// Text in which code between backquotes stands out.
    pub fn prose(&self, text: &str, style: Style) -> Phrase {
        let line = |line: &str| {
            // An empty line keeps its row.
            let mut phrase = Phrase::new(if line.is_empty() { " " } else { "" }, style);
            for (index, part) in line.split('`').enumerate() {
                phrase = phrase.then(part, self.theme.accent_if(index % 2 == 1, style));
            }
            phrase
        };
        Phrase::stacked(text.lines().map(line)).spelled(&self.theme)
    }

    /// Writes a phrase at the top of `area`, wrapped, and moves its top past it. If it has too few
    /// rows, the last ends in `…`.
    pub fn paragraph(&mut self, area: &mut Rect, phrase: &Phrase, hang: u16) {
        if area.is_empty() {
            return;
        }
        let wrapped;
        let mut lines = phrase.lines();
        if phrase.width() > area.width {
            wrapped = phrase.wrapped(area.width, hang);
            lines = wrapped.lines();
        }
        let is_cut = lines.len() > usize::from(area.height);
        for line in lines.iter().take(area.height.into()) {
            let mut at = take_top(area, 1);
            let mut last = take_right(&mut at, u16::from(is_cut && area.is_empty()));
            for piece in line {
                let place = self.put(&mut at, &piece.text.replace(GLUE, " "), piece.style);
                if let Some(var) = piece.name {
                    self.clickable(place, Hit::Name(var));
                }
            }
            self.put(&mut last, "…", self.theme.muted);
        }
    }
}
