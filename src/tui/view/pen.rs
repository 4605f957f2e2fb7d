//! What every pane draws with: the buffer, the theme, and the places that answer to the mouse.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::explain::{Focus, Scene};
use crate::ir::Var;
use crate::tui::View;
use crate::tui::app::App;
use crate::tui::theme::Theme;

#[derive(Clone, Debug)]
pub enum Hit {
    Tab(View),
    Steps(Range<usize>),
    Name(Var),
    Line(usize),
    Item(usize),
}

pub struct Pen<'a> {
    pub buffer: &'a mut Buffer,
    pub app: &'a App,
    pub scene: Scene<'a>,
    pub focus: Focus,
    pub theme: Theme,
    pub hits: Vec<(Rect, Hit)>,
}

/// The part of `length` lines that fits in `height` rows, with `anchor` as near the middle as it
/// can be.
pub fn window(anchor: usize, length: usize, height: u16) -> Range<usize> {
    let start = anchor
        .saturating_sub(usize::from(height) / 2)
        .min(length.saturating_sub(height.into()));
    start..length.min(start + usize::from(height))
}

pub fn width_of(text: &str) -> u16 {
    text.width().min(10_000) as u16
}

/// Row `index` of an area; empty if the area has no such row.
pub fn row(area: Rect, index: usize) -> Rect {
    match u16::try_from(index) {
        Ok(index) if index < area.height => Rect {
            y: area.y + index,
            height: 1,
            ..area
        },
        _ => Rect {
            width: 0,
            height: 0,
            ..area
        },
    }
}

/// Cuts up to `width` columns off the left of an area.
pub fn take(area: &mut Rect, width: u16) -> Rect {
    let left = Rect {
        width: width.min(area.width),
        ..*area
    };
    (area.x, area.width) = (area.x + left.width, area.width - left.width);
    left
}

/// Cuts up to `width` columns off its right.
pub fn take_right(area: &mut Rect, width: u16) -> Rect {
    let left = take(area, area.width.saturating_sub(width));
    std::mem::replace(area, left)
}

/// Cuts up to `height` rows off its top.
pub fn take_top(area: &mut Rect, height: u16) -> Rect {
    let top = Rect {
        height: height.min(area.height),
        ..*area
    };
    (area.y, area.height) = (area.y + top.height, area.height - top.height);
    top
}

pub fn take_bottom(area: &mut Rect, height: u16) -> Rect {
    let top = take_top(area, area.height.saturating_sub(height));
    std::mem::replace(area, top)
}

