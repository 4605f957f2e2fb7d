//! Tells the syntax of a text from its content.

use super::options::Syntax;
use crate::front::text::lex::{identifier, keyword, span, symbol};
use crate::support::error::{Diagnostic, Error};

/// How many lines are looked at.
const SAMPLE: usize = 2000;

pub fn syntax(text: &str, extension: &str) -> Syntax {
    let is_comment = |line: &str| {
        ["//", "/*", "* ", "# ", ";", "c "]
            .iter()
            .any(|mark| line.starts_with(mark))
            && !line.contains(" = ")
    };
    let uncommented = text
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line).trim());
    let lines: Vec<&str> = uncommented
        .filter(|line| !line.is_empty() && !is_comment(line) && !line.starts_with("# "))
        .take(SAMPLE)
        .collect();
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line));
    let count = |test: &dyn Fn(&str) -> bool| lines.iter().filter(|line| test(line)).count();
    let first = |test: &dyn Fn(&str) -> bool| lines.iter().take(2).any(|line| test(line));
    let numbered = |line: &str| line.starts_with(|c: char| c.is_ascii_digit());
    if any(&|line| {
        matches!(
            line.split_whitespace().take(2).collect::<Vec<_>>()[..],
            ["p", "edge" | "edges" | "col"]
        )
    }) {
        Syntax::Dimacs
    } else if any(&|line| numbered(line) && (line.contains("-->") || line.contains("<->")))
        || (first(&|line| line.starts_with("Graph ")) && any(&|line| line.starts_with("K=")))
    {
        Syntax::Appel
    } else if first(&|line| {
        keyword(&["graph", "digraph", "strict"])(line)
            .is_ok_and(|(rest, _)| !rest.contains('=') || rest.contains('{'))
    }) && text.contains('{')
    {
        Syntax::Dot
    } else if any(&|line| {
        line.starts_with('@') && !line.contains('=') || line.starts_with('@') && line.contains('{')
    }) && text.contains('{')
    {
        Syntax::Bril
    } else if any(&|line| {
        keyword(&["def"])(line)
            .is_ok_and(|(rest, _)| identifier(rest).is_ok() && !line.ends_with(':'))
    }) {
        Syntax::Def
    } else if 2 * count(&super::tac::is_quadruple) > lines.len()
        || (any(&super::tac::is_quadruple) && lines.len() <= 2)
    {
        Syntax::Quads
    } else if any(&is_only_tac) && !any(&is_only_c) {
        Syntax::Tac
    } else if any(&is_only_c) || matches!(extension, "c" | "h") || is_expression(&lines) {
        Syntax::C
    } else if extension == "def" {
        Syntax::Def
    } else if !matches!(extension, "tac" | "ir" | "3ac")
        && count(&|line| line.ends_with(';')) == lines.len()
        && any(&is_compound)
    {
        Syntax::C
    } else {
        Syntax::Tac
    }
}

fn is_only_tac(line: &str) -> bool {
    let line = line.split("/*").next().unwrap_or(line);
    line.contains(":=")
        || line.contains('←')
        || line
            .split(' ')
            .any(|word| keyword(&["goto", "beginfunc", "param"])(word).is_ok())
}

fn is_only_c(line: &str) -> bool {
    let line = line.split("/*").next().unwrap_or(line).trim_end();
    let types = &[
        "int", "void", "struct", "float", "double", "char", "long", "unsigned", "const", "typedef",
    ];
    let declares = keyword(types)(line)
        .is_ok_and(|(rest, _)| identifier(rest.trim_start_matches([' ', '*'])).is_ok());
    let controls =
        keyword(&["while", "for", "if"])(line).is_ok_and(|(rest, _)| symbol("(")(rest).is_ok());
    let jumps = || {
        line.to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|word| matches!(word, "goto" | "then" | "jmp"))
    };
    let ends_like_c = line.ends_with([';', '{', ')', '}']);
    ((declares || controls) && ends_like_c && !jumps())
        || line.starts_with("#include")
        || line.starts_with("#define")
        || line.starts_with("do {")
}

/// Whether the text is one bare expression, such as `7 + 5`.
fn is_expression(lines: &[&str]) -> bool {
    let grammar = crate::front::text::expr::Grammar::new(super::source::c::DIALECT);
    let is_whole = |line: &str| {
        grammar
            .expression(line)
            .is_ok_and(|(rest, expr)| matches!(rest.trim(), "" | ";") && !expr.parts.is_empty())
    };
    matches!(lines, [line] if !super::tac::is_statement(line) && is_whole(line))
}

/// Whether a line has more operators than a three-address statement.
fn is_compound(line: &str) -> bool {
    line.contains('?')
        || line.matches(['+', '-', '*', '/', '%']).count() > 1
            && line.contains('(')
            && !line.contains("*(")
}

/// The refusal for a text that did not parse because it is in a language we do not read.
pub fn foreign(text: &str) -> Option<Error> {
    text.lines().map(str::trim).take(SAMPLE).find_map(|line| {
        let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
        let language = match () {
            _ if starts(&["//", "# ", "/*"]) => return None,
            _ if starts(&["define ", "; ModuleID", "target triple"]) || (line.starts_with('%') && line.contains(" i32")) => "LLVM IR",
            _ if starts(&["#start_function", "assign,", "add,", "mult,", "breq,", "brgeq,", "array_load,"]) => "Tiger-IR",
            _ if (line.contains("=>") || line.contains('⇒')) && (line.contains(" r") || line.contains("load")) => "ILOC",
            _ if starts(&["\"functions\"", "{\"functions\""]) => "Bril's JSON form",
            _ if starts(&[".text", ".globl", "addiu $", "lw $", "li $"]) => "assembly",
            _ => return None,
        };
        let help = "it reads three-address code such as `t1 = a + b`, quadruples, Bril text, a C subset, the def language and bare graphs";
        Some(Diagnostic::at(span(text, line), format!("this looks like {language}, which rastep does not read yet")).help(help).into())
    })
}
