//! The book's table for the simple generator: statement, code and descriptors, growing row by row.

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::ir::{Reg, Role};
use crate::support::named::Named;
use crate::trace::{DoneStep, Event, GeneratorStep, Phase};
use crate::tui::draw::{Pen, row, take, window};

/// One statement's rows.
#[derive(Default)]
struct Entry {
    stmt: usize,
    /// Each instruction with its role, and whether the current event emitted it.
    code: Vec<(String, Role, bool)>,
    registers: Vec<(Reg, String)>,
    addresses: Vec<(crate::ir::Var, String)>,
}

impl Pen<'_> {
    /// Replays the statements near the cursor.
    fn entries(&self, height: usize) -> Vec<Entry> {
        let (scene, trace) = (self.scene, self.scene.trace);
        let anchor = self.line.min(scene.state.generator().statement);
        let is_first = |event: &Event| matches!(*event, Event::Generator(GeneratorStep::Statement { stmt }) if stmt.index() <= anchor.saturating_sub(height));
        let is_generating = matches!(scene.state.phase(), Phase::Generate | Phase::Done);
        let Some(first) = is_generating
            .then(|| trace.events()[..scene.step].iter().rposition(is_first))
            .flatten()
        else {
            return Vec::new();
        };
        let (mut cursor, mut entries) = (trace.at(first), Vec::<Entry>::new());
        while cursor.step() < scene.step && entries.len() <= 2 * height && cursor.forward(trace) {
            let then = Scene::new(scene.build, scene.unit, &cursor);
            match (then.event(), entries.last_mut()) {
                (Some(Event::Generator(GeneratorStep::Statement { stmt })), _) => {
                    entries.push(Entry {
                        stmt: stmt.index(),
                        ..Entry::default()
                    })
                }
                (Some(Event::Generator(GeneratorStep::Emit { line, .. })), Some(entry)) => {
                    let role = scene
                        .build
                        .allocation(scene.unit)
                        .map_or(Role::Own, |allocation| allocation.lines[line.index()].role);
                    entry.code.extend(
                        then.code_of(line.index())
                            .into_iter()
                            .map(|text| (text, role, cursor.step() == scene.step)),
                    );
                }
                _ => {}
            }
            let is_last = cursor.step() == scene.step
                || matches!(
                    trace.event(cursor.step() + 1),
                    Some(Event::Generator(GeneratorStep::Statement { .. }))
                );
            if let Some(entry) = entries.last_mut().filter(|_| is_last) {
                let mut held: Vec<_> = cursor
                    .state()
                    .generator()
                    .holds
                    .iter()
                    .take(12)
                    .map(|held| held.var)
                    .collect();
                held.sort_unstable();
                held.dedup();
                (entry.registers, entry.addresses) = (
                    then.register_descriptor(),
                    held.into_iter()
                        .map(|var| (var, then.address_descriptor(var)))
                        .collect(),
                );
            }
        }
        entries
    }

    pub fn table(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let checked = if matches!(scene.event(), Some(Event::Done(DoneStep::Checked { .. }))) {
            "✓ checker passed  "
        } else {
            ""
        };
        let inside = self.pane(
            area,
            &format!("Code generation for {}", scene.build.settings.target.name()),
            &format!("{checked}t: another machine"),
        );
        let entries = self.entries(inside.height.into());
        let (length, later) = (
            scene.function().stmts.len(),
            entries.last().map_or(0, |entry| entry.stmt + 1),
        );
        let numbers = self.number_width(&(later.saturating_sub(2)..length.min(later + 2)));
        let free = inside.width.saturating_sub(numbers + 5);
        let [statement, code, registers, addresses] =
            [30, 29, 19, 22].map(|share| (free * share / 100).min(34));
        let mut header = row(inside, 0);
        take(&mut header, numbers + 2);
        let is_wide = registers >= 19;
        for (width, name) in [
            (statement, "statement, next use"),
            (code, "code"),
            (
                registers,
                if is_wide {
                    "register descriptor"
                } else {
                    "register desc"
                },
            ),
            (
                addresses,
                if is_wide {
                    "address descriptor"
                } else {
                    "address desc"
                },
            ),
        ] {
            self.cell(&mut header, width, name, theme.muted);
        }

        // Each row of the screen: an entry and a row of it, or a statement still to come.
        let has_notes = |entry: &Entry| usize::from(!scene.next_uses(entry.stmt).is_empty());
        let height = |entry: &Entry| {
            entry
                .code
                .len()
                .max(entry.registers.len().min(8))
                .max(entry.addresses.len().min(8))
                .max(1 + has_notes(entry))
        };
        let mut rows: Vec<(Option<&Entry>, usize)> = entries
            .iter()
            .flat_map(|entry| (0..height(entry)).map(move |line| (Some(entry), line)))
            .collect();
        let anchor = rows
            .iter()
            .rposition(|row| row.0.is_some_and(|entry| entry.stmt <= self.line))
            .unwrap_or(0);
        if later > scene.state.generator().statement || entries.is_empty() {
            rows.extend(
                (later..length)
                    .take(inside.height.into())
                    .map(|at| (None, at)),
            );
        }
        let body = inside.height.saturating_sub(1);
        for (index, &(entry, line)) in rows[window(
            anchor.saturating_sub(usize::from(body) / 4),
            rows.len(),
            body,
        )]
        .iter()
        .enumerate()
        {
            let mut at = row(inside, index + 1);
            let stmt = entry.map_or(line, |entry| entry.stmt);
            let is_current = entry.is_some()
                && stmt == scene.state.generator().statement
                && scene.state.phase() == Phase::Generate;
            if line == 0 || entry.is_none() {
                let style = self.gutter(
                    &mut at,
                    numbers,
                    stmt,
                    &scene.number(stmt),
                    is_current.then_some(stmt),
                );
                self.statement(
                    take(&mut at, statement),
                    stmt,
                    if entry.is_some() { style } else { theme.muted },
                );
                take(&mut at, 1);
            } else {
                take(&mut at, numbers + 2);
                self.cell(
                    &mut at,
                    statement,
                    &if line == 1 {
                        scene.next_uses(stmt)
                    } else {
                        String::new()
                    },
                    theme.muted,
                );
            }
            let Some(entry) = entry else { continue };
            let (text, style) = match entry.code.get(line) {
                Some((text, _, true)) => (text.as_str(), theme.changed),
                Some((text, role, _)) => (
                    text.as_str(),
                    if *role == Role::Own {
                        theme.plain
                    } else {
                        theme.bad.not_bold()
                    },
                ),
                None => ("", theme.plain),
            };
            self.cell(&mut at, code, text, style);
            let changed = |var| {
                is_current
                    && matches!(
                        scene.event(),
                        Some(Event::Generator(GeneratorStep::Descriptor(_)))
                    )
                    && self.focus.vars.contains(&var)
            };
            let address = entry
                .addresses
                .get(line)
                .map(|(var, places)| (*var, places, changed(*var)));
            let mut cell = take(&mut at, registers + 1);
            if let Some((reg, names)) = entry.registers.get(line) {
                let is_new = scene.state.generator().held_by(*reg).any(changed);
                self.put(&mut cell, &scene.machine_register(*reg), theme.chip(*reg));
                take(&mut cell, 1);
                self.put(
                    &mut cell,
                    names,
                    if is_new { theme.changed } else { theme.plain },
                );
            }
            if let Some((var, places, is_new)) = address {
                let style = if is_new {
                    theme.changed
                } else if self.is_selected(var) {
                    theme.selected
                } else {
                    theme.plain
                };
                self.put(&mut at, &format!("{} in {places}", scene.name(var)), style);
            }
        }
    }
}
