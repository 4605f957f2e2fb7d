//! What the statement-by-statement generators have to show: next uses, descriptors and code.

use super::Scene;
use crate::ir::{Reg, Var};
use crate::support::words::join;
use crate::trace::NextUse;

/// How many of the names in one register are listed.
const NAMES_OF_A_REGISTER: usize = 8;

impl Scene<'_> {
    /// The next-use notes of a statement, briefly: `t→3 a:dead`.
    pub fn next_uses(&self, at: usize) -> String {
        let note = |&(var, next): &(Var, NextUse)| match next {
            NextUse::At(stmt) => format!("{}→{}", self.name(var), self.number(stmt.index())),
            NextUse::Live => format!("{}:live", self.name(var)),
            NextUse::Dead => format!("{}:dead", self.name(var)),
        };
        let attached = self.trace.facts().next_use.get(at).into_iter().flatten();
        join(attached.map(note), " ")
    }

    /// The instructions of a line of the result, or the line itself where there is no machine code.
    pub fn code_of(&self, line: usize) -> Vec<String> {
        if let Ok(code) = self.build.code() {
            let instructions = code.of_lines(self.unit, line..line + 1);
            return instructions.map(|index| code.instruction(index)).collect();
        }
        match self.build.allocation(self.unit) {
            Some(allocation) if !allocation.lines[line].vanishes() => {
                vec![allocation.text(line, &self.build.registers)]
            }
            _ => Vec::new(),
        }
    }

    /// A register as the generated code spells it.
    pub fn machine_register(&self, reg: Reg) -> String {
        match self.build.code() {
            Ok(code) if code.has_register(reg) => code.register_name(reg),
            _ => self.register(reg).into(),
        }
    }

    /// The same, if that is not what the allocator calls it.
    pub fn other_register_name(&self, reg: Reg) -> Option<String> {
        Some(self.machine_register(reg)).filter(|name| name != self.register(reg))
    }

    /// `r1 = $t0`, for each register that has two names.
    pub fn register_names(&self) -> Vec<String> {
        let both = |reg: Reg| {
            Some(format!(
                "{} = {}",
                self.register(reg),
                self.other_register_name(reg)?
            ))
        };
        self.trace
            .facts()
            .registers
            .indices()
            .filter_map(both)
            .collect()
    }

    /// Each register that holds something, with its names.
    pub fn register_descriptor(&self) -> Vec<(Reg, String)> {
        let mut descriptor = Vec::new();
        for holdings in self.state.generator().holds.chunk_by(|a, b| a.reg == b.reg) {
            let names = holdings.iter().map(|held| self.name(held.var));
            descriptor.push((holdings[0].reg, join(names.take(NAMES_OF_A_REGISTER), " ")));
        }
        descriptor
    }

    /// Where a name's current value is.
    pub fn address_descriptor(&self, var: Var) -> String {
        let descriptors = self.state.generator();
        let mut places: Vec<String> = descriptors
            .holders(var)
            .map(|reg| self.machine_register(reg))
            .collect();
        if !descriptors.is_stale(var) {
            places.push("mem".into());
        }
        places.join(" ")
    }
}
