//! Which field of a store is the array. Courses write `a[i] = x` as `([]=, x, i, a)`,
//! `([]=, a, i, x)` or `([]=, x, a, i)`.

use rustc_hash::FxHashSet;

use crate::front::tac::layout::MOST_DOUBTS;
use crate::front::tac::statement::{Item, Statement, Value};
use crate::front::text::expr::{Expr, Shape};
use crate::front::unit::Unit;

/// One way to read the fields of a store.
#[derive(Clone, Copy)]
struct Store<'e, 'a> {
    array: &'e Expr<'a>,
    index: &'e Expr<'a>,
    value: &'e Expr<'a>,
}

/// How the other statements use the names.
#[derive(Default)]
struct Uses<'a> {
    indexed: FxHashSet<&'a str>,
    assigned: FxHashSet<&'a str>,
}

/// Turns every `StoreEitherWay` into an assignment to an element.
pub fn settle(items: &mut [Item], unit: &mut Unit) {
    let uses = Uses::of(items);
    for Item { statement, text } in items {
        let Statement::StoreEitherWay(fields) = statement else {
            continue;
        };
        let Store {
            array,
            index,
            value,
        } = uses.likeliest(fields);
        if unit.notes.len() < MOST_DOUBTS {
            unit.note(format!(
                "`{text}` is read as {}[{}] = {}.",
                array.text, index.text, value.text
            ));
        }
        let element = Expr::new(Shape::Index, vec![array.clone(), index.clone()], text);
        *statement = Statement::assign(element, Value::Expr(value.clone()));
    }
}

impl<'a> Uses<'a> {
    fn of(items: &[Item<'a>]) -> Self {
        let mut uses = Self::default();
        for Item { statement, .. } in items {
            if let Statement::Assign { target, .. } = statement
                && let Some(name) = target.name()
            {
                uses.assigned.insert(name);
            }
            for expr in statement.expressions() {
                if expr.shape == Shape::Index
                    && let Some(name) = expr.parts[0].name()
                {
                    uses.indexed.insert(name);
                }
            }
        }
        uses
    }

    /// The array is the field that is indexed elsewhere; failing that, the one name that is never
    /// assigned, the last before the first.
    fn likeliest<'e>(&self, [a, b, result]: &'e [Expr<'a>; 3]) -> Store<'e, 'a> {
        let store = |array, index, value| Store {
            array,
            index,
            value,
        };
        let readings = [
            store(result, b, a),
            store(a, b, result),
            store(b, result, a),
        ];
        let with_array = |test: &dyn Fn(&str) -> bool| {
            let passes = |reading: &Store| reading.array.name().is_some_and(test);
            readings.into_iter().find(passes)
        };
        with_array(&|name| self.indexed.contains(name))
            .or_else(|| with_array(&|name| !self.assigned.contains(name)))
            .unwrap_or(readings[0])
    }
}
