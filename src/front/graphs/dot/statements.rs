//! The statements of one DOT graph.

use std::collections::BTreeSet;

use nom::Parser;
use nom::combinator::opt;
use nom::multi::many0_count;
use rustc_hash::{FxHashMap, FxHashSet};

use super::words::{attributes, id, separator, setting};
use crate::front::graphs::builder::{Builder, Edge};
use crate::front::text::lex::{
    Parsed, Stop, expect, is_next, keyword, past, past_keyword, refuse, symbol,
};
use crate::ir::Var;
use crate::support::limits;

const CHAINED_LIST: &str =
    "As in Graphviz, `a -- b, c -- d` joins a and d to both b and c; a `;` would part two edges.";
const INVISIBLE: &str = "An invisible edge counts like any other.";
const GROUP_WITH_ITSELF: &str =
    "Where two groups are joined, a node that is in both gets no edge to itself.";

/// What lies between two braces.
#[derive(Clone, Default)]
struct Scope {
    /// In the order of their first mention. The graph itself keeps none.
    nodes: Vec<Var>,
    members: FxHashSet<Var>,
    /// The style of an edge that has none of its own.
    style: String,
    /// Its subgraphs by name. One can be opened again.
    named: FxHashMap<String, Self>,
}

impl Scope {
    fn add(&mut self, node: Var) {
        if self.members.insert(node) {
            self.nodes.push(node);
        }
    }
}

/// An edge as it is written, and where.
struct Line<'a> {
    ends: (Var, Var),
    edge: Edge,
    at: &'a str,
}

pub struct Reader {
    pub builder: Builder,
    pub notes: BTreeSet<&'static str>,
    /// The graph, and then each subgraph that is open.
    scopes: Vec<Scope>,
    /// In a strict graph: what the one edge between two nodes is so far.
    strict: Option<FxHashMap<(Var, Var), Edge>>,
}

impl Reader {
    pub fn new(name: &str, is_strict: bool) -> Self {
        Self {
            builder: Builder::new(name),
            notes: BTreeSet::new(),
            scopes: vec![Scope::default()],
            strict: is_strict.then(FxHashMap::default),
        }
    }

    fn scope(&mut self) -> &mut Scope {
        let innermost = self.scopes.len() - 1;
        &mut self.scopes[innermost]
    }

