//! Calls.
//!
//! A struct is passed as the address of a copy that the caller makes. A function that returns one
//! has a first parameter more, the address of the caller's room for it, and returns that.

use super::scopes::Meaning;
use super::types::{Signature, Sort, Type};
use super::{Resolver, Typed, Use};
use crate::front::source::ast::{Expr, Name};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Service};
use crate::ir::{NodeId, Shown};
use crate::support::words::count;

/// The functions that a misspelled one is compared with, besides the program's own.
const USUAL: [&str; 8] = [
    "print", "read", "printf", "scanf", "putchar", "malloc", "strlen", "strcpy",
];

impl Resolver<'_, '_> {
    pub(super) fn call(&mut self, expr: &Expr, used: Use) -> Typed {
        let (function, args) = (&expr.parts[0], &expr.parts[1..]);
        let callee = match function.name().map(|name| {
            (
                name,
                self.scopes.lookup(&name.text).map(|known| &known.meaning),
            )
        }) {
            Some((name, known @ (None | Some(Meaning::Prototype)))) => {
                let is_declared = known.is_some();
                if let Some(call) = self.built_in(name, args, used, expr.at) {
                    return call;
                }
                match self
                    .library_name(&name.text)
                    .map(|known| (known.meaning, known.ty))
                {
                    Some((Meaning::Function(id), ty)) => Typed::new(
                        self.out.leaf(Kind::Function(id), function.at),
                        ty.pointer(),
                        function.at,
                    ),
                    _ if is_declared => self.any_value(function),
                    _ => return self.unknown_function(name, args),
                }
            }
            _ => self.any_value(function),
        };
        let Some(Sort::Function(signature)) = callee.ty.pointee().map(|ty| ty.sort.clone()) else {
            return match function.name().filter(|_| !callee.ty.is_broken()) {
                Some(name) => self.fail(
                    name.at,
                    format!("`{}` is a variable here, not a function", name.text),
                ),
                None => self.mismatch(&callee, "a function"),
            };
        };
        let Some(mut children) = self.arguments(&signature, function.at, args, expr.at) else {
            return self.broken(expr.at);
        };
        let kind = match self.out.kind(callee.id) {
            Kind::Function(id) => Kind::Call(id),
            _ => {
                children.insert(0, callee.id);
                Kind::CallThrough
            }
        };
        Typed::new(
            self.out.node(kind, children, expr.at),
            signature.result.clone(),
            expr.at,
        )
    }

    /// Whether a call of the function that is `named` there passes as many arguments as it `takes`.
    pub(super) fn check_count(
        &mut self,
        named: Extent,
        takes: usize,
        passed: usize,
        at: Extent,
    ) -> bool {
        if takes != passed {
            self.out.error(
                at,
                format!(
                    "{} takes {}, but this call passes {passed}",
                    self.quote(named),
                    count(takes, "argument")
                ),
            );
        }
        takes == passed
    }

    fn arguments(
        &mut self,
        signature: &Signature,
        named: Extent,
        args: &[Expr],
        at: Extent,
    ) -> Option<Vec<NodeId>> {
        if signature
            .params
            .as_ref()
            .is_some_and(|params| !self.check_count(named, params.len(), args.len(), at))
        {
            return None;
        }
        let mut children = Vec::new();
        if signature.result.record().is_some() {
            children.push(self.room_for(&signature.result, at));
        }
        for (position, arg) in args.iter().enumerate() {
            let param = signature.params.as_ref().map(|params| &params[position]);
            let value = if param.is_some_and(|param| param.pointee().is_some()) {
                self.array(arg)
            } else {
                self.any_value(arg)
            };
            let ty = param.unwrap_or(&value.ty).clone();
            let mut passed = self.convert_implicitly(value, &ty);
            if ty.record().is_some() {
                let (copy, bytes) = (
                    self.room_for(&ty, arg.at),
                    self.records.size(&ty).unwrap_or(0),
                );
                passed = self.copy_bytes(copy, passed, bytes, arg.at);
            }
            children.push(passed);
        }
        Some(children)
    }

    /// The address of new room in the frame for a struct.
    fn room_for(&mut self, ty: &Type, at: Extent) -> NodeId {
        let bytes = self.required_size(ty, at);
        let storage = self.out.temporary(Some(bytes));
        self.out.leaf(Kind::Address(storage), at)
    }

    /// A call that becomes operations of the IR, if this is one.
    fn built_in(&mut self, name: &Name, args: &[Expr], used: Use, at: Extent) -> Option<Typed> {
        let (void, bytes) = (Type::from(Sort::Void), Type::from(Sort::Void).pointer());
        let print = |shown: Shown, end: Option<char>| Service::Print(shown, end);
        let (service, param, result) = match (&*name.text, used) {
            ("print" | "write", _) => (print(Shown::Number, Some('\n')), Some(Type::int()), void),
            ("read", _) => (Service::Read, None, Type::int()),
            ("putchar" | "__put", Use::Effect) => {
                (print(Shown::Char, None), Some(Type::int()), void)
            }
            ("puts", Use::Effect) => (print(Shown::Text, Some('\n')), Some(bytes), void),
            ("__allocate", _) => (Service::Alloc, Some(Type::int()), bytes),
            ("__receive", _) => (Service::Receive, Some(bytes), Type::int()),
            ("__exit", _) => (Service::Exit, Some(Type::int()), void),
            ("__fault", _) => (Service::Fault, Some(bytes), void),
            _ => return self.formatted(name, args, used, at),
        };
        if !self.check_count(name.at, usize::from(param.is_some()), args.len(), at) {
            return Some(self.broken(at));
        }
        let children = Vec::from_iter(param.map(|param| self.converted(&args[0], &param)));
        let id = self.out.node(Kind::System(service), children, at);
        if &*name.text == "write" && used == Use::Value {
            let zero = self.out.number(0, at);
            return Some(Typed::new(
                self.out.after(vec![id], zero, at),
                Type::int(),
                at,
            ));
        }
        Some(Typed::new(id, result, at))
    }

    fn unknown_function(&mut self, name: &Name, args: &[Expr]) -> Typed {
        let error = name.at.error(format!("unknown function `{}`", name.text));
        let error = match super::library::lacking(&name.text) {
            Some(why) => name.at.error(why),
            None => super::library::advise(
                error,
                &name.text,
                self.scopes.names(true).into_iter().chain(USUAL),
            ),
        };
        self.out.unit.errors.push(error);
        for arg in args {
            self.expression(arg);
        }
        self.broken(name.at)
    }
}
