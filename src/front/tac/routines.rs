//! Divides the statements into functions, and finds out what kind of thing each name in them is.

use rustc_hash::FxHashSet;

use super::{Item, Statement, Value};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::front::unit::Unit;
use crate::ir::StaticKind;

pub(super) struct Routine<'a> {
    pub name: &'a str,
    /// `None` where the header lists no parameters, not even as `()`.
    pub params: Option<Vec<&'a str>>,
    pub header: Option<&'a str>,
    pub items: Vec<Item<'a>>,
}

pub(super) fn split<'a>(text: &str, items: Vec<Item<'a>>, unit: &mut Unit) -> Vec<Routine<'a>> {
    let mut routines = vec![Routine {
        name: "main",
        params: None,
        header: None,
        items: Vec::new(),
    }];
    let mut current = 0;
    for (statement, written) in items {
        let (name, params) = match statement {
            Statement::Function { name, params } => (name, params),
            Statement::BeginFunc(params) => {
                let pending = &mut routines[current].items;
                let mark = pending
                    .iter()
                    .rposition(|item| !matches!(item.0, Statement::Number(_)));
                match mark.map(|at| (at, &pending[at].0)) {
                    Some((at, &Statement::Mark(name))) => {
                        pending.truncate(at);
                        (name, params)
                    }
                    None if current > 0 => continue,
                    _ => {
                        unit.error(
                            span(text, written),
                            "`BeginFunc` needs a label before it, which names the function",
                        );
                        continue;
                    }
                }
            }
            Statement::EndFunc if current == 0 => {
                routines[0].items.push((Statement::Halt, written));
                continue;
            }
            Statement::EndFunc => {
                current = 0;
                continue;
            }
            Statement::Global {
                name,
                brackets,
                init,
            } => {
                declare_global(name, brackets, init, span(text, written), unit);
                continue;
            }
            other => {
                routines[current].items.push((other, written));
                continue;
            }
        };
        routines[current]
            .items
            .pop_if(|item| matches!(item.0, Statement::Number(_)));
        routines.push(Routine {
            name,
            params,
            header: Some(written),
            items: Vec::new(),
        });
        current = routines.len() - 1;
    }
    let loose = routines[0]
        .items
        .iter()
        .find(|item| item.0.is_executable())
        .map(|item| item.1);
    match loose {
        Some(loose) if routines[1..].iter().any(|routine| routine.name == "main") => {
            unit.error(
                span(text, loose),
                "this statement is outside every function, though there is a `main`",
            );
            routines.remove(0);
        }
        Some(_) => unit.fragment = Some(0),
        None if routines.len() == 1
            && (!routines[0].items.is_empty() || unit.options.live_out.is_some()) =>
        {
            unit.fragment = Some(0)
        }
        None => _ = routines.remove(0),
    }
    for routine in &mut routines {
        unit.define(
            routine.name,
            routine.header.map_or(0..0, |header| span(text, header)),
        );
        if routine.header.is_some() && routine.params.is_none() {
            take_formals(routine);
        }
    }
    routines
}

fn declare_global(
    name: &str,
    brackets: Option<Option<u32>>,
    init: Vec<i32>,
    place: crate::support::error::Span,
    unit: &mut Unit,
) {
    if unit.known_static(name).is_some() {
        return unit.error(place, format!("`{name}` is declared twice"));
    }
    let (kind, bytes) = match brackets {
        None => (StaticKind::Scalar, 4),
        Some(None) => (StaticKind::Unsized, 0),
        Some(Some(bytes)) => (
            StaticKind::Array,
            unit.array_bytes(bytes.into(), place.clone()),
        ),
    };
    if kind != StaticKind::Unsized && 4 * init.len() > bytes as usize {
        return unit.error(
            place,
            format!("`{name}` has more initial values than its {bytes} bytes hold"),
        );
    }
    let id = unit.data(name, kind, bytes);
    unit.symbols.statics[id].init = init;
}

/// `PARAM a` lines at the top of a function are its formals, unless a `call f, n` needs them as
/// arguments.
fn take_formals(routine: &mut Routine) {
    let formal = |item: &Item<'_>| matches!(&item.0, Statement::Param { value, reversed: false } if value.name().is_some());
    let top = routine
        .items
        .iter()
        .take_while(|item| formal(item) || matches!(item.0, Statement::Number(_)))
        .count();
    let (mut pending, mut borrowed) = (0, 0);
    for (statement, _) in &routine.items[top..] {
        match statement {
            Statement::Param { .. } => pending += 1,
            Statement::Eval(Value::Staged { count, .. })
            | Statement::Assign {
                value: Value::Staged { count, .. },
                ..
            } => {
                let count = count.unwrap_or(pending);
                borrowed += count.saturating_sub(pending);
                pending = pending.saturating_sub(count);
            }
            _ => {}
        }
    }
    let formals: Vec<usize> = (0..top).filter(|&at| formal(&routine.items[at])).collect();
    if let Some(&last) = formals[..formals.len().saturating_sub(borrowed)].last() {
        let names = routine
            .items
            .drain(..=last)
            .filter_map(|item| item.0.expressions().first().and_then(|value| value.name()));
        routine.params = Some(names.collect());
    }
}

/// How the names of one function are used.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub all: FxHashSet<&'a str>,
    pub assigned: FxHashSet<&'a str>,
    pub indexed: FxHashSet<&'a str>,
    /// In the order of the text.
    pub addressed: Vec<&'a str>,
    pub jumped_to: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    pub fn of(routine: &Routine<'a>) -> Self {
        let mut names = Self::default();
        names.assigned.extend(routine.params.iter().flatten());
        names.all.clone_from(&names.assigned);
        for (statement, _) in &routine.items {
            match statement {
                Statement::Assign { target, .. } => names.assigned.extend(target.name()),
                Statement::Goto(label) => _ = names.jumped_to.insert(label),
                Statement::If {
                    then, otherwise, ..
                } => names.jumped_to.extend(otherwise.iter().chain([then])),
                _ => {}
            }
            for expr in statement.expressions() {
                names.see(expr);
            }
        }
        names
    }

    fn see(&mut self, expr: &Expr<'a>) {
        let first = expr.parts.first().and_then(Expr::name);
        match expr.shape {
            Shape::Name(name) => _ = self.all.insert(name),
            Shape::Index | Shape::Call("addr") => self.indexed.extend(first),
            Shape::AddressOf => self.addressed.extend(first),
            _ => {}
        }
        for part in &expr.parts {
            self.see(part);
        }
    }
}
