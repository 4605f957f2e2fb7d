//! The stepper in a real terminal: the wait for the first recording, and the event loop.

mod editor;
mod screen;
mod signals;

use std::io;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};

use screen::Screen;

use super::app::App;
use super::frame;
use super::job::Job;
use super::keys::{self, Action};
use super::launch::Launch;
use super::place::View;
use super::recorded::Recording;
use crate::support::error::{Error, Result};

/// Work that ends this soon is waited for, so that the keys typed after it act on its result.
const MOMENT: Duration = Duration::from_millis(150);
/// The longest wait for an event. After it the file and the signals are looked at.
const IDLE: Duration = Duration::from_millis(100);
/// The wait for a job, between two looks at the keys.
const GLANCE: Duration = Duration::from_millis(20);

/// Runs the stepper until the user quits or a signal ends it.
pub fn run(launch: Launch) -> Result<ExitCode> {
    let request = launch.request();
    let job = Job::start(move |control| request.record(control));
    // A file with errors is told so plainly, without a screen that opens and shuts.
    let mut recording = job.wait(2 * MOMENT).transpose()?;
    let mut screen = Screen::take().map_err(failed)?;
    if recording.is_none() {
        recording = show_progress(&job, &mut screen)?;
    }
    if let Some(recording) = recording {
        let size = crossterm::terminal::size().map_err(failed)?;
        let mut app = App::new(launch, recording, size.into())?;
        interact(&mut app, &mut screen).map_err(failed)?;
    }
    screen.drop_input();
    Ok(match screen.signal() {
        Some(signal) => ExitCode::from(128 + signal),
        None => ExitCode::SUCCESS,
    })
}

fn failed(error: io::Error) -> Error {
    Error::program(format!("the terminal failed: {error}"))
}

/// Waits for the first recording, unless the user gives up.
fn show_progress(job: &Job<Recording>, screen: &mut Screen) -> Result<Option<Recording>> {
    while screen.signal().is_none() {
        screen.suspend(false).map_err(failed)?;
        let drawn = screen.draw(|buffer| frame::loading(buffer, job.progress()));
        drawn.map_err(failed)?;
        if let Some(Event::Key(key)) = next_event(Duration::ZERO).map_err(failed)? {
            match keys::action(key, View::Source) {
                Some(Action::Quit | Action::Cancel) => break,
                Some(Action::Suspend) => _ = screen.suspend(true).map_err(failed)?,
                _ => {}
            }
        }
        if let Some(result) = job.wait(IDLE) {
            return result.map(Some);
        }
    }
    Ok(None)
}

fn next_event(patience: Duration) -> io::Result<Option<Event>> {
    if event::poll(patience)? {
        event::read().map(Some)
    } else {
        Ok(None)
    }
}

fn interact(app: &mut App, screen: &mut Screen) -> io::Result<()> {
    let mut last_beat = Instant::now();
    let mut is_stale = true;
    while !app.has_quit() && screen.signal().is_none() {
        is_stale |= screen.suspend(app.take_wish_to_suspend())?;
        let was_busy = app.is_busy();
        let patience = if app.is_running() {
            Duration::ZERO
        } else {
            GLANCE
        };
        app.work(patience);
        // With keys waiting, as when one is held down, only the last state is drawn.
        if (is_stale || was_busy) && !event::poll(Duration::ZERO)? {
            let size = screen.draw(|buffer| drop(app.draw(buffer)))?;
            app.resize(size);
            is_stale = false;
        }

        let event = next_event(time_to_spare(app, last_beat))?;
        if event.as_ref().is_some_and(may_change_screen) {
            is_stale = true;
        }
        let was_recording = app.is_recording();
        match event {
            Some(Event::Key(key)) if key.kind != KeyEventKind::Release => app.press(key),
            Some(Event::Mouse(mouse)) => app.point(mouse),
            Some(Event::Paste(text)) => app.paste(&text),
            _ if until_beat(app, last_beat) == Some(Duration::ZERO) => {
                last_beat = Instant::now();
                app.beat();
                is_stale = true;
            }
            _ => app.watch(),
        }
        if app.is_recording() && !was_recording {
            app.await_recording(MOMENT);
            is_stale = true;
        }
        if let Some(path) = app.take_file_to_edit() {
            if let Err(why) = screen.lend(|| editor::edit(&path))? {
                app.refuse(why);
            }
            app.watch();
        }
    }
    Ok(())
}

/// The time until the next beat, while playing.
fn until_beat(app: &App, last_beat: Instant) -> Option<Duration> {
    Some(app.beat_length()?.saturating_sub(last_beat.elapsed()))
}

/// How long the loop can wait for an event.
fn time_to_spare(app: &App, last_beat: Instant) -> Duration {
    if app.is_busy() {
        return Duration::ZERO;
    }
    until_beat(app, last_beat).unwrap_or(IDLE).min(IDLE)
}

fn may_change_screen(event: &Event) -> bool {
    !matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved)
}
