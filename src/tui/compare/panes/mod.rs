//! How the Compare view lays out its panes, and its sentence.

mod chart;
mod code;
mod score;

use ratatui::layout::Rect;

use super::side::Side;
use super::state::Comparing;
use crate::explain::Scene;
use crate::support::words::count;
use crate::tui::draw::{Pen, take_bottom};

pub fn view(pen: &mut Pen, mut area: Rect, comparing: &Comparing) {
    match comparing.sides() {
        Some(Ok(_)) if comparing.shows_chart() => chart::draw(pen, area, comparing),
        Some(Ok(sides)) => {
            if area.height >= 36 {
                chart::draw(pen, take_bottom(&mut area, 12), comparing);
            }
            score::draw(pen, &mut area, sides);
            code::draw(pen, area, sides);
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

/// About the statement on `line`, or about the chart.
pub fn sentence(comparing: &Comparing, scene: Scene, line: usize) -> String {
    let Some(Ok([left, right])) = comparing.sides() else {
        return String::new();
    };
    if comparing.shows_chart() {
        if let Some(fault) = left.fault().or(right.fault()) {
            return format!("The counts go up to a {fault}. Press x and e to change the inputs.");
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
