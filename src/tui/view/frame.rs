//! What surrounds every view: the header, the sentence, the timeline and the footer.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;

use crate::support::named::Named;
use crate::target::Target;
use crate::trace::Segment;
use crate::tui::View;
use crate::tui::app::SPEEDS;
use crate::tui::compare;
use crate::tui::draw::{Hit, Pen, take, take_bottom, take_right, take_top, width_of};
use crate::tui::effect::Asked;
use crate::tui::keys::{self, Binding, Footer};
use crate::tui::overlay::Overlay;
use crate::tui::run;

impl Pen<'_> {
    pub(super) fn header(&mut self, mut at: Rect) {
        let (app, theme, build) = (self.app, self.theme, self.scene.build);
        let step = format!(" step {}/{} ", self.scene.step, app.steps());
        let target =
            if build.settings.target.machine() == Target::default().machine() || at.width < 110 {
                String::new()
            } else {
                format!(" {}", build.settings.target.name())
            };
        let (k, allocator) = (
            format!(" k={}", self.scene.k()),
            format!(" {}{target} ", build.settings.allocator.name()),
        );
        self.put(
            &mut take_right(&mut at, width_of(&step)),
            &step,
            theme.strong,
        );
        let is_short = at.width < 39 + width_of(&k) + width_of(&allocator) + 8;
        let names = if is_short {
            ["Src", "Live", "Alloc", "Cmp", "Run"]
        } else {
            ["Source", "Liveness", "Allocate", "Compare", "Run"]
        };
        let padding = if at.width >= 90 { " " } else { "" };
        let tabs = View::ALL.iter().copied().zip(names).map(|(view, name)| {
            (
                view,
                if view == app.place.view {
                    format!("[{name}]")
                } else {
                    format!("{padding}{name}{padding}")
                },
            )
        });
        let mut right = take_right(&mut at, tabs.clone().map(|tab| width_of(&tab.1) + 1).sum());
        for (view, label) in tabs {
            let place = self.put(
                &mut right,
                &label,
                if view == app.place.view {
                    theme.active
                } else {
                    theme.muted
                },
            );
            self.clickable(place, Hit::Tab(view));
            take(&mut right, 1);
        }
        let function = if build.units.len() > 1 {
            format!(":{}", app.function_name())
        } else {
            String::new()
        };
        let (title, room) = (
            format!(
                " {}{function}",
                app.recordings.current().request.source.title()
            ),
            at.width.saturating_sub(width_of(&k) + width_of(&allocator)),
        );
        if width_of(&title) + 8 <= room {
            self.put(&mut at, " rastep ", theme.accent);
        }
        let title = if width_of(&title) > room && !function.is_empty() {
            format!(" {}", app.function_name())
        } else {
            title
        };
        self.put(
            &mut take(&mut at, width_of(&title).min(room)),
            &title,
            theme.strong,
        );
        self.put(&mut at, &k, theme.accent);
        self.put(&mut at, &allocator, theme.plain);
    }

    pub(super) fn footer(&mut self, mut at: Rect) {
        let (app, theme) = (self.app, self.theme);
        let progress = app.recordings.progress().or(app
            .comparing
            .progress()
            .filter(|_| app.place.view == View::Compare));
        let status = match (progress, app.count) {
            (Some(steps), _) => format!("working: {steps} steps, Esc cancels"),
            _ if app.running.is_busy() => "running, any key stops".into(),
            (_, Some(count)) => count.to_string(),
            _ if app.recordings.errors().is_some() => "the saved file has errors: i".into(),
            _ if app.playing => format!("playing {}/s, < > speed", SPEEDS[app.speed]),
            _ if app.walk.followed().is_some() => format!(
                "following {}",
                app.walk.selected().map_or("", |var| self.scene.name(var))
            ),
            _ => String::new(),
        };
        if !status.is_empty() {
            self.put(
                &mut take_right(&mut at, width_of(&status) + 2),
                &format!(" {status} "),
                theme.changed,
            );
        }
        let fixed: &[(&str, &str)] = match &app.overlay {
            Some(Overlay::Prompt {
                asked: Asked::Practice,
                ..
            }) => &[
                ("Enter", "answer"),
                ("Tab", "skip this phase"),
                ("Esc", "stop and see the score"),
            ],
            Some(Overlay::Prompt { .. }) => {
                &[("Enter", "accept"), ("Ctrl-U", "clear"), ("Esc", "cancel")]
            }
            Some(Overlay::Help { .. } | Overlay::Text { .. }) => {
                &[("↑↓", "scroll"), ("Esc", "close")]
            }
            Some(Overlay::Menu(menu)) if menu.filter.is_none() => &[
                ("↑↓", "choose"),
                ("Enter", overlay_verb(menu.opener)),
                ("Esc", "close"),
            ],
            Some(_) => &[
                ("↑↓", "choose"),
                ("type", "to search"),
                ("Enter", "take it"),
                ("Esc", "close"),
            ],
            None => &[],
        };
        let hint = |binding: &Binding| {
            binding.footer.map(|Footer { word, rank }| {
                (theme.spell(&binding.short_label()).into_owned(), word, rank)
            })
        };
        let mut hints: Vec<(String, &str, u8)> = keys::bindings(app.place.view)
            .filter(|_| fixed.is_empty())
            .filter_map(hint)
            .collect();
        hints.retain(|hint| {
            !matches!(
                (app.place.view, hint.0.as_str()),
                (View::Run, "x") | (View::Compare, "c" | "a")
            )
        });
        hints.extend(fixed.iter().map(|&(key, word)| (key.to_owned(), word, 9)));
        let gap = u16::from(at.width >= 100);
        while hints
            .iter()
            .map(|hint| width_of(&hint.0) + width_of(hint.1) + 2 + gap)
            .sum::<u16>()
            > at.width + gap
        {
            let Some(least) = (0..hints.len()).rev().min_by_key(|&index| hints[index].2) else {
                break;
            };
            hints.remove(least);
        }
        for (key, word, _) in hints {
            self.put(&mut at, &format!(" {key} "), theme.accent);
            self.put(&mut at, word, theme.muted);
            take(&mut at, gap);
        }
    }

    /// The rounds and phases. Rounds other than the current one shrink to fit.
    pub(super) fn timeline(&mut self, mut at: Rect) {
        let (trace, step, theme, round) = (
            self.scene.trace,
            self.scene.step,
            self.theme,
            self.scene.state.round(),
        );
        let end = |index: usize| {
            trace
                .segments()
                .get(index + 1)
                .map_or(trace.last_step() + 1, |next| next.first)
        };
        let cells = |open: &dyn Fn(&Segment) -> bool, letters: usize| {
            let mut cells: Vec<(String, std::ops::Range<usize>)> = Vec::new();
            for (index, segment) in trace.segments().iter().enumerate() {
                let begins = trace.facts().rounds.len() > 1
                    && trace.facts().rounds[segment.round].start + 1 == segment.first;
                let name: String = segment
                    .phase
                    .name()
                    .chars()
                    .take(if (segment.first..end(index)).contains(&step) {
                        9
                    } else {
                        letters
                    })
                    .collect();
                match cells.last_mut() {
                    Some(last)
                        if !open(segment)
                            && !begins
                            && index > 0
                            && !open(&trace.segments()[index - 1]) =>
                    {
                        last.1.end = end(index)
                    }
                    _ if !open(segment) => cells.push((
                        format!("R{}", segment.round.number()),
                        segment.first..end(index),
                    )),
                    _ => cells.push((
                        if begins {
                            format!("R{} {name}", segment.round.number())
                        } else {
                            name
                        },
                        segment.first..end(index),
                    )),
                }
            }
            cells
        };
        let is_near = |segment: &Segment| {
            segment.round == round || segment.phase == crate::trace::Phase::Done
        };
        let total = |cells: &[(String, _)]| {
            cells
                .iter()
                .map(|cell| usize::from(width_of(&cell.0)) + 1)
                .sum::<usize>()
        };
        let tries = [
            cells(&|_| true, 9),
            cells(&is_near, 9),
            cells(&is_near, 5),
            cells(&is_near, 3),
        ];
        let fitting = tries
            .iter()
            .find(|cells| total(cells) < usize::from(at.width))
            .unwrap_or(&tries[3]);
        let current = fitting
            .iter()
            .position(|cell| cell.1.contains(&step))
            .unwrap_or(0);
        let skipped = (0..current)
            .find(|&first| {
                total(&fitting[first..(current + 3).min(fitting.len())]) < usize::from(at.width)
            })
            .unwrap_or(current.saturating_sub(1));
        let spare = (usize::from(at.width).saturating_sub(total(fitting) + 1)
            / fitting.len().max(1))
        .min(12);
        self.put(&mut at, "│", theme.muted);
        for (label, steps) in &fitting[skipped..] {
            let style = if steps.contains(&step) {
                theme.accent
            } else if steps.end <= step {
                theme.plain
            } else {
                theme.muted
            };
            let place = self.put(
                &mut at,
                &format!("{label:^width$}", width = label.len() + spare),
                style,
            );
            if steps.contains(&step) {
                let done =
                    (usize::from(place.width) * (step + 1 - steps.start)).div_ceil(steps.len());
                self.buffer.set_style(
                    Rect {
                        width: done as u16,
                        ..place
                    },
                    theme.active.not_bold(),
                );
            }
            self.clickable(place, Hit::Steps(steps.clone()));
            self.put(&mut at, "│", theme.muted);
        }
    }

    /// Takes the rows under the panes, for a prompt, a message or the sentence.
    pub(super) fn caption(&mut self, area: &mut Rect) {
        let (app, theme) = (self.app, self.theme);
        let mut parts: Vec<(String, Style)> = Vec::new();
        let usual = if matches!(app.place.view, View::Compare | View::Run) {
            if area.width < 140 { 2 } else { 1 }
        } else if area.width < 120 {
            3
        } else {
            2
        };
        if let Some(Overlay::Prompt { question, text, .. }) = &app.overlay {
            if let Some(feedback) = app.practice.feedback() {
                parts.push((feedback.text.clone(), theme.tone(feedback.tone).not_bold()));
            }
            let score = app.practice.tally();
            let tail: String = text
                .chars()
                .skip(text.chars().count().saturating_sub(150))
                .collect();
            parts.push((
                format!("{score}{question} `{}█`", tail.replace('`', "'")),
                theme.strong,
            ));
        } else if let Some(message) = &app.message {
            parts.push((message.text.clone(), theme.tone(message.tone)));
        } else {
            parts.push(match app.place.view {
                View::Compare => (
                    compare::sentence(&app.comparing, self.scene, self.line),
                    theme.plain,
                ),
                View::Run => {
                    let sentence = run::sentence(&app.running, &self.scene.build.program);
                    (sentence.text, theme.tone(sentence.tone))
                }
                _ => (self.scene.sentence(), theme.plain),
            });
        }
        let needed: usize = parts
            .iter()
            .map(|part| self.wrap(&part.0, area.width - 2).len())
            .sum();
        let mut rows = take_bottom(area, (needed as u16).clamp(usual, 5)).inner(Margin::new(1, 0));
        let asked = parts
            .last()
            .map_or(0, |part| self.wrap(&part.0, rows.width).len() as u16);
        for (index, (text, style)) in parts.iter().enumerate() {
            let mut own = if index + 1 < parts.len() {
                take_top(&mut rows, (needed as u16).min(5).saturating_sub(asked))
            } else {
                rows
            };
            self.prose(&mut own, text, *style);
        }
        if let Some(line) = app.origin() {
            let mut at = take_bottom(area, 1);
            self.put(&mut at, &format!(" line {}: ", line + 1), theme.muted);
            self.put(
                &mut at,
                app.recordings.current().line(line).trim(),
                theme.copy,
            );
        }
    }
}

fn overlay_verb(opener: crate::tui::keys::Action) -> &'static str {
    match opener {
        crate::tui::keys::Action::Why => "jump to that step",
        crate::tui::keys::Action::Options => "change it",
        _ => "take it",
    }
}
