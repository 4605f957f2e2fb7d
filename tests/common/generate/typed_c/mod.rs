//! Seeded C with every kind of type. It means the same with pointers of 32 and of 64 bits.
//!
//! Nothing is undefined or unspecified: a statement has one side effect, a call stands alone, and
//! each index is masked.

mod expressions;
mod statements;

use fastrand::Rng;

use statements::Context;

const INTEGERS: [&str; 10] = [
    "char",
    "signed char",
    "byte",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "bool",
    "enum level",
    "word",
];

/// Each `@` stands for an integer type, and each `$` for a constant.
const DECLARATIONS: &str = r#"#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define LOW(x, bits) ((x) & ((1 << (bits)) - 1))
#if defined(LOW) && 2 > 1
typedef unsigned char byte;
#else
typedef int byte;
#endif
typedef unsigned int word;
enum level { NONE, SOME = 5, MORE };
struct inner { @ a; @ b[4]; @ c; };
union both { unsigned all; short half[2]; byte bytes[4]; };
typedef struct { @ x; struct inner in; @ y; union both u; } outer;
struct node { @ value; struct node *next; };
typedef @ cell;
extern @(1) shared;
static @ g = $;
volatile @ v = $;
cell cells[4] = { $, [2] = $ };
outer kept = { $, { $, { $, $ }, $ }, .u = { $ } }, others[2] = { { .y = $ }, { $, $ } };
const char *words[] = { "spill", "re\tload\377" };
static int add(int a, unsigned b) { return a + b; }
static int halve(int a, unsigned b) { static @ calls = $; calls++; return a / 2 + calls + b / 2; }
int (*operations[2])(int, unsigned) = { add, &halve };
void show(const outer *o) {
    printf("%d %u %x %d %d %08x\n", o->x, o->in.a, o->in.b[1], o->in.c, o->y, o->u.all);
}
@(1) shared = $;
"#;

/// What each function declares for itself, beside the `outer s` that it is given.
const LOCALS: &str = "\
    @ a = $, b = $;\n\
    @ c = $;\n\
    cell taken = $, row[4] = { $, $ }, *p = &taken;\n\
    char text[8] = \"abc\";\n\
    outer *o = &s;\n\
    struct node last = { $, NULL }, first = { $, &last };\n";

pub fn typed_c(seed: u64) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        parameters: 0,
        callees: Vec::new(),
        calls_left: 0,
        labels: 0,
    };
    let shared = generator.one_of(&INTEGERS);
    let mut text = generator.fill(&DECLARATIONS.replace("@(1)", shared));
    for _ in 0..generator.rng.usize(1..4) {
        text += &generator.callee();
    }
    text + &generator.main_function()
}

#[derive(Clone, Copy)]
struct Callee {
    /// How many integers it takes after its struct.
    parameters: usize,
    returns_struct: bool,
}

struct Generator {
    rng: Rng,
    /// Those of the function that is being written.
    parameters: usize,
    callees: Vec<Callee>,
    calls_left: usize,
    /// How many labels and loop counters have been named.
    labels: usize,
}

impl Generator {
    fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        self.rng.choice(words).unwrap()
    }

    /// A template with a type for each `@` and a constant for each `$`.
    fn fill(&mut self, template: &str) -> String {
        let mut text = String::new();
        for c in template.chars() {
            match c {
                '@' => text += self.one_of(&INTEGERS),
                '$' => text += &self.constant(),
                _ => text.push(c),
            }
        }
        text
    }

    fn body(&mut self, size: usize) -> String {
        self.calls_left = 2;
        self.fill(LOCALS) + &self.statements(size, 2, Context::OutsideLoops)
    }

    fn callee(&mut self) -> String {
        self.parameters = [0, 1, 3, 6][self.rng.usize(..4)];
        let returns_struct = self.rng.bool();
        let params: String = (0..self.parameters)
            .map(|at| format!(", @ p{at}"))
            .collect();
        let result = if returns_struct { "outer" } else { "@" };
        let header = self.fill(&format!(
            "{result} f{}(outer s{params})",
            self.callees.len()
        ));
        let body = self.body(4);
        let value = self.expression(2);
        self.callees.push(Callee {
            parameters: self.parameters,
            returns_struct,
        });
        if returns_struct {
            format!("{header} {{\n{body}s.y = {value};\nreturn s;\n}}\n")
        } else {
            format!("{header} {{\n{body}return {value};\n}}\n")
        }
    }

    fn main_function(&mut self) -> String {
        self.parameters = 0;
        let body = self.body(8);
        let value = self.expression(1);
        format!(
            "int main(void) {{\n\
             outer s = kept;\n\
             {body}\
             show(&s); show(&kept); show(others + 1);\n\
             printf(\"%d %d %d %d %d %d\\n\", a, b, c, g, v, shared);\n\
             printf(\"%d %d %d %d\\n\", taken, row[1], cells[2], last.value);\n\
             return LOW({value}, 7);\n\
             }}\n"
        )
    }
}
