//! Sentences for the layout of objects and of their dispatch tables.

use crate::ir::ClassId;
use crate::ir::classes::{Attribute, Classes, Placed, Source, Word};
use crate::support::words::count;

pub fn sentence(classes: &Classes, placed: Placed) -> String {
    match placed {
        Placed::Word { class, position } => word(classes, class, position),
        Placed::Slot {
            class,
            table,
            position,
        } => slot(classes, class, table as usize, position),
    }
}

fn word(classes: &Classes, id: ClassId, position: u32) -> String {
    let (class, offset) = (&classes[id], 4 * position);
    let name = &class.name;
    let view = |table: usize| &classes[class.tables[table].view].name;
    let what = match &class.words[position as usize] {
        Word::Tag(0) => format!(
            "the class tag, {}, with which every object of {name} begins",
            id.tag()
        ),
        Word::Size(0) => {
            let (words, header) = (class.size_from(0), 3 * class.tables.len() as u32);
            format!(
                "the size, {words} words: {header} of header and {}",
                count(words - header, "attribute")
            )
        }
        Word::Table(0) => {
            format!("the dispatch pointer, to the one table that all objects of {name} share")
        }
        Word::Tag(table) => format!(
            "the tag again, to begin a header for {0}. {0}'s code wants its header at offset 0, so \
             a pointer of type {0} points here",
            view(*table)
        ),
        Word::Size(table) => format!(
            "the size as seen from here, {} − {} = {} words",
            class.words.len(),
            class.tables[*table].offset / 4,
            class.size_from(*table)
        ),
        Word::Table(table) => format!(
            "the dispatch pointer of this header, to a table in {}'s order of methods",
            view(*table)
        ),
        Word::Attribute(attribute) => why_there(classes, id, attribute, offset),
    };
    format!("{name}, offset {offset}: {what}.")
}

fn why_there(
    classes: &Classes,
    id: ClassId,
    Attribute { name, owner, .. }: &Attribute,
    offset: u32,
) -> String {
    let parent = classes[id]
        .parents
        .iter()
        .rfind(|&&(_, start)| start <= offset)
        .filter(|_| *owner != id);
    match parent.map(|&(parent, start)| (&classes[parent].name, start)) {
        None => format!(
            "{name} is appended, after the {} before it",
            count(offset / 4, "word")
        ),
        Some((parent, 0)) => format!(
            "{name} is inherited from {parent}, and keeps its offset so that {parent}'s code still \
             finds it"
        ),
        Some((parent, start)) => format!(
            "{name} is inherited from {parent}, whose words begin at {start} here: \
             {start} + {} = {offset}",
            offset - start
        ),
    }
}

fn slot(classes: &Classes, id: ClassId, table: usize, position: u32) -> String {
    let (class, header) = (&classes[id], classes[id].tables[table].offset);
    let slot = &class.tables[table].slots[position as usize];
    let (method, target) = (&slot.method, classes.target(slot));
    let why = match slot.source {
        Source::Appended => format!("{method} is new, so {target} is appended"),
        Source::Adopted(parent) => format!(
            "{method} comes from {}, and is appended so that this table has every method",
            classes[parent].name
        ),
        Source::Inherited(parent) => format!(
            "{method} is inherited from {}, and stays {target}",
            classes[parent].name
        ),
        Source::Overridden(parent, old) if table == 0 && parent != class.parents[0].0 => format!(
            "{method} comes from {}, and is appended so that this table has every method. It is \
             overridden, so {target} takes the place of {}.{method}",
            classes[parent].name, classes[old].name
        ),
        Source::Overridden(_, old) => format!(
            "{method} is overridden, so {target} takes the place of {}.{method}",
            classes[old].name
        ),
    };
    let mut text = format!(
        "Table of {}, offset {}: {why}.",
        classes.table_name(id, table),
        4 * position
    );
    if slot.shift != 0 {
        let (wanted, amount) = (header as i32 + slot.shift, slot.shift.abs());
        let moves = if slot.shift > 0 {
            format!("adds {amount} to")
        } else {
            format!("subtracts {amount} from")
        };
        text += &format!(
            " {target} wants the header at {wanted}, not {header}, so a thunk {moves} self first."
        );
    }
    text
}
