//! Quadruples: `(op, a, b, result)`, or the rows of a table with those columns.

use super::dialect::COMPARING;
use super::grammar::target;
use super::layout::number;
use super::statement::{Item, Statement, Value};
use super::{assignment_sign, grammar, layout, program};
use crate::front::options::Options;
use crate::front::text::expr::{Expr, Grammar, Shape, operator};
use crate::front::text::lex::*;
use crate::front::unit::Unit;
use crate::ir::Program;
use crate::ir::{BinOp, UnOp};
use crate::support::error::Result;

pub fn read(text: &str, options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, assignment_sign(text));
    let mut items = layout::items(text, statement, &mut unit)?;
    settle_stores(&mut items, &mut unit);
    program(text, items, unit)
}

/// statement = quadruple | infix-statement
fn statement(input: &str) -> Parsed<'_, Statement<'_>> {
    if is_quadruple(input) {
        quadruple(input)
    } else {
        grammar::statement(input)
    }
}

/// quadruple = "(" field "," field "," field "," field ")"
fn fields(input: &str) -> Option<(&str, [&str; 4])> {
    let Some(inside) = input.trim_start().strip_prefix('(') else {
        return columns(input);
    };
    let (mut fields, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0, false);
    for (at, c) in inside.char_indices() {
        match c {
            '"' => quoted = !quoted,
            _ if quoted => {}
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                fields.push(inside[start..at].trim());
                start = at + 1;
                if c == ')' {
                    return Some((&inside[start..], fields.try_into().ok()?));
                }
            }
            _ => {}
        }
    }
    None
}

/// A row of a table: the same fields between spaces, commas or bars, with the empty ones perhaps
/// left out.
fn columns(input: &str) -> Option<(&str, [&str; 4])> {
    let row = input.trim();
    let words: Vec<&str> = row
        .split([' ', ','])
        .filter(|word| !word.is_empty() && *word != "|")
        .take(5)
        .collect();
    let (op, nothing) = (*words.first()?, end_of(row));
    let is_operator = !op.contains(char::is_alphanumeric)
        || op.starts_with("j")
        || matches!(op, "uminus" | "minus");
    let is_field = |word: &&str| is_empty(word) || word.contains(char::is_alphanumeric);
    match words[1..] {
        _ if !is_operator || !words[1..].iter().all(is_field) || super::is_statement(row) => None,
        [a, b, result] => Some((nothing, [op, a, b, result])),
        [a, result] => Some((nothing, [op, a, nothing, result])),
        [target] if op == "j" => Some((nothing, [op, nothing, nothing, target])),
        _ => None,
    }
}

pub fn is_quadruple(line: &str) -> bool {
    fields(number(line).map_or(line, |(rest, _)| rest)).is_some()
}

fn is_empty(field: &str) -> bool {
    field.chars().all(|c| c == '_' || c == '-' || c == '/')
}

/// An operator by its symbol or its name.
fn binary(word: &str) -> Option<BinOp> {
    let names = [
        ("add", "+"),
        ("sub", "-"),
        ("mul", "*"),
        ("mult", "*"),
        ("div", "/"),
        ("mod", "%"),
        ("and", "&&"),
        ("or", "||"),
        ("xor", "^"),
        ("lt", "<"),
        ("l", "<"),
        ("le", "<="),
        ("gt", ">"),
        ("g", ">"),
        ("ge", ">="),
        ("eq", "=="),
        ("e", "=="),
        ("ne", "!="),
    ];
    let symbol = names
        .iter()
        .find(|name| name.0 == word)
        .map_or(word, |name| name.1);
    operator(symbol)
        .filter(|found| found.0.is_empty())
        .map(|found| found.1)
}

