//! Seeded programs that always end and never fault.
#![allow(dead_code, reason = "each test binary uses some of the generators")]

use std::fmt::Write;

use fastrand::Rng;

const CONSTANTS: [i32; 16] = [
    0,
    1,
    -1,
    2,
    3,
    7,
    8,
    31,
    100,
    32767,
    32768,
    -32768,
    65535,
    70000,
    i32::MAX,
    i32::MIN,
];
const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

struct Tac {
    rng: Rng,
    text: String,
    names: Vec<String>,
    arrays: Vec<&'static str>,
    labels: usize,
    /// The parameter counts of the functions that may be called.
    callees: Vec<usize>,
    calls_left: usize,
}

/// Three-address code with loops, jumps into loops, arrays, pointers, recursion and calls of up to
/// 12 arguments in all three spellings. An odd seed gives a fragment with inputs and results in
/// place of `main`.
pub fn tac(seed: u64) -> String {
    let mut this = Tac {
        rng: Rng::with_seed(seed),
        text: String::new(),
        names: vec![],
        arrays: vec![],
        labels: 0,
        callees: vec![],
        calls_left: 0,
    };
    for index in 0..this.rng.usize(0..4) {
        let arity = [1, 2, 3, 5, 12][this.rng.usize(..5)];
        this.function(Some(&format!("f{index}")), arity, false);
        this.callees.push(arity);
    }
    this.function(seed.is_multiple_of(2).then_some("main"), 0, true);
    this.text
}

impl Tac {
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

    fn function(&mut self, name: Option<&str>, arity: usize, is_entry: bool) {
        self.names = (0..arity.max(self.rng.usize(2..12)))
            .map(|at| format!("{}{at}", ["v", "t"][usize::from(at % 3 == 2)]))
            .collect();
        (self.arrays, self.calls_left) = (vec!["g"], 3);
        if let Some(name) = name {
            self.line(format!("func {name}({}):", self.names[..arity].join(", ")));
        }
        if !is_entry && self.rng.bool() {
            // The first parameter shrinks, so the recursion ends.
            let (stop, rest) = (
                self.label(),
                (1..arity)
                    .map(|_| format!(", {}", self.names[self.rng.usize(..arity)]))
                    .collect::<String>(),
            );
            self.line(format!("v0 = v0 & 3\nif v0 == 0 goto {stop}\nless = v0 - 1\nback = call {}(less{rest})\nv0 = v0 + back\n{stop}:", name.unwrap()));
        }
        for at in arity..self.names.len() {
            if self.rng.u8(..6) > 0 {
                let value = self.rng.i32(-50..50);
                self.line(format!("{} = {value}", self.names[at]));
            }
        }
        self.line(format!("fuel = {}", if is_entry { 6 } else { 2 }));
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
        let size = self.rng.usize(3..14);
        self.block(size, 2, name.is_some());
        match name {
            Some("main") => self
                .names
                .clone()
                .iter()
                .for_each(|name| self.line(format!("print {name}"))),
            Some(_) => {
                let (value, other) = (self.name(), self.operand());
                self.line(format!("return {value} + {other}"));
            }
            None => {}
        }
        self.line(if name.is_some() { "endfunc" } else { "" });
    }

