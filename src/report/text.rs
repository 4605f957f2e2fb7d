//! A document as plain text. Graphs are left out.

use unicode_width::UnicodeWidthStr;

use super::document::Block;

/// Wider cells run over instead of widening their whole column.
const WIDEST_COLUMN: usize = 48;

pub fn write(blocks: &[Block]) -> String {
    let mut text = String::new();
    for block in blocks {
        text += &match block {
            Block::Heading(1, title) => format!("{title}\n{}\n\n", "=".repeat(title.width())),
            Block::Heading(2, title) => format!("{title}\n{}\n\n", "-".repeat(title.width())),
            Block::Heading(_, title) => format!("{title}:\n"),
            Block::Paragraph(paragraph) => format!("{paragraph}\n\n"),
            Block::List(items) => format!("  - {}\n\n", items.join("\n  - ")),
            Block::Listing(listing) => format!("{listing}\n"),
            Block::Table(rows) => table(rows) + "\n",
            Block::Graph(_) => continue,
        };
    }
    text.trim_end().to_owned() + "\n"
}

fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let widest = rows.iter().map(|row| row[column].width()).max();
        widest.unwrap_or(0).min(WIDEST_COLUMN)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line += &format!("  {cell}{padding}");
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
