//! What all load/store machines share.

mod convention;

pub use convention::Convention;
