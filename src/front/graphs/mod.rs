//! Bare interference graphs: DIMACS, undirected DOT, and Appel and George's format.

use std::sync::Arc;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while1};
use nom::character::complete::char;
use nom::combinator::{opt, recognize};
use nom::multi::{many0, many0_count, many1};
use nom::sequence::{delimited, preceded, separated_pair};

use super::{Options, Syntax};
use crate::front::text::lex::*;
use crate::front::unit::{Body, sort_vars};
use crate::ir::{BareGraph, Class, Function, Program, Var};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::limits;

/// In Appel's format, the nodes below this are machine registers.
const MACHINE_REGISTERS: u32 = 32;

#[derive(Default)]
struct Drawn {
    body: Body,
    graph: BareGraph,
}

impl Drawn {
    fn new(name: &str) -> Self {
        Self {
            body: Body::new(name),
            graph: BareGraph::default(),
        }
    }

    fn numbered(&mut self, number: u32) -> Var {
        self.body.var(&number.to_string())
    }

    fn join<'a>(&mut self, a: Var, b: Var, is_copy: bool, at: &'a str) -> Parsed<'a, ()> {
        if a == b && !is_copy {
            return refuse(
                at,
                "this edge joins a node to itself, so no coloring exists",
            );
        }
        if is_copy {
            self.graph.copies.push((a, b))
        } else {
            self.graph.edges.push((a, b))
        }
        if self.graph.edges.len() > limits::GRAPH_EDGES
            || self.body.function.vars.len() > limits::GRAPH_NODES
        {
            return too_large(at);
        }
        Ok((at, ()))
    }

    fn finish(mut self) -> Function {
        let new = sort_vars(&mut self.body.function);
        for (a, b) in self.graph.edges.iter_mut().chain(&mut self.graph.copies) {
            (*a, *b) = (new[a.index()], new[b.index()]);
        }
        Function {
            graph: Some(Arc::new(self.graph)),
            ..self.body.function
        }
    }
}

fn too_large<T>(at: &str) -> Parsed<'_, T> {
    refuse(
        at,
        format!(
            "the graph passes the limit of {} nodes and {} edges",
            limits::GRAPH_NODES,
            limits::GRAPH_EDGES
        ),
    )
}

pub fn read(text: &str, syntax: Syntax, options: &Options) -> Result<Program> {
    let mut program = Program {
        caller_saved: options.caller_saved.clone(),
        ..Program::default()
    };
    let graphs = match syntax {
        Syntax::Dimacs => vec![dimacs(text, &mut program)?],
        Syntax::Dot => vec![dot(text).map_err(|error| diagnose(text, error))?.1],
        _ => appel(text, &mut program)?,
    };
    if let Some(registers) = options
        .registers
        .clone()
        .filter(|registers| registers.len() <= usize::from(limits::REGISTERS))
    {
        (program.k, program.registers) = (Some(registers.len() as u16), registers);
    }
    program.functions = graphs
        .into_iter()
        .map(|graph| Arc::new(graph.finish()))
        .collect();
    Arc::make_mut(&mut program.symbols).functions = program
        .functions
        .iter()
        .map(|function| function.name.clone())
        .collect();
    program.cannot_run = Some(Diagnostic::new("a bare graph has no code"));
    Ok(program)
}

/// Reads each line that is not blank with `read`, which must take all of it.
fn each_line<'a>(text: &'a str, mut read: impl FnMut(&'a str) -> Parsed<'a, ()>) -> Result<()> {
    let whole = |line: &'a str| match read(line)? {
        (rest, ()) if is_blank(rest) => Ok((rest, ())),
        (rest, ()) => expected("the end of the line", rest),
    };
    let errors = text
        .lines()
        .filter(|line| !is_blank(line))
        .map(whole)
        .filter_map(|line| line.err());
    Error::check(
        errors
            .take(100)
            .map(|error| diagnose(text, error))
            .collect(),
    )
}

