//! Programs as three-address code: functions, statements and the names in them.

pub mod data;
mod edit;
mod op;
pub mod print;
pub mod tree;

use std::sync::Arc;

pub use edit::{Edited, Editor};
pub use op::{Address, BinOp, Form, Op, Operand, Rel, Shown, UnOp};

use crate::support::error::{Diagnostic, Error, Result, Span};

macro_rules! index {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index! {
    /// A variable, and so a node of the interference graph. The user's are numbered in the order of
    /// their names.
    Var,
    /// One of the k registers.
    Reg,
    Label, FuncId, StaticId, LocalId, ConstId, NodeId
}

/// Where an allocator may keep a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ordinary,
    /// A spill temporary: it must have a register.
    Temporary,
    /// Spilled: it lives in its memory home, and is no node of the graph.
    Memory,
    /// A register that the program names: a precolored node.
    Named(Reg),
    /// A register that only the calling convention mentions.
    Hidden(Reg),
    /// A node of a bare graph that stands for a register which is never handed out.
    Reserved,
}

#[derive(Clone, Debug, PartialEq)]
pub struct VarInfo {
    pub name: Arc<str>,
    pub class: Class,
    /// The user's variable that this one is a part of, or itself.
    pub root: Var,
}

/// Why a statement or an instruction exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Own,
    Reload,
    Spill,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub op: Op<Var>,
    /// The statement of the input that this one comes from.
    pub written: u32,
    pub role: Role,
    /// Whether the user's own spelling still says what it does.
    pub verbatim: bool,
}

/// A statement as the user wrote it.
#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    pub number: u32,
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LabelInfo {
    /// Statement numbers that are jumped to have names of digits only.
    pub name: Arc<str>,
    /// The statement it marks, which may be one past the last.
    pub at: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    pub name: String,
    pub bytes: u32,
    pub scalar: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StaticKind {
    Scalar,
    Array,
    /// An array whose size the program does not state.
    Unsized,
    /// A string; its name is its text.
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Static {
    pub name: String,
    pub kind: StaticKind,
    pub bytes: u32,
    pub init: Vec<i32>,
}

/// The names that all functions share.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbols {
    /// The defined functions in order, then those that are only called.
    pub functions: Vec<String>,
    pub statics: Vec<Static>,
    pub constants: Vec<String>,
    /// How the user writes an assignment, so that our lines look like theirs.
    pub assign: &'static str,
}

/// An exercise that gives the interference graph and no code.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BareGraph {
    pub edges: Vec<(Var, Var)>,
    pub copies: Vec<(Var, Var)>,
    /// Appel's `K`: the nodes numbered below it are registers.
    pub k: Option<u16>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    pub name: String,
    pub vars: Vec<VarInfo>,
    pub params: Vec<Var>,
    /// Names that may be read before they are written, with the values they get at entry.
    pub inputs: Vec<(Var, Operand<Var>)>,
    /// Names that are live where the code runs off its end or halts.
    pub results: Vec<Var>,
    /// Whether they are live at a `return` too, as they are when the user lists them.
    pub results_at_return: bool,
    pub stmts: Vec<Stmt>,
    pub labels: Vec<LabelInfo>,
    pub locals: Vec<Local>,
    pub graph: Option<Arc<BareGraph>>,
    pub written: Arc<[Written]>,
    pub symbols: Arc<Symbols>,
}

impl Function {
    pub fn name_of(&self, var: Var) -> &str {
        &self.vars[var.index()].name
    }

    pub fn class(&self, var: Var) -> Class {
        self.vars[var.index()].class
    }

    pub fn root(&self, var: Var) -> Var {
        self.vars[var.index()].root
    }

