//! The translation of statements.

use super::Translator;
use super::places::Gives;
use crate::ir::tree::Kind;
use crate::ir::{Label, NodeId, Op};

/// Where the jumps out of a loop's body go.
#[derive(Clone, Copy)]
pub struct Exits {
    /// For `continue`. It is made when first needed.
    next: Option<Label>,
    /// For `break`.
    end: Label,
}

impl Translator<'_> {
    /// Translates a statement, or an expression whose value is not used.
    pub(super) fn statement(&mut self, id: NodeId) {
        let children = &self.tree[id].children;
        self.enter(id);
        match self.tree[id].kind {
            Kind::Block | Kind::Comma => {
                for &child in children {
                    self.statement(child);
                }
            }
            Kind::If => self.branch(id),
            Kind::Loop { test_first } => self.repeat(id, test_first),
            Kind::Break => {
                let end = self.loops[self.loops.len() - 1].end;
                self.emit(id, Op::Jump(end));
            }
            Kind::Continue => {
                let innermost = self.loops.len() - 1;
                let next = self.loops[innermost].next.unwrap_or_else(|| self.label(id));
                self.loops[innermost].next = Some(next);
                self.emit(id, Op::Jump(next));
            }
            Kind::Return => {
                let value = children.first().map(|&value| self.value(value));
                self.emit(id, Op::Return(value));
            }
            Kind::Label(target) => {
                let label = self.target(id, target);
                self.here(label);
            }
            Kind::Goto(target) => {
                let label = self.target(id, target);
                match children.first() {
                    Some(&test) => self.jump_on(id, test, label),
                    None => self.emit(id, Op::Jump(label)),
                }
            }
            Kind::Call(_) | Kind::CallThrough => {
                let (callee, args) = self.call(id);
                self.emit(
                    id,
                    Op::Call {
                        dst: None,
                        callee,
                        args,
                    },
                );
            }
            Kind::Step { op, by, .. } => {
                self.step(id, op, by, Gives::New);
            }
            _ => {
                self.value(id);
            }
        }
    }

    /// `if`, with or without an `else`.
    fn branch(&mut self, id: NodeId) {
        let children = &self.tree[id].children;
        let yes = self.label(id);
        let no = self.label(id);
        self.condition(children[0], yes, no);
        self.here(yes);
        self.statement(children[1]);
        if let Some(&otherwise) = children.get(2) {
            let end = self.label(id);
            self.emit(id, Op::Jump(end));
            self.here(no);
            self.statement(otherwise);
            self.here(end);
        } else {
            self.here(no);
        }
    }

    /// `while`, `for` and `do`.
    fn repeat(&mut self, id: NodeId, test_first: bool) {
        let children = &self.tree[id].children;
        let test = children[0];
        let step = children.get(2).copied();
        let top = self.label(id);
        let end = self.label(id);
        self.here(top);
        let is_endless = matches!(self.tree[test].kind, Kind::Number(1..));
        if test_first && !is_endless {
            let body = self.label(id);
            self.condition(test, body, end);
            self.here(body);
        }
        // With nothing to do after the body, `continue` goes straight to the top.
        let next = (test_first && step.is_none()).then_some(top);
        self.loops.push(Exits { next, end });
        self.statement(children[1]);
        if let Some(exits) = self.loops.pop()
            && let Some(next) = exits.next
            && next != top
        {
            self.here(next);
        }
        if let Some(step) = step {
            self.statement(step);
        }
        if test_first {
            self.emit(id, Op::Jump(top));
        } else {
            self.condition(test, top, end);
        }
        self.here(end);
    }
}
