//! The statements of the C subset and the definitions of the `def` language.

use std::cell::RefCell;

use nom::Parser;
use nom::combinator::opt;

use super::{Declarator, Definition, Form, Initializer, Stmt};
use crate::front::text::expr::{Dialect, Expr, Grammar, Word};
use crate::front::text::lex::*;
use crate::support::error::Diagnostic;

const MOST_ERRORS: usize = 100;

pub const C: Dialect = Dialect {
    word: c_word,
    c_operators: true,
    word_operators: false,
    equals_compares: false,
    c_constants: true,
    marked_numbers: false,
    fractions: false,
};

const DEF: Dialect = Dialect {
    word: def_word,
    c_operators: false,
    word_operators: false,
    equals_compares: true,
    c_constants: false,
    marked_numbers: false,
    fractions: false,
};

fn c_word(input: &str) -> Parsed<'_, Word<'_>> {
    let (rest, name) = identifier(input)?;
    check_word(input, name)?;
    Ok((rest, Word::Name(name)))
}

fn def_word(input: &str) -> Parsed<'_, Word<'_>> {
    match identifier(input)? {
        (rest, "if") => Ok((rest, Word::If)),
        (_, "then" | "else" | "def" | "fi") => no_match(input),
        (rest, name) => Ok((rest, Word::Name(name))),
    }
}

/// Refuses a word that cannot be a name: softly if it is one of our keywords, by name if it is
/// outside the subset.
fn check_word<'a>(at: &'a str, word: &str) -> Parsed<'a, ()> {
    let outside = match word {
        "if" | "else" | "while" | "do" | "for" | "break" | "continue" | "return" | "int"
        | "void" | "const" => {
            return no_match(at);
        }
        "struct" | "union" | "enum" | "typedef" => "structs and other declared types are",
        "float" | "double" => "floats are",
        "char" | "short" | "long" | "unsigned" | "signed" | "bool" | "_Bool" => {
            "types other than `int` are"
        }
        "static" | "extern" | "register" | "volatile" | "inline" | "auto" => "storage classes are",
        "switch" | "case" | "default" | "goto" | "sizeof" => "this is",
        "printf" | "scanf" | "putchar" | "puts" => {
            return refuse(
                at,
                format!("`{word}` is outside the C subset: use `print(x)` and `read()`"),
            );
        }
        _ => return Ok((at, ())),
    };
    refuse(
        at,
        format!("`{word}`: {outside} outside the C subset that rastep reads"),
    )
}

/// A keyword of C, in which case matters.
fn word<'a>(wanted: &str, input: &'a str) -> Option<&'a str> {
    identifier(input)
        .ok()
        .filter(|found| found.1 == wanted)
        .map(|found| found.0)
}

struct Source<'a> {
    text: &'a str,
    grammar: Grammar,
    errors: RefCell<Vec<Diagnostic>>,
}

/// program = statement*
pub(super) fn c(text: &str) -> (Vec<Stmt<'_>>, Vec<Diagnostic>) {
    let source = Source {
        text,
        grammar: Grammar::new(C),
        errors: RefCell::default(),
    };
    let (rest, statements) = source.statements(text);
    let mut errors = source.errors.take();
    if errors.is_empty() && !is_blank(rest) {
        errors.push(Diagnostic::at(
            span(text, token(rest)),
            "this `}` closes nothing",
        ));
    }
    (statements, errors)
}

/// program = ("def" name "(" names ")" "=" expression ";"?)* | expression
pub(super) fn def(text: &str) -> (Vec<Stmt<'_>>, Vec<Diagnostic>) {
    let grammar = Grammar::new(DEF);
    let definition = |input| {
        let Some(rest) = word("def", input) else {
            let (rest, value) = expect("`def`", |input| grammar.expression(input), input)?;
            let alone = input.len() == text.len() && skip(";", rest).trim().is_empty();
            return if alone {
                Ok((rest, Form::Return(Some(value))))
            } else {
                expected("`def`", input)
            };
        };
        let (rest, name) = expect("the function's name", identifier, rest)?;
        let (rest, names) = listed(need("(", rest)?, ")", |input| {
            expect("a parameter", identifier, input)
        })?;
        let params = names
            .into_iter()
            .map(|name| Declarator {
                name,
                dimensions: Vec::new(),
                init: None,
                constant: false,
                text: name,
            })
            .collect();
        let (rest, value) = grammar.operand(need("=", rest)?, Grammar::expression)?;
        let text = value.text;
        Ok((
            rest,
            Form::Define(Definition {
                name,
                returns_value: true,
                params,
                body: Some(vec![(Form::Return(Some(value)), text)]),
            }),
        ))
    };
    let (mut rest, mut statements, mut errors) = (text, Vec::new(), Vec::new());
    while !is_blank(rest) && errors.len() < MOST_ERRORS {
        match definition(rest) {
            Ok((after, form)) => {
                statements.push((form, taken(rest, after)));
                rest = skip(";", after);
            }
            Err(error) => {
                errors.push(diagnose(text, error));
                let past = &rest.trim_start()[token(rest).len()..];
                rest = &past[past.find("def ").unwrap_or(past.len())..];
            }
        }
    }
    (statements, errors)
}

