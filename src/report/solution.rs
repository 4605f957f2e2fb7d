//! The worked solution: the tables that a student would hand in, and the decisions between them.

use super::analysis::Analysis;
use super::document::{Block, Document};

use crate::explain::Scene;
use crate::ir::{BlockId, Var};
use crate::pipeline::Build;
use crate::support::error::Result;
use crate::support::named::Named;
use crate::support::words::{count, join, list};
use crate::trace::{
    BlockStep, BuildStep, DoneStep, Event, GeneratorStep, Holding, LivenessStep, Phase,
    RewriteStep, StackStep,
};

/// Past these sizes the table of sweeps and the drawing would be of no use to a reader.
const SWEEP_TABLE: (usize, u32) = (80, 5);
const DRAWN_NODES: usize = 40;

pub fn write(build: &Build, units: &[usize], title: &str) -> Result<Document> {
    let mut document = Document::default();
    document.heading(
        1,
        format!(
            "{title}: {}, k = {}",
            build.settings.allocator.name(),
            build.k()
        ),
    );
    document.list(build.reading_and_notes());
    for &unit in units {
        let prefix = if build.units.len() > 1 {
            format!("{}: ", build.program.functions[unit].name)
        } else {
            String::new()
        };
        let rounds = Analysis::of(build, unit)?;
        let mut writer = Writer {
            document: &mut document,
            prefix,
            rounds,
            said: Vec::new(),
            sweeps: Vec::new(),
            rows: Vec::new(),
        };
        build.units[unit].trace.replay(|cursor| {
            writer.step(&Scene::new(build, unit, cursor));
            Result::<()>::Ok(())
        })?;
    }
    Ok(document)
}

struct Writer<'a> {
    document: &'a mut Document,
    prefix: String,
    rounds: Vec<Analysis>,
    /// The sentences and the table rows of the phase at hand.
    said: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The in and out sets after each sweep.
    sweeps: Vec<Vec<[String; 2]>>,
}

fn spaced(scene: &Scene, vars: &[Var]) -> String {
    join(vars.iter().map(|&var| scene.name(var)), " ")
}

/// A statement's number and text, with the labels that stand before it.
fn numbered(scene: &Scene) -> Vec<[String; 2]> {
    (0..scene.function().stmts.len())
        .map(|at| [scene.number(at), scene.version().labelled(at)])
        .collect()
}

