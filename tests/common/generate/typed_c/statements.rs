//! Statements, each with one side effect.

use super::Generator;

const FORMATS: [&str; 8] = ["%d", "%u", "%x", "%6d", "%-4d|", "%03u", "%+d", "%#o"];

/// Statements about pointers, structs and strings. Each `?` stands for an expression.
const TEMPLATES: [&str; 12] = [
    "p = &row[LOW(?, 2)];",
    "p = cells + 3; p -= LOW(?, 2);",
    "o = &others[LOW(?, 1)];",
    "kept = *o;",
    "s.in = others[LOW(?, 1)].in;",
    "show(o);",
    "{ struct inner fresh = { ?, .c = ? }; o->in = fresh; }",
    "{ int got = operations[LOW(?, 1)](?, ?); a ^= got; }",
    "for (struct node *n = &first; n; n = n->next) n->value += ?;",
    "{ outer *copy = malloc(sizeof *copy); *copy = s; copy->x = ?; show(copy); free(copy); }",
    "text[LOW(?, 2)] = 'A' + LOW(?, 4); printf(\"%s %d\\n\", text, (int)strlen(text));",
    "memcpy(row, cells, LOW(?, 2) * sizeof(cell));",
];

/// Whether `break` and `continue` may stand here.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    InLoop,
    OutsideLoops,
}

impl Generator {
    /// `size` statements, whose branches and loops nest at most `depth` deep.
    pub fn statements(&mut self, size: usize, depth: usize, context: Context) -> String {
        (0..size)
            .map(|_| self.statement(depth, context) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: usize, context: Context) -> String {
        let place = self.place();
        let value = self.expression(2);
        self.labels += 1;
        let n = self.labels;
        match self.rng.u8(..20) {
            0 | 1 => format!("printf(\"{}\\n\", {value});", self.one_of(&FORMATS)),
            2 => format!("printf(\"%d\\n\", {place}{});", self.one_of(&["++", "--"])),
            3 => format!("printf(\"%d\\n\", {place} = {value});"),
            4 => {
                let op = self.one_of(&["/", "%", ">>", "<<"]);
                format!("{place} {op}= LOW({value}, 4) + 1;")
            }
            5..=7 if !self.callees.is_empty() && self.calls_left > 0 => self.call(&place),
            8 if depth > 0 => {
                let [first, second, third] =
                    [(); 3].map(|()| self.statements(1, depth - 1, context));
                format!(
                    "switch (LOW({value}, 3)) {{\n\
                     case NONE: case 1: {first}default: {second}break;\n\
                     case SOME: case 3: {third}}}"
                )
            }
            9 if depth > 0 => {
                let skipped = self.statements(2, depth - 1, context);
                format!("if ({value}) goto past{n};\n{skipped}past{n}: ;")
            }
            10 if depth > 0 => {
                let body = self.statements(3, depth - 1, Context::InLoop);
                format!("for (byte i{n} = 254; i{n} != 1; i{n}++) {{\n{body}}}")
            }
            11 if context == Context::InLoop => {
                format!("if ({value}) {};", self.one_of(&["break", "continue"]))
            }
            12..=15 => self.template(),
            _ => {
                let op = self.one_of(&["", "", "+", "-", "*", "^", "|"]);
                format!("{place} {op}= {value};")
            }
        }
    }

    fn template(&mut self) -> String {
        let mut text = String::new();
        for c in self.one_of(&TEMPLATES).chars() {
            match c {
                '?' => text += &self.expression(1),
                _ => text.push(c),
            }
        }
        text
    }

    fn call(&mut self, place: &str) -> String {
        self.calls_left -= 1;
        let position = self.rng.usize(..self.callees.len());
        let callee = self.callees[position];
        let mut call = format!("f{position}({}", self.one_of(&["s", "*o", "kept"]));
        for _ in 0..callee.parameters {
            call += &format!(", {}", self.expression(1));
        }
        match (callee.returns_struct, self.rng.bool()) {
            (true, true) => format!("s = {call});"),
            (true, false) => format!("{{ int got = {call}).y; {place} = got; }}"),
            (false, _) => format!("{{ int got = {call}); {place} ^= got; }}"),
        }
    }
}
