//! What a declarator says of its storage: the lengths of an array, and where each initial value
//! goes.

use super::{Lengths, Resolver};
use crate::front::source::ast::{Declarator, Initializer};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;

/// An initial value, and its position in the flattened array.
pub struct Element<'a> {
    pub position: usize,
    pub value: &'a Expr<'a>,
}

/// The storage of a variable or an array.
pub struct Layout<'a> {
    pub lengths: Lengths,
    pub bytes: u32,
    /// In the order of their positions.
    pub elements: Vec<Element<'a>>,
}

impl Layout<'_> {
    pub fn words(&self) -> usize {
        self.bytes as usize / 4
    }
}

/// How many elements an array of these lengths has, up to `u32::MAX`.
fn size(lengths: &[u32]) -> usize {
    lengths.iter().copied().fold(1, u32::saturating_mul) as usize
}

/// Lays a list out from position `start`, with or without inner braces; `row` has the lengths of
/// one of its items. Returns the position after it, unless an inner list is too long.
fn flatten<'a>(
    list: &'a [Initializer<'a>],
    row: &[u32],
    start: usize,
    into: &mut Vec<Element<'a>>,
) -> Option<usize> {
    let mut position = start;
    for item in list {
        match item {
            Initializer::Value(value) => {
                into.push(Element { position, value });
                position += 1;
            }
            Initializer::List(inner) => {
                // The braces stand for the largest part of a row that can begin here.
                let mut parts = (0..=row.len()).map(|level| &row[level..]);
                let part = parts.find(|part| (position - start).is_multiple_of(size(part)))?;
                let end = position + size(part);
                if flatten(inner, part.get(1..).unwrap_or_default(), position, into)? > end {
                    return None;
                }
                position = end;
            }
        }
    }
    Some(position)
}

impl<'a> Resolver<'a, '_, '_> {
    /// The value of an expression, if it is known before the program runs.
    pub(super) fn constant(&self, expr: &Expr) -> Option<i32> {
        let part = |position: usize| self.constant(&expr.parts[position]);
        match expr.shape {
            Shape::Number(value) => Some(value as i32),
            Shape::Name(name) => self.scopes.lookup(name)?.value,
            Shape::Unary(op) => Some(op.eval(part(0)?)),
            Shape::Binary(op) => op.eval(part(0)?, part(1)?),
            Shape::Choose => part(if part(0)? != 0 { 1 } else { 2 }),
            _ => None,
        }
    }

    /// The values of `dimensions`, which must all be stated. An error points at `text`.
    fn lengths(&mut self, dimensions: &[Option<Expr>], text: &str) -> Lengths {
        let mut lengths = Lengths::new();
        for dimension in dimensions {
            if let Some(stated) = dimension
                && let Some(length @ 1..) = self.constant(stated)
            {
                lengths.push(length.cast_unsigned());
            } else {
                self.error(text, "the length of an array must be a positive constant");
                lengths.push(1);
            }
        }
        lengths
    }

    /// The lengths with the first left unknown, as a parameter has them.
    pub(super) fn open_lengths(&mut self, declarator: &Declarator) -> Lengths {
        let Some((_, row)) = declarator.dimensions.split_first() else {
            return Lengths::new();
        };
        let mut lengths = vec![0];
        lengths.extend(self.lengths(row, declarator.text));
        lengths
    }

    pub(super) fn layout(&mut self, declarator: &'a Declarator<'a>) -> Layout<'a> {
        let mut lengths = match declarator.dimensions[..] {
            [None, ..] if declarator.init.is_some() => self.open_lengths(declarator),
            _ => self.lengths(&declarator.dimensions, declarator.text),
        };
        let elements = match &declarator.init {
            None => Vec::new(),
            Some(Initializer::Value(value)) if lengths.is_empty() => {
                vec![Element { position: 0, value }]
            }
            Some(Initializer::List(list)) if !lengths.is_empty() => {
                self.elements(declarator.name, list, &mut lengths)
            }
            Some(_) => {
                let why = "an array takes its initial values in braces, \
                           and a scalar takes one without";
                self.error(declarator.text, why);
                Vec::new()
            }
        };
        let place = span(self.text, declarator.text);
        let bytes = self.unit.array_bytes(4 * size(&lengths) as u64, place);
        let mut layout = Layout {
            lengths,
            bytes,
            elements,
        };
        // An array that was refused has only a stand-in for its size.
        let words = layout.words();
        layout.elements.retain(|element| element.position < words);
        layout
    }

    /// The initial values of the array `name`. They tell its first length, if that is unknown.
    fn elements(
        &mut self,
        name: &str,
        list: &'a [Initializer<'a>],
        lengths: &mut Lengths,
    ) -> Vec<Element<'a>> {
        let mut elements = Vec::new();
        let used = flatten(list, &lengths[1..], 0, &mut elements);
        if lengths[0] == 0 {
            lengths[0] = used.unwrap_or(1).div_ceil(size(&lengths[1..])) as u32;
        }
        if used.is_none_or(|used| used > size(lengths)) {
            let why = format!("`{name}` has more initial values than elements");
            self.error(name, why);
            elements.clear();
        }
        elements
    }
}
