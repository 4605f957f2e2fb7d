//! The interference graph: an edge joins two names that cannot share a register.

use super::liveness::writes;
use crate::ir::graph::Graph;
use crate::ir::{Class, Function, Op, StmtId, Var};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::named::{Named, Spelling};
use crate::trace::{BuildStep, Cause, Copy, Recorder};

/// When two names interfere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rule {
    #[default]
    Def,
    Overlap,
}

impl Named for Rule {
    const ALL: &'static [Self] = &[Self::Def, Self::Overlap];

    fn spelling(self) -> Spelling {
        match self {
            Self::Def => Spelling::new(
                "def",
                "A definition against what is live after it, a copy's source excepted",
            ),
            Self::Overlap => Spelling::new(
                "overlap",
                "Live at the same point; a dead definition still interferes",
            ),
        }
    }
}

/// The nodes whose registers a statement destroys, given by the allocator.
pub type Destroys<'a> = &'a dyn Fn(&Op<Var>) -> &'a [Var];

struct Builder<'a, 'c> {
    recorder: &'a mut Recorder<'c>,
    graph: Graph,
}

/// Builds the graph of the recorder's current code from its liveness, an event for each edge and
/// each copy.
pub fn record(recorder: &mut Recorder, rule: Rule, destroys: Destroys) -> Result<Graph> {
    let version = recorder.version();
    let function = &*version.function;

    let mut builder = Builder {
        recorder,
        graph: Graph::new(function.vars.len()),
    };
    let named: Vec<Var> = function
        .all_vars()
        .filter(|&var| matches!(function.class(var), Class::Named(_)))
        .collect();
    builder.clique(&named, 0, Cause::Registers)?;
    if let Some(given) = &function.graph {
        given
            .edges
            .iter()
            .for_each(|&(a, b)| builder.edge(a, b, 0, Cause::Given));
        given.copies.iter().for_each(|&(dst, src)| {
            builder.copy(Copy {
                dst,
                src,
                stmt: None,
            })
        });
    } else {
        let at_entry =
            builder.recorder.pool()[builder.recorder.state().liveness().at_entry].to_vec();
        builder.clique(&at_entry, 0, Cause::Entry)?;
        let (flow, mut live) = (version.flow(), Vec::new());
        for at in 0..function.stmts.len() {
            let block = flow.block_at(at);
            if rule == Rule::Overlap && !block.reachable && block.stmts.start == at {
                let before = builder.recorder.pool()
                    [builder.recorder.state().liveness().live_in[at]]
                    .to_vec();
                builder.clique(&before, at, Cause::Unreached)?;
            }
            live.clear();
            live.extend_from_slice(
                &builder.recorder.pool()[builder.recorder.state().liveness().live_out[at]],
            );
            builder.statement(function, at, &live, rule, &version.clobbered);
            builder.survivors(function, at, &live, destroys(&function.stmts[at].op));
            builder.check()?;
        }
    }
    builder.recorder.emit(BuildStep::Built);
    Ok(builder.graph)
}

impl Builder<'_, '_> {
    fn edge(&mut self, a: Var, b: Var, at: usize, cause: Cause) {
        if self.graph.add(a, b) {
            self.recorder.emit(BuildStep::Edge {
                a,
                b,
                stmt: StmtId::new(at),
                cause,
            });
        }
    }

    fn copy(&mut self, copy: Copy) {
        if copy.dst != copy.src {
            self.recorder.relate(copy);
        }
    }

    fn check(&self) -> Result<()> {
        if self.recorder.state().coloring().edges > limits::GRAPH_EDGES {
            return Err(Error::program(format!(
                "the interference graph passes the limit of {} edges",
                limits::GRAPH_EDGES
            )));
        }
        self.recorder.check()
    }

    fn clique(&mut self, members: &[Var], at: usize, cause: Cause) -> Result<()> {
        for (position, &a) in members.iter().enumerate() {
            members[position + 1..]
                .iter()
                .for_each(|&b| self.edge(a, b, at, cause));
            self.check()?;
        }
        Ok(())
    }

    fn statement(
        &mut self,
        function: &Function,
        at: usize,
        live: &[Var],
        rule: Rule,
        clobbered: &[Var],
    ) {
        let in_registers = |&(dst, src): &(Var, Var)| {
            [dst, src]
                .iter()
                .all(|&var| function.class(var) != Class::Memory)
        };
        let copy = function.stmts[at].op.as_copy().filter(in_registers);
        let exempt = copy.filter(|_| rule == Rule::Def).map(|(_, src)| src);
        let own = function.stmts[at].op.def();
        for defined in writes(function, at, clobbered).filter(|&var| Some(var) == own) {
            let cause = if live.binary_search(&defined).is_ok() {
                Cause::Defined
            } else {
                Cause::Dead
            };
            for &other in live.iter().filter(|&&other| Some(other) != exempt) {
                self.edge(defined, other, at, cause);
            }
        }
        if let Some((dst, src)) = copy {
            self.copy(Copy {
                dst,
                src,
                stmt: Some(StmtId::new(at)),
            });
        }
    }

    /// What is live across a statement interferes with each register that the statement destroys.
    fn survivors(&mut self, function: &Function, at: usize, live: &[Var], destroyed: &[Var]) {
        let defined = function.stmts[at].op.def();
        let survives =
            |var: Var| Some(var) != defined && !matches!(function.class(var), Class::Named(_));
        for &var in live
            .iter()
            .filter(|&&var| !destroyed.is_empty() && survives(var))
        {
            let added: Vec<Var> = destroyed
                .iter()
                .copied()
                .filter(|&register| self.graph.add(var, register))
                .collect();
            if !added.is_empty() {
                let registers = self.recorder.set(&added);
                self.recorder.emit(BuildStep::Crosses {
                    var,
                    stmt: StmtId::new(at),
                    registers,
                });
            }
        }
    }
}
