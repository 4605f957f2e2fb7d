//! The comparison of allocators, as a document and as JSON.

use serde_json::{Value, json};

use super::contest::{Contestant, why_simple_wins};
use super::document::Document;
use super::json::add_counters;
use crate::exec::Counters;
use crate::pipeline::Build;
use crate::pipeline::compare::{Entry, Rows, Score, same_output};
use crate::support::error::Result;
use crate::support::named::Named;
use crate::target::Code;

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
         to the stack frame. For all, the inputs begin in memory and the results end there; \
         start-up and printing the results are not counted.",
        verdict(entries)
    ));
    if let Some([left, right]) = sides {
        if let Some((left, right)) = contestant(left, entries).zip(contestant(right, entries))
            && let Some(why) = why_simple_wins([left, right])
        {
            document.paragraph(why);
        }
        for &unit in units {
            side_by_side(&mut document, left, right, unit)?;
        }
    }
    Ok(document)
}

fn contestant<'a>(build: &'a Build, entries: &'a [Entry]) -> Option<Contestant<'a>> {
    let entry = entries
        .iter()
        .find(|entry| entry.allocator == build.settings.allocator)?;
    let score = entry.score.as_ref().ok()?;
    Some(Contestant { build, score })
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
    let (of_left, of_right) = (Rows::of(left, unit)?, Rows::of(right, unit)?);
    let (left_code, right_code) = (left.compared()?, right.compared()?);
    let mut rows = Vec::new();
    let mut add = |numbers: Vec<String>, texts: Vec<String>, left: &[usize], right: &[usize]| {
        let columns = [
            numbers,
            texts,
            instructions(left_code, left),
            instructions(right_code, right),
        ];
        for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
            let cell = |column: &Vec<String>| column.get(line).cloned().unwrap_or_default();
            rows.push(columns.iter().map(cell).collect());
        }
    };
    let heading = |text: &str, left: &[usize], right: &[usize]| {
        Vec::from_iter((left.len() + right.len() > 0).then(|| text.to_owned()))
    };
    let (left_entry, right_entry) = (&of_left.entry, &of_right.entry);
    add(
        Vec::new(),
        heading("(entry)", left_entry, right_entry),
        left_entry,
        right_entry,
    );
    for (written, stmts) in function.written_ranges().into_iter().enumerate() {
        add(
            stmts.clone().map(|at| function.tag(at)).collect(),
            stmts.map(|at| function.text(at)).collect(),
            &of_left.statements[written],
            &of_right.statements[written],
        );
    }
    let (left_exit, right_exit) = (&of_left.exit, &of_right.exit);
    add(
        Vec::new(),
        heading("(exit)", left_exit, right_exit),
        left_exit,
        right_exit,
    );
    let name = |build: &Build| build.settings.allocator.name();
    document.heading(2, format!("{} at k = {}", function.name, right.k()));
    document.table(&["#", "statement", name(left), name(right)], rows);
    Ok(())
}

fn instructions(code: &Code, indices: &[usize]) -> Vec<String> {
    indices
        .iter()
        .map(|&index| code.instruction(index))
        .collect()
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
