//! Typed indices: a position in one kind of table cannot be taken for a position in another.

/// Defines index types of 32 bits. The limits keep every table far smaller than that, so making an
/// index checks nothing.
macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            DISABLE_MAX_INDEX_CHECK = true;
            DEFAULT = Self::new(0);
        }
    )*};
}

pub(crate) use indices;
