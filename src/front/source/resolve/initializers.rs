//! Initializers: which part of a variable each value is for.
//!
//! The values of a list go to the parts in order. A value without braces of its own goes to the
//! first scalar inside the next part, and a designator moves on to the part that it names.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Resolver;
use super::types::{Sort, Type};
use crate::front::source::ast::{Designator, Expr, Initializer, Integer, Item, Shape};
use crate::front::source::extent::Extent;
use crate::ir::NodeId;
use crate::support::limits;

/// A part of a variable.
#[derive(Clone)]
pub struct Part {
    pub ty: Type,
    pub offset: u32,
}

pub enum Given {
    /// A scalar, or the address of a struct.
    Node(NodeId),
    /// The characters for an array of them.
    String(Vec<u8>),
}

/// One initial value.
pub struct Initial {
    pub part: Part,
    pub given: Given,
    pub at: Extent,
}

/// The initial values so far.
#[derive(Default)]
struct Initials {
    /// In the order of the text, without those that a later one has replaced.
    all: Vec<Option<Initial>>,
    /// By offset and position in `all`: where each ends.
    ends: BTreeMap<(u32, usize), u32>,
}

impl Initials {
    /// What was given for some bytes no longer counts. A string or a struct that reaches past them
    /// stays, and is overwritten in part.
    fn forget(&mut self, bytes: Range<u32>) {
        let mut replaced = Vec::new();
        for (&(offset, position), &end) in self.ends.range((bytes.start, 0)..(bytes.end, 0)) {
            let is_scalar = |earlier: &Initial| earlier.part.ty.access().is_some();
            if end <= bytes.end || self.all[position].as_ref().is_some_and(is_scalar) {
                replaced.push((offset, position));
            }
        }
        for (offset, position) in replaced {
            self.ends.remove(&(offset, position));
            self.all[position] = None;
        }
    }
}

/// An array or a struct that is being filled, and the position in it that comes next.
struct Open {
    whole: Part,
    next: usize,
}

impl Resolver<'_, '_> {
    /// The initial values of a variable, in the order of the text. They tell the length of an array
    /// that states none.
    pub(super) fn initials(
        &mut self,
        ty: &mut Type,
        init: &Initializer,
        at: Extent,
    ) -> Vec<Initial> {
        let mut gathered = Initials::default();
        let whole = Part {
            ty: ty.clone(),
            offset: 0,
        };
        let count = self.fill(whole, init, &mut gathered);
        let mut initials: Vec<Initial> = gathered.all.into_iter().flatten().collect();
        if let Sort::Array(element, length @ None) = &mut ty.sort {
            let bytes = u64::from(self.records.size(element).unwrap_or(1).max(1)) * count as u64;
            let fits = u64::from(self.out.unit.array_bytes(bytes, at.span())) >= bytes;
            *length = Some(if fits { count as u32 } else { 0 });
            initials.retain(|_| fits);
        }
        initials
    }

    fn end_of(&self, part: &Part) -> u32 {
        let bytes = self.records.size(&part.ty).unwrap_or(u32::MAX);
        part.offset.saturating_add(bytes)
    }

    fn give(&self, into: &mut Initials, initial: Initial) {
        let (start, end) = (initial.part.offset, self.end_of(&initial.part));
        into.forget(start..end);
        into.ends.insert((start, into.all.len()), end);
        into.all.push(Some(initial));
    }

    /// Gives how many elements of an array it has reached.
    fn fill(&mut self, part: Part, init: &Initializer, into: &mut Initials) -> usize {
        let (items, at) = match init {
            Initializer::List(items, at) => (items, *at),
            Initializer::Value(value) => {
                if let Some(length) = self.fill_string(&part, value, into) {
                    return length;
                }
                if part.ty.is_array() {
                    self.out
                        .error(value.at, "an array takes its initial values in braces");
                    return 1;
                }
                let given = Given::Node(self.converted(value, &part.ty));
                self.give(
                    into,
                    Initial {
                        part,
                        given,
                        at: value.at,
                    },
                );
                return 1;
            }
        };
        into.forget(part.offset..self.end_of(&part));
        let is_scalar = part.ty.access().is_some();
        match &items[..] {
            [Item { designators, init }]
                if designators.is_empty() && (is_scalar || is_string_for(&part.ty, init)) =>
            {
                self.fill(part, init, into)
            }
            [_, ..] if is_scalar => {
                self.out.error(at, "a scalar takes one initial value");
                0
            }
            _ => self.fill_list(part, items, into),
        }
    }

    /// Gives the length of the string with its zero, if `value` is one for an array of characters.
    fn fill_string(&mut self, part: &Part, value: &Expr, into: &mut Initials) -> Option<usize> {
        let Shape::String(bytes) = &value.shape else {
            return None;
        };
        if !is_characters(&part.ty) {
            return None;
        }
        if self
            .records
            .size(&part.ty)
            .is_some_and(|room| bytes.len() > room as usize)
        {
            self.out
                .error(value.at, "this string is longer than its array");
        } else {
            self.give(
                into,
                Initial {
                    part: part.clone(),
                    given: Given::String(bytes.clone()),
                    at: value.at,
                },
            );
        }
        Some(bytes.len() + 1)
    }

