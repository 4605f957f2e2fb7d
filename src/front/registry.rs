//! Every syntax, and the choice among them for a text that names none.

use super::bril::BRIL;
use super::graphs::{APPEL, DIMACS, DOT};
use super::source::{C, DEF};
use super::syntax::{Evidence, Sample, Syntax};
use super::tac::{QUADS, TAC};
use crate::support::named::{Named, Spelling};

impl Named for Syntax {
    const ALL: &'static [Self] = &[TAC, QUADS, BRIL, C, DEF, DIMACS, DOT, APPEL];

    fn spelling(self) -> Spelling {
        self.spelling
    }
}

/// Of two syntaxes with the same evidence the earlier is taken, so the most distinctive come first.
const DETECTION: [Syntax; Syntax::ALL.len()] = [DIMACS, APPEL, DOT, BRIL, DEF, QUADS, C, TAC];

/// The syntax with the strongest evidence. With none at all, a text is three-address code.
pub fn detect(text: &str, extension: &str) -> Syntax {
    let sample = Sample::new(text, extension);
    let mut best = TAC;
    let mut strongest = Evidence::None;
    for syntax in DETECTION {
        let evidence = (syntax.evidence)(&sample);
        if evidence == Evidence::Strong {
            return syntax;
        }
        if evidence > strongest {
            best = syntax;
            strongest = evidence;
        }
    }
    best
}
