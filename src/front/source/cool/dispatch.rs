//! Dispatch. `e.f(x)` loads the table from the object's header, loads the slot of f from the table,
//! and jumps there with the object as `self`.

use super::ast::{Expr, Method};
use super::lower::{Lowering, Typed, Want};
use super::outside;
use super::types::Type;
use crate::front::source::extent::Extent;
use crate::ir::classes::{DISPATCH_ON_VOID, Slot, TABLE};
use crate::ir::tree::{Dispatch, Kind, Origin, Service, Storage};
use crate::ir::{Access, BinOp, ClassId, NodeId, Rel, Shown};
use crate::support::words::count;

/// What a built-in method does.
#[derive(Clone, Copy)]
enum Action {
    System(Service),
    Library(&'static str),
}

/// A method that takes no slot, since no class overrides it.
struct BuiltIn {
    name: &'static str,
    of: Type,
    params: &'static [Type],
    result: Type,
    action: Action,
}

const BUILT_IN: [BuiltIn; 8] = [
    BuiltIn {
        name: "out_int",
        of: Type::Io,
        params: &[Type::Int],
        result: Type::Own,
        action: Action::System(Service::Print(Shown::Number, None)),
    },
    BuiltIn {
        name: "out_string",
        of: Type::Io,
        params: &[Type::String],
        result: Type::Own,
        action: Action::System(Service::Print(Shown::Text, None)),
    },
    BuiltIn {
        name: "in_int",
        of: Type::Io,
        params: &[],
        result: Type::Int,
        action: Action::System(Service::Read),
    },
    BuiltIn {
        name: "in_string",
        of: Type::Io,
        params: &[],
        result: Type::String,
        action: Action::Library("in_string"),
    },
    BuiltIn {
        name: "abort",
        of: Type::Object,
        params: &[],
        result: Type::Object,
        action: Action::Library("abort"),
    },
    BuiltIn {
        name: "length",
        of: Type::String,
        params: &[],
        result: Type::Int,
        action: Action::Library("strlen"),
    },
    BuiltIn {
        name: "concat",
        of: Type::String,
        params: &[Type::String],
        result: Type::String,
        action: Action::Library("string_concat"),
    },
    BuiltIn {
        name: "substr",
        of: Type::String,
        params: &[Type::Int, Type::Int],
        result: Type::String,
        action: Action::Library("string_substr"),
    },
];

/// The methods of `Object` that are left out.
const LEFT_OUT: [&str; 2] = ["type_name", "copy"];

/// A dispatch whose operands are ready.
struct Ready {
    statements: Vec<NodeId>,
    object: Typed,
    args: Vec<NodeId>,
}

impl<'a> Lowering<'a, '_> {
    fn built_in(&self, name: &str, ty: Type) -> Option<&'static BuiltIn> {
        BUILT_IN
            .iter()
            .find(|method| method.name == name && self.conformance(ty, method.of).is_some())
    }

    /// Whether a method of that name in the class at hand would override a built-in one.
    pub(super) fn is_built_in(&self, name: &str) -> bool {
        self.built_in(name, Type::Own).is_some()
    }

    /// The definition that a slot leads to.
    pub(super) fn method_of(&self, slot: &Slot) -> &'a Method<'a> {
        self.hierarchy.families[slot.owner].defined[slot.method.as_str()]
    }

    pub(super) fn dispatch(
        &mut self,
        name: &'a str,
        of: Option<&str>,
        expr: &'a Expr<'a>,
        want: Want,
    ) -> Typed {
        let (at, args) = (self.at(expr.text), &expr.parts[..expr.parts.len() - 1]);
        let object = self.expression(&expr.parts[args.len()], Want::Value);
        let ty = of.map_or(object.ty, |of| self.checked_type(of));
        if ty == Type::Broken || object.ty == Type::Broken {
            return Typed {
                ty: Type::Broken,
                ..object
            };
        }
        let Some(offset) = self.conformance(object.ty, ty) else {
            return Typed::new(self.convert(object, ty), Type::Broken, at);
        };
        let hierarchy = self.hierarchy;
        let found = self
            .class_of(ty)
            .and_then(|class| Some((class, *hierarchy.families[class].methods.get(name)?)));
        let Some((class, position)) = found else {
            return match self.built_in(name, ty) {
                Some(method) => self.call_built_in(method, object, args, want, at),
                None => self.unknown_method(name, ty),
            };
        };
        let slot = &hierarchy.classes[class].tables[0].slots[position];
        let method = self.method_of(slot);
        let params: Vec<Type> = method
            .params
            .iter()
            .map(|param| self.type_of(param.type_name))
            .collect();
        let Some(Ready {
            statements,
            object,
            args,
        }) = self.prepare(name, &params, object, args, at)
        else {
            return Typed {
                ty: Type::Broken,
                ..object
            };
        };
        let result = match self.type_of(method.result) {
            Type::Own => object.ty,
            other => other,
        };
        let call = match of {
            Some(_) => self.call_directly(slot, offset as i32 + slot.shift, object, args, at),
            None => self.call_through_table(name, position, object.id, args, at),
        };
        self.then(statements, Typed::new(call, result, at), want, at)
    }

    fn unknown_method(&mut self, name: &str, ty: Type) -> Typed {
        let at = self.at(name);
        if LEFT_OUT.contains(&name) {
            return self.fail(at, outside(&format!("`{name}`")));
        }
        let (hierarchy, class) = (self.hierarchy, self.class_of(ty));
        let known = class
            .iter()
            .flat_map(|&class| self.hierarchy.families[class].methods.keys());
        let mut error = at
            .error(format!(
                "`{}` has no method `{name}`",
                self.name_of(class.map_or(ty, Type::Class))
            ))
            .suggest(name, known.map(String::as_str));
        let has_it = |&other: &ClassId| {
            class.is_some_and(|class| hierarchy.offset_of(class, other).is_some())
                && hierarchy.families[other].methods.contains_key(name)
        };
        if self.built_in(name, Type::Io).is_some() {
            error = error.help("a class has it if it `inherits IO`");
        } else if let Some(heir) = hierarchy.families.indices().find(has_it) {
            let heir = &hierarchy.classes[heir].name;
            error = error.help(format!(
                "`{heir}` has, but the declared type decides what may be called"
            ));
        }
        self.out().unit.errors.push(error);
        Typed::new(self.out().number(0, at), Type::Broken, at)
    }

    /// The arguments are evaluated from left to right, and then the object, which must not be void.
    fn prepare(
        &mut self,
        name: &str,
        params: &[Type],
        mut object: Typed,
        args: &'a [Expr<'a>],
        at: Extent,
    ) -> Option<Ready> {
        if params.len() != args.len() {
            self.fail(
                at,
                format!(
                    "`{name}` takes {}, but this call passes {}",
                    count(params.len(), "argument"),
                    args.len()
                ),
            );
            return None;
        }
        let mut values: Vec<Typed> = args
            .iter()
            .zip(params)
            .map(|(arg, &ty)| Typed::new(self.expression_as(arg, ty), ty, at))
            .collect();
        values.push(object);
        let mut statements = self.in_order(&mut values);
        object.id = self.repeatable(values.pop()?.id, &mut statements);
        if !object.is_never_void && !object.ty.is_unboxed() {
            statements.push(self.void_test(name, object));
        }
        object.is_never_void = true;
        Some(Ready {
            statements,
            object,
            args: values.iter().map(|value| value.id).collect(),
        })
    }

    /// The statements that keep values, where those after them could change or be changed by them.
    /// A call in the core tree evaluates its arguments from right to left.
    pub(super) fn in_order(&mut self, values: &mut [Typed]) -> Vec<NodeId> {
        let out = self.out();
        let last_effect = values.iter().rposition(|value| out.tree[value.id].effects);
        let last_assignment = values.iter().rposition(|value| out.tree[value.id].assigns);
        let mut statements = Vec::new();
        for (position, value) in values.iter_mut().enumerate() {
            let last = if matches!(out.kind(value.id), Kind::Scalar(..)) {
                last_assignment
                    .filter(|_| out.kind(value.id) != Kind::Scalar(Storage::Local(0), Access::WORD))
            } else {
                last_effect
            };
            if Some(position) <= last {
                value.id = out.keep(value.id, &mut statements);
            }
        }
        statements
    }

    fn void_test(&mut self, name: &str, object: Typed) -> NodeId {
        let (out, at) = (self.out(), object.at);
        let origin = Origin::Dispatch(Dispatch::VoidTest, name.to_owned());
        let (pointer, passed) = (out.duplicate(object.id), out.new_target());
        let test = out.with_number(BinOp::Compare(Rel::Ne), pointer, 0, at);
        let jump = out.node(Kind::Goto(passed), vec![test], at);
        let message = out.string(format!("{DISPATCH_ON_VOID} for {name}\n").as_bytes(), at);
        let fault = out.node(Kind::System(Service::Fault), vec![message], at);
        let children = vec![
            out.mark(jump, origin.clone()),
            out.mark(fault, origin),
            out.leaf(Kind::Label(passed), at),
        ];
        out.node(Kind::Block, children, at)
    }

    fn call_through_table(
        &mut self,
        name: &str,
        position: usize,
        object: NodeId,
        args: Vec<NodeId>,
        at: Extent,
    ) -> NodeId {
        let step = |step: Dispatch| Origin::Dispatch(step, name.to_owned());
        let header = self.out().duplicate(object);
        let table = self.word(header, TABLE, step(Dispatch::Table), at);
        let code = self.word(table, 4 * position as u32, step(Dispatch::Slot), at);
        let call = self
            .out()
            .node(Kind::CallThrough, [vec![code, object], args].concat(), at);
        self.out().mark(call, step(Dispatch::Jump))
    }

    /// Calls the code of a slot, whose `self` lies `shift` bytes past the `object`. If that returns
    /// a `SELF_TYPE`, the pointer moves back.
    pub(super) fn call_directly(
        &mut self,
        slot: &Slot,
        shift: i32,
        object: Typed,
        args: Vec<NodeId>,
        at: Extent,
    ) -> NodeId {
        let method = self.method_of(slot);
        let (function, own) = (
            self.functions[&(slot.owner, method.name)],
            self.shifted(object, shift, Type::Class(slot.owner)),
        );
        let call = self
            .out()
            .node(Kind::Call(function), [vec![own], args].concat(), at);
        let back = if self.type_of(method.result) == Type::Own {
            -shift
        } else {
            0
        };
        self.shifted(Typed::new(call, object.ty, at), back, object.ty)
    }

    fn call_built_in(
        &mut self,
        method: &BuiltIn,
        object: Typed,
        args: &'a [Expr<'a>],
        want: Want,
        at: Extent,
    ) -> Typed {
        // Printing through `self` needs no order kept, and no test.
        let is_direct = matches!(
            self.out().kind(object.id),
            Kind::Scalar(Storage::Local(0), _)
        ) && args.len() == 1
            && method.params.len() == 1;
        let ready = if is_direct {
            Some(Ready {
                statements: Vec::new(),
                object,
                args: vec![self.expression_as(&args[0], method.params[0])],
            })
        } else {
            self.prepare(method.name, method.params, object, args, at)
        };
        let Some(Ready {
            mut statements,
            object,
            mut args,
        }) = ready
        else {
            return Typed {
                ty: Type::Broken,
                ..object
            };
        };
        if method.of == Type::String {
            args.insert(0, object.id);
        }
        let id = match method.action {
            // `in_int` takes a whole line, which shows only if `in_string` may read the next.
            Action::System(Service::Read) if self.text.contains("in_string") => {
                self.resolver.call_library("in_int", args, at)
            }
            Action::System(service) => self.out().node(Kind::System(service), args, at),
            Action::Library(function) => self.resolver.call_library(function, args, at),
        };
        let value = match method.result {
            Type::Own => {
                statements.push(id);
                Typed { at, ..object }
            }
            Type::Object => {
                statements.push(id);
                Typed::new(self.out().number(0, at), Type::Object, at)
            }
            result => Typed::new(id, result, at),
        };
        self.then(statements, value, want, at)
    }
}
