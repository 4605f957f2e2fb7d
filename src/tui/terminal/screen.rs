//! Taking the terminal, and giving it back whatever happens.

use std::io::{self, IsTerminal, stdout};

use std::time::Duration;

use super::signals::Signals;
use crossterm::cursor::Show;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::execute;
use crossterm::terminal::{EnterAlternateScreen, enable_raw_mode};
use ratatui::DefaultTerminal;
use ratatui::buffer::Buffer;
use ratatui::layout::Size;
/// How often it is checked that the terminal is still there.
const HANGUP_CHECK: Duration = Duration::from_millis(200);

/// No pause within a paste is this long.
const PASTE_GAP: Duration = Duration::from_millis(15);

/// Holds the terminal until it is dropped.
pub struct Screen {
    terminal: DefaultTerminal,
    signals: Signals,
}

impl Screen {
    pub fn take() -> io::Result<Self> {
        let signals = Signals::watch()?;
        watch_for_hangup();
        release_on_panic();
        // With NO_COLOR, crossterm would turn each change of color into a reset, which also clears
        // bold and reverse.
        crossterm::style::force_color_output(true);
        let terminal = ratatui::try_init().inspect_err(|_| release())?;
        let screen = Self { terminal, signals };
        listen()?;
        Ok(screen)
    }

    /// The signal that has asked the program to end, if one has.
    pub fn signal(&self) -> Option<u8> {
        self.signals.ending()
    }

    /// Draws one frame, and returns its size.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<Size> {
        let frame = self.terminal.draw(|frame| draw(frame.buffer_mut()))?;
        Ok(frame.area.as_size())
    }

    /// Gives the terminal to another program for as long as `work` takes.
    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        release();
        let result = self.signals.lend(work);
        self.take_again()?;
        Ok(result)
    }

    /// Goes back to the shell if the user `asks` or a signal does, and takes the terminal again
    /// after any stop. Says whether the screen must be drawn anew.
    pub fn suspend(&mut self, asks: bool) -> io::Result<bool> {
        let stops = asks || self.signals.wants_stop();
        if !stops && !self.signals.has_continued() {
            return Ok(false);
        }
        release();
        if stops {
            self.signals.stop();
        }
        self.take_again()?;
        Ok(true)
    }

    fn take_again(&mut self) -> io::Result<()> {
        enable_raw_mode()?;
        self.signals.resumed();
        execute!(stdout(), EnterAlternateScreen)?;
        listen()?;
        // Resizing makes the next frame draw every cell.
        let size = self.terminal.size()?;
        self.terminal.resize(size.into())
    }

    /// Drops what has been typed ahead. A terminal that does not mark pasted text sends it as keys,
    /// and what follows a `q` in it must not reach the shell.
    pub fn drop_input(&self) {
        while self.signal().is_none()
            && event::poll(PASTE_GAP).unwrap_or(false)
            && event::read().is_ok()
        {}
    }
}

/// Asks for the mouse, and for pasted text as one event.
fn listen() -> io::Result<()> {
    execute!(stdout(), EnableMouseCapture)?;
    // Some consoles cannot, and still work.
    let _ = execute!(stdout(), EnableBracketedPaste);
    Ok(())
}

impl Drop for Screen {
    fn drop(&mut self) {
        release();
    }
}

fn release() {
    let _ = execute!(stdout(), DisableMouseCapture, Show);
    let _ = execute!(stdout(), DisableBracketedPaste);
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
