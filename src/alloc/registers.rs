//! The k registers: their names, and which of them a call destroys.

use std::sync::Arc;

use crate::ir::{Class, Function, Op, Program, Reg, Var, VarInfo};
use crate::support::error::{Error, Result};

/// With all of MIPS's `$t` and `$s` registers in use, `tuned` may also use these.
pub const FULL: usize = 18;
const EXTRA: [&str; 5] = ["$a0", "$a1", "$a2", "$a3", "$v0"];

#[derive(Clone, Debug)]
pub struct Registers {
    pub names: Vec<String>,
    pub caller_saved: Vec<bool>,
    /// How many of the first names are the program's own, and so precolored nodes.
    pub named: usize,
    /// What the program calls those.
    pub nodes: Vec<String>,
    /// Whether the argument and result registers follow the k others.
    pub extra: bool,
}

impl Registers {
    /// `k` registers, of which the last `callee_saved` survive a call unless the program lists them
    /// otherwise.
    pub fn new(
        program: &Program,
        k: usize,
        callee_saved: Option<usize>,
        textbook_names: bool,
        precolors: bool,
    ) -> Result<Self> {
        let mut names: Vec<String> = program
            .registers
            .iter()
            .take(if precolors { k } else { 0 })
            .cloned()
            .collect();
        let (named, nodes) = (names.len(), names.clone());
        let generic = |number: usize| {
            if textbook_names {
                format!("R{number}")
            } else {
                format!("r{}", number + 1)
            }
        };
        let unused = (names.len()..)
            .map(generic)
            .filter(|name| !precolors || !program.registers.contains(name));
        names.extend(unused.take(k - names.len()));
        let caller_saved = match (callee_saved, &program.caller_saved) {
            (Some(count), _) if count > k => {
                return Err(Error::usage(format!(
                    "--callee-saved {count} is more than the {k} registers there are"
                )));
            }
            (None, Some(listed)) => {
                let numbered = |name: &str| {
                    name.strip_prefix(['r', 'R'])
                        .is_some_and(|digits| digits.parse::<u16>().is_ok())
                };
                let known = |name: &&String| {
                    names.contains(name)
                        || program.registers.contains(name)
                        || (named == 0 && numbered(name))
                };
                if let Some(unknown) = listed.iter().find(|name| !known(name)) {
                    return Err(Error::program(format!(
                        "caller-saved lists `{unknown}`, which is not one of the registers"
                    )));
                }
                let is_listed = |index: usize| {
                    listed.contains(&names[index])
                        || (named == 0 && listed.contains(&format!("r{}", index + 1)))
                };
                (0..k).map(is_listed).collect()
            }
            (count, _) => {
                let count = count.unwrap_or(if k <= FULL { (k / 2).min(8) } else { k / 2 });
                (0..k).map(|index| index < k - count).collect()
            }
        };
        Ok(Self {
            names,
            caller_saved,
            named,
            nodes,
            extra: false,
        })
    }

    /// The registers of a graph that states its own K, unless the user has given `k`.
    pub fn of_graph(function: &Function, k: Option<u16>) -> Option<Self> {
        let own = function.graph.as_ref()?.k?;
        let (k, named) = (
            usize::from(k.unwrap_or(own)),
            usize::from(own.min(k.unwrap_or(own))),
        );
        let (names, nodes) = (
            (1..=k).map(|number| format!("r{number}")).collect(),
            (0..named).map(|number| number.to_string()).collect(),
        );
        Some(Self {
            names,
            caller_saved: vec![true; k],
            named,
            nodes,
            extra: false,
        })
    }

    pub fn with_extra(mut self) -> Self {
        self.names.extend(EXTRA.map(String::from));
        self.caller_saved.extend([true; EXTRA.len()]);
        Self {
            extra: true,
            ..self
        }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Reg> + use<> {
        (0..self.len()).map(Reg::new)
    }

    pub fn find(&self, name: &str) -> Option<Reg> {
        let exact = self.all().find(|reg| self.names[reg.index()] == name);
        exact.or_else(|| {
            self.all()
                .find(|reg| self.names[reg.index()].eq_ignore_ascii_case(name))
        })
    }

    /// The register that the user names in a choice.
    pub fn chosen(&self, name: &str) -> Result<Reg> {
        let known = crate::support::words::list(&self.names);
        self.find(name).ok_or_else(|| {
            Error::usage(format!(
                "{name} is not a register; the registers are {known}"
            ))
        })
    }

    pub fn survives_calls(&self, reg: Reg) -> bool {
        !self.caller_saved[reg.index()]
    }

    /// The register that carries argument `position`, if values may be kept in it.
    pub fn argument(&self, position: usize) -> Option<Reg> {
        (self.extra && position < 4).then(|| Reg::new(FULL + position))
    }

    pub fn result(&self) -> Option<Reg> {
        self.extra.then(|| Reg::new(FULL + 4))
    }

    /// Whether `op` leaves `reg` with a value of no use, unless that is its destination.
    pub fn destroys<V>(&self, op: &Op<V>, reg: Reg) -> bool {
        match op {
            Op::Call { .. } => self.caller_saved[reg.index()],
            Op::Print { .. } | Op::Alloc { .. } | Op::Read { .. } => {
                [self.argument(0), self.result()].contains(&Some(reg))
            }
            _ => false,
        }
    }

    /// The function with a precolored node for each register.
    pub fn precolor(&self, function: &Arc<Function>) -> Arc<Function> {
        let has_calls = function.stmts.iter().any(|stmt| stmt.op.is_call());
        if self.named == 0 && !has_calls && !self.extra {
            return function.clone();
        }
        let mut function = Function::clone(function);
        for (reg, name) in self.all().zip(&self.names) {
            let root = Var::new(function.vars.len());
            match self
                .nodes
                .get(reg.index())
                .and_then(|name| function.find(name))
            {
                Some(var) => function.vars[var].class = Class::Named(reg),
                None => {
                    _ = function.vars.push(VarInfo {
                        name: name.as_str().into(),
                        class: Class::Hidden(reg),
                        root,
                    })
                }
            }
        }
        Arc::new(function)
    }
}
