//! Drawing. Views read the `App` and never change it; the work of each is bounded by the screen,
//! not the program.

mod frame;
mod overlay;

use ratatui::buffer::Buffer;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::compare;
use super::draw::{Pen, Spot, take_bottom, take_top};
use super::run;
use super::walk;
pub use overlay::scroll_limit;

use super::View;
use super::app::App;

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
        line: app.place.line,
        selected: app.walk.selected(),
        spots: Vec::new(),
    };
    pen.header(take_top(&mut area, 1));
    pen.footer(take_bottom(&mut area, 1));
    if !matches!(app.place.view, View::Compare | View::Run) {
        pen.timeline(take_bottom(&mut area, 1));
    }
    pen.caption(&mut area);
    match app.place.view {
        View::Source => walk::source_view(&mut pen, area, app.recordings.current()),
        View::Liveness => walk::liveness_view(&mut pen, area),
        View::Allocate => walk::allocate_view(
            &mut pen,
            area,
            app.recordings.current(),
            app.walk.graph_mode(),
        ),
        View::Compare => compare::view(&mut pen, area, &app.comparing),
        View::Run => run::view(&mut pen, area, &app.running),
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
