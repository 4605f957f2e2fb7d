//! What the menus and prompts offer, and what taking an offer does.

use super::View;
use super::app::App;
use super::direction::Direction;
use super::effect::Message;
use super::effect::NameList;
use super::export::{self, Format};
use super::keys::Action;
use super::overlay::{Item, Menu, Overlay};
use super::recorded::{Reason, Request};
use super::recording::change;
use super::theme::Tone;
use crate::front::options::IndexUnit;
use crate::ir::Var;
use crate::request::SAMPLES;
use crate::request::help;
use crate::support::named::Named;
use crate::support::words::{count, join};
use crate::trace::{Event, SpillStep};
use crate::tui::effect::Asked;

#[derive(Clone)]
pub enum Pick {
    Nothing,
    Step(usize),
    Name(Option<Var>, bool),
    Function(usize),
    Sample(usize),
    /// An answer for the choice at this step.
    Choice(usize, String),
    /// Changes a setting to its next value.
    Setting(fn(&mut Request, Direction)),
    Key(Action),
    Ask(Asked),
    Export(Format),
}

pub fn item(label: impl Into<String>, aside: impl Into<String>, pick: Pick) -> Item {
    Item {
        label: label.into(),
        aside: aside.into(),
        detail: String::new(),
        pick,
    }
}

fn cycle<T: Named>(value: &mut T, direction: Direction) {
    *value = direction.next_in(T::ALL, *value);
}

impl App {
    pub(super) fn menu(
        &mut self,
        opener: Action,
        title: impl Into<String>,
        items: Vec<Item>,
        selected: usize,
    ) {
        let filter = matches!(
            opener,
            Action::Select | Action::Follow | Action::Functions | Action::Samples | Action::Decide
        )
        .then(String::new);
        self.overlay = Some(Overlay::Menu(Menu {
            opener,
            title: title.into(),
            items,
            selected,
            filter,
        }));
    }

    /// How the input was read, and every guess.
    pub(super) fn notes(&self) -> Vec<String> {
        self.recordings.current().build.reading_and_notes()
    }

    pub(super) fn open_overlay(&mut self, action: Action) {
        let build = self.recordings.current().build.clone();
        match action {
            Action::Help => self.overlay = Some(Overlay::Help { scroll: 0 }),
            Action::Events => self.open_events(),
            Action::GoTo => self.ask(
                Asked::Step,
                if self.place.view == View::Run {
                    "Go to which instruction of the run?".into()
                } else {
                    format!("Go to which step, 0 to {}?", self.steps())
                },
                String::new(),
            ),
            Action::Inputs => self.ask(
                Asked::Inputs,
                "The inputs, as in n=10 a=3,1,2:",
                self.inputs(),
            ),
            Action::Notes => {
                let function = if self.walk.unit() == build.program.entry {
                    String::new()
                } else {
                    format!(
                        " --function {}",
                        shlex::try_quote(self.function_name()).unwrap_or_default()
                    )
                };
                let errors = self
                    .recordings
                    .errors()
                    .map_or(String::new(), |errors| format!("{errors}\n\n"));
                self.show_text(
                    "Assumptions",
                    format!(
                        "{errors}{}\n\nTo open this screen again:\n{}{function} --step {}",
                        self.notes().join("\n"),
                        self.recordings.current().request.command_line(),
                        self.walk.cursor().step()
                    ),
                );
            }
            Action::Follow if self.walk.selected().is_some() => self.walk.toggle_following(),
            Action::Select | Action::Follow => {
                let (scene, follow) = (self.scene(), action == Action::Follow);
                let named = scene
                    .function()
                    .all_vars()
                    .filter(|&var| !scene.is_hidden(var))
                    .map(|var| item(scene.name(var), "", Pick::Name(Some(var), follow)));
                let items = named
                    .chain([item("(none)", "", Pick::Name(None, false))])
                    .collect();
                self.menu(
                    action,
                    if follow {
                        "Follow which name?"
                    } else {
                        "Select which name?"
                    },
                    items,
                    0,
                );
            }
            Action::Functions => {
                let describe =
                    |(index, function): (usize, &std::sync::Arc<crate::ir::Function>)| {
                        let trace = &build.units[index].trace;
                        let spills = count(
                            trace
                                .events()
                                .iter()
                                .filter(|event| event.is_spill())
                                .count(),
                            "spill",
                        );
                        item(
                            &function.name,
                            format!("{}, {spills}", count(function.vars.len(), "name")),
                            Pick::Function(index),
                        )
                    };
                self.menu(
                    action,
                    "Which function?",
                    build
                        .program
                        .functions
                        .iter()
                        .enumerate()
                        .map(describe)
                        .collect(),
                    self.walk.unit(),
                );
            }
            Action::Samples => {
                let offer = |(index, sample): (usize, &crate::request::Sample)| Item {
                    detail: sample.summary().into(),
                    ..item(sample.file, sample.summary(), Pick::Sample(index))
                };
                self.menu(
                    action,
                    "Open a built-in sample",
                    SAMPLES.iter().enumerate().map(offer).collect(),
                    0,
                );
            }
            Action::Export => {
                let offer = |format: Format| {
                    item(
                        format!(".{}", format.extension()),
                        format.description(),
                        Pick::Export(format),
                    )
                };
                self.menu(
                    action,
                    "Write a new file in the current folder",
                    Format::ALL.into_iter().map(offer).collect(),
                    0,
                );
            }
            Action::Options => self.menu(action, "Options", self.options(), 0),
            _ => self.menu(action, "Why?", self.questions(), 0),
        }
    }

