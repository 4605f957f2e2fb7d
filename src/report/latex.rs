//! A document as standalone LaTeX. It needs pdflatex and TikZ, and no fonts but the standard ones.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::document::{Block, Document, Drawing};
use crate::support::words::join;

/// A table is cut into pieces of this many rows, between which a page can break.
const ROWS: usize = 30;
/// The characters of typewriter type that fit across the page.
const LINE: usize = 110;
/// Longer text is cut, since TeX has limits of its own.
const LONGEST: usize = 1500;
const FILLS: [&str; 8] = [
    "blue", "orange", "green", "violet", "cyan", "yellow", "red", "gray",
];

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{tikz}
\setlength{\textwidth}{7.3in}\setlength{\oddsidemargin}{-0.5in}
\setlength{\textheight}{9.4in}\setlength{\topmargin}{-0.7in}
\setlength{\parindent}{0pt}\setlength{\parskip}{5pt}\setlength{\tabcolsep}{4pt}
\sloppy
\begin{document}
";

pub fn write(document: &Document) -> String {
    let mut text = PREAMBLE.to_owned();
    for block in &document.0 {
        let _ = match block {
            Block::Heading(level, title) => {
                writeln!(
                    text,
                    "\\{}section*{{{}}}",
                    "sub".repeat(level - 1),
                    escape(title)
                )
            }
            Block::Paragraph(paragraph) => writeln!(text, "{}\n", escape(paragraph)),
            Block::List(items) => {
                let items = join(
                    items
                        .iter()
                        .map(|item| format!("\\item{{}} {}", escape(item))),
                    "\n",
                );
                writeln!(
                    text,
                    "\\begin{{itemize}}\\setlength{{\\itemsep}}{{-4pt}}\n{items}\n\\end{{itemize}}"
                )
            }
            Block::Listing(listing) => {
                let lines = listing
                    .lines()
                    .map(|line| format!("\\mbox{{{}}}\\par", escape(line).replace(' ', "~")));
                writeln!(
                    text,
                    "{{\\small\\ttfamily\\setlength{{\\parskip}}{{0pt}}\n{}\n}}\n",
                    join(lines, "\n")
                )
            }
            Block::Table(rows) => writeln!(text, "{}", table(rows)),
            Block::Graph(drawing) => writeln!(text, "{}", picture(drawing)),
        };
    }
    text + "\\end{document}\n"
}

fn table(rows: &[Vec<String>]) -> String {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        })
        .collect();
    let fits = |cap: &usize| {
        widths
            .iter()
            .map(|&width| width.min(*cap) + 2)
            .sum::<usize>()
            <= LINE
    };
    let cap = (4..=LINE).rev().find(fits).unwrap_or(4);
    let columns = join(
        widths.iter().map(|&width| {
            if width > cap {
                format!("p{{{:.1}em}}", cap as f64 * 0.53)
            } else {
                "l".into()
            }
        }),
        "",
    );
    let row = |row: &Vec<String>| {
        format!(
            "{{}}{} \\\\",
            join(row.iter().map(|cell| escape(cell)), " & ")
        )
    };
    let piece = |piece: &[Vec<String>]| {
        let body = join(piece.iter().map(row), "\n");
        format!(
            "{{\\footnotesize\\ttfamily\\begin{{tabular}}{{{columns}}}\n{} \\hline\n{body}\n\\end{{tabular}}}}\n",
            row(&rows[0])
        )
    };
    join(rows[1..].chunks(ROWS).map(piece), "\n")
}

/// Nodes are named by number, so that no name of the user's can mean anything to TikZ.
fn picture(drawing: &Drawing) -> String {
    let radius = (0.28 * drawing.nodes.len() as f64).clamp(1.6, 7.5);
    let mut text = "\\begin{center}\\begin{tikzpicture}[every node/.style={draw, rounded corners, align=center, font=\\small\\ttfamily}]\n".to_owned();
    for (index, (name, register)) in drawing.nodes.iter().enumerate() {
        let angle = 90.0 - 360.0 * index as f64 / drawing.nodes.len() as f64;
        let (fill, register) = register
            .as_ref()
            .map_or(("white".into(), "none".into()), |(number, name)| {
                (format!("{}!20", FILLS[number % FILLS.len()]), escape(name))
            });
        let name: String = name.chars().take(24).collect();
        let _ = writeln!(
            text,
            "\\node[fill={fill}] (n{index}) at ({angle:.1}:{radius:.1}) {{{}\\\\{{\\scriptsize {register}}}}};",
            escape(&name)
        );
    }
    drawing
        .edges
        .iter()
        .for_each(|(a, b)| _ = writeln!(text, "\\draw (n{a}) -- (n{b});"));
    drawing
        .copies
        .iter()
        .for_each(|(a, b)| _ = writeln!(text, "\\draw[dashed] (n{a}) to[bend left=12] (n{b});"));
    text + "\\end{tikzpicture}\\end{center}"
}

/// Text that TeX prints as it is. A character that the standard fonts lack is written as its code
/// point.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut in_code = false;
    for c in text.chars().take(LONGEST) {
        let accented: Vec<char> = std::iter::once(c).nfd().collect();
        let accent = |mark: char| {
            [
                "\u{300}`",
                "\u{301}'",
                "\u{302}^",
                "\u{303}~",
                "\u{308}\"",
                "\u{327}c",
                "\u{30c}v",
            ]
            .iter()
            .find_map(|pair| pair.strip_prefix(mark))
        };
        let symbols = [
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
        escaped += &match (
            c,
            symbols.iter().find(|symbol| symbol.0 == c),
            &accented[..],
        ) {
            ('`', ..) => {
                in_code = !in_code;
                if in_code { "\\texttt{" } else { "}" }.to_owned()
            }
            (_, Some((_, name)), _) => format!("$\\{name}$"),
            (
                '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"',
                ..,
            ) => {
                format!("{{\\ttfamily\\char{}}}", c as u32)
            }
            ('-' | '−' | '–', ..) => "-{}".into(),
            ('“' | '”', ..) => "''".into(),
            ('ß', ..) => "{\\ss}".into(),
            (' '..='~', ..) => c.to_string(),
            (_, _, &[letter, mark]) if letter.is_ascii_alphabetic() && accent(mark).is_some() => {
                format!("\\{}{{{letter}}}", accent(mark).unwrap_or("'"))
            }
            ('₀'..='₉', ..) => format!("$_{}$", c as u32 - '₀' as u32),
            _ => format!("(U+{:04X})", c as u32),
        };
    }
    escaped
        + if in_code { "}" } else { "" }
        + if text.chars().count() > LONGEST {
            "$\\ldots$"
        } else {
            ""
        }
}