impl Pen<'_> {
    /// Draws a border with a title above and a legend below, and returns the inside.
    pub fn pane(&mut self, area: Rect, title: &str, legend: &str) -> Rect {
        let label = |text: &str, style: Style| {
            Line::styled(
                if text.is_empty() {
                    String::new()
                } else {
                    format!(" {} ", self.theme.spell(text))
                },
                style,
            )
        };
        let legend = if width_of(&self.theme.spell(legend)) + 4 <= area.width {
            legend
        } else {
            ""
        };
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(self.theme.muted);
        let block = block
            .title(label(title, self.theme.accent.not_dim()))
            .title_bottom(label(legend, self.theme.muted).right_aligned());
        let inside = block.inner(area);
        block.render(area, self.buffer);
        inside
    }

    /// Writes at the left of `at` and moves its left edge past the text. What does not fit ends in
    /// `…`.
    pub fn put(&mut self, at: &mut Rect, text: &str, style: Style) -> Rect {
        let text = self.theme.spell(text);
        let place = take(at, width_of(&text));
        if place.height > 0 && place.width > 0 {
            let (end, _) =
                self.buffer
                    .set_stringn(place.x, place.y, &text, place.width.into(), style);
            if width_of(text.trim_end()) > place.width {
                let wide_last = self
                    .buffer
                    .cell((end.saturating_sub(2), place.y))
                    .is_some_and(|cell| {
                        cell.symbol().chars().next().and_then(char::width) == Some(2)
                    });
                self.buffer.set_string(
                    if wide_last {
                        end - 2
                    } else {
                        place.right() - 1
                    }
                    .max(place.x),
                    place.y,
                    "…",
                    style,
                );
            }
        }
        place
    }

    /// Writes in a column of its own, and leaves a space after it.
    pub fn cell(&mut self, at: &mut Rect, width: u16, text: &str, style: Style) {
        self.put(&mut take(at, width), text, style);
        take(at, 1);
    }

    pub fn right(&mut self, at: &mut Rect, width: u16, text: &str, style: Style) {
        let text = &self.theme.spell(text);
        take(at, width.saturating_sub(width_of(text)));
        self.cell(at, width.min(width_of(text)), text, style);
    }

    pub fn wrap(&self, text: &str, width: u16) -> Vec<String> {
        let options = textwrap::Options::new(usize::from(width).max(1))
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .word_separator(textwrap::WordSeparator::AsciiSpace);
        textwrap::wrap(&self.theme.spell(text), options)
            .into_iter()
            .map(String::from)
            .collect()
    }

    /// Writes wrapped text at the top of `area` and moves its top past it. Code between backquotes
    /// stands out.
    pub fn prose(&mut self, area: &mut Rect, text: &str, style: Style) {
        let (lines, mut in_code) = (self.wrap(text, area.width), false);
        for (index, line) in lines.iter().enumerate() {
            let is_cut = area.height == 1 && index + 1 < lines.len();
            let mut at = take_top(area, 1);
            for (position, part) in line.split('`').enumerate() {
                in_code ^= position > 0;
                self.put(
                    &mut at,
                    part,
                    if in_code { self.theme.accent } else { style },
                );
            }
            self.put(&mut at, if is_cut { "…" } else { "" }, style);
        }
    }

    /// How a name is shown: as selected, as just changed, or else as given.
    pub fn style_of(&self, var: Var, otherwise: Style) -> Style {
        if self.focus.vars.contains(&var) {
            self.theme.changed
        } else if self.is_selected(var) {
            self.theme.selected
        } else {
            otherwise
        }
    }

    pub fn is_selected(&self, var: Var) -> bool {
        let function = self.scene.function();
        self.app
            .selected
            .is_some_and(|selected| selected == var || selected == function.root(var))
    }

    /// Writes names between spaces. Those in `new` are highlighted, and each can be clicked.
    pub fn names(&mut self, mut at: Rect, vars: &[Var], new: &[Var], style: Style) {
        for (position, &var) in vars.iter().enumerate() {
            if position + 1 < vars.len()
                && width_of(self.scene.name(var)) + 2 > at.width
                && position > 0
            {
                self.put(&mut at, "…", self.theme.muted);
                break;
            }
            let style = if new.contains(&var) {
                self.theme.changed
            } else if self.is_selected(var) {
                self.theme.selected
            } else {
                style
            };
            let place = self.put(&mut at, self.scene.name(var), style);
            self.hits.push((place, Hit::Name(var)));
            take(&mut at, 1);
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
        let text = self.theme.spell(text).into_owned();
        let is_word = |c: char| c.is_alphanumeric() || "_$%.".contains(c);
        let (is_cut, mut rest) = (width_of(&text) > at.width, text.as_str());
        let mut last = take_right(&mut at, u16::from(is_cut));
        while let Some(first) = rest.chars().next().filter(|_| at.width > 0) {
            let (word, after) = rest.split_at(
                rest.find(|c| is_word(c) != is_word(first))
                    .unwrap_or(rest.len()),
            );
            let place = take(&mut at, width_of(word));
            if place.height > 0 {
                self.buffer.set_stringn(
                    place.x,
                    place.y,
                    word,
                    place.width.into(),
                    special(word).unwrap_or(style),
                );
            }
            rest = after;
        }
        self.put(&mut last, "…", style);
    }

    /// Writes a statement of the current code, with the names that matter now highlighted.
    pub fn statement(&mut self, at: Rect, stmt: usize, style: Style) {
        let mut marked: Vec<(&str, Style)> = Vec::new();
        let is_at_issue = self.focus.stmt.is_none_or(|focused| focused == stmt);
        self.scene.function().stmts[stmt].op.mentions(|var| {
            let style = if is_at_issue {
                self.style_of(var, style)
            } else if self.is_selected(var) {
                self.theme.selected
            } else {
                style
            };
            marked.push((self.scene.name(var), style));
        });
        self.code(at, &self.scene.version().labelled(stmt), style, &|word| {
            marked.iter().find(|mark| mark.0 == word).map(|mark| mark.1)
        });
    }

    /// Writes the marker and the number of a line, and makes it clickable. Returns the style for
    /// its text.
    pub fn gutter(
        &mut self,
        at: &mut Rect,
        width: u16,
        line: usize,
        number: &str,
        is_current: bool,
    ) -> Style {
        self.hits.push((*at, Hit::Line(line)));
        self.put(at, if is_current { "▸" } else { " " }, self.theme.accent);
        self.right(
            at,
            width,
            number,
            if line == self.app.line {
                self.theme.active
            } else {
                self.theme.muted
            },
        );
        if is_current {
            self.theme.strong
        } else {
            self.theme.plain
        }
    }

    /// The width of the numbers of some statements.
    pub fn number_width(&self, stmts: &Range<usize>) -> u16 {
        stmts
            .clone()
            .map(|at| width_of(&self.scene.number(at)))
            .max()
            .unwrap_or(0)
            .max(2)
    }

    /// `12–40 of 300`, for a pane that shows only a part.
    pub fn extent(shown: &Range<usize>, length: usize) -> String {
        if shown.len() < length {
            format!(" {}–{} of {length}", shown.start + 1, shown.end)
        } else {
            String::new()
        }
    }
}
