//! Divides the statements into functions, and declares the globals between them.

use super::globals::{self, Forward};
use super::statement::{Item, Statement, Value};
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::{past_keyword, span};
use crate::front::unit::Unit;

use crate::support::error::Span;

/// A function as it is written.
pub struct Routine<'a> {
    pub name: &'a str,
    /// `None` where the header lists no parameters, not even as `()`.
    pub params: Option<Vec<&'a str>>,
    /// The text that begins it. A fragment has none.
    pub header: Option<&'a str>,
    pub items: Vec<Item<'a>>,
}

/// The functions so far, while the statements are dealt out to them.
#[derive(Default)]
struct Division<'a> {
    /// The statements outside every function.
    loose: Vec<Item<'a>>,
    routines: Vec<Routine<'a>>,
    /// Whether the last of `routines` has not ended.
    in_function: bool,
    forwards: Vec<Forward<'a>>,
}

/// The functions in order, each defined in `unit`. Loose statements come first, as `main`.
pub fn split<'a>(text: &str, mut items: Vec<Item<'a>>, unit: &mut Unit) -> Vec<Routine<'a>> {
    find_bare_headers(text, &mut items, unit);
    find_def_headers(&mut items);
    let mut division = Division::default();
    for item in items {
        let place = span(text, item.text);
        division.add(item, place, unit);
    }
    let forwards = std::mem::take(&mut division.forwards);
    let mut routines = division.finish(text, unit);
    for routine in &mut routines {
        let place = routine.header.map_or(0..0, |header| span(text, header));
        unit.define(routine.name, place);
        if routine.header.is_some() && routine.params.is_none() {
            take_formals(routine);
        }
    }
    globals::link(text, forwards, unit);
    routines
}

impl<'a> Division<'a> {
    /// Where the next statement goes.
    fn current(&mut self) -> &mut Vec<Item<'a>> {
        match self.routines.last_mut() {
            Some(routine) if self.in_function => &mut routine.items,
            _ => &mut self.loose,
        }
    }

    fn add(&mut self, Item { statement, text }: Item<'a>, place: Span, unit: &mut Unit) {
        match statement {
            Statement::Function { name, params } => self.begin(name, params, text),
            Statement::BeginFunc(params) => {
                if let Some(name) = self.take_label() {
                    self.begin(name, params, text);
                } else if !self.has_just_begun() {
                    let why = "`BeginFunc` needs a label before it, which names the function";
                    unit.error(place, why);
                }
            }
            Statement::EndFunc if self.in_function => self.in_function = false,
            Statement::EndFunc => self.loose.push(Item {
                statement: Statement::Halt,
                text,
            }),
            Statement::Global { name, size, init } => self
                .forwards
                .extend(globals::declare(name, size, init, place, unit)),
            _ => self.current().push(Item { statement, text }),
        }
    }

    /// Whether a function has its header, and no statement yet.
    fn has_just_begun(&mut self) -> bool {
        self.in_function && self.current().iter().rev().all(is_number)
    }

    /// Takes back the label that was added last, if only numbers have come since.
    fn take_label(&mut self) -> Option<&'a str> {
        let items = self.current();
        let at = items.iter().rposition(|item| !is_number(item))?;
        let Statement::Mark(name) = items[at].statement else {
            return None;
        };
        items.truncate(at);
        Some(name)
    }

    fn begin(&mut self, name: &'a str, params: Option<Vec<&'a str>>, header: &'a str) {
        // The number of the header's own line marks no statement.
        self.current().pop_if(|item| is_number(item));
        self.routines.push(Routine {
            name,
            params,
            header: Some(header),
            items: Vec::new(),
        });
        self.in_function = true;
    }

    /// Decides whether the loose statements are a fragment.
    fn finish(mut self, text: &str, unit: &mut Unit) -> Vec<Routine<'a>> {
        let has_main = self.routines.iter().any(|routine| routine.name == "main");
        let executable = self
            .loose
            .iter()
            .find(|item| item.statement.is_executable());
        if has_main && let Some(first) = executable {
            let why = "this statement is outside every function, though there is a `main`";
            unit.error(span(text, first.text), why);
            return self.routines;
        }
        let says_something = !self.loose.iter().all(is_number) || unit.options.live_out.is_some();
        if executable.is_some() || (self.routines.is_empty() && says_something) {
            let fragment = Routine {
                name: "main",
                params: None,
                header: None,
                items: self.loose,
            };
            self.routines.insert(0, fragment);
            unit.fragment = Some(0);
        }
        self.routines
    }
}

