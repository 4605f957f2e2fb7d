//! A program in C as it is written, before any name or type is resolved. The `def` language is read
//! into the same forms.

use std::rc::Rc;

use super::extent::Extent;
use crate::ir::{BinOp, UnOp};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub at: Extent,
}

/// An integer or a character constant.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub value: i128,
    pub is_decimal: bool,
    /// Whether it has the suffix `u`.
    pub is_unsigned: bool,
}

impl Number {
    pub fn int(value: i128) -> Self {
        Self {
            value,
            is_decimal: true,
            is_unsigned: false,
        }
    }
}

/// What an expression is; its operands are in `Expr::parts`.
#[derive(Debug)]
pub enum Shape {
    Number(Number),
    /// Without the zero that ends it.
    String(Vec<u8>),
    Name(Name),
    Unary(UnOp),
    Plus,
    Deref,
    AddressOf,
    Binary(BinOp),
    Index,
    /// `s.name`. `p->name` is that of `*p`.
    Member(Name),
    /// The function, and then the arguments.
    Call,
    /// `a ? b : c`
    Choose,
    /// `=`, or `+=` and its kin
    Assign(Option<BinOp>),
    /// `++` or `--`, before or after its target
    Step {
        op: BinOp,
        after: bool,
    },
    Comma,
    Cast(Box<TypeName>),
    /// Of this type, or else of its operand.
    SizeOf(Option<Box<TypeName>>),
    AlignOf(Box<TypeName>),
    /// `(struct point){1, 2}`
    Literal(Box<TypeName>, Box<Initializer>),
}

#[derive(Debug)]
pub struct Expr {
    pub shape: Shape,
    pub parts: Vec<Expr>,
    pub at: Extent,
    /// How many operators the longest path down to a leaf has.
    pub height: u32,
}

impl Expr {
    pub fn new(shape: Shape, parts: Vec<Self>, at: Extent) -> Self {
        let height = parts.iter().map(|part| part.height + 1).max().unwrap_or(0);
        Self {
            shape,
            parts,
            at,
            height,
        }
    }

    /// Whether something holds for it or for an operand at any depth.
    pub fn has(&self, holds: &impl Fn(&Self) -> bool) -> bool {
        holds(self) || self.parts.iter().any(|part| part.has(holds))
    }

    pub fn assigns(&self) -> bool {
        matches!(self.shape, Shape::Assign(_) | Shape::Step { .. })
    }

    /// The name, if the expression is nothing else.
    pub fn name(&self) -> Option<&Name> {
        match &self.shape {
            Shape::Name(name) => Some(name),
            _ => None,
        }
    }
}

/// The integer types. `long` is `int`, and a plain `char` has a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integer {
    Bool,
    Char,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    Unsigned,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    pub constant: bool,
    pub volatile: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Automatic,
    Static,
    Extern,
    Typedef,
}

/// The words that a declaration begins with.
#[derive(Debug)]
pub struct Specifiers {
    pub base: Base,
    pub qualifiers: Qualifiers,
    pub class: Class,
}

impl Specifiers {
    pub fn int() -> Self {
        Self {
            base: Base::Integer(Integer::Int),
            qualifiers: Qualifiers::default(),
            class: Class::Automatic,
        }
    }
}

#[derive(Debug)]
pub enum Base {
    Void,
    Integer(Integer),
    /// A name that `typedef` has made.
    Named(Name),
    /// A `struct` or a `union`, with its members if they are given here.
    Record {
        is_union: bool,
        tag: Option<Name>,
        members: Option<Vec<Declaration>>,
    },
    Enum {
        tag: Option<Name>,
        constants: Option<Vec<(Name, Option<Expr>)>>,
    },
}

/// What a declarator makes of a type.
#[derive(Debug)]
pub enum Derived {
    Pointer(Qualifiers),
    /// With its length.
    Array(Option<Expr>),
    /// With its parameters, unless the brackets are empty.
    Function(Option<Vec<TypeName>>),
    /// A function whose parameters end in `...`.
    Variadic,
}

#[derive(Debug)]
pub struct Declarator {
    pub name: Option<Name>,
    /// In the order in which they are applied to the specifiers' type.
    pub derived: Vec<Derived>,
    pub init: Option<Initializer>,
    pub at: Extent,
}

impl Declarator {
    /// A name and nothing else.
    pub fn plain(name: Name) -> Self {
        Self {
            at: name.at,
            name: Some(name),
            derived: Vec::new(),
            init: None,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(
            self.derived.last(),
            Some(Derived::Function(_) | Derived::Variadic)
        )
    }

    /// Those of a function.
    pub fn parameters(&self) -> &[TypeName] {
        match self.derived.last() {
            Some(Derived::Function(Some(params))) => params,
            _ => &[],
        }
    }
}

/// The type of a cast, or a parameter.
#[derive(Debug)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

#[derive(Debug)]
pub struct Declaration {
    pub specifiers: Specifiers,
    pub declarators: Vec<Declarator>,
}

#[derive(Debug)]
pub enum Initializer {
    Value(Expr),
    /// In braces.
    List(Vec<Item>, Extent),
}

/// One initial value of a list, perhaps with the part that it is for.
#[derive(Debug)]
pub struct Item {
    pub designators: Vec<Designator>,
    pub init: Initializer,
}

#[derive(Debug)]
pub enum Designator {
    Member(Name),
    Element(Expr),
}

#[derive(Debug)]
pub struct Stmt {
    pub form: Form,
    pub at: Extent,
}

#[derive(Debug)]
pub enum Form {
    Expr(Expr),
    Declare(Declaration),
    Define(Box<Definition>),
    Block(Vec<Stmt>),
    /// The test, and one branch or two.
    If(Expr, Vec<Stmt>),
    Loop(Box<Loop>),
    Switch(Expr, Box<Stmt>),
    /// The labels, and the statement that they stand before.
    Labelled(Vec<(Label, Extent)>, Box<Stmt>),
    Goto(Name),
    Break,
    Continue,
    Return(Option<Expr>),
}

#[derive(Debug)]
pub enum Label {
    Named(Name),
    Case(Expr),
    Default,
}

/// A `while`, `do` or `for` loop.
#[derive(Debug)]
pub struct Loop {
    pub test: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Stmt,
    /// A `do` loop does not test first.
    pub test_first: bool,
}

/// A function with its body.
#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub header: TypeName,
    pub body: Vec<Stmt>,
}

impl Stmt {
    /// Whether it is a `goto`, or has one in it.
    pub fn has_goto(&self) -> bool {
        match &self.form {
            Form::Goto(_) => true,
            Form::Block(inner) | Form::If(_, inner) => inner.iter().any(Self::has_goto),
            Form::Loop(repeated) => repeated.body.has_goto(),
            Form::Switch(_, inner) | Form::Labelled(_, inner) => inner.has_goto(),
            _ => false,
        }
    }
}
