//! Why the simple generator beats another allocator, when it does.

use crate::alloc::Allocator;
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
    Spills,
    Saves,
    Copies,
}

impl Contestant<'_> {
    /// How many instructions have one of these reasons: as they are run, or else as they stand.
    fn total(self, reasons: &[Why], as_run: bool) -> u64 {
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
            .map(|index| hits.map_or(1, |hits| hits[index]))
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
    let mut note = |measure: &str, own: u64, theirs: u64| {
        if own < theirs {
            wins.push(format!("{measure} ({own} to {theirs})"));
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

/// The overhead of which `other` has most, beside what `simple` spends on the same.
fn reason(simple: Contestant, other: Contestant, as_run: bool) -> String {
    let name = other.build.settings.allocator.name();
    let overheads = [
        (Overhead::Copies, other.total(&[Why::Copy], as_run)),
        (Overhead::Saves, 2 * other.total(&[Why::Save], as_run)),
        (
            Overhead::Spills,
            other.total(&[Why::Reload, Why::Spill], as_run),
        ),
        (Overhead::Inputs, other.total(&[Why::Input], as_run)),
    ];
    let own = count(simple.total(&[Why::Reload], as_run), "load");
    match overheads.into_iter().max_by_key(|&(_, total)| total) {
        Some((Overhead::Inputs, total @ 1..)) => format!(
            "{name} first loads {} into registers, while simple leaves a value in memory until \
             an instruction needs it in one, and makes {own}",
            count(total, "input")
        ),
        Some((Overhead::Spills, total @ 1..)) => format!(
            "{name} pays {} for the names that it spills, while simple keeps any name in a \
             register until that is needed or the block ends",
            count(total, "transfer")
        ),
        Some((Overhead::Saves, total @ 1..)) => format!(
            "{name} pays {} to save and restore callee-saved registers, while simple stores only \
             what is wanted after a call",
            count(total, "transfer")
        ),
        Some((Overhead::Copies, total @ 1..)) => format!(
            "{name} makes {}, while simple lets one register stand for both sides of a copy",
            count(total, "copy")
        ),
        _ => format!(
            "{name} gives each name one register for good, while simple picks a place anew at \
             each statement"
        ),
    }
}