impl Writer<'_> {
    fn step(&mut self, scene: &Scene) {
        let Some(event) = scene.event() else { return };
        let next = scene.trace.event(scene.step + 1);
        let phase_ends = next.is_none_or(|next| {
            next.phase()
                .is_some_and(|phase| phase != scene.state.phase())
        });
        match event {
            Event::Round(round) if scene.build.settings.allocator.has_rounds() => self
                .document
                .heading(2, format!("{}Round {}", self.prefix, round.number())),
            Event::Round(_) => self.document.heading(2, format!("{}Analysis", self.prefix)),
            Event::Liveness(LivenessStep::Settled { .. }) => self.liveness(scene),
            Event::Build(BuildStep::Built) => self.graph(scene),
            Event::Generator(GeneratorStep::Statement { stmt }) => self.rows.push(vec![
                scene.number(stmt.index()),
                scene.function().text(stmt.index()),
                String::new(),
                String::new(),
                String::new(),
            ]),
            Event::Generator(GeneratorStep::Emit { line, .. }) => self.emitted(scene, line.index()),
            Event::Generator(GeneratorStep::Pack { var, cell }) => {
                self.said
                    .push(format!("{} in location {}", scene.name(var), cell + 1))
            }
            Event::Stack(StackStep::Need { .. }) if phase_ends => self.said.push(scene.sentence()),
            Event::Translate { .. }
            | Event::Blocks(BlockStep::Leader { .. })
            | Event::Blocks(BlockStep::Successors { .. })
            | Event::Liveness(LivenessStep::Describe { .. })
            | Event::Liveness(LivenessStep::Sweep { .. })
            | Event::Liveness(LivenessStep::Live { .. }) => {}
            Event::Build(BuildStep::Nodes)
            | Event::Build(BuildStep::Edge { .. })
            | Event::Build(BuildStep::Related { .. })
            | Event::Rewrite(RewriteStep::Insert { .. })
            | Event::Rewrite(RewriteStep::Rewrite { .. })
            | Event::Generator(GeneratorStep::Descriptor(_)) => {}
            Event::Generator(GeneratorStep::NextUse { .. })
            | Event::Stack(StackStep::Need { .. })
            | Event::Stack(StackStep::Generate { .. })
            | Event::Generator(GeneratorStep::GetReg { .. }) => {}
            _ => self.said.push(scene.sentence()),
        }
        if scene.state.liveness().sweep > 0
            && matches!(next, Some(Event::Liveness(LivenessStep::Sweep { .. })))
            && scene.state.round() == 0
            && scene.function().stmts.len() <= SWEEP_TABLE.0
        {
            let sets = |at: usize| {
                [
                    scene.state.liveness().live_out[at],
                    scene.state.liveness().live_in[at],
                ]
                .map(|set| spaced(scene, scene.members(set)))
            };
            self.sweeps
                .push((0..scene.function().stmts.len()).map(sets).collect());
        }
        if scene.state.phase() == Phase::Generate
            && !self.rows.is_empty()
            && matches!(
                next,
                Some(
                    Event::Generator(GeneratorStep::Statement { .. })
                        | Event::Done(DoneStep::Finished)
                )
            )
        {
            self.descriptors(scene);
        }
        if phase_ends {
            self.close(scene);
        }
    }

    fn emitted(&mut self, scene: &Scene, line: usize) {
        for instruction in scene.code_of(line) {
            match self.rows.last_mut().filter(|row| row[2].is_empty()) {
                Some(row) => row[2] = instruction,
                None => self.rows.push(vec![
                    String::new(),
                    String::new(),
                    instruction,
                    String::new(),
                    String::new(),
                ]),
            }
        }
    }

    fn descriptors(&mut self, scene: &Scene) {
        let last = self.rows.len() - 1;
        self.rows[last][3] = join(
            scene
                .register_descriptor()
                .into_iter()
                .map(|(reg, names)| format!("{} {names}", scene.machine_register(reg))),
            ", ",
        );
        self.rows[last][4] = join(
            scene
                .state
                .generator()
                .holds
                .iter()
                .take(16)
                .map(|&Holding { var, .. }| {
                    format!("{}: {}", scene.name(var), scene.address_descriptor(var))
                }),
            ", ",
        );
    }

    /// Writes what the phase that ends here has gathered.
    fn close(&mut self, scene: &Scene) {
        let (said, function) = (std::mem::take(&mut self.said), scene.function());
        let section = |this: &mut Self, title: &str| {
            this.document.heading(2, format!("{}{title}", this.prefix))
        };
        match scene.state.phase() {
            Phase::Translate => {
                section(self, "Three-address code");
                self.document.table(
                    &["#", "statement"],
                    numbered(scene).into_iter().map(Vec::from),
                );
            }
            Phase::Optimize => section(self, "Transformations"),
            Phase::Blocks if function.graph.is_none() => {
                self.document.heading(3, "Blocks");
                let row = |(index, block): (BlockId, &crate::ir::flow::Block)| {
                    let next = block
                        .succs
                        .iter()
                        .map(|next| next.name())
                        .chain(block.exits.then(|| "exit".into()));
                    vec![
                        index.name(),
                        scene.number(block.stmts.start),
                        scene.number(block.last()),
                        join(next, " "),
                        scene.flow().block_depth(index).to_string(),
                    ]
                };
                self.document.table(
                    &["block", "leader", "last", "successors", "loop depth"],
                    scene.flow().blocks.iter_enumerated().map(row),
                );
            }
            Phase::NextUse => {
                self.document.heading(3, "Next use");
                let rows = numbered(scene)
                    .into_iter()
                    .enumerate()
                    .map(|(at, [number, text])| vec![number, text, scene.next_uses(at)]);
                self.document.table(&["#", "statement", "after it"], rows);
            }
            Phase::Generate if self.rows.is_empty() => {}
            Phase::Generate => {
                section(self, "Code generation");
                self.document.table(
                    &[
                        "#",
                        "statement",
                        "code",
                        "register descriptor",
                        "address descriptor",
                    ],
                    std::mem::take(&mut self.rows),
                );
            }
            Phase::Pack => self
                .document
                .heading(3, format!("{}Temporaries", self.prefix)),
            Phase::Simplify => self.document.heading(3, "Simplify and coalesce"),
            Phase::Select => self.document.heading(3, "Select"),
            Phase::Intervals => self.document.heading(3, "Intervals"),
            Phase::Scan => self.document.heading(3, "Scan"),
            Phase::Done => {
                section(self, "Result");
                self.document
                    .blocks
                    .extend(result(scene).map(Block::Listing));
            }
            _ => {}
        }
        self.document.list(said);
        if matches!(scene.state.phase(), Phase::Select | Phase::Scan) {
            let round = &self.rounds[scene.state.round().index()];
            let stack = if round.stack.is_empty() {
                String::new()
            } else {
                format!("Stack, in push order: {}. ", spaced(scene, &round.stack))
            };
            let registers = join(
                round
                    .registers
                    .iter()
                    .map(|(var, color)| format!("{} {}", scene.name(*var), color.name)),
                ", ",
            );
            self.document.paragraph(format!(
                "{stack}Registers: {registers}. Spilled: {}.",
                list(round.spilled.iter().map(|&var| scene.name(var)))
            ));
        }
    }

    fn liveness(&mut self, scene: &Scene) {
        self.document.heading(
            3,
            format!(
                "Liveness ({}, counting the one that changes nothing)",
                count(scene.state.liveness().sweep as usize, "sweep")
            ),
        );
        let row = |(at, [number, text]): (usize, [String; 2])| {
            let (reads, writes) = (scene.reads(at), scene.writes(at));
            let sets = [
                &reads,
                &writes,
                scene.members(scene.state.liveness().live_in[at]),
                scene.members(scene.state.liveness().live_out[at]),
            ]
            .map(|set| spaced(scene, set));
            [number, text, scene.successors(at).join(" ")]
                .into_iter()
                .chain(sets)
                .collect()
        };
        self.document.table(
            &["#", "statement", "succ", "gen", "kill", "in", "out"],
            numbered(scene).into_iter().enumerate().map(row),
        );
        let sweeps = std::mem::take(&mut self.sweeps);
        if sweeps.len() > 1 && scene.state.liveness().sweep <= SWEEP_TABLE.1 {
            self.document
                .heading(3, "The sets after each sweep that changed them");
            let titles: Vec<String> = (1..=sweeps.len())
                .flat_map(|sweep| [format!("out {sweep}"), format!("in {sweep}")])
                .collect();
            let header: Vec<&str> = std::iter::once("#")
                .chain(titles.iter().map(String::as_str))
                .collect();
            let row = |at: usize| {
                std::iter::once(scene.number(at))
                    .chain(sweeps.iter().flat_map(|sweep| sweep[at].clone()))
                    .collect()
            };
            self.document
                .table(&header, (0..scene.function().stmts.len()).map(row));
        }
    }

    fn graph(&mut self, scene: &Scene) {
        let round = &self.rounds[scene.state.round().index()];
        self.document.heading(3, "Interference");
        if round.nodes.len() <= DRAWN_NODES && !round.nodes.is_empty() {
            self.document.blocks.push(Block::Graph(round.drawing()));
        }
        let row = |&node: &Var| {
            let mut neighbors = scene
                .trace
                .graph(scene.state.round())
                .neighbors(node)
                .to_vec();
            neighbors.sort_unstable();
            let cost = crate::support::words::decimal(scene.round().costs[node]);
            vec![
                scene.name(node).to_owned(),
                scene.state.coloring().node(node).degree.to_string(),
                cost,
                spaced(scene, &neighbors),
            ]
        };
        self.document.table(
            &["node", "degree", "spill cost", "neighbors"],
            round.nodes.iter().map(row),
        );
        self.said.push(scene.sentence());
    }
}

fn result(scene: &Scene) -> Option<String> {
    let build = scene.build;
    if let Some(allocation) = build.allocation(scene.unit) {
        return Some(
            allocation.listing(&build.registers, build.program.fragment == Some(scene.unit)),
        );
    }
    let code = build.code().ok()?;
    let insts = &code.listing.frames[scene.unit].insts;
    let line = |row: &crate::target::Row| match *row {
        crate::target::Row::Mark(mark) => format!("{}:\n", code.listing.name(mark)),
        crate::target::Row::Inst(index) => format!("    {}\n", code.instruction(index)),
    };
    Some(
        code.listing.rows
            [code.listing.row_of[insts.start] - 1..=code.listing.row_of[insts.end - 1]]
            .iter()
            .map(line)
            .collect(),
    )
}
