//! The top row: the file, k and the allocator, the tabs, and how far the view has come.

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::support::named::Named;
use crate::target::Target;
use crate::tui::draw::{Hit, Pen, take, take_right, width_of};
use crate::tui::place::View;

/// The width of the tabs with their whole names.
const TABS: u16 = 39;

/// Where the user is.
pub struct Heading<'a> {
    /// The short name of the input.
    pub file: &'a str,
    pub function: usize,
    pub position: String,
    /// The columns that are kept for the position, so that the tabs stay in their places.
    pub room: u16,
}

pub fn draw(pen: &mut Pen, mut at: Rect, current: View, heading: &Heading) {
    let scene = pen.scene;
    let theme = pen.theme;
    let k = format!(" k={}", scene.k());
    let allocator = allocator(scene, at.width);
    let settings_width = width_of(&k) + width_of(&allocator);
    let room = usize::from(heading.room);
    pen.put_last(
        &mut at,
        &format!("{:>room$} ", heading.position),
        theme.strong,
    );

    // The tabs are shortened before the title is.
    let titles = titles(scene, heading);
    let is_roomy = at.width >= TABS + settings_width + width_of(&titles[0]);
    let name = if is_roomy { whole_name } else { short_name };
    tabs(pen, &mut at, current, name);
    let room = at.width.saturating_sub(settings_width);
    title(pen, &mut at, room, &titles);
    pen.put(&mut at, &k, theme.accent);
    pen.put(&mut at, &allocator, theme.plain);
}

/// The allocator, and on a wide screen the target unless that is the usual one.
fn allocator(scene: Scene, width: u16) -> String {
    let settings = &scene.build.settings;
    let allocator = settings.allocator.name();
    if width < 110 || settings.target.machine() == Target::default().machine() {
        format!(" {allocator} ")
    } else {
        format!(" {allocator} {} ", settings.target.name())
    }
}

fn whole_name(view: View) -> &'static str {
    match view {
        View::Source => "Source",
        View::Liveness => "Liveness",
        View::Allocate => "Allocate",
        View::Compare => "Compare",
        View::Run => "Run",
    }
}

fn short_name(view: View) -> &'static str {
    match view {
        View::Source => "Src",
        View::Liveness => "Live",
        View::Allocate => "Alloc",
        View::Compare => "Cmp",
        View::Run => "Run",
    }
}

/// Takes the right of `at` for the tabs.
fn tabs(pen: &mut Pen, at: &mut Rect, current: View, name: fn(View) -> &'static str) {
    let padding = if at.width >= 105 { " " } else { "" };
    let mut labels = Vec::new();
    for &view in View::ALL {
        if view == current {
            labels.push(format!("[{}]", name(view)));
        } else {
            labels.push(format!("{padding}{}{padding}", name(view)));
        }
    }
    let width = labels.iter().map(|label| width_of(label) + 1).sum();
    let mut tabs = take_right(at, width);
    for (&view, label) in View::ALL.iter().zip(&labels) {
        let style = pen.theme.active_if(view == current, pen.theme.muted);
        let place = pen.put(&mut tabs, label, style);
        pen.clickable(place, Hit::Tab(view));
        take(&mut tabs, 1);
    }
}

/// What the input may be called, the longest first.
fn titles(scene: Scene, heading: &Heading) -> Vec<String> {
    let file = heading.file;
    let stem = file.split('.').next().unwrap_or(file);
    let function = &scene.build.program.functions[heading.function].name;
    if scene.build.own_units().len() > 1 {
        vec![format!(" {file}:{function}"), format!(" {function}")]
    } else {
        vec![format!(" {file}"), format!(" {stem}")]
    }
}

/// The first title that fits in `room`, after the program's name if that fits too.
fn title(pen: &mut Pen, at: &mut Rect, room: u16, titles: &[String]) {
    let brand = " rastep ";
    if width_of(&titles[0]) + width_of(brand) <= room {
        pen.put(at, brand, pen.theme.accent);
    }
    let fitting = titles.iter().find(|title| width_of(title) <= room);
    let title = fitting.unwrap_or(&titles[titles.len() - 1]);
    pen.put(
        &mut take(at, width_of(title).min(room)),
        title,
        pen.theme.strong,
    );
}
