//! The grammar of Cool, by recursive descent. Keywords may be in any case. The `;` after a class, a
//! feature or the last expression of a block may be left out, as slides do.

use std::cell::Cell;

use super::ast::{Class, Expr, Method, Shape, Variable};
use super::outside;
use crate::front::source::MOST_ERRORS;
use crate::front::text::lex::{
    Parsed, Stop, diagnose, end_of, expect, expected, identifier, is_blank, is_next, keyword,
    listed, need, past, past_keyword, refuse, skip, taken, token,
};
use crate::ir::{BinOp, Rel, UnOp};
use crate::support::error::{Error, Result};
use crate::support::limits;

const KEYWORDS: &[&str] = &[
    "class", "inherits", "if", "then", "else", "fi", "while", "loop", "pool", "let", "in", "case",
    "of", "esac", "new", "isvoid", "not",
];

/// By precedence, the loosest first.
const OPERATORS: [&[(&str, BinOp)]; 3] = [
    &[
        ("<=", BinOp::Compare(Rel::Le)),
        ("≤", BinOp::Compare(Rel::Le)),
        ("<", BinOp::Compare(Rel::Lt)),
        ("=", BinOp::Compare(Rel::Eq)),
    ],
    &[("+", BinOp::Add), ("-", BinOp::Sub)],
    &[("*", BinOp::Mul), ("/", BinOp::Div)],
];

/// The operators of other languages.
const FOREIGN: [(&str, &str); 5] = [
    (":=", "it assigns with `<-`"),
    ("==", "it compares with `=`"),
    ("!=", "write `not a = b`"),
    (">=", "write `b <= a`"),
    (">", "write `b < a`"),
];

/// program = (class ";"?)*
pub fn program(text: &str) -> Result<Vec<Class<'_>>> {
    let grammar = Grammar::default();
    let (mut classes, mut errors) = (Vec::new(), Vec::new());
    let mut rest = text;
    while !is_blank(rest) && errors.len() < MOST_ERRORS {
        match grammar.class(rest) {
            Ok((after, class)) => {
                classes.push(class);
                rest = skip(";", after);
            }
            Err(stop) => {
                errors.push(diagnose(text, stop));
                rest = next_class(rest);
            }
        }
    }
    Error::check(errors).map(|()| classes)
}

/// Skips the broken class that `input` begins with.
fn next_class(input: &str) -> &str {
    let mut rest = input.trim_start();
    while let Some((_, next)) = rest.split_once('\n') {
        rest = next.trim_start();
        if past_keyword(&["class"], rest).is_some() {
            return rest;
        }
    }
    end_of(input)
}

fn name<'a>(what: &str, input: &'a str) -> Parsed<'a, &'a str> {
    if keyword(KEYWORDS)(input).is_ok() {
        return expected(what, input);
    }
    expect(what, identifier, input)
}

fn need_word<'a>(word: &'static [&'static str], input: &'a str) -> Result<&'a str, Stop<'a>> {
    Ok(expect(&format!("`{}`", word[0]), keyword(word), input)?.0)
}

fn past_arrow(input: &str) -> Option<&str> {
    past("<-", input).or_else(|| past("←", input))
}

#[derive(Default)]
struct Grammar {
    /// How many expressions are open.
    depth: Cell<u32>,
}

