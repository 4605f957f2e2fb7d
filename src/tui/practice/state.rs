//! Whether practice is on, what is asked next, and how it has gone so far.

use super::answer::Verdict;
use super::question::Due;
use crate::explain::Scene;
use crate::tui::draw::Veil;
use crate::tui::effect::{Effect, Message};
use crate::tui::recorded::Request;
use crate::tui::theme::Tone;

#[derive(Default)]
struct Score {
    asked: usize,
    right: usize,
    /// Those of the right ones that were legal but poor.
    poor: usize,
    /// What became of the last answer.
    feedback: Option<Message>,
}

pub struct Practice {
    /// None while practice is off.
    score: Option<Score>,
    pub due: Due,
}

impl Default for Practice {
    fn default() -> Self {
        Self {
            score: None,
            due: Due::NextStep,
        }
    }
}

impl Practice {
    pub fn is_on(&self) -> bool {
        self.score.is_some()
    }

    /// If it is on already, the score is kept.
    pub fn start(&mut self, due: Due) {
        self.score.get_or_insert_default().feedback = None;
        self.due = due;
    }

    /// Stops without a word.
    pub fn abandon(&mut self) {
        *self = Self::default();
    }

    /// What the panes must not show.
    pub fn veil(&self) -> Veil {
        match self.due {
            _ if !self.is_on() => Veil::Nothing,
            Due::NextStep => Veil::Costs,
            Due::FinalSet(at) => Veil::SetsUpTo(at),
        }
    }

    /// Counts an answer. `scene` shows the step that it was about.
    pub fn mark(&mut self, scene: Scene, verdict: Verdict) {
        let Some(score) = &mut self.score else {
            return;
        };
        let or_sentence = |text: Option<String>| text.unwrap_or_else(|| scene.sentence());
        score.asked += 1;
        score.right += usize::from(!matches!(verdict, Verdict::Wrong { .. }));
        score.poor += usize::from(matches!(verdict, Verdict::Poor(_)));
        score.feedback = Some(match verdict {
            Verdict::Right(text) => {
                Message::new(Tone::Good, format!("Right. {}", or_sentence(text)))
            }
            Verdict::Poor(text) => {
                Message::new(Tone::Plain, format!("Legal, but not the best. {text}"))
            }
            Verdict::Wrong { fault, reason } => {
                Message::new(Tone::Bad, format!("No: {fault}. {}", or_sentence(reason)))
            }
        });
    }

    /// Says why an answer was not counted.
    pub fn excuse(&mut self, why: &str) {
        if let Some(score) = &mut self.score {
            score.feedback = Some(Message::new(
                Tone::Plain,
                format!("{why} That did not count; try again."),
            ));
        }
    }

    /// What became of the last answer.
    pub fn feedback(&self) -> Option<&Message> {
        self.score.as_ref()?.feedback.as_ref()
    }

    /// The score so far, to stand before a question.
    pub fn tally(&self) -> String {
        match self.score {
            Some(Score { asked, right, .. }) if asked > 0 => format!("[{right} right of {asked}] "),
            _ => String::new(),
        }
    }

    /// Stops, and shows the score and how to get the run again that the answers have made.
    pub fn end(&mut self, request: &Request) -> Effect {
        let Score {
            asked,
            right,
            poor,
            feedback,
        } = self.score.take().unwrap_or_default();
        self.abandon();
        let last = feedback.map_or(String::new(), |feedback| {
            feedback.text.replace('`', "") + "\n\n"
        });
        let score = match (100 * right).checked_div(asked) {
            Some(percent) => format!("Score: {right} of {asked} ({percent}%)."),
            None => "Nothing was asked.".into(),
        };
        let poor = match poor {
            0 => String::new(),
            poor => format!(" Legal, but not the best: {poor}."),
        };
        let command = request.command_line();
        Effect::Show {
            title: "Practice is over",
            body: format!("{last}{score}{poor}\n\nTo get this run again:\n{command}"),
        }
    }
}
