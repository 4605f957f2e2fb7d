//! From statements as written to the IR. Anything with more than three addresses is split into
//! temporaries.

mod calls;
mod names;

use rustc_hash::FxHashMap;

use super::routines::Routine;
use super::statement::{Item, Statement, Value};
use crate::front::options::IndexUnit;
use crate::front::text::expr::{Expr, Shape};
use crate::front::text::lex::span;
use crate::front::unit::{Body, Unit};
use crate::ir::*;
use crate::support::error::Span;
use calls::Pending;
use names::Names;

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Variable(Var),
    /// A scalar that lives in memory, by its address.
    InMemory(Operand<Var>),
    Array(Operand<Var>),
    Constant(Operand<Var>),
}

struct Lowering<'a, 'u, 'o> {
    pub text: &'a str,
    pub unit: &'u mut Unit<'o>,
    pub routines: &'a [Routine<'a>],
    pub body: Body,
    pub pending: Pending,
    names: Names<'a>,
    meanings: FxHashMap<&'a str, Meaning>,
}

pub(super) fn lower<'a>(
    text: &'a str,
    routine: &'a Routine<'a>,
    routines: &'a [Routine<'a>],
    unit: &mut Unit,
) {
    let (body, names) = (Body::new(routine.name), Names::of(routine));
    let mut this = Lowering {
        text,
        unit,
        routines,
        body,
        pending: Pending::default(),
        names,
        meanings: FxHashMap::default(),
    };
    this.body.reserved = this
        .names
        .all
        .iter()
        .filter(|name| name.starts_with("_t"))
        .map(|&name| name.to_owned())
        .collect();
    this.declare(routine);
    this.statements(routine);
    this.body.finish(this.unit);
}

impl<'a> Lowering<'a, '_, '_> {
    pub fn span(&self, part: &str) -> Span {
        span(self.text, part)
    }

    fn local(&mut self, name: &str, bytes: Option<u32>) -> Operand<Var> {
        self.body.function.locals.push(Local {
            name: name.to_owned(),
            bytes: bytes.unwrap_or(4),
            scalar: bytes.is_none(),
        });
        Operand::Local(LocalId::new(self.body.function.locals.len() - 1))
    }

