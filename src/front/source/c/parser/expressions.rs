//! The expressions of C.

use super::{Parsed, Parser};
use crate::front::source::ast::{Expr, Number, Shape, TypeName};
use crate::front::source::c::literals;
use crate::front::source::c::tokens::Sort;
use crate::front::source::extent::Extent;
use crate::front::text::expr::{LOOSEST, Precedence, compound, operator, precedence};
use crate::ir::{BinOp, UnOp};
use crate::support::limits;

impl Parser {
    /// The expression that has been read since `start`.
    fn node(&mut self, start: Extent, shape: Shape, parts: Vec<Expr>) -> Parsed<Expr> {
        let mut expr = Expr::new(shape, parts, self.since(start));
        // A type and an initializer have expressions in them that are no operands.
        if let Shape::Cast(_) | Shape::SizeOf(_) | Shape::AlignOf(_) | Shape::Literal(..) =
            expr.shape
        {
            expr.height = expr.height.max(self.tallest + 1);
        }
        self.tallest = self.tallest.max(expr.height);
        let limit = limits::CHAIN;
        if expr.height > limit {
            return Err(start.error(format!(
                "this expression is nested deeper than the limit of {limit} operators"
            )));
        }
        Ok(expr)
    }

    /// Runs a rule that may read a type.
    fn with_type(&mut self, rule: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let outer = std::mem::take(&mut self.tallest);
        let parsed = self.nested(rule);
        self.tallest = self.tallest.max(outer);
        parsed
    }

