//! Lets clap read and list the values of a `Named` type.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::support::named::Named;

/// The parser of a flag that takes one of the values of `T`.
pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let possible = T::ALL.iter().map(|value| {
        let spelling = value.spelling();
        let value = PossibleValue::new(spelling.name).aliases(spelling.aliases);
        if spelling.help.is_empty() {
            value
        } else {
            value.help(spelling.help)
        }
    });
    PossibleValuesParser::new(possible).try_map(|name| T::named(&name).ok_or("no such value"))
}

/// The name of the value that such a flag has when it is not given.
pub fn default<T: Named + Default>() -> &'static str {
    T::default().name()
}
