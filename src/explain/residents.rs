//! Why a variable of the source is no node of the graph.

use super::Scene;
use super::why::Answer;
use crate::ir::tree::{Reason, Resident};

/// How many are answered for at once.
const ANSWERED: usize = 20;

impl Reason {
    /// In a word or two. The JSON of a report has these, and scripts rely on them.
    pub fn name(self) -> &'static str {
        match self {
            Self::AddressTaken => "address taken",
            Self::Volatile => "volatile",
            Self::Global => "global",
            Self::Static => "static",
            Self::Struct => "struct",
            Self::Union => "union",
            Self::Array => "array",
            Self::Attribute => "attribute",
        }
    }

    fn explanation(self) -> &'static str {
        match self {
            Self::AddressTaken => {
                "Its address is taken, and a register has no address. Any store through a pointer \
                 may change it"
            }
            Self::Volatile => {
                "It is `volatile`, so each read of it must be a load and each write a store"
            }
            Self::Global => {
                "It is global, and registers are handed out for one function at a time. Any call \
                 may read or change it"
            }
            Self::Static => {
                "It is `static`, so its value must outlast the call, and the call's registers"
            }
            Self::Struct => {
                "It is a struct, whose members are reached by their offsets from its address"
            }
            Self::Union => "It is a union, whose members share the bytes at its address",
            Self::Array => "It is an array, and a register cannot be picked by an index",
            Self::Attribute => "It is an attribute, a word of the object that `self` points to",
        }
    }
}

impl Resident {
    /// `x (address taken)`
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, self.reason.name())
    }
}

impl Scene<'_> {
    pub fn why_in_memory(&self) -> Vec<Answer> {
        let answer = |Resident { name, reason }: &Resident| Answer {
            question: format!("Why is {name} not in the graph?"),
            answer: format!(
                "{}. So it lives in memory, and only the temporaries that are loaded from it get \
                 registers.",
                reason.explanation()
            ),
            step: None,
        };
        self.build
            .program
            .residents(self.unit)
            .iter()
            .take(ANSWERED)
            .map(answer)
            .collect()
    }
}