    /// body = (statement separator?)* "}"
    ///
    /// statement = ("graph" | "node" | "edge") attributes | setting | edges
    pub fn body<'a>(&mut self, mut input: &'a str) -> Result<&'a str, Stop<'a>> {
        loop {
            if let Some(rest) = past("}", input) {
                return Ok(rest);
            } else if let Ok((rest, _)) = separator(input) {
                input = rest;
            } else if let Ok((rest, kind)) = keyword(&["graph", "node", "edge"])(input)
                && is_next("[", rest)
            {
                let (rest, style) = attributes(rest)?;
                if let ("edge", Some(style)) = (kind, style) {
                    self.scope().style = style;
                }
                input = rest;
            } else if let (rest, Some(_)) = opt(setting).parse(input)? {
                input = rest;
            } else {
                input = self.edges(input)?;
            }
        }
    }

    /// edges = end ("--" end)* attributes
    ///
    /// Every node of an end is joined to every node of the next.
    fn edges<'a>(&mut self, input: &'a str) -> Result<&'a str, Stop<'a>> {
        let (mut rest, first) = self.end(input, "a node, an edge or `}`")?;
        let mut ends = vec![first];
        while let Some(after) = past("--", rest) {
            let (after_end, end) = self.end(after, "a node")?;
            if end.len() > 1
                && is_next("--", after_end)
                && !after[..after.len() - after_end.len()].ends_with('}')
            {
                self.notes.insert(CHAINED_LIST);
            }
            ends.push(end);
            rest = after_end;
        }
        // Graphviz would read `a-1` as the two nodes `a` and `-1`.
        if is_next("->", rest) || rest.starts_with('-') {
            return refuse(rest, "an edge of an undirected graph is written `a -- b`");
        }
        let (rest, own) = attributes(rest)?;
        let is_styled = own.is_some();
        let style = own.unwrap_or_else(|| self.scope().style.clone());
        if style.contains("invis") && ends.len() > 1 {
            self.notes.insert(INVISIBLE);
        }
        let is_copy = style.contains("dashed") || style.contains("dotted");
        let edge = if is_copy {
            Edge::Copy
        } else {
            Edge::Interference
        };
        for pair in ends.windows(2) {
            for &a in &pair[0] {
                for &b in &pair[1] {
                    if a == b && pair[0].len() + pair[1].len() > 2 {
                        self.notes.insert(GROUP_WITH_ITSELF);
                    } else {
                        self.join(
                            Line {
                                ends: (a, b),
                                edge,
                                at: input,
                            },
                            is_styled,
                        )?;
                    }
                }
            }
        }
        Ok(rest)
    }

    /// In a strict graph an edge that is written again is the same edge, which only a style of its
    /// own can change.
    fn join<'a>(&mut self, line: Line<'a>, is_styled: bool) -> Result<(), Stop<'a>> {
        let (a, b) = line.ends;
        if let Some(known) = &mut self.strict {
            let pair = (a.min(b), a.max(b));
            match known.get(&pair) {
                Some(&old) if old == line.edge || !is_styled => return Ok(()),
                Some(&old) => self.builder.unjoin(a, b, old),
                None => {}
            }
            known.insert(pair, line.edge);
        }
        self.builder.join(a, b, line.edge, line.at)
    }

    /// end = subgraph | node ("," node)*
    fn end<'a>(&mut self, input: &'a str, what: &str) -> Parsed<'a, Vec<Var>> {
        if let Some((rest, name)) = subgraph_opens(input) {
            return self.subgraph(rest, name);
        }
        let (mut rest, first) = self.node(input, what)?;
        let mut nodes = vec![first];
        while let Some(after) = past(",", rest)
            && is_node_next(after)
        {
            let (after, node) = self.node(after, "a node")?;
            nodes.push(node);
            rest = after;
        }
        Ok((rest, nodes))
    }

    /// node = id (":" id)*, in which the others are a port
    fn node<'a>(&mut self, input: &'a str, what: &str) -> Parsed<'a, Var> {
        let (rest, name) = expect(what, id, input)?;
        let (rest, _) = many0_count((symbol(":"), id)).parse(rest)?;
        let node = self.builder.named(&name);
        for scope in &mut self.scopes[1..] {
            scope.add(node);
        }
        Ok((rest, node))
    }

    /// subgraph = ("subgraph" id?)? "{" body
    fn subgraph<'a>(&mut self, input: &'a str, name: Option<String>) -> Parsed<'a, Vec<Var>> {
        if self.scopes.len() > limits::NESTING as usize {
            return refuse(
                input,
                format!(
                    "this is nested deeper than the limit of {} levels",
                    limits::NESTING
                ),
            );
        }
        let outer = self.scope();
        let known = name.as_ref().and_then(|name| outer.named.remove(name));
        let scope = known.unwrap_or_else(|| Scope {
            style: outer.style.clone(),
            ..Scope::default()
        });
        self.scopes.push(scope);
        let rest = self.body(input)?;
        let scope = self.scopes.pop().unwrap_or_default();
        let nodes = scope.nodes.clone();
        if let Some(name) = name {
            self.scope().named.insert(name, scope);
        }
        Ok((rest, nodes))
    }
}

/// What follows the `{` of a subgraph, and its name if it has one.
fn subgraph_opens(input: &str) -> Option<(&str, Option<String>)> {
    let (rest, name) = match past_keyword(&["subgraph"], input) {
        Some(rest) => opt(id).parse(rest).ok()?,
        None => (input, None),
    };
    Some((past("{", rest)?, name))
}

/// Whether a node comes next, and not a statement that only begins like one.
fn is_node_next(input: &str) -> bool {
    let begins_other = past_keyword(&["graph", "node", "edge", "subgraph"], input).is_some();
    !begins_other && id(input).is_ok_and(|(rest, _)| !is_next("=", rest))
}
