//! Expressions without effects.

use super::super::{CONSTANTS, RELATIONS};
use super::{Generator, INTEGERS};

const SCALARS: [&str; 18] = [
    "a",
    "a",
    "b",
    "b",
    "c",
    "c",
    "g",
    "v",
    "shared",
    "taken",
    "*p",
    "s.x",
    "s.in.c",
    "o->y",
    "o->u.all",
    "(*o).in.a",
    "kept.in.a",
    "first.next->value",
];

const SPELLED: [&str; 12] = [
    "'a'",
    "'\\xf0'",
    "200",
    "0x80",
    "0xffffu",
    "0x80000000",
    "4000000000u",
    "true",
    "MORE",
    "(int)sizeof(outer)",
    "(word)sizeof(struct inner)",
    "(int)(sizeof(cell[3]) + sizeof 'a')",
];

impl Generator {
    pub fn constant(&mut self) -> String {
        if self.rng.bool() {
            return self.one_of(&SPELLED).into();
        }
        // C has no `int` literal for the last constant, `i32::MIN`.
        format!("({})", CONSTANTS[self.rng.usize(..CONSTANTS.len() - 1)])
    }

    fn leaf(&mut self) -> String {
        match self.rng.u8(..6) {
            0 | 1 => self.constant(),
            _ => self.scalar(),
        }
    }

    fn scalar(&mut self) -> String {
        if self.parameters > 0 && self.rng.u8(..3) == 0 {
            return format!("p{}", self.rng.usize(..self.parameters));
        }
        format!("({})", self.one_of(&SCALARS))
    }

    /// An integer that can be assigned.
    pub fn place(&mut self) -> String {
        let index = self.leaf();
        match self.rng.u8(..16) {
            0 => format!("row[LOW({index}, 2)]"),
            1 => format!("(*(cells + LOW({index}, 2)))"),
            2 => format!("o->in.b[LOW({index}, 2)]"),
            3 => format!("s.u.half[LOW({index}, 1)]"),
            4 => format!("kept.u.bytes[LOW({index}, 2)]"),
            5 => format!("others[LOW({index}, 1)].y"),
            _ => self.scalar(),
        }
    }

    pub fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.leaf();
        }
        let a = self.expression(depth - 1);
        let b = self.expression(depth - 1);
        match self.rng.u8(..15) {
            0 => self.place(),
            1 => format!("({a} ? {b} : {})", self.expression(depth - 1)),
            2 => format!("{}({a})", self.one_of(&["-", "!", "~"])),
            3 | 4 => format!("(({a}) {} (LOW({b}, 4) + 1))", self.one_of(&["/", "%"])),
            5 => format!("(({a}) {} LOW({b}, 5))", self.one_of(&["<<", ">>", ">>"])),
            6 | 7 => format!("({a} {} {b})", self.one_of(&RELATIONS)),
            8 | 9 => format!("({})({a})", self.one_of(&INTEGERS)),
            10 => format!("words[LOW({a}, 1)][LOW({b}, 2) + 2]"),
            11 => format!("(int)(&row[LOW({a}, 2)] - (row + LOW({b}, 2)))"),
            _ => {
                let op = self.one_of(&["+", "-", "*", "&", "|", "^", "&&", "||"]);
                format!("({a} {op} {b})")
            }
        }
    }
}