    /// A menu that outlives a recording shows the new one.
    pub(super) fn refresh_overlay(&mut self) {
        match &self.overlay {
            Some(Overlay::Menu(menu)) if menu.opener == Action::Options => {
                self.menu(Action::Options, "Options", self.options(), menu.selected)
            }
            Some(Overlay::Prompt {
                asked: Asked::Practice,
                ..
            }) if self.practice.is_on() => {}
            Some(
                Overlay::Menu(_)
                | Overlay::Events(_)
                | Overlay::Prompt {
                    asked: Asked::Practice,
                    ..
                },
            ) => self.overlay = None,
            _ => {}
        }
    }

    /// About the selected name; without one, about those of the event and the line, and about
    /// whatever spills.
    fn questions(&self) -> Vec<Item> {
        let scene = self.scene();
        let line = Some(self.place.line)
            .filter(|_| self.place.view != View::Source)
            .filter(|&line| line < scene.function().stmts.len());
        let mut subjects: Vec<Var> = self.walk.selected().into_iter().collect();
        let mut answers = Vec::new();
        if subjects.is_empty() {
            subjects = scene.focus().vars;
            line.into_iter().for_each(|line| {
                scene.function().stmts[line]
                    .op
                    .mentions(|var| subjects.push(var))
            });
            answers.extend(scene.answers(None, line));
            let spilled = scene.trace.events().iter().filter_map(|event| {
                if let Event::Spill(SpillStep::Spill { var })
                | Event::Spill(SpillStep::Split { var, .. }) = *event
                {
                    Some(var)
                } else {
                    None
                }
            });
            let spilled: Vec<Var> = spilled
                .filter(|var| var.index() < scene.function().vars.len())
                .take(6)
                .collect();
            let first = subjects
                .first()
                .copied()
                .filter(|var| spilled.contains(var));
            answers.extend(
                first
                    .into_iter()
                    .chain(spilled)
                    .flat_map(|var| {
                        [
                            scene.why_spilled(scene.function().root(var)),
                            scene.why_candidate(var),
                        ]
                    })
                    .flatten(),
            );
        }
        answers.extend(
            subjects
                .into_iter()
                .take(4)
                .flat_map(|var| scene.answers(Some(var), line)),
        );
        let mut asked = rustc_hash::FxHashSet::default();
        let offer = |answer: crate::explain::why::Answer| {
            let aside = answer
                .step
                .map_or(String::new(), |step| format!("step {step}"));
            Item {
                detail: answer.answer,
                ..item(
                    answer.question,
                    aside,
                    answer.step.map_or(Pick::Nothing, Pick::Step),
                )
            }
        };
        let mut items: Vec<Item> = answers
            .into_iter()
            .filter(|answer| asked.insert(answer.question.clone()))
            .map(offer)
            .collect();
        items.push(Item {
            detail: "Choose any name, then press w again. The arrows ↑ ↓ choose the line.".into(),
            ..item("Ask about another name", "", Pick::Key(Action::Select))
        });
        items
    }

