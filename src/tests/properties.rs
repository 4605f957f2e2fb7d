//! What must hold of every coloring, and of every choice that the user can make.

use super::*;
use crate::analysis::bound::Bound;
use crate::explain::{Scene, wheel};
use crate::ir::Var;
use crate::ir::graph::Graph;
use crate::support::error::Blame;
use crate::target::Target;
use crate::trace::{Choice, Cursor, Event, Removal, SimplifyStep};

#[test]
fn coloring_ends_and_no_edge_joins_equal_registers() {
    let switches = every_switch();
    for seed in seeds(switches.len() as u64) {
        let program = parse(&generate::tac(seed));
        for k in 2..=8 {
            let switches = in_turn(&switches, seed + 19 * u64::from(k));
            let built = build(
                &program,
                &Settings {
                    switches,
                    ..settings(Allocator::COLOR, k)
                },
            );
            for trace in built.units.iter().map(|unit| &unit.trace) {
                let last = trace.facts().rounds.last_idx();
                let end = trace.at(trace.last_step());
                for &node in &trace.facts().rounds[last].nodes {
                    let reg = end.state().register(node);
                    assert!(reg.is_some_and(|reg| reg < usize::from(k)), "seed {seed}");
                    for &other in trace.graph(last).neighbors(node) {
                        assert_ne!(end.state().register(other), reg, "seed {seed}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_degree_in_the_state_is_the_number_of_neighbors_left() {
    for seed in seeds(40) {
        let built = build(
            &parse(&generate::tac(seed)),
            &settings(Allocator::COLOR, 2 + seed as u16 % 5),
        );
        for trace in built.units.iter().map(|unit| &unit.trace) {
            let mut cursor = Cursor::default();
            while cursor.forward(trace) {
                if let Some(Event::Simplify(SimplifyStep::Push {
                    node,
                    neighbors,
                    why,
                })) = trace.event(cursor.step())
                {
                    let degree = trace.facts().pool[neighbors].len();
                    assert_eq!(
                        cursor.state().coloring().node(node).degree(),
                        degree,
                        "seed {seed}"
                    );
                    assert_eq!(degree < trace.k(), why == Removal::LowDegree, "seed {seed}");
                }
            }
        }
    }
}

/// One of the user's alternatives at some later step of a run, and the allocator's own answer.
fn alternative(built: &Build, rng: &mut fastrand::Rng) -> Option<(Choice, Option<String>)> {
    let unit = built.program.entry;
    let trace = &built.units[unit].trace;
    let after = built
        .settings
        .choices
        .last()
        .map_or(0, |choice| choice.step);
    let mut later = after + rng.usize(1..40)..trace.last_step();
    let step = later.find(|&step| wheel::is_choice(trace, step))?;
    let mut decision = Scene::new(built, unit, &trace.at(step - 1))
        .decision()
        .unwrap();
    let taken = rng.usize(..decision.alternatives.len());
    let answer = decision.alternatives.swap_remove(taken).answer;
    Some((
        Choice {
            function: None,
            step,
            answer,
        },
        decision.own,
    ))
}

#[test]
fn any_alternative_is_refused_with_a_reason_or_gives_right_code() {
    let (mut taken, mut refused) = (0, 0);
    for seed in seeds(24) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let program = parse(&generate::tac(seed));
        let allocator = allocator(in_turn(&["color", "simple", "linear-scan", "tuned"], seed));
        let target = in_turn(&[Target::MIPS, Target::TWO_ADDRESS], seed / 4);
        let mut built = build(
            &program,
            &Settings {
                target,
                ..settings(allocator, 3)
            },
        );
        for _ in 0..12 {
            let Some((choice, own)) = alternative(&built, &mut rng) else {
                break;
            };
            let mut settings = built.settings.clone();
            settings.choices.push(choice.clone());
            match Build::new(program.clone(), settings.clone(), &Control::default()) {
                Ok(again) => {
                    assert_eq!(
                        execute(&again),
                        interpret(&program),
                        "seed {seed}, {settings:?}"
                    );
                    built = again;
                    taken += 1;
                }
                Err(error) => {
                    let reason = error.summary();
                    assert_eq!(error.blame, Blame::Usage, "seed {seed}: {reason}");
                    assert!(!reason.contains("is no choice"), "seed {seed}: {reason}");
                    assert_ne!(own, Some(choice.answer), "seed {seed}: {reason}");
                    refused += 1;
                }
            }
        }
    }
    assert!(
        taken > 20 && refused > 20,
        "{taken} taken, {refused} refused"
    );
}

#[test]
fn the_minimum_is_the_chromatic_number() {
    fn colorable(graph: &Graph, nodes: usize, colors: usize, given: &mut Vec<usize>) -> bool {
        given.len() == nodes
            || (0..colors).any(|color| {
                let is_free = graph
                    .neighbors(Var::new(given.len()))
                    .iter()
                    .all(|other| given.get(other.index()) != Some(&color));
                given.push(color);
                let works = is_free && colorable(graph, nodes, colors, given);
                given.pop();
                works
            })
    }
    for seed in seeds(150) {
        let (mut rng, mut graph) = (fastrand::Rng::with_seed(seed), Graph::new(9));
        for _ in 0..rng.usize(..45) {
            graph.add(Var::from_raw(rng.u32(..9)), Var::from_raw(rng.u32(..9)));
        }
        let exact = (1..)
            .find(|&colors| colorable(&graph, 9, colors, &mut Vec::new()))
            .unwrap();
        let bound = Bound::of(&graph, &(0..9).map(Var::new).collect::<Vec<_>>());
        assert_eq!(
            (bound.at_least, bound.enough),
            (exact, exact),
            "seed {seed}"
        );
        assert!(
            bound
                .clique
                .iter()
                .all(|&a| bound.clique.iter().all(|&b| a == b || graph.has(a, b)))
        );
    }
}
