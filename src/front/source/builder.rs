//! The core tree under construction. Each source language lowers its typed program through this.

use std::mem;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::extent::Extent;
use super::translate::translate;
use crate::front::unit::{Unit, link};
use crate::ir::tree::{
    Kind, Node, Origin, Reason, Resident, Routine, Service, Storage, Symbol, Target, Tree,
};
use crate::ir::{Access, BinOp, FuncId, NodeId, Pointee, Program, Shown, StaticId, StaticKind};
use crate::support::error::Result;
use crate::support::limits;

/// Whose a function is. The program has them in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    User,
    Library,
    /// It is declared and never defined.
    Nobody,
}

struct Function {
    name: String,
    owner: Owner,
    routine: Option<Routine>,
}

/// What the routine at hand has so far.
#[derive(Default)]
struct Draft {
    symbols: Vec<Symbol>,
    residents: Vec<Resident>,
    /// The names of those.
    resident_names: FxHashSet<String>,
    /// The names that its three-address code has.
    taken: FxHashSet<String>,
    temporaries: usize,
}

pub struct Builder<'o> {
    pub unit: Unit<'o>,
    pub tree: Tree,
    /// The names of the static data that every routine can see.
    pub global_names: FxHashSet<String>,
    /// In the order in which they are first named. `finish` numbers them anew.
    functions: IndexVec<FuncId, Function>,
    draft: Draft,
    targets: Target,
}

impl<'o> Builder<'o> {
    pub fn new(unit: Unit<'o>) -> Self {
        Self {
            unit,
            tree: Tree::default(),
            global_names: FxHashSet::default(),
            functions: IndexVec::new(),
            draft: Draft::default(),
            targets: 0,
        }
    }

    pub fn error(&mut self, at: Extent, message: impl Into<String>) {
        self.unit.error(at.span(), message);
    }

    pub fn kind(&self, id: NodeId) -> Kind {
        self.tree[id].kind
    }

    pub fn node(&mut self, kind: Kind, children: Vec<NodeId>, at: Extent) -> NodeId {
        let assigns = matches!(kind, Kind::Assign(_) | Kind::Step { .. })
            || children.iter().any(|&child| self.tree[child].assigns);
        let effects = assigns
            || matches!(
                kind,
                Kind::Call(_) | Kind::CallThrough | Kind::System(_) | Kind::Loop { .. }
            )
            || kind.access().is_some_and(|access| access.volatile)
            || children.iter().any(|&child| self.tree[child].effects);
        self.tree.nodes.push(Node {
            kind,
            children,
            span: at.span(),
            effects,
            assigns,
        })
    }

    pub fn leaf(&mut self, kind: Kind, at: Extent) -> NodeId {
        self.node(kind, Vec::new(), at)
    }

    pub fn number(&mut self, value: i32, at: Extent) -> NodeId {
        self.leaf(Kind::Number(value), at)
    }

    /// `lhs op rhs`, for a constant `rhs`.
    pub fn with_number(&mut self, op: BinOp, lhs: NodeId, rhs: i32, at: Extent) -> NodeId {
        let rhs = self.number(rhs, at);
        self.node(Kind::Binary(op), vec![lhs, rhs], at)
    }

    pub fn assign(&mut self, target: NodeId, value: NodeId, at: Extent) -> NodeId {
        self.node(Kind::Assign(None), vec![target, value], at)
    }

    /// Says what a node was in the source.
    pub fn mark(&mut self, id: NodeId, origin: Origin) -> NodeId {
        self.tree.origins.insert(id, origin);
        id
    }

    /// One node for a row of statements.
    pub fn sequence(&mut self, statements: Vec<NodeId>, at: Extent) -> NodeId {
        match statements[..] {
            [only] => only,
            _ => self.node(Kind::Block, statements, at),
        }
    }

    /// `value`, once the `statements` have run.
    pub fn after(&mut self, statements: Vec<NodeId>, value: NodeId, at: Extent) -> NodeId {
        if statements.is_empty() {
            return value;
        }
        let first = self.sequence(statements, at);
        self.node(Kind::Comma, vec![first, value], at)
    }

    /// The same expression again.
    pub fn duplicate(&mut self, id: NodeId) -> NodeId {
        let mut node = self.tree[id].clone();
        for child in &mut node.children {
            *child = self.duplicate(*child);
        }
        let copy = self.tree.nodes.push(node);
        match self.tree.origins.get(&id) {
            Some(origin) => self.mark(copy, origin.clone()),
            None => copy,
        }
    }

    /// Adds to `statements` one that keeps a value in a new variable, and gives that variable. A
    /// constant needs none.
    pub fn keep(&mut self, value: NodeId, statements: &mut Vec<NodeId>) -> NodeId {
        if matches!(
            self.kind(value),
            Kind::Number(_) | Kind::Address(_) | Kind::Function(_)
        ) {
            return value;
        }
        let at = self.tree[value].span.clone().into();
        let variable = Kind::Scalar(self.temporary(None), Access::WORD);
        let target = self.leaf(variable, at);
        statements.push(self.assign(target, value, at));
        self.leaf(variable, at)
    }

    pub fn print(&mut self, value: NodeId, shown: Shown, end: Option<char>, at: Extent) -> NodeId {
        self.node(Kind::System(Service::Print(shown, end)), vec![value], at)
    }

    /// The address of a string. One that has no spelling in three-address code becomes an array.
    pub fn string(&mut self, bytes: &[u8], at: Extent) -> NodeId {
        let is_plain = |text: &&str| {
            text.chars()
                .all(|c| !c.is_control() || c == '\n' || c == '\t')
        };
        let id = match str::from_utf8(bytes).ok().filter(is_plain) {
            Some(text) => self.unit.string(text),
            None => {
                let id = self.data("string.", StaticKind::Array, bytes.len() as u32 + 1);
                let word = |chunk: &[u8]| {
                    chunk
                        .iter()
                        .rev()
                        .fold(0, |word, &byte| word << 8 | i32::from(byte))
                };
                self.unit.symbols.statics[id].init = bytes.chunks(4).map(word).collect();
                id
            }
        };
        self.leaf(Kind::Address(Storage::Global(id)), at)
    }