    pub fn all_vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.vars.len()).map(Var::new)
    }

    pub fn find(&self, name: &str) -> Option<Var> {
        self.all_vars().find(|&var| self.name_of(var) == name)
    }

    pub fn target(&self, label: Label) -> usize {
        self.labels[label.index()].at as usize
    }

    /// Where control may go after statement `at`. The length of the code stands for running off its
    /// end.
    pub fn successors(&self, at: usize) -> impl Iterator<Item = usize> {
        let op = &self.stmts[at].op;
        op.falls_through()
            .then_some(at + 1)
            .into_iter()
            .chain(op.targets().map(|label| self.target(label)))
    }

    /// Whether the results must be in place when `op` leaves the function.
    pub fn leaves_with_results<V>(&self, op: &Op<V>) -> bool {
        matches!(op, Op::Halt) || (self.results_at_return && matches!(op, Op::Return(_)))
    }

    /// The parameters, then the inputs.
    pub fn arrivals(&self) -> impl Iterator<Item = Var> {
        self.params
            .iter()
            .copied()
            .chain(self.inputs.iter().map(|&(var, _)| var))
    }

    /// The number that the user knows statement `at` by.
    pub fn number(&self, at: usize) -> u32 {
        self.stmts
            .get(at)
            .map_or(0, |stmt| self.written[stmt.written as usize].number)
    }

    /// The number, with a letter where one statement of the input has become several: `7a`, `7b`.
    pub fn tag(&self, at: usize) -> String {
        let Some(written) = self.stmts.get(at).map(|stmt| stmt.written) else {
            return "exit".into();
        };
        let before = self.stmts[..at]
            .iter()
            .rev()
            .take(26)
            .take_while(|stmt| stmt.written == written)
            .count();
        let is_alone = before == 0
            && self
                .stmts
                .get(at + 1)
                .is_none_or(|next| next.written != written);
        let letter = ('a'..='z').chain(['+']).nth(before).filter(|_| !is_alone);
        self.number(at).to_string().chars().chain(letter).collect()
    }

    /// A diagnostic that points at statement `at`.
    pub fn blame(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        let span = self
            .stmts
            .get(at)
            .map(|stmt| self.written[stmt.written as usize].span.clone());
        Diagnostic {
            span,
            ..Diagnostic::new(message)
        }
    }

    pub fn returns_value(&self) -> bool {
        self.stmts
            .iter()
            .any(|stmt| matches!(stmt.op, Op::Return(Some(_))))
    }

    /// How many values `param` statements set aside at once, at most.
    pub fn staged(&self) -> usize {
        let depth = |stmt: &Stmt| {
            if let Op::Arg { depth, .. } = stmt.op {
                depth as usize + 1
            } else {
                0
            }
        };
        self.stmts.iter().map(depth).max().unwrap_or(0)
    }
}

/// Whether a name looks like a compiler's temporary: `t1`, `T_1`, `_t0`, `%t1`, `tmp3`.
pub fn looks_temporary(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_numeric());
    let word = stem
        .trim_start_matches(['_', '%', '$'])
        .trim_end_matches('_')
        .to_ascii_lowercase();
    stem.len() < name.len() && matches!(word.as_str(), "t" | "tmp" | "temp")
}

/// Something that is printed as `name = value` when a program without output ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    /// By its position among the entry function's results.
    Result(usize),
    Static(StaticId),
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: Vec<Arc<Function>>,
    pub symbols: Arc<Symbols>,
    pub entry: usize,
    /// The function that the text gives as bare statements.
    pub fragment: Option<usize>,
    /// The values of the entry function's parameters.
    pub args: Vec<Operand<Var>>,
    /// For a program with no `main` and no output statement: what it prints unless it returns a
    /// value.
    pub answers: Option<Vec<(String, Answer)>>,
    /// Why the program allocates but cannot run.
    pub cannot_run: Option<Diagnostic>,
    /// Every assumption made in reading it.
    pub notes: Vec<String>,
    /// What the text was read as.
    pub syntax: &'static str,
    pub registers: Vec<String>,
    pub caller_saved: Option<Vec<String>>,
    /// The k that the input itself asks for.
    pub k: Option<u16>,
    pub tree: Option<Arc<tree::Tree>>,
}

/// How each function is used by the others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub called: bool,
    /// Whether any caller takes a value from it.
    pub valued: bool,
}

impl Program {
    pub fn is_graph(&self) -> bool {
        self.functions
            .iter()
            .any(|function| function.graph.is_some())
    }

    /// The function that the user names.
    pub fn find(&self, name: &str) -> Result<usize> {
        let name = crate::support::words::printable(name.trim_start_matches('@'));
        let names = || self.functions.iter().map(|function| function.name.as_str());
        let unknown = || {
            Error::misuse(
                Diagnostic::new(format!("the program has no function `{name}`"))
                    .suggest(&name, names()),
            )
        };
        names()
            .position(|known| known.trim_start_matches('@') == name)
            .ok_or_else(unknown)
    }

    pub fn usage(&self) -> Vec<Usage> {
        let mut usage = vec![Usage::default(); self.symbols.functions.len()];
        for stmt in self.functions.iter().flat_map(|function| &function.stmts) {
            if let Op::Call { dst, callee, .. } = stmt.op {
                usage[callee.index()].called = true;
                usage[callee.index()].valued |= dst.is_some();
            }
        }
        usage[self.entry].valued |=
            self.answers.is_some() && self.functions[self.entry].returns_value();
        usage
    }
}
