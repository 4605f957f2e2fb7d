//! Draws the help, texts, menus and the event list over the view.

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Clear, Widget};

use crate::explain::Scene;
use crate::tui::app::App;
use crate::tui::draw::{Hit, Pen, row, take, take_bottom, take_top, width_of, window};
use crate::tui::keys::{Action, Scope};
use crate::tui::overlay::{EventList, Menu, Overlay};

const WIDEST: u16 = 100;

/// The keys and what they do, those of the current view first. A heading has no key.
fn help(app: &App) -> Vec<(String, &'static str)> {
    let mut scopes = Scope::ALL;
    scopes.sort_by_key(|&scope| {
        (
            scope != Scope::of(app.place.view),
            scope != Scope::Everywhere,
        )
    });
    let section = |scope: Scope| {
        let bindings = scope
            .bindings()
            .iter()
            .map(|binding| (binding.label(), binding.help));
        std::iter::once((String::new(), scope.title())).chain(bindings)
    };
    scopes.into_iter().flat_map(section).collect()
}

/// How far the help or the text can be scrolled, at most.
pub fn scroll_limit(app: &App) -> usize {
    let (width, rows) = (
        usize::from(app.size.0.min(WIDEST).saturating_sub(6)).max(1),
        usize::from(app.size.1.saturating_sub(8)),
    );
    match &app.overlay {
        Some(Overlay::Help { .. }) => help(app).len().saturating_sub(rows),
        Some(Overlay::Text { body, .. }) => textwrap::wrap(body, width).len().saturating_sub(rows),
        _ => 0,
    }
}

