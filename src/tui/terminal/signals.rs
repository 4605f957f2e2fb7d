//! The signals that the stepper answers. A handler only sets a flag, which the event loop looks at.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[cfg(unix)]
use signal_hook::consts::{SIGCONT, SIGHUP, SIGQUIT, SIGSTOP, SIGTSTP};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Default)]
pub struct Signals {
    /// The number of one that asks the program to end, or zero.
    ending: Arc<AtomicUsize>,
    /// The same for those that a key sends, which may be meant for the editor.
    interrupt: Arc<AtomicUsize>,
    wants_stop: Arc<AtomicBool>,
    has_continued: Arc<AtomicBool>,
    /// While another program has the terminal, this one stops whenever that does.
    is_lent: Arc<AtomicBool>,
}

impl Signals {
    pub fn watch() -> io::Result<Self> {
        let signals = Self::default();
        let note = |number: i32, into: &Arc<AtomicUsize>| {
            flag::register_usize(number, into.clone(), number as usize)
        };
        note(SIGTERM, &signals.ending)?;
        note(SIGINT, &signals.interrupt)?;
        #[cfg(unix)]
        {
            note(SIGHUP, &signals.ending)?;
            note(SIGQUIT, &signals.interrupt)?;
            flag::register(SIGTSTP, signals.wants_stop.clone())?;
            flag::register_conditional_default(SIGTSTP, signals.is_lent.clone())?;
            flag::register(SIGCONT, signals.has_continued.clone())?;
        }
        Ok(signals)
    }

    /// The signal that has asked the program to end, if one has.
    pub fn ending(&self) -> Option<u8> {
        let numbers = [&self.ending, &self.interrupt].map(|number| number.load(Relaxed));
        numbers
            .into_iter()
            .find(|&number| number != 0)
            .map(|number| number as u8)
    }

    pub fn wants_stop(&self) -> bool {
        self.wants_stop.load(Relaxed)
    }

    /// Whether the program has been stopped with no warning, and goes on now.
    pub fn has_continued(&self) -> bool {
        self.has_continued.load(Relaxed)
    }

    /// Runs another program, for which the keys' signals are meant meanwhile.
    pub fn lend<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_lent.store(true, Relaxed);
        let result = work();
        self.is_lent.store(false, Relaxed);
        self.interrupt.store(0, Relaxed);
        result
    }

    /// Stops the program, until the shell lets it go on. After Ctrl-Z the rest of its job must stop
    /// too, which in raw mode the terminal does not see to.
    pub fn stop(&self) {
        #[cfg(unix)]
        {
            use rustix::process::{Signal, kill_current_process_group};
            if !self.wants_stop() && kill_current_process_group(Signal::TSTP).is_ok() {
                // Our own copy of the signal must not be taken for a second request.
                for _ in (0..200).take_while(|_| !self.wants_stop()) {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
            }
            let _ = signal_hook::low_level::raise(SIGSTOP);
        }
    }

    /// The terminal is ours again, so what was asked before is done with.
    pub fn resumed(&self) {
        self.wants_stop.store(false, Relaxed);
        self.has_continued.store(false, Relaxed);
    }
}
