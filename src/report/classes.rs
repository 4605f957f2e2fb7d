//! The layout of the classes: as tables in a worked solution, in JSON, and for Graphviz.

use serde_json::{Value, json};

use super::document::Document;
use super::dot::escape;
use crate::ir::ClassId;
use crate::ir::classes::{Classes, Table, Word};

/// So many columns stand side by side.
const COLUMNS: usize = 5;

/// A heading, and what stands at each offset under it.
pub struct Column {
    pub heading: String,
    pub cells: Vec<String>,
}

pub fn object_column(classes: &Classes, class: ClassId) -> Column {
    let cells = (0..classes[class].words.len()).map(|position| classes.word_text(class, position));
    Column {
        heading: classes[class].name.clone(),
        cells: cells.collect(),
    }
}

pub fn table_column(classes: &Classes, class: ClassId, table: usize) -> Column {
    let cells = classes[class].tables[table]
        .slots
        .iter()
        .map(|slot| classes.entry(slot));
    Column {
        heading: classes.table_name(class, table),
        cells: cells.collect(),
    }
}

pub fn tables(document: &mut Document, classes: &Classes) {
    let (mut objects, mut tables) = (Vec::new(), Vec::new());
    for (id, class) in classes.0.iter_enumerated() {
        objects.push(object_column(classes, id));
        tables.extend((0..class.tables.len()).map(|table| table_column(classes, id, table)));
    }
    tables.retain(|table| !table.cells.is_empty());
    for (title, all) in [("Objects", objects), ("Dispatch tables", tables)] {
        if !all.is_empty() {
            document.heading(3, title);
        }
        for columns in all.chunks(COLUMNS) {
            side_by_side(document, columns);
        }
    }
}

fn side_by_side(document: &mut Document, columns: &[Column]) {
    let mut header = vec!["offset"];
    header.extend(columns.iter().map(|column| column.heading.as_str()));
    let row = |position: usize| {
        let cells = columns
            .iter()
            .map(|column| column.cells.get(position).cloned().unwrap_or_default());
        [(4 * position).to_string()]
            .into_iter()
            .chain(cells)
            .collect()
    };
    let rows = columns
        .iter()
        .map(|column| column.cells.len())
        .max()
        .unwrap_or(0);
    document.table(&header, (0..rows).map(row));
}

pub fn json(classes: &Classes) -> Value {
    let mut all = Vec::new();
    for (id, class) in classes.0.iter_enumerated() {
        let fields: Value = class
            .attributes()
            .map(|(offset, attribute)| json!({ "name": attribute.name, "offset": offset }))
            .collect();
        let mut value = json!({
            "name": class.name,
            "tag": id.tag(),
            "size": class.words.len(),
            "fields": fields,
            "methods": methods(classes, &class.tables[0]),
        });
        let mut headers = Vec::new();
        for (position, table) in class.tables.iter().enumerate().skip(1) {
            headers.push(json!({
                "class": classes[table.view].name,
                "offset": table.offset,
                "size": class.size_from(position),
                "methods": methods(classes, table),
            }));
        }
        if !headers.is_empty() {
            value["headers"] = headers.into();
        }
        all.push(value);
    }
    all.into()
}

fn methods(classes: &Classes, table: &Table) -> Value {
    let mut all = Vec::new();
    for (position, slot) in table.slots.iter().enumerate() {
        let mut value = json!({
            "name": slot.method,
            "offset": 4 * position,
            "target": classes.target(slot),
        });
        if slot.shift != 0 {
            value["adjust"] = slot.shift.into();
        }
        all.push(value);
    }
    all.into()
}

/// The lines of a cluster: a record for each object and each table, and an arrow for each dispatch
/// pointer.
pub fn drawing(classes: &Classes) -> Vec<String> {
    let record = |Column { heading, cells }: Column| {
        let field = |text: &str| escape(text).replace('>', "\\>").replace('<', "\\<");
        let mut label = field(&heading);
        for (position, cell) in cells.iter().enumerate() {
            label += &format!("|<w{position}> {}: {}\\l", 4 * position, field(cell));
        }
        format!("[label=\"{{{label}}}\"]")
    };
    let mut lines = vec![
        "node [shape=record]".to_owned(),
        "edge [dir=forward]".to_owned(),
    ];
    for (id, class) in classes.0.iter_enumerated() {
        let object = format!("object{}", id.index());
        lines.push(format!("{object} {}", record(object_column(classes, id))));
        for (position, word) in class.words.iter().enumerate() {
            if let &Word::Table(table) = word {
                let mut column = table_column(classes, id, table);
                column.heading.insert_str(0, "table of ");
                lines.push(format!("{object}table{table} {}", record(column)));
                lines.push(format!("{object}:w{position}:e -- {object}table{table}"));
            }
        }
    }
    lines
}