impl Pen<'_> {
    /// Clears a box at the bottom of `area`, so that as much as possible of the view stays in
    /// sight.
    fn popup(
        &mut self,
        area: Rect,
        (width, rows): (u16, usize),
        title: &str,
        legend: &str,
    ) -> Rect {
        let (width, height) = (
            width.min(area.width - 2),
            (rows.min(1000) as u16 + 2).min(area.height),
        );
        let place = Rect::new(
            area.x + (area.width - width) / 2,
            area.bottom() - height,
            width,
            height,
        );
        Clear.render(place, self.buffer);
        let muted = std::mem::replace(&mut self.theme.muted, self.theme.accent);
        let inside = self.pane(place, title, legend);
        self.theme.muted = muted;
        inside.inner(Margin::new(1, 0))
    }

    pub fn overlay(&mut self, area: Rect) {
        let (app, theme) = (self.app, self.theme);
        match &app.overlay {
            Some(Overlay::Help { scroll }) => {
                let lines = help(app);
                let columns = if area.width >= 150 { 2 } else { 1 };
                let inside = self.popup(
                    area,
                    (78 * columns, lines.len().div_ceil(columns.into())),
                    "Keys",
                    "↑↓ scroll; the mouse works too",
                );
                let skipped = (*scroll).min(
                    lines
                        .len()
                        .saturating_sub(usize::from(inside.height * columns)),
                );
                for (index, (keys, text)) in lines
                    .iter()
                    .skip(skipped)
                    .take((inside.height * columns).into())
                    .enumerate()
                {
                    let mut at = row(inside, index % usize::from(inside.height));
                    take(
                        &mut at,
                        (index / usize::from(inside.height)) as u16 * inside.width / 2,
                    );
                    at.width = at.width.min(inside.width / columns);
                    if !keys.is_empty() {
                        self.right(&mut at, 17, keys, theme.accent);
                    }
                    self.put(
                        &mut at,
                        text,
                        if keys.is_empty() {
                            theme.strong.underlined()
                        } else {
                            theme.plain
                        },
                    );
                }
            }
            Some(Overlay::Text {
                title,
                body,
                scroll,
            }) => {
                let lines = self.wrap(body, WIDEST.min(area.width - 2) - 4);
                let inside = self.popup(area, (WIDEST, lines.len()), title, "");
                for (index, line) in lines
                    .iter()
                    .skip((*scroll).min(lines.len().saturating_sub(inside.height.into())))
                    .enumerate()
                {
                    self.put(
                        &mut row(inside, index),
                        line,
                        if line.starts_with("error") {
                            theme.bad
                        } else {
                            theme.plain
                        },
                    );
                }
            }
            Some(Overlay::Menu(menu)) => self.menu(area, menu),
            Some(Overlay::Events(list)) => self.events(area, list),
            Some(Overlay::Prompt { .. }) | None => {}
        }
    }

    fn menu(&mut self, area: Rect, menu: &Menu) {
        let (theme, items) = (self.theme, menu.shown());
        let detail = items.get(menu.selected).map_or("", |item| &item.detail);
        let width = if matches!(menu.opener, Action::Select | Action::Follow) {
            44
        } else {
            WIDEST
        }
        .min(area.width - 2);
        let details = menu
            .items
            .iter()
            .take(60)
            .filter(|item| !item.detail.is_empty())
            .map(|item| self.wrap(&item.detail, width - 4).len() + 1)
            .max()
            .unwrap_or(0)
            .min(8);
        let most = if matches!(menu.opener, Action::Why | Action::Decide) {
            usize::from(area.height / 3).max(5)
        } else {
            24
        };
        let typed = menu
            .filter
            .as_ref()
            .filter(|filter| !filter.is_empty())
            .map_or(String::new(), |filter| format!("search: {filter}  "));
        let legend = format!(
            "{typed}{} of {}",
            (menu.selected + 1).min(items.len()),
            items.len()
        );
        let mut inside = self.popup(
            area,
            (width, menu.items.len().min(most) + details),
            &menu.title,
            &legend,
        );
        let mut below = take_bottom(&mut inside, details as u16);
        let mut rule = take_top(&mut below, 1);
        self.put(&mut rule, &"─".repeat(inside.width.into()), theme.muted);
        self.prose(&mut below, detail, theme.plain);
        let shown = window(menu.selected, items.len(), inside.height);
        let labels = items[shown.clone()]
            .iter()
            .map(|item| width_of(&item.label))
            .max()
            .unwrap_or(0)
            .min(inside.width.saturating_sub(12));
        for (line, index) in shown.enumerate() {
            let mut at = row(inside, line);
            self.clickable(at, Hit::Item(index));
            self.put(
                &mut at,
                if index == menu.selected { "▸ " } else { "  " },
                theme.accent,
            );
            self.cell(
                &mut at,
                labels + 1,
                &items[index].label,
                if index == menu.selected {
                    theme.active
                } else {
                    theme.strong
                },
            );
            self.put(&mut at, &items[index].aside, theme.plain);
        }
    }

    fn events(&mut self, area: Rect, list: &EventList) {
        let (scene, theme) = (self.scene, self.theme);
        let length = list
            .matches
            .as_ref()
            .map_or(scene.trace.last_step(), Vec::len);
        let legend = list
            .search
            .as_ref()
            .map_or(crate::support::words::count(length, "event"), |search| {
                format!("searching: step {}", search.progress())
            });
        let mut inside = self.popup(area, (u16::MAX, usize::MAX), "Events", &legend);
        self.put(
            &mut take_top(&mut inside, 1),
            &format!("Search: {}█", list.query),
            theme.strong,
        );
        let (mut below, mut cursor) = (take_bottom(&mut inside, 3), self.app.walk.cursor().clone());
        for (line, index) in window(list.selected, length, inside.height).enumerate() {
            cursor.seek(
                scene.trace,
                list.matches
                    .as_ref()
                    .map_or(index + 1, |steps| steps[index]),
            );
            let (mut at, sentence) = (
                row(inside, line),
                Scene::new(scene.build, scene.unit, &cursor).sentence(),
            );
            self.clickable(at, Hit::Item(index));
            self.right(
                &mut at,
                width_of(&scene.trace.last_step().to_string()),
                &cursor.step().to_string(),
                if index == list.selected {
                    theme.active
                } else {
                    theme.muted
                },
            );
            self.cell(&mut at, 9, cursor.state().phase().name(), theme.muted);
            self.put(
                &mut at,
                &sentence.replace('`', ""),
                if index == list.selected {
                    theme.active
                } else {
                    theme.plain
                },
            );
            if index == list.selected {
                self.prose(&mut below, &sentence, theme.strong);
            }
        }
    }
}
