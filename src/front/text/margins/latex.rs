//! Lines with a formula of LaTeX, as Markdown has them between dollar signs.

use super::Page;
use super::comments::stretches;
use crate::front::text::lex::span;

/// Each command with what it stands for, which is no longer. The longer commands come first.
const COMMANDS: [(&str, &str); 16] = [
    (r"\leftarrow", "←"),
    (r"\emptyset", "∅"),
    (r"\times", "*"),
    (r"\cdot", "*"),
    (r"\gets", "←"),
    (r"\quad", ""),
    (r"\leq", "<="),
    (r"\geq", ">="),
    (r"\neq", "!="),
    (r"\{", "{"),
    (r"\}", "}"),
    (r"\,", ""),
    (r"\(", ""),
    (r"\)", ""),
    (r"\\", ""),
    ("$", ""),
];

impl Page {
    /// Writes the signs in place of their commands, and keeps every position what it was. A string
    /// is no formula, and one in a comment leaves the code beside it alone.
    pub(super) fn unmark_formulas(&mut self, text: &str) {
        if !text.contains(['$', '\\']) {
            return;
        }
        let lines = stretches(text).into_iter().flat_map(str::lines);
        for line in lines.map(str::trim).filter(|line| {
            line.ends_with('$') && line.matches('$').count() > 1
                || line.ends_with(r"\)")
                || line.contains(r"$\")
        }) {
            let place = span(text, line);
            let mut plain = self.text[place.clone()].to_owned();
            for (command, sign) in COMMANDS {
                plain = plain.replace(
                    command,
                    &(sign.to_owned() + &" ".repeat(command.len() - sign.len())),
                );
            }
            self.text.replace_range(place, &plain);
        }
    }
}
