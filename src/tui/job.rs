//! Work on another thread, so that the screen can show its progress and the user can cancel it.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::support::control::Control;
use crate::support::error::{Error, Result};
use crate::support::limits;

/// Dropping a job cancels it.
pub struct Job<T> {
    control: Arc<Control>,
    result: Receiver<Result<T>>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Control) -> Result<T> + Send + 'static) -> Self {
        let control = Arc::new(Control::default());
        let (sender, result) = channel();
        let shared = control.clone();
        // If the thread cannot start, the sender is dropped, and `wait` says so.
        let _ = thread::Builder::new()
            .stack_size(limits::THREAD_STACK)
            .spawn(move || sender.send(work(&shared)).is_ok());
        Self { control, result }
    }

    /// The count of steps that the work reported last.
    pub fn progress(&self) -> u64 {
        self.control.progress()
    }

    /// The result, if it comes within `patience`.
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        match self.result.recv_timeout(patience) {
            Ok(result) => Some(result),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(Error::program(
                "internal error: the work stopped without a result",
            ))),
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
