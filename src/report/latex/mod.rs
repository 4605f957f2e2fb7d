//! A document as standalone LaTeX. It needs pdflatex and TikZ, and no fonts but the standard ones.

mod picture;

use unicode_normalization::UnicodeNormalization;

use super::document::{Block, Document};
use crate::support::words::join;

/// A table is cut into pieces of this many rows, between which a page can break.
const ROWS: usize = 24;
/// The characters of typewriter type that fit across the page.
const LINE: usize = 92;
/// Longer text is cut, since TeX has limits of its own.
const LONGEST: usize = 1500;
/// The characters that math mode has, with their commands.
const SYMBOLS: [(char, &str); 9] = [
    ('←', "leftarrow"),
    ('→', "rightarrow"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('≠', "neq"),
    ('∪', "cup"),
    ('∞', "infty"),
    ('…', "ldots"),
    ('×', "times"),
];
/// The combining accents that the standard fonts have, with their commands.
const ACCENTS: [(char, char); 7] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{308}', '"'),
    ('\u{327}', 'c'),
    ('\u{30c}', 'v'),
];

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{array}
\usepackage{tikz}
\setlength{\textwidth}{6.9in}\setlength{\oddsidemargin}{-0.25in}
\setlength{\textheight}{9.5in}\setlength{\topmargin}{-0.8in}
\setlength{\parindent}{0pt}\setlength{\parskip}{5pt}\setlength{\tabcolsep}{5pt}
\sloppy\raggedbottom
\begin{document}
";

pub fn write(document: &Document) -> String {
    let mut text = PREAMBLE.to_owned();
    for block in &document.blocks {
        text += &match block {
            Block::Heading(level, title) => {
                format!("\\{}section*{{{}}}", "sub".repeat(level - 1), escape(title))
            }
            Block::Paragraph(paragraph) => escape(paragraph) + "\n",
            Block::List(items) => list(items),
            Block::Listing(code) => listing(code),
            Block::Table(rows) => table(rows),
            Block::Graph(drawing) => picture::write(drawing),
        };
        text.push('\n');
    }
    text + "\\end{document}\n"
}

fn list(items: &[String]) -> String {
    let item = |item: &String| format!("\\item{{}} {}", escape(item));
    let items = join(items.iter().map(item), "\n");
    format!("\\begin{{itemize}}\\setlength{{\\itemsep}}{{-4pt}}\n{items}\n\\end{{itemize}}")
}

fn listing(code: &str) -> String {
    let line = |line: &str| format!("\\mbox{{{}}}\\par", escape(line).replace(' ', "~"));
    let lines = join(code.lines().map(line), "\n");
    format!("{{\\small\\ttfamily\\setlength{{\\parskip}}{{0pt}}\n{lines}\n}}\n")
}

fn table(rows: &[Vec<String>]) -> String {
    let begin = format!("\\begin{{tabular}}{{{}}}", columns(rows));
    let row = |row: &Vec<String>| {
        format!(
            "{{}}{} \\\\",
            join(row.iter().map(|cell| escape(cell)), " & ")
        )
    };
    let header = row(&rows[0]);
    let piece = |piece: &[Vec<String>]| {
        let body = join(piece.iter().map(row), "\n");
        format!("{{\\ttfamily{begin}\n{header} \\hline\n{body}\n\\end{{tabular}}}}\n")
    };
    join(rows[1..].chunks(ROWS).map(piece), "\n")
}

/// The column specification. The widest columns wrap, so that the table fits the page.
fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let total = |cap: usize| -> usize { widths.iter().map(|&width| width.min(cap) + 2).sum() };
    let cap = (4..=LINE)
        .rev()
        .find(|&cap| total(cap) <= LINE)
        .unwrap_or(4);
    let wrapped = format!(
        r">{{\raggedright\arraybackslash}}p{{{:.1}em}}",
        cap as f64 * 0.51
    );
    let column = |&width: &usize| if width > cap { &wrapped } else { "l" };
    // A line between the columns, since the names of a set are parted by spaces too.
    join(widths.iter().map(column), r"!{\color{black!30}\vrule}")
}

/// Text that TeX prints as it is. What is in backquotes is set as code.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut in_code = false;
    for c in text.chars().take(LONGEST) {
        if c == '`' {
            escaped += if in_code { "}" } else { "\\texttt{" };
            in_code = !in_code;
        } else {
            escaped += &character(c);
        }
    }
    if in_code {
        escaped += "}";
    }
    if text.chars().count() > LONGEST {
        escaped += "$\\ldots$";
    }
    escaped
}

/// A character that the standard fonts lack is written as its code point.
fn character(c: char) -> String {
    if let Some((_, command)) = SYMBOLS.iter().find(|&&(symbol, _)| symbol == c) {
        return format!("$\\{command}$");
    }
    let code = u32::from(c);
    match c {
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"' => {
            format!("{{\\ttfamily\\char{code}}}")
        }
        '-' | '−' => "-{}".into(),
        '–' => "\\textendash{}".into(),
        '“' => "\\textquotedblleft{}".into(),
        '”' => "\\textquotedblright{}".into(),
        'ß' => "{\\ss}".into(),
        ' '..='~' => c.to_string(),
        '₀'..='₉' => format!("$_{}$", code - u32::from('₀')),
        _ => accented(c).unwrap_or_else(|| format!("(U+{code:04X})")),
    }
}

fn accented(c: char) -> Option<String> {
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<char>>()[..] else {
        return None;
    };
    let (_, command) = ACCENTS.iter().find(|&&(accent, _)| accent == mark)?;
    letter
        .is_ascii_alphabetic()
        .then(|| format!("\\{command}{{{letter}}}"))
}
