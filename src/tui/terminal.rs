//! The real terminal: taking it, the event loop, and giving it back whatever happens.

use std::io::{self, IsTerminal, stdout};
use std::process::{Command, ExitCode};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event, KeyEventKind};
use ratatui::DefaultTerminal;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::app::App;
use super::frame::loading;
use super::job::Job;
use super::keys::{self, Action};
use super::{Launch, View};
use crate::support::error::{Error, Result};

/// Work that ends this soon is waited for, so that the keys typed after it act on its result.
const MOMENT: Duration = Duration::from_millis(150);
const IDLE: Duration = Duration::from_millis(100);
#[cfg(unix)]
const SIGNALS: [i32; 4] = [
    SIGTERM,
    SIGINT,
    signal_hook::consts::SIGHUP,
    signal_hook::consts::SIGQUIT,
];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [SIGTERM, SIGINT];

/// Holds the terminal until it is dropped.
struct Screen(DefaultTerminal);

impl Screen {
    fn take() -> io::Result<Self> {
        let screen = Self(ratatui::try_init().inspect_err(|_| release())?);
        crossterm::execute!(stdout(), EnableMouseCapture)?;
        Ok(screen)
    }
}

fn release() {
    let _ = crossterm::execute!(stdout(), DisableMouseCapture, crossterm::cursor::Show);
    let _ = ratatui::try_restore();
}

impl Drop for Screen {
    fn drop(&mut self) {
        release();
    }
}

pub fn run(launch: Launch) -> Result<ExitCode> {
    let request = launch.request();
    let job = Job::start(move |control| request.record(control));
    // A file with errors is told so plainly, without a screen that opens and shuts.
    let early = job.wait(2 * MOMENT).transpose()?;
    let failed = |error: io::Error| Error::program(format!("the terminal failed: {error}"));
    let signal = Arc::new(AtomicUsize::new(0));
    for number in SIGNALS {
        signal_hook::flag::register_usize(number, signal.clone(), number as usize)
            .map_err(failed)?;
    }
    watch_for_hangup();
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        release();
        report_panic(panic);
        std::process::exit(101);
    }));
    // With NO_COLOR, crossterm would turn each change of color into a reset, which also clears bold
    // and reverse.
    crossterm::style::force_color_output(true);
    let mut screen = Screen::take().map_err(failed)?;
    let is_signalled = || signal.load(Ordering::Relaxed) != 0;
    let mut recording = early;
    while recording.is_none() && !is_signalled() {
        screen
            .0
            .draw(|frame| loading(frame.buffer_mut(), job.progress()))
            .map_err(failed)?;
        if let Some(Event::Key(key)) = next_event(Duration::ZERO).map_err(failed)?
            && matches!(
                keys::action(key, View::Source),
                Some(Action::Quit | Action::Cancel)
            )
        {
            break;
        }
        recording = job.wait(IDLE).transpose()?;
    }
    if let Some(recording) = recording {
        let size = crossterm::terminal::size().map_err(failed)?;
        interact(
            &mut App::new(launch, recording, size)?,
            &mut screen,
            &is_signalled,
        )
        .map_err(failed)?;
    }
    Ok(ExitCode::from(if is_signalled() {
        128 + signal.load(Ordering::Relaxed) as u8
    } else {
        0
    }))
}

/// Once the terminal is gone, crossterm reads its end of file for ever and never returns to see the
/// signal.
fn watch_for_hangup() {
    std::thread::spawn(|| {
        while stdout().is_terminal() {
            std::thread::sleep(2 * IDLE);
        }
        std::process::exit(129);
    });
}

fn next_event(patience: Duration) -> io::Result<Option<Event>> {
    event::poll(patience)?.then(event::read).transpose()
}

fn interact(app: &mut App, screen: &mut Screen, is_signalled: &dyn Fn() -> bool) -> io::Result<()> {
    let (mut last_beat, mut is_stale) = (Instant::now(), true);
    while !app.done && !is_signalled() {
        let is_busy = app.is_busy();
        app.work(if app.running.is_busy() {
            Duration::ZERO
        } else {
            Duration::from_millis(20)
        });
        // With keys waiting, as when one is held down, only the last state is drawn.
        if (is_stale || is_busy) && !event::poll(Duration::ZERO)? {
            let area = screen
                .0
                .draw(|frame| drop(app.draw(frame.buffer_mut())))?
                .area;
            (app.size, is_stale) = ((area.width, area.height), false);
        }
        let beat = app.player.beat();
        let until_beat = if app.player.is_playing() {
            beat.saturating_sub(last_beat.elapsed())
        } else {
            IDLE
        };
        let event = next_event(if app.is_busy() {
            Duration::ZERO
        } else {
            until_beat.min(IDLE)
        })?;
        is_stale |= !matches!(
            event,
            None | Some(Event::Mouse(event::MouseEvent {
                kind: event::MouseEventKind::Moved,
                ..
            }))
        );
        let had_pending = app.recordings.is_busy();
        match event {
            Some(Event::Key(key)) if key.kind != KeyEventKind::Release => app.press(key),
            Some(Event::Mouse(mouse)) => app.point(mouse),
            _ if app.player.is_playing() && last_beat.elapsed() >= beat => {
                (last_beat, is_stale) = (Instant::now(), true);
                app.beat();
            }
            _ => app.watch(),
        }
        if app.recordings.is_busy() && !had_pending {
            app.await_recording(MOMENT);
            is_stale = true;
        }
        if std::mem::take(&mut app.wants_editor) {
            release();
            edit(app);
            crossterm::terminal::enable_raw_mode()?;
            crossterm::execute!(
                stdout(),
                crossterm::terminal::EnterAlternateScreen,
                EnableMouseCapture
            )?;
            let size = screen.0.size()?;
            screen.0.resize(size.into())?;
            app.watch();
        }
    }
    Ok(())
}

fn edit(app: &mut App) {
    let Some(path) = app
        .recordings
        .current()
        .request
        .source
        .path
        .as_deref()
        .and_then(|path| std::path::absolute(path).ok())
    else {
        return;
    };
    let editor = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|editor| !editor.trim().is_empty());
    let words =
        shlex::split(
            editor
                .as_deref()
                .unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }),
        )
        .unwrap_or_default();
    let Some((program, args)) = words.split_first() else {
        return app.refuse("$EDITOR is not a command.");
    };
    if let Err(error) = Command::new(program).args(args).arg(path).status() {
        app.refuse(format!(
            "Cannot start the editor `{}`: {error}. Set $EDITOR, or edit the file elsewhere; saving reloads it.",
            crate::support::words::printable(program)
        ));
    }
}
