//! The text layer that all readers share: decoding, margins, tokens and expressions. It imports no
//! reader. Where syntaxes differ, it is handed their `Margins` or their `Dialect`.

pub mod clean;
pub mod decode;
pub mod expr;
pub mod lex;
pub mod margins;
