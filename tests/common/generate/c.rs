//! Seeded C.

use fastrand::Rng;

use super::{CONSTANTS, RELATIONS};

const GLOBALS: &str = "\
    int g = 0x1f, h;\n\
    int table[4][4] = {{1, 2}, {010}, 5, 6};\n";

/// C with no undefined or unspecified behavior: a statement has one side effect, and a call stands
/// alone.
pub fn c(seed: u64) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        names: vec![],
        callees: vec![],
        calls_left: 0,
        counters: 0,
    };
    let mut text = GLOBALS.to_owned();
    for index in 0..generator.rng.usize(1..4) {
        text += &generator.callee(&format!("f{index}"));
    }
    text + &generator.main_function()
}

struct Generator {
    rng: Rng,
    /// The scalars in scope.
    names: Vec<String>,
    /// The counts of scalar parameters of the functions that may be called.
    callees: Vec<usize>,
    calls_left: usize,
    /// How many names for loop counters have been made.
    counters: usize,
}

/// Whether `break` and `continue` may stand here.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    InLoop,
    OutsideLoops,
}

impl Generator {
    fn name(&mut self) -> String {
        self.names[self.rng.usize(..self.names.len())].clone()
    }

    fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        self.rng.choice(words).unwrap()
    }

    /// A function that the later ones may call.
    fn callee(&mut self, name: &str) -> String {
        let arity = [1, 2, 4, 6, 12][self.rng.usize(..5)];
        self.names = (0..arity).map(|at| format!("p{at}")).collect();
        self.names.extend(["g", "h"].map(String::from));
        let params: String = (0..arity).map(|at| format!(", int p{at}")).collect();
        let body = self.body(2);
        let recursion = if self.rng.bool() {
            let rest: String = (1..arity).rev().map(|at| format!(", p{at}")).collect();
            format!("if (p0 & 3) {{ int r = {name}(row, (p0 & 3) - 1{rest}); p0 += r; }}")
        } else {
            String::new()
        };
        let result = self.expression(2);
        self.callees.push(arity);
        format!(
            "int {name}(int row[]{params}) {{\n\
             {recursion}\n\
             {body}\
             return {result};\n\
             }}\n"
        )
    }

    fn main_function(&mut self) -> String {
        self.names = ["a", "b", "c", "g"].map(String::from).to_vec();
        let body = self.body(4);
        format!(
            "int main() {{\n\
             int a = 1, b = -7, c = 300, row[4] = {{4, 3}};\n\
             {body}\
             print(a); print(b); print(c); print(g); print(row[1]); return 0;\n\
             }}\n"
        )
    }

    fn body(&mut self, size: usize) -> String {
        self.calls_left = 3;
        self.statements(size + 2, 2, Context::OutsideLoops)
    }

    /// Something that can be assigned.
    fn place(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => format!("row[({}) & 3]", self.expression(1)),
            1 => {
                let row = self.leaf();
                let column = self.leaf();
                format!("table[({row}) & 3][({column}) & 3]")
            }
            _ => self.name(),
        }
    }

    fn leaf(&mut self) -> String {
        if self.rng.u8(..3) == 0 {
            // C has no `int` literal for the last constant, `i32::MIN`.
            format!("({})", CONSTANTS[self.rng.usize(..CONSTANTS.len() - 1)])
        } else {
            self.name()
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.leaf();
        }
        let a = self.expression(depth - 1);
        let b = self.expression(depth - 1);
        match self.rng.u8(..12) {
            0 => self.place(),
            1 => format!("({a} ? {b} : {})", self.expression(depth - 1)),
            2 => format!("{}({a})", self.one_of(&["-", "!", "~"])),
            3 => format!("({a}) {} ((({b}) & 15) + 1)", self.one_of(&["/", "%"])),
            4 => format!("(({a}) {} (({b}) & 31))", self.one_of(&["<<", ">>"])),
            5 => format!("{a} {} {b}", self.one_of(&RELATIONS)),
            _ => {
                let op = self.one_of(&["+", "-", "*", "&", "|", "^", "&&", "||"]);
                format!("{a} {op} {b}")
            }
        }
    }

    /// `size` statements, whose branches and loops nest at most `depth` deep.
    fn statements(&mut self, size: usize, depth: usize, context: Context) -> String {
        (0..size)
            .map(|_| self.statement(depth, context) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: usize, context: Context) -> String {
        let place = self.place();
        let value = self.expression(2);
        self.counters += 1;
        let i = format!("i{}", self.counters);
        match self.rng.u8(..14) {
            0 => format!("print({value});"),
            1 => {
                let op = self.one_of(&["++", "--"]);
                format!("{{ int old = {place}{op}; print(old); }}")
            }
            2 => format!("print(--{place});"),
            3 => format!("print(({value}) && ({place} = 5));"),
            4 | 5 if !self.callees.is_empty() && self.calls_left > 0 => self.call(&place),
            6 if depth > 0 => {
                let then = self.statements(2, depth - 1, context);
                let otherwise = self.statements(1, depth - 1, context);
                format!("if ({value}) {{\n{then}}} else {{\n{otherwise}}}")
            }
            7 if depth > 0 => {
                let body = self.statements(3, depth - 1, Context::InLoop);
                format!("for (int {i} = 0; {i} < 3; {i}++) {{\n{body}}}")
            }
            8 if depth > 0 => {
                let body = self.statements(2, depth - 1, Context::InLoop);
                format!("{{ int {i} = 2; do {{\n{body}}} while (--{i} > 0); }}")
            }
            9 if depth > 0 => {
                let shadows = format!("int g = {i} + 1, row[4] = {{9}};");
                let body = self.statements(2, depth - 1, Context::InLoop);
                format!("{{ int {i} = 2; while ({i}--) {{ {shadows}\n{body}}} }}")
            }
            10 if context == Context::InLoop => {
                format!("if ({value}) {};", self.one_of(&["break", "continue"]))
            }
            _ => {
                let op = self.one_of(&["", "", "+", "-", "*", "^"]);
                format!("{place} {op}= {value};")
            }
        }
    }

    fn call(&mut self, place: &str) -> String {
        self.calls_left -= 1;
        let callee = self.rng.usize(..self.callees.len());
        let args: String = (0..self.callees[callee])
            .map(|_| format!(", {}", self.expression(1)))
            .collect();
        let array = self.one_of(&["row", "table[2]"]);
        format!("{{ int got = f{callee}({array}{args}); {place} ^= got; }}")
    }
}
