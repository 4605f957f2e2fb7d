//! What each name stands for: a variable, a scalar in memory, an array or a constant.

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::front::tac::routines::Routine;
use crate::front::tac::statement::Statement;
use crate::front::text::expr::{Expr, Shape};
use crate::ir::{FuncId, Local, Operand, StaticKind, Var};

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(Var),
    /// A scalar that lives in memory, by its address.
    InMemory(Operand<Var>),
    /// By its address.
    Array(Operand<Var>),
    Constant(Operand<Var>),
}

impl<'a> Lowering<'a, '_, '_> {
    /// Gives memory to the arrays and to the names whose address is taken, and receives the
    /// parameters.
    pub(super) fn declare(&mut self, routine: &Routine<'a>) {
        for item in &routine.items {
            if let Statement::Local { name, bytes } = item.statement {
                self.declare_local(name, bytes, item.text);
            }
        }
        for name in self.names.addressed.clone() {
            self.declare_addressed(name, routine);
        }
        let mut seen = FxHashSet::default();
        for &name in routine.params.iter().flatten() {
            self.receive(name);
            if !seen.insert(name) {
                self.error(name, format!("the parameter `{name}` is named twice"));
            }
        }
    }

    /// A `DEC` with its bytes, or a `local`.
    fn declare_local(&mut self, name: &'a str, bytes: Option<u32>, text: &str) {
        let place = self.span(text);
        let meaning = match bytes.map(|bytes| self.unit.array_bytes(bytes.into(), place)) {
            // A one-word `DEC` that is assigned like a scalar is one.
            Some(bytes) if bytes > 4 || !self.names.assigned.contains(name) => {
                Meaning::Array(self.in_frame(name, Some(bytes)))
            }
            _ => Meaning::InMemory(self.in_frame(name, None)),
        };
        if self.meanings.insert(name, meaning).is_some() {
            self.error(text, format!("`{name}` is declared twice"));
        }
    }

    /// Makes room in the frame for an array of so many bytes, or else for a scalar.
    fn in_frame(&mut self, name: &str, bytes: Option<u32>) -> Operand<Var> {
        Operand::Local(self.body.function.locals.push(Local {
            of_words: true,
            name: name.to_owned(),
            bytes: bytes.unwrap_or(4),
            scalar: bytes.is_none(),
        }))
    }

    /// A name whose address is taken must live in memory, if it does not already.
    fn declare_addressed(&mut self, name: &'a str, routine: &Routine) {
        if self.meanings.contains_key(name) || self.function_named(name).is_some() {
            return;
        }
        let is_param = routine.params.iter().flatten().any(|&param| param == name);
        let is_assigned = self.names.assigned.contains(name);
        let is_array = self.names.indexed.contains(name) && !is_assigned;
        if !is_param && (is_array || self.unit.known_static(name).is_some()) {
            return;
        }
        let address = if !is_assigned {
            let input = self.unit.input(name);
            let Some(value) = input.constant() else {
                self.meanings.insert(name, Meaning::Array(input));
                return;
            };
            let id = self.unit.data(name, StaticKind::Scalar, 4);
            self.unit.symbols.statics[id].init.push(value);
            Operand::Static(id)
        } else if routine.header.is_some() {
            self.in_frame(name, None)
        } else {
            Operand::Static(self.unit.data(name, StaticKind::Scalar, 4))
        };
        self.meanings.insert(name, Meaning::InMemory(address));
        let has_value = is_param || !is_assigned;
        let start = if has_value { "" } else { "; it starts as 0" };
        self.unit.note(format!(
            "The address of {name} is taken, \
             so it lives in memory and is no node of the graph{start}."
        ));
    }

    /// The function that `&name` points to, unless the name is something else here.
    pub(super) fn function_named(&self, name: &str) -> Option<FuncId> {
        let is_data = self.names.assigned.contains(name)
            || self.meanings.contains_key(name)
            || self.unit.known_static(name).is_some();
        self.unit
            .known_function(name)
            .filter(|id| !is_data && id.index() < self.routines.len())
    }

    /// A parameter that lives in memory arrives as `name.in`, and is stored at once.
    fn receive(&mut self, name: &'a str) {
        if let Some(Meaning::InMemory(_) | Meaning::Array(_)) = self.meanings.get(name) {
            let arrival = self.body.var(&format!("{name}.in"));
            self.body.function.params.push(arrival);
            self.body.write(0, "", self.span(name));
            let target = Expr::new(Shape::Name(name), vec![], name);
            self.store(&target, Operand::Var(arrival));
        } else {
            let var = self.body.var(name);
            self.body.function.params.push(var);
            self.meanings.insert(name, Meaning::Variable(var));
        }
    }

    /// A name that was not declared gets its meaning where it is first used.
    pub(super) fn meaning(&mut self, name: &'a str) -> Meaning {
        if let Some(&known) = self.meanings.get(name) {
            return known;
        }
        let meaning = self.infer(name);
        self.meanings.insert(name, meaning);
        meaning
    }

    fn infer(&mut self, name: &str) -> Meaning {
        let is_assigned = self.names.assigned.contains(name);
        if let Some(id) = self.unit.known_static(name) {
            if self.unit.symbols.statics[id].kind == StaticKind::Scalar {
                return Meaning::InMemory(Operand::Static(id));
            }
            if !is_assigned {
                return Meaning::Array(Operand::Static(id));
            }
        }
        if self.names.indexed.contains(name) && !is_assigned {
            Meaning::Array(Operand::Static(self.unit.unsized_array(name)))
        } else if let Some(value) = self.unit.named_constant(name) {
            Meaning::Constant(value)
        } else {
            Meaning::Variable(self.body.var(name))
        }
    }
}
