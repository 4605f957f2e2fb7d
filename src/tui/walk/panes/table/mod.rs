//! The book's table for the simple generator: statement, code and descriptors, growing row by row.

mod entries;

use ratatui::layout::Rect;

use entries::{Address, Contents, Entry, Instruction};

use crate::explain::Scene;
use crate::ir::{Role, Var};
use crate::support::named::Named;
use crate::trace::{DoneStep, Event, GeneratorStep, Phase};
use crate::tui::draw::{Pen, row, take, window};

/// A row of the screen.
#[derive(Clone, Copy)]
enum TableRow<'a> {
    /// One of the rows of a statement that has been reached.
    Generated { entry: &'a Entry, nth: usize },
    /// A statement still to come.
    Coming(usize),
}

/// The width of each column.
struct Columns {
    number: u16,
    statement: u16,
    code: u16,
    registers: u16,
    addresses: u16,
}

pub fn draw(pen: &mut Pen, area: Rect) {
    let scene = pen.scene;
    let title = format!("Code generation for {}", scene.build.settings.target.name());
    let legend = match scene.event() {
        Some(Event::Done(DoneStep::Checked { .. })) => {
            format!("{}  t: another machine", scene.checked_label())
        }
        _ => "t: another machine".to_owned(),
    };
    let inside = pen.pane(area, &title, &legend);
    let entries = entries::near(scene, pen.line, inside.height.into());
    let length = scene.function().stmts.len();
    let next = entries.last().map_or(0, |entry| entry.stmt + 1);
    let number = pen.number_width(&(next.saturating_sub(2)..length.min(next + 2)));
    let columns = Columns::fit(number, inside.width);
    columns.headings(pen, row(inside, 0));

    let mut rows = Vec::new();
    let mut anchor = 0;
    for entry in &entries {
        rows.extend((0..entry.height(scene)).map(|nth| TableRow::Generated { entry, nth }));
        if entry.stmt <= pen.line {
            anchor = rows.len() - 1;
        }
    }
    if next > scene.state.generator().statement || entries.is_empty() {
        let coming = (next..length).take(inside.height.into());
        rows.extend(coming.map(TableRow::Coming));
    }
    let height = inside.height.saturating_sub(1);
    let anchor = anchor.saturating_sub(usize::from(height) / 4);
    for (index, &table_row) in rows[window(anchor, rows.len(), height)].iter().enumerate() {
        let at = row(inside, index + 1);
        match table_row {
            TableRow::Generated { entry, nth } => columns.generated(pen, at, entry, nth),
            TableRow::Coming(stmt) => columns.coming(pen, at, stmt),
        }
    }
}

/// The statement that code is being generated for.
fn current_statement(scene: Scene) -> Option<usize> {
    let is_generating = scene.state.phase() == Phase::Generate;
    is_generating.then_some(scene.state.generator().statement)
}

/// The names whose descriptors the current event has changed, if it belongs to `stmt`.
fn changed_names(pen: &Pen, stmt: usize) -> Vec<Var> {
    match pen.scene.event() {
        Some(Event::Generator(GeneratorStep::Descriptor(_)))
            if current_statement(pen.scene) == Some(stmt) =>
        {
            pen.focus.vars.clone()
        }
        _ => Vec::new(),
    }
}

impl Columns {
    fn fit(number: u16, width: u16) -> Self {
        let free = width.saturating_sub(number + 5);
        let share = |percent: u16| (free * percent / 100).min(34);
        Self {
            number,
            statement: share(30),
            code: share(29),
            registers: share(19),
            addresses: share(22),
        }
    }

    fn headings(&self, pen: &mut Pen, mut at: Rect) {
        let style = pen.theme.muted;
        let word = if self.registers >= 19 {
            "descriptor"
        } else {
            "desc"
        };
        take(&mut at, self.number + 2);
        pen.cell(&mut at, self.statement, "statement, next use", style);
        pen.cell(&mut at, self.code, "code", style);
        pen.cell(&mut at, self.registers, &format!("register {word}"), style);
        pen.cell(&mut at, self.addresses, &format!("address {word}"), style);
    }

    fn coming(&self, pen: &mut Pen, mut at: Rect, stmt: usize) {
        pen.put_gutter(&mut at, self.number, stmt, &pen.scene.number(stmt), None);
        pen.put_statement(take(&mut at, self.statement), stmt, pen.theme.muted);
    }

    fn generated(&self, pen: &mut Pen, mut at: Rect, entry: &Entry, nth: usize) {
        let scene = pen.scene;
        let stmt = entry.stmt;
        if nth == 0 {
            let current = current_statement(scene);
            let style = pen.put_gutter(&mut at, self.number, stmt, &scene.number(stmt), current);
            pen.put_statement(take(&mut at, self.statement), stmt, style);
        } else {
            take(&mut at, self.number + 2);
            let mut cell = take(&mut at, self.statement);
            if nth == 1 {
                pen.put(&mut cell, &scene.next_uses(stmt), pen.theme.muted);
            }
        }
        take(&mut at, 1);

        let cell = take(&mut at, self.code);
        take(&mut at, 1);
        if let Some(emitted) = entry.code.get(nth) {
            instruction(pen, cell, emitted);
        }
        let changed = changed_names(pen, stmt);
        let cell = take(&mut at, self.registers + 1);
        if let Some(contents) = entry.registers.get(nth) {
            register_descriptor(pen, cell, contents, &changed);
        }
        if let Some(address) = entry.addresses.get(nth) {
            address_descriptor(pen, at, address, &changed);
        }
    }
}

fn instruction(pen: &mut Pen, mut at: Rect, instruction: &Instruction) {
    let style = match instruction.role {
        _ if instruction.is_new => pen.theme.changed,
        Role::Own => pen.theme.plain,
        Role::Reload | Role::Spill => pen.theme.traffic(),
    };
    pen.put(&mut at, &instruction.text, style);
}

fn register_descriptor(pen: &mut Pen, mut at: Rect, contents: &Contents, changed: &[Var]) {
    let scene = pen.scene;
    let theme = pen.theme;
    let reg = contents.reg;
    pen.put(&mut at, &scene.machine_register(reg), theme.chip(reg));
    take(&mut at, 1);
    let mut held = scene.state.generator().held_by(reg);
    let is_new = held.any(|var| changed.contains(&var));
    pen.put(
        &mut at,
        &contents.names,
        theme.changed_if(is_new, theme.plain),
    );
}

fn address_descriptor(pen: &mut Pen, mut at: Rect, address: &Address, changed: &[Var]) {
    let Address { var, places } = address;
    let style = pen.selected_or(*var, pen.theme.plain);
    let style = pen.theme.changed_if(changed.contains(var), style);
    let text = format!("{} in {places}", pen.scene.name(*var));
    pen.put(&mut at, &text, style);
}
