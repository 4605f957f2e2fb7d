//! The core tree: a source program with its names resolved and its types gone. Every value is one
//! word, and that of an array or a struct is its address. The translation to three-address code and
//! the stack machines both walk it.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Access, BinOp, FuncId, NodeId, Shown, StaticId, StmtId, UnOp};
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
    /// A variable. The access counts only if it lives in memory.
    Scalar(Storage, Access),
    /// The address of an array, a struct, or a variable in memory.
    Address(Storage),
    /// The address of a function.
    Function(FuncId),
    /// base, index. Without an access, its value is the element's address.
    Index {
        stride: u32,
        access: Option<Access>,
    },
    /// base. The same at a fixed offset.
    Field {
        offset: i32,
        access: Option<Access>,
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
        by: i32,
        after: bool,
    },
    /// first, second
    Comma,
    /// the arguments
    Call(FuncId),
    /// the function's address, and then the arguments
    CallThrough,
    /// its argument, if it takes one
    System(Service),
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
    Label(Target),
    /// perhaps a comparison, which must hold for the jump to be taken
    Goto(Target),
}

/// The number of a label in the tree.
pub type Target = u32;

/// What a program asks of the system. Each is the operation of that name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Service {
    Print(Shown, Option<char>),
    Read,
    Receive,
    Alloc,
    Exit,
    Fault,
}

impl Kind {
    /// How it reaches the variable or the memory that it stands for.
    pub fn access(self) -> Option<Access> {
        match self {
            Self::Scalar(_, access) => Some(access),
            Self::Index { access, .. } | Self::Field { access, .. } => access,
            _ => None,
        }
    }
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

/// What a node was in the source, where its kind no longer tells.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// A member of a struct, or an attribute.
    Member(String),
    /// A value is cut down to this type.
    Conversion(&'static str),
    /// A struct is copied.
    Copy,
    /// A test or a jump of a `switch`.
    Case,
    /// A word of a new object's header.
    Header(&'static str),
    /// A pointer moves to the header for this class, in the same object.
    Part(String),
    /// A step of the dispatch of a method.
    Dispatch(Dispatch, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    VoidTest,
    Table,
    Slot,
    Jump,
}

/// Why a variable lives in memory, and so is no node of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    AddressTaken,
    Volatile,
    Global,
    Static,
    Struct,
    Union,
    Array,
    Attribute,
}

/// A variable that a routine mentions, and that lives in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Resident {
    pub name: String,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    /// The size of an array or a struct in the frame.
    pub bytes: Option<u32>,
    /// Whether it is an array whose elements are words.
    pub of_words: bool,
    /// Whether it must live in memory, though it is a scalar.
    pub is_pinned: bool,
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
    pub residents: Vec<Resident>,
    pub body: NodeId,
    /// The translation, each step with the node that caused it.
    pub steps: Vec<(NodeId, Translated)>,
}

impl Routine {
    /// The node that has emitted a statement.
    pub fn node_of(&self, stmt: StmtId) -> Option<NodeId> {
        let (node, _) = self
            .steps
            .iter()
            .find(|(_, step)| *step == Translated::Statement(stmt))?;
        Some(*node)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: IndexVec<NodeId, Node>,
    pub origins: FxHashMap<NodeId, Origin>,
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
        match self.origins.get(&id) {
            Some(Origin::Member(name)) => format!(".{name}"),
            Some(Origin::Conversion(name)) => format!("({name})"),
            Some(Origin::Copy) => "copy".into(),
            Some(Origin::Case) => "case".into(),
            Some(Origin::Header(word)) => (*word).into(),
            Some(Origin::Part(class)) => format!("as {class}"),
            Some(Origin::Dispatch(Dispatch::VoidTest, _)) => match self[id].kind {
                Kind::Goto(_) => "not void?".into(),
                _ => "fault".into(),
            },
            Some(Origin::Dispatch(Dispatch::Table, _)) => "table".into(),
            Some(Origin::Dispatch(Dispatch::Slot, method)) => format!("slot of {method}"),
            Some(Origin::Dispatch(Dispatch::Jump, method)) => format!("dispatch {method}"),
            None => self.name_of_kind(id, routine, symbols),
        }
    }

    fn name_of_kind(&self, id: NodeId, routine: &Routine, symbols: &super::Symbols) -> String {
        match self[id].kind {
            Kind::Number(value) => value.to_string(),
            Kind::Scalar(Storage::Global(id), _) => symbols.statics[id].name.clone(),
            Kind::Scalar(Storage::Local(index), _) => routine.symbols[index].name.clone(),
            Kind::Address(Storage::Global(id)) => symbols.statics[id].as_address(),
            Kind::Address(Storage::Local(index)) => match &routine.symbols[index] {
                scalar if scalar.bytes.is_none() => format!("&{}", scalar.name),
                array => array.name.clone(),
            },
            Kind::Function(id) => format!("&{}", symbols.functions[id]),
            Kind::Index { .. } => "[ ]".into(),
            Kind::Field { offset: 0, .. } => "*".into(),
            Kind::Field { offset, .. } => format!("byte {offset}"),
            Kind::Unary(op) => op.symbol().into(),
            Kind::Binary(op) => op.symbol().into(),
            Kind::And => "&&".into(),
            Kind::Or => "||".into(),
            Kind::Choose => "if-then-else".into(),
            Kind::Assign(op) => format!("{}=", op.map_or("", BinOp::symbol)),
            Kind::Step { op, .. } => op.symbol().repeat(2),
            Kind::Comma => ",".into(),
            Kind::Call(callee) => format!("call {}", symbols.functions[callee.index()]),
            Kind::CallThrough => "call *".into(),
            Kind::System(Service::Print(..)) => "print".into(),
            Kind::System(Service::Read | Service::Receive) => "read".into(),
            Kind::System(Service::Alloc) => "alloc".into(),
            Kind::System(Service::Exit) => "exit".into(),
            Kind::System(Service::Fault) => "fault".into(),
            Kind::Block => "block".into(),
            Kind::If => "if".into(),
            Kind::Loop { test_first } => if test_first { "while" } else { "do" }.into(),
            Kind::Break => "break".into(),
            Kind::Continue => "continue".into(),
            Kind::Return => "return".into(),
            Kind::Label(_) => "label".into(),
            Kind::Goto(_) => "goto".into(),
        }
    }
}
