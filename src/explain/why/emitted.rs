//! Why a statement-by-statement generator emits an instruction.

use super::Answer;
use crate::explain::Scene;
use crate::ir::StmtId;
use crate::trace::{Event, GeneratorStep};

impl Scene<'_> {
    /// Each line of a statement's code, with the `getreg` behind it.
    pub(super) fn why_emitted(&self, at: usize) -> Vec<Answer> {
        let stmt = StmtId::new(at);
        let begins = Event::from(GeneratorStep::Statement { stmt });
        let steps = self.trace.steps().skip_while(|&(_, event)| event != begins);
        let mut answers = Vec::new();
        let mut getreg = None;
        for (step, event) in steps.skip(1) {
            match event {
                Event::Generator(GeneratorStep::Statement { .. }) => break,
                Event::Generator(GeneratorStep::GetReg { .. }) => getreg = Some(step),
                Event::Generator(GeneratorStep::Emit { line, .. }) => {
                    answers.extend(self.why_line(line.index(), step, getreg));
                }
                _ => {}
            }
        }
        answers
    }

    /// `None` for a line that needs no instruction.
    fn why_line(&self, line: usize, step: usize, getreg: Option<usize>) -> Option<Answer> {
        let code = self.code_of(line);
        if code.is_empty() {
            return None;
        }
        let mut answer = self.decided(format!("Why is there `{}`?", code.join("; ")), step);
        if let Some(getreg) = getreg {
            answer.answer = format!("{} {}", self.sentence_at(getreg), answer.answer);
            answer.step = Some(getreg);
        }
        Some(answer)
    }
}
