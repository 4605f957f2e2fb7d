//! The `def` language: functions whose bodies are single expressions.

use super::MOST_ERRORS;
use super::ast::{
    self, Declarator, Definition, Derived, Form, Name, Number, Specifiers, Stmt, TypeName,
};
use super::extent::Extent;
use super::resolve::program;
use crate::front::options::Options;
use crate::front::syntax::{Evidence, Sample, Syntax};
use crate::front::text::expr::{Dialect, Expr, Grammar, Shape, Word};
use crate::front::text::lex::{
    Parsed, Stop, diagnose, expect, expected, identifier, is_blank, listed, need, no_match,
    past_keyword, refuse, skip, span, taken, token,
};
use crate::front::text::margins::{Comment, Margins, Quotes, looks_structured};
use crate::front::unit::Unit;
use crate::ir::Program;
use crate::support::error::{Error, Result};
use crate::support::named::Spelling;

pub const DEF: Syntax = Syntax {
    spelling: Spelling::new("def", "The def language"),
    description: "the def language",
    example: "def f(x) = x + 1",
    extensions: &["def"],
    evidence,
    margins: Margins {
        comments: &[Comment::Anywhere("#")],
        quotes: Quotes::Plain,
        is_code: looks_structured,
        is_whole: None,
        semicolon_means_code: false,
    },
    read,
};

const DIALECT: Dialect = Dialect {
    word,
    c_operators: false,
    word_operators: false,
    equals_compares: true,
    c_constants: false,
    marked_numbers: false,
    fractions: false,
};

fn word(input: &str) -> Parsed<'_, Word<'_>> {
    match identifier(input)? {
        (rest, "if") => Ok((rest, Word::If)),
        (_, "then" | "else" | "def" | "fi") => no_match(input),
        (rest, name) => Ok((rest, Word::Name(name))),
    }
}

fn evidence(sample: &Sample) -> Evidence {
    Evidence::strong_if(sample.any(is_header))
}

/// With a colon, as in `def f(n):`, it is the header of a function in three-address code.
fn is_header(line: &str) -> bool {
    let names_function = past_keyword(&["def"], line)
        .is_some_and(|rest| identifier(rest).is_ok_and(|(rest, _)| !is_blank(rest)));
    names_function && !line.ends_with(':')
}

/// program = (definition ";"?)* | lone-expression
fn read(text: &str, options: &Options) -> Result<Program> {
    let mut statements = Vec::new();
    let mut errors = Vec::new();
    let mut rest = text;
    while !is_blank(rest) && errors.len() < MOST_ERRORS {
        let parsed = match identifier(rest) {
            Ok((after, "def")) => definition(text, after),
            _ => lone_expression(text, rest),
        };
        match parsed {
            Ok((after, form)) => {
                let at = span(text, taken(rest, after)).into();
                statements.push(Stmt { form, at });
                rest = skip(";", after);
            }
            Err(stop) => {
                errors.push(diagnose(text, stop));
                rest = next_definition(rest);
            }
        }
    }
    Error::check(errors)?;
    program(
        text,
        &statements,
        Default::default(),
        Unit::new(options, ":="),
    )
}

/// definition = "def" name "(" names ")" "=" expression
///
/// `input` is what follows the `def`.
fn definition<'a>(text: &str, input: &'a str) -> Parsed<'a, Form> {
    let (rest, name) = expect("the function's name", identifier, input)?;
    let (rest, params) = listed(need("(", rest)?, ")", |input| {
        expect("a parameter", identifier, input)
    })?;
    let (rest, value) = Grammar::new(DIALECT).operand(need("=", rest)?, Grammar::expression)?;
    let value = lowered(text, value)?;
    let body = vec![Stmt {
        at: value.at,
        form: Form::Return(Some(value)),
    }];
    let int = |declarator: Declarator| TypeName {
        specifiers: Specifiers::int(),
        declarator,
    };
    let params = params
        .into_iter()
        .map(|param| int(Declarator::plain(named(text, param))));
    let name = named(text, name);
    let header = int(Declarator {
        derived: vec![Derived::Function(Some(params.collect()))],
        ..Declarator::plain(name.clone())
    });
    Ok((
        rest,
        Form::Define(Box::new(Definition { name, header, body })),
    ))
}

fn named(text: &str, name: &str) -> Name {
    Name {
        text: name.into(),
        at: span(text, name).into(),
    }
}

/// The same expression in C.
fn lowered<'a>(text: &str, expr: Expr<'a>) -> Result<ast::Expr, Stop<'a>> {
    let at: Extent = span(text, expr.text).into();
    let mut parts = Vec::new();
    let shape = match expr.shape {
        Shape::Number(value) => {
            let is_decimal = !expr.text.trim_start_matches(['-', '(']).starts_with('0');
            if is_decimal && i32::try_from(value).is_err() {
                return refuse(expr.text, "this constant does not fit in an `int`");
            }
            ast::Shape::Number(Number {
                is_decimal,
                ..Number::int(value.into())
            })
        }
        Shape::Name(name) => ast::Shape::Name(named(text, name)),
        Shape::Unary(op) => ast::Shape::Unary(op),
        Shape::Binary(op) => ast::Shape::Binary(op),
        Shape::Choose => ast::Shape::Choose,
        Shape::Index => ast::Shape::Index,
        Shape::Call(name) => {
            let name = named(text, name);
            let at = name.at;
            parts.push(ast::Expr::new(ast::Shape::Name(name), Vec::new(), at));
            ast::Shape::Call
        }
        _ => {
            return refuse(
                expr.text,
                "strings and pointers are outside this language: every value is an integer",
            );
        }
    };
    for part in expr.parts {
        parts.push(lowered(text, part)?);
    }
    Ok(ast::Expr::new(shape, parts, at))
}

/// lone-expression = expression ";"?, which must be all of `text`
fn lone_expression<'a>(text: &str, input: &'a str) -> Parsed<'a, Form> {
    let (rest, value) = expect("`def`", expression, input)?;
    if input.len() < text.len() || !is_blank(skip(";", rest)) {
        return expected("`def`", input);
    }
    Ok((rest, Form::Return(Some(lowered(text, value)?))))
}

fn expression(input: &str) -> Parsed<'_, Expr<'_>> {
    Grammar::new(DIALECT).expression(input)
}

/// Skips the broken definition that `input` begins with.
fn next_definition(input: &str) -> &str {
    let rest = &input.trim_start()[token(input).len()..];
    &rest[rest.find("def ").unwrap_or(rest.len())..]
}
