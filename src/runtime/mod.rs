//! What a running program has, whatever runs it: its memory, its output and counters, and the
//! reasons why it stops. The interpreter and every machine's processor are built on these.

mod exit;
mod memory;
mod processor;
mod register;
mod state;
mod stop;

pub use exit::Exit;
pub use memory::{FIRST_SP, FRAMES_START, Memory};
pub use processor::{Executed, Processor, Watcher, counter};
pub use register::Register;
pub use state::{Activation, Core, Counters};
pub use stop::{Fault, Stop, Wanted};
