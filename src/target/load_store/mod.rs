//! What all load/store machines share: from allocations to frames, calls and the order of
//! operations.
//!
//! A machine supplies its `Convention`, which is data, and implements `Select`, which turns one
//! operation into instructions.

mod answers;
mod convention;
mod emit;
mod ends;
mod frame;
mod function;
mod moves;
mod select;
mod shrink_wrap;
mod value;

pub use convention::Convention;
pub use emit::emit;
pub use select::Select;
pub use value::{Element, Value};