impl Grammar {
    /// class = "class" name ("inherits" name ("," name)*)? "{" ((method | variable) ";"?)* "}"
    fn class<'a>(&self, input: &'a str) -> Parsed<'a, Class<'a>> {
        let (mut rest, own) = name("the name of a class", need_word(&["class"], input)?)?;
        let mut parents = Vec::new();
        let mut next = past_keyword(&["inherits", "inherit"], rest);
        while let Some(after) = next {
            let (after, parent) = name("the name of a class", after)?;
            parents.push(parent);
            (rest, next) = (after, past(",", after));
        }
        let mut class = Class {
            name: own,
            parents,
            heading: taken(input, rest),
            attributes: Vec::new(),
            methods: Vec::new(),
        };
        rest = need("{", rest)?;
        while !is_next("}", rest) {
            if is_next("(", name("an attribute, a method or `}`", rest)?.0) {
                let (after, method) = self.method(rest)?;
                class.methods.push(method);
                rest = skip(";", after);
            } else {
                let (after, attribute) = self.variable(rest)?;
                class.attributes.push(attribute);
                rest = skip(";", after);
            }
        }
        Ok((skip("}", rest), class))
    }

    /// method = name "(" (variable ","?)* ")" ":" type "{" (expression | "..."?) "}"
    fn method<'a>(&self, input: &'a str) -> Parsed<'a, Method<'a>> {
        let (rest, own) = name("a method", input)?;
        let (rest, params) = listed(need("(", rest)?, ")", |input| self.variable(input))?;
        if let Some(init) = params.iter().find_map(|param| param.init.as_ref()) {
            return refuse(init.text, "a parameter has no initial value");
        }
        let (rest, result) = name("a type", need(":", rest)?)?;
        let heading = taken(input, rest);
        let inside = need("{", rest)?;
        let after_dots = skip("…", skip("...", inside));
        let (rest, body) = if is_next("}", after_dots) {
            node(rest, skip("}", after_dots), Shape::LeftOut, Vec::new())?
        } else {
            let (rest, body) = self.expression(inside)?;
            if is_next(";", rest) && !is_next("}", skip(";", rest)) {
                return refuse(
                    rest,
                    "a body is one expression; several need a block, `{ …; }`, inside its braces",
                );
            }
            (need("}", skip(";", rest))?, body)
        };
        Ok((
            rest,
            Method {
                name: own,
                params,
                result,
                heading,
                body,
            },
        ))
    }

    /// variable = name ":" type ("<-" expression)?
    fn variable<'a>(&self, input: &'a str) -> Parsed<'a, Variable<'a>> {
        let (rest, own) = name("a name", input)?;
        let (mut rest, type_name) = name("a type", need(":", rest)?)?;
        let mut init = None;
        if let Some(after) = past_arrow(rest) {
            let (after, value) = self.expression(after)?;
            (rest, init) = (after, Some(value));
        }
        Ok((
            rest,
            Variable {
                name: own,
                type_name,
                init,
                text: taken(input, rest),
            },
        ))
    }

    fn expression<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        self.nested(input, 0)
    }

    /// An expression one level deeper, with no operator looser than those of this `level`.
    fn nested<'a>(&self, input: &'a str, level: usize) -> Parsed<'a, Expr<'a>> {
        let limit = limits::NESTING;
        if self.depth.get() >= limit {
            return refuse(
                input,
                format!("this is nested deeper than the limit of {limit} levels"),
            );
        }
        self.depth.set(self.depth.get() + 1);
        let parsed = self.binary(input, level);
        self.depth.set(self.depth.get() - 1);
        parsed
    }

    /// binary = unary (operator unary)*
    fn binary<'a>(&self, input: &'a str, level: usize) -> Parsed<'a, Expr<'a>> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.unary(input);
        };
        let (mut rest, mut left) = self.binary(input, level + 1)?;
        while let Some((after, op)) = operators
            .iter()
            .find_map(|&(symbol, op)| Some((past(symbol, rest)?, op)))
            && past_arrow(rest).is_none()
        {
            let (after, right) = self.binary(after, level + 1)?;
            (rest, left) = node(input, after, Shape::Binary(op), vec![left, right])?;
        }
        if let Some((symbol, advice)) = FOREIGN.iter().find(|(symbol, _)| is_next(symbol, rest)) {
            return refuse(rest, format!("Cool has no `{symbol}`; {advice}"));
        }
        Ok((rest, left))
    }

    /// unary = ("~" | "isvoid") unary | ("not" | name "<-") expression | dispatch
    fn unary<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (rest, shape, level) = if let Some(rest) = past("~", input) {
            (rest, Shape::Unary(UnOp::Neg), OPERATORS.len())
        } else if let Some(rest) = past_keyword(&["isvoid"], input) {
            (rest, Shape::IsVoid, OPERATORS.len())
        } else if let Some(rest) = past_keyword(&["not"], input) {
            (rest, Shape::Unary(UnOp::Not), 0)
        } else if let Ok((rest, target)) = identifier(input)
            && let Some(rest) = past_arrow(rest)
        {
            (rest, Shape::Assign(target), 0)
        } else {
            return self.dispatch(input);
        };
        let (rest, operand) = self.nested(rest, level)?;
        node(input, rest, shape, vec![operand])
    }

    /// dispatch = primary (("@" type)? "." name arguments)*
    fn dispatch<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (mut rest, mut object) = self.primary(input)?;
        while is_next(".", rest) || is_next("@", rest) {
            let mut of = None;
            if let Some(after) = past("@", rest) {
                let (after, class) = name("the name of a class", after)?;
                (rest, of) = (after, Some(class));
            }
            let (after, method) = name("the name of a method", need(".", rest)?)?;
            if !is_next("(", after) {
                return refuse(
                    method,
                    "expected `(` after a method; an attribute is seen only by its own object",
                );
            }
            let (after, mut parts) = self.arguments(after)?;
            parts.push(object);
            (rest, object) = node(input, after, Shape::Dispatch { method, of }, parts)?;
        }
        Ok((rest, object))
    }

    fn arguments<'a>(&self, input: &'a str) -> Parsed<'a, Vec<Expr<'a>>> {
        listed(need("(", input)?, ")", |input| self.expression(input))
    }

    /// primary = "(" expression ")" | block | integer | string | worded
    fn primary<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let start = input.trim_start();
        match start.chars().next() {
            Some('(') => {
                let (rest, inner) = self.expression(&start[1..])?;
                let rest = need(")", rest)?;
                Ok((
                    rest,
                    Expr {
                        text: taken(input, rest),
                        ..inner
                    },
                ))
            }
            Some('{') => self.block(start),
            Some('"') => {
                let (rest, bytes) = string(start)?;
                node(input, rest, Shape::String(bytes), Vec::new())
            }
            Some('0'..='9') => {
                let rest = start.trim_start_matches(|c: char| c.is_ascii_digit());
                match taken(start, rest).parse() {
                    Ok(value) => node(input, rest, Shape::Int(value), Vec::new()),
                    Err(_) => refuse(start, "this constant does not fit in an `Int`"),
                }
            }
            _ => self.worded(start),
        }
    }

    /// block = "{" (expression ";")+ "}"
    fn block<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (mut rest, mut parts) = (need("{", input)?, Vec::new());
        while parts.is_empty() || !is_next("}", rest) {
            let (after, part) = self.expression(rest)?;
            parts.push(part);
            rest = if is_next("}", after) {
                after
            } else {
                need(";", after)?
            };
        }
        node(input, skip("}", rest), Shape::Block, parts)
    }

    /// worded = if | while | let | "new" type | "true" | "false" | name arguments?
    fn worded<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        match keyword(&["if", "while", "let", "new", "true", "false", "case"])(input) {
            Ok((rest, "if")) => {
                self.enclosed(input, rest, Shape::If, &[&["then"], &["else"], &["fi"]])
            }
            Ok((rest, "while")) => {
                self.enclosed(input, rest, Shape::While, &[&["loop"], &["pool"]])
            }
            Ok((rest, "let")) => self.let_in(input, rest),
            Ok((rest, "new")) => {
                let (rest, class) = name("the name of a class", rest)?;
                node(input, rest, Shape::New(class), Vec::new())
            }
            Ok((_, "case")) => refuse(input, outside("`case`")),
            Ok((rest, truth)) => node(input, rest, Shape::Bool(truth == "true"), Vec::new()),
            Err(_) => {
                let (rest, word) = name("an expression", input)?;
                if !is_next("(", rest) {
                    return node(input, rest, Shape::Name(word), Vec::new());
                }
                let (rest, mut parts) = self.arguments(rest)?;
                parts.push(Expr {
                    shape: Shape::Name("self"),
                    parts: Vec::new(),
                    text: token(input),
                    height: 0,
                });
                node(
                    input,
                    rest,
                    Shape::Dispatch {
                        method: word,
                        of: None,
                    },
                    parts,
                )
            }
        }
    }

    /// Expressions from `rest` on, each closed by its one of the `words`.
    fn enclosed<'a>(
        &self,
        input: &'a str,
        mut rest: &'a str,
        shape: Shape<'a>,
        words: &[&'static [&'static str]],
    ) -> Parsed<'a, Expr<'a>> {
        let mut parts = Vec::new();
        for word in words {
            let (after, part) = self.expression(rest)?;
            parts.push(part);
            rest = need_word(word, after)?;
        }
        node(input, rest, shape, parts)
    }

    /// let = "let" variable ("," variable)* "in" expression
    fn let_in<'a>(&self, input: &'a str, mut rest: &'a str) -> Parsed<'a, Expr<'a>> {
        let mut variables = Vec::new();
        while variables.is_empty() || is_next(",", rest) {
            let (after, variable) = self.variable(skip(",", rest))?;
            variables.push(variable);
            rest = after;
        }
        let (rest, body) = self.expression(need_word(&["in"], rest)?)?;
        node(input, rest, Shape::Let(variables), vec![body])
    }
}

