//! Resolves statements. A `switch` becomes a row of tests that jump to labels.

use std::slice;

use rustc_hash::FxHashSet;

use super::Resolver;
use super::types::Type;
use crate::front::source::ast::{Expr, Form, Label, Loop, Name, Stmt};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Origin, Storage, Target};
use crate::ir::{Access, BinOp, NodeId, Rel};

/// A statement that `break` leaves.
pub enum Enclosing {
    Loop,
    Switch(Switch),
}

pub struct Switch {
    cases: Vec<(i32, Target, Extent)>,
    values: FxHashSet<i32>,
    default: Option<Target>,
    end: Target,
}

/// A label that the program names.
pub struct Named {
    pub target: Target,
    pub is_placed: bool,
    pub first_seen: Extent,
}

impl Resolver<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) -> Vec<NodeId> {
        statements.iter().map(|each| self.statement(each)).collect()
    }

    /// Statements in a scope of their own.
    fn scoped(&mut self, statements: &[Stmt]) -> Vec<NodeId> {
        self.scopes.open();
        let nodes = self.statements(statements);
        self.scopes.close();
        nodes
    }

    pub(super) fn statement(&mut self, statement: &Stmt) -> NodeId {
        let at = statement.at;
        match &statement.form {
            Form::Expr(expr) => self.effect(expr).id,
            Form::Declare(declaration) => {
                let assignments = self.declaration(declaration);
                self.out.sequence(assignments, at)
            }
            Form::Define(definition) => {
                self.fail(
                    definition.name.at,
                    "a function cannot be defined inside another",
                )
                .id
            }
            Form::Block(statements) => {
                let children = self.scoped(statements);
                self.out.node(Kind::Block, children, at)
            }
            Form::If(test, branches) => {
                let mut children = vec![self.scalar(test).id];
                children.extend(self.scoped(branches));
                self.out.node(Kind::If, children, at)
            }
            Form::Loop(written) => self.repeat(written, at),
            Form::Switch(value, body) => self.switch(value, body, at),
            Form::Labelled(labels, inner) => {
                let mut children: Vec<NodeId> = labels
                    .iter()
                    .map(|(label, at)| self.label(label, *at))
                    .collect();
                children.push(self.statement(inner));
                self.out.node(Kind::Block, children, at)
            }
            Form::Goto(name) => {
                let target = self.named_label(name).target;
                self.out.leaf(Kind::Goto(target), at)
            }
            Form::Break => match self.function.enclosing.last() {
                Some(Enclosing::Loop) => self.out.leaf(Kind::Break, at),
                Some(Enclosing::Switch(switch)) => self.out.leaf(Kind::Goto(switch.end), at),
                None => self.fail(at, "`break` is outside every loop").id,
            },
            Form::Continue if self.function.is_in_loop() => self.out.leaf(Kind::Continue, at),
            Form::Continue => self.fail(at, "`continue` is outside every loop").id,
            Form::Return(None) => self.out.leaf(Kind::Return, at),
            Form::Return(Some(value)) => self.return_value(value, at),
        }
    }

    fn return_value(&mut self, expr: &Expr, at: Extent) -> NodeId {
        let result: Type = self.function.result.clone();
        if result.is_void() {
            let effect = self.expression(expr);
            if !effect.ty.is_void() {
                return self.fail(expr.at, "a `void` function returns no value").id;
            }
            let leave = self.out.leaf(Kind::Return, at);
            return self.out.node(Kind::Block, vec![effect.id, leave], at);
        }
        let mut value = self.converted(expr, &result);
        if result.record().is_some() {
            let room = self
                .out
                .leaf(Kind::Scalar(Storage::Local(0), Access::WORD), at);
            value = self.copy_bytes(room, value, self.records.size(&result).unwrap_or(0), at);
        }
        self.out.node(Kind::Return, vec![value], at)
    }

    /// A loop without a test has the test 1.
    fn repeat(&mut self, written: &Loop, at: Extent) -> NodeId {
        self.function.enclosing.push(Enclosing::Loop);
        let test = match &written.test {
            Some(test) => self.scalar(test).id,
            None => self.out.number(1, (at.start..at.start).into()),
        };
        let step = written.step.as_ref().map(|step| self.effect(step).id);
        let mut children = vec![test];
        children.extend(self.scoped(slice::from_ref(&written.body)));
        self.function.enclosing.pop();
        children.extend(step);
        self.out.node(
            Kind::Loop {
                test_first: written.test_first,
            },
            children,
            at,
        )
    }

    fn switch(&mut self, value: &Expr, body: &Stmt, at: Extent) -> NodeId {
        let mut children = Vec::new();
        let mut tested = self.integer(value).id;
        if !matches!(
            self.out.kind(tested),
            Kind::Scalar(
                Storage::Local(_),
                Access {
                    volatile: false,
                    ..
                }
            )
        ) {
            tested = self.out.keep(tested, &mut children);
        }
        let end = self.out.new_target();
        self.function.enclosing.push(Enclosing::Switch(Switch {
            cases: Vec::new(),
            values: FxHashSet::default(),
            default: None,
            end,
        }));
        let body = self.scoped(slice::from_ref(body));
        if let Some(Enclosing::Switch(switch)) = self.function.enclosing.pop() {
            for (value, target, at) in switch.cases {
                let tested = self.out.duplicate(tested);
                let test = self
                    .out
                    .with_number(BinOp::Compare(Rel::Eq), tested, value, at);
                let jump = self.out.node(Kind::Goto(target), vec![test], at);
                children.push(self.out.mark(jump, Origin::Case));
            }
            let otherwise = self
                .out
                .leaf(Kind::Goto(switch.default.unwrap_or(end)), value.at);
            children.push(self.out.mark(otherwise, Origin::Case));
        }
        children.extend(body);
        children.push(self.out.leaf(Kind::Label(end), at));
        self.out.node(Kind::Block, children, at)
    }

    fn named_label(&mut self, name: &Name) -> &mut Named {
        self.function
            .labels
            .entry(name.text.clone())
            .or_insert_with(|| Named {
                target: self.out.new_target(),
                is_placed: false,
                first_seen: name.at,
            })
    }

    fn label(&mut self, label: &Label, at: Extent) -> NodeId {
        let (target, is_new) = match label {
            Label::Named(name) => {
                let named = self.named_label(name);
                (named.target, !std::mem::replace(&mut named.is_placed, true))
            }
            Label::Case(value) => {
                let (value, _) = self.required_constant(value);
                self.case(Some(value), at)
            }
            Label::Default => self.case(None, at),
        };
        if !is_new {
            self.out.error(at, "this label comes twice");
        }
        self.out.leaf(Kind::Label(target), at)
    }

    /// Adds a case, or else the default, to the innermost `switch`, and says whether it is new.
    fn case(&mut self, value: Option<i32>, at: Extent) -> (Target, bool) {
        let target = self.out.new_target();
        for enclosing in self.function.enclosing.iter_mut().rev() {
            if let Enclosing::Switch(switch) = enclosing {
                switch.cases.extend(value.map(|value| (value, target, at)));
                return (
                    target,
                    match value {
                        Some(value) => switch.values.insert(value),
                        None => switch.default.replace(target).is_none(),
                    },
                );
            }
        }
        self.out.error(at, "this label is outside every `switch`");
        (target, true)
    }
}
