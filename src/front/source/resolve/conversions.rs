//! What an expression's value is, and how it is converted to another type.
//!
//! A `char` or a `short` in a register has all 32 bits right. So widening it takes nothing, and
//! narrowing takes a mask or two shifts.

use super::types::{Sort, Type};
use super::{Resolver, Typed};
use crate::front::source::ast::{Expr, Integer};
use crate::front::source::c::words::{LONG_LONG, outside};
use crate::ir::tree::{Kind, Origin};
use crate::ir::{BinOp, NodeId, Rel, UnOp, Width};

impl Resolver<'_, '_> {
    /// An expression as a value of any type: an array or a function becomes a pointer.
    pub(super) fn any_value(&mut self, expr: &Expr) -> Typed {
        let typed = self.expression(expr);
        if typed.ty.is_void() {
            let why = match self.out.kind(typed.id) {
                Kind::System(_) => "`print` gives no value",
                Kind::Call(_) | Kind::CallThrough => "this function is `void`, and gives no value",
                _ => "this is `void`, and has no value",
            };
            return self.fail(expr.at, why);
        }
        Typed::new(typed.id, typed.ty.decayed(), expr.at)
    }

    /// A number or a pointer.
    pub(super) fn scalar(&mut self, expr: &Expr) -> Typed {
        let value = self.any_value(expr);
        self.require_scalar(value)
    }

    pub(super) fn require_scalar(&mut self, value: Typed) -> Typed {
        if value.ty.access().is_some() {
            value
        } else {
            self.mismatch(&value, "a number or a pointer")
        }
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Typed {
        let value = self.any_value(expr);
        self.require_integer(value)
    }

    pub(super) fn require_integer(&mut self, value: Typed) -> Typed {
        if value.ty.integer().is_some() {
            value
        } else {
            self.mismatch(&value, "a number")
        }
    }

    /// Reports a value that is not what is `needed`.
    pub(super) fn mismatch(&mut self, value: &Typed, needed: &str) -> Typed {
        let is_array = matches!(self.out.kind(value.id), Kind::Address(_))
            && !self.quote(value.at).starts_with("`&");
        let why = match value.ty.sort {
            Sort::Broken => return value.clone(),
            Sort::LongLong => format!(
                "a constant that does not fit in 32 bits makes this a `long long`, and {}",
                outside(LONG_LONG)
            ),
            Sort::Pointer(_) if is_array => format!(
                "{} is an array, where {needed} is needed",
                self.quote(value.at)
            ),
            _ => format!(
                "{} is {}, where {needed} is needed",
                self.quote(value.at),
                self.records.describe(&value.ty)
            ),
        };
        self.fail(value.at, why)
    }

    /// An expression's value as it is assigned, passed or returned to something of type `to`.
    pub(super) fn converted(&mut self, expr: &Expr, to: &Type) -> NodeId {
        let value = self.any_value(expr);
        self.convert_implicitly(value, to)
    }

    pub(super) fn convert_implicitly(&mut self, value: Typed, to: &Type) -> NodeId {
        let fits = match (&to.sort, &value.ty.sort) {
            (Sort::Broken, _)
            | (_, Sort::Broken)
            | (Sort::Integer(Integer::Bool), Sort::Pointer(_))
            | (Sort::Integer(_), Sort::Integer(_) | Sort::LongLong) => true,
            (Sort::Pointer(_), Sort::Integer(_)) => self.number_of(value.id) == Some(0),
            (Sort::Record(a), Sort::Record(b)) => a == b,
            (Sort::Pointer(wanted), Sort::Pointer(given)) => {
                // Pointers to different things convert, as most compilers let them. Rows of another
                // length are too surely a mistake.
                let sizes = self.records.size(wanted).zip(self.records.size(given));
                let have_rows = wanted.is_array() && given.innermost().integer().is_some();
                if have_rows && sizes.is_some_and(|(a, b)| a != b) {
                    return self
                        .fail(
                            value.at,
                            "the rows of this array have another length than those that are needed",
                        )
                        .id;
                }
                true
            }
            _ => false,
        };
        if !fits {
            let needed = self.records.describe(to);
            return self.mismatch(&value, &needed).id;
        }
        self.convert(value, to)
    }

    /// The value of a scalar as one of type `to`.
    pub(super) fn convert(&mut self, value: Typed, to: &Type) -> NodeId {
        let Some(integer) = to.integer() else {
            return value.id;
        };
        let (id, at) = (value.id, value.at);
        let kind = self.out.kind(id);
        let is_truth = matches!(
            kind,
            Kind::Binary(BinOp::Compare(_)) | Kind::Unary(UnOp::Not) | Kind::And | Kind::Or
        );
        if is_truth || integer.holds(value.ty.integer().unwrap_or(Integer::Unsigned)) {
            return id;
        }
        let converted = match (integer, kind) {
            (Integer::Bool, _) if matches!(value.ty.sort, Sort::LongLong) => {
                return self.mismatch(&value, "a number").id;
            }
            (Integer::Bool, Kind::Number(number)) => {
                return self.out.number((number != 0).into(), at);
            }
            (_, Kind::Number(number)) => return self.out.number(integer.width().cut(number), at),
            (Integer::Bool, _) => self.out.with_number(BinOp::Compare(Rel::Ne), id, 0, at),
            _ if matches!(integer.width(), Width::UnsignedByte | Width::UnsignedHalf) => self
                .out
                .with_number(BinOp::And, id, integer.width().cut(-1), at),
            _ => {
                let unused = 32 - 8 * integer.width().bytes() as i32;
                let raised = self.out.with_number(BinOp::Shl, id, unused, at);
                self.out.mark(raised, Origin::Conversion(integer.name()));
                self.out.with_number(BinOp::Shr, raised, unused, at)
            }
        };
        self.out.mark(converted, Origin::Conversion(integer.name()))
    }

    /// `(type) operand`
    pub(super) fn cast(&mut self, to: Type, operand: &Expr, expr: &Expr) -> Typed {
        if to.is_void() {
            let effect = self.effect(operand).id;
            return Typed::new(
                self.out.node(Kind::Block, vec![effect], expr.at),
                to,
                expr.at,
            );
        }
        let mut value = self.any_value(operand);
        if to.record().is_some() && to.record() == value.ty.record() {
            return value;
        }
        if to.access().is_none() {
            return self.fail(
                expr.at,
                format!("nothing can be cast to {}", self.records.describe(&to)),
            );
        }
        if !matches!(value.ty.sort, Sort::LongLong) {
            value = self.require_scalar(value);
        }
        let id = self.convert(
            Typed {
                at: expr.at,
                ..value
            },
            &to,
        );
        self.undeclared_unsigned.remove(&id);
        Typed::new(id, to, expr.at)
    }
}
