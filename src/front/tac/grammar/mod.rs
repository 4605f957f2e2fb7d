//! One statement of infix three-address code. No word is reserved: `return = 1` assigns, and `end:`
//! is a label.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{digit1, space0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use super::dialect::{ASSIGNING, COMPARING};
use super::statement::{Size, Statement, Value};
use crate::front::text::expr::{self, Expr, Grammar, Shape};
use crate::front::text::lex::*;
use crate::ir::Shown;

const KEYWORDS: &[&str] = &[
    "label",
    "goto",
    "go to",
    "jmp",
    "jump",
    "if",
    "iffalse",
    "if_false",
    "ifz",
    "ifnz",
    "iftrue",
    "ifnot",
    "return",
    "ret",
    "print",
    "write",
    "put",
    "read",
    "param",
    "arg",
    "pushparam",
    "popparams",
    "halt",
    "stop",
    "exit",
    "nop",
    "call",
    "lcall",
    "acall",
    "func",
    "function",
    "def",
    "proc",
    "procedure",
    "beginfunc",
    "endfunc",
    "endproc",
    "end",
    "begin",
    "dec",
    "local",
    "global",
    "vtable",
];

pub fn starts_with_keyword(line: &str) -> bool {
    keyword(KEYWORDS)(line).is_ok()
}

/// Whether nothing but a separator or a comment is left.
pub fn at_end(input: &str) -> bool {
    let rest = input.trim_start();
    let is_constant = |after: &str| {
        after
            .trim_start_matches('-')
            .starts_with(|c: char| c.is_ascii_digit())
    };
    rest.is_empty()
        || rest.starts_with(';')
        || rest
            .strip_prefix('#')
            .is_some_and(|after| !is_constant(after))
}

fn operand(input: &str, equals_compares: bool) -> Parsed<'_, Expr<'_>> {
    Grammar::new(if equals_compares {
        COMPARING
    } else {
        ASSIGNING
    })
    .operand(input, Grammar::expression)
}

/// statement = assignment | keyword-statement | call
pub(super) fn statement(input: &str) -> Parsed<'_, Statement<'_>> {
    if let Ok((rest, word)) = keyword(KEYWORDS)(input)
        && !rest.starts_with(['.', '\'', '['])
        && assign_op(rest).is_none()
        && !expr::step(rest).is_some_and(|(rest, _)| at_end(rest))
    {
        return after_keyword(word, input, rest);
    }
    let (rest, target) = Grammar::new(ASSIGNING).unary(input)?;
    if let Some((rest, op, by_equals)) = assign_op(rest) {
        let (rest, value) = value(rest, !by_equals)?;
        return Ok((rest, Statement::Assign { target, op, value }));
    }
    if let Some((after, op)) = expr::step(rest) {
        let one = Value::Expr(Expr::new(Shape::Number(1), vec![], taken(rest, after)));
        return Ok((
            after,
            Statement::Assign {
                target,
                op: Some(op),
                value: one,
            },
        ));
    }
    match target.shape {
        Shape::Call(name) if is_next(":", rest) => {
            let (rest, params) =
                formals(&input.trim_start()[target.text.find('(').unwrap_or(0)..])?;
            Ok((skip(":", rest), Statement::Function { name, params }))
        }
        Shape::Call(_) => Ok((rest, Statement::Eval(Value::Expr(target)))),
        _ if rest.trim_start().starts_with('?') => refuse(
            rest,
            "expected `=` or `:=`; a `←` turns into `?` when a file is saved in a legacy code page",
        ),
        _ => match KEYWORDS.iter().find(|word| {
            target.text.len() > 2 && strsim::osa_distance(&target.text.to_lowercase(), word) == 1
        }) {
            Some(word) => refuse(
                input,
                format!(
                    "`{}` begins no statement; is it meant to be `{word}`?",
                    target.text
                ),
            ),
            None => expected(
                &format!("`=`, `:=` or `←` after `{}`", token(target.text)),
                rest,
            ),
        },
    }
}

/// assign-op = ":=" | "=" | "<--" | "<-" | "←" | "+=" and its kin. Also says whether it is spelled
/// with `=` alone.
fn assign_op(input: &str) -> Option<(&str, Option<crate::ir::BinOp>, bool)> {
    let plain = alt((
        symbol(":="),
        symbol(": ="),
        symbol("<--"),
        symbol("<-"),
        symbol("←"),
        symbol("="),
    ))
    .parse(input)
    .ok();
    let plain = plain
        .filter(|(rest, _)| !rest.starts_with('='))
        .map(|(rest, spelling)| (rest, None, spelling == "="));
    plain.or_else(|| expr::compound(input).map(|(rest, op)| (rest, Some(op), true)))
}

