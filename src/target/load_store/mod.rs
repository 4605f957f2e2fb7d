//! What all load/store machines share.

mod convention;
pub mod frame;
pub mod moves;
mod select;
pub mod shrink_wrap;
mod value;

pub use convention::Convention;
pub use select::Select;
pub use value::{Element, Value};
