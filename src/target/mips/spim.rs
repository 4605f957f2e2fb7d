//! What SPIM asks of a program: its system calls, the room that it has, and the `.data` section.

use std::fmt::Write;

use super::inst::DataLabels;
use crate::ir::data::{DATA_START, Data, PREMAPPED_END};
use crate::ir::{Pointee, StaticId, StaticKind};
use crate::support::words::join;
use crate::target::Listing;

/// The system calls, by the number that goes in `$v0`.
pub mod service {
    pub const PRINT_INT: i32 = 1;
    pub const PRINT_STRING: i32 = 4;
    pub const READ_INT: i32 = 5;
    pub const SBRK: i32 = 9;
    pub const EXIT: i32 = 10;
    pub const PRINT_CHAR: i32 = 11;
    pub const READ: i32 = 14;
    pub const WRITE: i32 = 15;
    pub const EXIT_WITH_STATUS: i32 = 17;
}

/// The file that `READ` takes from. The service that reads a character cannot tell its end.
pub const STANDARD_INPUT: i32 = 0;
/// The file that `WRITE` prints to.
pub const STANDARD_OUTPUT: i32 = 1;

/// What SPIM has room for without flags.
const TEXT_WORDS: u32 = 16_000;
const DATA_BYTES: u32 = 900_000;

/// The flags that SPIM needs for this many words of code and this data, if it needs any.
pub fn flags(words: u32, data: &Data) -> Option<String> {
    let mut flags = Vec::new();
    if words > TEXT_WORDS {
        flags.push(format!("-stext {}", 4 * words + 4096));
    }
    let bytes = data.end - DATA_START;
    let size = bytes + 0x20000;
    let mut placed = data.items.iter().zip(&data.addresses);
    let texts_fit =
        placed.all(|(item, &at)| item.kind != StaticKind::Text || at + item.bytes <= PREMAPPED_END);
    if !texts_fit {
        flags.push(format!("-sdata {size}"));
    }
    if bytes > DATA_BYTES || !texts_fit {
        flags.push(format!("-ldata {}", 3 * size));
    }
    if flags.is_empty() {
        None
    } else {
        Some(flags.join(" "))
    }
}

/// Whether an item's initial values lie past what SPIM maps at load time, so that start-up code
/// must store them.
pub fn is_late(data: &Data, id: StaticId) -> bool {
    data.addresses[id] + 4 * data.items[id].init.len() as u32 > PREMAPPED_END
}

/// The directives that put each item at its address.
pub fn data_section(data: &Data, labels: &DataLabels, listing: &Listing) -> String {
    let mut text = "\n    .data\n".to_owned();
    let mut next = DATA_START;
    for &id in &data.order {
        let item = &data.items[id];
        write_space(&mut text, next, data.addresses[id]);
        let _ = writeln!(text, "{}:", labels[id]);
        if item.kind == StaticKind::Text {
            write_string(&mut text, &item.name, item.bytes);
        } else if is_late(data, id) {
            write_words(&mut text, &[], item.bytes);
        } else {
            write_words(
                &mut text,
                &spelled_words(data, id, labels, listing),
                item.bytes,
            );
        }
        next = data.addresses[id] + item.bytes;
    }
    text
}

/// An item's first words, with labels for the addresses that have one.
fn spelled_words(data: &Data, id: StaticId, labels: &DataLabels, listing: &Listing) -> Vec<String> {
    let item = &data.items[id];
    let mut words: Vec<String> = data.words(id).iter().map(i32::to_string).collect();
    for link in item.links.iter().filter(|link| item.init[link.word] == 0) {
        words[link.word] = match link.to {
            Pointee::Static(id) => labels[id].clone(),
            Pointee::Function(id) => listing.name(listing.entries[id]).to_owned(),
        };
    }
    words
}

/// Zeros from byte `start` to byte `end`.
fn write_space(text: &mut String, start: u32, end: u32) {
    if end > start {
        let _ = writeln!(text, "    .space {}", end - start);
    }
}

/// In quotes if it is short and every assembler reads it alike, and else by bytes.
fn write_string(text: &mut String, string: &str, bytes: u32) {
    let is_plain =
        |c: char| c == '\n' || c == ' ' || (c.is_ascii_graphic() && !"\\\"#".contains(c));
    if string.chars().all(is_plain) && bytes < 200 {
        let _ = writeln!(text, "    .asciiz \"{}\"", string.replace('\n', "\\n"));
        return;
    }
    for row in [string.as_bytes(), &[0]].concat().chunks(16) {
        // MARS warns of a byte past 127.
        let signed = row.iter().map(|&byte| byte as i8);
        let _ = writeln!(text, "    .byte {}", join(signed, ", "));
    }
}

/// The words, and then zeros up to `bytes`.
fn write_words(text: &mut String, words: &[String], bytes: u32) {
    for row in words.chunks(8) {
        let _ = writeln!(text, "    .word {}", join(row, ", "));
    }
    write_space(text, 4 * words.len() as u32, bytes);
}
