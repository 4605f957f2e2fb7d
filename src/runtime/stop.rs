//! Why a run stops.

/// What a program can do wrong while it runs.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    DivisionByZero,
    /// With the address.
    Unaligned(u32),
    /// With the address.
    Unmapped(u32),
    StackOverflow,
    /// With the bytes that were asked for.
    OutOfMemory(i32),
    /// A register with no value is read.
    Uninitialized {
        register: String,
        /// The call instruction that destroyed its value, if it ever had one.
        destroyed_by: Option<usize>,
    },
    /// A return to this address, which is no instruction.
    BadJump(u32),
    /// A call of this address, at which no function begins.
    BadCall(u32),
    /// The program itself reports this fault.
    Reported(String),
    StepLimit(u64),
    /// Why `read` gets no number.
    Input(String),
    /// A limit that is passed, in words.
    Limit(&'static str),
}

/// What a program waits to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Number,
    /// The next byte of the input, or -1 at its end.
    Byte,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// It can go on.
    Paused,
    NeedsInput(Wanted),
    Exited,
    /// The instruction at fault has not run, and the state is as it was before it.
    Faulted(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Faulted(fault)
    }
}
