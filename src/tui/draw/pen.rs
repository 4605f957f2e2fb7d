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

use super::geometry::{take, take_right, take_top, width_of};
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
    /// In the order of drawing, so a later one lies over an earlier.
    pub spots: Vec<Spot>,
}

impl Pen<'_> {
    pub fn clickable(&mut self, area: Rect, hit: Hit) {
        self.spots.push(Spot { area, hit });
    }

    /// Draws a border with a title above and, if it fits, a legend below. Returns the inside.
    pub fn pane(&mut self, area: Rect, title: &str, legend: &str) -> Rect {
        let theme = &self.theme;
        let has_room = width_of(&theme.spell(legend)) + 4 <= area.width;
        let legend = if has_room { legend } else { "" };
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme.muted)
            .title(self.border_label(title, theme.accent.not_dim()))
            .title_bottom(self.border_label(legend, theme.muted).right_aligned());
        let inside = block.inner(area);
        block.render(area, self.buffer);
        inside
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
        self.prose(&mut inside, text, self.theme.plain);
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

    /// Writes wrapped text at the top of `area` and moves its top past it. Code between backquotes
    /// stands out.
    pub fn prose(&mut self, area: &mut Rect, text: &str, style: Style) {
        let lines = self.wrap(text, area.width);
        let mut in_code = false;
        for (index, line) in lines.iter().enumerate() {
            let is_cut = area.height == 1 && index + 1 < lines.len();
            let mut at = take_top(area, 1);
            for (position, part) in line.split('`').enumerate() {
                if position > 0 {
                    in_code = !in_code;
                }
                self.put(&mut at, part, self.theme.accent_if(in_code, style));
            }
            if is_cut {
                self.put(&mut at, "…", style);
            }
        }
    }

    /// Writes code, giving each word the style that `special` has for it.
    pub fn code(
        &mut self,
        mut at: Rect,
        text: &str,
        style: Style,
        special: &dyn Fn(&str) -> Option<Style>,
    ) {
        let text = self.theme.spell(text);
        let is_cut = width_of(&text) > at.width;
        let mut ellipsis = take_right(&mut at, u16::from(is_cut));
        let mut rest: &str = &text;
        while !rest.is_empty() && at.width > 0 {
            let word = first_word(rest);
            let place = take(&mut at, width_of(word));
            if place.height > 0 {
                let style = special(word).unwrap_or(style);
                let room = usize::from(place.width);
                self.buffer.set_stringn(place.x, place.y, word, room, style);
            }
            rest = &rest[word.len()..];
        }
        self.put(&mut ellipsis, "…", style);
    }
}

/// The word that some code begins with, or else all that comes before its first word.
fn first_word(code: &str) -> &str {
    let is_in_word = |c: char| c.is_alphanumeric() || "_$%.".contains(c);
    let begins_with_word = code.starts_with(is_in_word);
    let end = code.find(|c| is_in_word(c) != begins_with_word);
    &code[..end.unwrap_or(code.len())]
}
