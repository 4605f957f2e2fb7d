//! What is said of a word or a slot is held against the layouts of the parents.

use super::Claim;
use crate::ir::ClassId;
use crate::ir::classes::{Classes, Placed, Word};
use crate::trace::Event;

pub fn judge(claim: &mut Claim) {
    let Some(Event::Layout(placed)) = claim.scene.event() else {
        return;
    };
    let classes = claim.scene.build.program.classes.clone().unwrap();
    match placed {
        Placed::Word { class, position } => word(claim, &classes, class, position as usize),
        Placed::Slot {
            class,
            table,
            position,
        } => slot(claim, &classes, class, table as usize, position as usize),
    }
}

fn word(claim: &mut Claim, classes: &Classes, id: ClassId, position: usize) {
    let class = &classes[id];
    claim.says("offset", &format!(", offset {}:", 4 * position));
    let this = &class.words[position];
    match this {
        Word::Size(_) => {
            let from_its_tag = class.words.len() - (position - 1);
            claim.says("size", &format!(" {from_its_tag} words"));
        }
        Word::Attribute(_) => {
            claim.says_if("appended", "is appended", position == class.words.len() - 1);
            for &(parent, _) in &class.parents {
                let parent = &classes[parent];
                let Some(there) = parent.words.iter().position(|word| word == this) else {
                    continue;
                };
                claim.says("inherited", &format!("inherited from {},", parent.name));
                claim.says_if("kept", "keeps its offset", there == position);
                if there != position {
                    claim.says("moved", &format!("+ {} = {}", 4 * there, 4 * position));
                }
            }
        }
        Word::Tag(_) | Word::Table(_) => {}
    }
}

fn slot(claim: &mut Claim, classes: &Classes, id: ClassId, table: usize, position: usize) {
    let class = &classes[id];
    let (header, slot) = (
        class.tables[table].offset,
        &class.tables[table].slots[position],
    );
    // The parent within whose words this header is has the table that this one extends.
    let extended = class.parents.iter().find_map(|&(parent, start)| {
        let mut tables = classes[parent].tables.iter();
        tables.find(|table| start + table.offset == header)
    });
    let before = extended.and_then(|table| table.slots.get(position));
    claim.says_if("new slot", "is appended", before.is_none());
    if let Some(before) = before {
        claim.holds("same slot", before.method == slot.method);
        claim.says_if("stays", "stays", before.owner == slot.owner);
        if before.owner != slot.owner {
            let old = classes.target(before);
            claim.says("overridden", &format!("takes the place of {old}"));
        }
    }
    // Each generated class has one attribute, which shows where its words are.
    let offset_in = |class: ClassId| {
        let mut attributes = classes[class].attributes();
        attributes.find(|(_, it)| it.owner == slot.owner).unwrap().0
    };
    let wanted = offset_in(id) - offset_in(slot.owner);
    claim.says_if("no thunk", "thunk", wanted != header);
    if wanted > header {
        claim.says("thunk up", &format!("adds {} to self", wanted - header));
    } else if wanted < header {
        claim.says("thunk down", &format!("subtracts {} from", header - wanted));
    }
}
