//! The statements of C. A rule that begins with a keyword or a brace starts after that.

use super::{Parsed, Parser};
use crate::front::source::MOST_ERRORS;
use crate::front::source::ast::{Expr, Form, Label, Loop, Stmt, TypeName};
use crate::front::source::extent::Extent;

impl Parser {
    /// Statements up to a `}` or the end. After an error, reading goes on past the broken
    /// statement.
    pub(super) fn statements(&mut self) -> Vec<Stmt> {
        let mut statements = Vec::new();
        while !self.is_at_end() && !self.is_next("}") {
            let start = self.position;
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(error) => {
                    self.errors.push(error);
                    if self.has_given_up() {
                        self.position = self.tokens.len() - 1;
                    } else {
                        self.position = start;
                        self.skip_statement();
                    }
                }
            }
        }
        statements
    }

    fn has_given_up(&self) -> bool {
        self.errors.len() >= MOST_ERRORS
    }

    /// Skips to the `;` or the `}` that ends a statement.
    fn skip_statement(&mut self) {
        let is_for = self.is_next("for");
        let (mut braces, mut brackets) = (0, 0);
        // Braces after a condition or a header end the statement; those of a type or a list do not.
        let (mut is_body, mut may_open_body) = (false, true);
        while !(self.is_at_end() || (braces == 0 && self.is_next("}"))) {
            let token = self.advance();
            match &*token.text {
                "(" => brackets += 1,
                ")" => brackets -= 1,
                "{" => {
                    is_body |= braces == 0 && may_open_body;
                    braces += 1;
                }
                "}" if braces == 1 && is_body => break,
                "}" => braces -= 1,
                ";" if braces == 0 && !(is_for && brackets > 0) => break,
                _ => {}
            }
            may_open_body = (token.is(")") && brackets == 0) || token.is(":");
        }
        self.take("else");
    }

    /// statement = label* form
    fn statement(&mut self) -> Parsed<Stmt> {
        let start = self.peek().at;
        let mut labels = Vec::new();
        let mut before = start;
        while let Some(label) = self.label()? {
            labels.push((label, self.since(before)));
            before = self.peek().at;
        }
        let form = if !labels.is_empty() && self.is_next("}") {
            Form::Block(Vec::new())
        } else {
            self.nested(Self::form)?
        };
        let statement = Stmt {
            form,
            at: self.since(before),
        };
        if labels.is_empty() {
            return Ok(statement);
        }
        Ok(Stmt {
            form: Form::Labelled(labels, Box::new(statement)),
            at: self.since(start),
        })
    }

    /// label = (name | "case" constant | "default") ":"
    fn label(&mut self) -> Parsed<Option<Label>> {
        let label = if self.take("case") {
            Label::Case(self.assignment()?)
        } else if self.take("default") {
            Label::Default
        } else if Self::is_name(self.peek()) && self.ahead(1).is(":") && !self.ahead(2).is("=") {
            Label::Named(self.name()?)
        } else {
            return Ok(None);
        };
        self.need(":")?;
        Ok(Some(label))
    }

    /// form = block | declaration | if | while | do | for | switch | jump | expression? ";"
    fn form(&mut self) -> Parsed<Form> {
        if self.is_at_declaration() {
            return self.declaration();
        }
        let before = self.position;
        let first = self.advance();
        let form = match &*first.text {
            "{" => return self.scoped(Self::block).map(Form::Block),
            "if" => return self.if_statement(),
            "while" => return self.while_statement(),
            "for" => return self.scoped(|this| this.for_statement(first.at)),
            "switch" => return Ok(Form::Switch(self.condition()?, Box::new(self.statement()?))),
            "do" => self.do_statement()?,
            "break" => Form::Break,
            "continue" => Form::Continue,
            "goto" => Form::Goto(self.name()?),
            "return" => return self.optional(";").map(Form::Return),
            "else" => return Err(first.at.error("this `else` has no `if`")),
            _ => {
                self.position = before;
                return Ok(self
                    .optional(";")?
                    .map_or(Form::Block(Vec::new()), Form::Expr));
            }
        };
        self.need(";")?;
        Ok(form)
    }

    /// Two names in a row can only be meant as a declaration. And `main` may lack its `int`.
    fn is_at_declaration(&self) -> bool {
        let (first, second) = (self.peek(), self.ahead(1));
        let has_header =
            self.begins_type(self.ahead(2)) || self.ahead(2).is(")") && self.ahead(3).is("{");
        let is_main = first.is("main") && second.is("(") && has_header;
        let has_two_names = Self::is_name(first) && Self::is_name(second) && !second.begins_line;
        (self.begins_type(first) && !second.is("=")) || has_two_names || is_main
    }

    /// block = "{" statement* "}"
    fn block(&mut self) -> Parsed<Vec<Stmt>> {
        let open = self.tokens[self.position.saturating_sub(1)].at;
        let statements = self.statements();
        if !self.take("}") && !self.has_given_up() {
            return Err(open.error("expected a `}` for this `{`, but nothing follows"));
        }
        Ok(statements)
    }

    /// The block of a function.
    pub(super) fn body(&mut self, params: &[TypeName]) -> Parsed<Vec<Stmt>> {
        self.scoped(|this| {
            for name in params
                .iter()
                .filter_map(|param| param.declarator.name.as_ref())
            {
                this.declare(name, false);
            }
            this.block()
        })
    }

    /// if = "if" condition statement ("else" statement)?
    fn if_statement(&mut self) -> Parsed<Form> {
        let test = self.condition()?;
        let mut branches = vec![self.statement()?];
        if self.take("else") {
            branches.push(self.statement()?);
        }
        Ok(Form::If(test, branches))
    }

    /// while = "while" condition statement
    fn while_statement(&mut self) -> Parsed<Form> {
        let test = Some(self.condition()?);
        let body = self.statement()?;
        Ok(Form::Loop(Box::new(Loop {
            test,
            step: None,
            body,
            test_first: true,
        })))
    }

    /// do = "do" statement "while" condition ";"
    fn do_statement(&mut self) -> Parsed<Form> {
        let body = self.statement()?;
        self.need("while")?;
        let test = Some(self.condition()?);
        Ok(Form::Loop(Box::new(Loop {
            test,
            step: None,
            body,
            test_first: false,
        })))
    }

    /// for = "for" "(" statement expression? ";" expression? ")" statement
    ///
    /// It begins at `start`, and becomes a block of its first statement and a loop.
    fn for_statement(&mut self, start: Extent) -> Parsed<Form> {
        self.need("(")?;
        let first = self.statement()?;
        let test = self.optional(";")?;
        let step = self.optional(")")?;
        let body = self.statement()?;
        let form = Form::Loop(Box::new(Loop {
            test,
            step,
            body,
            test_first: true,
        }));
        Ok(Form::Block(vec![
            first,
            Stmt {
                form,
                at: self.since(start),
            },
        ]))
    }

    /// condition = "(" expression ")"
    fn condition(&mut self) -> Parsed<Expr> {
        self.need("(")?;
        let test = self.expression()?;
        self.need(")")?;
        Ok(test)
    }

    /// An expression, or nothing, and then the symbol `end`.
    fn optional(&mut self, end: &str) -> Parsed<Option<Expr>> {
        if self.take(end) {
            return Ok(None);
        }
        if self.is_at_end() || self.is_next("}") {
            return self.expected(&format!("`{end}`"));
        }
        let value = self.expression()?;
        // The last `;` of a fragment may be left out, as in `7 + 5`.
        if end != ";" || !self.is_at_end() {
            self.need(end)?;
        }
        Ok(Some(value))
    }
}
