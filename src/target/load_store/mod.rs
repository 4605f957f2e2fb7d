//! What all load/store machines share.

mod convention;
pub mod frame;
pub mod shrink_wrap;

pub use convention::Convention;
