//! Declarations: gives storage to globals, parameters and locals, and binds their names.

use super::scopes::Binding;
use super::shapes::{Element, Layout};
use super::{Lengths, Resolver};
use crate::front::source::ast::{Declarator, Initializer};
use crate::ir::tree::{Kind, Storage, Symbol};
use crate::ir::{NodeId, StaticKind};

/// An array that is initialized inside a loop is filled statement by statement, up to this many
/// elements.
const REFILLED: usize = 4096;

/// A resolved initial value, and its position in the flattened array.
struct Initial {
    position: usize,
    value: NodeId,
}

impl<'a> Resolver<'a, '_, '_> {
    fn bind(&mut self, declarator: &Declarator<'a>, kind: Kind, lengths: Lengths) {
        let Declarator { name, constant, .. } = *declarator;
        let value = match &declarator.init {
            Some(Initializer::Value(value)) if constant => self.constant(value),
            _ => None,
        };
        let binding = Binding {
            kind,
            lengths,
            constant,
            value,
        };
        let earlier = self.scopes.bind(name, binding);
        let is_function = self.scopes.is_global() && self.unit.known_function(name).is_some();
        if earlier.is_some() || is_function {
            let why = format!("`{name}` is declared twice in the same scope");
            self.error(name, why);
        }
    }

    /// A new symbol of the current function: an array of so many bytes, or else a scalar.
    pub(super) fn local(&mut self, name: &str, bytes: Option<u32>) -> Storage {
        let name = self.scopes.unique(name);
        self.symbols.push(Symbol { name, bytes });
        Storage::Local(self.symbols.len() - 1)
    }

    pub(super) fn declare_parameter(&mut self, declarator: &Declarator<'a>, lengths: Lengths) {
        if declarator.name.is_empty() || declarator.init.is_some() {
            let why = "a parameter has a name and no initial value";
            self.error(declarator.name, why);
        }
        let storage = self.local(declarator.name, None);
        self.bind(declarator, Kind::Scalar(storage), lengths);
    }

    pub(super) fn declare_global(&mut self, declarator: &'a Declarator<'a>) {
        let layout = self.layout(declarator);
        let init = self.constants(&layout.elements);
        let is_array = !layout.lengths.is_empty();
        let data = if is_array {
            StaticKind::Array
        } else {
            StaticKind::Scalar
        };
        let id = self.unit.data(declarator.name, data, layout.bytes);
        self.unit.symbols.statics[id].init = init;
        let storage = Storage::Global(id);
        let kind = if is_array {
            Kind::Array(storage)
        } else {
            Kind::Scalar(storage)
        };
        self.bind(declarator, kind, layout.lengths);
    }

    /// The words of a global, up to the last that has an initial value.
    fn constants(&mut self, elements: &[Element]) -> Vec<i32> {
        let mut words = vec![0; elements.last().map_or(0, |last| last.position + 1)];
        for &Element { position, value } in elements {
            if let Some(constant) = self.constant(value) {
                words[position] = constant;
            } else {
                let why = "the initial value of a global must be a constant";
                self.error(value.text, why);
            }
        }
        words
    }

    /// Returns the assignments that initialize it.
    pub(super) fn declare_local(&mut self, declarator: &'a Declarator<'a>) -> Vec<NodeId> {
        let layout = self.layout(declarator);
        let kind = self.local_storage(declarator, &layout);
        self.bind(declarator, kind, layout.lengths.clone());
        let mut initials = Vec::new();
        for &Element { position, value } in &layout.elements {
            let value = self.value(value);
            initials.push(Initial { position, value });
        }
        // A frame starts as zeros, but on a loop's later passes the elements left out must be
        // cleared again.
        if self.loops > 0 && declarator.init.is_some() {
            initials.extend(self.zeros(&layout, declarator.text));
        }
        let assign = |initial| self.initialize(declarator, kind, initial);
        initials.into_iter().map(assign).collect()
    }

    fn local_storage(&mut self, declarator: &Declarator, layout: &Layout) -> Kind {
        if layout.lengths.is_empty() {
            Kind::Scalar(self.local(declarator.name, None))
        } else if self.in_fragment && declarator.init.is_none() {
            // A fragment runs once, so its arrays can be static, where `--set` can fill them.
            let name = self.scopes.unique(declarator.name);
            let id = self.unit.data(&name, StaticKind::Array, layout.bytes);
            Kind::Array(Storage::Global(id))
        } else {
            Kind::Array(self.local(declarator.name, Some(layout.bytes)))
        }
    }

    /// A zero for each element that has no initial value.
    fn zeros(&mut self, layout: &Layout, text: &str) -> Vec<Initial> {
        if layout.words() > REFILLED {
            let why = format!("an array initialized inside a loop has at most {REFILLED} elements");
            self.error(text, why);
        }
        let given = &layout.elements;
        let mut zeros = Vec::new();
        for position in 0..layout.words().min(REFILLED) {
            let found = given.binary_search_by_key(&position, |element| element.position);
            if found.is_err() {
                let value = self.leaf(Kind::Number(0), text);
                zeros.push(Initial { position, value });
            }
        }
        zeros
    }

    /// The assignment of one initial value to the variable or array `kind`.
    fn initialize(&mut self, declarator: &Declarator, kind: Kind, initial: Initial) -> NodeId {
        let Declarator { name, text, .. } = *declarator;
        let mut target = self.leaf(kind, name);
        if let Kind::Array(_) = kind {
            let index = self.leaf(Kind::Number(initial.position as i32), name);
            let element = Kind::Index {
                stride: 4,
                element: true,
            };
            target = self.node(element, vec![target, index], name);
        }
        self.node(Kind::Assign(None), vec![target, initial.value], text)
    }
}
