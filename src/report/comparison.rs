//! The comparison of allocators, as a document and as JSON.

use serde_json::{Value, json};

use super::document::Document;
use super::json::add_counters;
use crate::exec::Counters;
use crate::pipeline::Build;
use crate::pipeline::compare::{Entry, Score, by_statement, same_output};
use crate::support::error::Result;
use crate::support::named::Named;

/// The length of the longest bar.
const BAR: u64 = 30;
const HEADER: [&str; 9] = [
    "k",
    "allocator",
    "size",
    "cost",
    "executed",
    "loads",
    "stores",
    "frame",
    "loads + stores",
];

fn scores(entries: &[Entry]) -> impl Iterator<Item = &Score> {
    entries.iter().filter_map(|entry| entry.score.as_ref().ok())
}

fn first_fault(entries: &[Entry]) -> Option<&String> {
    scores(entries).find_map(|score| score.run.as_ref()?.fault.as_ref())
}

/// Whether no run has faulted, and no two have printed something different.
pub fn all_agree(entries: &[Entry]) -> bool {
    first_fault(entries).is_none() && same_output(scores(entries)) != Some(false)
}

/// The same in words.
pub fn verdict(entries: &[Entry]) -> String {
    match (same_output(scores(entries)), first_fault(entries)) {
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
    let most = scores(entries).map(accesses).max().unwrap_or(0).max(1);
    document.heading(1, format!("{title}: allocators compared"));
    document.table(&HEADER, entries.iter().map(|entry| row(entry, most)));
    document.paragraph(format!(
        "{} Size counts instructions; cost is the textbook machine's; frame counts the accesses \
         to the stack frame.",
        verdict(entries)
    ));
    if let Some([left, right]) = sides {
        for &unit in units {
            side_by_side(&mut document, left, right, unit)?;
        }
    }
    Ok(document)
}

fn accesses(score: &Score) -> u64 {
    score
        .run
        .as_ref()
        .map_or(0, |run| run.counters.loads + run.counters.stores)
}

/// The row's bar is full at `most` accesses.
fn row(entry: &Entry, most: u64) -> Vec<String> {
    let mut row = vec![entry.k.to_string(), entry.allocator.name().to_owned()];
    let last = match &entry.score {
        Ok(score) => {
            row.push(score.size.to_string());
            row.push(score.cost.map_or("-".into(), |cost| cost.to_string()));
            if let Some(run) = &score.run {
                let Counters {
                    executed,
                    loads,
                    stores,
                    frame_accesses,
                } = run.counters;
                row.extend([executed, loads, stores, frame_accesses].map(|n| n.to_string()));
            }
            let length = (accesses(score) * BAR).div_ceil(most);
            (0..length).map(|_| '=').collect()
        }
        Err(error) => error.summary().to_owned(),
    };
    row.resize(HEADER.len() - 1, "-".into());
    row.push(last);
    row
}

fn side_by_side(document: &mut Document, left: &Build, right: &Build, unit: usize) -> Result<()> {
    let function = &left.program.functions[unit];
    let (of_left, of_right) = (instructions(left, unit)?, instructions(right, unit)?);
    let mut rows = Vec::new();
    for (written, stmts) in function.written_ranges().into_iter().enumerate() {
        let columns = [
            stmts.clone().map(|at| function.tag(at)).collect(),
            stmts.map(|at| function.text(at)).collect(),
            of_left[written].clone(),
            of_right[written].clone(),
        ];
        for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
            let cell = |column: &Vec<String>| column.get(line).cloned().unwrap_or_default();
            rows.push(columns.iter().map(cell).collect());
        }
    }
    let name = |build: &Build| build.settings.allocator.name();
    document.heading(2, format!("{} at k = {}", function.name, right.k()));
    document.table(&["#", "statement", name(left), name(right)], rows);
    Ok(())
}

/// The text of a function's instructions, for each statement of the input.
fn instructions(build: &Build, unit: usize) -> Result<Vec<Vec<String>>> {
    let code = build.code()?;
    let texts = |indices: Vec<usize>| {
        indices
            .into_iter()
            .map(|index| code.instruction(index))
            .collect()
    };
    Ok(by_statement(build, unit)?.into_iter().map(texts).collect())
}

pub fn json(entries: &[Entry]) -> Value {
    json!({
        "schema": 1,
        "same_output": same_output(scores(entries)),
        "results": entries.iter().map(entry_json).collect::<Value>(),
    })
}

fn entry_json(entry: &Entry) -> Value {
    let mut value = json!({ "allocator": entry.allocator.name(), "k": entry.k });
    let score = match &entry.score {
        Ok(score) => score,
        Err(error) => {
            value["error"] = json!(error.summary());
            return value;
        }
    };
    value["size"] = json!(score.size);
    value["cost"] = json!(score.cost);
    value["spill_code"] = json!(score.transfers);
    if let Some(run) = &score.run {
        add_counters(&mut value, run.counters);
        value["output"] = json!(run.output);
        value["fault"] = json!(run.fault);
    }
    value
}
