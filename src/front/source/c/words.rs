//! C's reserved words, and the names of what is left out.

use crate::front::source::ast::Integer;

pub const FLOATS: &str = "floats (`float`, `double` and floating-point constants) are";
pub const LONG_LONG: &str = "`long long` and other 64-bit integers are";
pub const VARIADIC: &str = "variadic functions of your own (`...`) are";
pub const BIT_FIELDS: &str = "bit fields are";

/// The words of a type.
pub const TYPE_WORDS: [&str; 14] = [
    "void", "_Bool", "char", "short", "int", "long", "signed", "unsigned", "float", "double",
    "_Complex", "struct", "union", "enum",
];

/// The other words that a declaration may begin with.
pub const DECLARING: [&str; 9] = [
    "const",
    "volatile",
    "static",
    "extern",
    "typedef",
    "register",
    "auto",
    "inline",
    "_Noreturn",
];

const CONTROLLING: [&str; 14] = [
    "if", "else", "while", "do", "for", "break", "continue", "return", "switch", "case", "default",
    "goto", "sizeof", "_Alignof",
];

/// The types that the standard headers name. They need no `#include`, and a program may name its
/// own so.
pub const KNOWN_TYPES: [(&str, Integer); 17] = [
    ("bool", Integer::Bool),
    ("size_t", Integer::Unsigned),
    ("ssize_t", Integer::Int),
    ("ptrdiff_t", Integer::Int),
    ("intptr_t", Integer::Int),
    ("uintptr_t", Integer::Unsigned),
    ("int8_t", Integer::Char),
    ("uint8_t", Integer::UnsignedChar),
    ("int16_t", Integer::Short),
    ("uint16_t", Integer::UnsignedShort),
    ("int32_t", Integer::Int),
    ("uint32_t", Integer::Unsigned),
    ("uint", Integer::Unsigned),
    ("ushort", Integer::UnsignedShort),
    ("time_t", Integer::Int),
    ("clock_t", Integer::Int),
    ("FILE", Integer::Char),
];

pub fn is_reserved(word: &str) -> bool {
    TYPE_WORDS.contains(&word) || DECLARING.contains(&word) || CONTROLLING.contains(&word)
}

/// The refusal of something that is left out. `what` ends with its verb.
pub fn outside(what: &str) -> String {
    format!("{what} outside the C subset that rastep reads")
}

/// What a word brings in that is left out, if it does.
pub fn extension(word: &str) -> Option<&'static str> {
    Some(match word {
        "__asm__" | "__asm" => "inline assembly is",
        "__attribute__" | "_Alignas" => "attributes and alignments are",
        "__typeof__" | "__typeof" | "_Generic" => "`typeof` and `_Generic` are",
        "_Atomic" | "_Thread_local" | "__thread" => "threads and atomic types are",
        "_Static_assert" => "`_Static_assert` is",
        _ => return None,
    })
}
