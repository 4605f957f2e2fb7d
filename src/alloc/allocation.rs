//! What every allocator gives: the code with a register or a memory home in place of each name.

use std::sync::Arc;

use index_vec::IndexVec;

use super::{Registers, pack};
use crate::ir::print::Printer;
use crate::ir::{Class, Function, Label, Op, Operand, Reg, Role, Stmt, StmtId, Var};
use crate::support::words::join;
use crate::trace::Recorder;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Loc {
    Reg(Reg),
    /// The memory home of a variable.
    Slot(Var),
}

/// A statement with locations in place of names, or a load or store that an allocator added.
#[derive(Clone, Debug)]
pub struct Line {
    pub op: Op<Loc>,
    /// The statement of `Allocation::function` that it is, or that it serves.
    pub stmt: StmtId,
    pub role: Role,
}

impl Line {
    /// Whether it is a copy from a place to itself, which needs no instruction.
    pub fn vanishes(&self) -> bool {
        self.op.as_copy().is_some_and(|(dst, src)| dst == src)
    }
}

#[derive(Clone, Debug)]
pub struct Allocation {
    /// The code that was given to the allocator. The lines whose role is `Own` are its statements,
    /// in order.
    pub reference: Arc<Function>,
    /// The code as the allocator left it. It has all of the reference's variables, and perhaps
    /// more.
    pub function: Arc<Function>,
    pub lines: Vec<Line>,
    /// The line that each label marks.
    pub labels: IndexVec<Label, usize>,
    /// Where the parameters and inputs are put at entry.
    pub entry: Vec<(Var, Loc)>,
    /// Where the results are at exit.
    pub exit: Vec<Loc>,
    /// By variable: the word of the frame that is its home. Names whose lifetimes are apart share
    /// one.
    pub cells: Vec<Option<u32>>,
    /// Whether the frame is to be built only on the paths that need one.
    pub shrink_wrapped: bool,
}

impl Allocation {
    /// The allocation in which each name of the recorder's code keeps the register that it has now.
    pub fn from_registers(reference: Arc<Function>, recorder: &Recorder) -> Self {
        let (function, state) = (recorder.function().clone(), recorder.state());
        let place = |var: Var| state.register(var).map_or(Loc::Slot(var), Loc::Reg);
        let line = |(at, stmt): (usize, &Stmt)| Line {
            op: stmt.op.map(place, place),
            stmt: StmtId::new(at),
            role: stmt.role,
        };
        let mut allocation = Self {
            lines: function.stmts.iter().enumerate().map(line).collect(),
            labels: function
                .labels
                .iter()
                .map(|label| label.at.index())
                .collect(),
            entry: reference
                .arrivals()
                .zip(function.arrivals())
                .map(|(var, now)| (var, place(now)))
                .collect(),
            exit: function.results.iter().map(|&var| place(var)).collect(),
            cells: Vec::new(),
            shrink_wrapped: false,
            reference,
            function: function.clone(),
        };
        allocation.cells = pack::homes(&allocation);
        // An arrival that nothing reads is not put anywhere, so it overwrites nothing.
        let is_read = |now: Var| match function.class(now) {
            Class::Memory => allocation.cells[now.index()].is_some(),
            _ => recorder.pool().has(state.liveness().at_entry, now),
        };
        let mut read = function.arrivals().map(is_read);
        allocation.entry.retain(|_| read.next() == Some(true));
        drop(read);
        allocation
    }

    pub fn target(&self, label: Label) -> usize {
        self.labels[label]
    }

    pub fn cell_count(&self) -> usize {
        self.cells
            .iter()
            .flatten()
            .map(|&cell| cell as usize + 1)
            .max()
            .unwrap_or(0)
    }

    pub fn copies_removed(&self) -> usize {
        self.lines
            .iter()
            .filter(|line| line.role == Role::Own && line.vanishes())
            .count()
    }

    pub fn count(&self, role: Role) -> usize {
        self.lines.iter().filter(|line| line.role == role).count()
    }

    /// The registers that appear, in order.
    pub fn registers_used(&self) -> Vec<Reg> {
        let mut used = std::collections::BTreeSet::new();
        let mut note = |loc: Loc| {
            if let Loc::Reg(reg) = loc {
                used.insert(reg);
            }
        };
        self.entry.iter().for_each(|&(_, loc)| note(loc));
        self.lines
            .iter()
            .for_each(|line| line.op.mentions(&mut note));
        used.into_iter().collect()
    }

    pub fn spell(&self, loc: Loc, registers: &Registers) -> String {
        match loc {
            Loc::Reg(reg) => registers.names[reg].clone(),
            Loc::Slot(var) => format!(
                "M[{}]",
                crate::ir::print::quoted(self.function.name_of(var))
            ),
        }
    }

    /// A line as three-address code with registers in place of names.
    pub fn text(&self, line: usize, registers: &Registers) -> String {
        Printer {
            function: &self.function,
            name: &|loc| self.spell(loc, registers),
        }
        .op(&self.lines[line].op)
    }

    /// The whole function in that form.
    pub fn listing(&self, registers: &Registers, fragment: bool) -> String {
        let place = |var: Var| {
            self.entry
                .iter()
                .find(|entry| entry.0 == var)
                .map_or("_".into(), |entry| self.spell(entry.1, registers))
        };
        let params = join(self.reference.params.iter().map(|&var| place(var)), ", ");
        let describe = |at: usize| match (self.lines[at].role, self.text(at, registers)) {
            (Role::Reload, text) => format!("{text:<24} // reload"),
            (Role::Spill, text) => format!("{text:<24} // spill"),
            (Role::Own, _) if self.lines[at].vanishes() => {
                format!(
                    "// copy removed: {}",
                    self.function.text(self.lines[at].stmt.index())
                )
            }
            (Role::Own, text) => text,
        };
        let lines: Vec<String> = (0..self.lines.len()).map(describe).collect();
        let summary = |title: &str, places: Vec<(Var, Loc)>| {
            let each = places.iter().map(|&(var, loc)| {
                format!(
                    "{} in {}",
                    self.reference.name_of(var),
                    self.spell(loc, registers)
                )
            });
            if places.is_empty() {
                String::new()
            } else {
                format!("// {title}: {}\n", join(each, ", "))
            }
        };
        let exit = self
            .reference
            .results
            .iter()
            .copied()
            .zip(self.exit.iter().copied())
            .collect();
        let body = self
            .function
            .listing((!fragment).then_some(params), &lines, |label| {
                self.target(label)
            });
        summary("at entry", self.entry.clone()) + &body + &summary("at exit", exit)
    }
}

/// The load or store that moves a value between a register and a home.
pub fn transfer(dst: Loc, src: Loc) -> Op<Loc> {
    Op::Copy {
        dst,
        src: Operand::Var(src),
    }
}
