//! Assign colors, or select: pop each node and give it a register that none of its neighbors has.

use index_vec::index_vec;

use super::bias::{Bias, Holders};
use super::user;
use crate::alloc::Problem;
use crate::support::error::Result;
use crate::trace::{Preference, Recorder, SelectStep};

pub fn assign_colors(recorder: &mut Recorder, problem: &Problem, mut bias: Bias) -> Result<()> {
    let mut holders: Holders = index_vec![None; problem.registers.len()];
    while let Some(&node) = recorder.state().coloring().stack.last() {
        // The neighbors that a node had when it was pushed are just those that come back before it.
        let neighbors = recorder.state().coloring().node(node).neighbors;
        holders.raw.fill(None);
        for &neighbor in &recorder.pool()[neighbors] {
            if let Some(reg) = recorder.state().coloring().register(neighbor) {
                holders[reg] = Some(neighbor);
            }
        }
        let color = match user::register_for(node, recorder, problem.registers, &holders)? {
            Some(reg) => Some((reg, Preference::Chosen)),
            None => bias.best_free(node, recorder, &holders),
        };
        // Either event pops the node.
        match color {
            Some((reg, why)) => recorder.emit(SelectStep::Color {
                node,
                reg,
                neighbors,
                why,
            }),
            None => recorder.emit(SelectStep::NoColor { node, neighbors }),
        }
    }
    Ok(())
}