    fn fill_list(&mut self, whole: Part, items: &[Item], into: &mut Initials) -> usize {
        let mut open = vec![Open { whole, next: 0 }];
        let mut reached = 0;
        for item in items {
            let at = match &item.init {
                Initializer::Value(value) => value.at,
                Initializer::List(_, at) => *at,
            };
            if !self.designate(&item.designators, &mut open) {
                return reached;
            }
            while open.len() > 1 && self.next_part(&open).is_none() {
                open.pop();
                self.move_on(&mut open);
            }
            if self.fill_next(&item.init, &mut open, into).is_none() {
                self.out
                    .error(at, "there are more initial values than elements or members");
                return reached;
            }
            reached = reached.max(open[0].next + 1);
            self.move_on(&mut open);
        }
        reached
    }

    /// Fills the next part, or the first inside it that takes such a value.
    fn fill_next(
        &mut self,
        init: &Initializer,
        open: &mut Vec<Open>,
        into: &mut Initials,
    ) -> Option<()> {
        let mut part = self.next_part(open)?;
        let Initializer::Value(expr) = init else {
            self.fill(part, init, into);
            return Some(());
        };
        let value = (!matches!(expr.shape, Shape::String(_))).then(|| self.any_value(expr));
        let record = value.as_ref().and_then(|value| value.ty.record());
        while part.ty.access().is_none() && (record.is_none() || record != part.ty.record()) {
            if self.fill_string(&part, expr, into).is_some() {
                return Some(());
            }
            open.push(Open {
                whole: part,
                next: 0,
            });
            part = self.next_part(open)?;
        }
        let value = value.unwrap_or_else(|| self.any_value(expr));
        let given = Given::Node(self.convert_implicitly(value, &part.ty));
        self.give(
            into,
            Initial {
                part,
                given,
                at: expr.at,
            },
        );
        Some(())
    }

    /// The part that comes next in the innermost of the `open` ones, unless that is full.
    fn next_part(&self, open: &[Open]) -> Option<Part> {
        let Open { whole, next } = open.last()?;
        let (ty, offset) = match &whole.ty.sort {
            // Only the variable itself may lack a length.
            Sort::Array(_, None) if open.len() > 1 || whole.offset > 0 => return None,
            Sort::Array(_, Some(length)) if *next >= *length as usize => return None,
            Sort::Array(element, _) => (
                Type::clone(element),
                u32::try_from(*next)
                    .ok()?
                    .checked_mul(self.records.size(element)?)?,
            ),
            _ => {
                let member = self.records.0[whole.ty.record()?].members.get(*next)?;
                (member.ty.clone(), member.offset)
            }
        };
        let is_open_ended = matches!(ty.sort, Sort::Array(_, None));
        (offset <= limits::ARRAY_BYTES && !is_open_ended).then_some(Part {
            ty,
            offset: whole.offset + offset,
        })
    }

    /// A union is full after one value.
    fn move_on(&self, open: &mut [Open]) {
        if let Some(Open { whole, next }) = open.last_mut() {
            let is_union = whole
                .ty
                .record()
                .is_some_and(|id| self.records.0[id].is_union);
            *next = if is_union { usize::MAX - 1 } else { *next + 1 };
        }
    }

    /// Moves to the part that the designators name, and says whether there is one.
    fn designate(&mut self, designators: &[Designator], open: &mut Vec<Open>) -> bool {
        let Some(mut part) = designators.first().map(|_| open[0].whole.clone()) else {
            return true;
        };
        open.clear();
        for designator in designators {
            let (path, at) = match designator {
                Designator::Member(name) => (
                    part.ty
                        .record()
                        .and_then(|id| self.records.path(id, &name.text)),
                    name.at,
                ),
                Designator::Element(index) => {
                    let position = usize::try_from(self.required_constant(index).0).ok();
                    (
                        position
                            .filter(|_| part.ty.is_array())
                            .map(|position| vec![position]),
                        index.at,
                    )
                }
            };
            for next in path.unwrap_or(vec![usize::MAX]) {
                open.push(Open { whole: part, next });
                let Some(inner) = self.next_part(open) else {
                    self.out.error(at, "there is no such member or element");
                    return false;
                };
                part = inner;
            }
        }
        true
    }
}

fn is_characters(ty: &Type) -> bool {
    let Sort::Array(element, _) = &ty.sort else {
        return false;
    };
    matches!(
        element.integer(),
        Some(Integer::Char | Integer::UnsignedChar)
    )
}

fn is_string_for(ty: &Type, init: &Initializer) -> bool {
    is_characters(ty)
        && matches!(
            init,
            Initializer::Value(Expr {
                shape: Shape::String(_),
                ..
            })
        )
}