    /// New static data. It gets a number after its name if that is taken, or ends in a dot.
    pub fn data(&mut self, name: &str, kind: StaticKind, bytes: u32) -> StaticId {
        let mut name = name.to_owned();
        if name.ends_with('.') || self.unit.known_static(&name).is_some() {
            name = format!(
                "{}.{}",
                name.trim_end_matches('.'),
                self.unit.symbols.statics.len()
            );
        }
        self.unit
            .data(&name, kind, bytes.max(1).next_multiple_of(4))
    }

    pub fn new_target(&mut self) -> Target {
        self.targets += 1;
        self.targets
    }

    /// A name that another in this routine has taken gets a suffix: `x_2`.
    pub fn unique(&mut self, name: &str) -> String {
        let taken = &mut self.draft.taken;
        let is_free = |name: &str| !taken.contains(name) && !self.global_names.contains(name);
        let mut unique = name.to_owned();
        if !is_free(name) {
            // Among very many names the search starts late, so that it stays short.
            let first = (taken.len() + self.global_names.len())
                .saturating_sub(1000)
                .max(2);
            unique = (first..first + limits::STATEMENTS)
                .map(|number| format!("{name}_{number}"))
                .find(|candidate| is_free(candidate))
                .unwrap_or_default();
        }
        taken.insert(unique.clone());
        unique
    }

    /// A new symbol of the routine: an array or a struct of so many bytes, or else a scalar.
    pub fn local(&mut self, name: &str, bytes: Option<u32>) -> Storage {
        let name = self.unique(name);
        let bytes = bytes.map(|bytes| bytes.max(1).next_multiple_of(4));
        self.draft.symbols.push(Symbol {
            name,
            bytes,
            of_words: false,
            is_pinned: false,
        });
        Storage::Local(self.draft.symbols.len() - 1)
    }

    pub fn array_of_words(&mut self, name: &str, bytes: u32) -> Storage {
        let (position, storage) = (self.draft.symbols.len(), self.local(name, Some(bytes)));
        self.draft.symbols[position].of_words = true;
        storage
    }

    /// One that the program does not name.
    pub fn temporary(&mut self, bytes: Option<u32>) -> Storage {
        self.draft.temporaries += 1;
        self.local(&format!("tmp{}", self.draft.temporaries), bytes)
    }

    pub fn name_of(&self, storage: Storage) -> &str {
        match storage {
            Storage::Global(id) => &self.unit.symbols.statics[id].name,
            Storage::Local(index) => &self.draft.symbols[index].name,
        }
    }

    /// Makes a variable live in memory, and notes the first reason for that.
    pub fn pin(&mut self, storage: Storage, reason: Reason) {
        if let Storage::Local(index) = storage {
            self.draft.symbols[index].is_pinned = true;
        }
        let name = self.name_of(storage).to_owned();
        self.note_resident(name, reason);
    }

    pub fn note_resident(&mut self, name: String, reason: Reason) {
        if self.draft.resident_names.insert(name.clone()) {
            self.draft.residents.push(Resident { name, reason });
        }
    }

    pub fn declare_function(&mut self, name: &str, owner: Owner) -> FuncId {
        self.functions.push(Function {
            name: name.to_owned(),
            owner,
            routine: None,
        })
    }

    /// Ends the routine at hand, whose first symbols are its `params`.
    pub fn define_function(&mut self, id: FuncId, params: usize, body: NodeId) {
        let Draft {
            symbols, residents, ..
        } = mem::take(&mut self.draft);
        let name = self.functions[id].name.clone();
        self.functions[id].routine = Some(Routine {
            name,
            params,
            symbols,
            residents,
            body,
            steps: Vec::new(),
        });
    }

    /// Forgets the symbols that the declarations outside every routine have made.
    pub fn begin_function(&mut self) {
        self.draft = Draft::default();
    }

    /// Translates the tree to three-address code.
    pub fn finish(mut self) -> Result<Program> {
        self.unit.check()?;
        self.number_functions();
        translate(&mut self.tree, &mut self.unit)?;
        Ok(Program {
            tree: Some(Arc::new(self.tree)),
            ..link(self.unit)?
        })
    }

    /// Puts the functions in the order of their owners.
    fn number_functions(&mut self) {
        let mut numbers: IndexVec<FuncId, FuncId> = self.functions.indices().collect();
        let mut functions: Vec<(FuncId, Function)> = mem::take(&mut self.functions)
            .into_iter_enumerated()
            .collect();
        functions.sort_by_key(|(_, function)| function.owner);
        for (
            old,
            Function {
                mut name,
                owner,
                routine,
            },
        ) in functions
        {
            while self.unit.known_function(&name).is_some() {
                name = format!("library.{name}");
            }
            numbers[old] = self.unit.callee(&name);
            self.unit.library += usize::from(owner == Owner::Library);
            self.tree
                .routines
                .extend(routine.map(|routine| Routine { name, ..routine }));
        }
        for node in &mut self.tree.nodes {
            if let Kind::Call(id) | Kind::Function(id) = &mut node.kind {
                *id = numbers[*id];
            }
        }
        for link in self
            .unit
            .symbols
            .statics
            .iter_mut()
            .flat_map(|data| &mut data.links)
        {
            if let Pointee::Function(id) = &mut link.to {
                *id = numbers[*id];
            }
        }
    }
}
