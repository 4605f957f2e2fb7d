//! The `global` lines: their sizes, and their initial values.

use super::statement::{Initial, Size};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::front::unit::Unit;
use crate::ir::{Link, Pointee, StaticId, StaticKind};
use crate::support::error::Span;

/// A word that starts as an address, which may be that of something further down.
pub struct Forward<'a> {
    data: StaticId,
    word: usize,
    address: Expr<'a>,
}

/// Makes the static data, and gives the words whose addresses are still to be found.
pub fn declare<'a>(
    name: &str,
    size: Size,
    init: Vec<Initial<'a>>,
    place: Span,
    unit: &mut Unit,
) -> Vec<Forward<'a>> {
    let mut forwards = Vec::new();
    if unit.known_static(name).is_some() {
        unit.error(place, format!("`{name}` is declared twice"));
        return forwards;
    }
    let (kind, bytes) = match size {
        Size::Scalar => (StaticKind::Scalar, 4),
        Size::Unstated => (StaticKind::Unsized, 0),
        Size::Bytes(stated) => {
            let bytes = unit.array_bytes(stated.into(), place.clone());
            (StaticKind::Array, bytes)
        }
    };
    if kind != StaticKind::Unsized && 4 * init.len() > bytes as usize {
        let why = format!("`{name}` has more initial values than its {bytes} bytes hold");
        unit.error(place, why);
        return forwards;
    }
    let data = unit.data(name, kind, bytes);
    for (word, Initial { address, number }) in init.into_iter().enumerate() {
        unit.symbols.statics[data].init.push(number);
        forwards.extend(address.map(|address| Forward {
            data,
            word,
            address,
        }));
    }
    forwards
}

/// Finds the addresses, once all globals and functions are known.
pub fn link(text: &str, forwards: Vec<Forward>, unit: &mut Unit) {
    for Forward {
        data,
        word,
        address,
    } in forwards
    {
        let to = match &address.shape {
            Shape::Text(string) => Some(Pointee::Static(unit.string(string))),
            _ => address.parts.first().and_then(Expr::name).and_then(|name| {
                let known = unit.known_static(name).map(Pointee::Static);
                known.or(unit.known_function(name).map(Pointee::Function))
            }),
        };
        match to {
            Some(to) => unit.symbols.statics[data].links.push(Link { word, to }),
            None => unit.error(
                span(text, address.text),
                "this is the address of no global and of no function",
            ),
        }
    }
}
