//! Bril text, with its core and memory operations. Every value is one 32-bit word.

use nom::Parser;
use nom::bytes::complete::take_while1;
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::preceded;
use rustc_hash::FxHashMap;

use crate::front::Options;
use crate::front::text::lex::*;
use crate::front::unit::link;
use crate::front::unit::{Body, Unit};
use crate::ir::*;
use crate::support::error::{Diagnostic, Result};
use crate::support::words::count;

enum Item<'a> {
    Label(&'a str),
    /// `words` are what follows the operation: names, `@functions`, `.labels` or a literal.
    Instruction {
        dst: Option<(&'a str, Option<&'a str>)>,
        op: &'a str,
        words: Vec<&'a str>,
        text: &'a str,
    },
}

struct Routine<'a> {
    name: &'a str,
    params: Vec<(&'a str, Option<&'a str>)>,
    items: Vec<Item<'a>>,
}

fn word(input: &str) -> Parsed<'_, &str> {
    take_while1(|c: char| is_name_part(c) || "%.".contains(c))(input.trim_start())
}

/// type = name ("<" type ">")?
fn kind(input: &str) -> Parsed<'_, &str> {
    let (rest, kind) = expect(
        "a type",
        take_while1(|c: char| is_name_part(c) || "<>".contains(c)),
        input.trim_start(),
    )?;
    match kind.trim_start_matches("ptr<").trim_end_matches('>') {
        "int" | "bool" => Ok((rest, kind)),
        other => refuse(
            input,
            format!("rastep reads Bril's core and memory operations, which have no type `{other}`"),
        ),
    }
}

fn typed(input: &str) -> Parsed<'_, (&str, Option<&str>)> {
    (word, opt(preceded(symbol(":"), kind))).parse(input)
}

/// item = "." label ":" | (name (":" type)? "=")? operation word* ";"
fn item(input: &str) -> Parsed<'_, Item<'_>> {
    if let Some(rest) = past(".", input) {
        let (rest, label) = expect("a label", word, rest)?;
        return Ok((need(":", rest)?, Item::Label(label)));
    }
    let (rest, dst) = opt((typed, symbol("=")).map(|pair| pair.0)).parse(input)?;
    let (rest, op) = expect("an operation", word, rest)?;
    let operand = |input| {
        preceded(
            nom::character::complete::multispace0,
            take_while1(|c: char| is_name_part(c) || "%.@-+".contains(c)),
        )
        .parse(input)
    };
    let (rest, words) = many0(operand).parse(rest)?;
    Ok((
        need(";", rest)?,
        Item::Instruction {
            dst,
            op,
            words,
            text: taken(input, rest),
        },
    ))
}

/// function = "@" name ("(" parameters ")")? (":" type)? "{" item* "}"
fn function<'a>(
    text: &str,
    input: &'a str,
    errors: &mut Vec<Diagnostic>,
) -> Parsed<'a, Routine<'a>> {
    let (rest, name) = expect(
        "a function such as `@main {`",
        preceded(symbol("@"), word),
        input,
    )?;
    let (rest, params) = match symbol("(")(rest) {
        Ok((rest, _)) => listed(rest, ")", |input| expect("a parameter", typed, input))?,
        Err(_) => (rest, Vec::new()),
    };
    let mut rest = need("{", opt(preceded(symbol(":"), kind)).parse(rest)?.0)?;
    let mut items = Vec::new();
    while !is_next("}", rest) && !is_blank(rest) && errors.len() < 1000 {
        match item(rest) {
            Ok((after, item)) => {
                items.push(item);
                rest = after;
            }
            Err(error) => {
                errors.push(diagnose(text, error));
                rest = rest
                    .find([';', '}'])
                    .map_or(end_of(rest), |at| skip(";", &rest[at..]));
            }
        }
    }
    Ok((
        need("}", rest)?,
        Routine {
            name,
            params,
            items,
        },
    ))
}

