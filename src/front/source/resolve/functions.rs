//! Functions, and the fragment that statements outside every function make.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::scopes::{Binding, Meaning};
use super::statements::{Enclosing, Named};
use super::types::{Signature, Sort, Type};
use super::varying::Lengths;
use crate::front::source::ast::{Definition, Form, Stmt};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Kind, Reason, Service, Storage};
use crate::ir::{FuncId, Link, NodeId, Operand, Pointee, StaticKind};

/// The function that is being resolved.
pub struct Current {
    pub name: Rc<str>,
    pub result: Type,
    pub is_fragment: bool,
    /// The loops and switches around the current statement, the innermost last.
    pub enclosing: Vec<Enclosing>,
    pub labels: FxHashMap<Rc<str>, Named>,
    /// The variables that point to its arrays of varying length.
    pub varying: Vec<Storage>,
    /// Where its text ends.
    pub end: usize,
    has_goto: bool,
    first_node: NodeId,
}

impl Default for Current {
    fn default() -> Self {
        Self {
            name: "main".into(),
            result: Type::int(),
            is_fragment: false,
            enclosing: Vec::new(),
            labels: FxHashMap::default(),
            varying: Vec::new(),
            end: usize::MAX,
            has_goto: false,
            first_node: NodeId::default(),
        }
    }
}

impl Current {
    pub fn is_in_loop(&self) -> bool {
        self.enclosing
            .iter()
            .any(|enclosing| matches!(enclosing, Enclosing::Loop))
    }

    /// Whether one call may come to the current statement more than once.
    pub fn may_repeat(&self) -> bool {
        self.has_goto || self.is_in_loop()
    }
}

impl Resolver<'_, '_> {
    pub(super) fn declare_function(
        &mut self,
        Definition { name, header, .. }: &Definition,
        id: FuncId,
    ) {
        let mut ty = self.type_of(header);
        // In a definition, empty brackets mean that there are no parameters.
        if let Sort::Function(signature) = &mut ty.sort
            && signature.params.is_none()
        {
            *signature = Rc::new(Signature {
                result: signature.result.clone(),
                params: Some(Vec::new()),
            });
        }
        let meaning = Meaning::Function(id);
        match self
            .scopes
            .bind(&name.text, Binding { meaning, ty })
            .map(|earlier| earlier.meaning)
        {
            None | Some(Meaning::Prototype) => {}
            Some(Meaning::Function(_)) => self.out.error(
                name.at,
                format!("the function `{}` is defined twice", name.text),
            ),
            Some(_) => self.declared_twice(name),
        }
    }

    pub(super) fn define_function(
        &mut self,
        Definition { name, header, body }: &Definition,
        at: Extent,
    ) {
        let Some(Binding {
            meaning: Meaning::Function(id),
            ty:
                Type {
                    sort: Sort::Function(signature),
                    ..
                },
        }) = self.scopes.global(&name.text).cloned()
        else {
            return;
        };
        self.begin(Current {
            name: name.text.clone(),
            result: signature.result.clone(),
            end: at.end,
            has_goto: body.iter().any(Stmt::has_goto),
            ..Current::default()
        });
        let types = signature.params.as_deref().unwrap_or_default();
        let returns_record = signature.result.record().is_some();
        if returns_record {
            self.out.local("result", None);
        }
        let params = header.declarator.parameters();
        let storages: Vec<Storage> = params
            .iter()
            .map(|param| match &param.declarator.name {
                Some(name) => self.out.local(&name.text, None),
                None => self.out.temporary(None),
            })
            .collect();
        let mut statements = Vec::new();
        for ((param, mut ty), storage) in params.iter().zip(types.iter().cloned()).zip(storages) {
            let Some(name) = &param.declarator.name else {
                continue;
            };
            if let Some(Sort::Varying(..)) = ty.pointee().map(|row| &row.sort) {
                let sizes;
                (ty, sizes) = self.with_lengths(Lengths::Computed(Vec::new()), |this| {
                    this.parameter_type(param)
                });
                statements.extend(sizes);
            }
            if ty.qualifiers.volatile && ty.record().is_none() {
                self.out.pin(storage, Reason::Volatile);
            }
            let meaning = if ty.record().is_some() {
                Meaning::Passed(storage)
            } else {
                Meaning::Variable {
                    storage,
                    reason: None,
                    value: None,
                }
            };
            self.bind(name, meaning, ty);
        }
        let has_argv = types
            .get(1)
            .and_then(|ty| ty.pointee()?.pointee())
            .is_some();
        if &*name.text == "main" && has_argv {
            self.imply_command_line();
        }
        statements.extend(self.statements(body));
        self.end(
            id,
            types.len() + usize::from(returns_record),
            statements,
            at,
        );
    }

    /// `argc` is 1, and `argv` has the program's name.
    fn imply_command_line(&mut self) {
        let to = Pointee::Static(self.out.unit.string("program"));
        let words = self.out.data("main.argv", StaticKind::Array, 8);
        let data = &mut self.out.unit.symbols.statics[words];
        (data.init, data.links) = (vec![0], vec![Link { word: 0, to }]);
        self.out.unit.implied_args =
            vec![Operand::Const(1), Operand::Static(words), Operand::Const(0)];
    }

    pub(super) fn fragment(&mut self, id: FuncId, statements: &[&Stmt]) {
        self.begin(Current {
            is_fragment: true,
            has_goto: statements.iter().any(|each| each.has_goto()),
            ..Current::default()
        });
        let mut body = Vec::new();
        for (position, statement) in statements.iter().enumerate() {
            match &statement.form {
                // A last expression with nothing to assign, as in `7 + 5`, is the fragment's value.
                Form::Expr(expr) if position + 1 == statements.len() => {
                    let last = self.effect(expr);
                    let is_result = match self.out.kind(last.id) {
                        Kind::Call(_) | Kind::CallThrough => last.ty.integer().is_some(),
                        Kind::System(Service::Print(..) | Service::Read) | Kind::Block => false,
                        _ => !self.out.tree[last.id].assigns,
                    };
                    if is_result && matches!(last.ty.sort, Sort::LongLong) {
                        self.mismatch(&last, "a number");
                    }
                    body.push(if is_result {
                        self.out.node(Kind::Return, vec![last.id], statement.at)
                    } else {
                        last.id
                    });
                }
                _ => body.push(self.statement(statement)),
            }
        }
        let whole = statements.iter().map(|each| each.at).reduce(Extent::to);
        self.end(id, 0, body, whole.unwrap_or_default());
    }

    fn begin(&mut self, function: Current) {
        self.function = Current {
            first_node: self.out.tree.nodes.next_idx(),
            ..function
        };
        self.out.begin_function();
        self.scopes.open();
    }

    fn end(&mut self, id: FuncId, params: usize, mut body: Vec<NodeId>, at: Extent) {
        self.free_varying(&mut body, self.function.first_node, at);
        self.scopes.close();
        for (name, label) in std::mem::take(&mut self.function).labels {
            if !label.is_placed {
                self.out
                    .error(label.first_seen, format!("unknown label `{name}`"));
            }
        }
        let body = self.out.sequence(body, at);
        self.out.define_function(id, params, body);
    }
}
