//! The types of C, and their sizes. An `int`, a `long` and a pointer are four bytes each.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::front::source::ast::{Integer, Qualifiers};
use crate::ir::tree::Storage;
use crate::ir::{Access, Width};
use crate::support::indices::indices;

indices! {
    /// A struct or a union.
    RecordId;
}

#[derive(Clone, Debug)]
pub enum Sort {
    Void,
    Integer(Integer),
    Pointer(Rc<Type>),
    /// With its length, if that is known.
    Array(Rc<Type>, Option<u32>),
    /// An array whose length is no constant, with the variable that has its size in bytes. In a
    /// prototype there is none.
    Varying(Rc<Type>, Option<Storage>),
    Record(RecordId),
    Function(Rc<Signature>),
    /// A constant too large for 32 bits, and what is computed from it. Only its low bits are
    /// known, so it can only be converted.
    LongLong,
    /// That of an expression with an error in it, which passes every check.
    Broken,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub sort: Sort,
    pub qualifiers: Qualifiers,
}

#[derive(Debug)]
pub struct Signature {
    pub result: Type,
    /// They are unknown where the brackets are empty.
    pub params: Option<Vec<Type>>,
}

impl From<Sort> for Type {
    fn from(sort: Sort) -> Self {
        Self {
            sort,
            qualifiers: Qualifiers::default(),
        }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Self {
        Sort::Integer(integer).into()
    }
}

impl Integer {
    pub fn width(self) -> Width {
        match self {
            Self::Char => Width::Byte,
            Self::Bool | Self::UnsignedChar => Width::UnsignedByte,
            Self::Short => Width::Half,
            Self::UnsignedShort => Width::UnsignedHalf,
            Self::Int | Self::Unsigned => Width::Word,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Char => "char",
            Self::UnsignedChar => "unsigned char",
            Self::Short => "short",
            Self::UnsignedShort => "unsigned short",
            Self::Int => "int",
            Self::Unsigned => "unsigned",
        }
    }

    /// Whether every value of `other` has the same bits as one of its own.
    pub fn holds(self, other: Self) -> bool {
        self == other
            || matches!(
                (self, other),
                (Self::Int | Self::Unsigned, _)
                    | (_, Self::Bool)
                    | (Self::Short, Self::Char | Self::UnsignedChar)
                    | (Self::UnsignedShort, Self::UnsignedChar)
            )
    }
}

impl Type {
    pub fn int() -> Self {
        Integer::Int.into()
    }

    pub fn pointer(self) -> Self {
        Sort::Pointer(Rc::new(self)).into()
    }

    /// With further qualifiers. Those of an array are its elements'.
    pub fn qualified(mut self, more: Qualifiers) -> Self {
        if more != Qualifiers::default()
            && let Sort::Array(element, _) = &mut self.sort
        {
            *element = Rc::new(Self::clone(element).qualified(more));
        }
        self.qualifiers.constant |= more.constant;
        self.qualifiers.volatile |= more.volatile;
        self
    }

    /// As a value, an array is a pointer to its first element, and a function a pointer to itself.
    pub fn decayed(self) -> Self {
        match self.sort {
            Sort::Array(element, _) | Sort::Varying(element, _) => Sort::Pointer(element).into(),
            Sort::Function(_) => self.pointer(),
            _ => self,
        }
    }

    pub fn integer(&self) -> Option<Integer> {
        match self.sort {
            Sort::Integer(integer) => Some(integer),
            Sort::Broken => Some(Integer::Int),
            _ => None,
        }
    }

    pub fn is_unsigned(&self) -> bool {
        self.integer() == Some(Integer::Unsigned)
    }

    pub fn pointee(&self) -> Option<&Self> {
        match &self.sort {
            Sort::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    pub fn record(&self) -> Option<RecordId> {
        match self.sort {
            Sort::Record(id) => Some(id),
            _ => None,
        }
    }

    pub fn is_void(&self) -> bool {
        matches!(self.sort, Sort::Void)
    }

    pub fn is_broken(&self) -> bool {
        matches!(self.sort, Sort::Broken)
    }

    pub fn is_array(&self) -> bool {
        matches!(self.sort, Sort::Array(..) | Sort::Varying(..))
    }

    pub fn is_varying(&self) -> bool {
        matches!(self.sort, Sort::Varying(..))
    }

    /// How many stars, brackets and lists of parameters make it.
    pub fn depth(&self) -> usize {
        match &self.sort {
            Sort::Pointer(inner) | Sort::Array(inner, _) | Sort::Varying(inner, _) => {
                1 + inner.depth()
            }
            Sort::Function(signature) => 1 + signature.result.depth(),
            _ => 0,
        }
    }

    /// How a value of this type is loaded and stored, if it fits in a register.
    pub fn access(&self) -> Option<Access> {
        let width = match self.sort {
            Sort::Pointer(_) => Width::Word,
            _ => self.integer()?.width(),
        };
        Some(Access {
            width,
            volatile: self.qualifiers.volatile,
        })
    }

    /// The type of its elements, through all dimensions; or itself, if it is no array.
    pub fn innermost(&self) -> &Self {
        match &self.sort {
            Sort::Array(element, _) => element.innermost(),
            _ => self,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Member {
    /// A struct or a union inside another may have none.
    pub name: Option<Rc<str>>,
    pub ty: Type,
    pub offset: u32,
}

#[derive(Debug, Default)]
pub struct Record {
    /// Where in the text its tag first stands. A function before that does not see it.
    pub first_seen: usize,
    /// `struct point`
    pub name: String,
    pub is_union: bool,
    pub members: Vec<Member>,
    /// By name, the position of the member that has it, perhaps further inside.
    pub positions: FxHashMap<Rc<str>, usize>,
    /// It is unknown until the members are.
    pub bytes: Option<u32>,
    pub alignment: u32,
}

/// All structs and unions of a program.
#[derive(Default)]
pub struct Records(pub IndexVec<RecordId, Record>);

impl Records {
    pub fn size(&self, ty: &Type) -> Option<u32> {
        match &ty.sort {
            Sort::Array(element, length) => Some(self.size(element)?.saturating_mul((*length)?)),
            Sort::Record(id) => self.0[*id].bytes,
            Sort::LongLong => Some(8),
            _ => Some(ty.access()?.width.bytes()),
        }
    }

    pub fn alignment(&self, ty: &Type) -> u32 {
        match ty.innermost() {
            Type {
                sort: Sort::Record(id),
                ..
            } => self.0[*id].alignment.max(1),
            scalar => scalar.access().map_or(1, |access| access.width.bytes()),
        }
    }

    /// The positions that lead to a member: several, if it is inside members without names.
    pub fn path(&self, mut id: RecordId, name: &str) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        loop {
            let position = *self.0[id].positions.get(name)?;
            path.push(position);
            let member = &self.0[id].members[position];
            if member.name.is_some() {
                return Some(path);
            }
            id = member.ty.record()?;
        }
    }

    /// `a pointer`, or `` a `struct point` ``.
    pub fn describe(&self, ty: &Type) -> String {
        match ty.sort {
            Sort::Void => "nothing (`void`)".into(),
            Sort::Integer(_) | Sort::LongLong | Sort::Broken => "a number".into(),
            Sort::Pointer(_) => "a pointer".into(),
            Sort::Array(..) | Sort::Varying(..) => "an array".into(),
            Sort::Record(id) => format!("a `{}`", self.0[id].name),
            Sort::Function(_) => "a function".into(),
        }
    }
}
