//! A document of headings, paragraphs, tables, listings and graphs, written as plain text or
//! Markdown.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// An interference graph to draw.
pub struct Drawing {
    /// Each node's name, and its register's number and name if it got one.
    pub nodes: Vec<(String, Option<(usize, String)>)>,
    pub edges: Vec<(usize, usize)>,
    pub copies: Vec<(usize, usize)>,
}

pub enum Block {
    Heading(usize, String),
    Paragraph(String),
    List(Vec<String>),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
    Listing(String),
    Graph(Drawing),
}

#[derive(Default)]
pub struct Document(pub Vec<Block>);

/// Wider cells run over instead of widening their whole column.
const WIDEST_COLUMN: usize = 48;

impl Document {
    pub fn heading(&mut self, level: usize, text: impl Into<String>) {
        self.0.push(Block::Heading(level, text.into()));
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.0.push(Block::Paragraph(text.into()));
    }

    pub fn list(&mut self, items: Vec<String>) {
        self.0
            .extend((!items.is_empty()).then_some(Block::List(items)));
    }

    pub fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let rows: Vec<Vec<String>> =
            std::iter::once(header.iter().map(|&title| title.to_owned()).collect())
                .chain(rows)
                .collect();
        self.0
            .extend((rows.len() > 1).then_some(Block::Table(rows)));
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for block in &self.0 {
            match block {
                Block::Heading(level @ 1..=2, title) => {
                    _ = writeln!(
                        text,
                        "{title}\n{}",
                        if *level == 1 { "=" } else { "-" }.repeat(title.width())
                    )
                }
                Block::Heading(_, title) => _ = writeln!(text, "{title}:"),
                Block::Paragraph(paragraph) => _ = writeln!(text, "{paragraph}"),
                Block::List(items) => items
                    .iter()
                    .for_each(|item| _ = writeln!(text, "  - {item}")),
                Block::Listing(listing) => text += listing,
                Block::Graph(_) => continue,
                Block::Table(rows) => {
                    let width = |column: usize| {
                        rows.iter()
                            .map(|row| row[column].width())
                            .max()
                            .unwrap_or(0)
                            .min(WIDEST_COLUMN)
                    };
                    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
                    for row in rows {
                        let cells = row.iter().zip(&widths).map(|(cell, width)| {
                            format!("  {cell}{}", " ".repeat(width.saturating_sub(cell.width())))
                        });
                        let _ = writeln!(text, "{}", cells.collect::<String>().trim_end());
                    }
                }
            }
            text += if matches!(block, Block::Heading(3.., _)) {
                ""
            } else {
                "\n"
            };
        }
        text.trim_end().to_owned() + "\n"
    }

    pub fn markdown(&self) -> String {
        let mut text = String::new();
        for block in &self.0 {
            match block {
                Block::Heading(level, title) => {
                    _ = writeln!(text, "{} {}", "#".repeat(*level), escape(title))
                }
                Block::Paragraph(paragraph) => _ = writeln!(text, "{}", escape(paragraph)),
                Block::List(items) => items
                    .iter()
                    .for_each(|item| _ = writeln!(text, "- {}", escape(item))),
                Block::Graph(_) => continue,
                Block::Listing(listing) => {
                    let fence = "`".repeat(
                        listing
                            .split(|c| c != '`')
                            .map(str::len)
                            .max()
                            .unwrap_or(0)
                            .max(2)
                            + 1,
                    );
                    let _ = writeln!(text, "{fence}text\n{listing}{fence}");
                }
                Block::Table(rows) => {
                    for (index, row) in rows.iter().enumerate() {
                        let _ = writeln!(
                            text,
                            "| {} |",
                            crate::support::words::join(row.iter().map(|cell| escape(cell)), " | ")
                        );
                        if index == 0 {
                            let _ = writeln!(text, "|{}", "---|".repeat(row.len()));
                        }
                    }
                }
            }
            text.push('\n');
        }
        text.trim_end().to_owned() + "\n"
    }
}

/// Text that Markdown shows as it is. Our sentences quote code in backquotes, which become plain
/// quotes here.
fn escape(text: &str) -> String {
    let (mut escaped, mut opened) = (String::new(), false);
    for c in text.chars() {
        match c {
            '`' => escaped.push(if std::mem::replace(&mut opened, false) {
                '”'
            } else {
                opened = true;
                '“'
            }),
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '*' | '_' | '[' | ']' | '|' | '#' | '$' | '~' | '!' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
