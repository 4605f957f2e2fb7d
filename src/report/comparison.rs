//! The comparison of allocators, as a document and as JSON.

use serde_json::{Value, json};

use super::document::Document;
use crate::pipeline::Build;
use crate::pipeline::compare::{Entry, Score, by_statement, same_output};
use crate::support::error::Result;
use crate::support::named::Named;

const BAR: u64 = 30;

fn scores(entries: &[Entry]) -> impl Iterator<Item = &Score> {
    entries.iter().filter_map(|entry| entry.score.as_ref().ok())
}

pub fn verdict(entries: &[Entry]) -> String {
    let fault = scores(entries).find_map(|score| score.run.as_ref()?.fault.as_ref());
    match (same_output(scores(entries)), fault) {
        (Some(false), _) => "The outputs differ.".into(),
        (Some(true), None) => "All print the same output.".into(),
        (Some(true), Some(fault)) => {
            format!("Those that finish print the same output; others stop: {fault}.")
        }
        (None, Some(fault)) => format!("None finishes, so the counts go up to the fault: {fault}."),
        (None, None) => "The program cannot run, so only its code is compared.".into(),
    }
}

/// The scoreboard, with a bar for memory accesses, and the code of two builds side by side if they
/// are given.
pub fn document(
    title: &str,
    entries: &[Entry],
    sides: Option<[&Build; 2]>,
    units: &[usize],
) -> Result<Document> {
    let mut document = Document::default();
    document.heading(1, format!("{title}: allocators compared"));
    let accesses = |score: &Score| {
        score
            .run
            .as_ref()
            .map(|run| run.counters.loads + run.counters.stores)
    };
    let most = scores(entries)
        .filter_map(accesses)
        .max()
        .unwrap_or(0)
        .max(1);
    let row = |entry: &Entry| {
        let mut row = vec![entry.k.to_string(), entry.allocator.name().into()];
        match &entry.score {
            Ok(score) => {
                let counters = score.run.as_ref().map(|run| run.counters);
                let figures = [
                    Some(score.size),
                    score.cost,
                    counters.map(|c| c.executed),
                    counters.map(|c| c.loads),
                    counters.map(|c| c.stores),
                    counters.map(|c| c.frame_accesses),
                ];
                row.extend(
                    figures.map(|figure| figure.map_or("-".into(), |figure| figure.to_string())),
                );
                row.push("=".repeat((accesses(score).unwrap_or(0) * BAR).div_ceil(most) as usize));
            }
            Err(error) => row.extend(
                ["-"; 6]
                    .into_iter()
                    .chain([error.summary()])
                    .map(String::from),
            ),
        }
        row
    };
    document.table(
        &[
            "k",
            "allocator",
            "size",
            "cost",
            "executed",
            "loads",
            "stores",
            "frame",
            "loads + stores",
        ],
        entries.iter().map(row),
    );
    document.paragraph(format!(
        "{} Size counts instructions; cost is the textbook machine's; frame counts the accesses to the stack frame.",
        verdict(entries)
    ));
    let Some([left, right]) = sides else {
        return Ok(document);
    };
    for &unit in units {
        let function = &left.program.functions[unit];
        document.heading(2, format!("{} at k = {}", function.name, right.k()));
        let (columns, codes) = (
            [by_statement(left, unit)?, by_statement(right, unit)?],
            [left.code()?, right.code()?],
        );
        let mut rows = Vec::new();
        for (written, stmts) in (0..function.stmts.len())
            .collect::<Vec<_>>()
            .chunk_by(|&a, &b| function.stmts[a].written == function.stmts[b].written)
            .enumerate()
        {
            for line in 0..columns[0][written]
                .len()
                .max(columns[1][written].len())
                .max(stmts.len())
            {
                let statement = stmts
                    .get(line)
                    .map_or([String::new(), String::new()], |&at| {
                        [function.tag(at), function.text(at)]
                    });
                let code = [0, 1].map(|side| {
                    columns[side][written]
                        .get(line)
                        .map(|&index| codes[side].instruction(index))
                        .unwrap_or_default()
                });
                rows.push([statement, code].concat());
            }
        }
        document.table(
            &[
                "#",
                "statement",
                left.settings.allocator.name(),
                right.settings.allocator.name(),
            ],
            rows,
        );
    }
    Ok(document)
}

pub fn json(entries: &[Entry]) -> Value {
    let entry = |entry: &Entry| {
        let mut value = json!({ "allocator": entry.allocator.name(), "k": entry.k });
        match &entry.score {
            Err(error) => value["error"] = json!(error.summary()),
            Ok(score) => {
                (value["size"], value["cost"], value["spill_code"]) =
                    (json!(score.size), json!(score.cost), json!(score.transfers));
                if let (Some(run), Some(fields)) = (&score.run, value.as_object_mut()) {
                    fields.extend(json!(run.counters).as_object().cloned().unwrap_or_default());
                    fields.extend([
                        ("output".to_owned(), json!(run.output)),
                        ("fault".to_owned(), json!(run.fault)),
                    ]);
                }
            }
        }
        value
    };
    json!({ "schema": 1, "same_output": same_output(scores(entries)), "results": entries.iter().map(entry).collect::<Value>() })
}
