//! Calls: which `param` belongs to which, in what order, and the functions that Decaf has built in.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::front::tac::statement::Value;
use crate::front::text::expr::{Expr, Shape};
use crate::ir::{Depth, Op, Operand, Shown, Stmt, Var};
use crate::support::error::Span;
use crate::support::words::count;

/// The values that have been set aside and not yet passed.
#[derive(Default)]
pub(super) struct Pending {
    /// For each, whether it is of the kind whose last argument comes first.
    pile: Vec<(bool, Span)>,
    /// The bytes of the `PopParams` after the current statement.
    pub popped: Option<u32>,
    /// How high the pile is at each label.
    at_labels: FxHashMap<String, usize>,
    uneven: Option<Span>,
}

impl Pending {
    pub fn push(&mut self, reversed: bool, place: Span) -> Depth {
        self.pile.push((reversed, place));
        Depth::new(self.pile.len() - 1)
    }

    pub fn leave(&mut self, label: &str, place: Span) {
        if *self
            .at_labels
            .entry(label.to_owned())
            .or_insert(self.pile.len())
            != self.pile.len()
        {
            self.uneven.get_or_insert(place);
        }
    }

    pub fn arrive(&mut self, label: &str, previous: Option<&Stmt>) {
        let height = *self
            .at_labels
            .entry(label.to_owned())
            .or_insert(self.pile.len());
        if height != self.pile.len() {
            let top = self.pile.last().cloned().unwrap_or_default();
            if previous.is_none_or(|stmt| stmt.op.falls_through()) {
                self.uneven.get_or_insert(top.1.clone());
            }
            self.pile.resize(height, top);
        }
    }
}

impl<'a> Lowering<'a, '_, '_> {
    pub(super) fn check_pending(&mut self) {
        if let Some(place) = self.pending.uneven.take() {
            self.unit.forbid_running(
                place,
                "paths that meet here have set aside different numbers of arguments",
            );
        } else if let Some((_, place)) = self.pending.pile.pop() {
            self.unit
                .forbid_running(place, "no call takes this argument");
        }
    }

    /// How many parameters a function of this program names.
    fn arity(&self, callee: &str) -> Option<usize> {
        self.routines
            .get(self.unit.known_function(callee)?.index())?
            .params
            .as_ref()
            .map(Vec::len)
    }

    pub(super) fn invoke(&mut self, value: &Value<'a>, dst: Option<Var>, written: &'a str) {
        let op = match (value, dst) {
            (&Value::Staged { callee, count }, _) => return self.call_staged(callee, count, dst),
            (
                Value::Expr(Expr {
                    shape: Shape::Call(callee),
                    parts,
                    ..
                }),
                _,
            ) => {
                return self.call_with(callee, parts, dst);
            }
            (Value::Alloc { size, words }, Some(dst)) => Op::Alloc {
                dst,
                size: self.operand(size),
                words: *words,
            },
            (Value::Read, Some(dst)) => Op::Read { dst },
            _ => {
                self.unit.error(self.span(written), "expected a call");
                Op::Nop
            }
        };
        self.body.push(op);
    }

    pub(super) fn call_with(&mut self, callee: &'a str, args: &[Expr<'a>], dst: Option<Var>) {
        if args.is_empty()
            && !self.pending.pile.is_empty()
            && self.arity(callee).is_some_and(|arity| arity > 0)
        {
            return self.call_staged(callee, None, dst);
        }
        let args = args.iter().map(|arg| self.operand(arg)).collect();
        self.call(callee, args, dst);
    }

    fn call_staged(&mut self, callee: &'a str, stated: Option<usize>, dst: Option<Var>) {
        let height = self.pending.pile.len();
        let takes_none = matches!(callee, "_ReadInteger" | "_Halt").then_some(0);
        let popped = self.pending.popped.map(|bytes| bytes as usize / 4);
        let wanted = stated
            .or(popped)
            .or(takes_none)
            .or(self.arity(callee).filter(|&arity| arity <= height))
            .unwrap_or(height);
        if wanted > height {
            let (wanted, there) = (
                count(wanted, "argument"),
                if height == 1 { "is" } else { "are" },
            );
            self.unit.error(
                self.span(callee),
                format!(
                    "this call takes {wanted}, but there {there} only {height} set aside before it"
                ),
            );
        }
        let first = height.saturating_sub(wanted);
        let mut args: Vec<Operand<Var>> = (first..height)
            .map(|depth| Operand::Staged(Depth::new(depth)))
            .collect();
        if self
            .pending
            .pile
            .split_off(first)
            .first()
            .is_some_and(|entry| entry.0)
        {
            args.reverse();
        }
        self.call(callee, args, dst);
    }

    fn call(&mut self, name: &'a str, args: Vec<Operand<Var>>, dst: Option<Var>) {
        let defined = self
            .unit
            .known_function(name)
            .filter(|id| id.index() < self.routines.len());
        let print = |shown: Shown, end: Option<char>| Op::Print {
            src: args[0],
            shown,
            end,
        };
        let op = match (name, &args[..], dst) {
            _ if defined.is_some() => None,
            ("_PrintInt", [_], None) => Some(print(Shown::Number, None)),
            ("_PrintString", [_], None) => Some(print(Shown::Text, None)),
            ("_PrintBool", [_], None) => Some(print(Shown::Bool, None)),
            ("print" | "write", [_], None) => Some(print(Shown::Number, Some('\n'))),
            ("_ReadInteger" | "read", [], _) => Some(Op::Read {
                dst: dst.unwrap_or_else(|| self.body.temporary("_t")),
            }),
            ("_Alloc" | "alloc" | "malloc", &[size], Some(dst)) => Some(Op::Alloc {
                dst,
                size,
                words: false,
            }),
            ("_Halt", [], None) => Some(Op::Halt),
            _ => None,
        };
        if let Some(op) = op {
            return self.body.push(op);
        }
        let place = self.span(name);
        match (defined, self.arity(name)) {
            (None, _) => self
                .unit
                .forbid_running(place, format!("the function `{name}` is undefined")),
            (_, Some(arity)) if arity != args.len() => {
                self.unit.forbid_running(
                    place,
                    format!(
                        "`{name}` takes {}, but this call passes {}",
                        count(arity, "argument"),
                        args.len()
                    ),
                );
            }
            (_, None) if !args.is_empty() => self.unit.note(format!(
                "`{name}` does not name its parameters, so it cannot see what it is passed."
            )),
            _ => {}
        }
        let callee = self.unit.callee(name);
        self.body.push(Op::Call { dst, callee, args });
    }
}
