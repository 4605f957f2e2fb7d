//! Declarations: storage, array lengths and initializers.

use super::{Binding, Lengths, Resolver};
use crate::front::source::ast::{Declarator, Initializer};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::ir::tree::{Kind, Storage, Symbol};
use crate::ir::{NodeId, StaticKind};
use crate::support::limits;

/// An array that is initialized inside a loop is filled statement by statement, up to this many
/// elements.
const REFILLED: usize = 4096;

/// An initializer's values, by their positions in the flattened array.
type Elements<'a> = Vec<(usize, &'a Expr<'a>)>;

fn elements(lengths: &[u32]) -> usize {
    lengths
        .iter()
        .fold(1_usize, |product, &length| {
            product.saturating_mul(length as usize)
        })
        .min(u32::MAX as usize)
}

/// Lays a list out from position `start`, with or without inner braces. Returns the position after
/// it.
fn flatten<'a>(
    list: &'a [Initializer<'a>],
    row: &[u32],
    start: usize,
    into: &mut Elements<'a>,
) -> Option<usize> {
    list.iter().try_fold(start, |at, item| match item {
        Initializer::Value(value) => {
            into.push((at, value));
            Some(at + 1)
        }
        Initializer::List(inner) => {
            let level = (0..=row.len())
                .find(|&level| (at - start).is_multiple_of(elements(&row[level..]).max(1)))?;
            let end = at + elements(&row[level..]);
            flatten(inner, row.get(level + 1..).unwrap_or_default(), at, into)
                .filter(|&used| used <= end)
                .map(|_| end)
        }
    })
}

impl<'a> Resolver<'a, '_, '_> {
    fn constant(&self, expr: &Expr) -> Option<i32> {
        let part = |position: usize| self.constant(&expr.parts[position]);
        match expr.shape {
            Shape::Number(value) => Some(value as i32),
            Shape::Name(name) => self.lookup(name)?.value,
            Shape::Unary(op) => Some(op.eval(part(0)?)),
            Shape::Binary(op) => op.eval(part(0)?, part(1)?),
            Shape::Choose => part(if part(0)? != 0 { 1 } else { 2 }),
            _ => None,
        }
    }

    pub(super) fn lengths(&mut self, declarator: &Declarator<'a>, is_parameter: bool) -> Lengths {
        let length = |(position, length): (usize, &Option<Expr>)| match length
            .as_ref()
            .map(|length| self.constant(length))
        {
            _ if position == 0 && is_parameter => 0,
            None if position == 0 && declarator.init.is_some() => 0,
            Some(Some(length @ 1..)) => length as u32,
            _ => {
                self.error(
                    declarator.text,
                    "the length of an array must be a positive constant",
                );
                1
            }
        };
        declarator
            .dimensions
            .iter()
            .enumerate()
            .map(length)
            .collect()
    }

    /// The lengths, with a missing first one filled in, the bytes, and the initial values.
    fn shape(&mut self, declarator: &'a Declarator<'a>) -> (Lengths, u32, Elements<'a>) {
        let (mut lengths, mut values) = (self.lengths(declarator, false), Vec::new());
        match (&declarator.init, lengths.split_first_mut()) {
            (None, _) => {}
            (Some(Initializer::Value(value)), None) => values.push((0, value)),
            (Some(Initializer::List(list)), Some((first, row))) => {
                let used = flatten(list, row, 0, &mut values);
                if *first == 0 {
                    *first = used.unwrap_or(1).div_ceil(elements(row)) as u32;
                }
                if used.is_none_or(|used| used > elements(&lengths)) {
                    self.error(
                        declarator.name,
                        format!(
                            "`{}` has more initial values than elements",
                            declarator.name
                        ),
                    );
                    values.clear();
                }
            }
            _ => self.error(
                declarator.text,
                "an array takes its initial values in braces, and a scalar takes one without",
            ),
        }
        let bytes = self.unit.array_bytes(
            4 * elements(&lengths) as u64,
            span(self.text, declarator.text),
        );
        values.retain(|value| 4 * value.0 < bytes as usize);
        (lengths, bytes, values)
    }

    fn bind(&mut self, declarator: &Declarator<'a>, kind: Kind, lengths: Lengths) {
        let value = match &declarator.init {
            Some(Initializer::Value(value)) if declarator.constant => self.constant(value),
            _ => None,
        };
        let (name, innermost) = (declarator.name, self.scopes.len() - 1);
        let is_function = innermost == 0 && self.unit.known_function(name).is_some();
        if self.scopes[innermost]
            .insert(
                name,
                Binding {
                    kind,
                    lengths,
                    constant: declarator.constant,
                    value,
                },
            )
            .is_some()
            || is_function
        {
            self.error(
                name,
                format!("`{name}` is declared twice in the same scope"),
            );
        }
    }