/// value = call | "alloc" expression "words"? | expression
fn value(input: &str, equals_compares: bool) -> Parsed<'_, Value<'_>> {
    match keyword(&["call", "lcall", "acall", "alloc"])(input) {
        Ok((rest, _))
            if at_end(rest)
                || (expr::operator(rest).is_some() && name(rest).is_err())
                || is_next("[", rest) => {}
        Ok((rest, "alloc")) if !rest.starts_with('(') => {
            let (rest, size) = operand(rest, false)?;
            let (rest, words) = opt(keyword(&["words"])).parse(rest)?;
            return Ok((
                rest,
                Value::Alloc {
                    size,
                    words: words.is_some(),
                },
            ));
        }
        Ok((rest, word)) if word != "alloc" => return call(word, input, rest),
        _ => {}
    }
    let (rest, value) = operand(input, equals_compares)?;
    if !equals_compares && is_next("=", rest) {
        return refuse(
            rest,
            "a second `=` could assign or compare: write two statements, or `==`",
        );
    }
    Ok((rest, Value::Expr(value)))
}

/// call = "call" name ("(" arguments ")" | ","? count)? | "call" "(" name "," count ")"
fn call<'a>(word: &str, start: &'a str, input: &'a str) -> Parsed<'a, Value<'a>> {
    if word == "acall" {
        return refuse(
            start,
            "rastep does not read calls through an address (`ACall`)",
        );
    }
    let bracketed = is_next("(", input);
    let (rest, callee) = expect("the name of a function", name, skip("(", input))?;
    if is_next("(", rest) && !bracketed {
        return Grammar::new(COMPARING)
            .unary(input)
            .map(|(rest, call)| (rest, Value::Expr(call)));
    }
    let (rest, count) = match symbol(",")(rest) {
        Ok((rest, _)) => expect("the number of arguments", unsigned, skip("#", rest))
            .map(|(rest, count)| (rest, Some(count)))?,
        Err(_) => opt(unsigned).parse(rest)?,
    };
    Ok((
        if bracketed { need(")", rest)? } else { rest },
        Value::Staged {
            callee,
            count: count.map(|count| count as usize),
        },
    ))
}

/// target = label | number | "(" label-or-number ")"
pub(super) fn target(input: &str) -> Parsed<'_, &str> {
    let bare = |input| alt((name, preceded(space0, digit1))).parse(input);
    alt((
        bare,
        delimited(symbol("("), bare, symbol(")")),
        delimited(symbol("["), bare, symbol("]")),
    ))
    .parse(input)
}

/// jump = "then"? "goto"? target, with one of the two words at least if `needs_word`
fn jump(input: &str, needs_word: bool) -> Parsed<'_, &str> {
    let (rest, then) = opt(keyword(&["then"])).parse(input)?;
    let (after, goto) = opt(keyword(&["goto", "go to", "jmp", "jump"])).parse(rest)?;
    if needs_word && then.is_none() && goto.is_none() {
        return expected("`goto`", input);
    }
    expect("a label or a statement number", target, after)
}

/// formals = ("(" names ")")?
fn formals(input: &str) -> Parsed<'_, Option<Vec<&str>>> {
    match symbol("(")(input) {
        Ok((rest, _)) => listed(rest, ")", |input| expect("a parameter's name", name, input))
            .map(|(rest, names)| (rest, Some(names))),
        Err(_) => Ok((input, None)),
    }
}

fn after_keyword<'a>(word: &str, start: &'a str, input: &'a str) -> Parsed<'a, Statement<'a>> {
    let named = |what: &str| expect(what, name, input);
    Ok(match word {
        "label" => expect("a label", target, input)
            .map(|(rest, label)| (skip(":", rest), Statement::Label(label)))?,
        "goto" | "go to" | "jmp" | "jump" => {
            jump(input, false).map(|(rest, label)| (rest, Statement::Goto(label)))?
        }
        "if" | "iffalse" | "if_false" | "ifz" | "ifnz" | "iftrue" | "ifnot" => {
            conditional(word, input)?
        }
        "return" | "ret" if at_end(input) => (input, Statement::Return(None)),
        "return" | "ret" => {
            operand(input, true).map(|(rest, value)| (rest, Statement::Return(Some(value))))?
        }
        "print" | "write" | "put" => print(word, input)?,
        "read" => operand(input, false).map(|(rest, target)| {
            (
                rest,
                Statement::Assign {
                    target,
                    op: None,
                    value: Value::Read,
                },
            )
        })?,
        "param" | "arg" | "pushparam" => operand(input, true).map(|(rest, value)| {
            (
                rest,
                Statement::Param {
                    value,
                    reversed: word != "param",
                },
            )
        })?,
        "popparams" => opt(unsigned).map(Statement::PopParams).parse(input)?,
        "halt" | "stop" | "exit" => (input, Statement::Halt),
        "nop" => (input, Statement::Nop),
        "call" | "lcall" | "acall" => {
            call(word, start, input).map(|(rest, call)| (rest, Statement::Eval(call)))?
        }
        "beginfunc" => formals(opt(unsigned).parse(input)?.0)
            .map(|(rest, params)| (rest, Statement::BeginFunc(params)))?,
        "endfunc" | "endproc" => (input, Statement::EndFunc),
        "end" => (opt(name).parse(input)?.0, Statement::EndFunc),
        "begin" if at_end(input) => (input, Statement::Nop),
        "dec" => {
            let (rest, name) = named("the name of an array")?;
            expect("its size in bytes", unsigned, skip("#", skip(",", rest))).map(
                |(rest, bytes)| {
                    (
                        rest,
                        Statement::Local {
                            name,
                            bytes: Some(bytes),
                        },
                    )
                },
            )?
        }
        "local" => {
            named("a name").map(|(rest, name)| (rest, Statement::Local { name, bytes: None }))?
        }
        "global" => global(input)?,
        "vtable" => return refuse(start, "rastep does not read Decaf's classes (`VTable`)"),
        _ => {
            let (rest, name) = named("the name of a function")?;
            formals(rest)
                .map(|(rest, params)| (skip(":", rest), Statement::Function { name, params }))?
        }
    })
}