pub fn read(text: &str, options: &Options) -> Result<Program> {
    let mut unit = Unit::new(options, "=");
    let (mut rest, mut routines) = (text, Vec::new());
    while !is_blank(rest) {
        match function(text, rest, &mut unit.errors) {
            Ok((after, routine)) => {
                unit.define(routine.name, span(text, routine.name));
                routines.push(routine);
                rest = after;
            }
            Err(error) => {
                unit.errors.push(diagnose(text, error));
                return link(unit);
            }
        }
    }
    for routine in &routines {
        let mut lowering = Lowering {
            text,
            unit: &mut unit,
            routines: &routines,
            body: Body::new(routine.name),
            booleans: FxHashMap::default(),
        };
        lowering.routine(routine);
        lowering.body.finish(&mut unit);
    }
    link(unit)
}

struct Lowering<'a, 'u, 'o> {
    text: &'a str,
    unit: &'u mut Unit<'o>,
    routines: &'a [Routine<'a>],
    body: Body,
    /// Every name that the function defines, and whether it is a boolean.
    booleans: FxHashMap<&'a str, bool>,
}

impl<'a> Lowering<'a, '_, '_> {
    fn routine(&mut self, routine: &'a Routine<'a>) {
        for &(name, kind) in &routine.params {
            let param = self.body.var(name);
            self.body.function.params.push(param);
            if self.booleans.insert(name, kind == Some("bool")).is_some() {
                self.unit.error(
                    span(self.text, name),
                    format!("the parameter `{name}` is named twice"),
                );
            }
        }
        for item in &routine.items {
            if let Item::Instruction {
                dst: Some((name, kind)),
                ..
            } = *item
            {
                self.booleans.entry(name).or_insert(kind == Some("bool"));
            }
        }
        let mut number = 0;
        for item in &routine.items {
            match item {
                Item::Label(name) => {
                    let label = self.label(name);
                    let twice = self.body.is_placed(label);
                    self.body.place_here(label);
                    if twice {
                        self.unit.error(
                            span(self.text, name),
                            format!("the label `.{name}` is defined twice"),
                        );
                    }
                }
                Item::Instruction {
                    dst,
                    op,
                    words,
                    text,
                } => {
                    number += 1;
                    self.body
                        .write(number, &text.replace('\n', " "), span(self.text, text));
                    if let Some((name, kind)) = *dst {
                        let is_test =
                            matches!(*op, "eq" | "lt" | "gt" | "le" | "ge" | "not" | "and" | "or")
                                || matches!(words[..], ["true" | "false"]);
                        let copied = *op == "id"
                            && words
                                .first()
                                .is_some_and(|source| self.booleans.get(source) == Some(&true));
                        self.booleans
                            .insert(name, kind.map_or(is_test || copied, |kind| kind == "bool"));
                    }
                    let dst = dst.map(|(name, _)| self.body.var(name));
                    match self.instruction(dst, op, words) {
                        Ok(op) => self.body.push(op),
                        Err(problem) => self.unit.error(span(self.text, op), problem),
                    }
                }
            }
        }
    }

    fn label(&mut self, name: &str) -> Label {
        self.body.label(&format!(".{name}"), span(self.text, name))
    }

    fn value(&mut self, name: &str) -> Operand<Var> {
        if !self.booleans.contains_key(name) {
            self.unit.error(
                span(self.text, name),
                format!("`{name}` is never defined in this function"),
            );
        }
        Operand::Var(self.body.var(name))
    }

