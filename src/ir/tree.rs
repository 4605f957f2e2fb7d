//! The syntax tree of a source program with its names resolved. The translation to three-address
//! code and the stack machines both walk it.

use index_vec::IndexVec;

use super::{BinOp, FuncId, NodeId, StaticId, StmtId, UnOp};
use crate::support::error::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global(StaticId),
    /// By its position in the routine's symbols; the parameters come first.
    Local(usize),
}

/// What a node is; the comments list its children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(i32),
    /// A scalar, or a parameter that holds the address of an array.
    Scalar(Storage),
    /// The address of an array.
    Array(Storage),
    /// base, index. `element` is false while dimensions are left, so that the value is still an
    /// address.
    Index {
        stride: u32,
        element: bool,
    },
    Unary(UnOp),
    Binary(BinOp),
    And,
    Or,
    /// condition, then, else
    Choose,
    /// target, value
    Assign(Option<BinOp>),
    /// target
    Step {
        op: BinOp,
        after: bool,
    },
    /// first, second
    Comma,
    /// the arguments
    Call(FuncId),
    Print,
    Read,
    /// the statements
    Block,
    /// condition, then, and perhaps else
    If,
    /// condition, body, step. A `do` loop does not test first.
    Loop {
        test_first: bool,
    },
    Break,
    Continue,
    /// perhaps the value
    Return,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub children: Vec<NodeId>,
    pub span: Span,
    /// Whether evaluating it may change a variable or do input or output.
    pub effects: bool,
    /// Whether it has an assignment in it.
    pub assigns: bool,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    /// The size of an array in the frame.
    pub bytes: Option<u32>,
}

/// One step of the translation to three-address code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Translated {
    Temporary(super::Var),
    Label(super::Label),
    /// The statement at this position is emitted.
    Statement(StmtId),
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    pub params: usize,
    pub symbols: Vec<Symbol>,
    pub body: NodeId,
    /// The translation, each step with the node that caused it.
    pub steps: Vec<(NodeId, Translated)>,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: IndexVec<NodeId, Node>,
    pub routines: Vec<Routine>,
    /// For each node, the statement of the translation that its value or effect belongs to.
    pub statement_of: IndexVec<NodeId, StmtId>,
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Tree {
    /// What a node is called in the drawn tree.
    pub fn caption(&self, id: NodeId, routine: &Routine, symbols: &super::Symbols) -> String {
        match self[id].kind {
            Kind::Number(value) => value.to_string(),
            Kind::Scalar(storage) | Kind::Array(storage) => match storage {
                Storage::Global(id) => symbols.statics[id].name.clone(),
                Storage::Local(index) => routine.symbols[index].name.clone(),
            },
            Kind::Index { .. } => "[ ]".into(),
            Kind::Unary(op) => op.symbol().into(),
            Kind::Binary(op) => op.symbol().into(),
            Kind::And => "&&".into(),
            Kind::Or => "||".into(),
            Kind::Choose => "if-then-else".into(),
            Kind::Assign(op) => format!("{}=", op.map_or("", BinOp::symbol)),
            Kind::Step { op, .. } => op.symbol().repeat(2),
            Kind::Comma => ",".into(),
            Kind::Call(callee) => format!("call {}", symbols.functions[callee.index()]),
            Kind::Print => "print".into(),
            Kind::Read => "read".into(),
            Kind::Block => "block".into(),
            Kind::If => "if".into(),
            Kind::Loop { test_first } => if test_first { "while" } else { "do" }.into(),
            Kind::Break => "break".into(),
            Kind::Continue => "continue".into(),
            Kind::Return => "return".into(),
        }
    }
}