/// The expression that was read from `input` up to `rest`.
fn node<'a>(
    input: &'a str,
    rest: &'a str,
    shape: Shape<'a>,
    parts: Vec<Expr<'a>>,
) -> Parsed<'a, Expr<'a>> {
    let mut height = parts.iter().map(|part| part.height + 1).max().unwrap_or(0);
    if let Shape::Let(variables) = &shape {
        height = variables
            .iter()
            .flat_map(|each| &each.init)
            .map(|init| init.height + 1)
            .fold(height, u32::max);
    }
    let limit = limits::CHAIN;
    if height > limit {
        return refuse(
            input,
            format!("this expression is nested deeper than the limit of {limit} operators"),
        );
    }
    Ok((
        rest,
        Expr {
            shape,
            parts,
            text: taken(input, rest),
            height,
        },
    ))
}

/// After a backslash, every character but `b`, `t`, `n` and `f` stands for itself.
fn string(input: &str) -> Parsed<'_, Vec<u8>> {
    let mut text = String::new();
    let mut chars = input[1..].chars();
    loop {
        text.push(match chars.next() {
            None | Some('\n') => return refuse(input, "this string is never closed"),
            Some('"') => return Ok((chars.as_str(), text.into_bytes())),
            Some('\\') => match chars.next() {
                Some('b') => '\u{8}',
                Some('t') => '\t',
                Some('n') => '\n',
                Some('f') => '\u{c}',
                other => other.unwrap_or('\\'),
            },
            Some(c) => c,
        });
    }
}
