//! Prints three-address code in a spelling that reads back as the same program.

use std::borrow::Cow;
use std::fmt::Write;

use super::{
    Address, Class, Form, Function, Label, Op, Operand, Program, Shown, StaticKind, StmtId, Var,
};
use crate::support::words::join;

/// Words that the reader of three-address code would not take for a name everywhere.
pub const RESERVED: [&str; 19] = [
    "and", "or", "not", "minus", "uminus", "mod", "true", "false", "goto", "then", "else", "call",
    "lcall", "alloc", "read", "bool", "text", "words", "jmp",
];

/// A name, in backquotes if it needs them.
pub fn quoted(name: &str) -> Cow<'_, str> {
    let body = name.strip_prefix(['%', '$']).unwrap_or(name);
    let plain = body.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && body
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_' || c == '.')
        && !body.ends_with('.')
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name));
    if plain {
        name.into()
    } else {
        format!("`{name}`").into()
    }
}

/// A string constant with its quotes and escapes.
pub fn literal(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n")
            .replace('\t', "\\t")
    )
}

/// Prints the operations of one function; `name` says how a variable is written.
pub struct Printer<'a, V> {
    pub function: &'a Function,
    pub name: &'a dyn Fn(V) -> String,
}

impl<V: Copy> Printer<'_, V> {
    pub fn operand(&self, operand: Operand<V>) -> String {
        let symbols = &self.function.symbols;
        match operand {
            Operand::Var(var) => (self.name)(var),
            Operand::Const(value) => value.to_string(),
            Operand::Named(id, _) => symbols.constants[id].clone(),
            Operand::Static(id) if symbols.statics[id].kind == StaticKind::Text => {
                literal(&symbols.statics[id].name)
            }
            Operand::Static(id) => format!("&{}", quoted(&symbols.statics[id].name)),
            Operand::Local(id) => format!("&{}", quoted(&self.function.locals[id].name)),
            Operand::Staged(depth) => format!("param{}", depth.index() + 1),
        }
    }

    fn address(&self, address: Address<V>) -> String {
        let (base, index) = (self.operand(address.base), self.operand(address.index));
        let bare = base.strip_prefix('&').unwrap_or(&base);
        let plain = matches!(address.index, Operand::Const(0));
        match address.form {
            Form::Scalar => bare.to_owned(),
            Form::Bytes | Form::Words if bare == "M" || bare.eq_ignore_ascii_case("mem") => {
                format!("({bare})[{index}]")
            }
            Form::Bytes | Form::Words => format!("{bare}[{index}]"),
            Form::Memory if plain => format!("M[{base}]"),
            Form::Memory => format!("M[{base} + {index}]"),
            Form::Pointer if plain => format!("*{base}"),
            Form::Pointer => format!("*({base} + {index})"),
        }
    }

    pub fn label(&self, label: Label) -> String {
        let name = &self.function.labels[label].name;
        if name.bytes().all(|byte| byte.is_ascii_digit()) {
            format!("({name})")
        } else {
            quoted(name).into()
        }
    }

    fn call(&self, callee: &str, args: &[Operand<V>]) -> String {
        match args {
            [Operand::Staged(_), ..] => format!("call {callee}, {}", args.len()),
            _ => format!(
                "call {callee}({})",
                join(args.iter().map(|&arg| self.operand(arg)), ", ")
            ),
        }
    }

    pub fn op(&self, op: &Op<V>) -> String {
        let value = |operand: Operand<V>| self.operand(operand);
        let assign = self.function.symbols.assign;
        let right = match *op {
            Op::Label(label) => format!("LABEL {}", self.label(label)),
            Op::Nop => "nop".into(),
            Op::Copy { src, .. } => value(src),
            Op::Unary {
                op,
                src: src @ Operand::Const(_),
                ..
            } => format!("{}({})", op.symbol(), value(src)),
            Op::Unary { op, src, .. } => format!("{}{}", op.symbol(), value(src)),
            Op::Binary { op, lhs, rhs, .. } => {
                format!("{} {} {}", value(lhs), op.symbol(), value(rhs))
            }
            Op::Load { from, .. } => self.address(from),
            Op::Store { to, src } => format!("{} {assign} {}", self.address(to), value(src)),
            Op::AddressOf { of, .. } => format!("&{}", self.address(of)),
            Op::Jump(label) => format!("goto {}", self.label(label)),
            Op::Branch {
                rel,
                lhs,
                rhs,
                then,
                otherwise,
            } => {
                let rest = otherwise
                    .map(|label| format!(" else goto {}", self.label(label)))
                    .unwrap_or_default();
                format!(
                    "if {} {} {} goto {}{rest}",
                    value(lhs),
                    rel.symbol(),
                    value(rhs),
                    self.label(then)
                )
            }
            Op::Arg { src, reversed, .. } => {
                format!("{} {}", if reversed { "ARG" } else { "param" }, value(src))
            }
            Op::Call {
                callee, ref args, ..
            } => self.call(&quoted(&self.function.symbols.functions[callee]), args),
            Op::Return(None) => "return".into(),
            Op::Return(Some(src)) => format!("return {}", value(src)),
            Op::Print {
                src: Operand::Staged(_),
                end: Some(_),
                ..
            } => "call print, 1".into(),
            Op::Print {
                src: Operand::Staged(_),
                shown,
                ..
            } => match shown {
                Shown::Number => "call _PrintInt, 1".into(),
                Shown::Bool => "call _PrintBool, 1".into(),
                Shown::Text => "call _PrintString, 1".into(),
            },
            Op::Print { src, shown, end } => {
                let kind = ["", "bool ", "text "][shown as usize];
                let (word, rest) = end.map_or(("put", ""), |end| {
                    ("print", if end == '\n' { "" } else { "," })
                });
                format!("{word} {kind}{}{rest}", value(src))
            }
            Op::Read { dst } => return format!("read {}", (self.name)(dst)),
            Op::Alloc {
                size: Operand::Staged(_),
                ..
            } => "call _Alloc, 1".into(),
            Op::Alloc { size, words, .. } => {
                format!("alloc {}{}", value(size), if words { " words" } else { "" })
            }
            Op::Halt => "halt".into(),
        };
        match op.def() {
            Some(dst) => format!("{} {assign} {right}", (self.name)(dst)),
            None => right,
        }
    }
}

