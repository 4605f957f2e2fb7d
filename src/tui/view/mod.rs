//! Drawing. Views read the `App` and never change it; the work of each is bounded by the screen,
//! not the program.

mod chart;
mod code;
mod compare;
mod diff;
mod flow;
mod frame;
mod graph;
mod intervals;
mod liveness;
mod overlay;
mod result;
mod run;
mod side;
mod source;
mod table;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::draw::{Pen, Spot, take, take_bottom, take_right, take_top};
pub use graph::GraphMode;
pub use overlay::scroll_limit;

use super::View;
use super::app::App;
use crate::alloc::Panes;

use crate::trace::Phase;

const SMALLEST: (u16, u16) = (60, 16);

pub fn loading(buffer: &mut Buffer, steps: u64) {
    Paragraph::new(format!(
        "rastep is recording: {steps} steps so far. Esc or q cancels."
    ))
    .wrap(Wrap { trim: true })
    .render(buffer.area, buffer);
}

/// Draws the screen, and returns what can be clicked on it.
pub fn draw(app: &App, buffer: &mut Buffer) -> Vec<Spot> {
    let mut area = buffer.area;
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let text = format!(
            "The window is too small: {}x{}, and rastep needs {}x{}. q quits.",
            area.width, area.height, SMALLEST.0, SMALLEST.1
        );
        Paragraph::new(text)
            .wrap(Wrap { trim: true })
            .render(area, buffer);
        return Vec::new();
    }
    let scene = app.scene();
    let mut pen = Pen {
        buffer,
        app,
        scene,
        focus: scene.focus(),
        theme: app.theme,
        line: app.line,
        selected: app.selected,
        spots: Vec::new(),
    };
    pen.header(take_top(&mut area, 1));
    pen.footer(take_bottom(&mut area, 1));
    if !matches!(app.view, View::Compare | View::Run) {
        pen.timeline(take_bottom(&mut area, 1));
    }
    pen.caption(&mut area);
    match app.view {
        View::Source => pen.source_view(area),
        View::Liveness => pen.liveness_view(area),
        View::Allocate => pen.allocate_view(area),
        View::Compare => pen.compare_view(area),
        View::Run => pen.run_view(area),
    }
    pen.overlay(area);
    let spots = pen.spots;
    for cell in buffer
        .content
        .iter_mut()
        .filter(|cell| app.theme.ascii && !cell.symbol().is_ascii())
    {
        cell.set_char(
            cell.symbol()
                .chars()
                .next()
                .map_or('?', super::theme::to_ascii),
        );
    }
    spots
}

impl Pen<'_> {
    /// The panes follow the phase.
    fn allocate_view(&mut self, mut area: Rect) {
        let (allocator, has_code) = (
            self.scene.build.settings.allocator,
            self.scene.function().graph.is_none(),
        );
        match self.scene.state.phase() {
            Phase::Optimize | Phase::Rewrite => self.diff(area),
            _ if allocator.panes == Panes::StackMachine => self.stack_machine(area),
            _ if self.app.shows_table() => self.table(area),
            Phase::Done if has_code => self.result(area),
            _ => {
                let width = area.width;
                if has_code {
                    let wanted = self.code_width(area.height);
                    self.code_pane(take(
                        &mut area,
                        wanted.clamp(width * 3 / 10, width * 9 / 20),
                    ));
                }
                let side = take_right(&mut area, (width / 5).clamp(17, 36));
                if allocator.panes == Panes::Intervals {
                    self.intervals(area);
                    self.active_list(side);
                } else {
                    self.graph(area);
                    self.side(side);
                }
            }
        }
    }
}
