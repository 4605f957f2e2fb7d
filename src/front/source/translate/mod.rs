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

use crate::front::unit::{Body, Unit, too_long};
use crate::ir::tree::{Routine, Symbol, Translated, Tree};
use crate::ir::{BinOp, Label, Local, NodeId, Op, Operand, StaticId, StmtId, Var};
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
        for data in &unit.symbols.statics {
            self.body.reserved.insert(data.name.clone());
        }
        for Symbol { name, bytes } in &routine.symbols {
            self.body.reserved.insert(name.clone());
            let symbol = match *bytes {
                None => Operand::Var(self.body.var(name)),
                Some(bytes) => Operand::Local(self.body.function.locals.push(Local {
                    name: name.clone(),
                    bytes,
                    scalar: false,
                })),
            };
            self.symbols.push(symbol);
        }
        let params = self.symbols[..routine.params].iter();
        self.body.function.params = params.filter_map(|param| param.var()).collect();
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

    /// Puts a label on the next statement.
    fn here(&mut self, label: Label) {
        self.body.place_here(label);
    }
}