    /// Gives memory to the arrays and to the names whose address is taken, and receives the
    /// parameters.
    fn declare(&mut self, routine: &Routine<'a>) {
        let params = routine.params.as_deref().unwrap_or_default();
        for Item {
            statement,
            text: written,
        } in &routine.items
        {
            let &Statement::Local { name, bytes } = statement else {
                continue;
            };
            let bytes = bytes.map(|bytes| {
                self.unit
                    .array_bytes(bytes.into(), span(self.text, written))
            });
            // A one-word `DEC` that is assigned like a scalar is one.
            let bytes = bytes.filter(|&bytes| bytes > 4 || !self.names.assigned.contains(name));
            let address = self.local(name, bytes);
            if self
                .meanings
                .insert(
                    name,
                    if bytes.is_some() {
                        Meaning::Array(address)
                    } else {
                        Meaning::InMemory(address)
                    },
                )
                .is_some()
            {
                self.unit
                    .error(self.span(written), format!("`{name}` is declared twice"));
            }
        }
        for name in self.names.addressed.clone() {
            let is_array = self.names.indexed.contains(name) && !self.names.assigned.contains(name);
            if self.meanings.contains_key(name)
                || (!params.contains(&name) && (is_array || self.unit.known_static(name).is_some()))
            {
                continue;
            }
            let never_assigned = !self.names.assigned.contains(name);
            let value = never_assigned.then(|| self.unit.input(name));
            let address = match value {
                Some(array @ Operand::Static(_)) => {
                    self.meanings.insert(name, Meaning::Array(array));
                    continue;
                }
                _ if routine.header.is_some() && !never_assigned => self.local(name, None),
                _ => {
                    let id = self.unit.data(name, StaticKind::Scalar, 4);
                    self.unit.symbols.statics[id]
                        .init
                        .extend(value.and_then(Operand::constant));
                    Operand::Static(id)
                }
            };
            self.meanings.insert(name, Meaning::InMemory(address));
            let start = if never_assigned || params.contains(&name) {
                ""
            } else {
                "; it starts as 0"
            };
            self.unit.note(format!(
                "The address of {name} is taken, so it lives in memory and is no node of the graph{start}."
            ));
        }
        for &name in params {
            if self.meanings.contains_key(name) {
                let dst = self.body.var(&format!("{name}.in"));
                self.body.function.params.push(dst);
                self.body.write(0, "", self.span(name));
                self.store(
                    &Expr::new(Shape::Name(name), vec![], name),
                    Operand::Var(dst),
                );
            } else {
                let var = self.body.var(name);
                self.body.function.params.push(var);
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for &name in params {
            if !seen.insert(name) {
                self.unit.error(
                    self.span(name),
                    format!("the parameter `{name}` is named twice"),
                );
            }
            let variable = self
                .meanings
                .get(name)
                .copied()
                .unwrap_or_else(|| Meaning::Variable(self.body.var(name)));
            self.meanings.insert(name, variable);
        }
    }

    fn statements(&mut self, routine: &'a Routine<'a>) {
        let executable = routine
            .items
            .iter()
            .filter(|item| item.statement.is_executable())
            .count();
        let numbered = routine
            .items
            .windows(2)
            .filter(|pair| pair[0].statement.is_number())
            .count();
        // A listing is numbered if most of its lines are; a few numbers are just labels.
        let own_numbers = 2 * numbered > executable;
        let (mut explicit, mut implied) = (
            FxHashMap::<u32, Option<usize>>::default(),
            FxHashMap::default(),
        );
        let mut number = 1;
        for (
            index,
            Item {
                statement,
                text: written,
            },
        ) in routine.items.iter().enumerate()
        {
            match *statement {
                Statement::Number(given) => {
                    explicit
                        .entry(given)
                        .and_modify(|twice| *twice = None)
                        .or_insert(Some(self.body.len()));
                    number = if own_numbers { given } else { number };
                    self.pending
                        .arrive(&given.to_string(), self.body.function.stmts.last());
                }
                Statement::Margin(name) if !self.names.jumped_to.contains(name) => {}
                Statement::Mark(name) | Statement::Margin(name) => _ = self.place(name),
                _ if statement.is_executable() => {
                    let first = self.body.len();
                    implied.insert(number, first);
                    self.body.write(number, written, self.span(written));
                    self.pending.popped = routine.items[index + 1..]
                        .iter()
                        .find(|item| item.statement.is_executable())
                        .and_then(|next| match next.statement {
                            Statement::PopParams(bytes) => bytes,
                            _ => None,
                        });
                    self.statement(statement, written);
                    if self.body.len() > first + 1
                        && !matches!(statement, Statement::Print { .. })
                        && !self.unit.notes.iter().any(|note| note.contains("is split"))
                    {
                        self.unit.note(format!("What has more than three addresses is split into temporaries, first statement {number}: `{written}`."));
                    }
                    number = number.saturating_add(1);
                }
                _ => {}
            }
        }
        for (label, place) in self.body.unplaced() {
            let Ok(wanted) = self.body.function.labels[label].name.parse::<u32>() else {
                continue;
            };
            let at = match explicit.get(&wanted) {
                Some(None) => {
                    self.unit
                        .error(place, format!("two statements have the number {wanted}"));
                    Some(0)
                }
                Some(&at) => at,
                None if wanted == number && (own_numbers || explicit.is_empty()) => {
                    Some(self.body.len())
                }
                None if explicit.is_empty() => {
                    self.unit.note(
                        "The statements have no numbers, so a jump to a number counts them from 1.",
                    );
                    implied.get(&wanted).copied()
                }
                None => None,
            };
            at.into_iter()
                .for_each(|at| self.body.place(label, StmtId::new(at)));
        }
        self.check_pending();
    }

    fn label(&mut self, name: &str) -> Label {
        let plain = name
            .parse::<u32>()
            .map_or(name.to_owned(), |number| number.to_string());
        self.body.label(&plain, self.span(name))
    }

    fn jump_label(&mut self, name: &str) -> Label {
        self.pending.leave(name, self.span(name));
        self.label(name)
    }

    fn place(&mut self, name: &str) -> Label {
        let label = self.label(name);
        self.pending.arrive(name, self.body.function.stmts.last());
        let twice = self.body.is_placed(label);
        self.body.place_here(label);
        if twice {
            self.unit.error(
                self.span(name),
                format!("the label `{name}` is defined twice"),
            );
        }
        label
    }

    fn statement(&mut self, statement: &Statement<'a>, written: &'a str) {
        let op = match statement {
            Statement::Label(name) => Op::Label(self.place(name)),
            Statement::Assign {
                target,
                op: None,
                value,
            } => return self.assign(target, value, written),
            Statement::Assign {
                target,
                op: Some(op),
                value: Value::Expr(value),
            } => {
                let whole = Expr::new(
                    Shape::Binary(*op),
                    vec![target.clone(), value.clone()],
                    written,
                );
                return self.assign(target, &Value::Expr(whole), written);
            }
            Statement::Assign { .. } => {
                self.unit.error(
                    self.span(written),
                    "a call with `+=` or its kin: assign its result to a name first",
                );
                Op::Nop
            }
            Statement::Eval(value) => return self.invoke(value, None, written),
            Statement::Goto(name) => Op::Jump(self.jump_label(name)),
            Statement::If {
                test,
                wanted,
                then,
                otherwise,
            } => {
                let (rel, lhs, rhs) = self.condition(test);
                let (then, otherwise) = (
                    self.jump_label(then),
                    otherwise.map(|name| self.jump_label(name)),
                );
                Op::Branch {
                    rel: if *wanted { rel } else { rel.negated() },
                    lhs,
                    rhs,
                    then,
                    otherwise,
                }
            }
            Statement::Return(value) => Op::Return(value.as_ref().map(|value| self.operand(value))),
            Statement::Print { values, shown, end } if !values.is_empty() => {
                for (position, value) in values.iter().enumerate() {
                    let shown = shown.unwrap_or(if matches!(value.shape, Shape::Text(_)) {
                        Shown::Text
                    } else {
                        Shown::Number
                    });
                    let src = self.operand(value);
                    self.body.push(Op::Print {
                        src,
                        shown,
                        end: if position + 1 < values.len() {
                            Some(' ')
                        } else {
                            *end
                        },
                    });
                }
                return;
            }
            Statement::Print { end, .. } => Op::Print {
                src: self.unit.text(""),
                shown: Shown::Text,
                end: *end,
            },
            Statement::Param { value, reversed } => {
                let src = self.operand(value);
                Op::Arg {
                    depth: self.pending.push(*reversed, self.span(written)),
                    src,
                    reversed: *reversed,
                }
            }
            Statement::Halt => Op::Halt,
            _ => Op::Nop,
        };
        self.body.push(op);
    }

    fn condition(&mut self, test: &Expr<'a>) -> (Rel, Operand<Var>, Operand<Var>) {
        match test.shape {
            Shape::Binary(BinOp::Compare(rel)) => (
                rel,
                self.operand(&test.parts[0]),
                self.operand(&test.parts[1]),
            ),
            Shape::Unary(UnOp::Not) => {
                let (rel, lhs, rhs) = self.condition(&test.parts[0]);
                (rel.negated(), lhs, rhs)
            }
            _ => (Rel::Ne, self.operand(test), Operand::Const(0)),
        }
    }

    fn meaning(&mut self, name: &'a str) -> Meaning {
        if let Some(&known) = self.meanings.get(name) {
            return known;
        }
        let assigned = self.names.assigned.contains(name);
        let data = self
            .unit
            .known_static(name)
            .map(|id| (Operand::Static(id), self.unit.symbols.statics[id].kind));
        let meaning = match data {
            Some((address, StaticKind::Scalar)) => Meaning::InMemory(address),
            Some((address, _)) if !assigned => Meaning::Array(address),
            _ if self.names.indexed.contains(name) && !assigned => Meaning::Array(Operand::Static(
                self.unit.data(name, StaticKind::Unsized, 0),
            )),
            _ => self
                .unit
                .named_constant(name)
                .map_or_else(|| Meaning::Variable(self.body.var(name)), Meaning::Constant),
        };
        self.meanings.insert(name, meaning);
        meaning
    }

    fn assign(&mut self, target: &Expr<'a>, value: &Value<'a>, written: &'a str) {
        let reads = |expr: &Expr| {
            expr.text.eq_ignore_ascii_case("read") && !self.names.assigned.contains(expr.text)
        };
        let value = if matches!(value, Value::Expr(expr) if reads(expr)) {
            &Value::Read
        } else {
            value
        };
        let variable = target.name().and_then(|name| {
            if let Meaning::Variable(var) = self.meaning(name) {
                Some(var)
            } else {
                None
            }
        });
        let src = match (variable, value) {
            (Some(dst), Value::Expr(expr)) => return self.compute(dst, expr),
            (Some(dst), _) => return self.invoke(value, Some(dst), written),
            (None, Value::Expr(expr)) => self.operand(expr),
            (None, _) => {
                let dst = self.body.temporary("_t");
                self.invoke(value, Some(dst), written);
                Operand::Var(dst)
            }
        };
        self.store(target, src);
    }

    fn store(&mut self, target: &Expr<'a>, src: Operand<Var>) {
        let op = match self.address(target) {
            Some(to) => {
                if let (Form::Scalar, Operand::Static(id), 0) =
                    (to.form, to.base, self.unit.functions.len())
                {
                    self.unit.assigned_statics.push(id);
                }
                Op::Store { to, src }
            }
            None => {
                let what = match target.name().map(|name| self.meaning(name)) {
                    Some(Meaning::Constant(_)) => "it is listed as a constant",
                    Some(_) => "it is an array; assign to one of its elements",
                    None => "the left side must be a name, an element or `*p`",
                };
                self.unit.error(
                    self.span(target.text),
                    format!("`{}` cannot be assigned: {what}", target.text),
                );
                Op::Nop
            }
        };
        self.body.push(op);
    }

    /// The address of the memory that an expression stands for, if it stands for any.
    fn address(&mut self, expr: &Expr<'a>) -> Option<Address<Var>> {
        match (&expr.shape, &expr.parts[..]) {
            (&Shape::Name(name), _) => {
                if let Meaning::InMemory(base) = self.meaning(name) {
                    Some(Address::at(base, Form::Scalar))
                } else {
                    None
                }
            }
            (Shape::Index, [base, index]) if self.is_memory(base) => {
                Some(self.sum(index, Form::Memory))
            }
            (Shape::Index, [base, _]) if base.shape == Shape::Index => {
                self.unit.error(
                    self.span(expr.text),
                    "three-address code has no row lengths: compute one index, as in `a[t1]`",
                );
                Some(Address::at(Operand::Const(0), Form::Memory))
            }
            (Shape::Index, [base, index]) => {
                let form = if self.unit.options.index == Some(IndexUnit::Words) {
                    Form::Words
                } else {
                    Form::Bytes
                };
                if self.unit.options.index.is_none() {
                    self.unit.note("Indices count bytes, so a[4] is the second element (--index words changes that).");
                }
                Some(Address {
                    base: self.operand(base),
                    index: self.operand(index),
                    form,
                })
            }
            (Shape::Deref, [pointer]) => Some(self.sum(pointer, Form::Pointer)),
            _ => None,
        }
    }

    /// `M` and `mem` are memory itself, unless the program makes them something else.
    fn is_memory(&self, base: &Expr) -> bool {
        let is_its_own = self.names.assigned.contains(base.text)
            || self.meanings.contains_key(base.text)
            || self.unit.known_static(base.text).is_some();
        (base.text == "M" || base.text.eq_ignore_ascii_case("mem")) && !is_its_own
    }

    fn sum(&mut self, expr: &Expr<'a>, form: Form) -> Address<Var> {
        match (&expr.shape, &expr.parts[..]) {
            (Shape::Binary(BinOp::Add), [base, index]) => Address {
                base: self.operand(base),
                index: self.operand(index),
                form,
            },
            (
                Shape::Binary(BinOp::Sub),
                [
                    base,
                    Expr {
                        shape: Shape::Number(offset),
                        ..
                    },
                ],
            ) => Address {
                base: self.operand(base),
                index: Operand::Const(self.unit.literal(-offset)),
                form,
            },
            _ => Address::at(self.operand(expr), form),
        }
    }

    /// An expression that needs no statement of its own.
    fn atom(&mut self, expr: &Expr<'a>) -> Option<Operand<Var>> {
        match (&expr.shape, expr.parts.first().and_then(Expr::name)) {
            (&Shape::Number(value), _) => {
                if expr.text.contains('.') {
                    self.unit
                        .note("All values are integers, so a constant such as 1.0 is read as 1.");
                }
                Some(Operand::Const(self.unit.literal(value)))
            }
            (Shape::Real, _) => {
                let why = format!(
                    "`{}` is not a whole number, and rastep's values are 32-bit integers",
                    expr.text
                );
                self.unit.forbid_running(self.span(expr.text), why);
                Some(self.unit.shown_as(expr.text, 0))
            }
            (Shape::Text(text), _) => Some(self.unit.text(text)),
            (&Shape::Name(name), _) => match self.meaning(name) {
                Meaning::Variable(var) => Some(Operand::Var(var)),
                Meaning::Array(value) | Meaning::Constant(value) => Some(value),
                Meaning::InMemory(_) => None,
            },
            (Shape::AddressOf | Shape::Call("addr"), Some(name))
                if expr.shape == Shape::AddressOf || self.unit.known_function("addr").is_none() =>
            {
                if let Meaning::Array(address) | Meaning::InMemory(address) = self.meaning(name) {
                    Some(address)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    pub fn operand(&mut self, expr: &Expr<'a>) -> Operand<Var> {
        self.atom(expr).unwrap_or_else(|| {
            // The temporary is named last, so that they are numbered in the order in which they are
            // defined.
            self.compute(Var::from_raw(u32::MAX), expr);
            let dst = self.body.temporary("_t");
            match self
                .body
                .function
                .stmts
                .last_mut()
                .and_then(|stmt| stmt.op.def_mut())
            {
                Some(unnamed) => *unnamed = dst,
                None => self.body.push(Op::Copy {
                    dst,
                    src: Operand::Const(0),
                }),
            }
            Operand::Var(dst)
        })
    }

    fn compute(&mut self, dst: Var, expr: &Expr<'a>) {
        if expr.shape == Shape::Binary(BinOp::Xor) {
            self.unit
                .note("`^` is read as exclusive or, as in C, and not as a power.");
        }
        let op = match (self.atom(expr), &expr.shape, &expr.parts[..]) {
            (Some(src), ..) => Op::Copy { dst, src },
            (_, &Shape::Unary(op), [src]) => Op::Unary {
                dst,
                op,
                src: self.operand(src),
            },
            (_, &Shape::Binary(op), [lhs, rhs]) => Op::Binary {
                dst,
                op,
                lhs: self.operand(lhs),
                rhs: self.operand(rhs),
            },
            (_, &Shape::Call(callee), args) => return self.call_with(callee, args, Some(dst)),
            (_, shape, parts) => match self.address(if *shape == Shape::AddressOf {
                &parts[0]
            } else {
                expr
            }) {
                Some(of) if *shape == Shape::AddressOf => Op::AddressOf { dst, of },
                Some(from) => Op::Load { dst, from },
                None => {
                    self.unit.error(
                        self.span(expr.text),
                        "only a name or an element has an address",
                    );
                    Op::Nop
                }
            },
        };
        self.body.push(op);
    }
}