    fn options(&self) -> Vec<Item> {
        let Request {
            settings, options, ..
        } = &self.recordings.current().request;
        let (switches, on) = (&settings.switches, |on: bool| {
            if on { "on" } else { "off" }.to_owned()
        });
        let listed = |names: &Option<Vec<String>>, otherwise: &str| {
            names
                .as_ref()
                .map_or(otherwise.to_owned(), |names| names.join(","))
        };
        let entries: [(&str, &str, String, Pick); 18] = [
            (
                "allocator",
                help::ALLOCATOR,
                settings.allocator.name().into(),
                Pick::Key(Action::Allocator),
            ),
            (
                "target",
                help::TARGET,
                settings.target.name().into(),
                Pick::Key(Action::Target),
            ),
            (
                "optimize",
                help::OPTIMIZE,
                on(settings.optimize),
                Pick::Setting(|request, _| request.settings.optimize ^= true),
            ),
            (
                "coalesce",
                help::COALESCE,
                switches.coalesce.name().into(),
                Pick::Setting(|request, direction| {
                    cycle(&mut request.settings.switches.coalesce, direction)
                }),
            ),
            (
                "spill",
                help::SPILL,
                switches.spill.name().into(),
                Pick::Setting(|request, direction| {
                    cycle(&mut request.settings.switches.spill, direction)
                }),
            ),
            (
                "interference",
                help::INTERFERENCE,
                switches.interference.name().into(),
                Pick::Setting(|request, direction| {
                    cycle(&mut request.settings.switches.interference, direction)
                }),
            ),
            (
                "pessimistic",
                help::PESSIMISTIC,
                on(switches.pessimistic),
                Pick::Setting(|request, _| request.settings.switches.pessimistic ^= true),
            ),
            (
                "no-bias",
                help::NO_BIAS,
                on(switches.no_bias),
                Pick::Setting(|request, _| request.settings.switches.no_bias ^= true),
            ),
            (
                "pick",
                help::PICK,
                switches.pick.join(","),
                Pick::Ask(Asked::Names(NameList::Pick)),
            ),
            (
                "callee-saved",
                help::CALLEE_SAVED,
                settings
                    .callee_saved
                    .map_or("half".into(), |count| count.to_string()),
                Pick::Setting(|request, direction| {
                    let count = request.settings.callee_saved;
                    request.settings.callee_saved = if direction == Direction::Forward {
                        Some(count.map_or(0, |count| count + 1))
                    } else {
                        count.and_then(|count| count.checked_sub(1))
                    };
                }),
            ),
            (
                "real-liveness",
                help::REAL_LIVENESS,
                on(settings.real_liveness),
                Pick::Setting(|request, _| request.settings.real_liveness ^= true),
            ),
            (
                "frames",
                help::FRAMES,
                settings.frames.name().into(),
                Pick::Setting(|request, direction| cycle(&mut request.settings.frames, direction)),
            ),
            ("set", help::SET, self.inputs(), Pick::Key(Action::Inputs)),
            (
                "live-out",
                help::LIVE_OUT,
                listed(&options.live_out, "from the file"),
                Pick::Ask(Asked::Names(NameList::LiveOut)),
            ),
            (
                "constants",
                help::CONSTANTS,
                listed(&options.constants, "from the file"),
                Pick::Ask(Asked::Names(NameList::Constants)),
            ),
            (
                "index",
                help::INDEX,
                options
                    .index
                    .map_or("from the file".into(), |unit| unit.name().into()),
                Pick::Setting(|request, direction| {
                    request.options.index = direction.next_in(
                        &[None, Some(IndexUnit::Words), Some(IndexUnit::Bytes)],
                        request.options.index,
                    );
                }),
            ),
            (
                "booleans",
                help::BOOLEANS,
                if options.numeric_booleans {
                    "numeric"
                } else {
                    "jumping"
                }
                .into(),
                Pick::Setting(|request, _| request.options.numeric_booleans ^= true),
            ),
            (
                "function",
                help::FUNCTION,
                self.function_name().into(),
                Pick::Key(Action::Functions),
            ),
        ];

        entries
            .into_iter()
            .map(|(name, help, value, pick)| Item {
                detail: format!("{help}."),
                ..item(format!("--{name}"), value, pick)
            })
            .collect()
    }

