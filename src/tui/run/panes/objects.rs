//! The objects that the registers and the frame point to, each with its words by name, and the
//! three steps of a dispatch.

use super::{stack, value};
use crate::exec::Execution;
use crate::exec::objects::{Object, Touch};
use crate::ir::ClassId;
use crate::ir::Program;
use crate::ir::classes::{Attribute, Classes, Word};
use crate::ir::print::literal;
use crate::support::words::harmless;
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet};

const MOST_OBJECTS: usize = 12;
/// So many characters of a string are shown.
const STRING_LENGTH: usize = 12;

pub fn panel(pen: &Pen, machine: &Execution, classes: &Classes) -> Panel {
    let theme = pen.theme;
    let touch = machine.next_touch(classes);
    let columns = [
        Column::number("").at_least(2),
        Column::code("").at_least(6),
        Column::code("").at_least(value::WIDTH),
    ];
    let mut rows = Rows {
        sheet: Sheet::new(theme, columns),
        anchor: 0,
        pen,
        classes,
    };
    if let Some(Touch::Slot {
        class,
        table,
        position,
    }) = touch
    {
        rows.table(class, table, Some(position));
    }
    for object in objects(machine, classes, touch) {
        let marked = match touch {
            Some(Touch::Word(touched, position)) if touched.start == object.start => Some(position),
            _ => None,
        };
        rows.object(machine, object, marked);
        if let Some(&Word::Table(table)) =
            marked.map(|position| &classes[object.class].words[position])
        {
            rows.table(object.class, table, None);
        }
    }
    let legend = if rows.sheet.len() == 0 {
        "none is pointed to"
    } else {
        ""
    };
    Panel::new("Objects", rows.sheet)
        .showing(rows.anchor)
        .legend(legend)
        .without_extent()
}

/// The one that the next instruction reaches, those in registers and in frames, and then those that
/// they point to.
fn objects(machine: &Execution, classes: &Classes, touch: Option<Touch>) -> Vec<Object> {
    let mut found = match touch {
        Some(Touch::Word(object, _)) => vec![object],
        _ => Vec::new(),
    };
    let add = |found: &mut Vec<Object>, value: i32| {
        let object = machine
            .object_at(classes, value as u32)
            .filter(|new| found.iter().all(|known| known.start != new.start));
        found.extend(object.filter(|_| found.len() < MOST_OBJECTS));
    };
    for watched in machine.code.watched_registers() {
        add(&mut found, machine.register(watched.number).unwrap_or(0));
    }
    for value in stack::values(machine, MOST_OBJECTS) {
        add(&mut found, value);
    }
    for position in 0..MOST_OBJECTS {
        let Some(&object) = found.get(position) else {
            break;
        };
        for (offset, _) in classes[object.class].attributes() {
            add(&mut found, machine.core.memory.peek(object.start + offset));
        }
    }
    found
}

struct Rows<'a, 'p> {
    sheet: Sheet,
    /// The row that is marked.
    anchor: usize,
    pen: &'a Pen<'p>,
    classes: &'a Classes,
}

impl Rows<'_, '_> {
    fn heading(&mut self, name: &str, aside: &str) {
        let theme = self.pen.theme;
        self.sheet.add(
            [
                Phrase::new("", theme.plain),
                Phrase::new(name, theme.accent),
                Phrase::new(aside, theme.muted),
            ],
            None,
        );
    }

    fn word(&mut self, position: usize, name: Phrase, value: String, marked: Option<usize>) {
        let (theme, is_marked) = (self.pen.theme, marked == Some(position));
        if is_marked {
            self.anchor = self.sheet.len();
        }
        let offset = Phrase::new(
            (4 * position).to_string(),
            theme.changed_if(is_marked, theme.muted),
        );
        self.sheet.add(
            [
                offset,
                name,
                Phrase::new(value, theme.changed_if(is_marked, theme.plain)),
            ],
            None,
        );
    }

