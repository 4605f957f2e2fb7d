//! The names that are in scope, and what each stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lengths;
use crate::ir::tree::Kind;
use crate::support::limits;

#[derive(Clone)]
pub struct Binding {
    /// The node that the name becomes: a `Scalar`, an `Array`, or a `Number` from `--constants`.
    pub kind: Kind,
    pub lengths: Lengths,
    pub constant: bool,
    /// The value of a constant, if it is known before the program runs.
    pub value: Option<i32>,
}

type Scope<'a> = FxHashMap<&'a str, Binding>;

#[derive(Default)]
pub struct Scopes<'a> {
    globals: Scope<'a>,
    /// The current function's own scope, and then those of the blocks that are open.
    locals: Vec<Scope<'a>>,
    /// The names that the current function's three-address code has or can see.
    taken: FxHashSet<String>,
}

impl<'a> Scopes<'a> {
    pub fn open_function(&mut self) {
        self.taken = self.globals.keys().map(|&name| name.to_owned()).collect();
        self.open();
    }

    pub fn open(&mut self) {
        self.locals.push(Scope::default());
    }

    pub fn close(&mut self) {
        self.locals.pop();
    }

    pub fn is_global(&self) -> bool {
        self.locals.is_empty()
    }

    /// Binds a name in the innermost scope, and gives what it stood for there before.
    pub fn bind(&mut self, name: &'a str, binding: Binding) -> Option<Binding> {
        let scope = self.locals.last_mut().unwrap_or(&mut self.globals);
        scope.insert(name, binding)
    }

    /// Binds a name for the rest of the function.
    pub fn bind_in_function(&mut self, name: &'a str, binding: Binding) {
        let scope = self.locals.first_mut().unwrap_or(&mut self.globals);
        scope.insert(name, binding);
    }

    pub fn lookup(&self, name: &str) -> Option<&Binding> {
        self.local(name).or_else(|| self.globals.get(name))
    }

    pub fn local(&self, name: &str) -> Option<&Binding> {
        self.locals.iter().rev().find_map(|scope| scope.get(name))
    }

    /// Every name in scope.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        let locals = self.locals.iter().flat_map(Scope::keys);
        self.globals.keys().chain(locals).copied()
    }

    /// A name that another in this function has taken gets a suffix: `x_2`.
    pub fn unique(&mut self, name: &str) -> String {
        let mut unique = name.to_owned();
        if self.taken.contains(name) {
            // Among very many names the search starts late, so that it stays short.
            let first = self.taken.len().saturating_sub(1000).max(2);
            unique = (first..first + limits::STATEMENTS)
                .map(|number| format!("{name}_{number}"))
                .find(|candidate| !self.taken.contains(candidate))
                .unwrap_or_default();
        }
        self.taken.insert(unique.clone());
        unique
    }
}
