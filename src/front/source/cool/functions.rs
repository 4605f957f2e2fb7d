//! The functions of a Cool program: `main`, the methods, for each class one that makes an object
//! and one that runs its initializers, and the thunks.

use super::ast::Method;
use super::lower::{Lowering, Typed, Want};
use super::outside;
use super::types::Type;
use crate::front::source::builder::Owner;
use crate::front::source::extent::Extent;
use crate::ir::classes::{Slot, Word};
use crate::ir::tree::{Kind, Origin, Service, Storage};
use crate::ir::{ClassId, FuncId, Link, NodeId, Operand, Pointee};

/// What the function that runs a class's initializers is called. No method can be.
const INITIALIZE: &str = "new.init";

impl<'a> Lowering<'a, '_> {
    pub fn all_functions(&mut self) {
        let hierarchy = self.hierarchy;
        let start = hierarchy.by_name.get("Main").and_then(|&class| {
            Some((
                class,
                &hierarchy.classes[class].tables[0].slots
                    [*hierarchy.families[class].methods.get("main")?],
            ))
        });
        let main = start.map(|_| self.out().declare_function("main", Owner::User));
        self.declare_functions();
        for (class, family) in hierarchy.families.iter_enumerated() {
            self.class = class;
            for attribute in &family.written.attributes {
                self.checked_type(attribute.type_name);
            }
            for method in &family.written.methods {
                self.method(method);
            }
            self.constructor();
            self.initializer();
            self.check_overriding();
            self.tables();
        }
        match (main, start) {
            (Some(main), Some((class, slot))) => self.main(main, class, slot),
            _ => {
                let most = hierarchy
                    .families
                    .iter()
                    .flat_map(|family| &family.written.methods)
                    .map(|method| method.params.len())
                    .max();
                let unit = &mut self.out().unit;
                unit.implied_args = vec![Operand::Const(0); 1 + most.unwrap_or(0)];
                unit.forbid_running(
                    hierarchy.classes.0[0].span.clone(),
                    "there is no class `Main` with a method `main`",
                );
            }
        }
        self.refuse_inspections();
    }

    /// The methods come first, since they are what the user has written.
    fn declare_functions(&mut self) {
        let hierarchy = self.hierarchy;
        for (class, family) in hierarchy.families.iter_enumerated() {
            for method in &family.written.methods {
                self.declare_function(class, method.name);
            }
        }
        for (class, family) in hierarchy.families.iter_enumerated() {
            self.declare_function(class, "new");
            let inherits_some = hierarchy.classes[class]
                .parents
                .iter()
                .any(|&(parent, _)| self.functions.contains_key(&(parent, INITIALIZE)));
            if inherits_some
                || family
                    .written
                    .attributes
                    .iter()
                    .any(|attribute| attribute.init.is_some())
            {
                self.declare_function(class, INITIALIZE);
            }
        }
    }

    fn declare_function(&mut self, class: ClassId, name: &'a str) {
        let whole = format!("{}.{name}", self.hierarchy.classes[class].name);
        let id = self.out().declare_function(&whole, Owner::User);
        self.functions.insert((class, name), id);
    }

    fn begin(&mut self) {
        self.variables.clear();
        self.out().begin_function();
        self.out().local("self", None);
    }

    fn end(
        &mut self,
        id: FuncId,
        params: usize,
        mut statements: Vec<NodeId>,
        value: Option<NodeId>,
        at: Extent,
    ) {
        let out = self.out();
        statements.push(out.node(Kind::Return, Vec::from_iter(value), at));
        let body = out.sequence(statements, at);
        out.define_function(id, params, body);
    }

    /// `(new Main).main()`
    fn main(&mut self, id: FuncId, class: ClassId, slot: &Slot) {
        let (method, at) = (self.method_of(slot), Extent::from(slot.span.clone()));
        if !method.params.is_empty() {
            self.fail(at, "`main` takes no parameters");
        }
        self.out().begin_function();
        let object = self.new_object(
            self.hierarchy.families[class].written.name,
            self.hierarchy.classes[class].span.clone().into(),
        );
        let call = self.call_directly(slot, slot.shift, object, Vec::new(), at);
        if matches!(self.type_of(method.result), Type::Int | Type::Bool) {
            self.end(id, 0, Vec::new(), Some(call), at);
        } else {
            self.end(id, 0, vec![call], None, at);
        }
    }

    fn method(&mut self, method: &'a Method<'a>) {
        self.begin();
        for param in &method.params {
            let ty = self.checked_type(param.type_name);
            if ty == Type::Own {
                self.fail(
                    self.at(param.type_name),
                    "a parameter cannot be of `SELF_TYPE`",
                );
            }
            if self.variables.contains_key(param.name) {
                self.fail(
                    self.at(param.name),
                    format!("the parameter `{}` is named twice", param.name),
                );
            }
            self.declare(param.name, ty);
        }
        let result = self.checked_type(method.result);
        let value = self.expression_as(&method.body, result);
        self.end(
            self.functions[&(self.class, method.name)],
            1 + method.params.len(),
            Vec::new(),
            Some(value),
            self.at(method.body.text),
        );
    }

    /// Takes memory from the heap, which is all zeros, and writes the words that are not.
    fn constructor(&mut self) {
        let (id, class) = (self.class, &self.hierarchy.classes[self.class]);
        let at = Extent::from(class.span.clone());
        self.begin();
        let (own, bytes) = (
            self.own(at).id,
            self.out().number(4 * class.words.len() as i32, at),
        );
        let memory = self
            .out()
            .node(Kind::System(Service::Alloc), vec![bytes], at);
        let mut statements = vec![self.out().assign(own, memory, at)];
        for (offset, word) in (0..).step_by(4).zip(&class.words) {
            let (origin, value) = match word {
                Word::Tag(_) => (Origin::Header("class tag"), self.out().number(id.tag(), at)),
                Word::Size(table) => (
                    Origin::Header("size"),
                    self.out().number(class.size_from(*table) as i32, at),
                ),
                Word::Table(table) => (
                    Origin::Header("dispatch pointer"),
                    self.out().leaf(
                        Kind::Address(Storage::Global(class.tables[*table].data)),
                        at,
                    ),
                ),
                Word::Attribute(attribute) if attribute.type_name == "String" => (
                    Origin::Member(attribute.name.clone()),
                    self.default_of(Type::String, at),
                ),
                Word::Attribute(_) => continue,
            };
            let own = self.own(at).id;
            let target = self.word(own, offset, origin, at);
            statements.push(self.out().assign(target, value, at));
        }
        statements.extend(self.call_initializer(id, 0, at));
        let own = self.own(at).id;
        self.end(self.functions[&(id, "new")], 0, statements, Some(own), at);
    }

    /// The call of the initializers of a `class` whose header is at an offset, if it has any.
    fn call_initializer(&mut self, class: ClassId, offset: u32, at: Extent) -> Option<NodeId> {
        let function = *self.functions.get(&(class, INITIALIZE))?;
        let own = self.own(at);
        let part = self.shifted(own, offset as i32, Type::Class(class));
        Some(self.out().node(Kind::Call(function), vec![part], at))
    }

    /// The parents' initializers run first, and then the class's own, in the order of the text.
    fn initializer(&mut self) {
        let Some(&id) = self.functions.get(&(self.class, INITIALIZE)) else {
            return;
        };
        let (class, written) = (
            &self.hierarchy.classes[self.class],
            self.hierarchy.families[self.class].written,
        );
        let at = Extent::from(class.span.clone());
        self.begin();
        let mut statements: Vec<NodeId> = class
            .parents
            .iter()
            .filter_map(|&(parent, offset)| self.call_initializer(parent, offset, at))
            .collect();
        for attribute in &written.attributes {
            if let Some(init) = &attribute.init {
                statements.push(
                    self.assignment(attribute.name, init, Want::Effect, self.at(attribute.text))
                        .id,
                );
            }
        }
        self.end(id, 1, statements, None, at);
    }

    /// A caller knows only the parent's method, so the one that replaces it must have its types.
    fn check_overriding(&mut self) {
        let hierarchy = self.hierarchy;
        let types = |method: &'a Method<'a>| {
            method
                .params
                .iter()
                .map(|param| param.type_name)
                .chain([method.result])
        };
        let (class, family) = (
            &hierarchy.classes[self.class],
            &hierarchy.families[self.class],
        );
        for slot in &class.tables[0].slots {
            let is_new = slot.owner == self.class || family.written.parents.len() > 1;
            if is_new && self.is_built_in(&slot.method) {
                let what = format!("overriding the built-in `{}`", slot.method);
                self.fail(slot.span.clone().into(), outside(&what));
            }
        }
        for &(parent, _) in &class.parents {
            for inherited in &hierarchy.classes[parent].tables[0].slots {
                let slot = &class.tables[0].slots[family.methods[&inherited.method]];
                if !types(self.method_of(slot)).eq(types(self.method_of(inherited))) {
                    let (new, old) = (
                        hierarchy.classes.target(slot),
                        hierarchy.classes.target(inherited),
                    );
                    self.fail(
                        slot.span.clone().into(),
                        format!("{new} takes the place of {old}, and so must have the same types"),
                    );
                }
            }
        }
    }

    /// Gives each slot the address of its method, or of a thunk.
    fn tables(&mut self) {
        let classes = &self.hierarchy.classes;
        let class = &classes[self.class];
        for table in &class.tables {
            for (word, slot) in table.slots.iter().enumerate() {
                let function = match (slot.shift, table.offset) {
                    (0, _) => self.functions[&(slot.owner, self.method_of(slot).name)],
                    (_, 0) => self.thunk(
                        &format!("{}.{}.thunk", class.name, slot.method),
                        slot,
                        table.view,
                    ),
                    (_, offset) => self.thunk(
                        &format!("{}.{}.thunk{offset}", class.name, slot.method),
                        slot,
                        table.view,
                    ),
                };
                let data = &mut self.out().unit.symbols.statics[table.data];
                data.init.push(0);
                data.links.push(Link {
                    word,
                    to: Pointee::Function(function),
                });
            }
        }
    }

    /// A function that moves `self` from the header for `view`, and goes on to the slot's method.
    fn thunk(&mut self, name: &str, slot: &Slot, view: ClassId) -> FuncId {
        let (id, method, at) = (
            self.out().declare_function(name, Owner::User),
            self.method_of(slot),
            Extent::from(slot.span.clone()),
        );
        self.begin();
        let mut args = Vec::new();
        for param in &method.params {
            let storage = self.out().local(param.name, None);
            args.push(self.variable(storage, at));
        }
        let object = Typed {
            ty: Type::Class(view),
            ..self.own(at)
        };
        let call = self.call_directly(slot, slot.shift, object, args, at);
        self.end(id, 1 + method.params.len(), Vec::new(), Some(call), at);
        id
    }
}
