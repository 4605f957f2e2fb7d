//! The library, which is written in C. Each of its functions and variables joins the program when
//! it is first named, and has scopes of its own, so that the program's names and its do not meet.

use std::cell::OnceCell;
use std::mem;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::scopes::{Binding, Meaning, Scopes};
use super::types::Type;
use crate::front::source::ast::{Class, Form, Name, Stmt};
use crate::front::source::builder::Owner;
use crate::front::source::c::{self, words};
use crate::front::source::extent::Extent;
use crate::ir::tree::Kind;
use crate::ir::{FuncId, NodeId};
use crate::support::error::Diagnostic;

const OF_FLOATS: [&str; 14] = [
    "sqrt", "pow", "fabs", "floor", "ceil", "round", "sin", "cos", "tan", "exp", "log", "log2",
    "log10", "atof",
];

const OF_TIME: [&str; 3] = ["time", "clock", "sleep"];

const OTHERS: [&str; 15] = [
    "fopen", "fclose", "fread", "fwrite", "fseek", "feof", "ungetc", "system", "getch", "clrscr",
    "setjmp", "longjmp", "signal", "vprintf", "getenv",
];

/// Why a well-known function is not there, if it is one.
pub fn lacking(name: &str) -> Option<String> {
    if OF_FLOATS.contains(&name) {
        Some(format!("`{name}`: {}", words::outside(words::FLOATS)))
    } else if OF_TIME.contains(&name) {
        Some(format!(
            "rastep's library has no `{name}`, so that all runs are alike; use a constant"
        ))
    } else {
        OTHERS
            .contains(&name)
            .then(|| format!("rastep's library has no `{name}`"))
    }
}

/// Adds to the error about an unknown name the header that defines it, or else the nearest name.
pub fn advise<'a>(
    error: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match c::header_defining(name) {
        Some(header) => error.help(format!("`#include <{header}>` defines it")),
        None => error.suggest(name, known),
    }
}

#[derive(Default)]
pub struct Library {
    /// Whether it is the library's code that is being resolved.
    pub is_open: bool,
    /// Its scopes, or the program's while it is open.
    scopes: Scopes,
    declarations: OnceCell<Rc<[Stmt]>>,
    /// The functions that are named and still to be resolved, by their positions among those.
    waiting: Vec<usize>,
    /// The functions that the program declares, and that nobody defines.
    undefined: FxHashMap<Rc<str>, FuncId>,
}

impl Library {
    fn declarations(&self) -> Rc<[Stmt]> {
        self.declarations
            .get_or_init(|| c::library().into())
            .clone()
    }
}

/// The storage class with which a statement declares a name, if it does.
fn declares(statement: &Stmt, name: &str) -> Option<Class> {
    let is_it = |own: &Name| *own.text == *name;
    match &statement.form {
        Form::Define(definition) => {
            is_it(&definition.name).then_some(definition.header.specifiers.class)
        }
        Form::Declare(declaration) => declaration
            .declarators
            .iter()
            .any(|each| each.name.as_ref().is_some_and(is_it))
            .then_some(Class::Static),
        _ => None,
    }
}

impl Resolver<'_, '_> {
    /// What a name means in the library, unless it is `static` there and the program asks. The
    /// program's own function takes its place, even one that is still to be declared.
    pub(super) fn library_name(&mut self, name: &str) -> Option<Binding> {
        let mut binding = self.link(name, self.library.is_open)?;
        if let Some(&own) = self.defined.get(name).filter(|_| !self.library.is_open) {
            binding.meaning = Meaning::Function(own);
        }
        Some(binding)
    }

    /// A call that the program does not spell out.
    pub fn call_library(&mut self, name: &str, args: Vec<NodeId>, at: Extent) -> NodeId {
        match self.link(name, true).map(|binding| binding.meaning) {
            Some(Meaning::Function(id)) => self.out.node(Kind::Call(id), args, at),
            _ => {
                self.fail(at, format!("rastep's library has no `{name}`"))
                    .id
            }
        }
    }

    fn link(&mut self, name: &str, sees_statics: bool) -> Option<Binding> {
        let declarations = self.library.declarations();
        let is_visible = |statement: &Stmt| {
            declares(statement, name).is_some_and(|class| sees_statics || class != Class::Static)
        };
        let position = declarations.iter().position(is_visible)?;
        self.in_library(|this| {
            match &declarations[position].form {
                _ if this.scopes.global(name).is_some() => {}
                Form::Define(definition) => {
                    let id = this.out.declare_function(name, Owner::Library);
                    this.declare_function(definition, id);
                    this.library.waiting.push(position);
                }
                Form::Declare(declaration) => _ = this.declaration(declaration),
                _ => {}
            }
            this.scopes.global(name).cloned()
        })
    }

    /// Does something at the top level of the library.
    fn in_library<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_open = mem::replace(&mut self.library.is_open, true);
        if !was_open {
            mem::swap(&mut self.scopes, &mut self.library.scopes);
        }
        let locals = self.scopes.leave_function();
        let result = work(self);
        self.scopes.return_to(locals);
        if !was_open {
            mem::swap(&mut self.scopes, &mut self.library.scopes);
        }
        self.library.is_open = was_open;
        result
    }

    /// Resolves the functions of the library that have been named, and those that they name.
    pub fn define_library(&mut self) {
        while let Some(position) = self.library.waiting.pop() {
            if let Form::Define(definition) = &self.library.declarations()[position].form {
                self.in_library(|this| this.define_function(definition, Extent::default()));
            }
        }
    }

    /// The function that a prototype of type `ty` stands for, with its true type.
    pub(super) fn declared_function(&mut self, name: &Name, ty: Type) -> (FuncId, Type) {
        if let Some(&own) = self
            .defined
            .get(&name.text)
            .filter(|_| !self.library.is_open)
        {
            return (own, ty);
        }
        if let Some(Binding {
            meaning: Meaning::Function(id),
            ty,
        }) = self.library_name(&name.text)
        {
            return (id, ty);
        }
        if !self.is_unevaluated {
            let why =
                lacking(&name.text).unwrap_or(format!("the function `{}` is undefined", name.text));
            self.out.unit.forbid_running(name.at.span(), why);
        }
        let known = self.library.undefined.entry(name.text.clone());
        (
            *known.or_insert_with(|| self.out.declare_function(&name.text, Owner::Nobody)),
            ty,
        )
    }
}
