//! Seeded three-address code.

use std::fmt::Write;

use fastrand::Rng;

use super::{CONSTANTS, RELATIONS};

/// Three-address code with loops, irreducible flow, arrays, pointers, names whose address is taken,
/// recursion, and calls of up to 12 arguments in all three spellings. Between a `param` and its
/// call there may be branches, loops and other calls. An odd seed gives a fragment with inputs and
/// results in place of `main`.
pub fn tac(seed: u64) -> String {
    program(seed, 4, 14)
}

/// The same, but of a size at which a slow test can afford many.
pub fn small_tac(seed: u64) -> String {
    program(seed, 2, 7)
}

/// It has fewer than `callees` other functions, and fewer than `size` statements in a row.
fn program(seed: u64, callees: usize, size: usize) -> String {
    let mut generator = Generator {
        size,
        rng: Rng::with_seed(seed),
        text: String::new(),
        names: vec![],
        arrays: vec![],
        labels: 0,
        callees: vec![],
        calls_left: 0,
        in_function: false,
    };
    for index in 0..generator.rng.usize(0..callees) {
        let arity = [1, 2, 3, 5, 12][generator.rng.usize(..5)];
        generator.callee(&format!("f{index}"), arity);
    }
    if seed.is_multiple_of(2) {
        generator.main_function();
    } else {
        generator.fragment();
    }
    generator.text
}

/// How many turns the loops of the entry may take, all together.
const ENTRY_FUEL: usize = 6;
/// The same for one call of another function.
const CALLEE_FUEL: usize = 2;

struct Generator {
    rng: Rng,
    text: String,
    /// The variables of the current function, parameters first.
    names: Vec<String>,
    arrays: Vec<&'static str>,
    size: usize,
    /// How many labels have been made.
    labels: usize,
    /// The parameter counts of the functions that may be called.
    callees: Vec<usize>,
    calls_left: usize,
    /// A fragment neither prints nor returns.
    in_function: bool,
}

/// What a statement is made of, drawn before its kind is.
struct Pieces {
    /// The name to assign.
    x: String,
    a: String,
    b: String,
    relation: &'static str,
    array: &'static str,
}

impl Generator {
    fn line(&mut self, line: impl AsRef<str>) {
        writeln!(self.text, "{}", line.as_ref()).unwrap();
    }

    fn name(&mut self) -> String {
        self.names[self.rng.usize(..self.names.len())].clone()
    }