    /// The values that the entry function starts with.
    fn inputs(&self) -> String {
        let program = &self.recordings.current().build.program;
        let entry = &program.functions[program.entry];
        let scalars = entry
            .params
            .iter()
            .copied()
            .zip(program.args.iter().copied())
            .chain(entry.inputs.iter().copied());
        let scalars = scalars.filter_map(|(var, value)| {
            Some(format!("{}={}", entry.name_of(var), value.constant()?))
        });
        let arrays =
            program.symbols.statics.iter().filter(|data| {
                data.kind == crate::ir::StaticKind::Unsized && !data.init.is_empty()
            });
        join(
            scalars.chain(arrays.map(|data| format!("{}={}", data.name, join(&data.init, ",")))),
            " ",
        )
    }

    pub(super) fn take(&mut self, pick: Pick, direction: Direction) {
        if !matches!(
            pick,
            Pick::Setting(_) | Pick::Key(Action::Allocator | Action::Target) | Pick::Choice(..)
        ) {
            self.overlay = None;
        }
        let Request {
            options, settings, ..
        } = &self.recordings.current().request;
        let listed = |names: &Option<Vec<String>>| {
            names
                .iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(",")
        };
        match pick {
            Pick::Nothing => {}
            Pick::Step(step) => {
                self.place.view = View::Source;
                self.go(step);
            }
            Pick::Name(Some(var), true) => self.walk.follow(var),
            Pick::Name(var, _) => self.walk.select(var),
            Pick::Function(unit) => {
                self.walk.open_function(unit);
                self.place.line = 0;
                self.comparing.forget();
                self.show(if matches!(self.place.view, View::Compare | View::Run) {
                    self.place.view
                } else {
                    View::Source
                });
            }
            Pick::Sample(index) => self.recordings.open(SAMPLES[index].source()),
            Pick::Choice(step, answer) => {
                self.recordings
                    .choose(self.walk.unit(), step, answer, Reason::Choice(step))
            }
            Pick::Setting(change) => self.recordings.change(|request| change(request, direction)),
            Pick::Key(action) => self.act(action),
            Pick::Ask(Asked::Names(NameList::Pick)) => self.ask(
                Asked::Names(NameList::Pick),
                "Remove which nodes first?",
                settings.switches.pick.join(","),
            ),
            Pick::Ask(Asked::Names(NameList::LiveOut)) => self.ask(
                Asked::Names(NameList::LiveOut),
                "Which names are live at exit? Write none for none.",
                listed(&options.live_out),
            ),
            Pick::Ask(asked) => self.ask(
                asked,
                "Which names are constants?",
                listed(&options.constants),
            ),
            Pick::Export(format) => {
                self.message = Some(
                    export::write(format, self.recordings.current(), || self.screen()).map_or_else(
                        |error| {
                            Message::new(Tone::Bad, format!("Not written: {}.", error.summary()))
                        },
                        |name| Message::new(Tone::Good, format!("Wrote {name}.")),
                    ),
                )
            }
        }
    }

    pub(super) fn submit(&mut self, asked: Asked, text: &str) {
        match (asked, crate::front::value(text)) {
            (Asked::Practice, _) => self.judge(text),
            (Asked::Step, _) if text.parse::<usize>().is_ok() => {
                self.count = text.parse().ok();
                self.act(Action::GoTo);
                self.count = None;
            }
            (Asked::Read, Some(value)) => {
                if let Some(effect) = self.running.read(value, &mut self.place) {
                    self.carry_out(effect);
                }
            }
            (Asked::Step | Asked::Read, _) => {
                self.refuse(format!("`{text}` is not a number that fits here."))
            }
            (Asked::Names(list), _) => self
                .recordings
                .change(|request| change::name_list(request, list, text)),
            (Asked::Inputs, _) => {
                if let Some(refusal) = self.recordings.set_inputs(text) {
                    self.carry_out(refusal);
                }
            }
        }
    }
}
