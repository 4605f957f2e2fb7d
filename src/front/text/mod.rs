//! The text layer that all readers share: decoding, margins, tokens and expressions.

pub mod decode;
pub mod expr;
pub mod lex;
pub mod margins;
