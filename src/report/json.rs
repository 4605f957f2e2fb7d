//! The JSON forms. Fields may be added; none is removed or changes its meaning while `schema` is 1.

use serde_json::{Map, Value, json};

use super::analysis::Analysis;
use crate::explain::Scene;
use crate::ir::flow::Flow;
use crate::ir::{BlockId, Function, Var};
use crate::pipeline::Build;
use crate::support::error::Result;
use crate::support::named::Named;
use crate::trace::{
    Event, GeneratorStep, LivenessStep, ScanStep, SelectStep, SimplifyStep, StackStep,
};

fn sorted<'a>(function: &'a Function, vars: &[Var]) -> Vec<&'a str> {
    let mut names: Vec<&str> = vars.iter().map(|&var| function.name_of(var)).collect();
    names.sort_unstable();
    names
}

/// The statements by the ranges of code that they are. As the user wrote them, one that was split
/// is still one.
fn statements(function: &Function, as_written: bool) -> Vec<std::ops::Range<usize>> {
    let positions: Vec<usize> = (0..function.stmts.len()).collect();
    let together = |&a: &usize, &b: &usize| {
        as_written && function.stmts[a].written == function.stmts[b].written
    };
    positions
        .chunk_by(together)
        .map(|chunk| chunk[0]..chunk[chunk.len() - 1] + 1)
        .collect()
}

fn round(analysis: &Analysis, as_written: bool) -> Value {
    let function = &*analysis.function;
    let pairs = |pairs: &[(Var, Var)]| {
        let mut pairs: Vec<Vec<&str>> = pairs
            .iter()
            .map(|&(a, b)| sorted(function, &[a, b]))
            .collect();
        pairs.sort_unstable();
        pairs
    };
    let registers: Map<String, Value> = analysis
        .registers
        .iter()
        .map(|(var, color)| (function.name_of(*var).to_owned(), json!(color.name)))
        .collect();
    let mut round = json!({
        "nodes": sorted(function, &analysis.nodes),
        "edges": pairs(&analysis.edges),
        "copies": pairs(&analysis.copies),
        "stack": analysis.stack.iter().map(|&var| function.name_of(var)).collect::<Vec<_>>(),
        "registers": registers,
        "spilled": sorted(function, &analysis.spilled),
    });
    if function.graph.is_none() {
        let statements = statements(function, as_written);
        let text = |range: &std::ops::Range<usize>| {
            crate::support::words::join(range.clone().map(|at| function.text(at)), "; ")
        };
        round["sweeps"] = json!(analysis.sweeps);
        round["statements"] = statements.iter().map(text).collect();
        round["live_in"] = statements
            .iter()
            .map(|range| sorted(function, &analysis.live_in[range.start]))
            .collect();
        round["live_out"] = statements
            .iter()
            .map(|range| sorted(function, &analysis.live_out[range.end - 1]))
            .collect();
        round["live_across_calls"] = json!(sorted(function, &analysis.crosses_call));
    }
    round
}