/// conditional = if-word expression jump ("else" jump)?
fn conditional<'a>(word: &str, input: &'a str) -> Parsed<'a, Statement<'a>> {
    let spaced = keyword(&["false"])(input)
        .ok()
        .filter(|(rest, _)| word == "if" && name(rest).is_ok() && jump(rest, true).is_err());
    let (rest, test) = operand(spaced.map_or(input, |(rest, _)| rest), true)?;
    let (rest, then) = jump(rest, true)?;
    let (rest, otherwise) = match keyword(&["else"])(rest) {
        Ok((rest, _)) => jump(rest, false).map(|(rest, label)| (rest, Some(label)))?,
        Err(_) => (rest, None),
    };
    let wanted = matches!(word, "if" | "ifnz" | "iftrue") && spaced.is_none();
    Ok((
        rest,
        Statement::If {
            test,
            wanted,
            then,
            otherwise,
        },
    ))
}

/// print = ("bool" | "text")? values ","?, where the last comma ends the output with a space
/// instead of a newline
fn print<'a>(word: &str, input: &'a str) -> Parsed<'a, Statement<'a>> {
    let kind = keyword(&["bool", "text"])(input).ok().filter(|(rest, _)| {
        let next = rest.trim_start();
        rest.starts_with(' ')
            && (name(next).is_ok()
                || next
                    .trim_start_matches('-')
                    .starts_with(|c: char| c == '"' || c.is_ascii_digit()))
    });
    let shown = kind.map(|(_, kind)| {
        if kind == "bool" {
            Shown::Bool
        } else {
            Shown::Text
        }
    });
    let (mut rest, mut end) = (
        kind.map_or(input, |(rest, _)| rest),
        (word != "put").then_some('\n'),
    );
    if let Ok((rest, values)) =
        symbol("(")(rest).and_then(|(rest, _)| listed(rest, ")", |input| operand(input, true)))
        && at_end(rest)
    {
        return Ok((rest, Statement::Print { values, shown, end }));
    }
    let mut values = Vec::new();
    loop {
        let (after, value) = operand(rest, true)?;
        values.push(value);
        rest = skip(",", after);
        if rest.len() < after.len() && at_end(rest) {
            end = Some(' ');
        }
        if rest.len() == after.len() || at_end(rest) {
            return Ok((rest, Statement::Print { values, shown, end }));
        }
    }
}

/// global = name ("[" bytes? "]")? ("=" numbers)?
fn global(input: &str) -> Parsed<'_, Statement<'_>> {
    let (rest, name) = expect("a name", name, input)?;
    let (rest, brackets) = opt(delimited(symbol("["), opt(unsigned), symbol("]"))).parse(rest)?;
    let size = match brackets {
        None => Size::Scalar,
        Some(None) => Size::Unstated,
        Some(Some(bytes)) => Size::Bytes(bytes),
    };
    let Some(rest) = past("=", rest) else {
        return Ok((
            rest,
            Statement::Global {
                name,
                size,
                init: Vec::new(),
            },
        ));
    };
    let (numbers, after) = rest.split_at(rest.find([';', '#']).unwrap_or(rest.len()));
    match numbers
        .split(',')
        .map(|number| crate::front::value(number.trim()))
        .collect()
    {
        Some(init) => Ok((after, Statement::Global { name, size, init })),
        None => refuse(rest, "expected 32-bit integers between commas"),
    }
}