    fn block(&mut self, size: usize, depth: usize, may_return: bool) {
        for _ in 0..size {
            let (x, a, b, rel) = (
                self.name(),
                self.operand(),
                self.operand(),
                self.rng.choice(RELATIONS).unwrap(),
            );
            let array = self.arrays[self.rng.usize(..self.arrays.len())];
            match self.rng.u8(..21) {
                0..=4 => {
                    let op = self
                        .rng
                        .choice([
                            "+", "-", "-", "*", "&", "|", "^", "<<", ">>", "&&", "||", rel,
                        ])
                        .unwrap();
                    self.line(format!("{x} = {a} {op} {b}"));
                }
                5..=7 => self.line(format!("{x} = {a}")),
                8 => {
                    let op = self.rng.choice(["-", "!", "~"]).unwrap();
                    self.line(format!("{x} = {op}({a})"));
                }
                9 => {
                    let op = self.rng.choice(["/", "%"]).unwrap();
                    self.line(format!(
                        "t92 = {b} | 1\n{x} = {a} {op} t92\n{x} = {x} {op} -3"
                    ));
                }
                10 => self.line(format!("t93 = {a} & 28\n{array}[t93] = {b}")),
                11 => self.line(format!(
                    "t93 = {a} & 28\n{x} = {array}[t93]\n{array}[8] = {b}"
                )),
                12 if may_return => self.line(format!("print {a}")),
                13 | 14 if !self.callees.is_empty() && self.calls_left > 0 => self.call(&x),
                15 | 16 if depth > 0 => {
                    let (otherwise, end) = (self.label(), self.label());
                    self.line(format!("if {a} {rel} {b} goto {otherwise}"));
                    self.block(size / 3 + 1, depth - 1, may_return);
                    let leave = if may_return && self.rng.u8(..4) == 0 {
                        format!("return {x}")
                    } else {
                        format!("goto {end}")
                    };
                    self.line(format!(
                        "{leave}\n{}{otherwise}:",
                        if size.is_multiple_of(4) {
                            format!("{x} = {a} + {b}\n")
                        } else {
                            String::new()
                        }
                    ));
                    self.block(size / 4, depth - 1, may_return);
                    self.line(format!("LABEL {end}"));
                }
                17 | 18 if depth > 0 => {
                    let (top, body, middle, end) =
                        (self.label(), self.label(), self.label(), self.label());
                    if self.rng.u8(..4) == 0 {
                        self.line(format!("if {a} {rel} {b} goto {middle}"));
                    }
                    self.line(format!("{top}: t94 = fuel > 0\nIF t94 THEN {body} ELSE {end}\n{body}: fuel = fuel - 1"));
                    self.block(size / 3 + 1, depth - 1, may_return);
                    self.line(format!("{middle}:"));
                    self.block(size / 4, depth - 1, may_return);
                    self.line(format!("goto {top}\n{end}:"));
                }
                19 => self.line(format!(
                    "cell = {a}\nt95 = &cell\n*t95 = *t95 + {b}\n{x} = cell"
                )),
                _ => self.line(format!("{x} = {a} - {x}")),
            }
        }
    }

    fn call(&mut self, result: &str) {
        self.calls_left -= 1;
        let callee = self.rng.usize(..self.callees.len());
        let args: Vec<String> = (0..self.callees[callee]).map(|_| self.operand()).collect();
        let spelling = self.rng.choice(["", "", "param", "ARG"]).unwrap();
        if spelling.is_empty() {
            return self.line(format!("{result} = call f{callee}({})", args.join(", ")));
        }
        for arg in &args {
            let (x, a) = (self.name(), self.operand());
            let between = [
                format!("\n{x} = {x} + {a}"),
                format!("\nt96 = alloc 4\n*t96 = {a}"),
            ]
            .into_iter()
            .nth(self.rng.usize(..8))
            .unwrap_or_default();
            self.line(format!("{spelling} {arg}{between}"));
        }
        self.line(format!("{result} = call f{callee}, {}", args.len()));
    }
}

struct C {
    rng: Rng,
    names: Vec<String>,
    callees: Vec<usize>,
    calls_left: usize,
    counters: usize,
}

/// C with no undefined or unspecified behavior: a statement has one side effect, and a call stands
/// alone.
pub fn c(seed: u64) -> String {
    let mut this = C {
        rng: Rng::with_seed(seed),
        names: vec![],
        callees: vec![],
        calls_left: 0,
        counters: 0,
    };
    let mut text = "int g = 0x1f, h;\nint table[4][4] = {{1, 2}, {010}, 5, 6};\n".to_owned();
    for index in 0..this.rng.usize(1..4) {
        let arity = [1, 2, 4, 6, 12][this.rng.usize(..5)];
        this.names = (0..arity)
            .map(|at| format!("p{at}"))
            .chain(["g".into(), "h".into()])
            .collect();
        let (params, rest) = (
            (0..arity)
                .map(|at| format!(", int p{at}"))
                .collect::<String>(),
            (1..arity)
                .map(|at| format!(", p{}", arity - at))
                .collect::<String>(),
        );
        let recursion =
            format!("if (p0 & 3) {{ int r = f{index}(row, (p0 & 3) - 1{rest}); p0 += r; }}");
        let body = this.body(2);
        writeln!(
            text,
            "int f{index}(int row[]{params}) {{\n{}\n{body}return {};\n}}",
            if this.rng.bool() { &recursion } else { "" },
            this.expression(2)
        )
        .unwrap();
        this.callees.push(arity);
    }
    this.names = ["a", "b", "c", "g"].map(String::from).to_vec();
    let body = this.body(4);
    text + &format!(
        "int main() {{\nint a = 1, b = -7, c = 300, row[4] = {{4, 3}};\n{body}print(a); print(b); print(c); print(g); print(row[1]); return 0;\n}}\n"
    )
}

