//! Expressions, with C's precedence. Three-address code, C and `def` share this grammar and differ
//! in a few rules.

use std::cell::Cell;

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize};

use super::lex::*;
use crate::ir::{BinOp, Rel, UnOp};
use crate::support::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// With whether a single `=` compares.
    Tac(bool),
    C,
    Def,
}

/// What an expression is; its operands are in `Expr::parts`.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape<'a> {
    Number(i64),
    /// A constant that is not a whole number.
    Real,
    Text(String),
    Name(&'a str),
    Unary(UnOp),
    Deref,
    AddressOf,
    Binary(BinOp),
    Index,
    Call(&'a str),
    Choose,
    Assign(Option<BinOp>),
    Step {
        op: BinOp,
        after: bool,
    },
    Comma,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr<'a> {
    pub shape: Shape<'a>,
    pub parts: Vec<Expr<'a>>,
    pub text: &'a str,
    height: u32,
}

impl<'a> Expr<'a> {
    pub fn new(shape: Shape<'a>, parts: Vec<Self>, text: &'a str) -> Self {
        Self {
            height: parts.iter().map(|part| part.height + 1).max().unwrap_or(0),
            shape,
            parts,
            text,
        }
    }

    pub fn name(&self) -> Option<&'a str> {
        if let Shape::Name(name) = self.shape {
            Some(name)
        } else {
            None
        }
    }

    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.parts.iter().for_each(|part| part.walk(visit));
    }
}

/// Longer spellings come first. The number is the precedence.
const OPERATORS: [(&str, BinOp, u8); 25] = [
    ("||", BinOp::Either, 1),
    ("&&", BinOp::Both, 2),
    ("==", BinOp::Compare(Rel::Eq), 6),
    ("!=", BinOp::Compare(Rel::Ne), 6),
    ("<>", BinOp::Compare(Rel::Ne), 6),
    ("<=", BinOp::Compare(Rel::Le), 7),
    (">=", BinOp::Compare(Rel::Ge), 7),
    ("<<", BinOp::Shl, 8),
    (">>", BinOp::Shr, 8),
    ("∨", BinOp::Either, 1),
    ("∧", BinOp::Both, 2),
    ("|", BinOp::Or, 3),
    ("^", BinOp::Xor, 4),
    ("&", BinOp::And, 5),
    ("=", BinOp::Compare(Rel::Eq), 6),
    ("≠", BinOp::Compare(Rel::Ne), 6),
    ("≤", BinOp::Compare(Rel::Le), 7),
    ("≥", BinOp::Compare(Rel::Ge), 7),
    ("<", BinOp::Compare(Rel::Lt), 7),
    (">", BinOp::Compare(Rel::Gt), 7),
    ("+", BinOp::Add, 9),
    ("-", BinOp::Sub, 9),
    ("*", BinOp::Mul, 10),
    ("/", BinOp::Div, 10),
    ("%", BinOp::Rem, 10),
];

/// The binary operator that `input` begins with, in symbols.
pub fn operator(input: &str) -> Option<(&str, BinOp, u8)> {
    let input = input.trim_start();
    OPERATORS
        .iter()
        .find_map(|&(text, op, precedence)| Some((input.strip_prefix(text)?, op, precedence)))
}

/// `+=` and its kin.
pub fn compound(input: &str) -> Option<(&str, BinOp)> {
    let (rest, op, _) = operator(input)
        .filter(|found| !matches!(found.1, BinOp::Compare(_) | BinOp::Both | BinOp::Either))?;
    Some((rest.strip_prefix('=')?, op))
}

pub struct Grammar {
    pub dialect: Dialect,
    depth: Cell<u32>,
}

