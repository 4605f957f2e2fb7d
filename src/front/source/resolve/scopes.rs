//! The names that are in scope, and what each stands for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::types::Type;
use crate::ir::FuncId;
use crate::ir::tree::{Reason, Storage};

#[derive(Clone)]
pub enum Meaning {
    Variable {
        storage: Storage,
        /// Why it is static data, if it is.
        reason: Option<Reason>,
        /// The value of a `const`, if that is known before the program runs.
        value: Option<i32>,
    },
    /// A struct that is a parameter, or an array of varying length. The variable has its address.
    Passed(Storage),
    /// One of an `enum`, or from `--constants`.
    Constant(i32),
    Function(FuncId),
    /// A function that is declared and not defined: the library's, or nobody's.
    Prototype,
    Type,
}

#[derive(Clone)]
pub struct Binding {
    pub meaning: Meaning,
    pub ty: Type,
}

#[derive(Default)]
pub struct Scope {
    names: FxHashMap<Rc<str>, Binding>,
    /// The types that go by `struct name`, `union name` and `enum name`.
    tags: FxHashMap<Rc<str>, Type>,
}

#[derive(Default)]
pub struct Scopes {
    globals: Scope,
    /// The current function's own scope, and then those of the blocks that are open.
    locals: Vec<Scope>,
}

impl Scopes {
    pub fn open(&mut self) {
        self.locals.push(Scope::default());
    }

    pub fn close(&mut self) {
        self.locals.pop();
    }

    /// Puts the local scopes aside, until `return_to`.
    pub fn leave_function(&mut self) -> Vec<Scope> {
        std::mem::take(&mut self.locals)
    }

    pub fn return_to(&mut self, locals: Vec<Scope>) {
        self.locals = locals;
    }

    pub fn is_global(&self) -> bool {
        self.locals.is_empty()
    }

    fn innermost(&mut self) -> &mut Scope {
        self.locals.last_mut().unwrap_or(&mut self.globals)
    }

    fn inside_out(&self) -> impl Iterator<Item = &Scope> {
        self.locals.iter().rev().chain([&self.globals])
    }

    /// Binds a name in the innermost scope, and gives what it stood for there before.
    pub fn bind(&mut self, name: &Rc<str>, binding: Binding) -> Option<Binding> {
        self.innermost().names.insert(name.clone(), binding)
    }

    /// Binds a name for the rest of the function.
    pub fn bind_in_function(&mut self, name: &Rc<str>, binding: Binding) {
        self.locals
            .first_mut()
            .unwrap_or(&mut self.globals)
            .names
            .insert(name.clone(), binding);
    }

    pub fn lookup(&self, name: &str) -> Option<&Binding> {
        self.inside_out().find_map(|scope| scope.names.get(name))
    }

    pub fn global(&self, name: &str) -> Option<&Binding> {
        self.globals.names.get(name)
    }

    pub fn bind_tag(&mut self, tag: &Rc<str>, ty: Type) {
        self.innermost().tags.insert(tag.clone(), ty);
    }

    /// The type with a tag, in any scope or only in the innermost.
    pub fn tagged(&self, tag: &str, only_innermost: bool) -> Option<Type> {
        let searched = if only_innermost { 1 } else { usize::MAX };
        self.inside_out()
            .take(searched)
            .find_map(|scope| scope.tags.get(tag).cloned())
    }

    /// The names in scope that are functions, or else those that are not.
    pub fn names(&self, of_functions: bool) -> Vec<&str> {
        let mut names = Vec::new();
        for (name, binding) in self.inside_out().flat_map(|scope| &scope.names) {
            if matches!(binding.meaning, Meaning::Function(_) | Meaning::Prototype) == of_functions
            {
                names.push(&**name);
            }
        }
        names
    }
}
