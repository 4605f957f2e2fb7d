//! Where a run is to stop, and running toward there in slices.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::exec::rewind::Rewinder;
use crate::exec::steps_within;
use crate::target::{Listing, Site};
use crate::tui::effect::{Effect, Message};
use crate::tui::place::Statement;
use crate::tui::theme::Tone;

/// The instructions of one slice.
const SLICE: u64 = 1_500_000;

/// Where a run forward is to stop, besides at the end.
#[derive(Clone)]
pub enum Goal {
    Step(u64),
    /// When this many machine instructions have been executed.
    Executed(u64),
    /// At the start of this many further statements.
    Statements(usize),
    /// The same, but statements of calls deeper than `depth` do not count, and a breakpoint stops
    /// the run.
    Over {
        left: usize,
        depth: usize,
    },
    Breakpoint,
    Call(Call),
}

/// A search for the next call of a function, which goes on from the start of the run.
#[derive(Clone)]
pub struct Call {
    pub name: String,
    pub insts: Range<usize>,
    /// The step at which the search began.
    pub from: u64,
    pub has_wrapped: bool,
}

impl Call {
    /// What is said when it is found.
    pub fn arrival(&self) -> Effect {
        let name = &self.name;
        let found = if self.has_wrapped {
            format!("There is no later call of {name}, so this is its first.")
        } else {
            format!("This is the next call of {name}.")
        };
        Effect::Say(Message::new(
            Tone::Plain,
            found + " `F` runs to another function.",
        ))
    }
}

/// Where an instruction stands in its statement.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// In the library, where a run does not stop.
    Library,
    Within,
    First,
    /// The first of a statement that has a breakpoint.
    Breakpoint,
}

/// By instruction, so that a run has nothing to search for at each.
#[derive(Default)]
pub struct Positions(Vec<Position>);

impl Positions {
    pub fn new(listing: &Listing, breakpoints: &BTreeSet<Statement>) -> Self {
        let mut positions = Vec::with_capacity(listing.sites.len());
        let mut previous = None;
        for (inst, site) in listing.sites.iter().enumerate() {
            let statement = statement_of(site);
            positions.push(match statement {
                _ if listing.is_library(inst) => Position::Library,
                None => Position::Within,
                Some(_) if statement == previous => Position::Within,
                Some(statement) if breakpoints.contains(&statement) => Position::Breakpoint,
                Some(_) => Position::First,
            });
            previous = statement;
        }
        Self(positions)
    }

    pub fn starts_statement(&self, inst: usize) -> bool {
        self.0
            .get(inst)
            .is_some_and(|&position| matches!(position, Position::First | Position::Breakpoint))
    }

    pub fn is_own(&self, inst: usize) -> bool {
        self.0.get(inst) != Some(&Position::Library)
    }

    pub fn breaks(&self, inst: usize) -> bool {
        self.0.get(inst) == Some(&Position::Breakpoint)
    }
}

impl Goal {
    /// Runs for one slice at most, and says whether the run has stopped.
    pub fn pursue(&mut self, run: &mut Rewinder, positions: &Positions) -> bool {
        let until = run.steps() + SLICE;
        match self {
            Self::Step(step) if run.steps() >= *step => {
                positions.is_own(run.machine.pc)
                    || run.advance(until, |executed| positions.is_own(executed.next))
            }
            Self::Step(step) => {
                let has_ended = run.run_to(until.min(*step));
                has_ended || (run.steps() >= *step && self.pursue(run, positions))
            }
            Self::Executed(count) => {
                while run.executed() < *count && run.steps() < until {
                    let steps = steps_within(*count - run.executed());
                    if run.run_to(until.min(run.steps() + steps)) {
                        return true;
                    }
                }
                run.executed() >= *count
            }
            Self::Call(Call { insts, .. }) => {
                // A loop at the top of the function is no call of it.
                let mut depth = run.machine.core.calls.len();
                run.advance(until, |executed| {
                    let is_call = executed.depth > depth || !insts.contains(&executed.at);
                    depth = executed.depth;
                    is_call && executed.next == insts.start
                })
            }
            Self::Statements(left) => run.advance(until, |executed| {
                if positions.starts_statement(executed.next) {
                    *left -= 1;
                }
                *left == 0
            }),
            Self::Over { left, depth } => run.advance(until, |executed| {
                if positions.starts_statement(executed.next) && executed.depth <= *depth {
                    *left -= 1;
                }
                *left == 0 || positions.breaks(executed.next)
            }),
            Self::Breakpoint => run.advance(until, |executed| positions.breaks(executed.next)),
        }
    }
}

/// The statement of the input that an instruction is for, if there is one.
pub fn statement_of(site: &Site) -> Option<Statement> {
    Some(Statement {
        function: site.function,
        written: site.written?,
    })
}