impl Grammar {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            depth: Cell::new(0),
        }
    }

    fn is_tac(&self) -> bool {
        matches!(self.dialect, Dialect::Tac(_))
    }

    /// Runs a parser one level deeper.
    pub fn nested<'a, T>(
        &self,
        input: &'a str,
        parser: impl FnOnce(&'a str) -> Parsed<'a, T>,
    ) -> Parsed<'a, T> {
        if self.depth.get() >= limits::NESTING {
            return refuse(
                input,
                format!(
                    "this is nested deeper than the limit of {} levels",
                    limits::NESTING
                ),
            );
        }
        self.depth.set(self.depth.get() + 1);
        let result = parser(input);
        self.depth.set(self.depth.get() - 1);
        result
    }

    fn node<'a>(
        input: &'a str,
        rest: &'a str,
        shape: Shape<'a>,
        parts: Vec<Expr<'a>>,
    ) -> Parsed<'a, Expr<'a>> {
        let start = input.trim_start();
        let expr = Expr::new(
            shape,
            parts,
            &start[..start.len().saturating_sub(rest.len())],
        );
        if expr.height > limits::CHAIN {
            return refuse(
                input,
                format!(
                    "this expression is nested deeper than the limit of {} operators",
                    limits::CHAIN
                ),
            );
        }
        Ok((rest, expr))
    }

    /// expression = assignment ("," assignment)*
    pub fn expression<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (mut rest, mut expr) = self.assignment(input)?;
        while let (Dialect::C, Ok((after, _))) = (self.dialect, symbol(",")(rest)) {
            let (after, next) = self.operand(after, Self::assignment)?;
            (rest, expr) = Self::node(input, after, Shape::Comma, vec![expr, next])?;
        }
        Ok((rest, expr))
    }

    /// An operand that must be there.
    pub fn operand<'a>(
        &self,
        input: &'a str,
        rule: impl Fn(&Self, &'a str) -> Parsed<'a, Expr<'a>>,
    ) -> Parsed<'a, Expr<'a>> {
        match rule(self, input) {
            Err(nom::Err::Error(_)) => match token(input) {
                "" => refuse(input, "an operand is missing at the end"),
                next => refuse(input, format!("an operand is missing before `{next}`")),
            },
            other => other,
        }
    }

    fn inner<'a>(
        &self,
        input: &'a str,
        rule: impl Fn(&Self, &'a str) -> Parsed<'a, Expr<'a>>,
    ) -> Parsed<'a, Expr<'a>> {
        self.nested(input, |input| self.operand(input, rule))
    }

    /// assignment = binary ("?" expression ":" assignment | assign-op assignment)?
    pub fn assignment<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (rest, left) = self.binary(input, 1)?;
        if self.dialect != Dialect::C {
            return Ok((rest, left));
        }
        if let Some(rest) = past("?", rest) {
            let (rest, then) = self.inner(rest, Self::expression)?;
            let (rest, otherwise) = self.inner(need(":", rest)?, Self::assignment)?;
            return Self::node(input, rest, Shape::Choose, vec![left, then, otherwise]);
        }
        match compound(rest)
            .map(|(rest, op)| (rest, Some(op)))
            .or(symbol("=")(rest).ok().map(|(rest, _)| (rest, None)))
        {
            Some((rest, op)) => {
                let (rest, value) = self.inner(rest, Self::assignment)?;
                Self::node(input, rest, Shape::Assign(op), vec![left, value])
            }
            None => Ok((rest, left)),
        }
    }

    fn infix<'a>(&self, input: &'a str) -> Option<(&'a str, BinOp, u8)> {
        if let (true, Ok((rest, word))) = (self.is_tac(), keyword(&["or", "and", "mod"])(input)) {
            let spelled =
                |symbol: &str| operator(symbol).map(|(_, op, precedence)| (rest, op, precedence));
            return spelled(if word == "or" {
                "||"
            } else if word == "and" {
                "&&"
            } else {
                "%"
            });
        }
        let single_equals = is_next("=", input) && !is_next("==", input);
        let assigns = compound(input).is_some()
            || (single_equals && matches!(self.dialect, Dialect::C | Dialect::Tac(false)));
        // `a ** b` is a power to some and `a * *b` to others.
        operator(input).filter(|_| !assigns && !is_next("**", input))
    }

    /// binary = unary (operator unary)*, by precedence climbing
    pub fn binary<'a>(&self, input: &'a str, lowest: u8) -> Parsed<'a, Expr<'a>> {
        let (mut rest, mut left) = self.unary(input)?;
        while let Some((after, op, precedence)) = self.infix(rest).filter(|found| found.2 >= lowest)
        {
            let (after, right) =
                self.operand(after, |this, input| this.binary(input, precedence + 1))?;
            (rest, left) = Self::node(input, after, Shape::Binary(op), vec![left, right])?;
        }
        Ok((rest, left))
    }

    /// unary = ("-" | "+" | "!" | "~" | "*" | "&" | "++" | "--" | "minus" | "not") unary | postfix
    pub fn unary<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let start = input.trim_start();
        if let (true, Ok((rest, word))) =
            (self.is_tac(), keyword(&["minus", "uminus", "not"])(start))
        {
            // `not a < b` negates the comparison. With no operand after it, the word is a name.
            let (op, lowest) = if word == "not" {
                (UnOp::Not, 6)
            } else {
                (UnOp::Neg, 11)
            };
            if operator(rest).is_none() && !rest.trim_start().starts_with('[') {
                match self.nested(rest, |rest| self.binary(rest, lowest)) {
                    Err(nom::Err::Error(_)) => {}
                    found => {
                        return found.and_then(|(rest, operand)| {
                            Self::node(input, rest, Shape::Unary(op), vec![operand])
                        });
                    }
                }
            }
        }
        if let (Dialect::C, Some((rest, op))) = (self.dialect, step(start)) {
            let (rest, target) = self.inner(rest, Self::unary)?;
            return Self::node(input, rest, Shape::Step { op, after: false }, vec![target]);
        }
        let Ok((after, sign)) = one_of::<_, _, Fail>("-+!¬~*&")(start) else {
            return self.postfix(input);
        };
        let (rest, operand) = self.inner(after, Self::unary)?;
        let shape = match (sign, &operand.shape) {
            ('+', _) => return Ok((rest, operand)),
            ('-', &Shape::Number(value)) if !operand.text.starts_with('(') => {
                return Self::node(input, rest, Shape::Number(-value), vec![]);
            }
            ('-', _) => Shape::Unary(UnOp::Neg),
            ('~', _) => Shape::Unary(UnOp::Complement),
            ('*', _) => Shape::Deref,
            ('&', _) => Shape::AddressOf,
            _ => Shape::Unary(UnOp::Not),
        };
        Self::node(input, rest, shape, vec![operand])
    }

    /// postfix = primary ("[" expression "]" | "++" | "--")*
    fn postfix<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let (mut rest, mut expr) = self.primary(input)?;
        loop {
            if let Some(after) = past("[", rest) {
                let (after, index) = self.inner(after, Self::expression)?;
                (rest, expr) =
                    Self::node(input, need("]", after)?, Shape::Index, vec![expr, index])?;
            } else if let (Dialect::C, Some((after, op))) = (self.dialect, step(rest)) {
                (rest, expr) =
                    Self::node(input, after, Shape::Step { op, after: true }, vec![expr])?;
            } else {
                return Ok((rest, expr));
            }
        }
    }

    /// primary = "(" expression ")" | number | string | name | name "(" arguments ")" | def's
    /// conditional
    fn primary<'a>(&self, input: &'a str) -> Parsed<'a, Expr<'a>> {
        let start = input.trim_start();
        if let Some(rest) = start.strip_prefix('(') {
            let (rest, inner) = self.inner(rest, Self::expression)?;
            return Self::node(input, need(")", rest)?, inner.shape, inner.parts);
        }
        match self.constant(start) {
            Err(nom::Err::Error(_)) => {}
            found => return found.and_then(|(rest, shape)| Self::node(input, rest, shape, vec![])),
        }
        let (rest, word) = if self.is_tac() {
            name(start)
        } else {
            identifier(start)
        }?;
        let is = |words: &'static [&'static str]| {
            keyword(words)(start).is_ok_and(|(after, _)| after.len() == rest.len())
        };
        match self.dialect {
            Dialect::Tac(_) if is(&["goto", "then", "else"]) => return no_match(input),
            Dialect::Tac(_) if is(&["true", "false"]) => {
                return Self::node(input, rest, Shape::Number(is(&["true"]).into()), vec![]);
            }
            Dialect::Def if word == "if" => return self.conditional(input, rest),
            Dialect::Def if matches!(word, "then" | "else" | "def" | "fi") => {
                return no_match(input);
            }
            Dialect::C => crate::front::source::check_word(start, word)?.1,
            _ => {}
        }
        match symbol("(")(rest) {
            Ok((rest, _)) => {
                let (rest, args) = listed(rest, ")", |input| self.inner(input, Self::assignment))?;
                Self::node(input, rest, Shape::Call(word), args)
            }
            Err(_) => Self::node(input, rest, Shape::Name(word), vec![]),
        }
    }

    /// conditional = "if" expression "then" expression "else" expression "fi"?
    fn conditional<'a>(&self, input: &'a str, rest: &'a str) -> Parsed<'a, Expr<'a>> {
        let (rest, test) = self.inner(rest, Self::expression)?;
        let (rest, then) = self.inner(
            expect("`then`", keyword(&["then"]), rest)?.0,
            Self::expression,
        )?;
        let (rest, otherwise) = self.inner(
            expect("`else`", keyword(&["else"]), rest)?.0,
            Self::expression,
        )?;
        let rest = keyword(&["fi"])(rest).map_or(rest, |(rest, _)| rest);
        Self::node(input, rest, Shape::Choose, vec![test, then, otherwise])
    }

    /// constant = ("#" | "$")? "-"? number | string | character
    fn constant<'a>(&self, input: &'a str) -> Parsed<'a, Shape<'a>> {
        if input.starts_with('"') {
            return string(input, '"').map(|(rest, text)| (rest, Shape::Text(text)));
        }
        if self.dialect == Dialect::C && input.starts_with('\'') {
            return match string(input, '\'')? {
                (rest, text) if text.len() == 1 => {
                    Ok((rest, Shape::Number(text.as_bytes()[0].into())))
                }
                _ => refuse(input, "a character constant is one ASCII character"),
            };
        }
        let (start, marked) = opt((one_of("#$"), opt(char('-')))).parse(input)?;
        let sign = if matches!(marked, Some((_, Some(_)))) {
            -1
        } else {
            1
        };
        let fraction = opt((
            char('.'),
            digit1,
            opt((one_of("eE"), one_of("+-"))),
            take_while(is_name_part),
        ));
        let (rest, digits) =
            recognize((digit1, take_while(is_name_part), fraction)).parse(start)?;
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let (radix, whole) = match whole.strip_prefix("0x").or(whole.strip_prefix("0X")) {
            Some(hex) => (16, hex),
            None if self.dialect == Dialect::C && whole.starts_with('0') => (8, whole),
            None => (10, whole),
        };
        match i64::from_str_radix(whole, radix) {
            _ if marked.is_some() && !self.is_tac() => no_match(input),
            _ if digits.contains('.') && !self.is_tac() => refuse(
                input,
                "floats are outside this language: every value is an integer",
            ),
            _ if !fraction.bytes().all(|digit| digit == b'0') && digits.parse::<f64>().is_ok() => {
                Ok((rest, Shape::Real))
            }
            Ok(value)
                if value <= u32::MAX.into() && fraction.bytes().all(|digit| digit == b'0') =>
            {
                Ok((rest, Shape::Number(sign * value)))
            }
            _ if !whole.is_empty()
                && fraction.is_empty()
                && whole.chars().all(|c| c.is_digit(radix)) =>
            {
                refuse(input, "this constant does not fit in 32 bits")
            }
            _ => refuse(
                input,
                format!("`{}` is neither a number nor a name", token(start)),
            ),
        }
    }
}

/// `++` or `--`.
pub fn step(input: &str) -> Option<(&str, BinOp)> {
    let input = input.trim_start();
    input
        .strip_prefix("++")
        .map(|rest| (rest, BinOp::Add))
        .or(input.strip_prefix("--").map(|rest| (rest, BinOp::Sub)))
}

fn string(input: &str, quote: char) -> Parsed<'_, String> {
    let mut text = String::new();
    let mut chars = input[1..].chars();
    loop {
        let here = chars.as_str();
        text.push(match chars.next() {
            None | Some('\n') => return refuse(input, "this string is never closed"),
            Some(c) if c == quote => return Ok((chars.as_str(), text)),
            Some('\\') => match chars.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some(c @ ('\\' | '"' | '\'')) => c,
                _ => {
                    return refuse(
                        here,
                        r#"unknown escape: a string may have \n, \t, \" and \\"#,
                    );
                }
            },
            Some(c) => c,
        });
    }
}
