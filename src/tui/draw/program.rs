//! How the pen writes the things of a program: names, statements, their numbers and instructions.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::geometry::{take, widest, width_of};
use super::pen::{Hit, Pen};
use crate::ir::Var;
use crate::pipeline::Build;

impl Pen<'_> {
    /// Whether the event is about a name.
    pub fn is_focused(&self, var: Var) -> bool {
        self.focus.vars.contains(&var)
    }

    /// Whether a name is the selected one, or a part of it.
    pub fn is_selected(&self, var: Var) -> bool {
        let function = self.scene.function();
        self.selected
            .is_some_and(|selected| selected == var || selected == function.root(var))
    }

    pub fn selected_or(&self, var: Var, otherwise: Style) -> Style {
        if self.is_selected(var) {
            self.theme.selected
        } else {
            otherwise
        }
    }

    /// How a name is shown: as just changed, as selected, or else as given.
    pub fn style_of(&self, var: Var, otherwise: Style) -> Style {
        if self.is_focused(var) {
            self.theme.changed
        } else {
            self.selected_or(var, otherwise)
        }
    }

    /// Writes names between spaces. Those in `new` are highlighted, and each can be clicked.
    pub fn names(&mut self, mut at: Rect, vars: &[Var], new: &[Var], style: Style) {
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
    pub fn statement(&mut self, at: Rect, stmt: usize, style: Style) {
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
        self.code(at, &scene.version().labelled(stmt), style, &special);
    }

    /// Writes machine code, with each register in its color.
    pub fn instruction(&mut self, at: Rect, text: &str, build: &Build, style: Style) {
        let theme = self.theme;
        let code = build.code().ok();
        let special = |word: &str| Some(theme.ink(code?.register_named(word)?));
        self.code(at, text, style, &special);
    }

    /// Writes the number of a line, after a marker if it is the `marked` one, and makes the line
    /// clickable. Returns the style for its text.
    pub fn gutter(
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

    /// The width of the text of some statements.
    pub fn statement_width(&self, stmts: &Range<usize>) -> u16 {
        widest(stmts.clone().map(|at| self.scene.version().labelled(at)))
    }
}

/// A name in a statement, and how it is shown there.
struct Styled<'a> {
    name: &'a str,
    style: Style,
}