impl<'a> Source<'a> {
    /// Statements up to a `}` or the end. After an error, reading goes on past the broken
    /// statement.
    fn statements(&self, mut input: &'a str) -> (&'a str, Vec<Stmt<'a>>) {
        let mut statements = Vec::new();
        while !is_blank(input) && !is_next("}", input) {
            match self.statement(input) {
                Ok((rest, statement)) => {
                    statements.push(statement);
                    input = rest;
                }
                Err(error) => {
                    let mut errors = self.errors.borrow_mut();
                    errors.push(diagnose(self.text, error));
                    input = if errors.len() < MOST_ERRORS {
                        past_statement(input.trim_start())
                    } else {
                        end_of(input)
                    };
                }
            }
        }
        (input, statements)
    }

    fn statement(&self, input: &'a str) -> Parsed<'a, Stmt<'a>> {
        let (rest, form) = self.grammar.nested(input, |input| self.form(input))?;
        Ok((rest, (form, taken(input, rest))))
    }

    fn block(&self, input: &'a str) -> Parsed<'a, Vec<Stmt<'a>>> {
        let (rest, statements) = self.statements(input);
        let gave_up = self.errors.borrow().len() >= MOST_ERRORS;
        Ok((if gave_up { rest } else { need("}", rest)? }, statements))
    }

    fn value(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        self.grammar.operand(input, Grammar::expression)
    }

    fn condition(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (rest, test) = self.value(need("(", input)?)?;
        Ok((need(")", rest)?, test))
    }

    /// An expression, or nothing, up to the symbol `end`.
    fn optional(&self, input: &'a str, end: &'static str) -> Parsed<'a, Option<Expr<'a>>> {
        let (rest, value) = opt(|input| self.grammar.expression(input)).parse(input)?;
        // The last `;` of a fragment may be left out, as in `7 + 5`.
        let forgiven = end == ";" && value.is_some() && is_blank(rest);
        if rest.trim_start().starts_with("->") || rest.starts_with('.') {
            return refuse(rest, "structs are outside the C subset that rastep reads");
        }
        Ok((if forgiven { rest } else { need(end, rest)? }, value))
    }

    /// statement = block | declaration | if | while | do | for | "break" ";" | "continue" ";" |
    /// "return" expression? ";" | expression? ";"
    fn form(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        if let Some(rest) = past("{", input) {
            return self
                .block(rest)
                .map(|(rest, statements)| (rest, Form::Block(statements)));
        }
        if is_next("#", input) {
            return refuse(
                input,
                "the preprocessor is outside the C subset that rastep reads: remove this line",
            );
        }
        let (rest, first) = identifier(input).unwrap_or((input, ""));
        Ok(match first {
            "int" | "void" | "const" => self.declaration(input)?,
            "if" => {
                let (rest, test) = self.condition(rest)?;
                let (rest, then) = self.statement(rest)?;
                match word("else", rest) {
                    Some(rest) => self
                        .statement(rest)
                        .map(|(rest, otherwise)| (rest, Form::If(test, vec![then, otherwise])))?,
                    None => (rest, Form::If(test, vec![then])),
                }
            }
            "while" => {
                let (rest, test) = self.condition(rest)?;
                let (rest, body) = self.statement(rest)?;
                (
                    rest,
                    Form::Loop {
                        test: Some(test),
                        step: None,
                        body: Box::new(body),
                        test_first: true,
                    },
                )
            }
            "do" => {
                let (rest, body) = self.statement(rest)?;
                let (rest, test) =
                    self.condition(expect("`while`", keyword(&["while"]), rest)?.0)?;
                (
                    need(";", rest)?,
                    Form::Loop {
                        test: Some(test),
                        step: None,
                        body: Box::new(body),
                        test_first: false,
                    },
                )
            }
            "for" => {
                let (rest, start) = self.statement(need("(", rest)?)?;
                let (rest, test) = self.optional(rest, ";")?;
                let (rest, step) = self.optional(rest, ")")?;
                let (rest, body) = self.statement(rest)?;
                (
                    rest,
                    Form::Block(vec![
                        start,
                        (
                            Form::Loop {
                                test,
                                step,
                                body: Box::new(body),
                                test_first: true,
                            },
                            taken(input, rest),
                        ),
                    ]),
                )
            }
            "break" => (need(";", rest)?, Form::Break),
            "continue" => (need(";", rest)?, Form::Continue),
            "return" => self
                .optional(rest, ";")
                .map(|(rest, value)| (rest, Form::Return(value)))?,
            "else" => return refuse(input, "this `else` has no `if`"),
            _ => self
                .optional(input, ";")
                .map(|(rest, value)| (rest, value.map_or(Form::Block(Vec::new()), Form::Expr)))?,
        })
    }

