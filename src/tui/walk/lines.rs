//! Which view suits a step, what the lines of its main pane are, and which of them the event is
//! about.

use crate::alloc::Panes;
use crate::explain::Scene;
use crate::ir::WrittenId;
use crate::trace::{
    BuildStep, DoneStep, Event, LivenessStep, Phase, RewriteStep, StackStep, TransformStep,
};
use crate::tui::place::{Place, Statement, View};
use crate::tui::recorded::Recording;

fn panes(scene: Scene) -> Panes {
    scene.build.settings.allocator.panes
}

/// The view in which the current phase is best seen.
pub fn natural_view(scene: Scene) -> View {
    let has_code = scene.function().graph.is_none();
    match scene.state.phase() {
        Phase::Start | Phase::Layout | Phase::Translate => View::Source,
        Phase::Blocks | Phase::Liveness | Phase::NextUse if has_code => View::Liveness,
        Phase::Pack if panes(scene) != Panes::StackMachine => View::Liveness,
        _ => View::Allocate,
    }
}

/// How many lines the main pane has.
pub fn lines(scene: Scene, recording: &Recording, view: View) -> usize {
    let function = scene.function();
    match view {
        View::Source => recording.line_starts.len(),
        View::Allocate if panes(scene) == Panes::StackMachine => generated_lines(scene),
        View::Allocate if function.graph.is_some() => function.vars.len(),
        _ => function.stmts.len(),
    }
}

fn generated_lines(scene: Scene) -> usize {
    let Ok(code) = scene.build.code() else {
        return 0;
    };
    let last = code.listing.frames[scene.unit].insts.end - 1;
    code.listing.sites[last].line + 1
}

/// The statement of the input that the cursor is on, unless the pane shows the text itself.
pub fn statement_under_cursor(scene: Scene, place: Place) -> Option<Statement> {
    match place.view {
        View::Source => None,
        View::Allocate if panes(scene) == Panes::StackMachine => None,
        _ => {
            let stmt = scene.function().stmts.get(place.line);
            Some(Statement {
                function: scene.unit,
                written: stmt.map(|stmt| stmt.written).unwrap_or_default(),
            })
        }
    }
}

/// Moves the cursor to the line that the event is about, if there is one.
pub fn follow_event(scene: Scene, recording: &Recording, place: &mut Place) {
    let line = match place.view {
        View::Source => line_of_text(scene, recording),
        _ => line_of_code(scene),
    };
    let last = lines(scene, recording, place.view).saturating_sub(1);
    place.line = line.unwrap_or(place.line).min(last);
}

fn line_of_text(scene: Scene, recording: &Recording) -> Option<usize> {
    match scene.source_span() {
        Some(span) => Some(recording.line_of(span.start)),
        None if scene.step == 0 && scene.build.own_units().len() > 1 => recording
            .line_of_statement(Statement {
                function: scene.unit,
                written: WrittenId::default(),
            }),
        None if scene.step == 0 => Some(0),
        None => None,
    }
}

fn line_of_code(scene: Scene) -> Option<usize> {
    let Some(event) = scene.event() else {
        return Some(0);
    };
    match event {
        Event::Stack(StackStep::Generate { line, .. }) => Some(line.index()),
        Event::Done(DoneStep::Finished | DoneStep::Checked { .. }) => match panes(scene) {
            Panes::Descriptors => Some(scene.state.generator().statement),
            _ => Some(0),
        },
        // A sweep begins at the bottom.
        Event::Liveness(LivenessStep::Sweep { .. }) => Some(usize::MAX),
        Event::Round(_)
        | Event::Build(BuildStep::Nodes)
        | Event::Liveness(LivenessStep::Settled { .. }) => Some(0),
        Event::Rewrite(RewriteStep::Rewrite { .. })
        | Event::Transform(TransformStep::Pass { .. }) => first_change(scene),
        _ => {
            let focus = scene.focus();
            let first_mention = || scene.version().first_mention(*focus.vars.first()?);
            focus.stmt.or_else(first_mention)
        }
    }
}

/// The first statement that the rewrite or the pass that begins here changes.
fn first_change(scene: Scene) -> Option<usize> {
    match scene.trace.event(scene.step + 1)? {
        Event::Rewrite(RewriteStep::Insert { stmt }) => Some(stmt.index()),
        Event::Transform(TransformStep::Change { new, .. }) => Some(new.index()),
        _ => None,
    }
}