/// line = "p" "edge" nodes edges | "e" node node
fn dimacs(text: &str, program: &mut Program) -> Result<Drawn> {
    let (mut drawn, mut header) = (Drawn::new("graph"), None);
    each_line(text, |line| {
        let pair = |input| expect("two numbers", (unsigned, unsigned), input);
        match (
            expect("`p edge`, `e` or `c`", keyword(&["p", "e"]), line)?,
            header,
        ) {
            ((rest, "p"), None) => {
                let (rest, (nodes, edges)) =
                    pair(expect("`edge`", keyword(&["edge", "edges", "col"]), rest)?.0)?;
                if nodes as usize > limits::GRAPH_NODES {
                    return too_large(line);
                }
                (1..=nodes).for_each(|node| _ = drawn.numbered(node));
                header = Some((nodes, edges as usize));
                Ok((rest, ()))
            }
            ((rest, "e"), Some((nodes, _))) => match pair(rest)? {
                (after, (a, b)) if [a, b].iter().all(|end| (1..=nodes).contains(end)) => drawn
                    .join(Var::from_raw(a - 1), Var::from_raw(b - 1), false, line)
                    .map(|_| (after, ())),
                _ => refuse(rest, format!("the nodes are numbered from 1 to {nodes}")),
            },
            _ => refuse(
                line,
                "one `p edge NODES EDGES` line comes first, then the edges",
            ),
        }
    })?;
    let (_, stated) =
        header.ok_or_else(|| Error::program("the `p edge NODES EDGES` line is missing"))?;
    if stated != drawn.graph.edges.len() {
        program.notes.push(format!(
            "The `p` line promises {stated} edges, and the file lists {}.",
            drawn.graph.edges.len()
        ));
    }
    Ok(drawn)
}

/// line = "Graph" name ":" | "K=" number | node "-->" node* | (node "<->" node)+
fn appel(text: &str, program: &mut Program) -> Result<Vec<Drawn>> {
    let mut graphs: Vec<Drawn> = Vec::new();
    each_line(text, |line| {
        if let Some(rest) = past_keyword(&["graph"], line) {
            graphs.push(Drawn::new(&format!(
                "graph{}",
                rest.trim().trim_end_matches(':').trim()
            )));
            return Ok((end_of(rest), ()));
        }
        if graphs.is_empty() {
            graphs.push(Drawn::new("graph"));
        }
        let last = graphs.len() - 1;
        if let Ok((rest, k)) = preceded((keyword(&["k"]), symbol("=")), unsigned).parse(line) {
            graphs[last].graph.k = u16::try_from(k)
                .ok()
                .filter(|k| (1..=limits::REGISTERS).contains(k));
            return graphs[last].graph.k.map_or_else(
                || refuse(line, format!("K is from 1 to {}", limits::REGISTERS)),
                |_| Ok((rest, ())),
            );
        }
        let (rest, pairs, is_copy) =
            match many1(separated_pair(unsigned, symbol("<->"), unsigned)).parse(line) {
                Ok((rest, pairs)) => (rest, pairs, true),
                Err(_) => {
                    let (rest, (node, neighbors)) = expect(
                        "`32 --> 6 7` or `3<->32`",
                        separated_pair(unsigned, symbol("-->"), many0(unsigned)),
                        line,
                    )?;
                    graphs[last].numbered(node);
                    (
                        rest,
                        neighbors
                            .into_iter()
                            .map(|neighbor| (node, neighbor))
                            .collect(),
                        false,
                    )
                }
            };
        for (a, b) in pairs {
            let (a, b) = (graphs[last].numbered(a), graphs[last].numbered(b));
            graphs[last].join(a, b, is_copy, line)?;
        }
        Ok((rest, ()))
    })?;
    if graphs.is_empty() {
        return Err(Error::program("the file has no graph"));
    }
    program.k = graphs[0].graph.k;
    // All machine registers are reserved here; coloring then hands out those below K.
    for drawn in &mut graphs {
        let Some(k) = drawn.graph.k.map(u32::from) else {
            continue;
        };
        (0..k).for_each(|register| _ = drawn.numbered(register));
        let is_register = |name: &str| {
            name.parse()
                .is_ok_and(|number: u32| number < k.max(MACHINE_REGISTERS))
        };
        drawn
            .body
            .function
            .vars
            .iter_mut()
            .filter(|info| is_register(&info.name))
            .for_each(|info| info.class = Class::Reserved);
    }
    Ok(graphs)
}

