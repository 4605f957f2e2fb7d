//! Syntax-directed translation to three-address code.
//!
//! Each operator's value goes to a new temporary. A condition is jumping code: it is given a label
//! for true and one for false, and has no value. With numeric booleans it is 1 or 0 in a temporary
//! instead.

use crate::front::unit::too_long;
use crate::front::unit::{Body, Unit};
use crate::ir::tree::{Kind, Routine, Storage, Translated, Tree};
use crate::ir::*;
use crate::support::error::Result;
use crate::support::limits;

type Value = Operand<Var>;

/// Something that can be assigned.
#[derive(Clone, Copy)]
enum Place {
    Variable(Var),
    Memory(Address<Var>),
}

struct Translator<'a> {
    tree: &'a Tree,
    numeric: bool,
    body: Body,
    /// By symbol: its variable, or its address.
    symbols: Vec<Value>,
    steps: Vec<(NodeId, Translated)>,
    statement_of: &'a mut [u32],
    /// The `continue` and `break` labels of the loops around, made when first needed.
    loops: Vec<[Option<Label>; 2]>,
    assigned_statics: Vec<StaticId>,
}

pub(super) fn translate(tree: &mut Tree, unit: &mut Unit) -> Result<()> {
    let mut statement_of = vec![0; tree.nodes.len()];
    for index in 0..tree.routines.len() {
        let routine = &tree.routines[index];
        let (steps, loops, assigned_statics) = Default::default();
        let (numeric, (body, symbols)) = (unit.options.numeric_booleans, frame(routine, unit));
        let mut this = Translator {
            tree,
            numeric,
            body,
            symbols,
            steps,
            statement_of: &mut statement_of,
            loops,
            assigned_statics,
        };
        this.statement(routine.body);
        if this.body.len() > limits::STATEMENTS {
            return Err(too_long());
        }
        if unit.fragment == Some(index) {
            unit.assigned_statics = this.assigned_statics;
        }
        let (mut steps, renumbered) = (this.steps, this.body.finish(unit));
        for (_, step) in &mut steps {
            if let Translated::Temporary(var) = step {
                *var = renumbered[var.index()];
            }
        }
        tree.routines[index].steps = steps;
    }
    tree.statement_of = statement_of;
    Ok(())
}

fn frame(routine: &Routine, unit: &Unit) -> (Body, Vec<Value>) {
    let mut body = Body::new(&routine.name);
    body.reserved.extend(
        unit.symbols
            .statics
            .iter()
            .map(|data| &data.name)
            .chain(routine.symbols.iter().map(|symbol| &symbol.name))
            .cloned(),
    );
    let place = |symbol: &tree::Symbol| match symbol.bytes {
        None => Operand::Var(body.var(&symbol.name)),
        Some(bytes) => {
            body.function.locals.push(Local {
                name: symbol.name.clone(),
                bytes,
                scalar: false,
            });
            Operand::Local(LocalId::new(body.function.locals.len() - 1))
        }
    };
    let symbols: Vec<Value> = routine.symbols.iter().map(place).collect();
    body.function.params = symbols[..routine.params]
        .iter()
        .filter_map(|param| param.var())
        .collect();
    (body, symbols)
}

