//! The statements of the C subset. A rule that begins with a keyword or a brace is given what
//! follows that.

use nom::Parser;
use nom::combinator::opt;

use super::Reader;
use super::words::past_word;
use crate::front::source::MOST_ERRORS;
use crate::front::source::ast::{Form, Loop, Stmt};
use crate::front::text::expr::{Expr, Grammar};
use crate::front::text::lex::{
    Parsed, diagnose, end_of, expect, identifier, is_blank, is_next, keyword, need, past, refuse,
    taken,
};

impl<'a> Reader<'a> {
    /// Statements up to a `}` or the end. After an error, reading goes on past the broken
    /// statement.
    pub(super) fn statements(&self, mut input: &'a str) -> (&'a str, Vec<Stmt<'a>>) {
        let mut statements = Vec::new();
        while !is_blank(input) && !is_next("}", input) {
            match self.statement(input) {
                Ok((rest, statement)) => {
                    statements.push(statement);
                    input = rest;
                }
                Err(stop) => {
                    self.errors.borrow_mut().push(diagnose(self.text, stop));
                    input = if self.has_given_up() {
                        end_of(input)
                    } else {
                        past_statement(input.trim_start())
                    };
                }
            }
        }
        (input, statements)
    }

    fn has_given_up(&self) -> bool {
        self.errors.borrow().len() >= MOST_ERRORS
    }

    /// statement = block | declaration | if | while | do | for | "break" ";" | "continue" ";" |
    /// "return" expression? ";" | expression? ";"
    fn statement(&self, input: &'a str) -> Parsed<'a, Stmt<'a>> {
        let (rest, form) = self.grammar.nested(input, |input| self.form(input))?;
        let text = taken(input, rest);
        Ok((rest, Stmt { form, text }))
    }

    /// Chooses among the forms of a statement.
    fn form(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        if let Some(rest) = past("{", input) {
            let (rest, statements) = self.block(rest)?;
            return Ok((rest, Form::Block(statements)));
        }
        if is_next("#", input) {
            let why = "the preprocessor is outside the C subset that rastep reads: \
                       remove this line";
            return refuse(input, why);
        }
        match identifier(input) {
            Ok((_, "int" | "void" | "const")) => self.declaration(input),
            Ok((rest, "if")) => self.if_statement(rest),
            Ok((rest, "while")) => self.while_statement(rest),
            Ok((rest, "do")) => self.do_statement(rest),
            Ok((rest, "for")) => self.for_statement(input, rest),
            Ok((rest, "break")) => Ok((need(";", rest)?, Form::Break)),
            Ok((rest, "continue")) => Ok((need(";", rest)?, Form::Continue)),
            Ok((rest, "return")) => {
                let (rest, value) = self.optional(rest, ";")?;
                Ok((rest, Form::Return(value)))
            }
            Ok((_, "else")) => refuse(input, "this `else` has no `if`"),
            _ => match self.optional(input, ";")? {
                (rest, Some(value)) => Ok((rest, Form::Expr(value))),
                (rest, None) => Ok((rest, Form::Block(Vec::new()))),
            },
        }
    }

    /// block = "{" statement* "}"
    pub(super) fn block(&self, input: &'a str) -> Parsed<'a, Vec<Stmt<'a>>> {
        let (rest, statements) = self.statements(input);
        if self.has_given_up() {
            return Ok((rest, statements));
        }
        Ok((need("}", rest)?, statements))
    }

    /// if = "if" condition statement ("else" statement)?
    fn if_statement(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, test) = self.condition(input)?;
        let (rest, then) = self.statement(rest)?;
        let Some(rest) = past_word("else", rest) else {
            return Ok((rest, Form::If(test, vec![then])));
        };
        let (rest, otherwise) = self.statement(rest)?;
        Ok((rest, Form::If(test, vec![then, otherwise])))
    }

    /// while = "while" condition statement
    fn while_statement(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, test) = self.condition(input)?;
        let (rest, body) = self.statement(rest)?;
        let form = Form::Loop(Loop {
            test: Some(test),
            step: None,
            body: Box::new(body),
            test_first: true,
        });
        Ok((rest, form))
    }

    /// do = "do" statement "while" condition ";"
    fn do_statement(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, body) = self.statement(input)?;
        let (rest, _) = expect("`while`", keyword(&["while"]), rest)?;
        let (rest, test) = self.condition(rest)?;
        let form = Form::Loop(Loop {
            test: Some(test),
            step: None,
            body: Box::new(body),
            test_first: false,
        });
        Ok((need(";", rest)?, form))
    }

    /// for = "for" "(" statement expression? ";" expression? ")" statement
    ///
    /// It begins at `start`, and becomes a block of its first statement and a loop.
    fn for_statement(&self, start: &'a str, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, first) = self.statement(need("(", input)?)?;
        let (rest, test) = self.optional(rest, ";")?;
        let (rest, step) = self.optional(rest, ")")?;
        let (rest, body) = self.statement(rest)?;
        let form = Form::Loop(Loop {
            test,
            step,
            body: Box::new(body),
            test_first: true,
        });
        let text = taken(start, rest);
        Ok((rest, Form::Block(vec![first, Stmt { form, text }])))
    }

    /// condition = "(" expression ")"
    fn condition(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let rest = need("(", input)?;
        let (rest, test) = self.grammar.operand(rest, Grammar::expression)?;
        Ok((need(")", rest)?, test))
    }

    /// An expression, or nothing, and then the symbol `end`.
    pub(super) fn optional(&self, input: &'a str, end: &str) -> Parsed<'a, Option<Expr<'a>>> {
        let (rest, value) = opt(|input| self.grammar.expression(input)).parse(input)?;
        if is_next("->", rest) || rest.starts_with('.') {
            return refuse(rest, "structs are outside the C subset that rastep reads");
        }
        // The last `;` of a fragment may be left out, as in `7 + 5`.
        if end == ";" && value.is_some() && is_blank(rest) {
            return Ok((rest, value));
        }
        Ok((need(end, rest)?, value))
    }
}

/// Skips a preprocessor line, or to the `;` or the `}` that ends a statement.
fn past_statement(input: &str) -> &str {
    let is_for = past_word("for", input).is_some();
    let mut braces = 0;
    let mut brackets = 0;
    for (at, c) in input.char_indices() {
        let in_header = is_for && brackets > 0;
        match c {
            '\n' if input.starts_with('#') => return &input[at..],
            '(' => brackets += 1,
            ')' => brackets -= 1,
            '{' => braces += 1,
            '}' if braces == 0 => return &input[at..],
            '}' if braces == 1 => return skip_else(&input[at + 1..]),
            '}' => braces -= 1,
            ';' if braces == 0 && !in_header => return skip_else(&input[at + 1..]),
            _ => {}
        }
    }
    end_of(input)
}

fn skip_else(input: &str) -> &str {
    past_word("else", input).unwrap_or(input)
}