    fn object(&mut self, machine: &Execution, object: Object, marked: Option<usize>) {
        let (classes, theme) = (self.classes, self.pen.theme);
        let class = &classes[object.class];
        self.heading(&class.name, &value::written(object.start as i32));
        for (position, word) in class.words.iter().enumerate() {
            let value = machine.core.memory.peek(object.start + 4 * position as u32);
            let (name, value) = match word {
                Word::Tag(_) => (Phrase::new("tag", theme.muted), value.to_string()),
                Word::Size(_) => (Phrase::new("size", theme.muted), value.to_string()),
                Word::Table(_) if value == 0 => {
                    (Phrase::new("table", theme.muted), value.to_string())
                }
                Word::Table(_) => (
                    Phrase::new("table", theme.muted),
                    classes.word_text(object.class, position),
                ),
                Word::Attribute(attribute) => (
                    Phrase::new(&attribute.name, theme.strong),
                    by_type(machine, classes, attribute, value),
                ),
            };
            self.word(position, name, value, marked);
        }
    }

    fn table(&mut self, class: ClassId, table: usize, marked: Option<usize>) {
        let classes = self.classes;
        self.heading("table", &format!("of {}", classes.table_name(class, table)));
        for (position, slot) in classes[class].tables[table].slots.iter().enumerate() {
            self.word(
                position,
                Phrase::new(&slot.method, self.pen.theme.strong),
                classes.entry(slot),
                marked,
            );
        }
    }
}

/// The value of an attribute, as its type has it.
fn by_type(machine: &Execution, classes: &Classes, attribute: &Attribute, value: i32) -> String {
    match (
        attribute.type_name.as_str(),
        machine.object_at(classes, value as u32),
    ) {
        ("Int", _) => value.to_string(),
        ("Bool", _) => (value != 0).to_string(),
        ("String", _) => {
            let byte = |at: u32| (machine.core.memory.peek(at & !3) >> (8 * (at % 4))) as u8;
            let bytes: Vec<u8> = (value as u32..u32::MAX)
                .map(byte)
                .take_while(|&byte| byte != 0)
                .take(STRING_LENGTH + 1)
                .collect();
            let more = if bytes.len() > STRING_LENGTH {
                "…"
            } else {
                ""
            };
            literal(&harmless(&String::from_utf8_lossy(
                &bytes[..bytes.len().min(STRING_LENGTH)],
            ))) + more
        }
        _ if value == 0 => "void".into(),
        (_, Some(object)) => format!("{} {}", classes[object.class].name, value::written(value)),
        _ => value::written(value),
    }
}

/// What the next instruction does with an object, if anything.
pub fn sentence(machine: &Execution, program: &Program) -> Option<String> {
    let classes = program.classes.as_ref()?;
    Some(match machine.next_touch(classes)? {
        Touch::Word(object, position) => {
            let (class, stores) = (
                &classes[object.class],
                machine.code.stores(machine.pc) && machine.code.counts(machine.pc).loads == 0,
            );
            match &class.words[position] {
                Word::Table(table) if !stores => format!(
                    "Dispatch, 1 of 3: load the table. This object is of class {}, so it gets the \
                     table of {}.",
                    class.name,
                    classes.table_name(object.class, *table)
                ),
                Word::Attribute(attribute) => format!(
                    "That is the attribute {} of an object of class {}.",
                    attribute.name, class.name
                ),
                _ => return None,
            }
        }
        Touch::Slot {
            class,
            table,
            position,
        } => {
            let slot = &classes[class].tables[table].slots[position];
            let thunk = if slot.shift == 0 { "" } else { "a thunk for " };
            format!(
                "Dispatch, 2 of 3: load the slot. {} is at offset {}, where this table has \
                 {thunk}{}.",
                slot.method,
                4 * position,
                classes.target(slot)
            )
        }
        Touch::Jump(function) => format!(
            "Dispatch, 3 of 3: jump to {}, with the object as self.",
            program.symbols.functions[function]
        ),
    })
}
