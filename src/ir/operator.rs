//! The operators, and what each computes on 32-bit integers.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnOp {
    Neg,
    Not,
    Complement,
}

impl UnOp {
    pub fn eval(self, value: i32) -> i32 {
        match self {
            Self::Neg => value.wrapping_neg(),
            Self::Not => i32::from(value == 0),
            Self::Complement => !value,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Not => "!",
            Self::Complement => "~",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rel {
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
}

impl Rel {
    pub fn holds(self, lhs: i32, rhs: i32) -> bool {
        match self {
            Self::Lt => lhs < rhs,
            Self::Le => lhs <= rhs,
            Self::Gt => lhs > rhs,
            Self::Ge => lhs >= rhs,
            Self::Eq => lhs == rhs,
            Self::Ne => lhs != rhs,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
        }
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            same => same,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Eq => "==",
            Self::Ne => "!=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// `&&` on two values that are already computed.
    Both,
    /// `||` on two values that are already computed.
    Either,
    Compare(Rel),
}

impl BinOp {
    /// The wrapping result, or `None` for a division by zero. A shift uses the low five bits of its
    /// count.
    pub fn eval(self, lhs: i32, rhs: i32) -> Option<i32> {
        Some(match self {
            Self::Div | Self::Rem if rhs == 0 => return None,
            Self::Add => lhs.wrapping_add(rhs),
            Self::Sub => lhs.wrapping_sub(rhs),
            Self::Mul => lhs.wrapping_mul(rhs),
            Self::Div => lhs.wrapping_div(rhs),
            Self::Rem => lhs.wrapping_rem(rhs),
            Self::And => lhs & rhs,
            Self::Or => lhs | rhs,
            Self::Xor => lhs ^ rhs,
            Self::Shl => lhs.wrapping_shl(rhs as u32),
            Self::Shr => lhs.wrapping_shr(rhs as u32),
            Self::Both => i32::from(lhs != 0 && rhs != 0),
            Self::Either => i32::from(lhs != 0 || rhs != 0),
            Self::Compare(rel) => i32::from(rel.holds(lhs, rhs)),
        })
    }

    /// The true result, if that does not fit in 32 bits.
    pub fn overflow(self, lhs: i32, rhs: i32) -> Option<i64> {
        let (lhs, rhs) = (i64::from(lhs), i64::from(rhs));
        let exact = match self {
            Self::Add => lhs + rhs,
            Self::Sub => lhs - rhs,
            Self::Mul => lhs * rhs,
            Self::Div => lhs.checked_div(rhs)?,
            _ => return None,
        };
        i32::try_from(exact).is_err().then_some(exact)
    }

    /// The operator that gives the same result with the operands exchanged.
    pub fn mirrored(self) -> Option<Self> {
        match self {
            Self::Sub | Self::Div | Self::Rem | Self::Shl | Self::Shr => None,
            Self::Compare(rel) => Some(Self::Compare(rel.mirrored())),
            commutative => Some(commutative),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::Both => "&&",
            Self::Either => "||",
            Self::Compare(rel) => rel.symbol(),
        }
    }
}
