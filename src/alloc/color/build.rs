//! Build: liveness, then the interference graph and the spill costs.

use index_vec::index_vec;

use crate::alloc::Problem;

use crate::analysis::interference::{self, Destroyed};
use crate::analysis::liveness;
use crate::ir::graph::Graph;
use crate::ir::{Class, Function, Reg, Var};
use crate::support::error::Result;
use crate::trace::Recorder;

/// Begins a round, and returns its graph.
pub fn build(recorder: &mut Recorder, problem: &Problem) -> Result<Graph> {
    let Problem {
        registers,
        switches,
        ..
    } = *problem;
    let version = recorder.version();
    let function = &version.function;
    recorder.begin_round();
    if function.graph.is_none() {
        liveness::record(recorder)?;
    }
    let cost_model = switches.cost_model(problem.cost_model);
    recorder.begin_graph(nodes(function), cost_model.costs(function, version.flow()));
    let destroyed = Destroyed {
        by_call: precolored(function, |reg| !registers.survives_calls(reg)),
        by_system: precolored(function, |reg| registers.serves_system(reg)),
    };
    interference::record(
        recorder,
        switches.interference,
        &destroyed,
        problem.is_two_address,
    )
}

/// The names that need a register: those that the code mentions and that are not in memory.
pub fn nodes(function: &Function) -> Vec<Var> {
    let mut mentioned = index_vec![function.graph.is_some(); function.vars.len()];
    for stmt in &function.stmts {
        stmt.op.mentions(|var| mentioned[var] = true);
    }
    for &var in function.params.iter().chain(&function.results) {
        mentioned[var] = true;
    }
    let is_node = |&var: &Var| match function.class(var) {
        Class::Memory => false,
        Class::Named(_) | Class::Hidden(_) => true,
        Class::Ordinary | Class::Temporary | Class::Reserved => mentioned[var],
    };
    function.all_vars().filter(is_node).collect()
}

/// The precolored nodes of the registers that are `wanted`.
fn precolored(function: &Function, wanted: impl Fn(Reg) -> bool) -> Vec<Var> {
    let is_wanted = |&var: &Var| function.class(var).register().is_some_and(&wanted);
    function.all_vars().filter(is_wanted).collect()
}
