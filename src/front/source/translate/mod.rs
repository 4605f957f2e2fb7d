//! Syntax-directed translation to three-address code.
//!
//! Each operator's value goes to a new temporary. A condition is jumping code: it is given a label
//! for true and one for false, and has no value. With numeric booleans it is 1 or 0 in a temporary
//! instead.

mod conditions;
mod places;
mod statements;
mod values;

use index_vec::{IndexVec, index_vec};

use rustc_hash::FxHashMap;

use crate::front::unit::{Body, Unit, too_long};
use crate::ir::tree::{Routine, Symbol, Target, Translated, Tree};
use crate::ir::{
    Access, Address, BinOp, Form, Label, Local, NodeId, Op, Operand, StaticId, StmtId, Var,
};
use crate::support::error::Result;
use crate::support::limits;
use statements::Exits;

type Value = Operand<Var>;

/// One function on its way to three-address code. The `id` that its methods take is the node that
/// causes what they do.
struct Translator<'a> {
    tree: &'a Tree,
    numeric_booleans: bool,
    body: Body,
    /// By symbol: its variable, or its address.
    symbols: Vec<Value>,
    steps: Vec<(NodeId, Translated)>,
    statement_of: &'a mut IndexVec<NodeId, StmtId>,
    /// The loops around the current statement, the innermost last.
    loops: Vec<Exits>,
    /// The label of each target that has been mentioned.
    targets: FxHashMap<Target, Label>,
    assigned_statics: Vec<StaticId>,
}

/// Adds every routine of the tree to the unit, and records in the tree how it was translated.
pub fn translate(tree: &mut Tree, unit: &mut Unit) -> Result<()> {
    let mut statement_of = index_vec![StmtId::new(0); tree.nodes.len()];
    for index in 0..tree.routines.len() {
        let routine = &tree.routines[index];
        let mut translator = Translator {
            tree,
            numeric_booleans: unit.options.numeric_booleans,
            body: Body::new(&routine.name),
            symbols: Vec::new(),
            steps: Vec::new(),
            statement_of: &mut statement_of,
            loops: Vec::new(),
            targets: FxHashMap::default(),
            assigned_statics: Vec::new(),
        };
        translator.declare(routine, unit);
        translator.statement(routine.body);
        tree.routines[index].steps = translator.finish(unit)?;
    }
    tree.statement_of = statement_of;
    Ok(())
}

impl Translator<'_> {
    /// Gives each symbol a variable or a place in the frame, and keeps temporaries off all names.
    fn declare(&mut self, routine: &Routine, unit: &Unit) {
        for data in unit
            .symbols
            .statics
            .iter()
            .filter(|data| data.name.starts_with('t'))
        {
            self.body.reserved.insert(data.name.clone());
        }
        for Symbol {
            name,
            bytes,
            of_words,
            is_pinned,
        } in &routine.symbols
        {
            self.body.reserved.insert(name.clone());
            let symbol = if bytes.is_some() || *is_pinned {
                Operand::Local(self.body.function.locals.push(Local {
                    of_words: *of_words,
                    name: name.clone(),
                    bytes: bytes.unwrap_or(4),
                    scalar: bytes.is_none(),
                }))
            } else {
                Operand::Var(self.body.var(name))
            };
            self.symbols.push(symbol);
        }
        for position in 0..routine.params {
            self.receive(routine, position);
        }
    }

    /// A parameter that lives in memory arrives as `name.in`, and is stored at once.
    fn receive(&mut self, routine: &Routine, position: usize) {
        let home = self.symbols[position];
        let var = home.var().unwrap_or_else(|| {
            let arrival = self
                .body
                .var(&format!("{}.in", routine.symbols[position].name));
            let (to, src) = (Address::at(home, Form::Scalar), Operand::Var(arrival));
            self.emit(
                routine.body,
                Op::Store {
                    to,
                    src,
                    access: Access::WORD,
                },
            );
            arrival
        });
        self.body.function.params.push(var);
    }

    /// Adds the function to the unit, and gives the steps that made it.
    fn finish(mut self, unit: &mut Unit) -> Result<Vec<(NodeId, Translated)>> {
        if self.body.len() > limits::STATEMENTS {
            return Err(too_long());
        }
        if unit.fragment == Some(unit.functions.len()) {
            unit.assigned_statics = self.assigned_statics;
        }
        let renumbered = self.body.finish(unit);
        for (_, step) in &mut self.steps {
            if let Translated::Temporary(var) = step {
                *var = renumbered[*var];
            }
        }
        Ok(self.steps)
    }

    /// Ties a node to the next statement, until it emits one of its own.
    fn enter(&mut self, id: NodeId) {
        self.statement_of[id] = self.body.next();
    }

    fn emit(&mut self, id: NodeId, op: Op<Var>) {
        let at = self.body.next();
        let span = self.tree[id].span.clone();
        self.body.write(at.raw() + 1, "", span);
        self.body.push(op);
        self.steps.push((id, Translated::Statement(at)));
        self.statement_of[id] = at;
    }

    fn copy(&mut self, id: NodeId, dst: Var, src: Value) {
        self.emit(id, Op::Copy { dst, src });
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

    /// `lhs op rhs`, in a new temporary.
    fn binary(&mut self, id: NodeId, op: BinOp, lhs: Value, rhs: Value) -> Value {
        self.compute(id, |dst| Op::Binary { dst, op, lhs, rhs })
    }

    fn label(&mut self, id: NodeId) -> Label {
        let name = format!("L{}", self.body.function.labels.len() + 1);
        let label = self.body.label(&name, 0..0);
        self.steps.push((id, Translated::Label(label)));
        label
    }

    /// The label of a target of the tree, which is made when it is first mentioned.
    fn target(&mut self, id: NodeId, target: Target) -> Label {
        let label = self
            .targets
            .get(&target)
            .copied()
            .unwrap_or_else(|| self.label(id));
        self.targets.insert(target, label);
        label
    }

    /// Puts a label on the next statement.
    fn here(&mut self, label: Label) {
        self.body.place_here(label);
    }
}
