//! Sentences for the simple and naive generators and the stack machines.

use super::Scene;
use crate::alloc::Operands;
use crate::ir::NodeId;
use crate::ir::tree::Kind;
use crate::support::words::{count, join, list};
use crate::trace::{Deed, Descriptor, Event, GetReg, Purpose, Rejected};
use crate::trace::{GeneratorStep, LineId, NextUse, StackStep};

impl Scene<'_> {
    /// The next-use notes of a statement, briefly: `t→3 a dead`.
    pub fn next_uses(&self, at: usize) -> String {
        let attached = self
            .trace
            .facts()
            .next_use
            .get(at)
            .map_or(&[][..], |attached| attached);
        let note = |&(var, next): &(_, NextUse)| match next {
            NextUse::At(stmt) => format!("{}→{}", self.name(var), self.number(stmt.index())),
            NextUse::Live => format!("{}:live", self.name(var)),
            NextUse::Dead => format!("{}:dead", self.name(var)),
        };
        join(attached.iter().map(note), " ")
    }

    fn quoted_code(&self, line: LineId) -> Option<String> {
        let code = self.code_of(line.index());
        (!code.is_empty()).then(|| {
            format!(
                "`{}{}`",
                code[..code.len().min(4)].join("; "),
                if code.len() > 4 { "; …" } else { "" }
            )
        })
    }

    fn rejection(&self, rejected: &Rejected) -> String {
        let register = self.machine_register(rejected.reg);
        let next = rejected.next_use.map_or("no next use".into(), |at| {
            format!("next use {}", self.number(at.index()))
        });
        rejected
            .stores
            .map_or(format!("{register} (an operand)"), |stores| {
                format!("{register} ({}, {next})", count(stores, "store"))
            })
    }

    pub(super) fn generating(&self, event: Event) -> Option<String> {
        Some(match event {
            Event::Generator(GeneratorStep::NextUse { stmt }) => {
                let describe = |&(var, next): &(_, NextUse)| match next {
                    NextUse::At(at) => format!("{} is next used in {}", self.name(var), self.number(at.index())),
                    NextUse::Live => format!("{} has no next use but is live", self.name(var)),
                    NextUse::Dead => format!("{} is dead", self.name(var)),
                };
                match &self.trace.facts().next_use[stmt.index()][..] {
                    [] => format!("Scanning backward: {}, mentions no name.", self.statement(stmt.index())),
                    attached => format!(
                        "Scanning backward, after {}: {}.",
                        self.statement(stmt.index()),
                        list(attached.iter().map(describe))
                    ),
                }
            }
            Event::Generator(GeneratorStep::Pack { var, cell }) => {
                format!("Pack {} into location {}: the first that holds no live temporary.", self.name(var), cell + 1)
            }
            Event::Generator(GeneratorStep::Statement { stmt }) => format!("Generate code for {}.", self.statement(stmt.index())),
            Event::Generator(GeneratorStep::GetReg { var, reg, rule, rejected }) => {
                let (name, register) = (self.name(var), reg.map_or("memory".into(), |reg| self.machine_register(reg)));
                let numbered = |number: u8| {
                    if self.build.settings.operands() == Operands::Anywhere {
                        format!("rule {number}, ")
                    } else {
                        String::new()
                    }
                };
                let why = match rule {
                    GetReg::Held => format!("it holds {name} already"),
                    GetReg::Operand(operand) => format!(
                        "{}it holds {}, whose value is not needed there afterwards",
                        numbered(1),
                        self.name(operand)
                    ),
                    GetReg::Empty => format!("{}it is empty", numbered(2)),
                    GetReg::Evict(stores) => format!(
                        "{}none is empty, and this is the cheapest to take, at {}",
                        numbered(3),
                        count(stores as usize, "store")
                    ),
                    GetReg::Memory => format!("rule 4, no register is empty and {name} has no next use in the block"),
                    GetReg::Fixed => {
                        return Some(format!(
                            "{name} goes to {register}: the naive generator always uses the first registers."
                        ));
                    }
                    GetReg::Chosen => "you chose it".into(),
                };
                let others = rejected.map_or(&[][..], |id| &self.trace.facts().rejected[id]);
                let others = if others.is_empty() {
                    String::new()
                } else {
                    format!(" Not {}.", list(others.iter().map(|other| self.rejection(other))))
                };
                format!("getreg for {name} gives {register}: {why}.{others}")
            }
            Event::Generator(GeneratorStep::Emit { line, purpose }) => {
                let Some(code) = self.quoted_code(line) else {
                    let is_copy = self.function().stmts[self.state.generator().statement].op.as_copy().is_some();
                    return Some(
                        if is_copy {
                            "A copy needs no instruction: the value is in place."
                        } else {
                            "This statement needs no instruction."
                        }
                        .into(),
                    );
                };
                match purpose {
                    Purpose::Statement => format!("Emit {code} for the statement itself."),
                    Purpose::Operand(var) => format!("Emit {code}: {} is not in that register yet.", self.name(var)),
                    Purpose::Eviction(var) => format!(
                        "Emit {code}: the register is being taken, and {} is still wanted and is nowhere else.",
                        self.name(var)
                    ),
                    Purpose::BlockEnd(var) => format!(
                        "Emit {code}: the block ends, {} is live there, and its memory is out of date.",
                        self.name(var)
                    ),
                    Purpose::BeforeCall(var) => format!(
                        "Emit {code}: no descriptor survives the call, and {} is wanted after it.",
                        self.name(var)
                    ),
                    Purpose::Result(var) => {
                        format!("Emit {code}: every result, here {}, goes straight back to memory.", self.name(var))
                    }
                }
            }
            Event::Generator(GeneratorStep::Descriptor(change)) => match change {
                Descriptor::Loaded(reg, var) => format!(
                    "Descriptors: {} holds {1}, and {1} is in: {2}.",
                    self.machine_register(reg),
                    self.name(var),
                    self.address_descriptor(var)
                ),
                Descriptor::Computed(reg, var) => format!(
                    "Descriptors: {} holds only {1}, and {1} is nowhere else; its memory is out of date.",
                    self.machine_register(reg),
                    self.name(var)
                ),
                Descriptor::Shared(reg, var) => {
                    format!(
                        "Descriptors: {} now holds {}; {} is nowhere else.",
                        self.machine_register(reg),
                        list(self.state.generator().held_by(reg).map(|var| self.name(var))),
                        self.name(var)
                    )
                }
                Descriptor::Stored(var) => format!("Descriptors: {} is in memory too.", self.name(var)),
                Descriptor::Written(var) => {
                    format!("Descriptors: the new value of {} is only in memory.", self.name(var))
                }
                Descriptor::Freed(var) => {
                    format!("Descriptors: {} is dead, so no register holds it any more.", self.name(var))
                }
                Descriptor::Cleared => {
                    "Descriptors: all registers count as empty from here, and every live name is in memory.".into()
                }
            },
            Event::Stack(StackStep::Need { node, temporaries }) => {
                let rule = match self.build.program.tree.as_ref()?[node].kind {
                    Kind::Binary(_) | Kind::Index { .. } => "max(NT(left), 1 + NT(right)), since the left value waits",
                    Kind::Call(_) => "the most that any argument needs, plus the later arguments that wait",
                    _ => "the most that any of its parts needs",
                };
                format!("NT of the `{}` node is {temporaries}: {rule}.", self.caption(node)?)
            }
            Event::Stack(StackStep::Generate { node, line, deed }) => {
                let caption = self.caption(node)?;
                let why = match deed {
                    Deed::Enter(words) => format!("enter the function, whose activation record has {words} words"),
                    Deed::Leave => "leave the function, with its value in the accumulator".into(),
                    Deed::Load => format!("`{caption}` goes to the accumulator"),
                    Deed::Push => format!("for `{caption}`, push the value, since the accumulator is needed again"),
                    Deed::Keep(number) => {
                        format!("for `{caption}`, the value waits in temporary {number}, and $sp does not move")
                    }
                    Deed::Operate => format!("compute `{caption}` into the accumulator"),
                    Deed::Assign => format!("`{caption}` stores the value"),
                    Deed::Branch => format!("`{caption}` decides where to go on"),
                    Deed::Link => format!("for `{caption}`, save $fp before the arguments are pushed"),
                    Deed::Call => format!("`{caption}`; the callee pops its own record"),
                    Deed::System => format!("`{caption}` is a system call"),
                };
                format!("Emit {}: {why}.", self.quoted_code(line).unwrap_or("nothing".into()))
            }
            _ => return None,
        })
    }

    fn caption(&self, node: NodeId) -> Option<String> {
        let tree = self.build.program.tree.as_ref()?;
        Some(tree.caption(node, &tree.routines[self.unit], &self.build.program.symbols))
    }
}
