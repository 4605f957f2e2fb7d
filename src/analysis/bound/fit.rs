//! Whether one round's graph can be colored with the registers that there are. Unlike the bound,
//! this takes in the registers that calls destroy.

use std::borrow::Cow;

use super::order::Order;
use super::{BUDGET, Budget, clique, exact};
use crate::ir::{Class, Var};
use crate::trace::{RoundId, Trace};

#[derive(Clone, Debug, PartialEq)]
pub enum Fit {
    Fits,
    /// It cannot: these are more than k, and all interfere.
    Clique(Vec<Var>),
    /// It cannot, as a full search has shown.
    RuledOut,
    /// The search ran out of its budget.
    Unknown,
}

impl Fit {
    pub fn of(trace: &Trace, round: RoundId) -> Self {
        let function = trace.function_of(round);
        let mut nodes = trace.facts().rounds[round].nodes.clone();
        nodes.retain(|&var| function.class(var) != Class::Reserved);
        // Two registers interfere even where no edge says so.
        let mut registers = nodes.clone();
        registers.retain(|&var| function.class(var).register().is_some());
        let mut graph = Cow::Borrowed(trace.graph(round));
        for (position, &a) in registers.iter().enumerate() {
            for &b in &registers[..position] {
                graph.to_mut().add(a, b);
            }
        }
        let k = trace.k();
        let order = Order::smallest_last(&graph, &nodes);
        if order.greedy_colors() <= k {
            return Self::Fits;
        }
        let clique = clique::largest(&order, k + 1, Budget(BUDGET));
        if clique.len() > k {
            return Self::Clique(clique);
        }
        match exact::is_colorable(&order, k, &mut Budget(BUDGET)) {
            Some(true) => Self::Fits,
            Some(false) => Self::RuledOut,
            None => Self::Unknown,
        }
    }
}