    /// expression = assignment ("," assignment)*
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let mut expr = self.assignment()?;
        while self.take(",") {
            let next = self.assignment()?;
            expr = self.node(expr.at, Shape::Comma, vec![expr, next])?;
        }
        Ok(expr)
    }

    /// assignment = binary ("?" expression ":" assignment | assign-op assignment)?
    pub(super) fn assignment(&mut self) -> Parsed<Expr> {
        let left = self.binary(LOOSEST)?;
        if self.take("?") {
            let then = self.nested(Self::expression)?;
            self.need(":")?;
            let otherwise = self.nested(Self::assignment)?;
            return self.node(left.at, Shape::Choose, vec![left, then, otherwise]);
        }
        let op = match compound(&self.peek().text) {
            Some((_, op)) => Some(op),
            None if self.is_next("=") => None,
            None => return Ok(left),
        };
        self.advance();
        let value = self.nested(Self::assignment)?;
        self.node(left.at, Shape::Assign(op), vec![left, value])
    }

    /// binary = unary (operator unary)*, by precedence climbing: it stops at an operator that binds
    /// less tightly than `lowest`.
    fn binary(&mut self, lowest: Precedence) -> Parsed<Expr> {
        let mut left = self.unary()?;
        while let Some(("", op)) = operator(&self.peek().text)
            && !self.is_next("=")
            && precedence(op) >= lowest
        {
            self.advance();
            let right = self.binary(precedence(op) + 1)?;
            left = self.node(left.at, Shape::Binary(op), vec![left, right])?;
        }
        Ok(left)
    }

    /// unary = ("++" | "--" | "-" | "+" | "!" | "~" | "*" | "&") unary | size | cast | postfix
    fn unary(&mut self) -> Parsed<Expr> {
        let start = self.peek().at;
        let shape = match &*self.peek().text {
            "++" => Shape::Step {
                op: BinOp::Add,
                after: false,
            },
            "--" => Shape::Step {
                op: BinOp::Sub,
                after: false,
            },
            "+" => Shape::Plus,
            "-" => Shape::Unary(UnOp::Neg),
            "!" | "¬" => Shape::Unary(UnOp::Not),
            "~" => Shape::Unary(UnOp::Complement),
            "*" => Shape::Deref,
            "&" => Shape::AddressOf,
            "sizeof" | "_Alignof" => return self.with_type(Self::size),
            _ if self.is_at_cast() => return self.with_type(Self::cast),
            _ => {
                let first = self.primary()?;
                return self.postfix(first);
            }
        };
        self.advance();
        let first = self.tokens[self.position..]
            .iter()
            .find(|token| !token.is("+"));
        let is_bare = first.is_some_and(|first| !first.is("("));
        let operand = self.nested(Self::unary)?;
        match (&shape, &operand.shape) {
            (Shape::Plus, Shape::Number(_)) => Ok(operand),
            // `-1` is a constant, and `-(1)` an operation.
            (Shape::Unary(UnOp::Neg), &Shape::Number(number)) if is_bare => self.node(
                start,
                Shape::Number(Number {
                    value: -number.value,
                    ..number
                }),
                Vec::new(),
            ),
            (Shape::AddressOf, Shape::Name(name)) => {
                self.addressed.insert(name.text.clone());
                self.node(start, shape, vec![operand])
            }
            _ => self.node(start, shape, vec![operand]),
        }
    }

    fn is_at_cast(&self) -> bool {
        self.is_next("(") && self.begins_type(self.ahead(1))
    }

    fn bracketed_type(&mut self) -> Parsed<Box<TypeName>> {
        self.need("(")?;
        let name = self.type_name()?;
        if let Some(name) = &name.declarator.name {
            return Err(name
                .at
                .error("expected `)` after this type, but found a name"));
        }
        self.need(")")?;
        Ok(Box::new(name))
    }

    /// size = "sizeof" ("(" type ")" | unary) | "_Alignof" "(" type ")"
    fn size(&mut self) -> Parsed<Expr> {
        let word = self.advance();
        if word.is("_Alignof") {
            let name = self.bracketed_type()?;
            return self.node(word.at, Shape::AlignOf(name), Vec::new());
        }
        if !self.is_at_cast() {
            let operand = self.unary()?;
            return self.node(word.at, Shape::SizeOf(None), vec![operand]);
        }
        let name = self.bracketed_type()?;
        if self.is_next("{") {
            let operand = self.literal(word.at, name)?;
            return self.node(word.at, Shape::SizeOf(None), vec![operand]);
        }
        self.node(word.at, Shape::SizeOf(Some(name)), Vec::new())
    }

    /// cast = "(" type ")" (literal | unary)
    fn cast(&mut self) -> Parsed<Expr> {
        let start = self.peek().at;
        let name = self.bracketed_type()?;
        if self.is_next("{") {
            return self.literal(start, name);
        }
        let operand = self.unary()?;
        self.node(start, Shape::Cast(name), vec![operand])
    }

    /// literal = initializer postfix, after its type
    fn literal(&mut self, start: Extent, name: Box<TypeName>) -> Parsed<Expr> {
        let init = Box::new(self.initializer()?);
        let literal = self.node(start, Shape::Literal(name, init), Vec::new())?;
        self.postfix(literal)
    }

    /// postfix = ("[" expression "]" | "(" arguments ")" | ("." | "->") name | "++" | "--")*
    fn postfix(&mut self, mut expr: Expr) -> Parsed<Expr> {
        let start = expr.at;
        loop {
            let mut parts = vec![expr];
            let shape = if self.take("[") {
                parts.push(self.nested(Self::expression)?);
                self.need("]")?;
                Shape::Index
            } else if self.take("(") {
                parts.extend(self.listed(")", |this| this.nested(Self::assignment))?);
                Shape::Call
            } else if self.take(".") {
                Shape::Member(self.name()?)
            } else if self.take("->") {
                parts = vec![Expr::new(Shape::Deref, parts, start)];
                Shape::Member(self.name()?)
            } else if self.take("++") {
                Shape::Step {
                    op: BinOp::Add,
                    after: true,
                }
            } else if self.take("--") {
                Shape::Step {
                    op: BinOp::Sub,
                    after: true,
                }
            } else {
                return Ok(parts.remove(0));
            };
            expr = self.node(start, shape, parts)?;
        }
    }

    /// primary = "(" expression ")" | number | character | string+ | name
    fn primary(&mut self) -> Parsed<Expr> {
        let token = self.peek().clone();
        if self.take("(") {
            if self.is_next("{") {
                return Err(token
                    .at
                    .error(super::words::outside("statements inside an expression are")));
            }
            let inner = self.nested(Self::expression)?;
            self.need(")")?;
            return Ok(Expr {
                at: self.since(token.at),
                ..inner
            });
        }
        let is_prefix = ["L", "u", "U", "u8"].contains(&&*token.text)
            && !self.ahead(1).follows_space
            && matches!(self.ahead(1).sort, Sort::String | Sort::Character);
        if is_prefix {
            self.advance();
            self.refuse(token.at, "wide characters and strings are");
            return self.primary();
        }
        let shape = match token.sort {
            Sort::Number => self.constant(literals::number),
            Sort::Character => self.constant(literals::character),
            Sort::String => self.strings()?,
            Sort::Word if super::words::extension(&token.text).is_some() => {
                return self.expected("an operand");
            }
            Sort::Word if Self::is_name(&token) => Shape::Name(self.name()?),
            Sort::End => return Err(token.at.error("an operand is missing at the end")),
            _ => {
                return Err(token
                    .at
                    .error(format!("an operand is missing before `{}`", token.text)));
            }
        };
        self.node(token.at, shape, Vec::new())
    }

    /// A constant that has no value in the subset is refused, and 1 stands in for it.
    fn constant(&mut self, value: fn(&str) -> Result<Number, String>) -> Shape {
        let token = self.advance();
        Shape::Number(value(&token.text).unwrap_or_else(|why| {
            self.refusals.push(token.at.error(why));
            Number::int(1)
        }))
    }

    /// Strings side by side are one.
    fn strings(&mut self) -> Parsed<Shape> {
        let mut bytes = Vec::new();
        while self.peek().sort == Sort::String {
            let token = self.advance();
            bytes.extend(literals::string(&token.text).map_err(|why| token.at.error(why))?);
        }
        Ok(Shape::String(bytes))
    }
}
