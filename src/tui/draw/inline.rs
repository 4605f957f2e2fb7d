//! Writing the things of a program in one row of a given width.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::geometry::{take, take_right, take_top, widest, width_of};
use super::pen::{Hit, Pen};
use crate::ir::Var;
use crate::pipeline::Build;

impl Pen<'_> {
    /// Writes wrapped text at the top of `area` and moves its top past it. Code between backquotes
    /// stands out.
    pub fn put_prose(&mut self, area: &mut Rect, text: &str, style: Style) {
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
    /// Writes names between spaces. Those in `new` are highlighted, and each can be clicked.
    pub fn put_names(&mut self, mut at: Rect, vars: &[Var], new: &[Var], style: Style) {
        for (position, &var) in vars.iter().enumerate() {
            let name = self.scene.name(var);
            let is_between_others = position > 0 && position + 1 < vars.len();
            if is_between_others && width_of(name) + 2 > at.width {
                self.put(&mut at, "…", self.theme.muted);
                break;
            }
            let style = self.selected_or(var, style);
            let style = self.theme.changed_if(new.contains(&var), style);
            let place = self.put(&mut at, name, style);
            self.clickable(place, Hit::Name(var));
            take(&mut at, 1);
        }
    }

    /// Writes a statement of the current code, with the names that matter now highlighted.
    pub fn put_statement(&mut self, at: Rect, stmt: usize, style: Style) {
        let scene = self.scene;
        let is_at_issue = self.focus.stmt.is_none_or(|focused| focused == stmt);
        let mut words: Vec<Styled> = Vec::new();
        scene.function().stmts[stmt].op.mentions(|var| {
            let style = if is_at_issue {
                self.style_of(var, style)
            } else {
                self.selected_or(var, style)
            };
            let name = scene.name(var);
            words.push(Styled { name, style });
        });
        let special = |word: &str| Some(words.iter().find(|own| own.name == word)?.style);
        self.put_code(at, &scene.version().labelled(stmt), style, &special);
    }

    /// Writes machine code, with each register in its color.
    pub fn put_instruction(&mut self, at: Rect, text: &str, build: &Build, style: Style) {
        let theme = self.theme;
        let code = build.code().ok();
        let special = |word: &str| Some(theme.ink(code?.register_named(word)?));
        self.put_code(at, text, style, &special);
    }

    /// Writes the number of a line, after a marker if it is the `marked` one, and makes the line
    /// clickable. Returns the style for its text.
    pub fn put_gutter(
        &mut self,
        at: &mut Rect,
        width: u16,
        line: usize,
        number: &str,
        marked: Option<usize>,
    ) -> Style {
        let (marker, text_style) = if marked == Some(line) {
            ("▸", self.theme.strong)
        } else {
            (" ", self.theme.plain)
        };
        self.clickable(*at, Hit::Line(line));
        self.put(at, marker, self.theme.accent);
        let style = self.theme.active_if(line == self.line, self.theme.muted);
        self.right(at, width, number, style);
        text_style
    }

    /// The width of the numbers of some statements.
    pub fn number_width(&self, stmts: &Range<usize>) -> u16 {
        widest(stmts.clone().map(|at| self.scene.number(at))).max(2)
    }

    /// Writes code, giving each word the style that `special` has for it.
    pub fn put_code(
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
/// A name in a statement, and how it is shown there.
struct Styled<'a> {
    name: &'a str,
    style: Style,
}
