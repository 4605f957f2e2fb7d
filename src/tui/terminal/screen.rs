//! Taking the terminal, and giving it back whatever happens.

use std::io::{self, IsTerminal, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crossterm::cursor::Show;
use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::execute;
use crossterm::terminal::{EnterAlternateScreen, enable_raw_mode};
use ratatui::DefaultTerminal;
use ratatui::buffer::Buffer;
use ratatui::layout::Size;
#[cfg(unix)]
use signal_hook::consts::{SIGHUP, SIGQUIT};
use signal_hook::consts::{SIGINT, SIGTERM};

#[cfg(unix)]
const SIGNALS: [i32; 4] = [SIGTERM, SIGINT, SIGHUP, SIGQUIT];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [SIGTERM, SIGINT];
/// How often it is checked that the terminal is still there.
const HANGUP_CHECK: Duration = Duration::from_millis(200);

/// Holds the terminal until it is dropped.
pub struct Screen {
    terminal: DefaultTerminal,
    /// The number of the signal that has asked the program to end, or zero.
    signal: Arc<AtomicUsize>,
}

impl Screen {
    pub fn take() -> io::Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        for number in SIGNALS {
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
        }
        watch_for_hangup();
        release_on_panic();
        // With NO_COLOR, crossterm would turn each change of color into a reset, which also clears
        // bold and reverse.
        crossterm::style::force_color_output(true);
        let terminal = ratatui::try_init().inspect_err(|_| release())?;
        let screen = Self { terminal, signal };
        execute!(stdout(), EnableMouseCapture)?;
        Ok(screen)
    }

    /// The signal that has asked the program to end, if one has.
    pub fn signal(&self) -> Option<u8> {
        match self.signal.load(Ordering::Relaxed) {
            0 => None,
            number => Some(number as u8),
        }
    }

    /// Draws one frame, and returns its size.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<Size> {
        let frame = self.terminal.draw(|frame| draw(frame.buffer_mut()))?;
        Ok(frame.area.as_size())
    }

    /// Gives the terminal back for as long as `work` takes.
    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        release();
        let result = work();
        enable_raw_mode()?;
        execute!(stdout(), EnterAlternateScreen, EnableMouseCapture)?;
        // Resizing makes the next frame draw every cell.
        let size = self.terminal.size()?;
        self.terminal.resize(size.into())?;
        Ok(result)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        release();
    }
}

fn release() {
    let _ = execute!(stdout(), DisableMouseCapture, Show);
    let _ = ratatui::try_restore();
}

fn release_on_panic() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        release();
        report_panic(panic);
        std::process::exit(101);
    }));
}

/// Once the terminal is gone, crossterm reads its end of file for ever and never returns to see the
/// signal.
fn watch_for_hangup() {
    std::thread::spawn(|| {
        while stdout().is_terminal() {
            std::thread::sleep(HANGUP_CHECK);
        }
        std::process::exit(129);
    });
}