fn quadruple(input: &str) -> Parsed<'_, Statement<'_>> {
    let Some((rest, [op, a, b, result])) = fields(input) else {
        return no_match(input);
    };
    let text = taken(input, rest);
    let value = |field| match Grammar::new(COMPARING).expression(field) {
        _ if is_empty(field) => refuse(field, format!("an operand of `{op}` is missing")),
        Ok((rest, _)) if !rest.is_empty() => expected("a comma", rest),
        Err(nom::Err::Error(_)) => expected("an operand", field),
        other => other,
    };
    let value = |field| value(field).map(|(_, expr)| expr);
    let label = |field| match target(field) {
        Ok(("", label)) if !is_empty(label) => Ok(label),
        _ => expected("a label or a statement number", field),
    };
    let node = |shape, parts| Expr::new(shape, parts, text);
    let assign = |target, value| Statement::Assign {
        target,
        op: None,
        value: Value::Expr(value),
    };
    let only = [a, b, result]
        .into_iter()
        .find(|field| !is_empty(field))
        .unwrap_or(a);
    let last = if is_empty(result) {
        if is_empty(b) { a } else { b }
    } else {
        result
    };
    let word = op.to_lowercase().replace(' ', "");
    let relation = ["j", "if", "b"]
        .iter()
        .find_map(|prefix| binary(word.strip_prefix(prefix)?))
        .filter(|op| matches!(op, BinOp::Compare(_)));
    let statement = match word.as_str() {
        "=" | ":=" | "←" | "mov" | "copy" | "assign" if is_empty(b) => {
            assign(value(result)?, value(a)?)
        }
        "-" | "minus" | "uminus" | "neg" | "@" if is_empty(b) => assign(
            value(result)?,
            node(Shape::Unary(UnOp::Neg), vec![value(a)?]),
        ),
        "!" | "not" => assign(
            value(result)?,
            node(Shape::Unary(UnOp::Not), vec![value(a)?]),
        ),
        "~" => assign(
            value(result)?,
            node(Shape::Unary(UnOp::Complement), vec![value(a)?]),
        ),
        "&" if is_empty(b) => assign(value(result)?, node(Shape::AddressOf, vec![value(a)?])),
        "=*" => assign(value(result)?, node(Shape::Deref, vec![value(a)?])),
        "*=" if is_empty(b) => assign(node(Shape::Deref, vec![value(result)?]), value(a)?),
        "=[]" | "[]" if is_empty(b) => assign(value(result)?, value(a)?),
        "=[]" | "[]" => assign(
            value(result)?,
            node(Shape::Index, vec![value(a)?, value(b)?]),
        ),
        "[]=" if is_empty(b) => assign(value(result)?, value(a)?),
        "[]=" => Statement::StoreEitherWay([value(a)?, value(b)?, value(result)?]),
        "j" | "jmp" | "jump" | "goto" => Statement::Goto(label(last)?),
        "label" => Statement::Label(label(last)?),
        "jnz" | "if" | "if_true" | "iftrue" | "jt" => Statement::If {
            test: value(a)?,
            wanted: true,
            then: label(last)?,
            otherwise: None,
        },
        "jz" | "jez" | "if_false" | "iffalse" | "ifz" | "jf" => Statement::If {
            test: value(a)?,
            wanted: false,
            then: label(last)?,
            otherwise: None,
        },
        "param" | "par" | "arg" => Statement::Param {
            value: value(only)?,
            reversed: word == "arg",
        },
        "call" => {
            let call = Value::Staged {
                callee: label(a)?,
                count: b.parse().ok(),
            };
            if is_empty(result) {
                Statement::Eval(call)
            } else {
                Statement::Assign {
                    target: value(result)?,
                    op: None,
                    value: call,
                }
            }
        }
        "return" | "ret" => Statement::Return((!is_empty(only)).then(|| value(only)).transpose()?),
        "print" | "write" => Statement::Print {
            values: vec![value(only)?],
            shown: None,
            end: Some('\n'),
        },
        "read" => Statement::Assign {
            target: value(only)?,
            op: None,
            value: Value::Read,
        },
        "halt" | "stop" | "end" | "exit" => Statement::Halt,
        "nop" => Statement::Nop,
        _ => match (relation, binary(&word)) {
            (Some(op), _) => Statement::If {
                test: node(Shape::Binary(op), vec![value(a)?, value(b)?]),
                wanted: true,
                then: label(result)?,
                otherwise: None,
            },
            (_, Some(op)) if word != "=" => assign(
                value(result)?,
                node(Shape::Binary(op), vec![value(a)?, value(b)?]),
            ),
            (_, Some(_)) => {
                return refuse(b, "`=` copies its first field; to compare two, write `==`");
            }
            _ => return refuse(op, format!("unknown operator `{op}` in a quadruple")),
        },
    };
    Ok((rest, statement))
}

/// Courses write a store as `([]=, x, i, a)`, `([]=, a, i, x)` or `([]=, x, a, i)`. The array is
/// the field that is indexed elsewhere; failing that, the one name that is never assigned, the last
/// before the first.
fn settle_stores(items: &mut [Item], unit: &mut Unit) {
    let (mut indexed, mut assigned) = (
        rustc_hash::FxHashSet::default(),
        rustc_hash::FxHashSet::default(),
    );
    for Item { statement, .. } in items.iter() {
        if let Statement::Assign { target, .. } = statement {
            assigned.extend(target.name());
        }
        indexed.extend(
            statement
                .expressions()
                .into_iter()
                .filter(|expr| expr.shape == Shape::Index)
                .filter_map(|expr| expr.parts[0].name()),
        );
    }
    for Item { statement, text } in items {
        let Statement::StoreEitherWay(fields) = statement else {
            continue;
        };
        let find = |test: &dyn Fn(&str) -> bool| {
            [2, 0, 1]
                .into_iter()
                .find(|&field| fields[field].name().is_some_and(test))
        };
        let array = find(&|name| indexed.contains(name))
            .or_else(|| find(&|name| !assigned.contains(name)))
            .unwrap_or(2);
        let (index, value) = [(1, 2), (2, 0), (1, 0)][array];
        let [array, index, value] = [array, index, value].map(|field| fields[field].clone());
        if unit.notes.len() < 3 {
            unit.note(format!(
                "`{text}` is read as {}[{}] = {}.",
                array.text, index.text, value.text
            ));
        }
        *statement = Statement::Assign {
            target: Expr::new(Shape::Index, vec![array, index], text),
            op: None,
            value: Value::Expr(value),
        };
    }
}
