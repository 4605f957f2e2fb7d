//! Undirected DOT graphs. A dashed or dotted edge is a copy.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while1};
use nom::character::complete::{char, none_of};
use nom::combinator::{opt, recognize};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::builder::{self, Builder, Edge};
use crate::front::options::Options;
use crate::front::syntax::{Evidence, Sample, Syntax};
use crate::front::text::lex::{
    Parsed, Stop, diagnose, expect, expected, is_blank, is_name_part, is_next, keyword, need, past,
    past_keyword, refuse, symbol,
};
use crate::front::text::margins::{Comment, Margins, looks_structured};
use crate::ir::{Program, Var};
use crate::support::error::Result;
use crate::support::named::Spelling;

pub const DOT: Syntax = Syntax {
    spelling: Spelling::new("dot", "An undirected DOT graph"),
    description: "a DOT graph",
    evidence,
    margins: Margins {
        comments: &[Comment::FirstMark("#")],
        is_code: looks_structured,
        semicolon_means_code: false,
    },
    read,
};

fn evidence(sample: &Sample) -> Evidence {
    Evidence::strong_if(sample.opens_with(is_header) && sample.text.contains('{'))
}

/// A `digraph` counts, so that it gets its own refusal. `graph = 1` is an assignment.
fn is_header(line: &str) -> bool {
    past_keyword(&["graph", "digraph", "strict"], line)
        .is_some_and(|rest| !rest.contains('=') || rest.contains('{'))
}

fn read(text: &str, options: &Options) -> Result<Program> {
    let graph = graph(text).map_err(|stop| diagnose(text, stop))?;
    Ok(builder::program(vec![graph], options))
}

/// graph = "strict"? "graph" id? "{" statement* "}"
///
/// statement = separator | defaults | setting | subgraph statement* "}" | edges
fn graph(input: &str) -> Result<Builder, Stop<'_>> {
    let rest = past_keyword(&["strict"], input).unwrap_or(input);
    if past_keyword(&["digraph"], rest).is_some() {
        let why = "interference has no direction: write `graph` and `a -- b`";
        return refuse(rest, why);
    }
    let (rest, _) = expect("`graph`", keyword(&["graph"]), rest)?;
    let (rest, name) = opt(id).parse(rest)?;
    let mut builder = Builder::new(name.unwrap_or("graph"));
    let mut rest = need("{", rest)?;
    // For each open brace, what an edge without a style is.
    let mut scopes = vec![Edge::Interference];
    while let Some(unstyled) = scopes.last_mut() {
        if let Ok((after, _)) = separator(rest) {
            rest = after;
        } else if let Some(after) = past("}", rest) {
            scopes.pop();
            rest = after;
        } else if let Ok((after, kind)) = keyword(&["graph", "node", "edge"])(rest)
            && is_next("[", after)
        {
            let (after, styled) = attributes(after)?;
            if kind == "edge" {
                *unstyled = styled.unwrap_or(*unstyled);
            }
            rest = after;
        } else if let Ok((after, _)) = setting(rest) {
            rest = after;
        } else if let Some(after) = subgraph(rest) {
            let inherited = *unstyled;
            scopes.push(inherited);
            rest = after;
        } else {
            rest = edges(rest, *unstyled, &mut builder)?;
        }
    }
    if !is_blank(rest) {
        return expected("the end of the file", rest);
    }
    Ok(builder)
}

/// subgraph = ("subgraph" id?)? "{", unless the braces are an end of an edge
fn subgraph(input: &str) -> Option<&str> {
    if (end, symbol("--")).parse(input).is_ok() {
        return None;
    }
    let (rest, _) = opt((keyword(&["subgraph"]), opt(id))).parse(input).ok()?;
    past("{", rest)
}

/// edges = end ("--" end)* attributes
///
/// Every node of an end is joined to every node of the next.
fn edges<'a>(input: &'a str, unstyled: Edge, builder: &mut Builder) -> Result<&'a str, Stop<'a>> {
    let (rest, first) = expect("a node, an edge or `}`", end, input)?;
    let further = preceded(symbol("--"), |input| expect("a node", end, input));
    let (rest, others) = many0(further).parse(rest)?;
    let (rest, styled) = attributes(rest)?;
    let mut ends = vec![nodes(&first, builder)];
    for names in &others {
        ends.push(nodes(names, builder));
    }
    for pair in ends.windows(2) {
        for &a in &pair[0] {
            for &b in &pair[1] {
                builder.join(a, b, styled.unwrap_or(unstyled), input)?;
            }
        }
    }
    Ok(rest)
}

fn nodes(names: &[&str], builder: &mut Builder) -> Vec<Var> {
    let unescaped = names.iter().map(|name| name.replace("\\\"", "\""));
    unescaped.map(|name| builder.named(&name)).collect()
}

/// end = id (":" port)* | "{" (id separator?)* "}"
fn end(input: &str) -> Parsed<'_, Vec<&str>> {
    let ports = many0_count((symbol(":"), id));
    let one = terminated(id, ports).map(|name| vec![name]);
    let names = many0(terminated(id, opt(separator)));
    let several = delimited(symbol("{"), names, symbol("}"));
    alt((one, several)).parse(input)
}

/// attributes = ("[" (setting separator?)* "]")*
///
/// Gives the kind of edge that they draw, if they set the style.
fn attributes(mut input: &str) -> Parsed<'_, Option<Edge>> {
    let mut edge = None;
    while let Some(rest) = past("[", input) {
        let (rest, settings) = many0(terminated(setting, opt(separator))).parse(rest)?;
        for (key, value) in settings {
            if key == "style" {
                edge = Some(drawn_in(value));
            }
        }
        input = need("]", rest)?;
    }
    Ok((input, edge))
}

fn drawn_in(style: &str) -> Edge {
    if style.contains("dashed") || style.contains("dotted") {
        Edge::Copy
    } else {
        Edge::Interference
    }
}

/// setting = id "=" "-"? id
fn setting(input: &str) -> Parsed<'_, (&str, &str)> {
    separated_pair(id, symbol("="), preceded(opt(symbol("-")), id)).parse(input)
}

/// separator = ";" | ","
fn separator(input: &str) -> Parsed<'_, &str> {
    alt((symbol(";"), symbol(","))).parse(input)
}

/// id = word | number | quoted string
fn id(input: &str) -> Parsed<'_, &str> {
    let escape = recognize((char('\\'), none_of("\n")));
    let inside = recognize(many0_count(alt((is_not("\"\\\n"), escape))));
    let quoted = delimited(char('"'), inside, char('"'));
    let bare = take_while1(|c: char| is_name_part(c) || ".$%".contains(c));
    alt((quoted, bare)).parse(input.trim_start())
}
