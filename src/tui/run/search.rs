//! Looking for a text in the machine code.

use crate::target::{Code, Row};

/// The lines of the listing whose label, instruction or comment has `text`, whatever its case,
/// commas and spaces.
pub fn lines_with(code: &Code, text: &str) -> Vec<usize> {
    let sought = plain(text);
    let mut lines = Vec::new();
    for (line, &row) in code.listing.rows.iter().enumerate() {
        let texts = match row {
            Row::Mark(mark) => [format!("{}:", code.listing.name(mark)), String::new()],
            Row::Inst(inst) => [
                code.instruction(inst),
                code.listing.sites[inst].note.to_string(),
            ],
        };
        if texts.iter().any(|text| plain(text).contains(&sought)) {
            lines.push(line);
        }
    }
    lines
}

fn plain(text: &str) -> String {
    text.to_lowercase().replace([' ', ','], "")
}
