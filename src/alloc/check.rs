//! The checker: proves one allocation right for all inputs.
//!
//! At each point, every register and frame word maps to the names whose current value it certainly
//! holds. Defining v removes v everywhere and sets its location to {v}. A load, store or move
//! copies the set. A copy `x := y` of the program removes x everywhere, then adds it wherever y is.
//! A call empties the caller-saved registers. Paths meet by intersection. At the fixed point, every
//! use must find its name in the location that it reads.
//!
//! It shares no code with liveness or the allocators.

use std::collections::BTreeSet;

use super::{Allocation, Arrival, Loc, Registers};
use crate::ir::{Class, Op, Reg, Role, Var};
use crate::support::error::{Error, Result};

/// A register, or past them a frame word.
type Place = u32;
type Facts = Vec<(Place, Var)>;

/// A checked allocation's fixed point, from which what any location holds can be read.
#[derive(Debug, Default)]
pub struct Proof {
    /// How many reads were checked.
    pub reads: usize,
    /// The first line of each block, and what holds there if it can be reached.
    starts: Vec<usize>,
    facts: Vec<Option<Facts>>,
    /// By line: the reference statement that it is, or that comes next.
    statement: Vec<usize>,
}

/// The facts within a block, indexed both ways.
#[derive(Default)]
struct Holdings {
    names: rustc_hash::FxHashMap<Place, Vec<Var>>,
    places: rustc_hash::FxHashMap<Var, Vec<Place>>,
}

impl Holdings {
    fn of(facts: &Facts) -> Self {
        let mut holdings = Self::default();
        facts
            .iter()
            .for_each(|&(place, var)| holdings.add(place, var));
        holdings
    }

    fn has(&self, place: Place, var: Var) -> bool {
        self.places
            .get(&var)
            .is_some_and(|places| places.contains(&place))
    }

    fn add(&mut self, place: Place, var: Var) {
        if !self.has(place, var) {
            self.names.entry(place).or_default().push(var);
            self.places.entry(var).or_default().push(place);
        }
    }

    fn empty(&mut self, place: Place) {
        for var in self.names.remove(&place).unwrap_or_default() {
            self.places
                .entry(var)
                .or_default()
                .retain(|&other| other != place);
        }
    }

    fn forget(&mut self, var: Var) {
        for place in self.places.remove(&var).unwrap_or_default() {
            self.names
                .entry(place)
                .or_default()
                .retain(|&other| other != var);
        }
    }

    fn copy(&mut self, to: Place, from: Place) {
        if to != from {
            self.empty(to);
            self.names
                .get(&from)
                .cloned()
                .unwrap_or_default()
                .into_iter()
                .for_each(|var| self.add(to, var));
        }
    }

    fn facts_about(&self, vars: &[Var]) -> Facts {
        let places = |&var: &Var| {
            self.places
                .get(&var)
                .into_iter()
                .flatten()
                .map(move |&place| (place, var))
        };
        let mut facts: Facts = vars.iter().flat_map(places).collect();
        facts.sort_unstable();
        facts
    }
}

struct Checker<'a> {
    allocation: &'a Allocation,
    registers: &'a Registers,
    statement: &'a [usize],
}

pub fn check(allocation: &Allocation, registers: &Registers) -> Result<Proof> {
    let mut statement = vec![0];
    for line in &allocation.lines {
        statement.push(statement[statement.len() - 1] + usize::from(line.role == Role::Own));
    }
    let checker = Checker {
        allocation,
        registers,
        statement: &statement,
    };
    checker.same_program()?;
    let (starts, succs) = checker.blocks();
    let (wanted, last_read) = checker.wanted(&starts, &succs);

    let mut at_entry = Holdings::default();
    for &Arrival { var, loc } in &allocation.entry {
        at_entry.empty(checker.place(loc));
        at_entry.add(checker.place(loc), var);
    }
    let mut facts: Vec<Option<Facts>> = vec![None; starts.len()];
    facts[0] = Some(at_entry.facts_about(&wanted[0]));
    let mut work = BTreeSet::from([0]);
    // Facts only shrink, so a use that fails on the way would fail at the fixed point too.
    while let Some(block) = work.pop_first() {
        let mut holdings = facts[block].as_ref().map(Holdings::of).unwrap_or_default();
        let Some(&end) = starts.get(block + 1) else {
            checker.results(&holdings, allocation.lines.len())?;
            continue;
        };
        for (line, finished) in (starts[block]..end).zip(&last_read[starts[block]..]) {
            checker.reads(&holdings, line)?;
            checker.run(&mut holdings, line);
            finished.iter().for_each(|&var| holdings.forget(var));
        }
        for &next in &succs[block] {
            let mut arriving = holdings.facts_about(&wanted[next]);
            if let Some(known) = &facts[next] {
                arriving.retain(|fact| known.binary_search(fact).is_ok());
            }
            if facts[next].as_ref() != Some(&arriving) {
                facts[next] = Some(arriving);
                work.insert(next);
            }
        }
    }
    let mut reads = allocation.exit.len();
    allocation
        .reference
        .stmts
        .iter()
        .for_each(|stmt| stmt.op.uses(|_| reads += 1));
    Ok(Proof {
        reads,
        starts,
        facts,
        statement,
    })
}

