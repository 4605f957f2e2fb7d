//! An allocation as three-address code, with registers and homes in place of names.

use super::{Allocation, Loc, Registers};
use crate::ir::print::{Printer, quoted};
use crate::ir::{Role, Var};
use crate::support::words::join;

impl Allocation {
    /// `r1`, or `M[a]`.
    pub fn spell(&self, loc: Loc, registers: &Registers) -> String {
        match loc {
            Loc::Reg(reg) => registers.names[reg].clone(),
            Loc::Slot(var) => format!("M[{}]", quoted(self.function.name_of(var))),
        }
    }

    /// One line.
    pub fn text(&self, line: usize, registers: &Registers) -> String {
        let printer = Printer {
            function: &self.function,
            name: &|loc| self.spell(loc, registers),
        };
        printer.op(&self.lines[line].op)
    }

    /// The whole function. A `fragment` has no header.
    pub fn listing(&self, registers: &Registers, fragment: bool) -> String {
        let lines: Vec<String> = (0..self.lines.len())
            .map(|at| self.commented(at, registers))
            .collect();
        let params = (!fragment).then(|| self.parameters(registers));
        let entry = self.entry.iter().map(|arrival| (arrival.var, arrival.loc));
        let exit = self
            .reference
            .results
            .iter()
            .copied()
            .zip(self.exit.iter().copied());
        self.places("at entry", entry, registers)
            + &self
                .function
                .listing(params, &lines, |label| self.target(label))
            + &self.places("at exit", exit, registers)
    }

    fn commented(&self, at: usize, registers: &Registers) -> String {
        let line = &self.lines[at];
        let text = self.text(at, registers);
        match line.role {
            Role::Reload => format!("{text:<24} // reload"),
            Role::Spill => format!("{text:<24} // spill"),
            Role::Own if line.vanishes() => {
                format!("// copy removed: {}", self.function.text(line.stmt.index()))
            }
            Role::Own => text,
        }
    }

    /// Where each parameter arrives; `_` for one that nothing reads.
    fn parameters(&self, registers: &Registers) -> String {
        let place = |&var: &Var| match self.entry.iter().find(|arrival| arrival.var == var) {
            Some(arrival) => self.spell(arrival.loc, registers),
            None => "_".into(),
        };
        join(self.reference.params.iter().map(place), ", ")
    }

    /// A comment such as `// at entry: n in r3`, or nothing if there are no names.
    fn places(
        &self,
        title: &str,
        places: impl Iterator<Item = (Var, Loc)>,
        registers: &Registers,
    ) -> String {
        let describe = |(var, loc): (Var, Loc)| {
            format!(
                "{} in {}",
                self.reference.name_of(var),
                self.spell(loc, registers)
            )
        };
        let described = join(places.map(describe), ", ");
        if described.is_empty() {
            described
        } else {
            format!("// {title}: {described}\n")
        }
    }
}