/// id = word | number | quoted string
fn id(input: &str) -> Parsed<'_, &str> {
    let quoted = delimited(
        char('"'),
        recognize(many0_count(alt((
            is_not("\"\\\n"),
            recognize((char('\\'), nom::character::complete::none_of("\n"))),
        )))),
        char('"'),
    );
    alt((
        quoted,
        take_while1(|c: char| is_name_part(c) || ".$%".contains(c)),
    ))
    .parse(input.trim_start())
}

/// attributes = ("[" (id "=" id)* "]")*. Says whether they draw a dashed or dotted line, if they
/// set the style.
fn attributes(mut input: &str) -> Parsed<'_, Option<bool>> {
    let mut dashed = None;
    while let Some(rest) = past("[", input) {
        let setting = (
            id,
            symbol("="),
            preceded(opt(symbol("-")), id),
            opt(alt((symbol(","), symbol(";")))),
        );
        let (rest, settings) = many0(setting).parse(rest)?;
        let style = settings.iter().rev().find(|setting| setting.0 == "style");
        dashed = style
            .map(|setting| setting.2.contains("dashed") || setting.2.contains("dotted"))
            .or(dashed);
        input = need("]", rest)?;
    }
    Ok((input, dashed))
}

/// end = id (":" port)* | "{" id* "}"
fn end(input: &str) -> Parsed<'_, Vec<&str>> {
    let node = (id, many0_count((symbol(":"), id))).map(|(node, _)| vec![node]);
    alt((
        node,
        delimited(
            symbol("{"),
            many0((id, opt(alt((symbol(","), symbol(";"))))).map(|pair| pair.0)),
            symbol("}"),
        ),
    ))
    .parse(input)
}

/// graph = "strict"? "graph" id? "{" statement* "}". A dashed or dotted edge is a copy.
fn dot(input: &str) -> Parsed<'_, Drawn> {
    let (rest, _) = opt(keyword(&["strict"])).parse(input)?;
    if keyword(&["digraph"])(rest).is_ok() {
        return refuse(
            rest,
            "interference has no direction: write `graph` and `a -- b`",
        );
    }
    let (rest, name) =
        preceded(|rest| expect("`graph`", keyword(&["graph"]), rest), opt(id)).parse(rest)?;
    let mut drawn = Drawn::new(name.unwrap_or("graph"));
    // For each open brace, whether edges are dashed by default.
    let (mut rest, mut scopes) = (need("{", rest)?, vec![false]);
    while let Some(&by_default) = scopes.last() {
        rest = if let Ok((rest, _)) = alt((symbol(";"), symbol(","))).parse(rest) {
            rest
        } else if let Some(rest) = past("}", rest) {
            scopes.pop();
            rest
        } else if let Ok((rest, (kind, _))) = (
            keyword(&["graph", "node", "edge"]),
            nom::combinator::peek(symbol("[")),
        )
            .parse(rest)
        {
            let (rest, dashed) = attributes(rest)?;
            scopes.pop();
            scopes.push(dashed.filter(|_| kind == "edge").unwrap_or(by_default));
            rest
        } else if let Ok((rest, _)) = (id, symbol("="), opt(symbol("-")), id).parse(rest) {
            rest
        } else if let (Err(_), Ok((rest, _))) = (
            (end, symbol("--")).parse(rest),
            (opt((keyword(&["subgraph"]), opt(id))), symbol("{")).parse(rest),
        ) {
            scopes.push(by_default);
            rest
        } else {
            let (after, first) = expect("a node, an edge or `}`", end, rest)?;
            let (after, others) =
                many0(preceded(symbol("--"), |input| expect("a node", end, input))).parse(after)?;
            let (after, dashed) = attributes(after)?;
            let mut node = |name: &str| drawn.body.var(&name.replace("\\\"", "\""));
            let ends: Vec<Vec<Var>> = [first]
                .iter()
                .chain(&others)
                .map(|names| names.iter().map(|name| node(name)).collect())
                .collect();
            for (&a, &b) in ends.windows(2).flat_map(|pair| {
                pair[0]
                    .iter()
                    .flat_map(|a| pair[1].iter().map(move |b| (a, b)))
            }) {
                drawn.join(a, b, dashed.unwrap_or(by_default), rest)?;
            }
            after
        };
    }
    if is_blank(rest) {
        Ok((rest, drawn))
    } else {
        expected("the end of the file", rest)
    }
}
