//! How the Compare view lays out its panes, and its sentence.

mod chart;
mod code;
mod descriptors;
mod score;

use code::Widths;
use ratatui::layout::Rect;

use super::side::Side;
use super::state::Comparing;
use crate::explain::Scene;
use crate::support::words::count;
use crate::tui::draw::{Pen, take_bottom, take_top};
use crate::tui::place::Pane;

/// The rows of the chart under the code.
const CHART: u16 = 10;

/// The panes that can be zoomed.
pub fn panes(comparing: &Comparing) -> Vec<Pane> {
    match comparing.sides() {
        Some(Ok(_)) if !comparing.shows_chart() => vec![Pane::Code, Pane::Registers],
        _ => Vec::new(),
    }
}

pub fn view(pen: &mut Pen, area: Rect, comparing: &Comparing, zoomed: Option<Pane>) {
    match comparing.sides() {
        Some(Ok(_)) if comparing.shows_chart() => chart::draw(pen, area, comparing),
        Some(Ok(sides)) => {
            let widths = Widths::within(pen.scene, area.width);
            match zoomed {
                Some(Pane::Code) => {
                    _ = code::panel(pen, sides, widths, area.height).draw(pen, area)
                }
                Some(_) => _ = descriptors::panel(pen, sides, widths, true).draw(pen, area),
                None => all_panes(pen, area, comparing, sides),
            }
        }
        Some(Err(error)) => {
            let text = format!("These two cannot be compared here: {}.", error.summary());
            pen.notice(area, "Compare", &text);
        }
        None if comparing.is_busy() => {
            pen.notice(area, "Compare", "Allocating and running both sides.");
        }
        None => pen.notice(area, "Compare", "Cancelled. Press c twice to start again."),
    }
}

/// The statement under the cursor has the first claim to rows, then the descriptors, and then the
/// score. The chart has those that the code does not need.
fn all_panes(pen: &mut Pen, mut area: Rect, comparing: &Comparing, sides: &[Side; 2]) {
    let widths = Widths::within(pen.scene, area.width);
    let code = code::panel(pen, sides, widths, area.height);
    let least =
        (code::rows_of_statement(sides, pen.line) + 2).max(code.anchor_height(area.width) - 1) + 2;
    let spare = area.height.saturating_sub(least);
    let score = score::height(pen, area.width, sides);

    let mut descriptors = descriptors::panel(pen, sides, widths, true);
    if pen.scene.k() as u16 > area.height / 5 || descriptors.height(area.width) + score > spare {
        descriptors = descriptors::panel(pen, sides, widths, false);
    }
    let mut rows = descriptors.height(area.width);
    if rows > spare {
        // Only whole rows are shown, so the code may as well have what the addresses cannot use.
        rows = descriptors.anchor_height(area.width);
        descriptors = descriptors.legend("z z shows the addresses");
    }
    if rows + score <= spare {
        score::draw(pen, take_top(&mut area, score), sides);
    }
    if area.height >= rows + CHART + code.height(area.width) {
        chart::draw(pen, take_bottom(&mut area, CHART), comparing);
    }
    if spare >= 3 {
        descriptors.draw(pen, take_bottom(&mut area, rows.min(spare)));
    }
    code::panel(pen, sides, widths, area.height).draw(pen, area);
}

/// About the statement on `line`, or about the chart.
pub fn sentence(comparing: &Comparing, scene: Scene, line: usize) -> String {
    let Some(Ok([left, right])) = comparing.sides() else {
        return String::new();
    };
    if comparing.shows_chart() {
        if let Some(fault) = left.fault().or(right.fault()) {
            return format!(
                "There are no counts, because of a {fault}. Press x and e to change the inputs."
            );
        }
    } else if let Some(written) = scene.build.program.functions[scene.unit].written.get(line) {
        let left = describe(left, line);
        let right = describe(right, line);
        return format!("Statement {}: {left}; {right}.", written.number);
    }
    "All run on the same inputs, which begin in memory as the results end there. Memory counts \
     the loads and stores; start-up and printing the results do not count."
        .into()
}

fn describe(side: &Side, line: usize) -> String {
    let name = side.name();
    let instructions = count(side.rows.statements[line].len(), "instruction");
    let accesses = match side.traffic(line) {
        1 => "1 access".to_owned(),
        traffic => format!("{traffic} accesses"),
    };
    format!("{name} has {instructions} and makes {accesses} to the frame")
}