/// In a text with no `use`, `def f` begins a function.
fn find_def_headers(items: &mut [Item]) {
    if items
        .iter()
        .any(|item| past_keyword(&["use"], item.text).is_some())
    {
        return;
    }
    for item in items {
        if let Statement::Assign {
            target,
            value: Value::Expr(value),
            ..
        } = &item.statement
            && value.shape == Shape::Omitted
            && past_keyword(&["def"], value.text).is_some()
        {
            item.statement = Statement::Function {
                name: target.text,
                params: None,
            };
        }
    }
}

/// A text that begins `f(a, b)`, defines no `f` and returns, begins with the header of `f`. Then
/// such a line after a `return` is a header too.
fn find_bare_headers(text: &str, items: &mut [Item], unit: &mut Unit) {
    let is_header = |item: &Item| {
        matches!(
            item.statement,
            Statement::Function { .. } | Statement::BeginFunc(_)
        )
    };
    let is_return = |item: &Item| matches!(item.statement, Statement::Return(_));
    if items.iter().any(is_header) || !items.iter().any(is_return) {
        return;
    }
    let mut may_begin = true;
    for (position, item) in items.iter_mut().enumerate() {
        if let Some((name, params)) = bare_header(text, item).filter(|_| may_begin) {
            unit.note(format!(
                "`{}` is taken for the header of a function, and not for a call.",
                item.text
            ));
            item.statement = Statement::Function {
                name,
                params: Some(params),
            };
        } else if position == 0 {
            return;
        }
        may_begin = is_return(item);
    }
}

/// The name and the parameters, if a call has only names in it, and no `call` or `;` around it.
fn bare_header<'a>(text: &str, item: &Item<'a>) -> Option<(&'a str, Vec<&'a str>)> {
    const FOR_EFFECT: [&str; 5] = ["input", "output", "use", "scanf", "printf"];
    let Statement::Eval(Value::Expr(call)) = &item.statement else {
        return None;
    };
    let Shape::Call(name) = call.shape else {
        return None;
    };
    let is_bare = call.text == item.text && !text[span(text, item.text).end..].starts_with(';');
    let params: Option<Vec<&str>> = call.parts.iter().map(Expr::name).collect();
    params
        .filter(|_| is_bare && !FOR_EFFECT.contains(&name) && !name.starts_with('_'))
        .map(|params| (name, params))
}

fn is_number(item: &Item) -> bool {
    item.statement.is_number()
}

/// `PARAM a` lines at the top of a function are its formals, unless a `call f, n` needs them as
/// arguments.
fn take_formals(routine: &mut Routine) {
    let items = &mut routine.items;
    let is_top = |item: &&Item| formal(item).is_some() || is_number(item);
    let top = items.iter().take_while(is_top).count();
    let mut formals: Vec<usize> = (0..top).filter(|&at| !is_number(&items[at])).collect();
    formals.truncate(
        formals
            .len()
            .saturating_sub(missing_arguments(&items[top..])),
    );
    if let Some(&last) = formals.last() {
        let names = items.drain(..=last).filter_map(|item| formal(&item));
        routine.params = Some(names.collect());
    }
}

/// The `a` of a `PARAM a`.
fn formal<'a>(item: &Item<'a>) -> Option<&'a str> {
    match &item.statement {
        Statement::Param { value, reversed } if !reversed => value.name(),
        _ => None,
    }
}

/// How many more arguments the calls among `items` take than these set aside.
fn missing_arguments(items: &[Item]) -> usize {
    let mut pending = 0;
    let mut missing = 0;
    for item in items {
        match &item.statement {
            Statement::Param { .. } => pending += 1,
            Statement::Eval(value) | Statement::Assign { value, .. } => {
                if let Value::Staged { count, .. } = value {
                    let count = count.unwrap_or(pending);
                    missing += count.saturating_sub(pending);
                    pending = pending.saturating_sub(count);
                }
            }
            _ => {}
        }
    }
    missing
}
