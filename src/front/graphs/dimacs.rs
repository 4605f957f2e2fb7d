//! DIMACS graphs: a `p edge` line with the counts, then an `e` line for each edge.

use super::builder::{self, Builder, Edge, too_large};
use super::each_line;
use crate::front::options::Options;
use crate::front::syntax::{Evidence, Sample, Syntax};
use crate::front::text::lex::{Parsed, Stop, expect, keyword, refuse, unsigned};
use crate::front::text::margins::{Comment, Margins};
use crate::ir::{Program, Var};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::named::Spelling;

pub const DIMACS: Syntax = Syntax {
    spelling: Spelling::new("dimacs", "A DIMACS graph").or(&["col"]),
    description: "a DIMACS graph",
    evidence,
    margins: Margins {
        comments: &[
            Comment::FirstWord("c"),
            Comment::FirstMark("#"),
            Comment::FirstMark("%"),
        ],
        is_code: |line| line.starts_with("p ") || line.starts_with("e "),
        semicolon_means_code: false,
    },
    read,
};

/// What the `p` line promises.
#[derive(Clone, Copy)]
struct Header {
    nodes: u32,
    edges: u32,
}

struct Reader {
    builder: Builder,
    header: Option<Header>,
}

fn evidence(sample: &Sample) -> Evidence {
    let is_header = |line: &str| {
        let mut words = line.split_whitespace();
        words.next() == Some("p") && matches!(words.next(), Some("edge" | "edges" | "col"))
    };
    Evidence::strong_if(sample.any(is_header))
}

fn read(text: &str, options: &Options) -> Result<Program> {
    let mut reader = Reader {
        builder: Builder::new("graph"),
        header: None,
    };
    each_line(text, |line| reader.line(line))?;
    let Some(header) = reader.header else {
        return Err(Error::program("the `p edge NODES EDGES` line is missing"));
    };
    let listed = reader.builder.graph.edges.len();
    let mut program = builder::program(vec![reader.builder], options);
    if u32::try_from(listed) != Ok(header.edges) {
        program.notes.push(format!(
            "The `p` line promises {} edges, and the file lists {listed}.",
            header.edges
        ));
    }
    Ok(program)
}

impl Reader {
    /// line = "p" header | "e" edge
    fn line<'a>(&mut self, line: &'a str) -> Result<&'a str, Stop<'a>> {
        let (rest, letter) = expect("`p edge`, `e` or `c`", keyword(&["p", "e"]), line)?;
        match (letter, self.header) {
            ("p", None) => self.header(line, rest),
            ("e", Some(header)) => self.edge(line, rest, header.nodes),
            _ => refuse(
                line,
                "one `p edge NODES EDGES` line comes first, then the edges",
            ),
        }
    }

    /// header = "edge" nodes edges
    fn header<'a>(&mut self, line: &'a str, input: &'a str) -> Result<&'a str, Stop<'a>> {
        let (rest, _) = expect("`edge`", keyword(&["edge", "edges", "col"]), input)?;
        let (rest, (nodes, edges)) = two_numbers(rest)?;
        if nodes as usize > limits::GRAPH_NODES {
            return too_large(line);
        }
        for node in 1..=nodes {
            self.builder.numbered(node);
        }
        self.header = Some(Header { nodes, edges });
        Ok(rest)
    }

    /// edge = node node
    fn edge<'a>(&mut self, line: &'a str, input: &'a str, nodes: u32) -> Result<&'a str, Stop<'a>> {
        let (rest, (a, b)) = two_numbers(input)?;
        if !(1..=nodes).contains(&a) || !(1..=nodes).contains(&b) {
            return refuse(input, format!("the nodes are numbered from 1 to {nodes}"));
        }
        // The header has made the nodes in order, so none needs looking up.
        let node = |number: u32| Var::from_raw(number - 1);
        self.builder
            .join(node(a), node(b), Edge::Interference, line)?;
        Ok(rest)
    }
}

fn two_numbers(input: &str) -> Parsed<'_, (u32, u32)> {
    expect("two numbers", (unsigned, unsigned), input)
}