impl Proof {
    /// The names that each register certainly holds just before `line`.
    pub fn held(
        &self,
        allocation: &Allocation,
        registers: &Registers,
        line: usize,
    ) -> Vec<Vec<Var>> {
        let block = self.starts.partition_point(|&start| start <= line) - 1;
        let checker = Checker {
            allocation,
            registers,
            statement: &self.statement,
        };
        let mut holdings = self.facts[block]
            .as_ref()
            .map(Holdings::of)
            .unwrap_or_default();
        (self.starts[block]..line.min(allocation.lines.len()))
            .for_each(|line| checker.run(&mut holdings, line));
        registers
            .all()
            .map(|reg| holdings.names.remove(&reg.raw()).unwrap_or_default())
            .collect()
    }
}

impl Checker<'_> {
    fn place(&self, loc: Loc) -> Place {
        match loc {
            Loc::Reg(reg) => reg.raw(),
            Loc::Slot(var) => self.allocation.cells[var.index()].map_or(Place::MAX, |cell| {
                self.registers.len() as Place + cell.raw()
            }),
        }
    }

    fn original(&self, line: usize) -> Option<&Op<Var>> {
        let own = self.allocation.lines[line].role == Role::Own;
        own.then(|| &self.allocation.reference.stmts[self.statement[line]].op)
    }

    fn fail(&self, line: usize, problem: String) -> Error {
        let reference = &self.allocation.reference;
        let at = self.statement[line].min(reference.stmts.len().saturating_sub(1));
        let place = reference.stmts.get(at).map_or("the end".into(), |_| {
            format!(
                "statement {}, `{}`",
                reference.number(at),
                reference.text(at)
            )
        });
        let message = format!(
            "internal error: the checker rejects the allocation of `{}` at {place}: {problem}",
            reference.name
        );
        reference
            .blame(at, message)
            .help("this is a fault in rastep, not in your program")
            .into()
    }

    /// The lines are the reference's statements in order, with only loads and stores between them,
    /// on k registers.
    fn same_program(&self) -> Result<()> {
        let (allocation, reference) = (self.allocation, &self.allocation.reference);
        if self.statement[allocation.lines.len()] != reference.stmts.len()
            || allocation.exit.len() != reference.results.len()
        {
            return Err(self.fail(0, "statements were added or lost".into()));
        }
        let exists = |loc: Loc| match loc {
            Loc::Reg(reg) => reg.index() < self.registers.len(),
            Loc::Slot(var) => allocation
                .cells
                .get(var.index())
                .is_some_and(Option::is_some),
        };
        if !allocation
            .entry
            .iter()
            .map(|entry| entry.loc)
            .chain(allocation.exit.iter().copied())
            .all(exists)
        {
            return Err(self.fail(
                0,
                "a value arrives or leaves in a location that does not exist".into(),
            ));
        }
        for (at, line) in allocation.lines.iter().enumerate() {
            let mut sound = match self.original(at) {
                Some(op) => op.map(drop, drop) == line.op.map(drop, drop),
                None => line.op.as_copy().is_some(),
            };
            line.op.mentions(|loc| sound &= exists(loc));
            if !sound
                || line.op.targets().any(|label| {
                    self.statement[allocation.target(label)] != reference.target(label)
                })
            {
                return Err(self.fail(
                    at,
                    "it has become a different statement, or uses a location that does not exist"
                        .into(),
                ));
            }
        }
        Ok(())
    }

    /// The first line of each block and its successors. The last block is empty, and stands for the
    /// end.
    fn blocks(&self) -> (Vec<usize>, Vec<Vec<usize>>) {
        let lines = &self.allocation.lines;
        let next = |at: usize| {
            let jumps = lines[at]
                .op
                .targets()
                .map(|label| self.allocation.target(label));
            jumps.chain(lines[at].op.falls_through().then_some(at + 1))
        };
        let ends = (0..lines.len()).filter(|&at| lines[at].op.ends_block());
        let mut starts: Vec<usize> = ends
            .flat_map(|at| next(at).chain([at + 1]))
            .chain([0, lines.len()])
            .collect();
        starts.sort_unstable();
        starts.dedup();
        let succs = starts[1..].iter().map(|&end| {
            next(end - 1)
                .map(|to| starts.partition_point(|&start| start < to))
                .collect()
        });
        (starts.clone(), succs.collect())
    }

    fn read_at(&self, line: usize) -> Vec<Var> {
        let reference = &self.allocation.reference;
        let mut read = Vec::new();
        if let Some(op) = self.original(line) {
            op.uses(|var| read.push(var));
            read.extend(
                reference
                    .results
                    .iter()
                    .filter(|_| reference.leaves_with_results(op)),
            );
        }
        read
    }

    /// The names worth remembering at the start of each block, and those that can be forgotten
    /// after each line. Forgetting keeps the facts few; forgetting too much could only make the
    /// check fail, never pass.
    fn wanted(&self, starts: &[usize], succs: &[Vec<usize>]) -> (Vec<Vec<Var>>, Vec<Vec<Var>>) {
        let reference = &self.allocation.reference;
        let mut preds = vec![Vec::new(); starts.len()];
        succs
            .iter()
            .enumerate()
            .for_each(|(block, succs)| succs.iter().for_each(|&next| preds[next].push(block)));
        let mut exposed: Vec<Vec<usize>> = vec![Vec::new(); reference.vars.len()];
        let mut defined: Vec<Vec<usize>> = vec![Vec::new(); reference.vars.len()];
        let mut last_mention = vec![0; reference.vars.len()];
        for (block, bounds) in starts.windows(2).enumerate() {
            for line in bounds[0]..bounds[1] {
                for var in self.read_at(line) {
                    exposed[var.index()]
                        .extend((defined[var.index()].last() != Some(&block)).then_some(block));
                    last_mention[var.index()] = line;
                }
                if let Some(var) = self.original(line).and_then(Op::def) {
                    defined[var.index()].push(block);
                    last_mention[var.index()] = line;
                }
            }
        }
        reference
            .results
            .iter()
            .for_each(|var| exposed[var.index()].push(starts.len() - 1));
        let mut wanted: Vec<Vec<Var>> = vec![Vec::new(); starts.len()];
        let mut last_read = vec![Vec::new(); self.allocation.lines.len() + 1];
        for var in reference.all_vars() {
            let mut work = std::mem::take(&mut exposed[var.index()]);
            if work.is_empty() {
                last_read[last_mention[var.index()]].push(var);
            }
            while let Some(block) = work.pop() {
                if wanted[block].last() != Some(&var) {
                    wanted[block].push(var);
                    work.extend(
                        preds[block]
                            .iter()
                            .filter(|pred| defined[var.index()].binary_search(pred).is_err()),
                    );
                }
            }
        }
        (wanted, last_read)
    }

    fn expect(&self, holdings: &Holdings, line: usize, var: Var, loc: Loc) -> Result<()> {
        if holdings.has(self.place(loc), var) {
            return Ok(());
        }
        let (name, place) = (
            self.allocation.reference.name_of(var),
            self.allocation.spell(loc, self.registers),
        );
        Err(self.fail(
            line,
            format!("it reads {name} from {place}, which may not hold it"),
        ))
    }

    fn results(&self, holdings: &Holdings, line: usize) -> Result<()> {
        let mut results = self
            .allocation
            .reference
            .results
            .iter()
            .zip(&self.allocation.exit);
        results.try_for_each(|(&var, &loc)| self.expect(holdings, line, var, loc))
    }

    fn reads(&self, holdings: &Holdings, line: usize) -> Result<()> {
        let Some(op) = self.original(line) else {
            return Ok(());
        };
        let mut locs = Vec::new();
        self.allocation.lines[line].op.uses(|loc| locs.push(loc));
        self.read_at(line)
            .into_iter()
            .zip(locs)
            .try_for_each(|(var, loc)| self.expect(holdings, line, var, loc))?;
        if self.allocation.reference.leaves_with_results(op) {
            self.results(holdings, line)
        } else {
            Ok(())
        }
    }

    fn run(&self, holdings: &mut Holdings, line: usize) {
        let placed = &self.allocation.lines[line].op;
        if let Some((to, from)) = placed.as_copy() {
            holdings.copy(self.place(to), self.place(from));
        }
        let Some(op) = self.original(line) else {
            return;
        };
        if matches!(
            op,
            Op::Call { .. } | Op::Print { .. } | Op::Read { .. } | Op::Alloc { .. }
        ) {
            self.registers
                .all()
                .filter(|&reg| self.registers.destroys(op, reg))
                .for_each(|reg| self.destroy(holdings, reg));
        }
        match (op.as_copy(), op.def().zip(placed.def())) {
            (Some((x, y)), _) if x == y => {}
            (Some((x, y)), _) => {
                holdings.forget(x);
                holdings
                    .places
                    .get(&y)
                    .cloned()
                    .unwrap_or_default()
                    .into_iter()
                    .for_each(|place| holdings.add(place, x));
            }
            (None, Some((var, loc))) => {
                holdings.forget(var);
                holdings.empty(self.place(loc));
                holdings.add(self.place(loc), var);
            }
            (None, None) => {}
        }
    }

    /// A register that the program names means whatever the call left in it.
    fn destroy(&self, holdings: &mut Holdings, reg: Reg) {
        holdings.empty(reg.raw());
        let reference = &self.allocation.reference;
        let named = (reg.index() < self.registers.precolored.len()).then(|| {
            reference
                .all_vars()
                .find(|&var| reference.class(var) == Class::Named(reg))
        });
        if let Some(var) = named.flatten() {
            holdings.forget(var);
            holdings.add(reg.raw(), var);
        }
    }
}
