//! Lays the classes out, parents first. `ir::classes` has the idea.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast;
use crate::front::source::builder::Builder;
use crate::front::text::lex::span;
use crate::ir::classes::{Attribute, Class, Classes, Slot, Source, Table, Word};
use crate::ir::{ClassId, StaticId, StaticKind};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::limits;

/// The classes that Cool has built in. They take no room in an object or in a table.
pub const BUILT_IN: [&str; 6] = ["Object", "IO", "Int", "Bool", "String", "SELF_TYPE"];

/// What is known of a class besides its layout.
pub struct Family<'a> {
    pub written: &'a ast::Class<'a>,
    /// Itself and its ancestors, each with the offset of its header.
    pub ancestors: FxHashMap<ClassId, u32>,
    /// By name: the position of each method in its first table.
    pub methods: FxHashMap<String, usize>,
    /// By name: the position of each attribute among its words.
    pub attributes: FxHashMap<String, usize>,
    /// The methods that it defines itself.
    pub defined: FxHashMap<&'a str, &'a ast::Method<'a>>,
    pub inherits_io: bool,
}

#[derive(Default)]
pub struct Hierarchy<'a> {
    pub classes: Classes,
    pub families: IndexVec<ClassId, Family<'a>>,
    pub by_name: FxHashMap<&'a str, ClassId>,
    /// How many words, slots and ancestors all classes have.
    size: usize,
}

pub fn lay_out<'a>(
    text: &str,
    written: &'a [ast::Class<'a>],
    out: &mut Builder,
) -> Result<Hierarchy<'a>> {
    let mut hierarchy = Hierarchy::default();
    for class in parents_first(text, written)? {
        hierarchy.add(text, class, out)?;
        if hierarchy.size > limits::STATEMENTS {
            return Err(Error::program(format!(
                "the layouts pass the limit of {} words",
                limits::STATEMENTS
            )));
        }
    }
    out.unit.check()?;
    Ok(hierarchy)
}

/// The classes in the order of the text, but each after its parents.
fn parents_first<'a>(text: &str, written: &'a [ast::Class<'a>]) -> Result<Vec<&'a ast::Class<'a>>> {
    let error = |name: &str, why: &str| Diagnostic::at(span(text, name), format!("`{name}` {why}"));
    let mut errors = Vec::new();
    let mut positions = FxHashMap::default();
    for (position, class) in written.iter().enumerate() {
        if positions.insert(class.name, position).is_some() || BUILT_IN.contains(&class.name) {
            errors.push(error(class.name, "is a class already"));
        }
    }
    for &parent in written.iter().flat_map(|class| &class.parents) {
        if BUILT_IN[2..].contains(&parent) {
            errors.push(error(parent, "cannot be inherited from"));
        } else if !positions.contains_key(parent) && !BUILT_IN.contains(&parent) {
            errors.push(
                error(parent, "is no class")
                    .suggest(parent, written.iter().map(|class| class.name)),
            );
        }
    }
    for class in written {
        let mut named = FxHashSet::default();
        let again = class.parents.iter().find(|&&parent| !named.insert(parent));
        errors.extend(again.map(|parent| error(parent, "is a parent already")));
    }
    Error::check(errors)?;

    let mut order = Vec::new();
    let (mut is_open, mut is_done) = (vec![false; written.len()], vec![false; written.len()]);
    let mut work: Vec<usize> = (0..written.len()).rev().collect();
    while let Some(&position) = work.last() {
        let parents = written[position]
            .parents
            .iter()
            .filter_map(|parent| positions.get(parent).copied());
        let waiting: Vec<usize> = parents.filter(|&parent| !is_done[parent]).collect();
        if waiting.is_empty() {
            work.pop();
            if !std::mem::replace(&mut is_done[position], true) {
                order.push(&written[position]);
            }
        } else if std::mem::replace(&mut is_open[position], true) {
            return Err(error(written[position].name, "inherits from itself").into());
        } else {
            work.extend(waiting.into_iter().rev());
        }
    }
    Ok(order)
}