    fn operand(&mut self) -> String {
        if self.rng.u8(..4) == 0 {
            self.rng.choice(CONSTANTS).unwrap().to_string()
        } else {
            self.name()
        }
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    /// A function that the later ones may call.
    fn callee(&mut self, name: &str, arity: usize) {
        self.open_function(name, arity);
        if self.rng.bool() {
            self.recursion(name, arity);
        }
        self.body(arity, CALLEE_FUEL);
        let value = self.name();
        let other = self.operand();
        self.line(format!("return {value} + {other}"));
        self.close_function();
        self.callees.push(arity);
    }

    fn main_function(&mut self) {
        self.open_function("main", 0);
        self.body(0, ENTRY_FUEL);
        for name in self.names.clone() {
            self.line(format!("print {name}"));
        }
        self.close_function();
    }

    fn fragment(&mut self) {
        self.new_scope(0);
        self.body(0, ENTRY_FUEL);
        self.line("");
    }

    fn open_function(&mut self, name: &str, arity: usize) {
        self.new_scope(arity);
        self.line(format!("func {name}({}):", self.names[..arity].join(", ")));
        self.in_function = true;
    }

    fn close_function(&mut self) {
        self.line("endfunc");
        self.in_function = false;
    }

    /// Starts over with at least `arity` variables, every third of them a temporary.
    fn new_scope(&mut self, arity: usize) {
        self.names.clear();
        for at in 0..arity.max(self.rng.usize(2..12)) {
            let prefix = if at % 3 == 2 { "t" } else { "v" };
            self.names.push(format!("{prefix}{at}"));
        }
        self.arrays = vec!["g"];
        self.calls_left = 3;
    }

    /// The first parameter shrinks, so the recursion ends.
    fn recursion(&mut self, name: &str, arity: usize) {
        let stop = self.label();
        let rest: String = (1..arity)
            .map(|_| format!(", {}", self.names[self.rng.usize(..arity)]))
            .collect();
        self.line("v0 = v0 & 3");
        self.line(format!("if v0 == 0 goto {stop}"));
        self.line("less = v0 - 1");
        self.line(format!("back = call {name}(less{rest})"));
        self.line("v0 = v0 + back");
        self.line(format!("{stop}:"));
    }

    /// Sets most of the variables and some arrays, then computes with them.
    fn body(&mut self, arity: usize, fuel: usize) {
        for at in arity..self.names.len() {
            if self.rng.u8(..6) > 0 {
                let value = self.rng.i32(-50..50);
                self.line(format!("{} = {value}", self.names[at]));
            }
        }
        self.line(format!("fuel = {fuel}"));
        for (array, setup) in [
            ("loc", "DEC loc 32"),
            ("t90", "t90 = alloc 32"),
            ("t91", "t91 = &g[4]"),
        ] {
            if self.rng.u8(..3) == 0 {
                self.line(setup);
                self.arrays.push(array);
            }
        }
        let size = self.rng.usize(3..self.size);
        self.block(size, 2);
    }

    /// `size` statements, whose branches and loops nest at most `depth` deep.
    fn block(&mut self, size: usize, depth: usize) {
        for _ in 0..size {
            self.statement(size, depth);
        }
    }

    fn pieces(&mut self) -> Pieces {
        Pieces {
            x: self.name(),
            a: self.operand(),
            b: self.operand(),
            relation: self.rng.choice(RELATIONS).unwrap(),
            array: self.arrays[self.rng.usize(..self.arrays.len())],
        }
    }

    /// One statement of a block of `size`.
    fn statement(&mut self, size: usize, depth: usize) {
        let pieces = self.pieces();
        let Pieces {
            x,
            a,
            b,
            relation,
            array,
        } = &pieces;
        match self.rng.u8(..25) {
            0..=4 => {
                let operators = [
                    "+", "-", "-", "*", "&", "|", "^", "<<", ">>", "&&", "||", relation,
                ];
                let op = self.rng.choice(operators).unwrap();
                self.line(format!("{x} = {a} {op} {b}"));
            }
            5..=7 => self.line(format!("{x} = {a}")),
            8 => {
                let op = self.rng.choice(["-", "!", "~"]).unwrap();
                self.line(format!("{x} = {op}({a})"));
            }
            9 => {
                let op = self.rng.choice(["/", "%"]).unwrap();
                self.line(format!("t92 = {b} | 1"));
                self.line(format!("{x} = {a} {op} t92"));
                self.line(format!("{x} = {x} {op} -3"));
            }
            10 => {
                self.line(format!("t93 = {a} & 28"));
                self.line(format!("{array}[t93] = {b}"));
            }
            11 => {
                self.line(format!("t93 = {a} & 28"));
                self.line(format!("{x} = {array}[t93]"));
                self.line(format!("{array}[8] = {b}"));
            }
            12 if self.in_function => self.line(format!("print {a}")),
            13 | 14 | 21 if self.may_call() => self.call(&pieces, depth),
            15 | 16 if depth > 0 => self.if_else(&pieces, size, depth),
            17 | 18 if depth > 0 => self.while_loop(&pieces, size, depth),
            19 => {
                self.line(format!("cell = {a}"));
                self.line("t95 = &cell");
                self.line(format!("*t95 = *t95 + {b}"));
                self.line(format!("{x} = cell"));
            }
            22 if depth > 0 => self.tangle(depth),
            23 => {
                self.line(format!("t97 = &{x}"));
                self.line(format!("*t97 = {a} - {x}"));
            }
            _ => self.line(format!("{x} = {a} - {x}")),
        }
    }

    fn if_else(&mut self, pieces: &Pieces, size: usize, depth: usize) {
        let Pieces {
            x, a, b, relation, ..
        } = pieces;
        let otherwise = self.label();
        let end = self.label();
        self.line(format!("if {a} {relation} {b} goto {otherwise}"));
        self.block(size / 3 + 1, depth - 1);
        if self.in_function && self.rng.u8(..4) == 0 {
            self.line(format!("return {x}"));
        } else {
            self.line(format!("goto {end}"));
        }
        if size.is_multiple_of(4) {
            // No path reaches this statement.
            self.line(format!("{x} = {a} + {b}"));
        }
        self.line(format!("{otherwise}:"));
        self.block(size / 4, depth - 1);
        self.line(format!("LABEL {end}"));
    }

    /// A loop that ends when the fuel does. Some are also entered in the middle.
    fn while_loop(&mut self, pieces: &Pieces, size: usize, depth: usize) {
        let Pieces { a, b, relation, .. } = pieces;
        let top = self.label();
        let body = self.label();
        let middle = self.label();
        let end = self.label();
        if self.rng.u8(..4) == 0 {
            self.line(format!("if {a} {relation} {b} goto {middle}"));
        }
        self.line(format!("{top}: t94 = fuel > 0"));
        self.line(format!("IF t94 THEN {body} ELSE {end}"));
        self.line(format!("{body}: fuel = fuel - 1"));
        self.block(size / 3 + 1, depth - 1);
        self.line(format!("{middle}:"));
        self.block(size / 4, depth - 1);
        self.line(format!("goto {top}"));
        self.line(format!("{end}:"));
    }

    /// Three blocks that jump into one another until the fuel ends, with a way in to each.
    fn tangle(&mut self, depth: usize) {
        let blocks = [self.label(), self.label(), self.label()];
        let end = self.label();
        self.maybe_jump(&blocks[1]);
        self.maybe_jump(&blocks[2]);
        for label in &blocks {
            self.line(format!("{label}: fuel = fuel - 1"));
            self.line(format!("if fuel < 0 goto {end}"));
            self.block(1, depth - 1);
            let other = self.rng.usize(..blocks.len());
            self.maybe_jump(&blocks[other]);
        }
        self.line(format!("{end}:"));
    }

    fn maybe_jump(&mut self, label: &str) {
        let Pieces { a, b, relation, .. } = self.pieces();
        self.line(format!("if {a} {relation} {b} goto {label}"));
    }

    fn may_call(&self) -> bool {
        !self.callees.is_empty() && self.calls_left > 0
    }

    fn call(&mut self, pieces: &Pieces, depth: usize) {
        self.calls_left -= 1;
        let result = &pieces.x;
        let callee = self.rng.usize(..self.callees.len());
        let args: Vec<String> = (0..self.callees[callee]).map(|_| self.operand()).collect();
        let spelling = self.rng.choice(["", "param", "param", "ARG"]).unwrap();
        if spelling.is_empty() {
            self.line(format!("{result} = call f{callee}({})", args.join(", ")));
            return;
        }
        for arg in &args {
            self.argument(spelling, arg);
            self.between_arguments(depth);
        }
        let call = format!("{result} = call f{callee}, {}", args.len());
        if self.rng.u8(..3) > 0 {
            self.line(call);
            return;
        }
        // One of two calls takes the arguments, and the first is followed by another.
        let other = self.label();
        let end = self.label();
        self.maybe_jump(&other);
        self.line(&call);
        for _ in &args {
            let arg = self.operand();
            self.line(format!("{spelling} {arg}"));
        }
        self.line(&call);
        self.line(format!("goto {end}"));
        self.line(format!("{other}: {call}"));
        self.line(format!("{end}:"));
    }

    /// Sets `arg` aside, or on some paths another value.
    fn argument(&mut self, spelling: &str, arg: &str) {
        if self.rng.u8(..8) > 0 {
            self.line(format!("{spelling} {arg}"));
            return;
        }
        let other = self.label();
        let end = self.label();
        let value = self.operand();
        self.maybe_jump(&other);
        self.line(format!("{spelling} {arg}"));
        self.line(format!("goto {end}"));
        self.line(format!("{other}: {spelling} {value}"));
        self.line(format!("{end}:"));
    }

    /// Sometimes does other work while arguments are waiting for their call.
    fn between_arguments(&mut self, depth: usize) {
        let pieces = self.pieces();
        let Pieces { x, a, .. } = &pieces;
        match self.rng.usize(..12) {
            0 => self.line(format!("{x} = {x} + {a}")),
            1 => {
                self.line("t96 = alloc 4");
                self.line(format!("*t96 = {a}"));
            }
            2 if depth > 0 => self.if_else(&pieces, 1, 1),
            3 if depth > 0 => self.while_loop(&pieces, 1, 1),
            4 if self.may_call() => self.call(&pieces, 0),
            _ => {}
        }
    }
}
