//! A document as Markdown. Graphs are left out.

use super::document::Block;
use crate::support::words::join;

pub fn write(blocks: &[Block]) -> String {
    let mut text = String::new();
    for block in blocks {
        text += &match block {
            Block::Heading(level, title) => format!("{} {}\n", "#".repeat(*level), escape(title)),
            Block::Paragraph(paragraph) => format!("{}\n", escape(paragraph)),
            Block::List(items) => items
                .iter()
                .map(|item| format!("- {}\n", escape(item)))
                .collect(),
            Block::Listing(listing) => fenced(listing),
            Block::Table(rows) => table(rows),
            Block::Graph(_) => continue,
        };
        text.push('\n');
    }
    text.trim_end().to_owned() + "\n"
}

/// The fence is longer than any run of backquotes in the listing.
fn fenced(listing: &str) -> String {
    let longest = listing.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{listing}{fence}\n")
}

fn table(rows: &[Vec<String>]) -> String {
    let mut text = String::new();
    for (index, row) in rows.iter().enumerate() {
        text += &format!("| {} |\n", join(row.iter().map(|cell| escape(cell)), " | "));
        if index == 0 {
            text += &format!("|{}\n", "---|".repeat(row.len()));
        }
    }
    text
}

/// Text that Markdown shows as it is. Our sentences quote code in backquotes, which become plain
/// quotes here.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut in_code = false;
    for c in text.chars() {
        match c {
            '`' => {
                escaped.push(if in_code { '”' } else { '“' });
                in_code = !in_code;
            }
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '*' | '_' | '[' | ']' | '|' | '#' | '$' | '~' | '!' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
