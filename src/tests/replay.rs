//! A replay shows what the allocator knew, by whatever route it comes to a step.

use super::*;
use crate::explain::Scene;
use crate::trace::{Cursor, Phase, State, witness};

/// Each allocator in turn, with the kind of program and the other settings drawn from a seed.
struct Drawn {
    program: Arc<Program>,
    settings: Settings,
}

impl Drawn {
    fn from(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let allocator = in_turn(&Allocator::ranked(), seed);
        let as_source = allocator.needs_source() || seed.is_multiple_of(5);
        Self {
            program: parse(&if as_source {
                generate::c(seed)
            } else {
                generate::tac(seed)
            }),
            settings: Settings {
                switches: rng.choice(every_switch()).unwrap(),
                optimize: rng.bool(),
                real_liveness: rng.bool(),
                ..settings(allocator, rng.u16(2..=8))
            },
        }
    }
}

#[test]
fn a_replay_goes_through_the_allocators_own_states() {
    for seed in seeds(28) {
        let Drawn { program, settings } = Drawn::from(seed);

        let (built, mut witnessed) = witness::watch(|| build(&program, &settings));
        let mut rng = fastrand::Rng::with_seed(seed);
        for (function, unit) in program.functions.iter().zip(&built.units) {
            let mut own = vec![State::default()];
            own.extend(witnessed.remove(&function.name).unwrap());
            assert_eq!(own.len(), unit.trace.last_step() + 1, "seed {seed}");
            let forward = 0..own.len();
            let backward = forward.clone().rev().take(300);
            let anywhere = (0..100).map(|_| rng.usize(..own.len()));
            let mut cursor = Cursor::default();
            for step in forward.chain(backward).chain(anywhere) {
                cursor.seek(&unit.trace, step);
                assert!(*cursor.state() == own[step], "seed {seed}, step {step}");
            }
        }
    }
}

#[test]
fn every_step_has_a_sentence() {
    for seed in seeds(28) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let Drawn { program, settings } = Drawn::from(seed);

        let built = build(&program, &settings);
        let trace = &built.units[program.entry].trace;
        let mut cursor = Cursor::default();

        while cursor.forward(trace) {
            let scene = Scene::new(&built, program.entry, &cursor);
            let sentence = scene.sentence();
            assert!(
                sentence.ends_with('.'),
                "seed {seed}: {:?} says `{sentence}`",
                scene.event()
            );
            let focus = scene.focus();
            if rng.u8(..60) == 0 {
                let answers = scene.answers(focus.vars.first().copied(), focus.stmt);
                assert!(answers.iter().all(|answer| answer.answer.ends_with('.')));
            }
        }
    }
}

/// An answer reads events of other steps, whose names the code on the screen may not have yet.
#[test]
fn why_can_be_asked_about_every_name_in_every_version_of_the_code() {
    let program = parse(sample("power"));
    for allocator in Allocator::ranked() {
        let built = build(&program, &settings(allocator, 3));
        for (index, unit) in built.units.iter().enumerate() {
            let mut cursor = Cursor::default();
            let mut asked = None;
            while cursor.forward(&unit.trace) {
                let version = Some(cursor.state().version());
                if std::mem::replace(&mut asked, version) == version {
                    continue;
                }
                let scene = Scene::new(&built, index, &cursor);
                for var in scene.function().vars.indices() {
                    for answer in scene.answers(Some(var), None) {
                        assert!(answer.answer.ends_with('.'), "{}", answer.question);
                    }
                }
            }
        }
    }
}

#[test]
fn an_allocator_goes_through_just_the_phases_that_it_lists() {
    let program = parse(sample("matmul"));
    for allocator in Allocator::ranked() {
        let built = build(
            &program,
            &Settings {
                real_liveness: true,
                ..settings(allocator, 3)
            },
        );
        let mut seen: Vec<Phase> = Vec::new();
        for segment in built.units.iter().flat_map(|unit| unit.trace.segments()) {
            let is_shared = matches!(
                segment.phase,
                Phase::Translate | Phase::Optimize | Phase::Done
            );
            if !is_shared && !seen.contains(&segment.phase) {
                seen.push(segment.phase);
            }
        }
        assert_eq!(seen, allocator.phases, "{allocator:?}");
    }
}
