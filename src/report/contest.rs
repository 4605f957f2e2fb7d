//! Why the simple generator beats another allocator, when it does.

use crate::alloc::Allocator;
use crate::exec::Counters;
use crate::pipeline::Build;
use crate::pipeline::compare::Score;
use crate::support::named::Named;
use crate::support::words::{count, list};
use crate::target::Why;

#[derive(Clone, Copy)]
pub struct Contestant<'a> {
    pub build: &'a Build,
    pub score: &'a Score,
}

/// The instructions that an allocator causes, by what they are for.
#[derive(Clone, Copy)]
enum Overhead {
    Inputs,
    Results,
    Spills,
    Saves,
    Copies,
}

impl Contestant<'_> {
    /// The sum of a `figure` over the instructions that have one of these reasons: as they are run,
    /// or else as they stand.
    fn total(self, reasons: &[Why], as_run: bool, figure: impl Fn(Counters) -> u64) -> u64 {
        let Ok(code) = self.build.compared() else {
            return 0;
        };
        let hits = self
            .score
            .run
            .as_ref()
            .filter(|_| as_run)
            .map(|run| &run.hits);
        let matching = code
            .own()
            .filter(|&index| reasons.contains(&code.listing.sites[index].why));
        matching
            .map(|index| figure(code.counts(index)) * hits.map_or(1, |hits| hits[index]))
            .sum()
    }

    /// The figures of a run that has ended, by name.
    fn counted(self) -> Option<[(&'static str, u64); 2]> {
        let run = self.score.run.as_ref().filter(|run| run.fault.is_none())?;
        let memory = run.counters.loads + run.counters.stores;
        Some([("executed", run.counters.executed), ("memory", memory)])
    }
}

/// `None` unless one of the two is `simple`, and it wins: in a run, or else on cost or size.
pub fn why_simple_wins(mut both: [Contestant; 2]) -> Option<String> {
    both.sort_by_key(|side| side.build.settings.allocator != Allocator::SIMPLE);
    let [simple, other] = both;
    let rival = other.build.settings.allocator;
    if simple.build.settings.allocator != Allocator::SIMPLE || rival.rank <= Allocator::SIMPLE.rank
    {
        return None;
    }
    let mut wins = Vec::new();
    let mut note = |measure: &'static str, own: u64, theirs: u64| {
        if own < theirs {
            wins.push(measure);
        }
        own < theirs
    };
    let runs = simple.counted().zip(other.counted());
    if simple.build.settings.target.machine().has_cost {
        note("cost", simple.score.cost?, other.score.cost?);
    } else if runs.is_none() {
        note("size", simple.score.size, other.score.size);
    }
    let mut as_run = false;
    for ((measure, own), (_, theirs)) in runs
        .into_iter()
        .flat_map(|(own, theirs)| own.into_iter().zip(theirs))
    {
        as_run |= note(measure, own, theirs);
    }
    let why = reason(simple, other, as_run);
    (!wins.is_empty()).then(|| format!("simple wins on {}: {why}.", list(wins)))
}

/// The overhead by which `other` exceeds `simple` most.
fn reason(simple: Contestant, other: Contestant, as_run: bool) -> String {
    let name = other.build.settings.allocator.name();
    let theirs = |reasons: &[Why]| other.total(reasons, as_run, |_| 1);
    let own = |reasons: &[Why]| simple.total(reasons, as_run, |_| 1);
    // Of the loads and stores in excess, spill code is blamed first.
    let (reloads, spills) = (theirs(&[Why::Reload]), theirs(&[Why::Spill]));
    let (inputs, results) = (theirs(&[Why::Input]), theirs(&[Why::Result]));
    let loads = (inputs + reloads).saturating_sub(own(&[Why::Reload]));
    let stores = (results + spills).saturating_sub(own(&[Why::Spill]));
    let (copies, saves) = (theirs(&[Why::Copy]), 2 * theirs(&[Why::Save]));
    // Each with its total, and how much of that is in excess.
    let overheads = [
        (
            Overhead::Copies,
            copies,
            copies.saturating_sub(own(&[Why::Copy])),
        ),
        (
            Overhead::Saves,
            saves,
            saves.saturating_sub(2 * own(&[Why::Save])),
        ),
        (Overhead::Results, results, stores.saturating_sub(spills)),
        (
            Overhead::Spills,
            reloads + spills,
            loads.min(reloads) + stores.min(spills),
        ),
        (Overhead::Inputs, inputs, loads.saturating_sub(reloads)),
    ];
    let in_excess = overheads.into_iter().filter(|&(_, _, excess)| excess > 0);
    let from_memory = |counts: Counters| counts.loads.min(counts.frame_accesses);
    match in_excess.max_by_key(|&(_, _, excess)| excess) {
        Some((Overhead::Inputs, total, _)) => {
            let instead = match simple.total(&[Why::Own], as_run, from_memory) {
                0 => "loads one only on a path that needs it".to_owned(),
                operands => format!("takes {} straight from memory", count(operands, "operand")),
            };
            format!(
                "{name} first loads {} into registers, where simple {instead}",
                count(total, "input")
            )
        }
        Some((Overhead::Results, total, _)) => format!(
            "{name} stores {} at the end, where simple has some in memory already",
            count(total, "result")
        ),
        Some((Overhead::Spills, total, _)) => format!(
            "{name}'s spills take {}, where simple keeps any name in a register until that is \
             needed",
            count(total, "instruction")
        ),
        Some((Overhead::Saves, total, _)) => format!(
            "{name} spends {} on saving and restoring callee-saved registers",
            count(total, "instruction")
        ),
        Some((Overhead::Copies, total, _)) => format!(
            "{name} makes {}, where simple lets one register stand for two names",
            count(total, "copy")
        ),
        None => format!(
            "{name} gives a name one register for good, where simple picks a place at each \
             statement"
        ),
    }
}
