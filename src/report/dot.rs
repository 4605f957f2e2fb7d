//! The interference graphs and the flow graphs, as one Graphviz file with a cluster for each.

use std::fmt::Write;

use super::analysis::Analysis;
use crate::pipeline::Build;
use crate::support::error::Result;

const FILLS: [&str; 8] = [
    "#bcd9ff", "#ffd9a8", "#bfe8c4", "#e6c8f5", "#b5ebee", "#f5edaa", "#ffc7c7", "#dddddd",
];

/// Text for a quoted label. Graphviz reads backslash escapes and HTML entities there, and limits
/// their length.
fn escape(text: &str) -> String {
    text.chars()
        .take(120)
        .collect::<String>()
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

pub fn write(build: &Build, units: &[usize]) -> Result<String> {
    let mut text =
        "graph rastep {\n  graph [fontname=\"Helvetica\"];\n  node [fontname=\"Courier\"];\n"
            .to_owned();
    for &unit in units {
        let name = escape(&build.program.functions[unit].name);
        let rounds = Analysis::of(build, unit)?;
        for (number, round) in rounds.iter().enumerate() {
            let (drawing, id) = (round.drawing(), format!("f{unit}r{number}"));
            let _ = writeln!(
                text,
                "  subgraph cluster_{id} {{\n    label=\"{name}: interference, round {}\";",
                number + 1
            );
            for (index, (name, register)) in drawing.nodes.iter().enumerate() {
                let _ = match register {
                    Some((number, register)) => {
                        writeln!(
                            text,
                            "    {id}n{index} [label=\"{}\\n{}\", style=filled, fillcolor=\"{}\"];",
                            escape(name),
                            escape(register),
                            FILLS[number % FILLS.len()]
                        )
                    }
                    None if round
                        .spilled
                        .iter()
                        .any(|&var| round.function.name_of(var) == name) =>
                    {
                        writeln!(
                            text,
                            "    {id}n{index} [label=\"{}\\nspilled\", shape=box];",
                            escape(name)
                        )
                    }
                    None => writeln!(text, "    {id}n{index} [label=\"{}\"];", escape(name)),
                };
            }
            drawing
                .edges
                .iter()
                .for_each(|(a, b)| _ = writeln!(text, "    {id}n{a} -- {id}n{b};"));
            drawing
                .copies
                .iter()
                .for_each(|(a, b)| _ = writeln!(text, "    {id}n{a} -- {id}n{b} [style=dashed];"));
            text += "  }\n";
        }
        let Some(function) = rounds
            .first()
            .map(|round| &round.function)
            .filter(|function| function.graph.is_none())
        else {
            continue;
        };
        let _ = writeln!(
            text,
            "  subgraph cluster_f{unit}flow {{\n    label=\"{name}: flow graph\";\n    node [shape=box];\n    edge [dir=forward];"
        );
        for (index, block) in crate::ir::flow::Flow::of(function)
            .blocks
            .iter()
            .enumerate()
        {
            let lines: String = block
                .stmts
                .clone()
                .take(60)
                .map(|at| format!("{} {}\\l", function.tag(at), escape(&function.text(at))))
                .collect();
            let _ = writeln!(
                text,
                "    f{unit}b{index} [label=\"B{}\\n{lines}{}\"];",
                index + 1,
                if block.stmts.len() > 60 { "...\\l" } else { "" }
            );
            block.succs.iter().for_each(|next| {
                _ = writeln!(text, "    f{unit}b{index} -- f{unit}b{};", next.index())
            });
        }
        text += "  }\n";
    }
    Ok(text + "}\n")
}
