//! What spilling a name would cost: a load for each use and a store for each definition, weighted
//! by how often they run.

use index_vec::IndexVec;

use super::frequency::frequencies;
use crate::ir::flow::Flow;
use crate::ir::{Class, Function, Var};

/// Deeper loops weigh no more, so that costs stay finite.
pub const DEEPEST: u32 = 30;

/// What one mention of a name weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CostModel {
    /// One, wherever it is.
    Unweighted,
    /// Ten times as much for each loop around it.
    LoopDepth,
    /// How often its block is estimated to run.
    Frequency,
}

impl CostModel {
    /// The weight of each statement.
    pub fn weights(self, function: &Function, flow: &Flow) -> Vec<f64> {
        let positions = 0..function.stmts.len();
        match self {
            Self::Unweighted => vec![1.0; positions.len()],
            Self::LoopDepth => positions
                .map(|at| 10_f64.powi(flow.depth(at).min(DEEPEST) as i32))
                .collect(),
            Self::Frequency => {
                let of_block = frequencies(flow);
                positions.map(|at| of_block[flow.block_of(at)]).collect()
            }
        }
    }

    /// The cost of each name. It is infinite for one that cannot be spilled.
    pub fn costs(self, function: &Function, flow: &Flow) -> IndexVec<Var, f64> {
        // A bare graph has no mentions to count, so all its nodes cost the same.
        let base = if function.graph.is_some() { 1.0 } else { 0.0 };
        let start = |var: Var| match function.class(var) {
            Class::Ordinary => base,
            _ => f64::INFINITY,
        };
        let mut costs: IndexVec<Var, f64> = function.all_vars().map(start).collect();
        for (stmt, weight) in function.stmts.iter().zip(self.weights(function, flow)) {
            stmt.op.mentions(|var| costs[var] += weight);
        }
        costs
    }
}
