//! What must hold of every trace.

use super::*;
use crate::alloc::color::{Coalescing, Switches};
use crate::analysis::bound::Bound;
use crate::analysis::interference::Rule;
use crate::explain::{Scene, wheel};
use crate::ir::Var;
use crate::ir::graph::Graph;
use crate::support::named::Named;
use crate::trace::{Choice, Cursor, Event, Heuristic, Removal, SimplifyStep};

fn every_switch() -> Vec<Switches> {
    let mut all = Vec::new();
    for &interference in Rule::ALL {
        for &coalesce in Coalescing::ALL {
            for &spill in Heuristic::ALL {
                all.extend((0..4).map(|bits| Switches {
                    interference,
                    coalesce,
                    spill,
                    pessimistic: bits & 1 == 1,
                    no_bias: bits > 1,
                    pick: vec![],
                }));
            }
        }
    }
    all
}

#[test]
fn coloring_ends_and_no_edge_joins_equal_registers() {
    let switches = every_switch();
    for seed in seeds(switches.len() as u64) {
        let program = parse(&generate::tac(seed));
        for k in 2..=8 {
            let switches = switches[(seed as usize + 19 * usize::from(k)) % switches.len()].clone();
            let built = build(
                &program,
                &Settings {
                    switches,
                    ..settings(Allocator::COLOR, k)
                },
            );
            for trace in built.units.iter().map(|unit| &unit.trace) {
                let (last, end) = (
                    trace.facts().rounds.last_idx(),
                    trace.at(usize::MAX).state().clone(),
                );
                for &node in &trace.facts().rounds[last].nodes {
                    assert!(
                        end.register(node)
                            .is_some_and(|reg| reg.index() < usize::from(k)),
                        "seed {seed}"
                    );
                    assert!(
                        trace
                            .graph(last)
                            .neighbors(node)
                            .iter()
                            .all(|&other| end.register(other) != end.register(node)),
                        "seed {seed}"
                    );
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
                        cursor.state().coloring().node(node).degree as usize,
                        degree,
                        "seed {seed}"
                    );
                    assert_eq!(degree < trace.k(), why == Removal::LowDegree, "seed {seed}");
                }
            }
        }
    }
}

#[test]
fn a_step_is_the_same_by_any_route_and_has_a_sentence() {
    let switches = every_switch();
    for seed in seeds(28) {
        let (mut rng, allocator) = (
            fastrand::Rng::with_seed(seed),
            Allocator::ranked()[seed as usize % 7],
        );
        let program = parse(&if allocator.needs_source() || seed % 5 == 0 {
            generate::c(seed)
        } else {
            generate::tac(seed)
        });
        let switches = switches[rng.usize(..switches.len())].clone();
        let built = build(
            &program,
            &Settings {
                switches,
                optimize: rng.bool(),
                ..settings(allocator, rng.u16(2..=8))
            },
        );
        let (unit, mut cursor) = (program.entry, Cursor::default());
        let trace = &built.units[unit].trace;
        let mut states = vec![cursor.state().clone()];
        while cursor.forward(trace) {
            let scene = Scene::new(&built, unit, &cursor);
            assert!(
                scene.sentence().ends_with('.'),
                "seed {seed}: {:?} says `{}`",
                scene.event(),
                scene.sentence()
            );
            let focus = scene.focus();
            if rng.u8(..60) == 0 {
                assert!(
                    scene
                        .answers(focus.vars.first().copied(), focus.stmt)
                        .iter()
                        .all(|answer| answer.answer.ends_with('.'))
                );
            }
            states.push(cursor.state().clone());
        }
        let backward = (0..states.len()).rev().take(300);
        for step in backward.chain((0..100).map(|_| rng.usize(..states.len()))) {
            cursor.seek(trace, step);
            assert!(*cursor.state() == states[step], "seed {seed}, step {step}");
        }
    }
}

#[test]
fn any_alternative_is_refused_with_a_reason_or_gives_right_code() {
    let (mut taken, mut refused) = (0, 0);
    for seed in seeds(24) {
        let (mut rng, program) = (fastrand::Rng::with_seed(seed), parse(&generate::tac(seed)));
        let allocator = [
            Allocator::COLOR,
            Allocator::SIMPLE,
            allocator("linear-scan"),
            allocator("tuned"),
        ][seed as usize % 4];
        let target = [
            crate::target::Target::MIPS,
            crate::target::Target::TWO_ADDRESS,
        ][seed as usize / 4 % 2];
        let mut built = build(
            &program,
            &Settings {
                target,
                ..settings(allocator, 3)
            },
        );
        for _ in 0..12 {
            let trace = &built.units[program.entry].trace;
            let after = built
                .settings
                .choices
                .last()
                .map_or(0, |choice| choice.step);
            let Some(step) = (after + rng.usize(1..40)..trace.last_step())
                .find(|&step| wheel::is_choice(trace, step))
            else {
                break;
            };
            let decision = Scene::new(&built, program.entry, &trace.at(step - 1))
                .decision()
                .unwrap();
            let mut settings = built.settings.clone();
            settings.choices.push(Choice {
                function: None,
                step,
                answer: decision.alternatives[rng.usize(..decision.alternatives.len())]
                    .answer
                    .clone(),
            });
            match Build::new(program.clone(), settings.clone(), &Control::default()) {
                Ok(again) => {
                    assert_eq!(
                        execute(&again),
                        interpret(&program),
                        "seed {seed}, {settings:?}"
                    );
                    (built, taken) = (again, taken + 1);
                }
                Err(error) => {
                    assert!(
                        error.blame == crate::support::error::Blame::Usage
                            && !error.summary().contains("is no choice"),
                        "seed {seed}: {}",
                        error.summary()
                    );
                    assert_ne!(
                        decision.own.as_ref(),
                        settings.choices.last().map(|choice| &choice.answer),
                        "seed {seed}: {}",
                        error.summary()
                    );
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