impl C {
    fn body(&mut self, size: usize) -> String {
        self.calls_left = 3;
        self.statements(size + 2, 2, false)
    }

    fn place(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => format!("row[({}) & 3]", self.expression(1)),
            1 => format!(
                "table[({}) & 3][({}) & 3]",
                self.expression(0),
                self.expression(0)
            ),
            _ => self.names[self.rng.usize(..self.names.len())].clone(),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return if self.rng.u8(..3) == 0 {
                format!("({})", CONSTANTS[self.rng.usize(..15)])
            } else {
                self.names[self.rng.usize(..self.names.len())].clone()
            };
        }
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.rng.u8(..12) {
            0 => self.place(),
            1 => format!("({a} ? {b} : {})", self.expression(depth - 1)),
            2 => format!("{}({a})", self.rng.choice(["-", "!", "~"]).unwrap()),
            3 => format!(
                "({a}) {} ((({b}) & 15) + 1)",
                self.rng.choice(["/", "%"]).unwrap()
            ),
            4 => format!(
                "(({a}) {} (({b}) & 31))",
                self.rng.choice(["<<", ">>"]).unwrap()
            ),
            5 => format!("{a} {} {b}", self.rng.choice(RELATIONS).unwrap()),
            _ => format!(
                "{a} {} {b}",
                self.rng
                    .choice(["+", "-", "*", "&", "|", "^", "&&", "||"])
                    .unwrap()
            ),
        }
    }

    fn statements(&mut self, size: usize, depth: usize, in_loop: bool) -> String {
        (0..size)
            .map(|_| self.statement(depth, in_loop) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: usize, in_loop: bool) -> String {
        let (place, value) = (self.place(), self.expression(2));
        self.counters += 1;
        let i = format!("i{}", self.counters);
        match self.rng.u8(..14) {
            0 => format!("print({value});"),
            1 => format!(
                "{{ int old = {place}{}; print(old); }}",
                self.rng.choice(["++", "--"]).unwrap()
            ),
            2 => format!("print(--{place});"),
            3 => format!("print(({value}) && ({place} = 5));"),
            4 | 5 if !self.callees.is_empty() && self.calls_left > 0 => {
                self.calls_left -= 1;
                let callee = self.rng.usize(..self.callees.len());
                let args: String = (0..self.callees[callee])
                    .map(|_| format!(", {}", self.expression(1)))
                    .collect();
                format!(
                    "{{ int got = f{callee}({}{args}); {place} ^= got; }}",
                    self.rng.choice(["row", "table[2]"]).unwrap()
                )
            }
            6 if depth > 0 => format!(
                "if ({value}) {{\n{}}} else {{\n{}}}",
                self.statements(2, depth - 1, in_loop),
                self.statements(1, depth - 1, in_loop)
            ),
            7 if depth > 0 => {
                format!(
                    "for (int {i} = 0; {i} < 3; {i}++) {{\n{}}}",
                    self.statements(3, depth - 1, true)
                )
            }
            8 if depth > 0 => {
                format!(
                    "{{ int {i} = 2; do {{\n{}}} while (--{i} > 0); }}",
                    self.statements(2, depth - 1, true)
                )
            }
            9 if depth > 0 => format!(
                "{{ int {i} = 2; while ({i}--) {{ int g = {i} + 1, row[4] = {{9}};\n{}}} }}",
                self.statements(2, depth - 1, true)
            ),
            10 if in_loop => format!(
                "if ({value}) {};",
                self.rng.choice(["break", "continue"]).unwrap()
            ),
            _ => format!(
                "{place} {}= {value};",
                self.rng.choice(["", "", "+", "-", "*", "^"]).unwrap()
            ),
        }
    }
}
