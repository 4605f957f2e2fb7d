//! A document of headings, paragraphs, tables, listings and graphs, in no format yet.

use super::{markdown, text};
use crate::ir::Reg;

/// An interference graph to draw.
pub struct Drawing {
    pub nodes: Vec<Node>,
    pub edges: Vec<Ends>,
    pub copies: Vec<Ends>,
}

/// What an edge or a copy joins, as positions in `nodes`.
pub struct Ends {
    pub a: usize,
    pub b: usize,
}

pub struct Node {
    pub name: String,
    pub color: Option<Color>,
    pub is_spilled: bool,
}

/// The register that a node got.
#[derive(Clone)]
pub struct Color {
    pub reg: Reg,
    pub name: String,
}

impl Color {
    /// Its fill from a palette, which begins again when there are more registers.
    pub fn fill(&self, palette: &[&'static str]) -> &'static str {
        palette[self.reg.index() % palette.len()]
    }
}

pub enum Block {
    /// With its level, from 1.
    Heading(usize, String),
    Paragraph(String),
    List(Vec<String>),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
    Listing(String),
    Graph(Drawing),
}

#[derive(Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

impl Document {
    pub fn heading(&mut self, level: usize, text: impl Into<String>) {
        self.blocks.push(Block::Heading(level, text.into()));
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    /// Adds a list, unless it is empty.
    pub fn list(&mut self, items: Vec<String>) {
        if !items.is_empty() {
            self.blocks.push(Block::List(items));
        }
    }

    /// Adds a table, unless it has no rows.
    pub fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let mut table = vec![header.iter().map(|&title| title.to_owned()).collect()];
        table.extend(rows);
        if table.len() > 1 {
            self.blocks.push(Block::Table(table));
        }
    }

    pub fn text(&self) -> String {
        text::write(&self.blocks)
    }

    pub fn markdown(&self) -> String {
        markdown::write(&self.blocks)
    }
}