    /// A name that another in this function has taken gets a suffix: `x_2`.
    fn unique(&mut self, name: &str) -> String {
        let first = if self.taken.contains(name) {
            2.max(self.taken.len().saturating_sub(1000))
        } else {
            1
        };
        let numbered = (first..).map(|number| {
            if number == 1 {
                name.to_owned()
            } else {
                format!("{name}_{number}")
            }
        });
        let unique = numbered
            .take(limits::STATEMENTS)
            .find(|candidate| !self.taken.contains(candidate))
            .unwrap_or_default();
        self.taken.insert(unique.clone());
        unique
    }

    pub(super) fn local(&mut self, name: &str, bytes: Option<u32>) -> Storage {
        let name = self.unique(name);
        self.symbols.push(Symbol { name, bytes });
        Storage::Local(self.symbols.len() - 1)
    }

    pub(super) fn declare_parameter(&mut self, declarator: &Declarator<'a>, lengths: Lengths) {
        if declarator.name.is_empty() || declarator.init.is_some() {
            self.error(
                declarator.name,
                "a parameter has a name and no initial value",
            );
        }
        let storage = self.local(declarator.name, None);
        self.bind(declarator, Kind::Scalar(storage), lengths);
    }

    pub(super) fn declare_global(&mut self, declarator: &'a Declarator<'a>) {
        let (lengths, bytes, values) = self.shape(declarator);
        let mut init = vec![0; values.last().map_or(0, |last| last.0 + 1)];
        for (position, value) in values {
            match self.constant(value) {
                Some(value) => init[position] = value,
                None => self.error(
                    value.text,
                    "the initial value of a global must be a constant",
                ),
            }
        }
        let id = self.unit.data(
            declarator.name,
            if lengths.is_empty() {
                StaticKind::Scalar
            } else {
                StaticKind::Array
            },
            bytes,
        );
        self.unit.symbols.statics[id].init = init;
        let storage = Storage::Global(id);
        self.bind(
            declarator,
            if lengths.is_empty() {
                Kind::Scalar(storage)
            } else {
                Kind::Array(storage)
            },
            lengths,
        );
    }

    /// Returns the assignments that initialize it.
    pub(super) fn declare_local(&mut self, declarator: &'a Declarator<'a>) -> Vec<NodeId> {
        let (lengths, bytes, values) = self.shape(declarator);
        let (name, text) = (declarator.name, declarator.text);
        let kind = match () {
            _ if lengths.is_empty() => Kind::Scalar(self.local(name, None)),
            // A fragment runs once, so its arrays can be static, where `--set` can fill them.
            _ if self.in_fragment && declarator.init.is_none() => {
                let name = self.unique(name);
                Kind::Array(Storage::Global(self.unit.data(
                    &name,
                    StaticKind::Array,
                    bytes,
                )))
            }
            _ => Kind::Array(self.local(name, Some(bytes))),
        };
        self.bind(declarator, kind, lengths);
        let mut values: Vec<(usize, NodeId)> = values
            .into_iter()
            .map(|(position, value)| (position, self.value(value)))
            .collect();
        // A frame starts as zeros, but on a loop's later passes the elements left out must be
        // cleared again.
        if self.loops > 0 && declarator.init.is_some() {
            if bytes as usize / 4 > REFILLED {
                self.error(
                    text,
                    format!("an array initialized inside a loop has at most {REFILLED} elements"),
                );
            }
            let missing = (0..REFILLED.min(bytes as usize / 4)).filter(|&position| {
                values
                    .binary_search_by_key(&position, |value| value.0)
                    .is_err()
            });
            for position in missing.collect::<Vec<_>>() {
                values.push((position, self.node(Kind::Number(0), vec![], text)));
            }
        }
        let assign = |(position, value): (usize, NodeId)| {
            let mut target = self.node(kind, vec![], name);
            if let Kind::Array(_) = kind {
                let index = self.node(Kind::Number(position as i32), vec![], name);
                target = self.node(
                    Kind::Index {
                        stride: 4,
                        element: true,
                    },
                    vec![target, index],
                    name,
                );
            }
            self.node(Kind::Assign(None), vec![target, value], text)
        };
        values.into_iter().map(assign).collect()
    }
}
