//! Resolves statements.

use std::slice;

use super::Resolver;
use crate::front::source::ast::{Form, Loop, Stmt};
use crate::ir::NodeId;
use crate::ir::tree::Kind;

impl<'a> Resolver<'a, '_, '_> {
    pub(super) fn statements(&mut self, statements: &'a [Stmt<'a>]) -> Vec<NodeId> {
        statements.iter().map(|each| self.statement(each)).collect()
    }

    /// Statements in a scope of their own.
    fn scoped(&mut self, statements: &'a [Stmt<'a>]) -> Vec<NodeId> {
        self.scopes.open();
        let nodes = self.statements(statements);
        self.scopes.close();
        nodes
    }

    pub(super) fn statement(&mut self, Stmt { form, text }: &'a Stmt<'a>) -> NodeId {
        match form {
            Form::Expr(expr) => self.expression(expr).id,
            Form::Declare(declarators) => {
                let mut assignments = Vec::new();
                for declarator in declarators {
                    assignments.extend(self.declare_local(declarator));
                }
                self.sequence(assignments, text)
            }
            Form::Define(prototype) if prototype.body.is_none() => self.leaf(Kind::Block, text),
            Form::Define(definition) => {
                let why = "a function cannot be defined inside another";
                self.fail(definition.name, why)
            }
            Form::Block(statements) => {
                let children = self.scoped(statements);
                self.node(Kind::Block, children, text)
            }
            Form::If(test, branches) => {
                let mut children = vec![self.value(test)];
                children.extend(self.scoped(branches));
                self.node(Kind::If, children, text)
            }
            Form::Loop(written) => self.repeat(written, text),
            Form::Break | Form::Continue if self.loops == 0 => {
                let word = text.trim_end_matches(';');
                self.fail(text, format!("`{word}` is outside every loop"))
            }
            Form::Break => self.leaf(Kind::Break, text),
            Form::Continue => self.leaf(Kind::Continue, text),
            Form::Return(None) => self.leaf(Kind::Return, text),
            Form::Return(Some(value)) if !self.own_signature().returns_value => {
                self.fail(value.text, "a `void` function returns no value")
            }
            Form::Return(Some(value)) => {
                let value = self.value(value);
                self.node(Kind::Return, vec![value], text)
            }
        }
    }

    /// A loop without a test has the test 1.
    fn repeat(&mut self, written: &'a Loop<'a>, text: &str) -> NodeId {
        let test = match &written.test {
            Some(test) => self.value(test),
            None => self.leaf(Kind::Number(1), &text[..0]),
        };
        let step = written.step.as_ref().map(|step| self.expression(step).id);
        let mut children = vec![test];
        self.loops += 1;
        children.extend(self.scoped(slice::from_ref(&written.body)));
        self.loops -= 1;
        if let Some(step) = step {
            children.push(step);
        }
        let test_first = written.test_first;
        self.node(Kind::Loop { test_first }, children, text)
    }
}
