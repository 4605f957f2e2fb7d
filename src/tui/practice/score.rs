//! Whether practice is on, and how it has gone so far.

use crate::explain::Scene;
use crate::tui::effect::{Effect, Message};
use crate::tui::recorded::Request;
use crate::tui::theme::Tone;

#[derive(Default)]
struct Score {
    asked: usize,
    right: usize,
    /// What became of the last answer.
    feedback: Option<Message>,
}

#[derive(Default)]
pub struct Practice {
    /// None while practice is off.
    score: Option<Score>,
}

impl Practice {
    pub fn is_on(&self) -> bool {
        self.score.is_some()
    }

    pub fn start(&mut self) {
        self.score = Some(Score::default());
    }

    /// Stops without a word.
    pub fn abandon(&mut self) {
        self.score = None;
    }

    /// Counts the answer for the step of `scene`: right, or wrong for a reason.
    pub fn mark(&mut self, scene: Scene, verdict: Result<(), String>) {
        let Some(score) = &mut self.score else {
            return;
        };
        let sentence = scene.sentence();
        score.asked += 1;
        let feedback = match verdict {
            Ok(()) => {
                score.right += 1;
                Message::new(Tone::Good, format!("Right. {sentence}"))
            }
            Err(why) => Message::new(Tone::Bad, format!("No: {why}. {sentence}")),
        };
        score.feedback = Some(feedback);
    }

    /// What became of the last answer.
    pub fn feedback(&self) -> Option<&Message> {
        self.score.as_ref()?.feedback.as_ref()
    }

    pub fn clear_feedback(&mut self) {
        if let Some(score) = &mut self.score {
            score.feedback = None;
        }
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
            feedback,
        } = self.score.take().unwrap_or_default();
        let last = feedback.map_or(String::new(), |feedback| feedback.text + "\n\n");
        let score = match (100 * right).checked_div(asked) {
            Some(percent) => format!("Score: {right} of {asked} ({percent}%)."),
            None => "Nothing was asked.".into(),
        };
        let command = request.command_line();
        Effect::Show {
            title: "Practice is over",
            body: format!("{last}{score}\n\nTo get this run again:\n{command}"),
        }
    }
}