    fn instruction(
        &mut self,
        dst: Option<Var>,
        op: &str,
        words: &[&str],
    ) -> Result<Op<Var>, String> {
        if let ("const", Some(dst), [literal]) = (op, dst, words) {
            let number = literal
                .parse::<i64>()
                .ok()
                .map(|value| self.unit.literal(value));
            return Ok(Op::Copy {
                dst,
                src: Operand::Const(
                    number
                        .or(value(literal))
                        .ok_or(format!("`{literal}` is not an integer or a boolean"))?,
                ),
            });
        }
        let labels: Vec<Label> = words
            .iter()
            .filter_map(|word| word.strip_prefix('.'))
            .map(|name| self.label(name))
            .collect();
        let callees: Vec<&str> = words
            .iter()
            .filter_map(|word| word.strip_prefix('@'))
            .collect();
        let names: Vec<&str> = words
            .iter()
            .copied()
            .filter(|word| !word.starts_with(['.', '@']))
            .collect();
        let args: Vec<Operand<Var>> = names.iter().map(|name| self.value(name)).collect();
        let compare = [
            ("eq", Rel::Eq),
            ("lt", Rel::Lt),
            ("gt", Rel::Gt),
            ("le", Rel::Le),
            ("ge", Rel::Ge),
        ]
        .map(|(name, rel)| (name, BinOp::Compare(rel)));
        let others = [
            ("add", BinOp::Add),
            ("sub", BinOp::Sub),
            ("mul", BinOp::Mul),
            ("div", BinOp::Div),
            ("and", BinOp::And),
            ("or", BinOp::Or),
        ];
        let binary = compare
            .into_iter()
            .chain(others)
            .find(|known| known.0 == op)
            .map(|known| known.1);
        Ok(
            match (op, binary, dst, &args[..], &labels[..], &callees[..]) {
                (_, Some(op), Some(dst), &[lhs, rhs], [], []) => Op::Binary { dst, op, lhs, rhs },
                ("id", _, Some(dst), &[src], [], []) => Op::Copy { dst, src },
                ("not", _, Some(dst), &[src], [], []) => Op::Unary {
                    dst,
                    op: UnOp::Not,
                    src,
                },
                ("jmp", _, None, [], &[label], []) => Op::Jump(label),
                ("br", _, None, &[lhs], &[then, otherwise], []) => Op::Branch {
                    rel: Rel::Ne,
                    lhs,
                    rhs: Operand::Const(0),
                    then,
                    otherwise: Some(otherwise),
                },
                ("ret", _, None, [] | [_], [], []) => Op::Return(args.first().copied()),
                ("nop", _, None, [], [], []) | ("free", _, None, [_], [], []) => Op::Nop,
                ("alloc", _, Some(dst), &[size], [], []) => Op::Alloc {
                    dst,
                    size,
                    words: true,
                },
                ("load", _, Some(dst), &[base], [], []) => Op::Load {
                    dst,
                    from: Address::at(base, Form::Pointer),
                },
                ("store", _, None, &[base, src], [], []) => Op::Store {
                    to: Address::at(base, Form::Pointer),
                    src,
                },
                ("ptradd", _, Some(dst), &[base, index], [], []) => Op::AddressOf {
                    dst,
                    of: Address {
                        base,
                        index,
                        form: Form::Words,
                    },
                },
                ("print", _, None, _, [], []) => {
                    let shown = |name: &str| {
                        if self.booleans.get(name) == Some(&true) {
                            Shown::Bool
                        } else {
                            Shown::Number
                        }
                    };
                    let mut values: Vec<(Operand<Var>, Shown)> = args
                        .iter()
                        .zip(&names)
                        .map(|(&arg, name)| (arg, shown(name)))
                        .collect();
                    let (src, shown) = values
                        .pop()
                        .unwrap_or_else(|| (self.unit.text(""), Shown::Text));
                    values.into_iter().for_each(|(src, shown)| {
                        self.body.push(Op::Print {
                            src,
                            shown,
                            end: Some(' '),
                        })
                    });
                    Op::Print {
                        src,
                        shown,
                        end: Some('\n'),
                    }
                }
                ("call", _, _, _, [], &[name]) => {
                    let callee = self.unit.callee(name);
                    match self
                        .routines
                        .get(callee.index())
                        .map(|routine| routine.params.len())
                    {
                        None => self.unit.forbid_running(
                            span(self.text, name),
                            format!("the function `{name}` is undefined"),
                        ),
                        Some(arity) if arity != args.len() => {
                            return Err(format!(
                                "`@{name}` takes {}, but this call passes {}",
                                count(arity, "argument"),
                                args.len()
                            ));
                        }
                        Some(_) => {}
                    }
                    Op::Call { dst, callee, args }
                }
                _ if binary.is_some()
                    || "const id not jmp br ret nop free alloc load store ptradd print call"
                        .split(' ')
                        .any(|known| known == op) =>
                {
                    return Err(format!(
                        "`{op}` has the wrong operands, or lacks its destination"
                    ));
                }
                _ => {
                    return Err(format!(
                        "`{op}` is not one of Bril's core and memory operations, which are what rastep reads"
                    ));
                }
            },
        )
    }
}
