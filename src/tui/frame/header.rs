//! The top row: the file, k and the allocator, the tabs, and the step.

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::support::named::Named;
use crate::target::Target;
use crate::tui::draw::{Hit, Pen, take, take_right, width_of};
use crate::tui::place::View;

/// The width of the tabs with their whole names.
const TABS: u16 = 39;
/// The tabs are shortened before the file's name gets fewer columns than this.
const LEAST_TITLE: u16 = 8;

/// `file` is the short name of the input.
pub fn draw(pen: &mut Pen, mut at: Rect, current: View, file: &str) {
    let scene = pen.scene;
    let theme = pen.theme;
    let k = format!(" k={}", scene.k());
    let allocator = allocator(scene, at.width);
    let settings_width = width_of(&k) + width_of(&allocator);
    let step = format!(" step {}/{} ", scene.step, scene.trace.last_step());
    pen.put_last(&mut at, &step, theme.strong);

    let is_roomy = at.width >= TABS + settings_width + LEAST_TITLE;
    let name = if is_roomy { whole_name } else { short_name };
    tabs(pen, &mut at, current, name);

    let room = at.width.saturating_sub(settings_width);
    title(pen, &mut at, room, file);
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
    let padding = if at.width >= 90 { " " } else { "" };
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

/// As much as fits in `room` of the program's name, the file's and the function's. The last is the
/// last to go.
fn title(pen: &mut Pen, at: &mut Rect, room: u16, file: &str) {
    let build = pen.scene.build;
    let mut title = format!(" {file}");
    let function = &build.program.functions[pen.scene.unit].name;
    let has_several = build.units.len() > 1;
    if has_several {
        title += &format!(":{function}");
    }
    let brand = " rastep ";
    if width_of(&title) + width_of(brand) <= room {
        pen.put(at, brand, pen.theme.accent);
    }
    if width_of(&title) > room && has_several {
        title = format!(" {function}");
    }
    let mut place = take(at, width_of(&title).min(room));
    pen.put(&mut place, &title, pen.theme.strong);
}