fn function(build: &Build, unit: usize) -> Result<Value> {
    let (original, trace, rounds) = (
        &build.program.functions[unit],
        &build.units[unit].trace,
        Analysis::of(build, unit)?,
    );
    let (first, bound) = (
        &rounds[0].function,
        rounds[0].bound.clone().unwrap_or_default(),
    );
    let as_written = first
        .stmts
        .iter()
        .all(|stmt| stmt.role == crate::ir::Role::Own);
    let mut value = json!({
        "name": original.name,
        "k": if original.graph.is_some() { trace.k() } else { build.k().into() },
        "steps": trace.last_step(),
        "min_registers": { "at_least": bound.at_least, "enough": bound.enough, "clique": sorted(first, &bound.clique) },
        "rounds": rounds.iter().enumerate().map(|(index, analysis)| round(analysis, index == 0 && as_written)).collect::<Value>(),
    });
    let end = trace.at(trace.last_step());
    let coalesced = || {
        trace
            .facts()
            .rounds
            .last()
            .into_iter()
            .flat_map(|round| &round.copies)
            .filter(|copy| {
                end.state()
                    .register(copy.dst)
                    .is_some_and(|reg| end.state().register(copy.src) == Some(reg))
            })
            .count()
    };
    value["copies_removed"] = json!(
        build
            .allocation(unit)
            .map_or_else(coalesced, |allocation| allocation.copies_removed())
    );
    let (flow, written) = (Flow::of(first), statements(first, as_written));
    let position = |stmt: usize| written.partition_point(|range| range.start <= stmt);
    value["leaders"] = flow
        .blocks
        .iter()
        .map(|block| position(block.stmts.start))
        .collect();
    if original.graph.is_some() {
        return Ok(value);
    }
    let block = |(index, block): (BlockId, &crate::ir::flow::Block)| {
        let successors: Vec<usize> = block.succs.iter().map(|next| next.number()).collect();
        json!({ "first": position(block.stmts.start), "last": position(block.last()), "successors": successors, "loop_depth": flow.block_depth(index) })
    };
    value["blocks"] = flow.blocks.iter_enumerated().map(block).collect();
    value["inputs"] = json!(sorted(
        original,
        &original
            .inputs
            .iter()
            .map(|input| input.0)
            .collect::<Vec<_>>()
    ));
    value["live_at_exit"] = json!(sorted(original, &original.results));
    if let Some(allocation) = build.allocation(unit) {
        value["checked"] = json!(true);
        value["code"] = (0..allocation.lines.len())
            .filter(|&line| !allocation.lines[line].vanishes())
            .map(|line| allocation.text(line, &build.registers))
            .collect();
    }
    for event in trace.events() {
        match *event {
            Event::Generator(GeneratorStep::Pack { var, cell }) => {
                value["temporaries"][first.name_of(var)] = json!(cell + 1)
            }
            Event::Stack(StackStep::Need { temporaries, .. }) => value["nt"] = json!(temporaries),
            Event::Stack(StackStep::Generate {
                deed: crate::trace::Deed::Enter(words),
                ..
            }) => value["activation_record"] = json!(words),
            _ => {}
        }
    }
    Ok(value)
}

pub fn report(build: &Build, units: &[usize]) -> Result<Value> {
    let mut report = json!({
        "schema": 1,
        "allocator": build.settings.allocator.name(),
        "k": build.k(),
        "syntax": build.program.syntax,
        "notes": build.notes(),
        "functions": units.iter().map(|&unit| function(build, unit)).collect::<Result<Value>>()?,
    });
    if let Some(cost) = build
        .settings
        .target
        .machine()
        .has_cost
        .then(|| build.code().ok()?.cost())
        .flatten()
    {
        report["cost"] = json!(cost);
    }
    Ok(report)
}

pub fn event(scene: &Scene) -> Value {
    let (focus, event) = (scene.focus(), scene.event());
    let mut value = json!({
        "function": scene.function().name,
        "step": scene.step,
        "round": scene.state.round().number(),
        "phase": scene.state.phase().name(),
        "event": event.map(|event| event.kind()),
        "names": focus.vars.iter().map(|&var| scene.name(var)).collect::<Vec<_>>(),
        "statement": focus.stmt.map(|at| scene.function().number(at)),
        "text": scene.sentence(),
    });
    match event {
        Some(
            Event::Select(SelectStep::Color { reg, .. })
            | Event::Scan(ScanStep::Take { reg, .. })
            | Event::Generator(GeneratorStep::GetReg { reg: Some(reg), .. }),
        ) => value["register"] = json!(scene.register(reg)),
        Some(
            Event::Simplify(SimplifyStep::Push { neighbors, .. })
            | Event::Simplify(SimplifyStep::Discard { neighbors, .. }),
        ) => value["neighbors"] = json!(sorted(scene.function(), scene.members(neighbors))),
        Some(Event::Liveness(LivenessStep::Live {
            live_in, live_out, ..
        })) => {
            value["live_in"] = json!(sorted(scene.function(), scene.members(live_in)));
            value["live_out"] = json!(sorted(scene.function(), scene.members(live_out)));
        }
        _ => {}
    }
    value
}
