//! How objects are laid out, and their dispatch tables.
//!
//! An object begins with a header: its class tag, its size in words, and a pointer to its table.
//! A class extends the layout and the table of its first parent, so that the parent's code works
//! on it unchanged. A further parent cannot have the same offsets. It gets a header and a table of
//! its own inside the object, and a pointer of its type points there.

use index_vec::IndexVec;

use super::{ClassId, StaticId};
use crate::support::error::Span;

/// Where a header has its tag and its dispatch pointer. The size is between them.
pub const TAG: u32 = 0;
pub const TABLE: u32 = 8;

/// How the message of a dispatch on void begins.
pub const DISPATCH_ON_VOID: &str = "dispatch on void";

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub type_name: String,
    /// The class that declares it.
    pub owner: ClassId,
    pub span: Span,
}

/// A word of an object. Those of a header have the position of its table.
#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    Tag(usize),
    Size(usize),
    Table(usize),
    Attribute(Attribute),
}

/// Why a slot has its place and its method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// Both are as in this parent.
    Inherited(ClassId),
    /// This parent has the slot too, and the method replaces that of the second class.
    Overridden(ClassId, ClassId),
    /// The method is new.
    Appended,
    /// The method is new in this table, and comes from this further parent.
    Adopted(ClassId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub method: String,
    /// The class whose code runs.
    pub owner: ClassId,
    /// What a thunk adds to `self` on the way there. With 0 there is no thunk.
    pub shift: i32,
    pub source: Source,
    /// Where the method is defined.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// The class whose order of methods it has.
    pub view: ClassId,
    /// Where in the object the header that points to it begins.
    pub offset: u32,
    pub slots: Vec<Slot>,
    pub data: StaticId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub name: String,
    /// Its name and its parents in the text.
    pub span: Span,
    /// Each with the offset at which its words begin.
    pub parents: Vec<(ClassId, u32)>,
    pub words: Vec<Word>,
    /// The first is that of the class itself.
    pub tables: Vec<Table>,
}

impl Class {
    /// The attributes with their offsets.
    pub fn attributes(&self) -> impl Iterator<Item = (u32, &Attribute)> {
        (0..)
            .step_by(4)
            .zip(&self.words)
            .filter_map(|(offset, word)| match word {
                Word::Attribute(attribute) => Some((offset, attribute)),
                _ => None,
            })
    }

    /// What the header of a table has for a size: the words from there to the object's end.
    pub fn size_from(&self, table: usize) -> u32 {
        self.words.len() as u32 - self.tables[table].offset / 4
    }
}

/// One step of the layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placed {
    Word {
        class: ClassId,
        position: u32,
    },
    Slot {
        class: ClassId,
        table: u32,
        position: u32,
    },
}

impl Placed {
    pub fn class(self) -> ClassId {
        match self {
            Self::Word { class, .. } | Self::Slot { class, .. } => class,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Classes(pub IndexVec<ClassId, Class>);

impl std::ops::Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.0[id]
    }
}

impl ClassId {
    /// Tags count from one.
    pub fn tag(self) -> i32 {
        self.index() as i32 + 1
    }
}

impl Classes {
    /// Class by class: the words, and then the slots of each table.
    pub fn steps(&self) -> Vec<Placed> {
        let mut steps = Vec::new();
        for (class, laid_out) in self.0.iter_enumerated() {
            steps.extend(
                (0..laid_out.words.len() as u32).map(|position| Placed::Word { class, position }),
            );
            for (table, Table { slots, .. }) in (0..).zip(&laid_out.tables) {
                steps.extend((0..slots.len() as u32).map(|position| Placed::Slot {
                    class,
                    table,
                    position,
                }));
            }
        }
        steps
    }

    /// `B.f`
    pub fn target(&self, slot: &Slot) -> String {
        format!("{}.{}", self[slot.owner].name, slot.method)
    }

    /// `B.f`, or with a thunk `B.f, self+16`.
    pub fn entry(&self, slot: &Slot) -> String {
        match slot.shift {
            0 => self.target(slot),
            shift => format!("{}, self{shift:+}", self.target(slot)),
        }
    }

    /// `C`, or for a further table `C as B`.
    pub fn table_name(&self, class: ClassId, table: usize) -> String {
        match table {
            0 => self[class].name.clone(),
            _ => format!(
                "{} as {}",
                self[class].name, self[self[class].tables[table].view].name
            ),
        }
    }

    /// What a word has in every object of the class, or the name of its attribute.
    pub fn word_text(&self, class: ClassId, position: usize) -> String {
        match &self[class].words[position] {
            Word::Tag(_) => format!("tag {}", class.tag()),
            Word::Size(table) => format!("size {}", self[class].size_from(*table)),
            Word::Table(table) => format!("→ {}", self.table_name(class, *table)),
            Word::Attribute(attribute) => attribute.name.clone(),
        }
    }

    /// The part of the text that a step is about.
    pub fn span(&self, placed: Placed) -> Span {
        let class = &self[placed.class()];
        match placed {
            Placed::Word { position, .. } => match &class.words[position as usize] {
                Word::Attribute(attribute) => attribute.span.clone(),
                _ => class.span.clone(),
            },
            Placed::Slot {
                table, position, ..
            } => class.tables[table as usize].slots[position as usize]
                .span
                .clone(),
        }
    }
}