impl<'a> Hierarchy<'a> {
    pub fn has_several_parents(&self) -> bool {
        self.classes.0.iter().any(|class| class.parents.len() > 1)
    }

    /// Where the header for `ancestor` is in an object of `class`, if it is one.
    pub fn offset_of(&self, ancestor: ClassId, class: ClassId) -> Option<u32> {
        self.families[class].ancestors.get(&ancestor).copied()
    }

    fn add(&mut self, text: &str, written: &'a ast::Class<'a>, out: &mut Builder) -> Result<()> {
        let id = self.classes.0.next_idx();
        let mut class = Class {
            name: written.name.to_owned(),
            span: span(text, written.heading),
            parents: Vec::new(),
            words: Vec::new(),
            tables: Vec::new(),
        };
        let mut family = Family {
            written,
            ancestors: [(id, 0)].into_iter().collect(),
            methods: FxHashMap::default(),
            attributes: FxHashMap::default(),
            defined: written
                .methods
                .iter()
                .map(|method| (method.name, method))
                .collect(),
            inherits_io: written.parents.contains(&"IO"),
        };
        for parent in written
            .parents
            .iter()
            .filter_map(|parent| self.by_name.get(parent))
        {
            let limit = limits::HEADERS;
            if class.tables.len() + self.classes[*parent].tables.len() > limit {
                let why = format!("an object has at most the limit of {limit} headers");
                return Err(Diagnostic::at(class.span, why).into());
            }
            self.inherit(*parent, &mut class, &mut family);
        }
        if class.parents.is_empty() {
            class.words = vec![Word::Tag(0), Word::Size(0), Word::Table(0)];
            class.tables.push(Table {
                view: id,
                offset: 0,
                slots: Vec::new(),
                data: StaticId::default(),
            });
        }
        class.tables[0].view = id;
        for ast::Variable {
            name,
            type_name,
            text: whole,
            ..
        } in &written.attributes
        {
            class.words.push(Word::Attribute(Attribute {
                name: (*name).into(),
                type_name: (*type_name).into(),
                owner: id,
                span: span(text, whole),
            }));
        }
        self.name_attributes(&class, &mut family, out);
        self.size += class.words.len() + family.ancestors.len();
        self.by_name.insert(written.name, id);
        self.classes.0.push(class);
        self.families.push(family);
        self.fill_tables(text, id, out);
        Ok(())
    }

    /// Puts a parent's words and tables after those that the class has so far.
    fn inherit(&self, id: ClassId, class: &mut Class, family: &mut Family) {
        let (parent, offset, first_table) = (
            &self.classes[id],
            4 * class.words.len() as u32,
            class.tables.len(),
        );
        class.parents.push((id, offset));
        class
            .words
            .extend(parent.words.iter().map(|word| match word {
                Word::Tag(table) => Word::Tag(first_table + table),
                Word::Size(table) => Word::Size(first_table + table),
                Word::Table(table) => Word::Table(first_table + table),
                attribute => attribute.clone(),
            }));
        for table in &parent.tables {
            let slots = table.slots.iter().map(|slot| Slot {
                source: Source::Inherited(id),
                ..slot.clone()
            });
            class.tables.push(Table {
                offset: offset + table.offset,
                slots: slots.collect(),
                ..*table
            });
        }
        for (&ancestor, inside) in &self.families[id].ancestors {
            family.ancestors.entry(ancestor).or_insert(offset + inside);
        }
        family.inherits_io |= self.families[id].inherits_io;
    }

