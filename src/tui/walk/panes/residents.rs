//! The line that names the variables which are not in the graph.

use ratatui::layout::Rect;

use crate::ir::tree::Resident;
use crate::tui::draw::{GLUE, Pen, Phrase, take_bottom};

const MOST_ROWS: usize = 2;
const MOST_NAMES: usize = 24;

/// Takes its rows off the bottom of `area`. Where not all fit, `w` has the rest.
pub fn draw(pen: &mut Pen, area: &mut Rect) {
    let residents = pen.scene.build.program.residents(pen.scene.unit);
    for shown in (1..=residents.len().min(MOST_NAMES)).rev() {
        let line = line(pen, residents, shown);
        let rows = line.height(area.width.saturating_sub(1), 0);
        if rows <= MOST_ROWS {
            let mut place = take_bottom(area, rows as u16);
            (place.x, place.width) = (place.x + 1, place.width.saturating_sub(1));
            return pen.paragraph(&mut place, &line, 0);
        }
    }
}

fn line(pen: &Pen, residents: &[Resident], shown: usize) -> Phrase {
    let theme = pen.theme;
    let entry = |Resident { name, reason }: &Resident| {
        Phrase::new(name, theme.strong).then(
            format!(" ({})", reason.name()).replace(' ', GLUE),
            theme.muted,
        )
    };
    let mut line = Phrase::new("In memory, not in the graph: ", theme.muted)
        .and(Phrase::joined(residents[..shown].iter().map(entry), ", "));
    if shown < residents.len() {
        line = line.then(
            format!(" and {} more (w)", residents.len() - shown),
            theme.muted,
        );
    }
    line.spelled(&theme)
}