impl Translator<'_> {
    fn emit(&mut self, id: NodeId, op: Op<Var>) {
        let at = self.body.len() as u32;
        self.body.write(at + 1, "", self.tree[id].span.clone());
        self.body.push(op);
        self.steps
            .push((id, Translated::Statement(StmtId::from_raw(at))));
        self.statement_of[id.index()] = at;
    }

    fn temporary(&mut self, id: NodeId) -> Var {
        let var = self.body.temporary("t");
        self.steps.push((id, Translated::Temporary(var)));
        var
    }

    /// Emits the operation that `op` makes of a new temporary, and gives that temporary.
    fn compute(&mut self, id: NodeId, op: impl FnOnce(Var) -> Op<Var>) -> Value {
        let dst = self.temporary(id);
        self.emit(id, op(dst));
        Operand::Var(dst)
    }

    fn label(&mut self, id: NodeId) -> Label {
        let label = self
            .body
            .label(&format!("L{}", self.body.function.labels.len() + 1), 0..0);
        self.steps.push((id, Translated::Label(label)));
        label
    }

    fn here(&mut self, label: Label) {
        self.body.place_here(label);
    }

    fn statement(&mut self, id: NodeId) {
        let children = &self.tree[id].children;
        self.statement_of[id.index()] = self.body.len() as u32;
        match self.tree[id].kind {
            Kind::Block | Kind::Comma => children.iter().for_each(|&child| self.statement(child)),
            Kind::If => {
                let (yes, no) = (self.label(id), self.label(id));
                self.condition(children[0], yes, no);
                self.here(yes);
                self.statement(children[1]);
                let Some(&otherwise) = children.get(2) else {
                    return self.here(no);
                };
                let end = self.label(id);
                self.emit(id, Op::Jump(end));
                self.here(no);
                self.statement(otherwise);
                self.here(end);
            }
            Kind::Loop { test_first } => self.repeat(id, test_first),
            kind @ (Kind::Break | Kind::Continue) => {
                let (innermost, which) = (self.loops.len() - 1, usize::from(kind == Kind::Break));
                let label = self.loops[innermost][which].unwrap_or_else(|| self.label(id));
                self.loops[innermost][which] = Some(label);
                self.emit(id, Op::Jump(label));
            }
            Kind::Return => {
                let value = children.first().map(|&value| self.value(value));
                self.emit(id, Op::Return(value));
            }
            Kind::Call(callee) => {
                let args = self.arguments(id);
                self.emit(
                    id,
                    Op::Call {
                        dst: None,
                        callee,
                        args,
                    },
                );
            }
            Kind::Step { op, .. } => _ = self.step(id, op, false),
            _ => _ = self.value(id),
        }
    }

    fn repeat(&mut self, id: NodeId, test_first: bool) {
        let children = &self.tree[id].children;
        let (top, end) = (self.label(id), self.label(id));
        self.here(top);
        if test_first && !matches!(self.tree[children[0]].kind, Kind::Number(1..)) {
            let body = self.label(id);
            self.condition(children[0], body, end);
            self.here(body);
        }
        self.loops.push([
            (test_first && children.len() == 2).then_some(top),
            Some(end),
        ]);
        self.statement(children[1]);
        if let Some([Some(next), _]) = self.loops.pop().filter(|labels| labels[0] != Some(top)) {
            self.here(next);
        }
        children
            .get(2)
            .into_iter()
            .for_each(|&step| self.statement(step));
        if test_first {
            self.emit(id, Op::Jump(top))
        } else {
            self.condition(children[0], top, end)
        }
        self.here(end);
    }

    /// Whether a right operand can be evaluated even where C would skip it.
    fn is_harmless(&self, id: NodeId) -> bool {
        let may_fault = matches!(
            self.tree[id].kind,
            Kind::Index { .. } | Kind::Binary(BinOp::Div | BinOp::Rem)
        );
        !self.tree[id].effects
            && !may_fault
            && self.tree[id]
                .children
                .iter()
                .all(|&child| self.is_harmless(child))
    }

    fn is_numeric(&self, id: NodeId) -> bool {
        let short_circuits = matches!(self.tree[id].kind, Kind::And | Kind::Or);
        self.numeric && (!short_circuits || self.is_harmless(self.tree[id].children[1]))
    }

    /// Jumping code.
    fn condition(&mut self, id: NodeId, yes: Label, no: Label) {
        let children = &self.tree[id].children;
        let (rel, lhs, rhs) = match self.tree[id].kind {
            _ if self.is_numeric(id) => (Rel::Ne, self.value(id), Operand::Const(0)),
            kind @ (Kind::And | Kind::Or) => {
                let second = self.label(id);
                if kind == Kind::And {
                    self.condition(children[0], second, no)
                } else {
                    self.condition(children[0], yes, second)
                }
                self.here(second);
                return self.condition(children[1], yes, no);
            }
            Kind::Unary(UnOp::Not) => return self.condition(children[0], no, yes),
            Kind::Binary(BinOp::Compare(rel)) => {
                let (lhs, rhs) = self.operands(id);
                (rel, lhs, rhs)
            }
            _ => (Rel::Ne, self.value(id), Operand::Const(0)),
        };
        self.emit(
            id,
            Op::Branch {
                rel,
                lhs,
                rhs,
                then: yes,
                otherwise: None,
            },
        );
        self.emit(id, Op::Jump(no));
    }

    /// A value as it is now, copied if `later` may assign its variable before it is used.
    fn held(&mut self, id: NodeId, src: Value, later: bool) -> Value {
        if later && self.symbols.contains(&src) && src.var().is_some() {
            self.compute(id, |dst| Op::Copy { dst, src })
        } else {
            src
        }
    }

    fn operands(&mut self, id: NodeId) -> (Value, Value) {
        let (left, right) = (self.tree[id].children[0], self.tree[id].children[1]);
        let lhs = self.value(left);
        (
            self.held(left, lhs, self.tree[right].assigns),
            self.value(right),
        )
    }

    /// Arguments are evaluated last to first, as the stack machine and gcc do, wherever the order
    /// can show.
    fn arguments(&mut self, id: NodeId) -> Vec<Value> {
        let mut order = self.tree[id].children.clone();
        let backward = order.len() > 1 && order.iter().any(|&arg| self.tree[arg].effects);
        let assigns = order.len() > 1 && self.tree[id].assigns;
        if backward {
            order.reverse();
        }
        let evaluate = |arg: NodeId| {
            let value = self.value(arg);
            self.held(arg, value, assigns)
        };
        let mut args: Vec<Value> = order.into_iter().map(evaluate).collect();
        if backward {
            args.reverse();
        }
        args
    }

    fn storage(&self, storage: Storage) -> Value {
        match storage {
            Storage::Global(id) => Operand::Static(id),
            Storage::Local(index) => self.symbols[index],
        }
    }

    /// `a[i][j]` is `a` indexed by `i * row + j * 4`.
    fn element(&mut self, id: NodeId) -> Address<Var> {
        let Kind::Index { stride, .. } = self.tree[id].kind else {
            return Address::at(self.value(id), Form::Bytes);
        };
        let (array, index) = (self.tree[id].children[0], self.tree[id].children[1]);
        let outer = self.element(array);
        let scaled = match self.value(index) {
            Operand::Const(index) => Operand::Const(index.wrapping_mul(stride as i32)),
            lhs => self.compute(id, |dst| Op::Binary {
                dst,
                op: BinOp::Mul,
                lhs,
                rhs: Operand::Const(stride as i32),
            }),
        };
        let index = match (outer.index, scaled) {
            (Operand::Const(0), only) => only,
            (Operand::Const(first), Operand::Const(second)) => {
                Operand::Const(first.wrapping_add(second))
            }
            (lhs, rhs) => self.compute(id, |dst| Op::Binary {
                dst,
                op: BinOp::Add,
                lhs,
                rhs,
            }),
        };
        Address { index, ..outer }
    }

    fn place(&mut self, id: NodeId) -> Place {
        self.statement_of[id.index()] = self.body.len() as u32;
        match self.tree[id].kind {
            Kind::Scalar(storage) => match self.storage(storage) {
                Operand::Var(var) => Place::Variable(var),
                address => Place::Memory(Address::at(address, Form::Scalar)),
            },
            _ => Place::Memory(self.element(id)),
        }
    }

    fn fetch(&mut self, id: NodeId, place: Place) -> Value {
        match place {
            Place::Variable(var) => Operand::Var(var),
            Place::Memory(from) => self.compute(id, |dst| Op::Load { dst, from }),
        }
    }

    fn put(&mut self, id: NodeId, place: Place, src: Value) {
        if let Place::Memory(Address {
            base: Operand::Static(data),
            form: Form::Scalar,
            ..
        }) = place
        {
            self.assigned_statics.push(data);
        }
        self.emit(
            id,
            match place {
                Place::Variable(dst) => Op::Copy { dst, src },
                Place::Memory(to) => Op::Store { to, src },
            },
        );
    }

    fn step(&mut self, id: NodeId, op: BinOp, gives_old: bool) -> Value {
        let place = self.place(self.tree[id].children[0]);
        let old = self.fetch(id, place);
        let old = self.held(id, old, gives_old);
        let new = self.compute(id, |dst| Op::Binary {
            dst,
            op,
            lhs: old,
            rhs: Operand::Const(1),
        });
        self.put(id, place, new);
        if gives_old { old } else { new }
    }

    /// Joins two branches that each give a value to one temporary.
    fn either(
        &mut self,
        id: NodeId,
        test: impl FnOnce(&mut Self, Label, Label),
        branch: impl Fn(&mut Self, bool) -> Value,
    ) -> Value {
        let (dst, yes, no, end) = (
            self.temporary(id),
            self.label(id),
            self.label(id),
            self.label(id),
        );
        test(self, yes, no);
        for (label, holds) in [(yes, true), (no, false)] {
            self.here(label);
            let src = branch(self, holds);
            self.emit(id, Op::Copy { dst, src });
            if holds {
                self.emit(id, Op::Jump(end));
            }
        }
        self.here(end);
        Operand::Var(dst)
    }

    /// The numeric form of a comparison: `if a < b goto +3; t := 0; goto +2; t := 1`.
    fn numeric_comparison(&mut self, id: NodeId, rel: Rel) -> Value {
        let (lhs, rhs) = self.operands(id);
        let (dst, then, end) = (self.temporary(id), self.label(id), self.label(id));
        self.emit(
            id,
            Op::Branch {
                rel,
                lhs,
                rhs,
                then,
                otherwise: None,
            },
        );
        self.emit(
            id,
            Op::Copy {
                dst,
                src: Operand::Const(0),
            },
        );
        self.emit(id, Op::Jump(end));
        self.here(then);
        self.emit(
            id,
            Op::Copy {
                dst,
                src: Operand::Const(1),
            },
        );
        self.here(end);
        Operand::Var(dst)
    }

    fn value(&mut self, id: NodeId) -> Value {
        let children = &self.tree[id].children;
        self.statement_of[id.index()] = self.body.len() as u32;
        match self.tree[id].kind {
            Kind::Number(value) => Operand::Const(value),
            Kind::Array(storage) => self.storage(storage),
            Kind::Scalar(_) | Kind::Index { element: true, .. } => {
                let place = self.place(id);
                self.fetch(id, place)
            }
            Kind::Index { .. } => {
                let of = self.element(id);
                self.compute(id, |dst| Op::AddressOf { dst, of })
            }
            Kind::Unary(op) => {
                let src = self.value(children[0]);
                self.compute(id, |dst| Op::Unary { dst, op, src })
            }
            Kind::Binary(BinOp::Compare(rel)) if self.numeric => self.numeric_comparison(id, rel),
            Kind::And | Kind::Or if !self.is_numeric(id) => self.either(
                id,
                |this, yes, no| this.condition(id, yes, no),
                |_, holds| Operand::Const(holds.into()),
            ),
            kind @ (Kind::Binary(_) | Kind::And | Kind::Or) => {
                let op = if let Kind::Binary(op) = kind {
                    op
                } else if kind == Kind::And {
                    BinOp::Both
                } else {
                    BinOp::Either
                };
                let (lhs, rhs) = self.operands(id);
                self.compute(id, |dst| Op::Binary { dst, op, lhs, rhs })
            }
            Kind::Choose => self.either(
                id,
                |this, yes, no| this.condition(children[0], yes, no),
                |this, holds| this.value(children[if holds { 1 } else { 2 }]),
            ),
            Kind::Assign(op) => {
                let (place, mut value) = (self.place(children[0]), self.value(children[1]));
                if let Some(op) = op {
                    let lhs = self.fetch(id, place);
                    value = self.compute(id, |dst| Op::Binary {
                        dst,
                        op,
                        lhs,
                        rhs: value,
                    });
                }
                self.put(id, place, value);
                value
            }
            Kind::Step { op, after } => self.step(id, op, after),
            Kind::Comma => {
                self.statement(children[0]);
                self.value(children[1])
            }
            Kind::Call(callee) => {
                let args = self.arguments(id);
                self.compute(id, |dst| Op::Call {
                    dst: Some(dst),
                    callee,
                    args,
                })
            }
            Kind::Read => self.compute(id, |dst| Op::Read { dst }),
            Kind::Print => {
                let src = self.value(children[0]);
                self.emit(
                    id,
                    Op::Print {
                        src,
                        shown: Shown::Number,
                        end: Some('\n'),
                    },
                );
                src
            }
            Kind::Block
            | Kind::If
            | Kind::Loop { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Return => {
                self.statement(id);
                Operand::Const(0)
            }
        }
    }
}
