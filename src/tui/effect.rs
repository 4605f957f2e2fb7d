//! What a part asks for when it cannot do it alone. `App` carries these out.

use super::theme::Tone;

#[derive(Clone)]
pub enum Effect {
    /// Show a message in place of the sentence, until the next key.
    Say(Message),
    /// Open a text over the view.
    Show { title: &'static str, body: String },
    /// Open a prompt.
    Ask(Question),
    /// Count the answer for a step as wrong, and go on with practice.
    MarkWrong { step: usize, why: String },
}

impl Effect {
    /// Says why something was not done.
    pub fn refuse(text: impl Into<String>) -> Self {
        Self::Say(Message::new(Tone::Bad, text))
    }
}

/// Words for the rows under the panes.
#[derive(Clone)]
pub struct Message {
    pub tone: Tone,
    pub text: String,
}

impl Message {
    pub fn new(tone: Tone, text: impl Into<String>) -> Self {
        Self {
            tone,
            text: text.into(),
        }
    }
}

/// What a prompt opens with.
#[derive(Clone)]
pub struct Question {
    pub asked: Asked,
    pub words: String,
    /// The text that is there to be edited.
    pub draft: String,
}

impl Question {
    pub fn new(asked: Asked, words: impl Into<String>) -> Self {
        Self {
            asked,
            words: words.into(),
            draft: String::new(),
        }
    }
}

/// What a prompt's text is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Asked {
    /// A step of the allocation or of the run.
    Step,
    /// A number that the running program reads.
    Read,
    Inputs,
    Names(NameList),
    Practice,
}

/// A setting whose value is a list of names.
#[derive(Clone, Copy, PartialEq)]
pub enum NameList {
    Pick,
    LiveOut,
    Constants,
}
