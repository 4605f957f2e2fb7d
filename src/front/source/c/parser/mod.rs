//! The grammar of C, by recursive descent. Its rules are the methods of `Parser`, each under its
//! production.

mod declarations;
mod expressions;
mod statements;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Sort, Token};
use super::words::{self, KNOWN_TYPES};
use crate::front::source::ast::{Expr, Name, Stmt};
use crate::front::source::extent::Extent;
use crate::support::error::Diagnostic;
use crate::support::limits;

type Parsed<T> = Result<T, Diagnostic>;

/// A whole text, as far as it could be read.
pub struct Reading {
    pub statements: Vec<Stmt>,
    /// The names that stand after a unary `&`.
    pub addressed: FxHashSet<Rc<str>>,
    /// Why statements were skipped.
    pub errors: Vec<Diagnostic>,
    /// What is left out of the subset. An `int` stands in for it, so that all of it is found in
    /// one pass.
    pub refusals: Vec<Diagnostic>,
}

pub struct Parser {
    /// The last is the `End`.
    tokens: Vec<Token>,
    position: usize,
    /// By scope, the innermost last: whether each name that it declares is a type.
    scopes: Vec<FxHashMap<Rc<str>, bool>>,
    /// How many brackets, prefix operators and statements are open.
    depth: u32,
    /// The greatest height of an expression since the innermost cast or `sizeof` began.
    tallest: u32,
    addressed: FxHashSet<Rc<str>>,
    errors: Vec<Diagnostic>,
    refusals: Vec<Diagnostic>,
}

impl Parser {
    fn new(mut tokens: Vec<Token>, otherwise: Extent) -> Self {
        let end = tokens
            .last()
            .map_or(otherwise, |last| (last.at.end..last.at.end).into());
        tokens.push(Token::new(Sort::End, "", end));
        let known = KNOWN_TYPES
            .iter()
            .map(|&(name, _)| (name.into(), true))
            .collect();
        Self {
            tokens,
            position: 0,
            scopes: vec![known],
            depth: 0,
            tallest: 0,
            addressed: FxHashSet::default(),
            errors: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// program = statement*
    pub fn program(tokens: Vec<Token>) -> Reading {
        let mut parser = Self::new(tokens, Extent::default());
        let statements = parser.statements();
        if parser.is_next("}") && parser.errors.is_empty() {
            parser
                .errors
                .push(parser.peek().at.error("this `}` closes nothing"));
        }
        Reading {
            statements,
            addressed: parser.addressed,
            errors: parser.errors,
            refusals: parser.refusals,
        }
    }

    /// One expression, which all the tokens must make. They stand `at`.
    pub fn whole_expression(tokens: Vec<Token>, at: Extent) -> Parsed<Expr> {
        let mut parser = Self::new(tokens, at);
        let expr = parser.expression()?;
        if !parser.is_at_end() {
            return parser.expected("an operator");
        }
        parser.refusals.pop().map_or(Ok(expr), Err)
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    fn is_at_end(&self) -> bool {
        self.peek().sort == Sort::End
    }

    fn is_next(&self, text: &str) -> bool {
        self.peek().is(text)
    }

    fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        self.position += usize::from(!self.is_at_end());
        token
    }

    /// Takes a token if it comes next.
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.is_next(text);
        self.position += usize::from(is_next);
        is_next
    }

    /// Takes a token that must come next.
    fn need(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) {
            Ok(())
        } else {
            self.expected(&format!("`{text}`"))
        }
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let token = self.peek();
        if let Some(extension) = words::extension(&token.text) {
            return Err(token.at.error(words::outside(extension)));
        }
        let found = match &*token.text {
            "" => "nothing follows".into(),
            "\u{fffd}" => "found a control character or a damaged one".into(),
            text => format!("found `{}`", text.chars().take(40).collect::<String>()),
        };
        Err(token.at.error(format!("expected {what}, but {found}")))
    }

    /// Refuses something that is left out, and goes on.
    fn refuse(&mut self, at: Extent, what: &str) {
        self.refusals.push(at.error(words::outside(what)));
    }

    /// From `start` to the last token that has been taken.
    fn since(&self, start: Extent) -> Extent {
        start.to(self.tokens[self.position.saturating_sub(1)].at)
    }

    fn is_name(token: &Token) -> bool {
        token.sort == Sort::Word
            && !words::is_reserved(&token.text)
            && words::extension(&token.text).is_none()
    }

    fn optional_name(&mut self) -> Option<Name> {
        Self::is_name(self.peek()).then(|| {
            let Token { text, at, .. } = self.advance();
            Name { text, at }
        })
    }

    fn name(&mut self) -> Parsed<Name> {
        self.optional_name()
            .map_or_else(|| self.expected("a name"), Ok)
    }

    /// Items between commas up to the bracket `close`, which is taken.
    fn listed<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_next(close) {
            items.push(item(self)?);
            if !self.take(",") {
                break;
            }
        }
        self.need(close)?;
        Ok(items)
    }

    /// Runs a rule one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let limit = limits::NESTING;
        if self.depth >= limit {
            return Err(self.peek().at.error(format!(
                "this is nested deeper than the limit of {limit} levels"
            )));
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    /// Runs a rule in a scope of its own.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(FxHashMap::default());
        let parsed = rule(self);
        self.scopes.pop();
        parsed
    }

    /// `a * b;` declares `b` just if `a` is a type, so the grammar must know which names are.
    fn declare(&mut self, name: &Name, is_type: bool) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name.text.clone(), is_type);
        }
    }

    fn is_type_name(&self, token: &Token) -> bool {
        self.scopes
            .iter()
            .rev()
            .find_map(|scope| scope.get(&token.text))
            == Some(&true)
    }

    fn begins_type(&self, token: &Token) -> bool {
        words::TYPE_WORDS.contains(&&*token.text)
            || words::DECLARING.contains(&&*token.text)
            || self.is_type_name(token)
    }
}