impl Function {
    /// A variable as code mentions it: `M[a]` once it is spilled.
    pub fn spelled(&self, var: Var) -> String {
        match self.class(var) {
            Class::Memory => format!("M[{}]", quoted(self.name_of(var))),
            _ => quoted(self.name_of(var)).into(),
        }
    }

    /// Statement `at` in our own spelling.
    pub fn canonical(&self, at: usize) -> String {
        Printer {
            function: self,
            name: &|var| self.spelled(var),
        }
        .op(&self.stmts[at].op)
    }

    /// Statement `at`, in the user's spelling while that is still true.
    pub fn text(&self, at: usize) -> String {
        let stmt = &self.stmts[at];
        if stmt.verbatim {
            self.written[stmt.written].text.clone()
        } else {
            self.canonical(at)
        }
    }

    /// The labels that stand in front of a statement rather than being one, sorted by position.
    pub fn prefixes(&self) -> Vec<(StmtId, Label)> {
        let mut is_statement = vec![false; self.labels.len()];
        for stmt in &self.stmts {
            if let Op::Label(label) = stmt.op {
                is_statement[label.index()] = true;
            }
        }
        let all = self
            .labels
            .iter()
            .enumerate()
            .filter(|&(index, _)| !is_statement[index]);
        let mut prefixes: Vec<_> = all
            .map(|(index, label)| (label.at, Label::new(index)))
            .collect();
        prefixes.sort_unstable();
        prefixes
    }

    /// The function with `lines` for its body; `position` says on which line a label stands.
    pub fn listing(
        &self,
        params: Option<String>,
        lines: &[String],
        position: impl Fn(Label) -> usize,
    ) -> String {
        let mut text = params
            .as_ref()
            .map(|params| format!("func {}({params}):\n", quoted(&self.name)))
            .unwrap_or_default();
        for local in &self.locals {
            let _ = match local.scalar {
                true => writeln!(text, "    local {}", quoted(&local.name)),
                false => writeln!(text, "    DEC {} {}", quoted(&local.name), local.bytes),
            };
        }
        let mut labels = self
            .prefixes()
            .into_iter()
            .map(|(_, label)| label)
            .peekable();
        for at in 0..=lines.len() {
            while let Some(label) = labels.next_if(|&label| position(label) <= at) {
                let name = &self.labels[label].name;
                let number = name.bytes().all(|byte| byte.is_ascii_digit());
                let _ = writeln!(
                    text,
                    "{}:",
                    if number {
                        Cow::from(&**name)
                    } else {
                        quoted(name)
                    }
                );
            }
            if let Some(line) = lines.get(at) {
                let _ = writeln!(text, "    {line}");
            }
        }
        text + if params.is_some() { "endfunc\n" } else { "" }
    }
}

impl Program {
    /// The lines that declare static data and say how indices count.
    pub fn declarations(&self) -> String {
        let mut text = String::new();
        let in_words = |op: &Op<Var>| matches!(op, Op::Load { from: at, .. } | Op::Store { to: at, .. } | Op::AddressOf { of: at, .. } if at.form == Form::Words);
        if self
            .functions
            .iter()
            .flat_map(|function| &function.stmts)
            .any(|stmt| in_words(&stmt.op))
        {
            text += "index: words\n";
        }
        let named: Vec<_> = self
            .symbols
            .constants
            .iter()
            .filter(|name| quoted(name) == name.as_str())
            .collect();
        if !named.is_empty() {
            let _ = writeln!(text, "constants: {}", join(named, " "));
        }
        for data in &self.symbols.statics {
            let size = match data.kind {
                StaticKind::Text => continue,
                StaticKind::Scalar => String::new(),
                StaticKind::Array => format!("[{}]", data.bytes),
                StaticKind::Unsized => "[]".into(),
            };
            let init = if data.init.is_empty() {
                String::new()
            } else {
                format!(" = {}", join(&data.init, ", "))
            };
            let _ = writeln!(text, "global {}{size}{init}", quoted(&data.name));
        }
        text
    }

    /// The whole program before allocation.
    pub fn listing(&self) -> String {
        let mut text = self.declarations();
        let entry = &self.functions[self.entry];
        if !self.registers.is_empty() {
            let _ = writeln!(text, "registers: {}", self.registers.join(" "));
        }
        if let Some(names) = &self.caller_saved {
            let _ = writeln!(text, "caller-saved: {}", names.join(" "));
        }
        if entry.results_at_return {
            let _ = writeln!(
                text,
                "live-out: {}",
                join(entry.results.iter().map(|&var| entry.name_of(var)), " ")
            );
        }
        for (index, function) in self.functions.iter().enumerate() {
            let params = join(
                function.params.iter().map(|&var| function.spelled(var)),
                ", ",
            );
            let lines: Vec<String> = (0..function.stmts.len())
                .map(|at| function.canonical(at))
                .collect();
            text += &function.listing(
                (self.fragment != Some(index)).then_some(params),
                &lines,
                |label| function.target(label),
            );
        }
        text
    }
}
