//! The test of an `#if`, which is computed in 64 bits.

use super::Outcome;
use super::macros::Macros;
use crate::front::source::ast::{Expr, Shape};
use crate::front::source::c::parser::Parser;
use crate::front::source::c::tokens::{Sort, Token};
use crate::front::source::extent::Extent;
use crate::ir::{BinOp, UnOp};

#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    is_unsigned: bool,
}

impl Value {
    fn truth(holds: bool) -> Self {
        Self {
            bits: holds.into(),
            is_unsigned: false,
        }
    }

    fn exact(self) -> i128 {
        if self.is_unsigned {
            self.bits.cast_unsigned().into()
        } else {
            self.bits.into()
        }
    }
}

/// Whether the test in `line` holds. The directive stands `at`.
pub fn holds(line: &[Token], macros: &mut Macros, at: Extent) -> Outcome<bool> {
    let mut tokens = macros.expand(without_defined(line, macros)?)?;
    for token in &mut tokens {
        match token.sort {
            Sort::Word => *token = Token::new(Sort::Number, "0", token.at),
            Sort::Number => token.text = token.text.to_lowercase().replace("ll", "l").into(),
            _ => {}
        }
    }
    Ok(value(&Parser::whole_expression(tokens, at)?)?.bits != 0)
}

/// Puts 1 or 0 for each `defined NAME` and `defined(NAME)`.
fn without_defined(mut line: &[Token], macros: &Macros) -> Outcome<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some((first, rest)) = line.split_first() {
        if !first.is("defined") {
            tokens.push(first.clone());
            line = rest;
            continue;
        }
        let name;
        (name, line) = match rest {
            [open, name, close, after @ ..] if open.is("(") && close.is(")") => (name, after),
            [name, after @ ..] if name.sort == Sort::Word => (name, after),
            _ => {
                return Err(first
                    .at
                    .error("expected the name of a macro after `defined`"));
            }
        };
        let digit = if macros.defined.contains_key(&name.text) {
            "1"
        } else {
            "0"
        };
        tokens.push(Token::new(Sort::Number, digit, name.at));
    }
    Ok(tokens)
}

fn value(expr: &Expr) -> Outcome<Value> {
    let part = |position: usize| value(&expr.parts[position]);
    let holds = |position: usize| part(position).map(|value| value.bits != 0);
    Ok(match expr.shape {
        Shape::Number(number) => Value {
            bits: number.value as i64,
            is_unsigned: number.is_unsigned || number.value > i64::MAX.into(),
        },
        Shape::Plus => part(0)?,
        Shape::Comma => part(1)?,
        Shape::Unary(UnOp::Not) => Value::truth(!holds(0)?),
        Shape::Unary(op) => {
            let Value { bits, is_unsigned } = part(0)?;
            Value {
                bits: if op == UnOp::Neg {
                    bits.wrapping_neg()
                } else {
                    !bits
                },
                is_unsigned,
            }
        }
        Shape::Binary(BinOp::Both) => Value::truth(holds(0)? && holds(1)?),
        Shape::Binary(BinOp::Either) => Value::truth(holds(0)? || holds(1)?),
        Shape::Binary(op) => binary(op, part(0)?, part(1)?)
            .ok_or_else(|| expr.at.error("this test divides by zero"))?,
        Shape::Choose => {
            let (taken, other) = if holds(0)? { (1, 2) } else { (2, 1) };
            let mut value = part(taken)?;
            value.is_unsigned |= part(other).is_ok_and(|other| other.is_unsigned);
            value
        }
        _ => return Err(expr.at.error("an `#if` can test only integer constants")),
    })
}

fn binary(op: BinOp, mut lhs: Value, mut rhs: Value) -> Option<Value> {
    if !matches!(op, BinOp::Shl | BinOp::Shr) {
        lhs.is_unsigned |= rhs.is_unsigned;
        rhs.is_unsigned = lhs.is_unsigned;
    }
    let (a, b) = (lhs.exact(), rhs.exact());
    let exact = match op {
        BinOp::Compare(rel) => return Some(Value::truth(rel.holds(a.cmp(&b) as i32, 0))),
        BinOp::Add => a + b,
        BinOp::Sub => a - b,
        BinOp::Mul => a.wrapping_mul(b),
        BinOp::Div => a.checked_div(b)?,
        BinOp::Rem => a.checked_rem(b)?,
        BinOp::And => a & b,
        BinOp::Or => a | b,
        BinOp::Xor => a ^ b,
        BinOp::Shl => a << (b & 63),
        _ => a >> (b & 63),
    };
    Some(Value {
        bits: exact as i64,
        ..lhs
    })
}