    fn name_attributes(&self, class: &Class, family: &mut Family, out: &mut Builder) {
        for (
            offset,
            Attribute {
                name, owner, span, ..
            },
        ) in class.attributes()
        {
            let Some(earlier) = family.attributes.insert(name.clone(), offset as usize / 4) else {
                continue;
            };
            match (&class.words[earlier], self.classes.0.get(*owner)) {
                (Word::Attribute(first), Some(shared)) if first.owner == *owner => out.unit.error(
                    class.span.clone(),
                    super::outside(&format!(
                        "inheriting the attributes of `{}` along two paths",
                        shared.name
                    )),
                ),
                (_, Some(_)) => out.unit.error(
                    class.span.clone(),
                    format!("`{}` inherits two attributes `{name}`", class.name),
                ),
                _ => out.unit.error(
                    span.clone(),
                    format!("`{}` has an attribute `{name}` already", class.name),
                ),
            }
        }
    }

    /// The first table gets every method of the class. Then all slots get the code that wins.
    fn fill_tables(&mut self, text: &str, id: ClassId, out: &mut Builder) {
        let mut first = std::mem::take(&mut self.classes.0[id].tables[0].slots);
        let mut positions: FxHashMap<String, usize> = first
            .iter()
            .map(|slot| slot.method.clone())
            .zip(0..)
            .collect();
        for &(parent, _) in self.classes[id].parents.iter().skip(1) {
            for slot in &self.classes[parent].tables[0].slots {
                match positions.get(&slot.method) {
                    Some(&position) => self.settle(id, &mut first[position], slot, out),
                    None => {
                        positions.insert(slot.method.clone(), first.len());
                        first.push(Slot {
                            source: Source::Adopted(parent),
                            ..slot.clone()
                        });
                    }
                }
            }
        }
        for method in &self.families[id].written.methods {
            let own = Slot {
                method: method.name.to_owned(),
                owner: id,
                shift: 0,
                source: Source::Appended,
                span: span(text, method.heading),
            };
            match positions.get(method.name) {
                Some(&position) if first[position].owner == id => out.unit.error(
                    own.span,
                    format!("the method `{}` is defined twice", method.name),
                ),
                Some(&position) => replace(&mut first[position], &own),
                None => {
                    positions.insert(own.method.clone(), first.len());
                    first.push(own);
                }
            }
        }
        self.classes.0[id].tables[0].slots = first.clone();
        for position in 0..self.classes[id].tables.len() {
            let name = format!(
                "{}.table",
                self.classes
                    .table_name(id, position)
                    .replace(" as ", ".as_")
            );
            let table = &mut self.classes.0[id].tables[position];
            table.data = out.data(&name, StaticKind::Array, 4 * table.slots.len() as u32);
            for slot in &mut table.slots {
                replace(slot, &first[positions[&slot.method]]);
                slot.shift = self.families[id].ancestors[&slot.owner] as i32 - table.offset as i32;
            }
            self.size += table.slots.len();
        }
        self.families[id].methods = positions;
    }

    /// Two parents have a method of one name. One that overrides the other wins, and else the
    /// first.
    fn settle(&self, id: ClassId, slot: &mut Slot, rival: &Slot, out: &mut Builder) {
        let is_overridden = self.families[id].defined.contains_key(slot.method.as_str());
        if self.offset_of(slot.owner, rival.owner).is_some() {
            replace(slot, rival);
        } else if self.offset_of(rival.owner, slot.owner).is_none() && !is_overridden {
            let (class, taken, other) = (
                &self.classes[id].name,
                self.classes.target(slot),
                self.classes.target(rival),
            );
            out.unit.note(format!(
                "{class} inherits both {taken} and {other}. It takes {taken}, whose parent is \
                 named first."
            ));
        }
    }
}

/// Gives a slot the code of the `winner`.
fn replace(slot: &mut Slot, winner: &Slot) {
    if slot.owner == winner.owner {
        return;
    }
    if let Source::Inherited(parent) | Source::Adopted(parent) = slot.source {
        slot.source = Source::Overridden(parent, slot.owner);
    }
    (slot.owner, slot.span) = (winner.owner, winner.span.clone());
}
