//! Sentences for the simple and naive generators.

use super::quoted_code;
use crate::alloc::Operands;
use crate::explain::Scene;
use crate::ir::{Reg, Var};
use crate::support::words::{count, list};
use crate::trace::{
    Descriptor, GeneratorStep, GetReg, LineId, NextUse, Purpose, Rejected, RejectedId,
};

pub fn sentence(scene: &Scene, step: GeneratorStep) -> String {
    match step {
        GeneratorStep::NextUse { stmt } => next_use(scene, stmt.index()),
        GeneratorStep::Pack { var, cell } => format!(
            "Pack {} into location {}: the first that holds no live temporary.",
            scene.name(var),
            cell.index() + 1
        ),
        GeneratorStep::Statement { stmt } => {
            format!("Generate code for {}.", scene.statement(stmt.index()))
        }
        GeneratorStep::GetReg {
            var,
            reg,
            rule,
            rejected,
        } => getreg(scene, var, reg, rule) + &rejections(scene, rejected),
        GeneratorStep::Emit { line, purpose } => emit(scene, line, purpose),
        GeneratorStep::Descriptor(change) => {
            format!("Descriptors: {}.", descriptors(scene, change))
        }
    }
}

fn next_use(scene: &Scene, at: usize) -> String {
    let describe = |&(var, next): &(Var, NextUse)| {
        let name = scene.name(var);
        match next {
            NextUse::At(stmt) => format!("{name} is next used in {}", scene.number(stmt.index())),
            NextUse::Live => format!("{name} has no next use but {}", is_live(scene, at)),
            NextUse::Dead => format!("{name} is dead"),
        }
    };
    let statement = scene.statement(at);
    match &scene.trace.facts().next_use[at][..] {
        [] => format!("Scanning backward: {statement}, mentions no name."),
        attached => format!(
            "Scanning backward, after {statement}: {}.",
            list(attached.iter().map(describe))
        ),
    }
}

/// Without liveness, the generator only assumes that a name is live where a block leads on.
fn is_live(scene: &Scene, at: usize) -> &'static str {
    let is_known = scene.build.settings.real_liveness || scene.flow().block_at(at).succs.is_empty();
    if is_known {
        "is live"
    } else {
        "counts as live"
    }
}

fn getreg(scene: &Scene, var: Var, reg: Option<Reg>, rule: GetReg) -> String {
    let name = scene.name(var);
    let place = reg.map_or("memory".into(), |reg| scene.machine_register(reg));
    // Only the first edition numbers its rules.
    let numbered = |number: u8, why: String| match scene.build.settings.operands() {
        Operands::Anywhere => format!("rule {number}, {why}"),
        Operands::InRegisters => why,
    };
    let why = match rule {
        GetReg::Held => format!("it holds {name} already"),
        GetReg::Operand(y) => numbered(
            1,
            format!(
                "it holds {}, whose value is not needed there afterwards",
                scene.name(y)
            ),
        ),
        GetReg::Empty => numbered(2, "it is empty".into()),
        GetReg::Evict(stores) => numbered(
            3,
            format!(
                "none is empty, and this is the cheapest to take, at {}",
                count(stores, "store")
            ),
        ),
        GetReg::Memory => {
            format!("rule 4, no register is empty and {name} has no next use in the block")
        }
        GetReg::Fixed => {
            return format!(
                "{name} goes to {place}: the naive generator always uses the first registers."
            );
        }
        GetReg::Chosen => "you chose it".into(),
    };
    format!("getreg for {name} gives {place}: {why}.")
}

/// A further sentence on the registers that were not taken, if any were compared.
fn rejections(scene: &Scene, rejected: Option<RejectedId>) -> String {
    let Some(id) = rejected else {
        return String::new();
    };
    let each = scene.trace.facts().rejected[id].iter();
    format!(" Not {}.", list(each.map(|other| rejection(scene, other))))
}

fn rejection(scene: &Scene, rejected: &Rejected) -> String {
    let register = scene.machine_register(rejected.reg);
    let Some(stores) = rejected.stores else {
        return format!("{register} (an operand)");
    };
    let next = match rejected.next_use {
        Some(stmt) => format!("next use {}", scene.number(stmt.index())),
        None => "no next use".into(),
    };
    format!("{register} ({}, {next})", count(stores, "store"))
}

fn emit(scene: &Scene, line: LineId, purpose: Purpose) -> String {
    let Some(code) = quoted_code(scene, line) else {
        let stmt = &scene.function().stmts[scene.state.generator().statement];
        return match stmt.op.as_copy() {
            Some(_) => "A copy needs no instruction: the value is in place.".into(),
            None => "This statement needs no instruction.".into(),
        };
    };
    let is_live = is_live(scene, scene.state.generator().statement);
    let why = match purpose {
        Purpose::Statement => return format!("Emit {code} for the statement itself."),
        Purpose::Operand(var) => format!("{} is not in that register yet", scene.name(var)),
        Purpose::Eviction(var) => format!(
            "the register is being taken, and {} {is_live} and is nowhere else",
            scene.name(var)
        ),
        Purpose::BlockEnd(var) => format!(
            "the block ends, {} {is_live} there, and its memory is out of date",
            scene.name(var)
        ),
        Purpose::BeforeCall(var) => format!(
            "no descriptor survives the call, and {} {is_live} after it",
            scene.name(var)
        ),
        Purpose::Result(var) => format!(
            "every result, here {}, goes straight back to memory",
            scene.name(var)
        ),
    };
    format!("Emit {code}: {why}.")
}

fn descriptors(scene: &Scene, change: Descriptor) -> String {
    match change {
        Descriptor::Loaded(reg, var) => {
            let (register, name) = (scene.machine_register(reg), scene.name(var));
            let places = scene.address_descriptor(var);
            format!("{register} holds {name}, and {name} is in: {places}")
        }
        Descriptor::Computed(reg, var) => {
            let (register, name) = (scene.machine_register(reg), scene.name(var));
            format!(
                "{register} holds only {name}, and {name} is nowhere else; its memory is out of \
                 date"
            )
        }
        Descriptor::Shared(reg, var) => {
            let (register, name) = (scene.machine_register(reg), scene.name(var));
            let held = scene.state.generator().held_by(reg);
            let held = list(held.map(|var| scene.name(var)));
            format!("{register} now holds {held}; {name} is nowhere else")
        }
        Descriptor::Stored(var) => format!("{} is in memory too", scene.name(var)),
        Descriptor::Written(var) => {
            format!("the new value of {} is only in memory", scene.name(var))
        }
        Descriptor::Freed(var) => format!(
            "{} is dead, so no register holds it any more",
            scene.name(var)
        ),
        Descriptor::Cleared => {
            "all registers count as empty from here, and every live name is in memory".into()
        }
    }
}