    /// type = "const"? ("int" | "void"). Gives whether it is constant, and whether it is `int`.
    fn specifier(input: &'a str) -> Parsed<'a, (bool, bool)> {
        let constant = word("const", input);
        let start = constant.unwrap_or(input);
        match expect("a type", identifier, start)? {
            (rest, kind @ ("int" | "void")) => Ok((rest, (constant.is_some(), kind == "int"))),
            (_, other) => check_word(start, other).and_then(|_| expected("`int`", start)),
        }
    }

    /// declaration = type name "(" parameters ")" (block | ";") | type declarator ("," declarator)*
    /// ";"
    fn declaration(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, (constant, is_int)) = Self::specifier(input)?;
        if let Ok((after, (name, _))) = (identifier, symbol("(")).parse(rest) {
            let after = word("void", after)
                .filter(|after| is_next(")", after))
                .unwrap_or(after);
            let (after, params) = listed(after, ")", |input| self.parameter(input))?;
            let (after, body) = match symbol("{")(after) {
                Ok((after, _)) => self.block(after).map(|(after, body)| (after, Some(body)))?,
                Err(_) => (need(";", after)?, None),
            };
            return Ok((
                after,
                Form::Define(Definition {
                    name,
                    returns_value: is_int,
                    params,
                    body,
                }),
            ));
        }
        if !is_int {
            return refuse(input, "only a function can be `void`");
        }
        let (after, declarators) = listed(rest, ";", |input| self.declarator(input, constant))?;
        if declarators.is_empty() {
            expected("a name", rest)
        } else {
            Ok((after, Form::Declare(declarators)))
        }
    }

    /// parameter = "int" "*"? declarator?, where `int *a` is `int a[]`
    fn parameter(&self, input: &'a str) -> Parsed<'a, Declarator<'a>> {
        let (rest, (constant, _)) = Self::specifier(input)?;
        let (rest, star) = opt(symbol("*")).parse(rest)?;
        let (rest, mut declarator) = match identifier(rest) {
            Err(_) if !is_next("*", rest) => self.suffixes(rest, &rest[..0], rest, constant)?,
            _ => self.declarator(rest, constant)?,
        };
        declarator.dimensions.extend(star.map(|_| None));
        Ok((rest, declarator))
    }

    /// declarator = name ("[" length? "]")* ("=" initializer)?
    fn declarator(&self, input: &'a str, constant: bool) -> Parsed<'a, Declarator<'a>> {
        if is_next("*", input) {
            return refuse(
                input,
                "pointers are outside the C subset that rastep reads: use an array",
            );
        }
        let (rest, name) = expect("a name", identifier, input)?;
        expect("a name", |input| check_word(input, name), input)?;
        self.suffixes(input, name, rest, constant)
    }

    fn suffixes(
        &self,
        start: &'a str,
        name: &'a str,
        mut rest: &'a str,
        constant: bool,
    ) -> Parsed<'a, Declarator<'a>> {
        let mut dimensions = Vec::new();
        while let Some(after) = past("[", rest) {
            let (after, length) = self.optional(after, "]")?;
            dimensions.push(length);
            rest = after;
        }
        let (rest, init) = match symbol("=")(rest) {
            Ok((rest, _)) => self
                .initializer(rest)
                .map(|(rest, init)| (rest, Some(init)))?,
            Err(_) => (rest, None),
        };
        Ok((
            rest,
            Declarator {
                name,
                dimensions,
                init,
                constant,
                text: taken(start, rest),
            },
        ))
    }

    /// initializer = assignment | "{" initializer ("," initializer)* "}"
    fn initializer(&self, input: &'a str) -> Parsed<'a, Initializer<'a>> {
        match symbol("{")(input) {
            Ok((rest, _)) => self
                .grammar
                .nested(rest, |rest| {
                    listed(rest, "}", |input| self.initializer(input))
                })
                .map(|(rest, list)| (rest, Initializer::List(list))),
            Err(_) => self
                .grammar
                .operand(input, Grammar::assignment)
                .map(|(rest, value)| (rest, Initializer::Value(value))),
        }
    }
}

/// Skips a preprocessor line, or to the `;` or the `}` that ends a statement.
fn past_statement(input: &str) -> &str {
    let (mut braces, in_header) = (0, word("for", input).is_some());
    for (at, c) in input.char_indices() {
        match c {
            '\n' if input.starts_with('#') => return &input[at..],
            '{' => braces += 1,
            '}' if braces == 0 => return &input[at..],
            '}' if braces == 1 => return skip_else(&input[at + 1..]),
            '}' => braces -= 1,
            ';' if braces == 0
                && !(in_header
                    && input[..at].matches('(').count() > input[..at].matches(')').count()) =>
            {
                return skip_else(&input[at + 1..]);
            }
            _ => {}
        }
    }
    end_of(input)
}

fn skip_else(input: &str) -> &str {
    word("else", input).unwrap_or(input)
}
